//! For methods that score their own moves, or work long between two evaluations.

use super::{Search, Stop};
use crate::alarm::Alarm;
use crate::{Bits, Budget, Rng, Score};

/// Between evaluations, the alarm is looked at after work on this many bits, or this many moves.
const BITS_PER_CHECKPOINT: usize = 1 << 14;
const MOVES_PER_CHECKPOINT: usize = 256;

impl<'a> Search<'a> {
    /// The iterations that the run will have: exact under an iteration budget, else an estimate
    /// from the pace so far.
    pub(crate) fn expected_iterations(&self) -> f64 {
        match self.budget {
            Budget::Iterations(limit) => limit as f64,
            _ => (self.iterations() as f64 / self.progress().max(1e-12)).max(1.0),
        }
    }

    /// Counts up to `wanted` evaluations for a method that scores its own moves, and returns how
    /// many it may make. The method reports what it finds through [`offer`](Self::offer).
    pub(crate) fn spend(&mut self, wanted: u64) -> Result<u64, Stop> {
        self.proceed()?;
        let granted = wanted.min(self.evaluation_limit - self.evaluations());
        self.so_far.evaluations += granted;
        Ok(granted)
    }

    /// [Spends](Self::spend) on up to `wanted` moves, and calls `attempt` with the number of each.
    /// If the alarm rings meanwhile, the rest are neither made nor counted.
    #[inline(always)]
    pub(crate) fn spend_on(
        &mut self,
        wanted: usize,
        mut attempt: impl FnMut(usize, &mut Rng),
    ) -> Result<(), Stop> {
        let granted = self.spend(wanted as u64)? as usize;
        for first in (0..granted).step_by(MOVES_PER_CHECKPOINT) {
            if first > 0 && self.alarm.has_rung() {
                self.so_far.evaluations -= (granted - first) as u64;
                self.evaluation_limit = self.evaluations();
                break;
            }
            for index in first..granted.min(first + MOVES_PER_CHECKPOINT) {
                attempt(index, &mut self.rng);
            }
        }
        Ok(())
    }

    /// Ends the run if its time is up or it is cancelled. A long stretch between two evaluations
    /// calls it at each step, with the bits that the step works on.
    #[inline]
    pub(crate) fn checkpoint(&mut self, bits: usize) -> Result<(), Stop> {
        self.bits_since_checkpoint = self.bits_since_checkpoint.saturating_add(bits);
        if self.bits_since_checkpoint >= BITS_PER_CHECKPOINT {
            self.bits_since_checkpoint = 0;
            if self.alarm.has_rung() {
                return Err(Stop);
            }
            self.problem.poll().map_err(|error| self.fail(error))?;
        }
        Ok(())
    }

    pub(crate) fn alarm(&self) -> Alarm<'a> {
        self.alarm
    }

    /// Considers, at no cost, a solution met during evaluations that were already counted.
    pub(crate) fn offer(&mut self, candidate: &Bits) {
        match self.problem.try_score(candidate) {
            Ok(score) => self.offer_scored(candidate, super::usable(score)),
            Err(error) => _ = self.fail(error),
        }
    }

    /// Like [`offer`](Self::offer), for a method whose running score is exact.
    pub(crate) fn offer_scored(&mut self, candidate: &Bits, score: Score) {
        self.consider(candidate, score, self.evaluations());
    }
}
