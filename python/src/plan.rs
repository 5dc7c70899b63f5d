//! A campaign's plan, and those of its runs that need Python.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pyo3::exceptions::{PyIndexError, PyRuntimeError};
use pyo3::prelude::*;
use volery::campaign::{self, Executor, PlannedJob, Results, RunRecord, RunState, readings};
use volery::engine::Problem;

use crate::errors::{Raise, raised};
use crate::library::{Contents, Offered};
use crate::lock::{is_heavy, released_if};
use crate::lockstep;

/// How many stored runs are done again to see whether changed code still gives them.
const REPLAYS: usize = 3;

#[pyclass(frozen, module = "volery._native")]
pub struct Plan {
    pub library: Arc<Contents>,
    pub plan: Arc<campaign::Plan>,
}

impl Plan {
    pub fn new(library: &Arc<Contents>, plan: campaign::Plan) -> Self {
        Self {
            library: Arc::clone(library),
            plan: Arc::new(plan),
        }
    }

    fn job(&self, job: usize) -> PyResult<&PlannedJob> {
        (self.plan.jobs.get(job)).ok_or_else(|| PyIndexError::new_err("the plan has no such job"))
    }

    fn kind_of(&self, job: &PlannedJob) -> &str {
        &self.plan.instances[job.instance].spec.kind
    }

    fn python_problem(&self, job: &PlannedJob) -> Option<&Offered> {
        self.library.problems.get(self.kind_of(job))
    }

    fn has_python_algorithm(&self, job: &PlannedJob) -> bool {
        self.library.algorithms.contains(&job.job.algorithm())
    }

    pub fn needs_python(&self, job: &PlannedJob) -> bool {
        self.python_problem(job).is_some() || self.has_python_algorithm(job)
    }

    /// How many of a job's runs to do side by side. A budget in seconds cannot be shared.
    pub fn width(&self, job: &PlannedJob) -> usize {
        let shape = self.python_problem(job).map(|it| it.function.shape);
        let is_shared = job.job.is_repeatable() && !self.has_python_algorithm(job);
        let batched = shape.filter(|it| it.takes_batches && is_shared);
        batched.map_or(1, |shape| lockstep::width(shape.bits, job.job.settings()))
    }

    /// Does runs one after another on this thread. The first that fails raises its exception.
    fn in_turn(
        &self,
        py: Python<'_>,
        job: &PlannedJob,
        runs: &[u32],
        mut emit: impl FnMut(RunRecord) -> PyResult<()>,
    ) -> PyResult<()> {
        let (registry, instance) = (&self.library.registry, &self.plan.instances[job.instance]);
        let is_heavy = is_heavy(instance.bits, job.job.settings());
        let problem: Arc<dyn Problem> =
            released_if(py, is_heavy, || Executor::build(registry, &instance.spec))
                .map_err(Raise::raise)?;
        let executor = Executor::new(registry, &job.job, &*problem).map_err(Raise::raise)?;
        for &run in runs {
            emit(succeeded(released_if(py, is_heavy, || {
                executor.execute(run, &AtomicBool::new(false))
            }))?)?;
        }
        Ok(())
    }
}

pub fn succeeded(record: Option<RunRecord>) -> PyResult<RunRecord> {
    let record = record.ok_or_else(|| PyRuntimeError::new_err("the run was cancelled"))?;
    match &record.outcome {
        Ok(_) => Ok(record),
        Err(reason) => raised().and(Err(PyRuntimeError::new_err(reason.clone()))),
    }
}

#[pymethods]
impl Plan {
    fn encode(&self) -> Vec<u8> {
        self.plan.encode()
    }

    /// What was left out, rounded or decided when the instances were read.
    fn notices(&self) -> Vec<String> {
        let of_file = |it: readings::Reading| {
            (it.notices.into_iter()).map(move |notice| format!("{}: {notice}", it.source))
        };
        (readings::readings(&self.plan.instances).into_iter())
            .flat_map(of_file)
            .collect()
    }

    /// A job's algorithm and instance, as results name them.
    fn describe(&self, job: usize) -> String {
        let cell = self.plan.cells.iter().find(|cell| cell.job == job);
        cell.map_or(String::new(), |cell| {
            let label = &self.plan.configurations[cell.configuration].label;
            format!("{label} on {}", self.plan.instances[cell.instance].name)
        })
    }

    /// The kind of a job's problem.
    fn kind(&self, job: usize) -> PyResult<&str> {
        Ok(self.kind_of(self.job(job)?))
    }

    /// Does runs of one job, and calls `emit` with the number and the record of each as it ends.
    fn execute(
        &self,
        py: Python<'_>,
        job: usize,
        runs: Vec<u32>,
        emit: Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let planned = self.job(job)?;
        let emit = |record: RunRecord| emit.call1((record.run, record.encode())).map(drop);
        match self.python_problem(planned) {
            Some(offered) if runs.len() > 1 && self.width(planned) > 1 => lockstep::execute(
                py,
                &self.library,
                &planned.job,
                &offered.function,
                &runs,
                emit,
            ),
            _ => self.in_turn(py, planned, &runs, emit),
        }
    }

    /// The record of a failed run.
    fn failure(&self, job: usize, run: u32, reason: &str) -> PyResult<Vec<u8>> {
        Ok(RunRecord::failure(self.job(job)?.job.key(), run, reason).encode())
    }

    /// Whether a few of the runs in `out` that used this problem or algorithm end as they did.
    /// There is no answer if it has none that can be replayed.
    fn replays(&self, py: Python<'_>, out: PathBuf, name: &str) -> PyResult<Option<bool>> {
        let Ok(results) = Results::of_plan(&out, Arc::clone(&self.plan)) else {
            return Ok(None);
        };
        let uses = |job: &PlannedJob| {
            job.job.is_repeatable() && [self.kind_of(job), job.job.algorithm()].contains(&name)
        };
        let jobs = (self.plan.jobs.iter().enumerate()).filter(|(_, job)| uses(job));
        // First runs of different jobs say more than several of one.
        let turns = (0..REPLAYS).flat_map(|turn| jobs.clone().map(move |job| (turn, job)));
        let stored = turns.filter_map(|(turn, (index, job))| {
            let run = results.runs(index, RunState::Done).nth(turn)?;
            Some((job, results.record(index, run).ok()??))
        });
        let mut verdict = None;
        for (job, stored) in stored.take(REPLAYS) {
            self.in_turn(py, job, &[stored.run], |again| {
                verdict = Some(again.outcome == stored.outcome);
                Ok(())
            })?;
            if verdict == Some(false) {
                break;
            }
        }
        Ok(verdict)
    }
}
