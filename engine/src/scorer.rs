//! What scores the candidates of one run.

use crate::packing::{Improved, Improvement, Repair};
use crate::{Bits, Error, Problem, Rng, Score};

/// One run's evaluator, which may keep buffers and remember the last candidate.
pub trait Scorer {
    /// Scores a candidate. Any noise comes from `rng`.
    fn score(&mut self, bits: &Bits, rng: &mut Rng) -> Score;

    /// Why the last candidate could not be scored, which fails the run. It is asked after
    /// [`Score::INVALID`]. Without a reason, that candidate is merely the worst.
    fn failure(&mut self) -> Option<Error> {
        None
    }

    /// Whether it only passes candidates on to the problem, so that a batch may bypass it.
    #[doc(hidden)]
    fn is_plain(&self) -> bool {
        false
    }

    /// A hint that the next candidates are near the last one of this member of the population.
    #[doc(hidden)]
    fn turn_to(&mut self, _member: usize) {}

    /// Repairs a candidate in place, and scores it.
    #[doc(hidden)]
    fn repair(&mut self, _bits: &mut Bits, _repair: Repair, _rng: &mut Rng) -> Score {
        unreachable!("repair is refused on a problem that offers none")
    }

    /// Applies EIS to the feasible candidate that was scored last.
    #[doc(hidden)]
    fn improve(&mut self, _bits: &mut Bits, _limits: Improvement, _rng: &mut Rng) -> Improved {
        unreachable!("`eis` is refused on a problem without items")
    }
}

/// Scores each candidate from nothing.
pub(crate) struct WholeScorer<'a, P: ?Sized> {
    problem: &'a P,
    failure: Option<Error>,
}

impl<'a, P: ?Sized> WholeScorer<'a, P> {
    pub fn new(problem: &'a P) -> Self {
        Self {
            problem,
            failure: None,
        }
    }
}

impl<P: Problem + ?Sized> Scorer for WholeScorer<'_, P> {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        self.problem.try_score(bits).unwrap_or_else(|error| {
            self.failure = Some(error);
            Score::INVALID
        })
    }

    fn failure(&mut self) -> Option<Error> {
        self.failure.take()
    }

    fn is_plain(&self) -> bool {
        true
    }
}
