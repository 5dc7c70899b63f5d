//! What a report adds for air-traffic scenarios: the best timetable of each, and what it costs whom.

mod briefs;
pub(super) mod calendar;
pub(super) mod globe;
pub(super) mod losses;
mod map;
mod overview;
mod timetable;

use maud::{Markup, html};
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use volery_datasets::air::timetable_csv;
use volery_engine::Problem;
use volery_engine::air::{Evaluation, Objective};

use super::Case;
use crate::{Error, Part, Section, Solved};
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
    sweep: [u8; 32],
    risk_reduction: f64,
    synthetic: bool,
    /// The objectives whose columns the flights lack.
    unknown: Vec<Objective>,
    best: Option<Best>,
}

/// The best feasible timetable that any run found.
struct Best {
    algorithm: String,
    /// The address of its brief.
    brief: String,
    closed: usize,
    evaluation: Evaluation,
}

struct Rendered {
    finding: Finding,
    panel: Option<Markup>,
    files: Vec<(String, String)>,
}

pub(super) fn part(scenarios: &[Solved<'_>]) -> Result<Part, Error> {
    let stems = text::file_stems(scenarios.iter().map(|it| it.name));
    let rendered = (scenarios.par_iter().enumerate())
        .map(|(number, it)| render(it, number, scenarios.len(), &stems[number]));
    let rendered: Vec<Rendered> = rendered.collect::<Result<_, Error>>()?;

    let (mut findings, mut panels, mut files) = (Vec::new(), Vec::new(), Vec::new());
    for Rendered {
        finding,
        panel,
        files: own,
    } in rendered
    {
        panels.extend(panel.map(|panel| (text::shortened(&finding.name, 40), panel)));
        findings.push(finding);
        files.extend(own);
    }
    let overview = overview::section(&findings, &mut files);
    let mut sections = vec![Section::new("scenarios", "Scenarios", overview)];
    if !panels.is_empty() {
        let body = html! {
            @if findings.len() > MAX_PANELS {
                p.note { "Only the first " (counted(MAX_PANELS, "scenario")) " are drawn. The folder plans/ has every plan." }
            }
            (tabs("plan", panels))
        };
        sections.push(Section::new("plans", "Plans", body));
    }
    Ok(Part {
        sections,
        files,
        style: STYLE,
        cautions: cautions(&findings),
        ..Part::default()
    })
}

fn render(
    instance: &Solved<'_>,
    number: usize,
    scenarios: usize,
    stem: &str,
) -> Result<Rendered, Error> {
    let (name, mut case) = (instance.name.to_owned(), Case::of(instance)?);
    let network = &case.scenario.network;
    let (mut panel, mut files, mut best) = (None, Vec::new(), None);
    // A timetable is scored again here, since someone may act on it.
    let solution = (instance.best()).filter(|it| it.bits.len() == case.problem.bits());
    let scored = solution.map(|it| {
        let timetable = case.problem.timetable(&it.bits);
        (case.problem.evaluate(&timetable), timetable, it)
    });
    if let Some((evaluation, timetable, solution)) = scored.filter(|it| it.0.feasible()) {
        let (bits, algorithm) = (&timetable, solution.algorithm);
        let losses = losses::Losses::new(network, bits, &case.unknown);
        let (file, brief) = (format!("plans/{stem}.csv"), format!("briefs/{stem}.html"));
        files.push((
            brief.clone(),
            briefs::page(&case, bits, &file, number, scenarios),
        ));
        files.push((file, timetable_csv(network, bits)));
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
                brief: &brief,
                number,
            };
            panel = Some(view.html());
        }
        best = Some(Best {
            algorithm,
            brief,
            closed: bits.len() - bits.count_ones(),
            evaluation,
        });
    }
    let synthetic = network.synthetic;
    let risk_reduction = std::mem::take(&mut case.scenario.risk_reduction);
    let sweep = Sha256::digest(case.scenario.spec().payload).into();
    Ok(Rendered {
        finding: Finding {
            name,
            entry: case.entry,
            sweep,
            risk_reduction,
            synthetic,
            unknown: case.unknown,
            best,
        },
        panel,
        files,
    })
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
pub(super) fn percent(share: f64) -> String {
    // Rounding in the sums would read as "<0.1" and ">99.9".
    format!("{}%", text::percent((share * 1e10).round() / 1e10))
}
