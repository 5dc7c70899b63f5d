//! What each rule matched, what it missed, and what it costs.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::Subject;
use super::figures::{changes, listed, name, overall_change, quoted, reason, share};
use super::quantity::Quantity;
use crate::air::report::losses::{Account, Amounts};
use crate::air::study::countries::airport_label;
use crate::air::study::questions::Question;
use crate::air::study::{Answer, Study};

/// A smaller share of the overall cost than this is not worth a reader's notice.
const MIN_SAVING: f64 = 0.001;

pub(super) fn section(subject: &Subject<'_>, study: &Study) -> Option<Markup> {
    let rules = &subject.case.background.rules;
    let answers = study
        .answers
        .iter()
        .filter_map(|(question, answer)| match question {
            Question::Without(rule) => Some((rules.get(*rule)?, question, answer)),
            _ => None,
        });
    (!rules.is_empty()).then(|| html! {
        p {
            "Each rule was lifted in turn, and a short search looked for a cheaper way to make the same cut. "
            "The savings are approximate, and cannot be added up."
            @if study.improved.is_some() { " They are measured from the cheaper plan that is mentioned at the top." }
        }
        @for (rule, question, answer) in answers { div.rule {
            h3 { (quoted(&rule.description)) }
            @if !rule.matched.is_empty() { p.note { (quoted(&rule.matched)) } }
            p data-plan=(question.column()) { (cost(subject, study, answer)) }
            @if !rule.nearby.is_empty() { p.nearby {
                "Nearby airports that it does not cover, with the share of their passengers who lose their flight: "
                (neighbours(subject, study, &rule.nearby)) "."
            } }
        } }
    })
}

fn cost(subject: &Subject<'_>, study: &Study, answer: &Answer) -> Markup {
    let base = study.improved.as_ref().unwrap_or(&study.chosen);
    html! { @match answer {
        Answer::Found(without) if without.evaluation.fitness < (1.0 - MIN_SAVING) * base.evaluation.fitness => {
            "Without it, the overall cost is " b { (overall_change(without, base)) } (reason(subject, without, base))
            ". Then " (changes(subject, without, base)) "."
        },
        Answer::Found(_) => { "It costs " b { "next to nothing" } ": no clearly cheaper plan was found without it." },
        Answer::NotFound => span.missing { "Its cost is unknown: no plan was found without it." },
        Answer::Skipped => span.missing { "Its cost was left out to save time." },
        Answer::Stopped => span.missing { "Its cost is missing, because the work was stopped early." },
    } }
}

/// The hardest hit come first.
fn neighbours(subject: &Subject<'_>, study: &Study, airports: &[u16]) -> Markup {
    let network = subject.network;
    let mut accounts: BTreeMap<u16, Account> = (airports.iter())
        .map(|&it| (it, Account::default()))
        .collect();
    for (connection, open) in network
        .connections
        .iter()
        .zip(study.chosen.timetable.iter())
    {
        for end in [connection.origin, connection.destination] {
            if let Some(account) = accounts.get_mut(&end) {
                account.add(Amounts::of(connection), open);
            }
        }
    }
    let mut accounts = Vec::from_iter(accounts);
    accounts.sort_by(|a, b| b.1.lost.passengers.total_cmp(&a.1.lost.passengers));
    listed(accounts.iter().map(|(airport, account)| html! {
        span data-group={ "airport:" (network.airport(*airport).code) } {
            b { (name(&airport_label(subject.case, *airport))) } " ("
            @if account.lost.connections > 0.0 { (share(Quantity::Passengers, account)) } @else { "none" } ")"
        }
    }))
}
