//! Several runs of one job side by side, so that a function gets a batch though each run asks for
//! one candidate at a time. No run can tell, so no result changes.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use pyo3::prelude::*;
use volery::campaign::{Error, Executor, Job, RunRecord};
use volery::engine::{Problem, Settings};

use crate::errors::Raise;
use crate::foreign::Foreign;
use crate::function::Calls;
use crate::library::Contents;
use crate::lock::{is_heavy, population_bits};
use crate::plan::succeeded;
use crate::stepper::Stepper;

const MAX_RUNS: usize = 100;
/// Of all their populations together.
const MAX_POPULATION_BITS: usize = 1 << 25;

pub fn width(bits: usize, settings: &Settings) -> usize {
    (MAX_POPULATION_BITS / population_bits(bits, settings).max(1)).clamp(1, MAX_RUNS)
}

struct Lane {
    stepper: Stepper<Result<Option<RunRecord>, Error>>,
    /// Its share of the time, by its share of each batch.
    seconds: f64,
}

pub fn execute(
    py: Python<'_>,
    library: &Arc<Contents>,
    job: &Job,
    function: &Foreign<Calls>,
    runs: &[u32],
    mut emit: impl FnMut(RunRecord) -> PyResult<()>,
) -> PyResult<()> {
    let (shape, calls) = (function.shape, &function.source);
    let start = |&run: &u32| {
        let (library, own) = (Arc::clone(library), job.clone());
        let work = move |problem: &dyn Problem| {
            Executor::new(&library.registry, &own, problem)
                .map(|it| it.execute(run, &AtomicBool::new(false)))
        };
        let stepper = Stepper::new(py, shape, is_heavy(shape.bits, job.settings()), work)?;
        Ok(Lane {
            stepper,
            seconds: 0.0,
        })
    };
    let mut since = Instant::now();
    let mut lanes = runs.iter().map(start).collect::<PyResult<Vec<_>>>()?;
    while !lanes.is_empty() {
        let mut batch = Vec::new();
        for lane in &mut lanes {
            lane.stepper.advance(py, calls)?;
            batch.extend_from_slice(lane.stepper.asked());
        }
        let scores = if batch.is_empty() {
            Vec::new()
        } else {
            calls.scores(py, &batch)?
        };
        let each = std::mem::replace(&mut since, Instant::now())
            .elapsed()
            .as_secs_f64()
            / batch.len().max(1) as f64;
        let mut scores = scores.into_iter();
        for lane in &mut lanes {
            let count = lane.stepper.asked().len();
            lane.seconds += each * count as f64;
            lane.stepper.tell(py, scores.by_ref().take(count).collect());
        }
        for lane in lanes.extract_if(.., |lane| lane.stepper.ended().is_some()) {
            let ended = lane.stepper.into_ended().unwrap_or(Ok(None));
            let mut record = succeeded(ended.map_err(Raise::raise)?)?;
            record.seconds = lane.seconds;
            emit(record)?;
        }
    }
    Ok(())
}
