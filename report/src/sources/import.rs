//! Other people's results, as a table with a row for each run.

use std::collections::HashMap;
use std::path::Path;

use volery_campaign::spreadsheet_text;
use volery_datasets::table::{Column, Table};
use volery_datasets::text::quote;
use volery_engine::Direction;

use super::{Merger, file_name};
use crate::analysis::summary::Kind;
use crate::results::{Instance, LARGEST_VALUE, Run};
use crate::{Error, Options, text};

const COLUMNS: [Column; 11] = [
    Column::required("instance", &["problem", "function"]),
    Column::required("algorithm", &["method", "solver"]),
    Column::required("run", &["trial", "repetition", "seed"]),
    Column::required("best", &["value", "result", "fitness", "objective"]),
    Column::optional("feasible", &[]),
    Column::optional("evaluations", &[]),
    Column::optional("evaluations_to_best", &[]),
    Column::optional("seconds", &[]),
    Column::optional("direction", &[]),
    Column::optional("optimum", &[]),
    Column::optional("best_known", &[]),
];

impl Merger {
    /// Enters a table's runs. They join an earlier table's runs of the same label, unless their
    /// numbers clash.
    pub(super) fn add_table(&mut self, path: &Path, options: &Options) -> Result<(), Error> {
        let table = Table::read(path, &COLUMNS, &options.table)?;
        let instances = self.imported_instances(&table, path, options.minimize)?;
        let run_names = table.texts("run")?;
        let mut run_index = |name: &str| match self.run_names.get(name) {
            Some(&index) => index,
            None => {
                let index = self.run_names.len() as u32;
                self.run_names.insert(name.to_owned(), index);
                index
            }
        };
        let run_indices: Vec<u32> = run_names.iter().map(|name| run_index(name)).collect();
        let key = |row: usize, algorithm: usize| {
            [instances[row] as u32, algorithm as u32, run_indices[row]]
        };
        let runs = runs(&table)?;

        for (label, rows) in grouped(table.texts("algorithm")?) {
            let differs = |merger: &Self, known: usize| {
                let clashes = |&row: &usize| merger.imported_runs.contains(&key(row, known));
                merger.algorithms[known].configuration.is_some() || rows.iter().any(clashes)
            };
            let algorithm = self.algorithm(label, None, path, differs)?;
            for &row in &rows {
                if !self.imported_runs.insert(key(row, algorithm)) {
                    let first = rows
                        .iter()
                        .find(|&&other| key(other, algorithm) == key(row, algorithm));
                    let message = format!(
                        "run {} of {} on {} is already on line {}; remove one, or give it another number",
                        quote(run_names[row]),
                        quote(label),
                        quote(&self.instances[instances[row]].name),
                        table.line(*first.unwrap_or(&row))
                    );
                    return Err(table.error(row, message).into());
                }
                self.cells
                    .entry((instances[row], algorithm))
                    .or_default()
                    .runs
                    .push(runs[row]);
            }
        }
        self.imports.push(file_name(path));
        Ok(())
    }

    /// Each row's instance. A campaign's word on direction and optimum goes before a table's.
    fn imported_instances(
        &mut self,
        table: &Table,
        path: &Path,
        minimize: bool,
    ) -> Result<Vec<usize>, Error> {
        let (directions, references) = (directions(table)?, references(table)?);
        let mut indices = vec![0; table.len()];
        let mut overruled = Vec::new();
        for (name, rows) in grouped(table.texts("instance")?) {
            let stated = agreed(table, &rows, &directions, "direction")?;
            let direction = stated.or(minimize.then_some(Direction::Minimise));
            let index = match self.planned_names.get(&name.to_lowercase()) {
                Some(&index) => index,
                None => *self
                    .imported_names
                    .entry(name.to_owned())
                    .or_insert(self.instances.len()),
            };
            if index == self.instances.len() {
                let direction = direction.unwrap_or(Direction::Maximise);
                self.instances.push(Instance {
                    name: name.to_owned(),
                    direction,
                    reference: None,
                    target: None,
                    planned: None,
                });
            }
            let instance = &mut self.instances[index];
            if direction.is_some_and(|direction| direction != instance.direction) {
                overruled.push(name);
            }
            instance.reference = instance.reference.or(agreed(
                table,
                &rows,
                &references,
                "optimum or best known value",
            )?);
            rows.iter().for_each(|&row| indices[row] = index);
        }
        if !overruled.is_empty() {
            self.remarks.push(format!(
                "On {}, an earlier source has another direction than was given for {}, and the earlier one holds.",
                text::list(overruled),
                file_name(path)
            ));
        }
        Ok(indices)
    }
}

