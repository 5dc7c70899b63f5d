//! What an algorithm needs to know of a problem.

use std::any::Any;

use serde::{Deserialize, Serialize};

use crate::incremental::Tracker;
use crate::packing::{Improved, Improvement, Repair};
use crate::{Bits, Handling, Incremental, Rng};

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
pub trait Problem: Any + Send + Sync {
    /// The length of a solution.
    fn bits(&self) -> usize;

    /// Whether to maximise or minimise.
    fn direction(&self) -> Direction;

    /// Scores a solution from nothing, without noise. This is the value that gets reported.
    fn score(&self, bits: &Bits) -> Score;

    /// Whether a solution can be infeasible.
    fn is_constrained(&self) -> bool {
        false
    }

    /// The best value, where the problem's definition gives it.
    fn optimum(&self) -> Option<f64> {
        None
    }

    /// A state that follows single flips cheaply, if the problem has one.
    fn incremental(&self) -> Option<Box<dyn Incremental + '_>> {
        None
    }

    /// One run's evaluator. The default follows [`incremental`](Self::incremental) if there is one,
    /// and otherwise calls [`score`](Self::score).
    fn scorer(&self) -> Box<dyn Scorer + '_> {
        match self.incremental() {
            Some(state) => Box::new(Tracker::new(state, self.bits())),
            None => Box::new(WholeScorer(self)),
        }
    }

    /// Whether this constrained problem can be searched with the handling.
    fn supports(&self, handling: Handling) -> bool {
        handling == Handling::Feasibility
    }

    /// The value that an infeasible solution counts as under [`Handling::Penalty`].
    fn penalised(&self, score: Score) -> f64 {
        score.value - self.direction().orient(score.violation)
    }

    /// The value that an infeasible solution counts as under [`Handling::Zero`].
    fn worthless(&self) -> f64 {
        0.0
    }

    /// Rewrites a run's solution in the form to report, such as with its fixed bits set.
    fn normalise(&self, _bits: &mut Bits) {}

    /// The same problem with its bits by falling ratio, and each one's original index. Handlings
    /// that repair or improve search this view, which turns them into scans over words.
    #[doc(hidden)]
    fn by_ratio(&self) -> Option<(&dyn Problem, &[u32])> {
        None
    }
}

/// One run's evaluator, which may keep buffers and remember the last candidate.
pub trait Scorer {
    /// Scores a candidate. Any noise comes from `rng`.
    fn score(&mut self, bits: &Bits, rng: &mut Rng) -> Score;

    /// A hint that the next candidates are near the last one of this member of the population.
    #[doc(hidden)]
    fn turn_to(&mut self, _member: usize) {}

    /// Repairs a candidate in place, and scores it.
    #[doc(hidden)]
    fn repair(&mut self, bits: &mut Bits, _repair: Repair, rng: &mut Rng) -> Score {
        self.score(bits, rng)
    }

    /// Applies EIS to the feasible candidate that was scored last.
    #[doc(hidden)]
    fn improve(&mut self, bits: &mut Bits, _limits: Improvement, rng: &mut Rng) -> Improved {
        let score = self.score(bits, rng);
        Improved {
            score,
            tries: 0,
            last_gain: 0,
        }
    }
}

struct WholeScorer<'a, P: ?Sized>(&'a P);

impl<P: Problem + ?Sized> Scorer for WholeScorer<'_, P> {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        self.0.score(bits)
    }
}
