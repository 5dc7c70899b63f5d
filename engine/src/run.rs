//! One run, from its inputs to its outcome.

use std::fmt;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};

use crate::search::number_or_invalid;
use crate::{Algorithm, Bits, Budget, Error, Handling, Problem, Score, Search, Settings};
use crate::{ErrorKind, TracePoint, Value, limits};

/// What a run needs besides its problem and algorithm.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RunOptions<'a> {
    /// The source of all the run's randomness.
    pub seed: u64,
    /// How long it may search.
    pub budget: Budget,
    /// A value at which it stops early.
    pub target: Option<f64>,
    /// Abandons the run once it is true.
    pub cancel: Option<&'a AtomicBool>,
}

impl RunOptions<'_> {
    /// Options with no target, which cannot be cancelled.
    pub fn new(seed: u64, budget: Budget) -> Self {
        Self {
            seed,
            budget,
            target: None,
            cancel: None,
        }
    }
}

/// What a run found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// The best feasible solution or, if there was none, the least infeasible.
    pub bits: Bits,
    /// Its score, taken afresh from the bits.
    pub best: Score,
    /// Candidates scored.
    pub evaluations: u64,
    /// Iterations begun.
    pub iterations: u64,
    /// Evaluations spent when the best was found.
    pub evaluations_to_best: u64,
    /// How the best value moved.
    pub trace: Vec<TracePoint>,
}

/// Why a run has no outcome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RunError {
    /// Its cancel flag was raised.
    Cancelled,
    /// It cannot be run.
    Refused(Error),
}

impl RunError {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Cancelled => ErrorKind::Cancelled,
            Self::Refused(error) => error.kind(),
        }
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => out.write_str("the run was cancelled"),
            Self::Refused(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for RunError {}

/// Checks that the algorithm, with these settings, can run on the problem.
///
/// # Errors
/// If the pair makes no sense or passes the [`limits`], or the settings are not this algorithm's.
pub fn check(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    settings: &Settings,
) -> Result<(), Error> {
    prepare(problem, algorithm, settings).map(drop)
}

fn prepare(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    stored: &Settings,
) -> Result<(Settings, Handling), Error> {
    // Stored settings may come from the network, or lack a parameter that was added since.
    let changed = stored.all().filter(|(key, _)| stored.is_changed(key));
    let changed: Vec<_> = changed
        .map(|(key, value)| (key.to_owned(), value.clone()))
        .collect();
    let settings =
        (algorithm.describe().resolve(&changed)).map_err(|error| Error::new(error.message))?;
    let bits = problem.bits();
    limits::check_bits(bits)?;
    let most = limits::POPULATION_BITS / bits;
    if let Some(&Value::Integer(population)) = settings.get("population")
        && population > most as i64
    {
        return Err(Error::new(format!(
            "a population of {population} is too large for {bits} bits; the limit there is {most}"
        ))
        .of_kind(ErrorKind::Unsuited));
    }
    let unsuited = |error: Error| error.of_kind(ErrorKind::Unsuited);
    if let Some(items) = problem
        .items()
        .filter(|items| items.data().profits.len() != bits)
    {
        let count = items.data().profits.len();
        return Err(Error::new(format!(
            "this problem has {bits} bits, but offers {count} items"
        )));
    }
    let handling = Handling::resolve(&settings, problem).map_err(unsuited)?;
    algorithm.check(&settings, problem).map_err(unsuited)?;
    Ok((settings, handling))
}

/// Runs the algorithm once.
///
/// # Errors
/// If [`check`] refuses the run, or it is cancelled.
pub fn run(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    settings: &Settings,
    options: &RunOptions<'_>,
) -> Result<Outcome, RunError> {
    let refuse = |message: String| Err(RunError::Refused(Error::new(message)));
    let (settings, handling) = prepare(problem, algorithm, settings).map_err(RunError::Refused)?;
    if !options.budget.is_valid() {
        return refuse(format!(
            "a budget must be above zero, not {}",
            options.budget
        ));
    }
    let view = handling
        .changes_candidates()
        .then(|| problem.by_ratio())
        .flatten();
    let searched = view.map_or(problem, |(sorted, _)| sorted);
    let mut search = Search::new(searched, handling, &settings, options);
    // Being stopped and running out of ideas end a run alike.
    let _ = algorithm.run(&settings, &mut search);
    if search.is_cancelled() {
        return Err(RunError::Cancelled);
    }
    let mut outcome = search.finish();
    if outcome.evaluations_to_best == 0 {
        return refuse(format!(
            "{} ended without evaluating anything",
            algorithm.describe().name
        ));
    }
    if let Some((_, origins)) = view {
        let sorted = std::mem::replace(&mut outcome.bits, Bits::zeros(origins.len()));
        outcome.bits.scatter(&sorted, origins);
    }
    problem.normalise(&mut outcome.bits);
    // Running sums drift, and noise is no part of what is reported.
    outcome.best = number_or_invalid(problem.score(&outcome.bits));
    if let Some(last) = outcome.trace.last_mut()
        && last.evaluations == outcome.evaluations_to_best
    {
        (last.value, last.feasible) = (outcome.best.value, outcome.best.is_feasible());
    }
    outcome.trace.shrink_to_fit();
    Ok(outcome)
}
