//! What the figures rest on.

use maud::{Markup, html};

use super::figures::{figure, name, points, quoted};
use super::{Subject, concern, quantity};
use crate::air::Study;
use crate::air::report::percent;
use crate::air::study::questions::ranking;

pub(super) fn section(
    subject: &Subject<'_>,
    study: &Study,
    timetable_file: Option<&str>,
) -> Markup {
    let (scenario, background) = (&subject.case.scenario, &subject.case.background);
    let ranking = ranking(&scenario.weights);
    let target = (scenario.risk_reduction * 1e10).round() / 1e8;
    html! {
        ul.assumptions {
            li {
                "The aim is a cut of at least " (figure("target", format!("{target}%"))) "."
                @if !background.source.is_empty() { " The flights are from " (name(&background.source)) "." }
            }
            li { "Infections are estimates of the passengers who would be infected on landing. Those whom they go on to infect are not counted." }
            li { "A passenger whose flight is cancelled does not come by another route or on another day. If some do, both the gain and the losses are smaller." }
            li { "Only the flights in the data are counted. Their return flights, cargo and the cost of illness are not." }
            @for sentence in &background.assumptions { li { (quoted(sentence)) } }
        }
        div.score {
            h3 { "How the overall cost is scored" }
            p {
                "Each concern is measured in per cent and multiplied by its weight, which reflects the priorities given. The points are then added up."
                @if ranking.iter().any(|it| it.is_spread()) {
                    " Unevenness is the standard deviation of the shares lost, and is zero when all lose alike."
                }
            }
            table {
                thead { tr { th { "Concern" } th { "Weight" } th { "This plan" } th { "Points" } } }
                tbody {
                    @for objective in ranking {
                        @let (weight, value) = (scenario.weights[objective], study.chosen.evaluation.objectives[objective]);
                        tr {
                            th scope="row" { (concern(objective)) }
                            td { (figure(&format!("weight {objective}"), percent(weight))) }
                            td { (figure(&format!("objective {objective}"), percent(value))) }
                            td { (figure(&format!("weighted {objective}"), quantity::points(weight * value))) }
                        }
                    }
                    tr.own { th scope="row" colspan="3" { "Overall cost" } td { (points(&study.chosen)) } }
                }
            }
        }
        p.note.colophon {
            "Made with Volery. "
            @match timetable_file {
                Some(file) => { "The plan is " (name(file)) " in the campaign's results. " code { "volery air plan" } " also writes it as a workbook, with every other plan behind these figures." },
                None => { "The plan is in plan.xlsx and plan.csv. Every other plan behind these figures is in alternatives.csv." },
            }
        }
    }
}
