//! Problems to try algorithms on.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::pareto::{Goal, Objectives, Pareto};
use crate::problems::knapsack::Knapsack;
use crate::{
    Bits, Direction, Error, KnapsackData, KnapsackFront, Problem, Profits, Rng, Score, Scorer,
};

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

/// The same with several profits. With `harms`, some are negative, and the last is minimised.
pub(crate) fn random_front(
    items: usize,
    objectives: usize,
    capacities: usize,
    harms: bool,
    seed: u64,
) -> Pareto {
    let plain = random_knapsack(items, capacities, 100, seed).data().clone();
    let mut rng = Rng::seeded(seed + 1);
    let profits = (1..=objectives).map(|number| Profits {
        goal: match harms && number == objectives {
            true => Goal::minimise("harm"),
            false => Goal::maximise(&format!("profit {number}")),
        },
        amounts: (0..items)
            .map(|_| rng.below(100) as i64 - 20 * i64::from(harms))
            .collect(),
        decimals: u32::from(harms),
    });
    let data = KnapsackFront {
        profits: profits.collect(),
        weights: plain.weights,
        capacities: plain.capacities,
    };
    data.problem().expect("its numbers are within the limits")
}

/// A gain and a cost, with no ability but perhaps batches.
pub(crate) struct Conflicting {
    bits: usize,
    takes_batches: bool,
}

impl Conflicting {
    pub fn problem(bits: usize, takes_batches: bool) -> Pareto {
        Pareto::new(Self {
            bits,
            takes_batches,
        })
        .expect("it has two objectives")
    }
}

impl Objectives for Conflicting {
    fn bits(&self) -> usize {
        self.bits
    }

    fn goals(&self) -> Vec<Goal> {
        vec![Goal::maximise("gain"), Goal::minimise("cost")]
    }

    fn measure(&self, bits: &Bits, values: &mut [f64]) -> Result<f64, Error> {
        values[0] = bits.ones().map(|at| (at * 7 % 11) as f64 - 1.5).sum();
        values[1] = bits.ones().map(|at| (at * 5 % 13) as f64).sum();
        Ok(0.0)
    }

    fn measure_batch(&self, all: &[Bits], values: &mut [f64]) -> Option<Result<Vec<f64>, Error>> {
        let rows = all.iter().zip(values.chunks_mut(2));
        Some(
            rows.map(|(bits, values)| self.measure(bits, values))
                .collect(),
        )
    }

    fn prefers_batches(&self) -> bool {
        self.takes_batches
    }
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
