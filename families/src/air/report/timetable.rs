//! One scenario's timetable on the page.

use crate::air::requirements;
use maud::{Markup, html};
use volery_engine::Bits;
use volery_engine::air::{Evaluation, Objective, Scenario};

use super::losses::Losses;
use super::map::Map;
use super::{calendar, percent};
use volery_display::tabs;
use volery_display::text::{ABSENT, count, counted, fixed, printable};

pub(super) struct View<'a> {
    pub scenario: &'a Scenario,
    pub bits: &'a Bits,
    pub evaluation: &'a Evaluation,
    pub losses: &'a Losses,
    /// The objectives whose columns the flights lack.
    pub unknown: &'a [Objective],
    pub map: Option<Map>,
    /// The timetable's file, and the run that found it.
    pub source: String,
    /// The address of its brief.
    pub brief: &'a str,
    /// Its place among the page's timetables.
    pub number: usize,
}

pub(super) fn title(objective: Objective) -> &'static str {
    match objective {
        Objective::Revenue => "Revenue lost",
        Objective::RevenueSpread => "Revenue spread",
        Objective::AirlineSpread => "Airline spread",
        Objective::Fees => "Fees lost",
        Objective::FeeSpread => "Fee spread",
        Objective::Passengers => "Passengers lost",
        Objective::Connectivity => "Connectivity lost",
        other => other.name(),
    }
}

/// What stands for the value of an objective whose column the flights lack.
pub(super) const UNKNOWN: &str = "unknown";

pub(super) fn value(objective: Objective, value: f64) -> String {
    if objective.is_spread() {
        format!("{value:.3}")
    } else {
        percent(value)
    }
}

impl View<'_> {
    pub fn html(&self) -> Markup {
        let network = &self.scenario.network;
        let days = network.connections.first().zip(network.connections.last());
        let (lost, all) = (&self.losses.total.lost, &self.losses.total.all);
        let card = |figure: String, meaning: String| html! { div.card { b { (figure) } span { (meaning) } } };
        let amount = |amount: f64| count(amount.round() as u64);
        let connections = if lost.connections == 1.0 {
            "connection"
        } else {
            "connections"
        };
        html! {
            p.lede {
                @if network.synthetic { b.synthetic { "Synthetic" } " " }
                (counted(network.connections.len(), "connection"))
                @if let Some((first, last)) = days { " from " (first.date) " to " (last.date) }
                ". The plan is " (printable(&self.source)) ". "
                a href=(self.brief) { "Read its brief" } "."
            }
            div.cards {
                (card(percent(1.0 - self.evaluation.risk), format!("less risk: {} of {} cases remain", amount(all.risk - lost.risk), amount(all.risk))))
                (card(amount(lost.connections), format!("{connections} closed, with {} of {} flights", amount(lost.flights), amount(all.flights))))
                (card(amount(lost.passengers), format!("of {} passengers lose their flight", amount(all.passengers))))
                (card(fixed(self.evaluation.fitness, 4), "fitness: the weighted sum of the objectives".to_owned()))
            }
            div.figures.standing {
                div { h3 { "Objectives" } (self.objectives()) }
                div { h3 { "Calendar" } (calendar::html(network, self.bits, "The share of each day's connections that the plan closes, and their number.")) }
            }
            h3 { "Constraints" }
            (self.constraints())
            h3 { "Routes" }
            @match &self.map {
                Some(map) => (map.html()),
                None => p.note { "A map needs airports' positions: columns such as " code { "origin_latitude" } ", or the scenario's " code { "airports" } " table." },
            }
            h3 { "Who bears the losses" }
            (tabs(&format!("losses-{}", self.number), self.losses.tables().map(|(title, table)| (title, table.html()))))
        }
    }

    fn objectives(&self) -> Markup {
        let Scenario {
            weights, limits, ..
        } = self.scenario;
        let mut objectives: Vec<_> = self.evaluation.objectives.iter().collect();
        objectives.sort_by(|a, b| weights[b.0].total_cmp(&weights[a.0]));
        html! {
            div.scroll.whole { table {
                thead { tr { @for name in ["Objective", "Weight", "", "Plan", "Limit"] { th scope="col" { (name) } } } }
                tbody { @for (objective, found) in objectives { tr {
                    th scope="row" { (title(objective)) }
                    td.quiet { (fixed(weights[objective], 3)) }
                    @if self.unknown.contains(&objective) { td {} td.quiet { (UNKNOWN) } } @else {
                        td.gauge { span style={ "--share:" (fixed(100.0 * found, 1)) "%" } {
                            @if let Some(limit) = limits[objective] { i style={ "left:" (fixed(100.0 * limit, 1)) "%" } {} }
                        } }
                        td { (value(objective, found)) }
                    }
                    td.quiet { (limits[objective].map_or(ABSENT.to_owned(), |limit| value(objective, limit))) }
                } } }
            } }
        }
    }

    fn constraints(&self) -> Markup {
        html! {
            div.scroll.whole.fit { table {
                thead { tr { @for name in ["Constraint", "Required", "Plan"] { th scope="col" { (name) } } } }
                tbody { @for it in requirements(self.scenario, self.evaluation) { tr {
                    td.text { (printable(&it.subject)) } td { (it.demand) } td { (it.achieved) }
                } } }
            } }
        }
    }
}
