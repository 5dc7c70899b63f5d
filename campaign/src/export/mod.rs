//! `runs.csv`, `solutions.csv` and `fronts/`.

mod fronts;

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use rayon::prelude::*;
use volery_display::text::csv_field;
use volery_engine::{Direction, Outcome};

pub(crate) use self::fronts::{format_fronts, front_files};
use crate::{Cell, Error, Results};

const RUNS_HEADER: &str = "instance,algorithm,run,seed,best,feasible,evaluations,iterations,evaluations_to_best,seconds\n";
const SOLUTIONS_HEADER: &str = "instance,algorithm,run,best,bits\n";
/// Rows that one thread formats at a time, and such pieces held in memory at once.
const PIECE_RUNS: u32 = 2048;
const PIECES_AT_ONCE: usize = 64;

pub(crate) const RUNS_FILE: &str = "runs.csv";
pub(crate) const SOLUTIONS_FILE: &str = "solutions.csv";

/// Writes `runs.csv`, `solutions.csv` and any `fronts/` into `dir`. Missing and failed runs have no row.
pub fn write_tables(dir: &Path, results: &Results) -> Result<(), Error> {
    fronts::write(dir, results)?;
    let (runs_path, solutions_path) = (dir.join(RUNS_FILE), dir.join(SOLUTIONS_FILE));
    write_atomically(&runs_path, |runs| {
        write_atomically(&solutions_path, |solutions| {
            format_tables(
                results,
                |rows| {
                    runs.write_all(rows.as_bytes())
                        .map_err(Error::io(&runs_path))
                },
                |rows| {
                    solutions
                        .write_all(rows.as_bytes())
                        .map_err(Error::io(&solutions_path))
                },
            )
        })
    })
}

/// Hands over the text of both tables, some whole rows at a time.
pub(crate) fn format_tables(
    results: &Results,
    mut add_runs: impl FnMut(&str) -> Result<(), Error>,
    mut add_solutions: impl FnMut(&str) -> Result<(), Error>,
) -> Result<(), Error> {
    let plan = results.plan();
    let pieces: Vec<(&Cell, u32)> = plan
        .cells
        .iter()
        .flat_map(|cell| {
            (1..=cell.runs)
                .step_by(PIECE_RUNS as usize)
                .map(move |first| (cell, first))
        })
        .collect();
    add_runs(RUNS_HEADER)?;
    add_solutions(SOLUTIONS_HEADER)?;
    let mut best = Best::default();
    for pieces in pieces.chunks(PIECES_AT_ONCE) {
        let formatted: Vec<_> = pieces
            .par_iter()
            .map(|&(cell, first)| format_runs(results, cell, first))
            .collect();
        for (&(cell, first), formatted) in pieces.iter().zip(formatted) {
            let (rows, piece_best) = formatted?;
            add_runs(&rows)?;
            if let Some((run, outcome)) = piece_best.0 {
                best.offer(plan.instances[cell.instance].direction, run, outcome);
            }
            if first + PIECE_RUNS > cell.runs
                && let Some((run, Outcome { best, bits, .. })) = best.0.take()
            {
                add_solutions(&format!(
                    "{},{run},{},{bits}\n",
                    names(results, cell),
                    best.value
                ))?;
            }
        }
    }
    Ok(())
}

fn format_runs(results: &Results, cell: &Cell, first: u32) -> Result<(String, Best), Error> {
    let plan = results.plan();
    let (names, job) = (names(results, cell), plan.job(cell));
    let (mut rows, mut best) = (String::new(), Best::default());
    for record in results.read(cell.job, first, cell.runs.min(first + PIECE_RUNS - 1)) {
        let record = record?;
        let Ok(outcome) = record.outcome else {
            continue;
        };
        rows.push_str(&names);
        push_count(&mut rows, record.run.into());
        push_count(&mut rows, job.seed(record.run));
        push_value(&mut rows, outcome.best.value);
        rows.push_str(if outcome.best.is_feasible() {
            ",true"
        } else {
            ",false"
        });
        push_count(&mut rows, outcome.evaluations);
        push_count(&mut rows, outcome.iterations);
        push_count(&mut rows, outcome.evaluations_to_best);
        push_seconds(&mut rows, record.seconds);
        rows.push('\n');
        best.offer(plan.instances[cell.instance].direction, record.run, outcome);
    }
    Ok((rows, best))
}

// Each adds a comma and a field. `write!` would take longer over a row than a short run does.

fn push_count(row: &mut String, count: u64) {
    row.push(',');
    row.push_str(itoa::Buffer::new().format(count));
}

fn push_value(row: &mut String, value: f64) {
    let whole = value as u32;
    if f64::from(whole).to_bits() == value.to_bits() {
        push_count(row, whole.into());
    } else {
        let _ = write!(row, ",{value}");
    }
}

fn push_seconds(row: &mut String, seconds: f64) {
    let microseconds = (seconds * 1e6).round() as u64;
    push_count(row, microseconds / 1_000_000);
    row.push('.');
    row.push_str(&itoa::Buffer::new().format(1_000_000 + microseconds % 1_000_000)[1..]);
}

/// The best run so far: the least violation, then the best value, then the earliest.
#[derive(Default)]
struct Best(Option<(u32, Outcome)>);

impl Best {
    fn offer(&mut self, direction: Direction, run: u32, outcome: Outcome) {
        if self
            .0
            .as_ref()
            .is_none_or(|(_, best)| outcome.best.beats(best.best, direction))
        {
            self.0 = Some((run, outcome));
        }
    }
}

/// The first two fields of a cell's rows.
fn names(results: &Results, cell: &Cell) -> String {
    let plan = results.plan();
    format!(
        "{},{}",
        csv_field(&plan.instances[cell.instance].name),
        csv_field(&plan.configurations[cell.configuration].label)
    )
}

/// Writes a file under another name and then renames it, so that no reader sees half of it.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), Error>,
) -> Result<(), Error> {
    let partial = path.with_added_extension("partial");
    let written = File::create(&partial)
        .map_err(Error::io(path))
        .and_then(|mut file| write(&mut file))
        .and_then(|()| fs::rename(&partial, path).map_err(Error::io(path)));
    if written.is_err() {
        let _ = fs::remove_file(&partial);
    }
    written
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_spelt_as_the_standard_library_spells_them() {
        for value in [
            0.0,
            -0.0,
            7.0,
            -7.0,
            0.5,
            4_294_967_295.0,
            4_294_967_296.0,
            1e21,
        ] {
            let mut row = String::new();
            push_value(&mut row, value);
            assert_eq!(row, format!(",{value}"));
        }
        let mut row = String::new();
        (([0.0, 0.000_012, 61.5]).into_iter()).for_each(|seconds| push_seconds(&mut row, seconds));
        assert_eq!(row, ",0.000000,0.000012,61.500000");
    }
}
