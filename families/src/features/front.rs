//! A table with `objectives`: error against the number of features.

use std::fmt::Write;

use maud::html;
use rayon::prelude::*;
use volery_datasets::keys::Entry as Keys;
use volery_display::table::{Entry, Layout, Table};
use volery_display::text::{self, csv_field, fixed, printable};
use volery_engine::pareto::{ObjectiveSpace, Pareto};
use volery_engine::{Direction, Problem, ProblemSpec};
use volery_features::{OBJECTIVES, Selection};

use crate::{Error, Measure, Notes, Part, Section, Solved, StoredRun};

pub(super) const KEY: &str = "objectives";
/// The page lists this many subsets of a front. Its file has them all.
const MAX_ROWS: usize = 30;

/// Whether the entry asks for a front.
pub(super) fn is_wanted(entry: &Keys) -> Result<bool, Error> {
    let Some(field) = entry.get(KEY) else {
        return Ok(false);
    };
    let chosen = field.each(|it| it.choice("objective", &OBJECTIVES))?;
    if chosen != [0, 1] && chosen != [1, 0] {
        return Err(field.must_be("[\"error\", \"features\"]"));
    }
    match entry.get("error_weight") {
        Some(weight) => {
            Err(weight.error("a front weighs nothing; remove `error_weight` or `objectives`"))
        }
        None => Ok(true),
    }
}

pub(crate) fn build(spec: &ProblemSpec) -> Result<Pareto, Error> {
    Ok(Pareto::new(super::first_run(spec)?.into_front())?)
}

/// Each subset of the best front, with its error on rows that the search never saw.
pub(crate) fn report(instances: &[&Solved<'_>], part: &mut Part) -> Result<(), Error> {
    let (mut tables, mut series) = (Vec::new(), Vec::new());
    for instance in instances {
        let Some(best) = instance.best() else {
            continue;
        };
        let first = super::first_run(instance.spec)?;
        let selection = first.of_run(best.seed, best.run);
        series.extend(test_hypervolumes(instance, &first)?);
        let names = super::names(Notes::decode(instance.details).as_ref(), selection.bits());
        let file = format!("tables/subsets-{}.csv", instance.stem);
        let all = (selection.test_error(&selection.all_features()))
            .map(|error| format!(" With all features, the test error is {}.", fixed(error, 4)));
        let caption = format!(
            "The front with the most hypervolume, from run {} of {}. The search chose by the \
             cross-validated error, which therefore flatters. The test error is on rows that it never \
             saw, and choosing by it would spoil it too.{} {file} has every subset in full.",
            best.run,
            best.algorithm,
            all.unwrap_or_default()
        );
        let mut table = Table::new(caption, ["Subset", "Features", "CV error", "Test error"]);
        table.layout = Layout::Words(1);
        let mut csv = String::from("features,cv_error,test_error,names\n");
        for point in (best.front.iter().rev()).filter(|it| it.bits.len() == names.len()) {
            let chosen: Vec<&str> = point.bits.ones().map(|at| names[at].as_str()).collect();
            let (list, size) = (chosen.join(", "), chosen.len());
            let (error, test) = (point.values[0], selection.test_error(&point.bits));
            let written = test.map_or(String::new(), |it| it.to_string());
            // Writing to a `String` cannot fail.
            let _ = writeln!(csv, "{size},{error},{written},{}", csv_field(&list));
            table.rows.push(vec![
                Entry::new(text::shortened(&list, 70)),
                Entry::new(size.to_string()),
                Entry::new(fixed(error, 4)),
                Entry::optional(test.map(|it| fixed(it, 4))),
            ]);
        }
        table.rows.truncate(MAX_ROWS);
        tables.push(html! { h3 { (printable(instance.name)) } (table.html()) });
        part.files.push((file, csv));
    }
    if !series.is_empty() {
        part.measures.push(Measure {
            title: "Test hypervolume".to_owned(),
            meaning: "The hypervolume of each front with the test error in place of the search's, from an \
                      error of 1.1 and one feature more than a subset may have."
                .to_owned(),
            direction: Direction::Maximise,
            decimals: 3,
            is_tested: true,
            baseline: None,
            series,
        });
    }
    if !tables.is_empty() {
        let body = html! { @for table in &tables { (table) } };
        (part.sections).push(Section::new("front-subsets", "Subsets on the front", body));
    }
    Ok(())
}

/// For each algorithm, the table's name, its label and a figure for each run with a test part.
fn test_hypervolumes(
    instance: &Solved<'_>,
    first: &Selection,
) -> Result<Vec<(String, String, Vec<f64>)>, Error> {
    let space = ObjectiveSpace::new(
        &Pareto::new(first.of_run(1, 1).into_front())?,
        None,
        Vec::new(),
    )?;
    let of_run = |run: &StoredRun| {
        let own = first.of_run(run.seed, run.run);
        let points = run.front.iter().filter(|it| it.bits.len() == own.bits());
        let tested =
            points.map(|it| Some(vec![own.test_error(&it.bits)?, it.bits.count_ones() as f64]));
        Some(space.hypervolume(&tested.collect::<Option<Vec<_>>>()?))
    };
    let of_algorithm = |runs: &[StoredRun]| {
        let figures: Vec<f64> = runs.par_iter().filter_map(of_run).collect();
        (!figures.is_empty())
            .then(|| (instance.name.to_owned(), runs[0].algorithm.clone(), figures))
    };
    let runs = instance.runs();
    Ok(runs
        .chunk_by(|a, b| a.algorithm == b.algorithm)
        .filter_map(of_algorithm)
        .collect())
}
