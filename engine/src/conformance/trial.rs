//! One pair of algorithm and problem, held to what every run promises.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use super::ensure;
use super::front::check_front;
use crate::run::run_with;
use crate::search::usable;
use crate::{Algorithm, Budget, Description, Error, Outcome, Problem, RunOptions, Search};
use crate::{Settings, Stop, Value, check};

const ITERATIONS: u64 = 3;
/// A run that needs more for those iterations is taken to begin none.
const MAX_EVALUATIONS: u64 = 5_000_000;

pub(super) struct Trial<'a> {
    problem: &'a dyn Problem,
    algorithm: &'a dyn Algorithm,
    settings: Settings,
    /// Whether the last run ended because the algorithm had nothing left to try.
    has_finished: AtomicBool,
}

impl<'a> Trial<'a> {
    /// `None` if the pair is refused, which it may be.
    pub fn new(
        problem: &'a dyn Problem,
        algorithm: &'a dyn Algorithm,
        given: &[(&str, Value)],
    ) -> Result<Option<Self>, Error> {
        let given: Vec<_> = (given.iter())
            .map(|(key, value)| (key.to_string(), value.clone()))
            .collect();
        let settings =
            (algorithm.describe().resolve(&given)).map_err(|error| Error::new(error.message))?;
        Ok(check(problem, algorithm, &settings).is_ok().then(|| Self {
            problem,
            algorithm,
            settings,
            has_finished: AtomicBool::new(false),
        }))
    }

    /// Runs twice on a budget of evaluations.
    pub fn check_evaluations(&self, limit: u64) -> Result<Outcome, Error> {
        let budget = Budget::Evaluations(limit);
        // Among the engine's own tests, once on each instruction set too.
        #[cfg(test)]
        let first = crate::simd::same_everywhere(|| self.outcome(budget))?;
        #[cfg(not(test))]
        let first = self.outcome(budget)?;
        ensure(first == self.outcome(budget)?, || {
            self.fault("two runs with one seed differ; draw only from the run's generator, and keep nothing between runs")
        })?;
        ensure(self.has_spent(first.evaluations, limit), || {
            self.fault(format!(
                "it stopped after {} of {limit} evaluations",
                first.evaluations
            ))
        })?;
        Ok(first)
    }

    /// Runs on a budget of iterations.
    pub fn check_iterations(&self) -> Result<(), Error> {
        let outcome = self.outcome(Budget::Iterations(ITERATIONS))?;
        ensure(
            outcome.evaluations < MAX_EVALUATIONS && self.has_spent(outcome.iterations, ITERATIONS),
            || {
                self.fault(
                    "a budget in iterations does not end it; call `next_iteration` before each",
                )
            },
        )
    }

    pub fn fault(&self, fault: impl std::fmt::Display) -> String {
        let (name, bits) = (self.algorithm.describe().name, self.problem.bits());
        let settings = match self.settings.changed() {
            changed if changed.is_empty() => changed,
            changed => format!(" with {changed}"),
        };
        format!("`{name}`{settings}, on {bits} bits: {fault}")
    }

    fn has_spent(&self, spent: u64, limit: u64) -> bool {
        spent == limit || (spent < limit && self.has_finished.load(Ordering::Relaxed))
    }

    fn outcome(&self, budget: Budget) -> Result<Outcome, Error> {
        let options = RunOptions {
            max_calls: MAX_EVALUATIONS,
            ..RunOptions::new(7, budget)
        };
        // The panic's own message has been printed by then.
        let (outcome, front) = catch_unwind(AssertUnwindSafe(|| {
            run_with(self.problem, self, &self.settings, &options, None)
        }))
        .map_err(|_| Error::new(self.fault("it panicked")))?
        .map_err(|error| Error::new(self.fault(error)))?;
        (self.problem.pareto())
            .map_or(Ok(()), |it| check_front(it, &outcome, &front))
            .and_then(|()| self.check_record(&outcome))
            .map_err(|fault| Error::new(self.fault(fault)))?;
        Ok(outcome)
    }

    fn check_record(&self, outcome: &Outcome) -> Result<(), &'static str> {
        let direction = self.problem.direction();
        // With noise, the last point is the true score and may be below the one before.
        let steps = &outcome.trace[..outcome.trace.len() - 1];
        let rises = steps.windows(2).all(|pair| {
            pair[0].evaluations <= pair[1].evaluations
                && (!pair[0].feasible || direction.better(pair[1].value, pair[0].value))
        });
        if self.problem.pareto().is_none()
            && outcome.best != usable(self.problem.score(&outcome.bits))
        {
            Err("its solution scores differently the next time")
        } else if !(1..=outcome.evaluations).contains(&outcome.evaluations_to_best) {
            Err("its best was found outside the evaluations that it counted")
        } else if !rises {
            Err("its trace does not improve at each step")
        } else {
            Ok(())
        }
    }
}

impl Algorithm for Trial<'_> {
    fn describe(&self) -> Description {
        self.algorithm.describe()
    }

    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let ended = self.algorithm.run(settings, search);
        self.has_finished.store(ended.is_ok(), Ordering::Relaxed);
        ended
    }
}
