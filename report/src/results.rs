//! The runs of a report, from whatever sources, as a table of instances by algorithms.
//!
//! Only a few numbers of each run stay in memory. Traces and solutions are read again when they are
//! needed.

use std::collections::HashSet;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;

use volery_campaign::{Configuration, Job, JobKey, RunRecord, Wilcoxon};
use volery_engine::pareto::ObjectiveSpace;
use volery_engine::{Direction, Fidelity, Outcome, Registry, TracePoint};
use volery_families::StoredRun;

use crate::stats::Level;
use crate::{Error, Missing};

pub(crate) struct Results {
    pub(crate) name: String,
    /// The algorithms and families of this program. They never change, so no panic can spoil them.
    pub(crate) registry: AssertUnwindSafe<Registry>,
    pub(crate) folders: Vec<Folder>,
    /// The names of imported tables.
    pub(crate) imports: Vec<String>,
    /// How each of them was read.
    pub(crate) readings: Vec<String>,
    /// Those with at least one run.
    pub(crate) instances: Vec<Instance>,
    pub(crate) algorithms: Vec<Algorithm>,
    /// By instance first.
    pub(crate) table: Vec<Cell>,
    /// Runs that are planned and have not ended, including those of instances and algorithms
    /// that are not in the table yet.
    pub(crate) pending: u64,
    /// An index into `algorithms`.
    pub(crate) control: usize,
    pub(crate) wilcoxon: Wilcoxon,
    pub(crate) level: Level,
    pub(crate) missing: Missing,
    /// What a reader must know of how the sources were merged.
    pub(crate) remarks: Vec<String>,
}

pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    pub(crate) stored: volery_campaign::Results,
}

pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) direction: Direction,
    pub(crate) reference: Option<(f64, Kind)>,
    /// The value at which the campaign's runs stop.
    pub(crate) target: Option<f64>,
    /// Absent if only imported tables name it.
    pub(crate) planned: Option<volery_campaign::Instance>,
}

/// What a value to measure against is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Optimum,
    BestKnown,
    /// The instance has no reference value, so the best run in the report stands in.
    BestFound,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Optimum => "optimum",
            Self::BestKnown => "best known",
            Self::BestFound => "best found",
        }
    }
}

pub(crate) struct Algorithm {
    pub(crate) label: String,
    /// Absent if it was imported.
    pub(crate) configuration: Option<Configuration>,
}

/// The runs of one algorithm on one instance.
#[derive(Default)]
pub(crate) struct Cell {
    /// Those that ended with a result.
    pub(crate) runs: Vec<Run>,
    pub(crate) failed: usize,
    /// Why the first of them failed.
    pub(crate) failure: Option<String>,
    pub(crate) pending: u64,
    /// Runs whose budget ended before their first iteration.
    pub(crate) never_iterated: usize,
    /// The best feasible one, unless the runs were imported.
    pub(crate) best: Option<BestRun>,
    /// Where the runs are stored; empty if they were imported.
    pub(crate) origins: Vec<Origin>,
}

#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) value: f64,
    pub(crate) feasible: bool,
    pub(crate) evaluations: Option<u64>,
    pub(crate) evaluations_to_best: Option<u64>,
    pub(crate) seconds: Option<f64>,
}

#[derive(Clone, Copy)]
pub(crate) struct BestRun {
    pub(crate) job: JobKey,
    pub(crate) run: u32,
    pub(crate) value: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Origin {
    /// An index into [`Results::folders`].
    pub(crate) folder: usize,
    pub(crate) cell: volery_campaign::Cell,
}

/// Larger results than this are refused, so that no sum or square of them overflows.
pub(crate) const MAX_VALUE: f64 = 1e140;

impl Results {
    /// An instance's cells, one for each algorithm.
    pub(crate) fn cells(&self, instance: usize) -> &[Cell] {
        &self.table[instance * self.algorithms.len()..][..self.algorithms.len()]
    }

    /// The runs that ended with a result.
    pub(crate) fn runs(&self) -> usize {
        self.table.iter().map(|cell| cell.runs.len()).sum()
    }

    pub(crate) fn has_both_directions(&self) -> bool {
        self.instances
            .windows(2)
            .any(|pair| pair[0].direction != pair[1].direction)
    }

    /// The labels of the algorithms that are rebuilt from second-hand accounts.
    pub(crate) fn reconstructed(&self) -> HashSet<&str> {
        let is_reconstructed = |algorithm: &&Algorithm| {
            let known = algorithm
                .configuration
                .as_ref()
                .and_then(|it| self.registry.algorithm(&it.algorithm));
            known.is_some_and(|it| it.describe().fidelity == Fidelity::Reconstruction)
        };
        self.algorithms
            .iter()
            .filter(is_reconstructed)
            .map(|it| it.label.as_str())
            .collect()
    }

