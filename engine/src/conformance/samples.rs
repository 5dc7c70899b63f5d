//! Problems to try algorithms on.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::problems::knapsack::Knapsack;
use crate::{Bits, Direction, KnapsackData, Problem, Rng, Score, Scorer};

/// A random knapsack that holds about a third of its items.
pub(crate) fn random_knapsack(
    items: usize,
    capacities: usize,
    range: usize,
    seed: u64,
) -> Knapsack {
    let mut rng = Rng::seeded(seed);
    let mut row = || {
        (0..items)
            .map(|_| 1 + rng.below(range) as i64)
            .collect::<Vec<_>>()
    };
    let weights: Vec<_> = (0..capacities).map(|_| row()).collect();
    let capacities = weights
        .iter()
        .map(|row| row.iter().sum::<i64>() / 3)
        .collect();
    Knapsack::new(KnapsackData {
        profits: row(),
        weights,
        capacities,
        profit_decimals: 0,
    })
    .expect("its numbers are within the limits")
}

/// A minimised problem with values of both signs, which counts its evaluations for itself.
#[derive(Default)]
pub(crate) struct Counted {
    bits: usize,
    /// Scores through a run's scorer.
    pub evaluations: AtomicU64,
    /// All other scores.
    pub uncounted: AtomicU64,
    pub runs: AtomicU64,
}

impl Counted {
    pub fn new(bits: usize) -> Self {
        Self {
            bits,
            ..Self::default()
        }
    }

    fn value(bits: &Bits) -> Score {
        Score::feasible(
            bits.ones()
                .map(|index| (index * 7 % 11) as f64 - 4.75)
                .sum(),
        )
    }
}

impl Problem for Counted {
    fn bits(&self) -> usize {
        self.bits
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, bits: &Bits) -> Score {
        self.uncounted.fetch_add(1, Ordering::Relaxed);
        Self::value(bits)
    }

    fn scorer(&self) -> Box<dyn Scorer + '_> {
        self.runs.fetch_add(1, Ordering::Relaxed);
        Box::new(self)
    }
}

impl Scorer for &Counted {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        self.evaluations.fetch_add(1, Ordering::Relaxed);
        Counted::value(bits)
    }
}

/// A problem whose every score is NaN.
pub(crate) struct Unscorable;

impl Problem for Unscorable {
    fn bits(&self) -> usize {
        9
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, _: &Bits) -> Score {
        Score::feasible(f64::NAN)
    }
}
