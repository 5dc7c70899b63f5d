//! The brief: one page about one timetable, for a reader who has to decide.

mod assumptions;
mod burden;
pub(super) mod comparison;
mod costs;
mod curve;
mod decision;
mod figures;
mod firmness;
mod map;
mod order;
pub(super) mod quantity;
mod rules;
mod view;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use volery_display::text::printable;
use volery_engine::Bits;
use volery_engine::air::{Network, Objective};

pub(super) use self::burden::bearers;
pub(super) use self::decision::{decision, headline};
use self::figures::{figure, name};
use self::quantity::Quantity;
use super::Case;
use super::study::countries::Countries;
use super::study::dates::Calendar;
use super::study::order::{Chapter, chapters};
use super::study::questions::Question;
use super::study::{Answer, Study};

const STYLE: &str = include_str!("brief.css");

pub(super) const SYNTHETIC: &str =
    "The flights are synthetic: they say nothing about any real airport or airline.";

/// A case, with what every account of it needs.
pub(super) struct Subject<'a> {
    pub case: &'a Case,
    pub network: &'a Network,
    pub countries: Countries,
    pub calendar: Calendar,
    /// Those that the data has.
    pub quantities: Vec<Quantity>,
}

impl<'a> Subject<'a> {
    pub fn new(case: &'a Case) -> Self {
        Self {
            case,
            network: &case.scenario.network,
            countries: Countries::new(case),
            calendar: Calendar::new(case),
            quantities: Quantity::known(case),
        }
    }

    pub fn chapters(&self, timetable: &Bits) -> Vec<Chapter<'_>> {
        chapters(self.case, &self.countries, timetable)
    }

    fn has(&self, quantity: Quantity) -> bool {
        self.quantities.contains(&quantity)
    }

    /// The kind of money to show where there is room for one.
    fn money(&self) -> Option<Quantity> {
        [Quantity::Spending, Quantity::Fees]
            .into_iter()
            .find(|&it| self.has(it))
    }

    /// Passengers, and money if there is any.
    fn main_costs(&self) -> Vec<Quantity> {
        [Quantity::Passengers]
            .into_iter()
            .chain(self.money())
            .collect()
    }

    /// Passengers, and every kind of money.
    fn costs(&self) -> Vec<Quantity> {
        let costs = [Quantity::Passengers, Quantity::Spending, Quantity::Fees];
        costs.into_iter().filter(|&it| self.has(it)).collect()
    }
}

/// An objective in a reader's words.
pub(super) fn concern(objective: Objective) -> &'static str {
    match objective {
        Objective::Revenue => "Visitor spending lost",
        Objective::RevenueSpread => "Uneven losses among regions",
        Objective::AirlineSpread => "Uneven losses among airlines",
        Objective::Fees => "Airport fees lost",
        Objective::FeeSpread => "Uneven losses among airports",
        Objective::Passengers => "Passengers lost",
        Objective::Connectivity => "Onward connections lost",
        other => other.name(),
    }
}

/// The whole page. `timetable_file` is where a report keeps the timetable; without it, the
/// study's own files are beside the page.
pub(super) fn page(study: &Study, case: &Case, timetable_file: Option<&str>) -> String {
    let subject = Subject::new(case);
    let chapters = subject.chapters(&study.chosen.timetable);
    let sections = [
        (
            "order",
            "The order",
            order::section(&subject, study, &chapters),
        ),
        (
            "price",
            "The cost of each infection averted",
            costs::price(&subject, study),
        ),
        (
            "policies",
            "Against simpler policies",
            costs::policies(&subject, study),
        ),
        (
            "rules",
            "What each rule costs",
            rules::section(&subject, study),
        ),
        (
            "curve",
            "A smaller or a larger cut",
            curve::section(&subject, study),
        ),
        (
            "burden",
            "Who bears the loss",
            burden::section(&subject, study),
        ),
        (
            "firmness",
            "Which closures hold up",
            firmness::section(&subject, study, &chapters),
        ),
        (
            "assumptions",
            "Assumptions",
            Some(assumptions::section(&subject, study, timetable_file)),
        ),
    ];
    let body = html! {
        (decision::section(&subject, study, &chapters))
        @for (id, title, body) in sections {
            @if let Some(body) = body { section id=(id) { h2 { (title) } (body) } }
        }
    };
    frame(&subject, "Air traffic brief", body)
}

fn frame(subject: &Subject<'_>, kind: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:";
                link rel="icon" href="data:,";
                title { (kind) ": " (printable(&subject.case.name)) }
                style { (PreEscaped(volery_display::figure::svg::STYLE)) (PreEscaped(STYLE)) }
            }
            body { main {
                p.masthead {
                    b { (kind) } (name(&subject.case.name))
                    (figure("window", subject.calendar.window.in_full()))
                }
                @if subject.network.synthetic { p.warning { (SYNTHETIC) } }
                (body)
            } }
        }
    };
    page.into_string() + "\n"
}

/// Why some questions of a kind have no answer, if any has none. `what` names them.
fn omissions(study: &Study, kind: fn(&Question) -> bool, what: &str) -> Markup {
    let answers = || {
        study
            .answers
            .iter()
            .filter(|it| kind(&it.0))
            .map(|it| &it.1)
    };
    let some = if answers().any(|it| it.found().is_some()) {
        "Some"
    } else {
        "The"
    };
    html! {
        @if answers().any(|it| matches!(it, Answer::Stopped)) {
            p.missing { (some) " " (what) " are missing, because the work was stopped early." }
        } @else if answers().any(|it| matches!(it, Answer::Skipped)) {
            p.missing { (some) " " (what) " were left out to save time." }
        }
    }
}
