//! What each averted infection costs, and what simpler policies would.

use maud::{Markup, html};
use volery_display::text::list;

use super::Subject;
use super::figures::{
    self, bar, changes, country, figure, listed, lost, overall_change, points, reason, share,
};
use super::quantity::{Quantity, ratio, rough};
use crate::air::report::losses::Account;
use crate::air::study::policies::{Policy, breaches};
use crate::air::study::{Costed, Study};

const MAX_NAMED_COUNTRIES: usize = 6;

pub(super) fn price(subject: &Subject<'_>, study: &Study) -> Option<Markup> {
    let total @ Account { all, lost } = &study.chosen.total;
    let meaning = |quantity| match quantity {
        Quantity::Passengers => "passengers lose their flight",
        Quantity::Spending => "lost in visitor spending",
        _ => "lost in airport fees",
    };
    let rate =
        |claim, risk: f64, passengers| figure(claim, rough(1e3 * ratio(risk.max(0.0), passengers)));
    let flying = all.passengers - lost.passengers;
    (lost.risk > 0.0).then(|| html! {
        div.cards.small { @for quantity in subject.costs() {
            div { b { (figures::price(quantity, total)) } (meaning(quantity)) }
        } }
        @if lost.passengers > 0.0 && flying >= 1.0 { p {
            "Of every thousand passengers, an estimated " b { (rate("rate closed", lost.risk, lost.passengers)) }
            " would arrive infected on the flights that close, and " b { (rate("rate open", all.risk - lost.risk, flying)) }
            " on those that stay open."
        } }
    })
}

pub(super) fn policies(subject: &Subject<'_>, study: &Study) -> Option<Markup> {
    let chosen = &study.chosen;
    let closes_any = study
        .policies
        .iter()
        .any(|it| it.1.total.lost.connections > 0.0);
    let title = |policy| match policy {
        Policy::BanCountries => format!("Ban the riskiest {}", subject.countries.nouns()[1]),
        Policy::CutAlike => "Cut all routes alike".to_owned(),
    };
    let mut rows = vec![("open", "This plan".to_owned(), chosen)];
    rows.extend((study.policies.iter()).map(|(policy, it)| (policy.column(), title(*policy), it)));
    closes_any.then(|| html! {
        (table(subject, &rows))
        @for (policy, costed) in &study.policies { p data-plan=(policy.column()) {
            b { (title(*policy)) ". " }
            @match policy {
                Policy::BanCountries => (banned(subject, costed)),
                Policy::CutAlike => {
                    "Every route closes on the same share of its dates, drawn by lot. A route with one date closes or stays open by lot."
                },
            }
            "  Compared with this plan,  " (changes(subject, costed, chosen)) "."
            @if chosen.evaluation.fitness > 0.0 { " The overall cost is " b { (overall_change(costed, chosen)) }
                (reason(subject, costed, chosen)) "."
            }
            @let breaches = breaches(&costed.evaluation);
            @if !breaches.is_empty() { " " em.breach { "It also breaks the rules: it " (list(breaches)) "." } }
        } }
    })
}

fn table(subject: &Subject<'_>, rows: &[(&str, String, &Costed)]) -> Markup {
    let largest = |of: &dyn Fn(&Costed) -> f64| rows.iter().map(|it| of(it.2)).fold(0.0, f64::max);
    html! { table.bars {
        thead { tr {
            td {} th { "Cut" }
            @for quantity in subject.main_costs() { th { (quantity.loss_title()) } }
            th { "Overall cost, points" }
        } }
        tbody { @for &(column, ref title, costed) in rows { tr.own[column == "open"] data-plan=(column) {
            th scope="row" { (title) }
            td { (share(Quantity::Infections, &costed.total)) }
            @for quantity in subject.main_costs() { td {
                (lost(quantity, &costed.total))
                (bar(ratio(quantity.share(&costed.total), largest(&|it| quantity.share(&it.total)))))
            } }
            td { (points(costed)) (bar(ratio(costed.evaluation.fitness, largest(&|it| it.evaluation.fitness)))) }
        } } }
    } }
}

fn banned(subject: &Subject<'_>, costed: &Costed) -> Markup {
    let chapters = subject.chapters(&costed.timetable);
    let named = (chapters.iter().take(MAX_NAMED_COUNTRIES)).map(|it| country(it.country));
    let [one, several] = subject.countries.nouns();
    html! {
        "Flights stop from the " (figures::counted("countries closed", chapters.len(), [one, several]))
        " with the most infections for each passenger"
        (if chapters.len() > MAX_NAMED_COUNTRIES { ", among them " } else { ": " }) (listed(named))
        ". The last in line is banned only until the cut is reached."
    }
}
