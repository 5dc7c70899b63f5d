//! What a report adds for air-traffic scenarios: the best timetable of each, and what it costs whom.

mod calendar;
mod globe;
mod losses;
mod map;
mod overview;
mod timetable;

use maud::{Markup, html};
use rayon::prelude::*;
use volery_campaign::Digest;
use volery_campaign::scenario::Case;
use volery_datasets::air::timetable_csv;
use volery_engine::air::{Evaluation, Objective, Scenario};

use crate::Error;
use crate::results::Results;
use crate::supplement::{Section, Supplement};
use volery_display::tabs;
use volery_display::text::{self, counted};

const STYLE: &str = concat!(include_str!("map.css"), include_str!("air.css"));

/// More timetables than this make the page too heavy. The others keep their row and their files.
const MAX_PANELS: usize = 30;

/// What the report keeps of one scenario.
struct Finding {
    name: String,
    /// The name of its entry in the campaign file.
    entry: String,
    /// The same for scenarios that differ only in their risk reduction.
    family: Digest,
    risk_reduction: f64,
    synthetic: bool,
    /// The objectives whose columns the flights lack.
    unknown: Vec<Objective>,
    best: Option<Best>,
}

/// The best feasible timetable that any run found.
struct Best {
    algorithm: String,
    closed: usize,
    evaluation: Evaluation,
}

struct Rendered {
    finding: Finding,
    panel: Option<Markup>,
    files: Vec<(String, String)>,
}

pub(crate) fn supplement(results: &Results) -> Result<Supplement, Error> {
    let is_scenario = |&at: &usize| {
        results.instances[at]
            .planned
            .as_ref()
            .is_some_and(|it| it.spec.kind == Scenario::KIND)
    };
    let scenarios: Vec<usize> = (0..results.instances.len()).filter(is_scenario).collect();
    let stems = text::file_stems(
        scenarios
            .iter()
            .map(|&at| results.instances[at].name.as_str()),
    );
    let rendered = scenarios
        .par_iter()
        .enumerate()
        .map(|(number, &at)| render(results, at, number, &stems[number]));
    let rendered: Vec<Option<Rendered>> = rendered.collect::<Result<_, Error>>()?;

    let (mut findings, mut panels, mut files) = (Vec::new(), Vec::new(), Vec::new());
    for Rendered {
        finding,
        panel,
        files: own,
    } in rendered.into_iter().flatten()
    {
        panels.extend(panel.map(|panel| (text::shortened(&finding.name, 40), panel)));
        findings.push(finding);
        files.extend(own);
    }
    if findings.is_empty() {
        return Ok(Supplement::default());
    }
    let mut sections = vec![Section {
        id: "scenarios",
        title: "Scenarios",
        body: overview::section(&findings, &mut files),
    }];
    if !panels.is_empty() {
        let body = html! {
            @if findings.len() > MAX_PANELS {
                p.note { "Only the first " (counted(MAX_PANELS, "scenario")) " are drawn. The folder plans/ has every plan." }
            }
            (tabs("plan", panels))
        };
        sections.push(Section {
            id: "plans",
            title: "Plans",
            body,
        });
    }
    Ok(Supplement {
        sections,
        files,
        style: STYLE,
        cautions: cautions(&findings),
    })
}

fn render(
    results: &Results,
    instance: usize,
    number: usize,
    stem: &str,
) -> Result<Option<Rendered>, Error> {
    let name = results.instances[instance].name.clone();
    let Some(mut case) = results.instances[instance]
        .planned
        .as_ref()
        .map(Case::of)
        .transpose()?
        .flatten()
    else {
        return Ok(None);
    };
    let network = &case.scenario.network;
    let (mut panel, mut files, mut best) = (None, Vec::new(), None);
    // A timetable is scored again here, since someone may act on it.
    let solution = results
        .best_solution(instance)?
        .filter(|(_, it)| it.bits.len() == network.connections.len());
    let scored = solution
        .as_ref()
        .map(|(algorithm, it)| (*algorithm, it, case.problem.evaluate(&it.bits)));
    if let Some((algorithm, solution, evaluation)) =
        scored.filter(|(.., evaluation)| evaluation.feasible())
    {
        let bits = &solution.bits;
        let algorithm = results.algorithms[algorithm].label.clone();
        let losses = losses::Losses::new(network, bits, &case.unknown);
        files.push((format!("plans/{stem}.csv"), timetable_csv(network, bits)));
        files.push((format!("tables/losses-{stem}.csv"), losses.csv()));
        if number < MAX_PANELS {
            let map = map::draw(network, bits, number);
            files.extend(
                map.as_ref()
                    .map(|map| (format!("plots/map-{stem}.svg"), map.standalone())),
            );
            let source = format!("plans/{stem}.csv, from run {} of {algorithm}", solution.run);
            let view = timetable::View {
                scenario: &case.scenario,
                bits,
                evaluation: &evaluation,
                losses: &losses,
                unknown: &case.unknown,
                map,
                source,
                number,
            };
            panel = Some(view.html());
        }
        best = Some(Best {
            algorithm,
            closed: bits.len() - bits.count_ones(),
            evaluation,
        });
    }
    let synthetic = network.synthetic;
    let risk_reduction = std::mem::take(&mut case.scenario.risk_reduction);
    let family = Digest::of_problem(&case.scenario.spec());
    Ok(Some(Rendered {
        finding: Finding {
            name,
            entry: case.entry,
            family,
            risk_reduction,
            synthetic,
            unknown: case.unknown,
            best,
        },
        panel,
        files,
    }))
}

fn cautions(findings: &[Finding]) -> Vec<String> {
    let names = |keep: fn(&Finding) -> bool| {
        let names: Vec<&str> = findings
            .iter()
            .filter(|it| keep(it))
            .map(|it| it.name.as_str())
            .collect();
        (!names.is_empty()).then(|| text::list(names))
    };
    let unsolved = names(|it| it.best.is_none()).map(|names| {
        format!("No run found a feasible plan for {names}, so no plan is written. Relax the constraints, raise the budget, or add the algorithm auto.")
    });
    let synthetic = names(|it| it.synthetic).map(|names| {
        let which = if findings.iter().all(|it| it.synthetic) {
            String::new()
        } else {
            format!(" of {names}")
        };
        format!(
            "The flights{which} are synthetic: they say nothing about any real airport or airline."
        )
    });
    unsolved.into_iter().chain(synthetic).collect()
}

/// A share as `12.3%`.
fn percent(share: f64) -> String {
    // Rounding in the sums would read as "<0.1" and ">99.9".
    format!("{}%", text::percent((share * 1e10).round() / 1e10))
}
