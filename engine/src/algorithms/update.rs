//! The synchronous update: a whole iteration is proposed before any of it is scored.

use crate::{Bits, Parameter, Search, Settings, Stop};

const KEY: &str = "update";

pub(super) fn parameter() -> Parameter {
    Parameter::choice(
        KEY,
        "asynchronous",
        &["asynchronous", "synchronous"],
        "synchronous scores an iteration in one batch, and is not the published method",
    )
    .labelled()
}

/// The candidates of one synchronous step, and their fitness once they are evaluated.
pub(super) struct Round {
    pub candidates: Vec<Bits>,
    pub fitness: Vec<f64>,
}

impl Round {
    /// Room for `count` candidates, if the update is synchronous.
    pub fn if_synchronous(settings: &Settings, count: usize, search: &Search<'_>) -> Option<Self> {
        (settings.word(KEY) == "synchronous").then(|| Self {
            candidates: vec![Bits::zeros(search.bits()); count],
            fitness: Vec::with_capacity(count),
        })
    }

    /// Evaluates the first `count` candidates.
    pub fn evaluate(&mut self, count: usize, search: &mut Search<'_>) -> Result<(), Stop> {
        search.evaluate_batch(&mut self.candidates[..count], &mut self.fitness)
    }

    /// The two candidates of a move that proposes two.
    pub fn pair(&mut self, index: usize) -> &mut [Bits; 2] {
        &mut self.candidates.as_chunks_mut().0[index]
    }

    /// The better of an evaluated pair, and its fitness.
    pub fn better_of_pair(&mut self, index: usize) -> (&mut Bits, f64) {
        let better = 2 * index + usize::from(self.fitness[2 * index + 1] > self.fitness[2 * index]);
        (&mut self.candidates[better], self.fitness[better])
    }
}