/// The rows of each name, in the order of first appearance.
fn grouped(names: Vec<&str>) -> Vec<(&str, Vec<usize>)> {
    let mut places = HashMap::new();
    let mut groups: Vec<(&str, Vec<usize>)> = Vec::new();
    for (row, name) in names.into_iter().enumerate() {
        // Volery's own CSV files guard such names against spreadsheets.
        let name = name
            .strip_prefix('\'')
            .filter(|bare| spreadsheet_text(bare) == name)
            .unwrap_or(name);
        let place = *places.entry(name).or_insert(groups.len());
        if place == groups.len() {
            groups.push((name, Vec::new()));
        }
        groups[place].1.push(row);
    }
    groups
}

/// What the rows of one instance say of it, if any does.
fn agreed<T: Copy + PartialEq>(
    table: &Table,
    rows: &[usize],
    column: &[Option<T>],
    what: &str,
) -> Result<Option<T>, Error> {
    let mut stated = rows.iter().filter_map(|&row| Some((row, column[row]?)));
    let Some((first, value)) = stated.next() else {
        return Ok(None);
    };
    match stated.find(|&(_, other)| other != value) {
        Some((row, _)) => {
            let message = format!(
                "the instance has another {what} on line {}; make them agree",
                table.line(first)
            );
            Err(table.error(row, message).into())
        }
        None => Ok(Some(value)),
    }
}

fn directions(table: &Table) -> Result<Vec<Option<Direction>>, Error> {
    if !table.has("direction") {
        return Ok(vec![None; table.len()]);
    }
    let parse = |(row, cell): (usize, &str)| match cell.to_lowercase().as_str() {
        "" => Ok(None),
        "min" | "minimise" | "minimize" => Ok(Some(Direction::Minimise)),
        "max" | "maximise" | "maximize" => Ok(Some(Direction::Maximise)),
        _ => Err(table
            .error(
                row,
                format!("the direction {} is neither `min` nor `max`", quote(cell)),
            )
            .into()),
    };
    table
        .cells("direction")?
        .into_iter()
        .enumerate()
        .map(parse)
        .collect()
}

fn references(table: &Table) -> Result<Vec<Option<(f64, Kind)>>, Error> {
    let pairs = bounded(table, "optimum", -LARGEST_VALUE)?
        .into_iter()
        .zip(bounded(table, "best_known", -LARGEST_VALUE)?);
    let either = |(optimum, known): (Option<f64>, Option<f64>)| {
        optimum
            .map(|value| (value, Kind::Optimum))
            .or(known.map(|value| (value, Kind::BestKnown)))
    };
    Ok(pairs.map(either).collect())
}

fn runs(table: &Table) -> Result<Vec<Run>, Error> {
    let values = bounded(table, "best", -LARGEST_VALUE)?;
    let feasible = table.optional_booleans("feasible")?;
    let evaluations = bounded(table, "evaluations", 0.0)?;
    let to_best = bounded(table, "evaluations_to_best", 0.0)?;
    let seconds = bounded(table, "seconds", 0.0)?;
    let run = |row: usize| {
        let feasible = feasible[row].unwrap_or(true);
        let empty = "`best` is empty; fill it in, remove the row, or mark the run with `false` in a column `feasible`";
        Ok(Run {
            value: values[row]
                .or((!feasible).then_some(0.0))
                .ok_or_else(|| table.error(row, empty))?,
            feasible,
            evaluations: evaluations[row].map(|count| count.round() as u64),
            evaluations_to_best: to_best[row].map(|count| count.round() as u64),
            seconds: seconds[row],
        })
    };
    (0..table.len()).map(run).collect()
}

/// A column of numbers from `least` to [`LARGEST_VALUE`], some of which may be absent.
fn bounded(table: &Table, name: &str, least: f64) -> Result<Vec<Option<f64>>, Error> {
    let numbers = table.optional_numbers(name)?;
    match numbers
        .iter()
        .position(|number| number.is_some_and(|number| !(least..=LARGEST_VALUE).contains(&number)))
    {
        Some(row) => {
            let least = text::significant(least, 1);
            Err(table
                .error(
                    row,
                    format!("`{name}` must lie between {least} and {LARGEST_VALUE:e}"),
                )
                .into())
        }
        None => Ok(numbers),
    }
}
