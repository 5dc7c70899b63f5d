//! What each rule matched, what it missed, and what it costs.

use maud::{Markup, html};

use super::Subject;
use super::figures::{changes, listed, name, overall_change, quoted, share};
use super::quantity::Quantity;
use crate::air::report::losses::Account;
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
                "Nearby, but not covered by this rule: "
                (listed(rule.nearby.iter().map(|&airport| neighbour(subject, study, airport)))) "."
            } }
        } }
    })
}

fn cost(subject: &Subject<'_>, study: &Study, answer: &Answer) -> Markup {
    let base = study.improved.as_ref().unwrap_or(&study.chosen);
    html! { @match answer {
        Answer::Found(without) if without.evaluation.fitness < (1.0 - MIN_SAVING) * base.evaluation.fitness => {
            "Without it, the overall cost is " b { (overall_change(without, base)) } ": " (changes(subject, without, base)) "."
        },
        Answer::Found(_) => { "It costs " b { "next to nothing" } ": no clearly cheaper plan was found without it." },
        Answer::NotFound => span.missing { "Its cost is unknown: no plan was found without it." },
        Answer::Skipped => span.missing { "Its cost was left out to save time." },
        Answer::Stopped => span.missing { "Its cost is missing, because the work was stopped early." },
    } }
}

fn neighbour(subject: &Subject<'_>, study: &Study, airport: u16) -> Markup {
    let network = subject.network;
    let touching = (0..network.connections.len()).filter(|&it| {
        [
            network.connections[it].origin,
            network.connections[it].destination,
        ]
        .contains(&airport)
    });
    let account = Account::of(network, &study.chosen.timetable, touching);
    html! { span data-group={ "airport:" (network.airport(airport).code) } {
        b { (name(&airport_label(subject.case, airport))) }
        @if account.lost.connections > 0.0 { " (" (share(Quantity::Passengers, &account)) " of its passengers lose their flight)" }
        @else { " (stays open)" }
    } }
}
