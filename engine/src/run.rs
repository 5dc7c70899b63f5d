//! One run, from its inputs to its outcome.

use std::borrow::Cow;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};

use crate::pareto::FrontPoint;
use crate::search::{Watcher, usable};
use crate::{Algorithm, Bits, Budget, Error, Handling, Problem, Score, Search, Settings};
use crate::{ErrorKind, Snapshot, TracePoint, Value, limits};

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
    /// Whether a cancelled run ends with its best so far, and not with an error.
    pub keep_if_cancelled: bool,
    /// Solutions to start from. Each costs an evaluation, and the run is never worse than the best of
    /// them. They take the place of the algorithm's first candidates.
    pub starts: &'a [Bits],
    /// With several objectives, the corner from which the hypervolume is measured, in place of the
    /// [problem's](crate::pareto::Pareto::reference_point). The search never depends on it.
    pub reference_point: Option<&'a [f64]>,
    /// A batch that reaches the target is counted whole. Without batches, a run ends on the very
    /// candidate, whatever its problem prefers.
    #[doc(hidden)]
    pub allows_batches: bool,
    /// Ends a run that would never end by its budget, which only a test of conformance may do.
    pub(crate) max_calls: u64,
}

impl RunOptions<'_> {
    /// Options with no target, which cannot be cancelled.
    pub fn new(seed: u64, budget: Budget) -> Self {
        Self {
            seed,
            budget,
            target: None,
            cancel: None,
            keep_if_cancelled: false,
            starts: &[],
            reference_point: None,
            allows_batches: true,
            max_calls: u64::MAX,
        }
    }

    /// It is empty for a problem with one objective.
    fn reference_point_on(&self, problem: &dyn Problem) -> Result<Vec<f64>, Error> {
        match (problem.pareto(), self.reference_point) {
            (None, _) => Ok(Vec::new()),
            (Some(pareto), None) => pareto.reference_point(),
            (Some(pareto), Some(given)) => {
                pareto.check_reference_point(given).map(|()| given.to_vec())
            }
        }
    }

    fn check(&self, bits: usize) -> Result<(), Error> {
        if !self.budget.is_valid() {
            return Err(Error::new(format!(
                "a budget must be above zero, not {}",
                self.budget
            )));
        }
        if self.starts.len() > limits::POPULATION.min(limits::POPULATION_BITS / bits) {
            return Err(Error::new(format!(
                "{} starting solutions are more than a population of {bits} bits may have",
                self.starts.len()
            )));
        }
        match self.starts.iter().position(|start| start.len() != bits) {
            Some(at) => Err(Error::new(format!(
                "starting solution {} has {} bits, and the problem {bits}",
                at + 1,
                self.starts[at].len()
            ))),
            None => Ok(()),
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
    /// It cannot be run, or a score failed. [`Error::kind`] says which.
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

fn prepare<'a>(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    stored: &'a Settings,
) -> Result<(Cow<'a, Settings>, Handling), Error> {
    let description = algorithm.describe();
    let settings = (description.renew(stored)).map_err(|error| Error::new(error.message))?;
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
    description.check_objectives(problem).map_err(unsuited)?;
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

/// Runs the algorithm once. On several objectives, [`pareto::run`](crate::pareto::run) gives the
/// front too.
///
/// # Errors
/// If [`check`] refuses the run, a score fails, or it is cancelled.
pub fn run(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    settings: &Settings,
    options: &RunOptions<'_>,
) -> Result<Outcome, RunError> {
    Ok(run_with(problem, algorithm, settings, options, None)?.0)
}

/// The same as [`run`], and calls `watch` at each iteration and each new best solution. If that
/// breaks, the run ends with its best so far.
///
/// # Errors
/// As [`run`].
pub fn run_watched(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    settings: &Settings,
    options: &RunOptions<'_>,
    watch: impl FnMut(Snapshot<'_>) -> ControlFlow<()>,
) -> Result<Outcome, RunError> {
    Ok(run_with(problem, algorithm, settings, options, Some(Box::new(watch)))?.0)
}

/// With one objective, the front is empty.
pub(crate) fn run_with<'a>(
    problem: &'a dyn Problem,
    algorithm: &dyn Algorithm,
    settings: &Settings,
    options: &RunOptions<'a>,
    watcher: Option<Watcher<'a>>,
) -> Result<(Outcome, Vec<FrontPoint>), RunError> {
    let (settings, handling) = prepare(problem, algorithm, settings).map_err(RunError::Refused)?;
    options.check(problem.bits()).map_err(RunError::Refused)?;
    let reference_point = options
        .reference_point_on(problem)
        .map_err(RunError::Refused)?;
    let view = View::new(problem, handling);
    let mut search = Search::new(view.searched, handling, &settings, options);
    if let Some(watcher) = watcher {
        search.watch(view.for_user(watcher));
    }
    let starts = options.starts.iter().map(|bits| view.to_search(bits));
    let started = match view.searched.pareto() {
        Some(pareto) => search.begin_front(pareto, &reference_point, starts),
        None => search.start_from(starts),
    };
    // Being stopped and running out of ideas end a run alike.
    let _ = started.and_then(|()| algorithm.run(&settings, &mut search));
    if search.is_cancelled() && !(options.keep_if_cancelled && search.best().is_some()) {
        return Err(RunError::Cancelled);
    }
    let mut front = search.end_front();
    for point in &mut front {
        point.bits = view.to_user(std::mem::take(&mut point.bits));
    }
    let mut outcome = search.finish().map_err(RunError::Refused)?;
    if outcome.evaluations_to_best == 0 {
        let name = algorithm.describe().name;
        return Err(RunError::Refused(Error::new(format!(
            "{name} ended without evaluating anything"
        ))));
    }
    outcome.bits = view.to_user(outcome.bits);
    // Running sums drift, and noise is no part of what is reported.
    if problem.rescores_best() {
        let score = problem.try_score(&outcome.bits);
        outcome.best =
            usable(score.map_err(|error| RunError::Refused(error.of_kind(ErrorKind::Score)))?);
    }
    if let Some(last) = outcome.trace.last_mut()
        && last.evaluations == outcome.evaluations_to_best
    {
        (last.value, last.feasible) = (outcome.best.value, outcome.best.is_feasible());
    }
    outcome.trace.shrink_to_fit();
    Ok((outcome, front))
}

/// The problem as a run searches it, perhaps with its bits in another order than the user's.
#[derive(Clone, Copy)]
struct View<'a> {
    problem: &'a dyn Problem,
    searched: &'a dyn Problem,
    order: Option<&'a [u32]>,
}

impl<'a> View<'a> {
    fn new(problem: &'a dyn Problem, handling: Handling) -> Self {
        let sorted = handling.changes_candidates().then(|| problem.by_ratio());
        let (searched, order) = sorted.flatten().unzip();
        Self {
            problem,
            searched: searched.unwrap_or(problem),
            order,
        }
    }

    fn to_search(self, solution: &Bits) -> Bits {
        let mut bits = solution.clone();
        if let Some(order) = self.order {
            bits.gather(solution, order);
        }
        bits
    }

    fn to_user(self, mut bits: Bits) -> Bits {
        if let Some(order) = self.order {
            let sorted = bits.clone();
            bits.scatter(&sorted, order);
        }
        self.problem.normalise(&mut bits);
        bits
    }

    fn for_user(self, mut watcher: Watcher<'a>) -> Watcher<'a> {
        let mut known: Option<(Score, Bits)> = None;
        Box::new(move |snapshot| {
            known.take_if(|(score, _)| *score != snapshot.best);
            let (_, bits) =
                known.get_or_insert_with(|| (snapshot.best, self.to_user(snapshot.bits.clone())));
            watcher(Snapshot { bits, ..snapshot })
        })
    }
}
