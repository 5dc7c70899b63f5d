//! What an algorithm needs to know of a problem.

use std::any::Any;

use serde::{Deserialize, Serialize};

use crate::incremental::Tracker;
use crate::pareto::Pareto;
use crate::scorer::WholeScorer;
use crate::{Bits, Error, Handling, Incremental, Items, Repairer, Scorer, Solver};

/// Whether larger or smaller values are better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    /// Larger is better.
    Maximise,
    /// Smaller is better.
    Minimise,
}

impl Direction {
    /// The value with the sign that makes larger better.
    #[inline]
    pub fn orient(self, value: f64) -> f64 {
        match self {
            Self::Maximise => value,
            Self::Minimise => -value,
        }
    }

    /// Whether `a` is strictly better than `b`.
    #[inline]
    pub fn better(self, a: f64, b: f64) -> bool {
        self.orient(a) > self.orient(b)
    }

    /// Whether `value` is as good as `target`, to within rounding.
    #[inline]
    pub fn reaches(self, value: f64, target: f64) -> bool {
        self.orient(value) >= self.orient(target) - (1e-14 * target.abs()).max(1e-9)
    }
}

/// What one evaluation finds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// The objective.
    pub value: f64,
    /// How far the constraints are broken: zero if they all hold, otherwise positive.
    pub violation: f64,
}

impl Score {
    /// Stands for a candidate that has no score. Any other beats it.
    pub const INVALID: Self = Self {
        value: f64::NAN,
        violation: f64::INFINITY,
    };

    /// The score of a solution that breaks no constraint.
    #[inline]
    pub fn feasible(value: f64) -> Self {
        Self {
            value,
            violation: 0.0,
        }
    }

    /// Whether every constraint holds.
    #[inline]
    pub fn is_feasible(self) -> bool {
        self.violation == 0.0
    }

    /// Feasible beats infeasible; then the better value, or the smaller violation.
    #[inline]
    pub fn beats(self, other: Self, direction: Direction) -> bool {
        self.violation < other.violation
            || (self.violation == other.violation && direction.better(self.value, other.value))
    }
}

/// A function of bits to optimise. One instance serves many runs at once.
///
/// Only the first three methods are needed. The others offer *abilities*, which algorithms ask for
/// in place of the problem's type.
pub trait Problem: Any + Send + Sync {
    /// The length of a solution.
    fn bits(&self) -> usize;

    /// Whether to maximise or minimise.
    fn direction(&self) -> Direction;

    /// Scores a solution from nothing, without noise. This is the value that gets reported.
    fn score(&self, bits: &Bits) -> Score;

    /// The same for a score that can fail, which then fails its run with the reason. Runs call
    /// this, so [`score`](Self::score) may be `self.try_score(bits).unwrap_or(Score::INVALID)`.
    ///
    /// # Errors
    /// With the reason, for the user.
    fn try_score(&self, bits: &Bits) -> Result<Score, Error> {
        Ok(self.score(bits))
    }

    /// Whether [`score_batch`](Self::score_batch) is quicker than one score after another.
    fn prefers_batches(&self) -> bool {
        false
    }

    /// The scores of several candidates, in their order. A problem that prefers batches gets each
    /// first population so, and all that an algorithm gives to
    /// [`Search::evaluate_batch`](crate::Search::evaluate_batch), unless it has its own
    /// [`scorer`](Self::scorer) or is [`incremental`](Self::incremental).
    ///
    /// # Errors
    /// As [`try_score`](Self::try_score).
    fn score_batch(&self, candidates: &[Bits]) -> Result<Vec<Score>, Error> {
        candidates.iter().map(|bits| self.try_score(bits)).collect()
    }

    /// Whether a run's best solution is scored once more, outside the budget, to be reported. A
    /// costly problem that has neither noise nor running sums can spare that call.
    fn rescores_best(&self) -> bool {
        true
    }

    /// Called now and then in a long stretch between two scores. An error fails the run, which is
    /// how an interpreter passes on a signal that only this thread can receive.
    #[doc(hidden)]
    fn poll(&self) -> Result<(), Error> {
        Ok(())
    }

    /// Whether a solution can be infeasible.
    fn is_constrained(&self) -> bool {
        self.repairer().is_some() || self.items().is_some()
    }

    /// The best value, where the problem's definition gives it.
    fn optimum(&self) -> Option<f64> {
        None
    }

    /// A value that no feasible solution beats, if one is known.
    fn bound(&self) -> Option<f64> {
        self.optimum()
    }

    /// A way to make candidates feasible, which `repair` and `greedy-repair` then use.
    fn repairer(&self) -> Option<&dyn Repairer> {
        None
    }

    /// Its bits as items with profits and weights, if its constraints are capacities.
    fn items(&self) -> Option<&Items> {
        None
    }

    /// Its own best method, which `auto` and `solve` use in place of a general one.
    fn solver(&self) -> Option<&dyn Solver> {
        None
    }

    /// A state that follows single flips cheaply, if the problem has one.
    fn incremental(&self) -> Option<Box<dyn Incremental + '_>> {
        None
    }

    /// One run's evaluator. The default follows [`incremental`](Self::incremental) if there is one,
    /// and otherwise calls [`try_score`](Self::try_score).
    fn scorer(&self) -> Box<dyn Scorer + '_> {
        match self.incremental() {
            Some(state) => Box::new(Tracker::new(state, self.bits())),
            None => Box::new(WholeScorer::new(self)),
        }
    }

    /// Whether this constrained problem can be searched with `penalty`, `zero` or `eis`. The last
    /// also needs [`items`](Self::items). Whatever this says, repair needs those or a
    /// [`repairer`](Self::repairer).
    fn supports(&self, handling: Handling) -> bool {
        handling == Handling::Feasibility
    }

    /// The value that an infeasible solution counts as under [`Handling::Penalty`].
    fn penalised(&self, score: Score) -> f64 {
        score.value - self.direction().orient(score.violation)
    }

    /// The value that an infeasible solution counts as under [`Handling::Zero`].
    fn infeasible_value(&self) -> f64 {
        #[allow(deprecated)]
        self.worthless()
    }

    /// Another name for [`infeasible_value`](Self::infeasible_value).
    #[deprecated = "use `infeasible_value`"]
    fn worthless(&self) -> f64 {
        0.0
    }

    /// The problem that run number `run` of a campaign with this `seed` solves, if each run has its
    /// own, such as another split of the data. Every algorithm meets the same one, so their runs
    /// are paired. It must have the same bits, direction and abilities.
    fn for_run(&self, _seed: u64, _run: u32) -> Option<Box<dyn Problem>> {
        None
    }

    /// Rewrites a run's solution in the form to report, such as with its fixed bits set.
    fn normalise(&self, _bits: &mut Bits) {}

    /// Its objectives, if it has several. Only a [`Pareto`] has.
    fn pareto(&self) -> Option<&Pareto> {
        None
    }

    /// Whether it has [`by_ratio`](Self::by_ratio), whose scorer repairs and improves by itself.
    #[doc(hidden)]
    fn repairs_in_scorer(&self) -> bool {
        false
    }

    /// The same problem with its bits by falling ratio, and each one's original index. Handlings
    /// that repair or improve search this view, which turns them into scans over words.
    #[doc(hidden)]
    fn by_ratio(&self) -> Option<(&dyn Problem, &[u32])> {
        None
    }
}
