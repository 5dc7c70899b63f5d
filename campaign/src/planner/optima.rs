//! Proves the optima of a campaign's instances, several at once.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use volery_datasets::Reference;
use volery_engine::Attempt;

use super::Planner;
use super::proofs::{Answer, Proofs};
use crate::{Digest, Error, Executor, Instance};

/// A proof may take 256 MiB, so more threads than this are not used.
const MAX_AT_ONCE: usize = 8;
/// How long to wait before asking again for a proof that another thread is making.
const PAUSE: Duration = Duration::from_millis(5);

/// An instance that came without a reference value, and that the solver may find one for.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub(super) instance: usize,
    /// Names the attempt at its proof.
    pub(super) key: Digest,
    /// Whether the campaign is refused without one.
    pub(super) is_needed: bool,
}

struct Work {
    /// With whether another thread was found at it.
    queue: VecDeque<(Wanted, bool)>,
    /// The first instance that the campaign will be refused for. Later ones do not matter.
    refused_at: usize,
    optima: Vec<(usize, Option<f64>)>,
}

/// Gives the `wanted` instances the optima that can be proved, up to the first that needs one in vain.
pub(super) fn prove(
    planner: &Planner<'_>,
    instances: &mut [Instance],
    wanted: &[Wanted],
) -> Result<(), Error> {
    let own = Proofs::default();
    let proofs = planner.proofs.unwrap_or(&own);
    let work = Mutex::new(Work {
        queue: wanted.iter().map(|&each| (each, false)).collect(),
        refused_at: usize::MAX,
        optima: Vec::new(),
    });
    let lock = || work.lock().unwrap_or_else(PoisonError::into_inner);
    let report = |settled: usize| {
        let total = instances.len();
        (planner.progress)((total - wanted.len() + settled) as u64, total as u64);
    };
    let next = || {
        let mut work = lock();
        let end = work.refused_at;
        std::iter::from_fn(|| work.queue.pop_front()).find(|(task, _)| task.instance < end)
    };
    let drain = || {
        while let Some((task, was_under_way)) = next() {
            if was_under_way {
                std::thread::sleep(PAUSE);
            }
            planner.proceed()?;
            match proofs.optimum(task.key, || attempt(planner, &instances[task.instance]))? {
                Answer::UnderWay => lock().queue.push_back((task, true)),
                Answer::Verdict(optimum) => {
                    let mut work = lock();
                    if task.is_needed && optimum.is_none() {
                        work.refused_at = work.refused_at.min(task.instance);
                    }
                    work.optima.push((task.instance, optimum));
                    // Under the lock, so that the counts arrive in order.
                    report(work.optima.len());
                }
            }
        }
        Ok(())
    };

    report(0);
    let threads = match wanted.len() {
        0 | 1 => 1,
        count => {
            (planner.threads.unwrap_or_else(rayon::current_num_threads)).min(count.min(MAX_AT_ONCE))
        }
    };
    // Threads of its own: in a shared pool, a quick campaign would queue behind slow proofs.
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, drain).ok())
            .collect();
        helpers
            .into_iter()
            .fold(drain(), |so_far: Result<(), Error>, helper| {
                let ended = helper.join();
                so_far.and(ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
    })?;

    for (instance, optimum) in std::mem::take(&mut lock().optima) {
        instances[instance].reference = optimum.and_then(optimal);
    }
    Ok(())
}

/// The problem is built again, since all of them at once could fill the memory.
fn attempt(planner: &Planner<'_>, instance: &Instance) -> Result<Attempt, Error> {
    let problem = Executor::build(planner.registry, &instance.spec)?;
    match problem.solver().and_then(|solver| solver.prover()) {
        Some(prover) => prover.prove(planner.cancel).map_err(|_| Error::Cancelled),
        None => Ok(Attempt::default()),
    }
}

/// The reference that an optimum makes.
pub(super) fn optimal(value: f64) -> Option<Reference> {
    value.is_finite().then_some(Reference {
        value,
        optimal: true,
    })
}
