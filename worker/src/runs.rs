//! Does the runs of one task, in a worker or in its child process.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use volery_campaign::{Digest, Executor, Job};
use volery_engine::{Problem, ProblemSpec, Registry};
use volery_proto::queue::Task;

/// A task that turns out longer or larger than this hands the rest of its runs back.
const SLICE: Duration = Duration::from_secs(1);
const SLICE_BYTES: usize = 1 << 20;

pub(crate) fn build(
    registry: &Registry,
    task: &Task,
    spec: &ProblemSpec,
) -> Result<Arc<dyn Problem>, String> {
    if Digest::of_problem(spec).to_string() != task.problem {
        return Err("the problem in Redis does not match its hash".to_owned());
    }
    Executor::build(registry, spec).map_err(|error| error.to_string())
}

/// Passes on the encoded record of each run in order. An error means that none could start.
pub(crate) fn run(
    registry: &Registry,
    task: &Task,
    kind: &str,
    problem: &dyn Problem,
    cancel: &AtomicBool,
    mut emit: impl FnMut(Vec<u8>),
) -> Result<(), String> {
    let job = Job::decode(&task.job).map_err(|error| error.to_string())?;
    let job = job.on_kind(kind);
    let executor = Executor::new(registry, &job, problem).map_err(|error| error.to_string())?;
    let start = Instant::now();
    let mut bytes = 0;
    for &run in task
        .runs
        .iter()
        .take_while(|_| !cancel.load(Ordering::Relaxed))
    {
        let Some(record) = executor.execute(run, cancel) else {
            break;
        };
        let record = record.encode();
        bytes += record.len();
        emit(record);
        if bytes >= SLICE_BYTES || start.elapsed() >= SLICE {
            break;
        }
    }
    Ok(())
}
