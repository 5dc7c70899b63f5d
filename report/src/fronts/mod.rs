//! What a report adds for several objectives: what the hypervolumes are measured from, the fronts
//! themselves, and IGD+.

mod attainment;
mod figures;
mod sample;

use maud::{Markup, html};
use rayon::prelude::*;
use volery_display::figure::svg::Figure;
use volery_display::table::{Entry, Layout, Table};
use volery_display::tabs;
use volery_display::text::{self, count, printable};
use volery_engine::Direction;
use volery_engine::pareto::max_points;
use volery_families::{Measure, Part, Section};

use self::figures::Drawing;
use self::sample::{Fronts, MAX_SURFACE_RUNS};
use crate::Error;
use crate::analysis::Analysis;

/// More instances than this make the page too heavy, and then the folder.
const MAX_PANELS: usize = 12;
const MAX_DRAWN: usize = 100;

pub(crate) fn part(analysis: &Analysis) -> Result<Part, Error> {
    let instances = analysis.results.instances.iter().enumerate();
    let own = instances.filter_map(|(at, it)| Some((at, it.objectives()?)));
    let own: Vec<_> = own.collect();
    let read = (own.par_iter().enumerate())
        .map(|(number, &(at, space))| Fronts::read(analysis, at, space, number < MAX_DRAWN));
    let all: Vec<Fronts<'_>> = read.collect::<Result<_, _>>()?;
    let mut part = Part::default();
    if all.is_empty() {
        return Ok(part);
    }
    let (references, sizes) = (reference_points(&all), sizes(&all));
    for (name, table) in [("reference-points", &references), ("front-sizes", &sizes)] {
        let latex = table.latex(name, &analysis.results.reconstructed());
        part.files.push((format!("tables/{name}.tex"), latex));
        (part.files).push((format!("tables/{name}.md"), table.markdown()));
    }
    let stems = text::file_stems(all.iter().map(|it| it.name));
    let mut panels = Vec::new();
    for (fronts, stem) in all.iter().zip(stems) {
        let body = panel(fronts, &stem, &mut part.files);
        let title = text::shortened(fronts.name, 40);
        panels.extend(
            body.filter(|_| panels.len() < MAX_PANELS)
                .map(|it| (title, it)),
        );
    }
    let body = html! {
        p.lede {
            "A run's result is its front: the feasible solutions that it found and that no other of \
             them beats in every objective. Its value is that front's hypervolume: the size of the \
             region between the front and the reference point, which was fixed before any run. \
             Higher is better. A result folder has every point in fronts/."
        }
        (references.html())
        (sizes.html())
        @if all.len() > MAX_PANELS {
            p.note { "Only " (MAX_PANELS) " instances are drawn here. The folder plots/ has up to " (MAX_DRAWN) "." }
        }
        (tabs("front", panels))
    };
    part.sections.push(Section::new("fronts", "Fronts", body));
    part.cautions = cautions(&all, analysis.results.instances.len());
    part.printed.push(references);
    if let Some(measure) = igd_plus(&all) {
        crate::measures::add(&analysis.results, &measure, &mut part)?;
    }
    Ok(part)
}