    /// The best feasible run on an instance.
    pub(crate) fn best_run(
        &self,
        instance: usize,
    ) -> Result<Option<volery_families::BestRun>, Error> {
        let sign = self.instances[instance].sign();
        let cells = self.cells(instance).iter().enumerate();
        let solutions = cells.filter_map(|(algorithm, cell)| Some((algorithm, cell.best?)));
        let best = solutions.reduce(|best, other| {
            if sign * other.1.value > sign * best.1.value {
                other
            } else {
                best
            }
        });
        let Some((algorithm, BestRun { job, run, value })) = best else {
            return Ok(None);
        };
        let has_run =
            |origin: &&Origin| origin.job(&self.folders).key() == job && run <= origin.cell.runs;
        for origin in self.cells(instance)[algorithm]
            .origins
            .iter()
            .filter(has_run)
        {
            let record = self.folders[origin.folder]
                .stored
                .record(origin.cell.job, run)?;
            if let Some(RunRecord {
                outcome: Ok(outcome),
                front,
                ..
            }) = record
            {
                let label = self.algorithms[algorithm].label.clone();
                let mut best = volery_families::BestRun::new(label, run, value, outcome.bits);
                (best.front, best.seed) = (front, origin.job(&self.folders).campaign_seed());
                return Ok(Some(best));
            }
        }
        Ok(None)
    }

    /// The feasible runs on an instance with their solutions, but for imported ones, which have none.
    pub(crate) fn stored_runs(&self, instance: usize) -> Result<Vec<StoredRun>, Error> {
        let mut runs = Vec::new();
        for (algorithm, cell) in self.algorithms.iter().zip(self.cells(instance)) {
            each_record(&self.folders, &cell.origins, |record| {
                let mut jobs = cell.origins.iter().map(|it| it.job(&self.folders));
                if let Some(job) = jobs.find(|job| job.key() == record.job)
                    && let Ok(outcome) = record.outcome
                    && outcome.best.is_feasible()
                {
                    runs.push(StoredRun {
                        algorithm: algorithm.label.clone(),
                        seed: job.campaign_seed(),
                        run: record.run,
                        value: outcome.best.value,
                        bits: outcome.bits,
                        front: record.front,
                    });
                }
                Ok(())
            })?;
        }
        Ok(runs)
    }

    /// The job of a stored cell. Where folders were merged, theirs differ only in the seed.
    pub(crate) fn job(&self, cell: &Cell) -> Option<&Job> {
        cell.origins.first().map(|origin| origin.job(&self.folders))
    }

    /// Reads a cell's stored runs again, in the order of `cell.runs`.
    pub(crate) fn each_outcome(
        &self,
        cell: &Cell,
        mut visit: impl FnMut(&Outcome) -> Result<(), Error>,
    ) -> Result<(), Error> {
        each_record(&self.folders, &cell.origins, |record| {
            record.outcome.as_ref().map_or(Ok(()), &mut visit)
        })
    }
}

impl Instance {
    /// What its fronts are measured by, if it has several objectives.
    pub(crate) fn objectives(&self) -> Option<&ObjectiveSpace> {
        self.planned.as_ref()?.objectives.as_deref()
    }

    /// 1 where larger is better, and −1 where smaller is.
    pub(crate) fn sign(&self) -> f64 {
        match self.direction {
            Direction::Maximise => 1.0,
            Direction::Minimise => -1.0,
        }
    }
}

impl Cell {
    pub(crate) fn feasible_values(&self) -> impl Iterator<Item = f64> {
        let feasible = self.runs.iter().filter(|run| run.feasible);
        feasible.map(|run| run.value)
    }

    /// Whether any run has ended, with a result or without.
    pub(crate) fn is_started(&self) -> bool {
        !self.runs.is_empty() || self.failed > 0
    }
}

impl Origin {
    pub(crate) fn job<'a>(&self, folders: &'a [Folder]) -> &'a Job {
        folders[self.folder].stored.plan().job(&self.cell)
    }
}

/// Visits stored runs. One that several folders hold is the same run, and counts once.
pub(crate) fn each_record(
    folders: &[Folder],
    origins: &[Origin],
    mut visit: impl FnMut(RunRecord) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut seen = HashSet::new();
    for origin in origins {
        for record in folders[origin.folder].stored.records(&origin.cell) {
            let mut record = record?;
            if origins.len() > 1 && !seen.insert((record.job, record.run)) {
                continue;
            }
            if let Ok(outcome) = &record.outcome
                && !(-MAX_VALUE..=MAX_VALUE).contains(&outcome.best.value)
            {
                record.outcome = Err(format!(
                    "its result, {:e}, is out of range",
                    outcome.best.value
                ));
            }
            visit(record)?;
        }
    }
    Ok(())
}

/// The part of a run's trace in which it had a feasible solution.
pub(crate) fn feasible_trace(outcome: &Outcome) -> &[TracePoint] {
    let start = outcome
        .trace
        .iter()
        .position(|point| point.feasible)
        .unwrap_or(0);
    let end = outcome
        .trace
        .iter()
        .rposition(|point| point.feasible)
        .map_or(0, |last| last + 1);
    &outcome.trace[start..end]
}
