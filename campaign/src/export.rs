//! `runs.csv` and `solutions.csv`.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use rayon::prelude::*;
use volery_display::text::csv_field;
use volery_engine::{Direction, Outcome};

use crate::{Cell, Error, Results};

const RUNS_HEADER: &str = "instance,algorithm,run,seed,best,feasible,evaluations,iterations,evaluations_to_best,seconds\n";
const SOLUTIONS_HEADER: &str = "instance,algorithm,run,best,bits\n";
/// Rows that one thread formats at a time, and such pieces held in memory at once.
const PIECE_RUNS: u32 = 2048;
const PIECES_AT_ONCE: usize = 64;

pub(crate) const RUNS_FILE: &str = "runs.csv";
pub(crate) const SOLUTIONS_FILE: &str = "solutions.csv";

/// Writes `runs.csv` and `solutions.csv` into `dir`. Missing and failed runs have no row.
pub fn write_tables(dir: &Path, results: &Results) -> Result<(), Error> {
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
        let microseconds = (record.seconds * 1e6).round() as u64;
        let _ = writeln!(
            rows,
            "{names},{},{},{},{},{},{},{},{}.{:06}",
            record.run,
            job.seed(record.run),
            outcome.best.value,
            outcome.best.is_feasible(),
            outcome.evaluations,
            outcome.iterations,
            outcome.evaluations_to_best,
            microseconds / 1_000_000,
            microseconds % 1_000_000,
        );
        best.offer(plan.instances[cell.instance].direction, record.run, outcome);
    }
    Ok((rows, best))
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
