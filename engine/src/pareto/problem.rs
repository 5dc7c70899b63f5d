//! What a search needs to know of a problem with several objectives.

use serde::{Deserialize, Serialize};

use super::space::check_point;
use super::{MAX_OBJECTIVES, ObjectiveSpace};
use crate::{Bits, Direction, Error, ErrorKind, Problem, Repairer, Rng, Score, Solver, limits};

/// One objective.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Goal {
    /// The heading of its column in results.
    pub name: String,
    /// Which way is better.
    pub direction: Direction,
}

impl Goal {
    /// An objective of which more is better.
    pub fn maximise(name: &str) -> Self {
        Self::new(name, Direction::Maximise)
    }

    /// An objective of which less is better.
    pub fn minimise(name: &str) -> Self {
        Self::new(name, Direction::Minimise)
    }

    #[doc(hidden)]
    pub fn new(name: &str, direction: Direction) -> Self {
        let name = name.to_owned();
        Self { name, direction }
    }

    #[doc(hidden)]
    pub fn check_all(goals: &[Self]) -> Result<(), Error> {
        const MAX_NAME_CHARS: usize = 200;
        const OTHER_COLUMNS: [&str; 3] = ["algorithm", "run", "bits"];
        if !(2..=MAX_OBJECTIVES).contains(&goals.len()) {
            return Err(Error::new(format!(
                "a front has from 2 to {MAX_OBJECTIVES} objectives, not {}",
                goals.len()
            )));
        }
        for (at, Self { name, .. }) in goals.iter().enumerate() {
            let fault = if !(1..=MAX_NAME_CHARS).contains(&name.chars().count()) {
                format!("an objective needs a name of 1 to {MAX_NAME_CHARS} characters")
            } else if goals[..at].iter().any(|other| other.name == *name) {
                format!("two objectives are called {name:?}; name each once")
            } else if OTHER_COLUMNS.contains(&name.as_str()) {
                format!("results have a column {name:?} already; call the objective otherwise")
            } else {
                continue;
            };
            return Err(Error::new(fault));
        }
        Ok(())
    }
}

/// Two to eight functions of the same bits. [`Pareto::new`] makes a [`Problem`] of them.
///
/// Only the first three methods are needed.
pub trait Objectives: Send + Sync + 'static {
    /// The length of a solution.
    fn bits(&self) -> usize;

    /// The name and the direction of each objective.
    fn goals(&self) -> Vec<Goal>;

    /// Puts the value of each objective in `values`, and returns how far the constraints are broken:
    /// zero if they all hold, otherwise positive. A value that is not finite makes the candidate
    /// the worst.
    ///
    /// # Errors
    /// To fail the run, with the reason.
    fn measure(&self, bits: &Bits, values: &mut [f64]) -> Result<f64, Error>;

    /// Whether a solution can be infeasible.
    fn is_constrained(&self) -> bool {
        self.repairer().is_some()
    }

    /// A way to make candidates feasible, which `repair` and `greedy-repair` then use.
    fn repairer(&self) -> Option<&dyn Repairer> {
        None
    }

    /// The corner from which hypervolumes are measured, which should be worse than any solution of
    /// interest. Without one, it is placed beyond a fixed sample of solutions.
    fn reference_point(&self) -> Option<Vec<f64>> {
        None
    }

    /// Its own best method, which `auto` uses in place of a general one.
    fn solver(&self) -> Option<&dyn Solver> {
        None
    }

    /// Measures many candidates in one call, if that is quicker. `values` has a row for each, and
    /// it returns their violations.
    #[doc(hidden)]
    fn measure_batch(&self, _: &[Bits], _values: &mut [f64]) -> Option<Result<Vec<f64>, Error>> {
        None
    }

    /// Whether it has [`measure_batch`](Self::measure_batch).
    #[doc(hidden)]
    fn prefers_batches(&self) -> bool {
        false
    }

    /// One run's evaluator, which then does all of that run's measuring and repair.
    #[doc(hidden)]
    fn meter(&self) -> Option<Box<dyn Meter + '_>> {
        None
    }

    /// Whether its meter repairs, though it has no [`repairer`](Self::repairer).
    #[doc(hidden)]
    fn repairs_in_meter(&self) -> bool {
        false
    }

    /// As [`Problem::for_run`].
    #[doc(hidden)]
    fn for_run(&self, _seed: u64, _run: u32) -> Option<Box<dyn Objectives>> {
        None
    }

    /// As [`Problem::normalise`].
    #[doc(hidden)]
    fn normalise(&self, _bits: &mut Bits) {}

    /// As [`Problem::by_ratio`].
    #[doc(hidden)]
    fn by_ratio(&self) -> Option<(&Pareto, &[u32])> {
        None
    }
}

