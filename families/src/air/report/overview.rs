//! The scenarios side by side, and the curves of cost against risk reduction.

use maud::{Markup, html};
use volery_engine::air::{Evaluation, Objective};

use super::timetable::{UNKNOWN, title, value};
use super::{Finding, percent};
use volery_display::figure::axes::{Frame, Scale};
use volery_display::figure::series::{COLOURS, Legend, Series};
use volery_display::figure::svg::Figure;
use volery_display::table::{Entry, Table, Tone};
use volery_display::tabs;
use volery_display::text::{self, count, fixed};

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 310.0;

/// Scenarios that differ only in their risk reduction, by rising reduction.
struct Sweep<'a> {
    label: String,
    unknown: &'a [Objective],
    points: Vec<(f64, &'a Evaluation)>,
}

pub(super) fn section(findings: &[Finding], files: &mut Vec<(String, String)>) -> Markup {
    let table = side_by_side(findings);
    let sweeps = sweeps(findings);
    let synthetic = if findings.iter().any(|it| it.synthetic) {
        " (synthetic flights)"
    } else {
        ""
    };
    let axis = format!("Risk reduction, %{synthetic}");
    let lines: Vec<_> = sweeps
        .iter()
        .map(|sweep| sweep.line(&sweep.label, |it| it.fitness))
        .collect();
    let fitness = (!lines.is_empty()).then(|| curves(&lines, &axis, "Fitness (weighted cost)"));
    files.extend(
        fitness
            .as_ref()
            .map(|figure| ("plots/trade-off.svg".to_owned(), figure.standalone())),
    );
    let losses = sweeps.iter().take(COLOURS).map(|sweep| {
        let losses = Objective::ALL
            .into_iter()
            .filter(|it| !it.is_spread() && !sweep.unknown.contains(it));
        let lines: Vec<_> = losses
            .map(|loss| sweep.line(title(loss), |it| 100.0 * it.objectives[loss]))
            .collect();
        (
            text::shortened(&sweep.label, 24),
            curves(&lines, &axis, "Loss, %").inline(),
        )
    });
    html! {
        p.lede { "The best feasible plan of each scenario. A loss is the share that cancelled flights carried; a spread is the standard deviation of such losses, so 0 is an even burden."
            @if findings.iter().any(|it| !it.unknown.is_empty()) { " An objective is unknown where the flights lack its column." }
        }
        (table.html())
        @if findings.iter().any(|it| it.best.is_some()) { p.briefs {
            "A brief for those who decide:"
            @for finding in findings { @if let Some(best) = &finding.best {
                " " a href=(best.brief) { (text::printable(&finding.name)) }
            } }
        } }
        @if let Some(fitness) = &fitness {
            h3 { "Cost against risk reduction" }
            div.figures.curves {
                figure { (fitness.inline()) figcaption { "Each line joins scenarios that differ only in their risk reduction. Lines with different weights do not measure the same cost." } }
                figure { (tabs("trade-off", losses)) figcaption { "What is lost along each line." } }
            }
        } @else {
            p.note { "For a curve of cost against risk reduction, give a scenario a list: " code { "risk_reduction_percent = [25, 50, 75]" } "." }
        }
    }
}

fn side_by_side(findings: &[Finding]) -> Table {
    let header = ["Scenario", "Risk reduction required", "Connections closed"]
        .into_iter()
        .chain(Objective::ALL.map(title));
    let mut table = Table::new("", header.chain(["Fitness", "Found by"]));
    for finding in findings {
        let label = if finding.synthetic {
            format!("{} (synthetic)", finding.name)
        } else {
            finding.name.clone()
        };
        let mut row = vec![
            Entry::new(label),
            Entry::new(percent(finding.risk_reduction)),
        ];
        if let Some(best) = &finding.best {
            row.push(Entry::new(count(best.closed as u64)));
            row.extend(best.evaluation.objectives.iter().map(|(objective, it)| {
                match finding.unknown.contains(&objective) {
                    true => Entry::new(UNKNOWN).toned(Tone::Quiet),
                    false => Entry::new(value(objective, it)),
                }
            }));
            row.push(Entry::new(fixed(best.evaluation.fitness, 4)).toned(Tone::Best));
            row.push(Entry::new(text::shortened(&best.algorithm, 20)));
        } else {
            row.push(Entry::new("no feasible plan").toned(Tone::Loss));
            row.resize(table.header.len(), Entry::optional(None));
        }
        table.rows.push(row);
    }
    table
}

fn sweeps(findings: &[Finding]) -> Vec<Sweep<'_>> {
    let mut groups: Vec<Vec<&Finding>> = Vec::new();
    for finding in findings.iter().filter(|it| it.best.is_some()) {
        match groups
            .iter_mut()
            .find(|group| group[0].sweep == finding.sweep)
        {
            Some(group) => group.push(finding),
            None => groups.push(vec![finding]),
        }
    }
    let mut sweeps = Vec::new();
    for mut group in groups.into_iter().filter(|group| {
        group
            .iter()
            .any(|it| it.risk_reduction != group[0].risk_reduction)
    }) {
        group.sort_by(|a, b| a.risk_reduction.total_cmp(&b.risk_reduction));
        let mut entries: Vec<&str> = group.iter().map(|it| it.entry.as_str()).collect();
        entries.dedup();
        let points = group
            .iter()
            .filter_map(|it| Some((100.0 * it.risk_reduction, &it.best.as_ref()?.evaluation)));
        sweeps.push(Sweep {
            label: entries.join(", "),
            unknown: &group[0].unknown,
            points: points.collect(),
        });
    }
    sweeps
}

type Line<'a> = (&'a str, Vec<(f64, f64)>);

impl Sweep<'_> {
    fn line<'a>(&self, label: &'a str, height: impl Fn(&Evaluation) -> f64) -> Line<'a> {
        (
            label,
            self.points
                .iter()
                .map(|&(reduction, evaluation)| (reduction, height(evaluation)))
                .collect(),
        )
    }
}

fn curves(lines: &[Line<'_>], across: &str, up: &str) -> Figure {
    let series = || {
        lines.iter().enumerate().map(|(at, line)| Series {
            label: line.0,
            colour: (at < COLOURS).then_some(at),
        })
    };
    let legend = Legend::new(series(), WIDTH);
    let highest = lines
        .iter()
        .flat_map(|line| &line.1)
        .map(|point| point.1)
        .fold(1e-3, f64::max);
    let mut figure = Figure::new(
        WIDTH,
        HEIGHT + legend.height,
        &format!("{up} against risk reduction"),
    );
    let frame = Frame::draw(
        &mut figure,
        HEIGHT,
        (Scale::exactly(0.0, 100.0, 5), across),
        (Scale::exactly(0.0, 1.06 * highest, 6), up),
    );
    for (series, (label, line)) in series().zip(lines) {
        let points: Vec<(f64, f64)> = line.iter().map(|&(x, y)| frame.point(x, y)).collect();
        figure.group(series.class(), label, |figure| figure.path("line", &points));
        for (&point, &(x, y)) in points.iter().zip(line) {
            let tooltip = format!(
                "{label}: {} at {}%",
                text::significant(y, 4),
                text::significant(x, 4)
            );
            figure.group(series.class(), &tooltip, |figure| {
                series.mark(figure, point)
            });
        }
    }
    legend.draw(&mut figure, HEIGHT);
    figure
}
