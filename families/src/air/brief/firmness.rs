//! Which closures survive other rankings, and errors in the risk.

use maud::{Markup, html};
use volery_engine::Bits;
use volery_engine::air::Objective;

use super::figures::{bar, count, counted, figure, name};
use super::quantity::ratio;
use super::{Subject, omissions};
use crate::air::report::losses::Account;
use crate::air::report::percent;
use crate::air::study::order::Chapter;
use crate::air::study::questions::{Question, error_factors};
use crate::air::study::{Answer, Study};

const MAX_COUNTRIES: usize = 8;

/// Closes what the timetable and all its alternatives of one kind close. None without any.
pub(super) fn surviving(study: &Study, kind: fn(&Question) -> bool) -> Option<Bits> {
    let found = study.found(kind);
    let others: Vec<_> = found.iter().map(|it| &it.1.timetable).collect();
    (!others.is_empty()).then(|| common(&study.chosen.timetable, &others))
}

fn common(timetable: &Bits, others: &[&Bits]) -> Bits {
    (timetable.iter().enumerate())
        .map(|(index, open)| open || others.iter().any(|it| it.get(index)))
        .collect()
}

fn priority(objective: Objective) -> &'static str {
    match objective {
        Objective::Revenue => "Visitor spending",
        Objective::RevenueSpread => "Fairness to regions",
        Objective::AirlineSpread => "Fairness to airlines",
        Objective::Fees => "Airport fees",
        Objective::FeeSpread => "Fairness to airports",
        Objective::Passengers => "Passengers",
        Objective::Connectivity => "Onward connections",
        other => other.name(),
    }
}

pub(super) fn section(
    subject: &Subject<'_>,
    study: &Study,
    chapters: &[Chapter<'_>],
) -> Option<Markup> {
    study.answers.iter().find(|it| it.0.is_trial())?;
    let (network, chosen) = (subject.network, &study.chosen);
    let whole = |timetable: &Bits| Account::of(network, timetable, 0..timetable.len()).lost;
    let cells = |surviving: f64, closed: f64| {
        html! {
            td.meter { (bar(ratio(surviving, closed))) }
            td { (figure("surviving closures", percent(ratio(surviving, closed)))) }
        }
    };
    let row = |plan: &str, title: Markup, surviving: &Bits| {
        html! {
            tr data-plan=(plan) { th scope="row" { (title) } (cells(whole(surviving).connections, chosen.total.lost.connections)) }
        }
    };
    let [one, _] = subject.countries.nouns();
    let unsolved =
        (study.answers.iter()).any(|it| it.0.is_trial() && matches!(it.1, Answer::NotFound));
    Some(html! {
        @if let Some(firm) = surviving(study, Question::is_trial) {
            @let held = whole(&firm);
            p data-plan="trials" {
                "The plan was worked out again in " (counted("plans", study.found(Question::is_trial).len(), ["test", "tests"]))
                ", with other priorities or other figures for the risk. Counting each route on each date, "
                b { (figure("surviving closures", percent(ratio(held.connections, chosen.total.lost.connections)))) }
                " of its closures were chosen every time. They bring "
                b { (figure("surviving infections", percent(ratio(held.risk, chosen.total.lost.risk)))) }
                " of its gain. The others are closer calls."
            }
            div.pair.firmness {
                table {
                    thead { tr { th { "Test" } th colspan="2" { "Closures chosen again" } } }
                    tbody {
                        @for (question, costed) in study.found(Question::is_ranking) {
                            @if let Question::First(objective) = question {
                                (row(&question.column(), html! { (priority(objective)) " first" }, &common(&chosen.timetable, &[&costed.timetable])))
                            }
                        }
                        @if let Some(surviving) = surviving(study, Question::is_error) {
                            (row("errors", html! { "Errors in the risk, every time" }, &surviving))
                        }
                    }
                }
                table data-plan="trials" {
                    thead { tr { th { "By " (one) } th colspan="2" { "Chosen in every test" } } }
                    tbody { @for chapter in chapters.iter().take(MAX_COUNTRIES) {
                        @let held = Account::of(network, &firm, chapter.country.connections.iter().copied()).lost;
                        tr data-group={ "country:" (chapter.country.code) } {
                            th scope="row" { (name(&chapter.country.name)) }
                            (cells(held.connections, chapter.account.lost.connections))
                        }
                    } }
                }
            }
        }
        (errors(subject, study))
        @if unsolved { p.missing { "Some tests found no plan within the rules, and are not counted among the closures chosen again." } }
        (omissions(study, Question::is_ranking, "tests of other priorities"))
        (omissions(study, Question::is_error, "tests of errors in the risk"))
    })
}

/// How far the timetable's own cut moves with the errors.
fn errors(subject: &Subject<'_>, study: &Study) -> Markup {
    let trials = study.error_trials();
    let cut = |&trial: &u8| {
        let factors = error_factors(trial, &subject.countries);
        let (mut averted, mut all) = (0.0, 0.0);
        for (it, open) in subject
            .network
            .connections
            .iter()
            .zip(study.chosen.timetable.iter())
        {
            let risk = it.risk * factors[subject.countries.of(it.origin)];
            all += risk;
            averted += if open { 0.0 } else { risk };
        }
        ratio(averted, all)
    };
    let mut cuts: Vec<f64> = trials.iter().map(cut).collect();
    cuts.sort_by(f64::total_cmp);
    html! { @if let Some((&lowest, &highest)) = cuts.first().zip(cuts.last()) { p {
        "In " (count("errors", trials.len())) (if trials.len() == 1 { " test" } else { " tests" })
        " of errors, each " (subject.countries.nouns()[0]) "'s risk was halved, left alone or doubled, by lot. "
        "This plan, unchanged, would then cut infections by " b { (figure("lowest cut", percent(lowest))) }
        @if trials.len() > 1 { " to " b { (figure("highest cut", percent(highest))) } } "."
    } } }
}
