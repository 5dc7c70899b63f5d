//! Does one run. Local threads and workers both come through here.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use volery_engine::{Algorithm, Problem, ProblemSpec, Registry, RunError, RunOptions, Settings};

use crate::revisions::Mismatch;
use crate::{Error, Job, RunRecord};

/// A job that has been checked against this program's algorithms, ready to run.
pub struct Executor<'a> {
    job: &'a Job,
    problem: &'a dyn Problem,
    algorithm: &'a dyn Algorithm,
}

impl<'a> Executor<'a> {
    /// Builds a problem. A panic in its builder becomes an error.
    pub fn build(registry: &Registry, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        catching(|| registry.build(spec).map_err(|error| error.to_string()))
            .and_then(|built| built)
            .map_err(Error::Input)
    }

    /// Checks that `registry` has the job's algorithm and problem at the job's revisions, that the settings
    /// are in range, and that they suit `problem`, which must be the job's.
    pub fn new(
        registry: &'a Registry,
        job: &'a Job,
        problem: &'a dyn Problem,
    ) -> Result<Self, Error> {
        let algorithm = Self::check(registry, job, problem)?;
        Ok(Self::checked(job, problem, algorithm))
    }

    /// The checks of [`new`](Self::new), which give the job's algorithm.
    pub(crate) fn check(
        registry: &'a Registry,
        job: &Job,
        problem: &dyn Problem,
    ) -> Result<&'a dyn Algorithm, Error> {
        let name = job.algorithm();
        let algorithm = registry
            .algorithm(name)
            .ok_or_else(|| Error::Input(format!("this program has no algorithm `{name}`")))?;
        if let Some(mismatch) = Mismatch::of(registry, job) {
            return Err(Error::Input(format!(
                "the campaign was planned with {mismatch}"
            )));
        }
        check_pair(problem, algorithm, job.settings()).map_err(Error::Input)?;
        Ok(algorithm)
    }

    /// For a job that has passed [`check`](Self::check), perhaps on another copy of its problem.
    pub(crate) fn checked(
        job: &'a Job,
        problem: &'a dyn Problem,
        algorithm: &'a dyn Algorithm,
    ) -> Self {
        Self {
            job,
            problem,
            algorithm,
        }
    }

    /// Does one run. A panic becomes a failed record; `None` means that `cancel` was set.
    pub fn execute(&self, run: u32, cancel: &AtomicBool) -> Option<RunRecord> {
        let job = self.job;
        let mut options = RunOptions::new(job.seed(run), job.budget());
        options.target = job.target();
        options.allows_batches = job.target().is_none();
        options.cancel = Some(cancel);
        options.reference_point = Some(&job.reference_point[..]).filter(|it| !it.is_empty());
        let start = Instant::now();
        let ended = catching(|| {
            let own = self.problem.for_run(job.campaign_seed, run);
            let problem = own.as_deref().unwrap_or(self.problem);
            let (algorithm, settings) = (self.algorithm, job.settings());
            match problem.pareto() {
                Some(_) => volery_engine::pareto::run(problem, algorithm, settings, &options),
                None => Ok((
                    volery_engine::run(problem, algorithm, settings, &options)?,
                    Vec::new(),
                )),
            }
        });
        let seconds = start.elapsed().as_secs_f64();
        let failure = |reason: &str| RunRecord {
            seconds,
            ..RunRecord::failure(job.key(), run, reason)
        };
        match ended {
            Ok(Ok((outcome, front))) => Some(RunRecord {
                job: job.key(),
                run,
                seconds,
                outcome: Ok(outcome),
                front,
            }),
            Ok(Err(RunError::Cancelled)) => None,
            Ok(Err(refusal)) => Some(failure(&refusal.to_string())),
            Err(panic) => Some(failure(&panic)),
        }
    }
}

/// Why an algorithm with these settings cannot run on a problem, if it cannot.
pub(crate) fn check_pair(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    settings: &Settings,
) -> Result<(), String> {
    catching(|| volery_engine::check(problem, algorithm, settings))?
        .map_err(|error| error.to_string())
}

/// Calls code that may be a user's, and returns the message of its panic.
pub(crate) fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    // Problems and algorithms are immutable, and a run's own state is dropped with it.
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| format!("panicked: {}", message(&*panic)))
}

fn message(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("no message")
}
