//! The best answer for any problem, within a time.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{Auto, Ending, Solution, SolveOptions};
use crate::{
    Algorithm, Budget, Error, Handling, Outcome, Problem, RunError, RunOptions, Snapshot,
    run_watched,
};

/// Finds the best solution that the limits allow, by the problem's own method if it has one.
/// `watch` is told the best feasible value and the bound when they change.
///
/// Where a problem has no better way, each thread does a run of `auto` with a seed of its own.
///
/// # Errors
/// If the problem has several objectives, a score fails, or it is cancelled before the first.
pub fn solve_problem(
    problem: &dyn Problem,
    options: &SolveOptions<'_>,
    mut watch: impl FnMut(f64, f64),
) -> Result<Solution, RunError> {
    if let Some(count) = problem.pareto().map(|it| it.goals().len()) {
        let fault =
            format!("this problem has {count} objectives, so its answer is a front; use `pareto`");
        return Err(RunError::Refused(
            crate::Error::new(fault).of_kind(crate::ErrorKind::Unsuited),
        ));
    }
    if let Some(solution) = problem
        .solver()
        .and_then(|own| own.solve(options, &mut watch))
    {
        return Ok(solution);
    }
    let (started, direction) = (Instant::now(), problem.direction());
    let bound = problem.bound().unwrap_or(direction.orient(f64::INFINITY));
    let is_proved = |outcome: &Outcome| {
        outcome.best.is_feasible()
            && bound.is_finite()
            && direction.reaches(outcome.best.value, bound)
    };
    let is_over = AtomicBool::new(false);
    let attempt = |thread: usize, watch: &mut dyn FnMut(f64, f64)| {
        let mut told = None;
        let ended = run_auto(problem, options, thread, |now| {
            if now.best.is_feasible() && told.replace(now.best) != Some(now.best) {
                watch(now.best.value, bound);
            }
            match is_over.load(Ordering::Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        is_over.fetch_or(ended.as_ref().map_or(true, is_proved), Ordering::Relaxed);
        ended
    };
    let best = std::thread::scope(|scope| {
        // If the system refuses a thread, there is one run less.
        let spawn = |thread| {
            let work = move || attempt(thread, &mut |_, _| ());
            std::thread::Builder::new().spawn_scoped(scope, work).ok()
        };
        let helpers: Vec<_> = (1..options.threads).filter_map(spawn).collect();
        let mut best = attempt(0, &mut watch)?;
        for helper in helpers {
            match helper
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            {
                Ok(other) if other.best.beats(best.best, direction) => best = other,
                Ok(_) | Err(RunError::Cancelled) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(best)
    })?;
    let ending = if is_proved(&best) {
        Ending::Optimal
    } else if options
        .cancel
        .is_some_and(|flag| flag.load(Ordering::Relaxed))
    {
        Ending::Cancelled
    } else if started.elapsed() >= options.time {
        Ending::Time
    } else {
        Ending::Exhausted
    };
    Ok(Solution {
        best: best.best.value,
        feasible: best.best.is_feasible(),
        bits: best.bits,
        bound,
        lp_bound: None,
        ending,
    })
}

fn run_auto(
    problem: &dyn Problem,
    options: &SolveOptions<'_>,
    thread: usize,
    watch: impl FnMut(Snapshot<'_>) -> ControlFlow<()>,
) -> Result<Outcome, RunError> {
    // A general method gains from a repair, and a problem's own knows what it needs.
    let repair = Handling::GreedyRepair;
    let repairs = problem.solver().is_none() && problem.is_constrained() && repair.suits(problem);
    let given = repairs.then(|| ("constraints".to_owned(), repair.name().into()));
    let settings = (Auto.describe().resolve(given.as_slice()))
        .map_err(|error| RunError::Refused(Error::new(error.message)))?;
    let seconds = options.time.as_secs_f64().max(f64::MIN_POSITIVE);
    let seed = options.seed.wrapping_add((thread as u64) << 32);
    let run_options = RunOptions {
        target: problem.bound().filter(|bound| bound.is_finite()),
        cancel: options.cancel,
        keep_if_cancelled: true,
        ..RunOptions::new(seed, Budget::Seconds(seconds))
    };
    run_watched(problem, &Auto, &settings, &run_options, watch)
}
