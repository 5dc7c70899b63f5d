//! Does runs on problems that are built when a thread needs them, and dropped when none does.
//!
//! A built problem can be twenty times the size of its data, so they are not kept for the whole
//! campaign. Runs go by instance, which makes rebuilding rare.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use volery_engine::{Algorithm, Problem, Registry};

use crate::{Executor, Plan, RunRecord};

type Built = OnceLock<Result<Arc<dyn Problem>, String>>;

/// The instance that a thread ran last, whose problem lives while any thread holds it.
pub(super) struct Held {
    instance: usize,
    built: Arc<Built>,
}

pub(super) struct Problems<'a> {
    registry: &'a Registry,
    plan: &'a Plan,
    /// By instance.
    alive: Mutex<Vec<Weak<Built>>>,
    /// By job: its algorithm, or why it cannot run.
    checked: Vec<OnceLock<Result<&'a dyn Algorithm, String>>>,
}

impl<'a> Problems<'a> {
    pub(super) fn new(registry: &'a Registry, plan: &'a Plan) -> Self {
        Self {
            registry,
            plan,
            alive: Mutex::new(plan.instances.iter().map(|_| Weak::new()).collect()),
            checked: plan.jobs.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// Does one run on the thread that owns `held`. `None` means that `cancel` was set.
    pub(super) fn execute(
        &self,
        held: &mut Option<Held>,
        job: usize,
        run: u32,
        cancel: &AtomicBool,
    ) -> Option<RunRecord> {
        let planned = &self.plan.jobs[job];
        held.take_if(|held| held.instance != planned.instance);
        let held = held.get_or_insert_with(|| self.hold(planned.instance));
        let problem = held.built.get_or_init(|| {
            let spec = &self.plan.instances[planned.instance].spec;
            Executor::build(self.registry, spec).map_err(|error| error.to_string())
        });
        let executor = problem.as_ref().and_then(|problem| {
            let algorithm = self.checked[job].get_or_init(|| {
                Executor::check(self.registry, &planned.job, &**problem)
                    .map_err(|error| error.to_string())
            });
            Ok(Executor::checked(
                &planned.job,
                &**problem,
                *algorithm.as_ref()?,
            ))
        });
        match executor {
            Ok(executor) => executor.execute(run, cancel),
            Err(reason) => Some(RunRecord::failure(planned.job.key(), run, reason)),
        }
    }

    fn hold(&self, instance: usize) -> Held {
        let mut alive = self.alive.lock().unwrap_or_else(PoisonError::into_inner);
        let built = alive[instance].upgrade().unwrap_or_default();
        alive[instance] = Arc::downgrade(&built);
        Held { instance, built }
    }
}
