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
use crate::air::study::{Answer, Costed, Study};

const MAX_COUNTRIES: usize = 6;

/// Closes what the timetable and all its trials close. None without any trial.
pub(super) fn firm(study: &Study) -> Option<Bits> {
    let trials = study.found(Question::is_trial);
    let opens = |(index, open)| open || trials.iter().any(|it| it.1.timetable.get(index));
    (!trials.is_empty()).then(|| {
        study
            .chosen
            .timetable
            .iter()
            .enumerate()
            .map(opens)
            .collect()
    })
}

/// The share of the timetable's closures among `connections` that these trials repeat, on average.
fn repeated(
    study: &Study,
    trials: &[(Question, &Costed)],
    connections: impl Iterator<Item = usize>,
) -> Markup {
    let (mut again, mut chances) = (0, 0);
    for index in connections.filter(|&it| !study.chosen.timetable.get(it)) {
        again += trials
            .iter()
            .filter(|it| !it.1.timetable.get(index))
            .count();
        chances += trials.len();
    }
    let share = ratio(again as f64, chances as f64);
    html! { (figure("repeated", percent(share))) (bar(share)) }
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
    let (network, lost) = (subject.network, &study.chosen.total.lost);
    let everywhere = || 0..network.connections.len();
    let (rankings, errors) = (
        study.found(Question::is_ranking),
        study.found(Question::is_error),
    );
    let mut kinds = vec![
        ("rankings", "Other priorities", &rankings),
        ("errors", "Errors in the risk", &errors),
    ];
    kinds.retain(|it| !it.2.is_empty());
    let unsolved =
        (study.answers.iter()).any(|it| it.0.is_trial() && matches!(it.1, Answer::NotFound));
    Some(html! {
        @if let Some(firm) = firm(study) {
            @let held = Account::of(network, &firm, everywhere()).lost;
            p data-plan="trials" {
                "The plan was worked out again in " (counted("plans", rankings.len() + errors.len(), ["test", "tests"]))
                ", with other priorities or other figures for the risk. Counting each route on each date, "
                b { (figure("surviving closures", percent(ratio(held.connections, lost.connections)))) }
                " of its closures were chosen every time, and they bring "
                b { (figure("surviving infections", percent(ratio(held.risk, lost.risk)))) }
                " of its gain. The tables give the share of its closures that a test chose again, on average."
            }
            div.pair.firmness {
                table {
                    thead { tr { th { "Flights from" } @for (_, title, _) in &kinds { th { (title) } } } }
                    tbody {
                        @for chapter in chapters.iter().take(MAX_COUNTRIES) { tr data-group={ "country:" (chapter.country.code) } {
                            th scope="row" { (name(&chapter.country.name)) }
                            @for (plan, _, trials) in &kinds {
                                td data-plan=(plan) { (repeated(study, trials, chapter.country.connections.iter().copied())) }
                            }
                        } }
                        tr.own {
                            th scope="row" { "Everywhere" }
                            @for (plan, _, trials) in &kinds { td data-plan=(plan) { (repeated(study, trials, everywhere())) } }
                        }
                    }
                }
                @if !rankings.is_empty() { table {
                    thead { tr { th { "With this as the first priority" } th { "Chosen again" } } }
                    tbody { @for &trial in &rankings { @if let Question::First(objective) = trial.0 {
                        tr data-plan=(trial.0.column()) {
                            th scope="row" { (priority(objective)) }
                            td { (repeated(study, &[trial], everywhere())) }
                        }
                    } } }
                } }
            }
        }
        (cut_under_errors(subject, study))
        @if unsolved { p.missing { "Some tests found no plan within the rules, and are not counted among the closures chosen again." } }
        (omissions(study, Question::is_ranking, "tests of other priorities"))
        (omissions(study, Question::is_error, "tests of errors in the risk"))
    })
}

/// How far the timetable's own cut moves with the errors.
fn cut_under_errors(subject: &Subject<'_>, study: &Study) -> Markup {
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
        " of errors, each " (subject.countries.nouns()[0]) "'s risk was lowered by a third, left alone or raised by half, by lot. "
        "This plan, unchanged, would then cut infections by " b { (figure("lowest cut", percent(lowest))) }
        @if trials.len() > 1 { " to " b { (figure("highest cut", percent(highest))) } } "."
    } } }
}