fn reference_points(all: &[Fronts<'_>]) -> Table {
    let mut table = Table::new(
        "Results on these instances are hypervolumes, measured from these reference points.",
        ["Instance", "Objective", "Better", "Reference point"],
    );
    table.layout = Layout::Words(3);
    for Fronts { name, space, .. } in all {
        for (goal, corner) in space.goals.iter().zip(&space.reference_point) {
            let better = match goal.direction {
                Direction::Maximise => "higher",
                Direction::Minimise => "lower",
            };
            let row = [name, goal.name.as_str(), better, &corner.to_string()];
            table.rows.push(row.map(Entry::new).into());
        }
    }
    table
}

fn sizes(all: &[Fronts<'_>]) -> Table {
    let labels = all[0].algorithms.iter().map(|it| it.series.label);
    let mut caption = "The most points that a run keeps, and the mean that it has".to_owned();
    if all.iter().any(|it| !it.space.exact_front.is_empty()) {
        caption += ". In brackets are those of them that are on the exact front";
    }
    let header = ["Instance", "Cap", "Exact front"].into_iter().chain(labels);
    let mut table = Table::new(caption + ".", header);
    for fronts in all {
        let exact = Some(fronts.space.exact_front.len() as u64).filter(|&points| points > 0);
        let mut row = vec![
            Entry::new(fronts.name),
            Entry::new(count(
                max_points(fronts.space.goals.len(), fronts.bits) as u64
            )),
            Entry::optional(exact.map(count)),
        ];
        row.extend(fronts.algorithms.iter().map(|own| {
            let mean = |sum: usize| {
                (own.runs > 0).then(|| text::significant(sum as f64 / own.runs as f64, 3))
            };
            let on_exact = exact
                .and(mean(own.exact_points))
                .map(|it| format!("({it})"));
            Entry::optional(mean(own.points)).detailed(on_exact)
        }));
        table.rows.push(row);
    }
    table.without_empty_columns()
}

fn panel(fronts: &Fronts<'_>, stem: &str, files: &mut Vec<(String, String)>) -> Option<Markup> {
    let drawing = Drawing::new(fronts)?;
    let mut shown = |name: String, figure: Figure| {
        files.push((format!("plots/{name}.svg"), figure.standalone()));
        html! { figure { (figure.inline()) } }
    };
    let objectives = fronts.space.goals.len();
    let (mut points, mut surfaces, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    // Beyond three objectives, all pairs would be too many to read.
    let pairs = (1..objectives).map(|other| [0, other]);
    for pair in pairs.chain((objectives == 3).then_some([1, 2])) {
        let name = match objectives {
            2 => stem.to_owned(),
            _ => format!("{stem}-{}-{}", pair[0] + 1, pair[1] + 1),
        };
        points.push(shown(format!("front-{name}"), drawing.points(pair)));
        if objectives == 2 || drawing.has_conflict(pair) {
            surfaces.push(shown(format!("attainment-{name}"), drawing.surfaces(pair)));
        }
    }
    if objectives > 2 {
        let labels = text::file_stems(drawing.algorithms.iter().map(|it| it.series.label));
        for (own, label) in drawing.algorithms.iter().zip(labels) {
            lines.push(shown(
                format!("parallel-{stem}-{label}"),
                drawing.parallel(own),
            ));
        }
    }
    let seen = if objectives > 2 {
        ", seen along two objectives at a time"
    } else {
        ""
    };
    let exact = (!fronts.space.exact_front.is_empty()).then_some(" The exact front is grey.");
    let exact = exact.unwrap_or_default();
    let mut runs = fronts.algorithms.iter().map(|it| it.runs);
    let first = (runs.any(|runs| runs > MAX_SURFACE_RUNS))
        .then(|| format!(" They are of each algorithm's first {MAX_SURFACE_RUNS} runs."));
    let groups = [
        (points, "Fronts", format!("Each algorithm's run with the median hypervolume{seen}. A large front is drawn by points that are spread over it.{exact}")),
        (surfaces, "Attainment surfaces", format!("The line is what half of the runs reach or beat{seen}. The band goes from what all reach to what any does.{}{exact}", first.unwrap_or_default())),
        (lines, "Parallel coordinates", "A line for each of some points of the median run, on the same axes for every algorithm. Better is up.".to_owned()),
    ];
    let groups = groups.iter().filter(|it| !it.0.is_empty());
    Some(html! {
        h3 { (printable(fronts.name)) }
        @if objectives == 2 {
            div.figures { @for (figures, title, caption) in groups {
                div { (figures[0]) p.note { b { (title) ". " } (caption) } }
            } }
        } @else {
            @for (figures, title, caption) in groups {
                p.note { b { (title) ". " } (caption) }
                div.figures { @for figure in figures { (figure) } }
            }
        }
    })
}

fn igd_plus(all: &[Fronts<'_>]) -> Option<Measure> {
    let mut series = Vec::new();
    for fronts in all {
        let own = fronts
            .algorithms
            .iter()
            .filter(|it| !it.distances.is_empty());
        let named = |it: &sample::OfAlgorithm<'_>| {
            (
                fronts.name.to_owned(),
                it.series.label.to_owned(),
                it.distances.clone(),
            )
        };
        series.extend(own.map(named));
    }
    let largest = series
        .iter()
        .flat_map(|it| &it.2)
        .copied()
        .reduce(f64::max)?;
    Some(Measure {
        title: "IGD+".to_owned(),
        meaning: "IGD+ is the mean distance, in the objectives' own units, by which a run falls short of \
                  each point of the exact front. Lower is better. Runs with no feasible point are left out."
            .to_owned(),
        direction: Direction::Minimise,
        decimals: text::decimals_for(largest, 4).max(2),
        is_tested: true,
        baseline: None,
        series,
    })
}

fn cautions(all: &[Fronts<'_>], instances: usize) -> Vec<String> {
    let names = |keep: fn(&Fronts<'_>) -> bool| {
        let names: Vec<&str> = all.iter().filter(|it| keep(it)).map(|it| it.name).collect();
        (!names.is_empty()).then(|| text::list(names))
    };
    let mixed = names(|_| true).filter(|_| all.len() < instances).map(|names| {
        format!("The results on {names} are hypervolumes of fronts, and are ranked together with the others.")
    });
    let outside = names(|it| it.has_points_outside).map(|names| {
        format!("On {names}, some points are no better than the reference point in an objective, and add nothing to a hypervolume. If they matter, set a worse `reference_point`.")
    });
    let thinned = names(|it| it.has_full_front).map(|names| {
        format!("On {names}, fronts have the most points that a run may keep, which were chosen to cover those that it found.")
    });
    let wrong = names(|it| it.beats_exact_front).map(|names| {
        format!("On {names}, a run found a point beyond the front that its file calls exact, so that front is not. Do not rely on its gaps or IGD+.")
    });
    [wrong, mixed, outside, thinned]
        .into_iter()
        .flatten()
        .collect()
}