/// One run's evaluator, which may keep running sums. They must be exact.
pub trait Meter {
    /// As [`Objectives::measure`], after a repair with this share of random choices, if any.
    fn measure(
        &mut self,
        bits: &mut Bits,
        repair: Option<f64>,
        rng: &mut Rng,
        values: &mut [f64],
    ) -> Result<f64, Error>;
}

/// Several objectives as a [`Problem`]. The value of a run on it is the hypervolume of its front,
/// which is maximised. A single solution has no score.
pub struct Pareto {
    objectives: Box<dyn Objectives>,
    goals: Vec<Goal>,
}

impl Pareto {
    /// # Errors
    /// Unless there are two to eight objectives, with a name of its own for each.
    pub fn new(objectives: impl Objectives) -> Result<Self, Error> {
        let (goals, objectives) = (objectives.goals(), Box::new(objectives));
        Goal::check_all(&goals)?;
        limits::check_bits(objectives.bits())?;
        Ok(Self { objectives, goals })
    }

    /// The name and the direction of each objective.
    pub fn goals(&self) -> &[Goal] {
        &self.goals
    }

    /// The value of each objective for one solution, and its violation.
    ///
    /// # Errors
    /// If the solution has the wrong length, or cannot be measured.
    pub fn measure(&self, bits: &Bits) -> Result<(Vec<f64>, f64), Error> {
        let (given, own) = (bits.len(), self.bits());
        if given != own {
            let fault = format!("the solution has {given} bits, and the problem {own}");
            return Err(Error::new(fault));
        }
        let mut values = vec![0.0; self.goals.len()];
        let violation = self.objectives.measure(bits, &mut values)?;
        Ok((values, violation))
    }

    /// The problem's own reference point, or else one that lies a tenth of their range beyond 65
    /// fixed solutions, from no ones to all. Those are repaired, if the problem can.
    ///
    /// # Errors
    /// If the problem's own is not valid, or a solution cannot be measured.
    pub fn reference_point(&self) -> Result<Vec<f64>, Error> {
        const STEPS: usize = 64;
        if let Some(own) = self.objectives.reference_point() {
            return self.check_reference_point(&own).map(|()| own);
        }
        let (mut rng, mut sample) = (Rng::seeded(1), Vec::new());
        for step in 0..=STEPS {
            let density = step as f64 / STEPS as f64;
            let mut bits: Bits = (0..self.bits()).map(|_| rng.chance(density)).collect();
            if let Some(repairer) = self.repairer() {
                repairer.repair(&mut bits, 0.0, &mut rng)?;
            }
            let (values, _) = self.measure(&bits)?;
            sample.extend(values.iter().all(|it| it.is_finite()).then_some(values));
        }
        Ok(ObjectiveSpace::beyond(&self.goals, &sample))
    }

    pub(crate) fn check_reference_point(&self, point: &[f64]) -> Result<(), Error> {
        check_point("the reference point", point, &self.goals)
    }

    pub(crate) fn objectives(&self) -> &dyn Objectives {
        &*self.objectives
    }
}

impl Problem for Pareto {
    fn bits(&self) -> usize {
        self.objectives.bits()
    }

    fn direction(&self) -> Direction {
        Direction::Maximise
    }

    fn score(&self, _: &Bits) -> Score {
        Score::INVALID
    }

    fn try_score(&self, _: &Bits) -> Result<Score, Error> {
        let count = self.goals.len();
        let fault = format!("this problem has {count} objectives, and so no single score");
        Err(Error::new(fault).of_kind(ErrorKind::Unsuited))
    }

    fn pareto(&self) -> Option<&Pareto> {
        Some(self)
    }

    fn rescores_best(&self) -> bool {
        false
    }

    fn is_constrained(&self) -> bool {
        self.objectives.is_constrained()
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        self.objectives.repairer()
    }

    fn solver(&self) -> Option<&dyn Solver> {
        self.objectives.solver()
    }

    fn for_run(&self, seed: u64, run: u32) -> Option<Box<dyn Problem>> {
        let (objectives, goals) = (self.objectives.for_run(seed, run)?, self.goals.clone());
        Some(Box::new(Self { objectives, goals }))
    }

    fn normalise(&self, bits: &mut Bits) {
        self.objectives.normalise(bits);
    }

    fn repairs_in_scorer(&self) -> bool {
        self.objectives.repairs_in_meter()
    }

    fn by_ratio(&self) -> Option<(&dyn Problem, &[u32])> {
        let (sorted, order) = self.objectives.by_ratio()?;
        Some((sorted, order))
    }
}
