//! Runs a campaign on this machine's rayon pool.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use volery_engine::{Budget, Problem, Registry};

use crate::{Error, Executor, Plan, RunRecord, RunState, Store};

/// How often results go to disk, and so the most finished work that `kill -9` can cost.
const SAVE_EVERY: Duration = Duration::from_millis(200);
/// With this many results unsaved, runs wait for the disk.
const MAX_UNSAVED: usize = 100_000;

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
    let unsaved = Mutex::new(Vec::new());
    let unsaved = || unsaved.lock().unwrap_or_else(PoisonError::into_inner);
    let problems: Vec<OnceLock<Result<Arc<dyn Problem>, String>>> =
        plan.instances.iter().map(|_| OnceLock::new()).collect();
    let executors: Vec<OnceLock<Result<Executor<'_>, String>>> =
        plan.jobs.iter().map(|_| OnceLock::new()).collect();

    let execute = |job: usize, run: u32| {
        let planned = &plan.jobs[job];
        let executor = executors[job].get_or_init(|| {
            let build = || {
                Executor::build(registry, &plan.instances[planned.instance].spec)
                    .map_err(|error| error.to_string())
            };
            let problem = problems[planned.instance].get_or_init(build).as_ref()?;
            Executor::new(registry, &planned.job, &**problem).map_err(|error| error.to_string())
        });
        match executor {
            Ok(executor) => executor.execute(run, cancel),
            Err(reason) => Some(RunRecord::failure(planned.job.key(), run, reason)),
        }
    };
    let work = || {
        while !cancel.load(Ordering::Relaxed)
            && let Some(&(job, run)) = order.get(next.fetch_add(1, Ordering::Relaxed))
            && let Some(record) = execute(job as usize, run)
        {
            unsaved().push(record);
            while unsaved().len() >= MAX_UNSAVED && !cancel.load(Ordering::Relaxed) {
                std::thread::sleep(Duration::from_millis(5));
            }
        }
    };

    let threads = rayon::current_num_threads();
    let mut forecast = Forecast::new(&plan);
    rayon::in_place_scope(|scope| {
        // Nothing is sent: the channel closes when the last thread is done.
        let (working, all_done) = mpsc::channel::<()>();
        for working in vec![working; threads] {
            scope.spawn(|_| {
                work();
                drop(working);
            });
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
            is_last = all_done.recv_timeout(SAVE_EVERY) == Err(RecvTimeoutError::Disconnected);
            let records = std::mem::take(&mut *unsaved());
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

/// Each job's time for a run: measured, or else scaled from the others by size and budget.
struct Forecast {
    jobs: Vec<JobTime>,
}

struct JobTime {
    budget: Budget,
    /// Roughly the bits that a run evaluates.
    size: f64,
    seconds: f64,
    runs: u32,
}

impl Forecast {
    fn new(plan: &Plan) -> Self {
        const USUAL_POPULATION: f64 = 40.0;
        let jobs = plan.jobs.iter().map(|planned| {
            let (bits, budget) = (
                plan.instances[planned.instance].bits as f64,
                planned.job.budget(),
            );
            let evaluations = match budget {
                Budget::Iterations(count) => count as f64 * USUAL_POPULATION,
                Budget::Evaluations(count) => count as f64,
                Budget::EvaluationsPerBit(count) => count as f64 * bits,
                Budget::Seconds(_) => 0.0,
            };
            JobTime {
                budget,
                size: evaluations * bits,
                seconds: 0.0,
                runs: 0,
            }
        });
        Self {
            jobs: jobs.collect(),
        }
    }

    fn observe(&mut self, store: &Store, records: &[RunRecord]) {
        for same_job in records.chunk_by(|a, b| a.job == b.job) {
            if let Some(job) = store.job_index(same_job[0].job) {
                self.jobs[job].seconds += same_job.iter().map(|record| record.seconds).sum::<f64>();
                self.jobs[job].runs += same_job.len() as u32;
            }
        }
    }

    fn time_left(&self, store: &Store, threads: usize) -> Option<Duration> {
        let measured = self
            .jobs
            .iter()
            .filter(|job| job.runs > 0 && job.size > 0.0);
        let (seconds, size) = measured.fold((0.0, 0.0), |(seconds, size), job| {
            (seconds + job.seconds / f64::from(job.runs), size + job.size)
        });
        let left = self.jobs.iter().enumerate().map(|(index, job)| {
            match (store.count(index, RunState::Missing), job.runs, job.budget) {
                (0, ..) => 0.0,
                (missing, 0, Budget::Seconds(each)) => f64::from(missing) * each,
                (missing, 0, _) => f64::from(missing) * job.size * seconds / size,
                (missing, runs, _) => f64::from(missing) * job.seconds / f64::from(runs),
            }
        });
        // With nothing measured yet, the sum is NaN, which is no duration.
        Duration::try_from_secs_f64(left.sum::<f64>() / threads as f64).ok()
    }
}
