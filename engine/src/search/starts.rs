//! Solutions that the caller already has.
//!
//! They are scored before the algorithm starts, so a run is never worse than the best of them. Then
//! they take the place of its first candidates, at no further cost, which puts them in any
//! population without the algorithm's help.

use super::{Search, Stop};
use crate::Bits;

pub(super) struct Start {
    bits: Bits,
    fitness: f64,
    is_feasible: bool,
}

impl Search<'_> {
    pub(crate) fn start_from(&mut self, solutions: impl Iterator<Item = Bits>) -> Result<(), Stop> {
        let score = |mut bits| {
            Ok(Start {
                fitness: self.evaluate(&mut bits)?,
                is_feasible: self.last_was_feasible,
                bits,
            })
        };
        self.starts = solutions.map(score).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// For a construction, whose first candidate is its whole answer.
    pub(crate) fn keep_own_candidates(&mut self) {
        self.starts.clear();
        self.forget_front_starts();
    }

    /// Puts the next starting solution in the place of `candidate`, and returns its fitness.
    #[cold]
    pub(super) fn hand_out_start(&mut self, candidate: &mut Bits) -> Option<f64> {
        let start = self.starts.pop_front()?;
        candidate.copy_from(&start.bits);
        self.last_was_feasible = start.is_feasible;
        Some(start.fitness)
    }
}
