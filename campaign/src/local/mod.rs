//! Runs a campaign on this machine's rayon pool.

mod forecast;
mod problems;
#[cfg(test)]
mod tests;
mod unsaved;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use volery_engine::Registry;

use self::forecast::Forecast;
use self::problems::Problems;
use self::unsaved::Unsaved;
use crate::{Error, RunState, Store};

/// How often results go to disk, and so the most finished work that `kill -9` can cost.
const SAVE_EVERY: Duration = Duration::from_millis(200);

/// How far a campaign has come.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// Runs with an outcome on disk, earlier ones included.
    pub finished: u64,
    /// Runs in the plan.
    pub total: u64,
    /// An estimate from each job's own runs so far.
    pub time_left: Option<Duration>,
}

/// Does every run that `store` lacks, on all threads of the global rayon pool, and records it.
///
/// `progress` is called on this thread, which must not be one of the pool's. Once `cancel` is
/// set, runs in progress are dropped and finished ones are saved. It is also set when results
/// cannot be saved.
pub fn run_missing(
    store: &mut Store,
    registry: &Registry,
    cancel: &AtomicBool,
    mut progress: impl FnMut(Progress),
) -> Result<(), Error> {
    let plan = Arc::clone(store.plan());
    let order = schedule(store);
    let next = AtomicUsize::new(0);
    let (problems, unsaved) = (Problems::new(registry, &plan), Unsaved::default());
    let work = |saver: Sender<()>| {
        let mut held = None;
        while !cancel.load(Ordering::Relaxed)
            && let Some(&(job, run)) = order.get(next.fetch_add(1, Ordering::Relaxed))
            && let Some(record) = problems.execute(&mut held, job as usize, run, cancel)
        {
            unsaved.push(record, cancel, || _ = saver.send(()));
        }
    };

    let threads = rayon::current_num_threads();
    let mut forecast = Forecast::new(&plan);
    rayon::in_place_scope(|scope| {
        // A message asks for an early save. The channel closes when the last thread is done.
        let (saver, calls) = mpsc::channel();
        for saver in vec![saver; threads] {
            scope.spawn(|_| work(saver));
        }
        let mut is_last = false;
        loop {
            let total = plan.total_runs();
            let time_left = forecast.time_left(store, threads);
            progress(Progress {
                finished: total - store.missing_runs(),
                total,
                time_left,
            });
            if is_last {
                return Ok(());
            }
            is_last = calls.recv_timeout(SAVE_EVERY) == Err(RecvTimeoutError::Disconnected);
            let records = unsaved.take();
            forecast.observe(store, &records);
            store
                .append(&records)
                .inspect_err(|_| cancel.store(true, Ordering::Relaxed))?;
        }
    })
}

/// The missing runs as (job, run). One run of each job goes first, so that a fault shows early
/// and the time left soon rests on measurements.
fn schedule(store: &Store) -> Vec<(u32, u32)> {
    let missing = |job: usize| {
        store
            .runs(job, RunState::Missing)
            .map(move |run| (job as u32, run))
    };
    let jobs = 0..store.plan().jobs.len();
    let first = jobs.clone().flat_map(|job| missing(job).take(1));
    first
        .chain(jobs.flat_map(|job| missing(job).skip(1)))
        .collect()
}
