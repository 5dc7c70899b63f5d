use super::Auto;
use crate::{
    Bits, Budget, Direction, Incremental, MaxOnes, Outcome, Problem, RoyalRoad, RunOptions, Score,
};

pub(crate) fn run_auto(problem: &dyn Problem, budget: Budget) -> Outcome {
    let settings = crate::Algorithm::describe(&Auto).resolve(&[]).unwrap();
    crate::run(problem, &Auto, &settings, &RunOptions::new(7, budget)).unwrap()
}

#[test]
fn auto_climbs_slopes_and_crosses_plateaus() {
    assert_eq!(
        run_auto(&MaxOnes { bits: 500 }, Budget::Evaluations(20_000))
            .best
            .value,
        500.0
    );
    assert_eq!(
        run_auto(&RoyalRoad { bits: 64 }, Budget::Evaluations(2_000_000))
            .best
            .value,
        8.0
    );
}

/// Counts the unequal neighbours on a square torus, at a tiny scale. Climbing alone gets stuck.
struct Torus {
    side: usize,
    follows_flips: bool,
}

struct Rescoring<'a>(&'a Torus, Bits);

impl Problem for Torus {
    fn bits(&self) -> usize {
        self.side * self.side
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, bits: &Bits) -> Score {
        let neighbours = |at: usize| {
            [
                at - at % self.side + (at + 1) % self.side,
                (at + self.side) % self.bits(),
            ]
        };
        let edges = (0..self.bits()).flat_map(|at| neighbours(at).map(|other| (at, other)));
        let cost = |(a, b): (usize, usize)| {
            if bits.get(a) == bits.get(b) {
                0.0
            } else {
                1e-6 * (1 + (a * 7 + b * 3) % 5) as f64
            }
        };
        Score::feasible(edges.map(cost).sum())
    }

    fn incremental(&self) -> Option<Box<dyn Incremental + '_>> {
        self.follows_flips
            .then(|| Box::new(Rescoring(self, Bits::zeros(self.bits()))) as _)
    }
}

impl Incremental for Rescoring<'_> {
    fn load(&mut self, bits: &Bits) {
        self.1.copy_from(bits);
    }

    fn flip(&mut self, index: usize) {
        self.1.flip(index);
    }

    fn score(&self) -> Score {
        self.0.score(&self.1)
    }
}

#[test]
fn auto_escapes_local_optima() {
    for follows_flips in [true, false] {
        let outcome = run_auto(
            &Torus {
                side: 10,
                follows_flips,
            },
            Budget::Evaluations(60_000),
        );
        assert_eq!(
            (outcome.best.value, outcome.evaluations),
            (0.0, 60_000),
            "{follows_flips}"
        );
    }
}
