//! Evaluation by the bits that changed.

use crate::bits::Ones;
use crate::{Bits, Rng, Score, Scorer};

/// Running totals of one solution, which follow a flip without looking at the other bits.
pub trait Incremental {
    /// Starts again from this solution.
    fn load(&mut self, bits: &Bits);

    /// Inverts one bit of the solution.
    fn flip(&mut self, index: usize);

    /// The score of the solution.
    fn score(&self) -> Score;

    /// The score that [`flip`](Self::flip) would give, leaving the solution as it is.
    fn score_if_flipped(&mut self, index: usize) -> Score {
        self.flip(index);
        let score = self.score();
        self.flip(index);
        score
    }
}

/// Scores each candidate by its difference from the last, or afresh where that is less work.
pub(crate) struct Tracker<'a> {
    state: Box<dyn Incremental + 'a>,
    last: Bits,
}

impl<'a> Tracker<'a> {
    pub fn new(mut state: Box<dyn Incremental + 'a>, bits: usize) -> Self {
        let last = Bits::zeros(bits);
        state.load(&last);
        Self { state, last }
    }
}

impl Scorer for Tracker<'_> {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        if bits.hamming(&self.last) > bits.len() / 2 {
            self.state.load(bits);
        } else {
            for (word, (new, old)) in bits.words().iter().zip(self.last.words()).enumerate() {
                for bit in Ones(new ^ old) {
                    self.state.flip(word * 64 + bit);
                }
            }
        }
        self.last.copy_from(bits);
        self.state.score()
    }
}
