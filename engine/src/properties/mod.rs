//! What must hold for every algorithm in the registry.

mod abilities;
mod allocation;
mod chance;
pub(crate) mod clock;
mod embedding;
mod golden;
mod greedy;
mod promptness;
mod search;

use std::sync::atomic::{AtomicU64, Ordering};

use crate::problems::knapsack::tests::random_knapsack;
use crate::simd::same_everywhere;
use crate::{Algorithm, Bits, Budget, Direction, Outcome, Problem, Registry, Rng, RoyalRoad};
use crate::{RunOptions, Score, Scorer, Settings, Value, check, run};

const HANDLINGS: [&str; 6] = [
    "feasibility",
    "penalty",
    "zero",
    "greedy-repair",
    "repair",
    "eis",
];

/// A minimised problem with values of both signs, which counts its evaluations for itself.
struct Counted {
    bits: usize,
    evaluations: AtomicU64,
}

impl Counted {
    fn new(bits: usize) -> Self {
        Self {
            bits,
            evaluations: AtomicU64::new(0),
        }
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
        Score::feasible(
            bits.ones()
                .map(|index| (index * 7 % 11) as f64 - 4.75)
                .sum(),
        )
    }

    fn scorer(&self) -> Box<dyn Scorer + '_> {
        Box::new(self)
    }
}

impl Scorer for &Counted {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        self.evaluations.fetch_add(1, Ordering::Relaxed);
        Problem::score(*self, bits)
    }
}

fn settings(algorithm: &dyn Algorithm, given: &[(&str, Value)]) -> Settings {
    let given: Vec<_> = given
        .iter()
        .map(|(key, value)| (key.to_string(), value.clone()))
        .collect();
    algorithm.describe().resolve(&given).unwrap()
}

fn outcome(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    settings: &Settings,
    budget: Budget,
) -> Outcome {
    run(problem, algorithm, settings, &RunOptions::new(7, budget)).unwrap()
}

/// Constructions and exact methods may have nothing left to try before the budget is spent.
fn may_end_early(name: &str) -> bool {
    name == "auto" || name.starts_with("greedy")
}

fn assert_consistent(problem: &dyn Problem, outcome: &Outcome, context: &str) {
    assert_eq!(outcome.best, problem.score(&outcome.bits), "{context}");
    assert!(
        (1..=outcome.evaluations).contains(&outcome.evaluations_to_best),
        "{context}"
    );
    assert_eq!(outcome.trace[0].evaluations, 1, "{context}");
    for pair in outcome.trace.windows(2) {
        let improves =
            !pair[0].feasible || problem.direction().better(pair[1].value, pair[0].value);
        assert!(
            pair[0].evaluations < pair[1].evaluations && improves,
            "{context}: {pair:?}"
        );
    }
    if outcome.best.is_feasible() {
        assert_eq!(
            outcome.trace.last().unwrap().value,
            outcome.best.value,
            "{context}"
        );
    }
}

#[test]
fn budgets_are_exact_solutions_rescore_and_instruction_sets_agree() {
    let mut rng = Rng::seeded(1);
    for algorithm in Registry::builtin().algorithms() {
        let (name, mut tried) = (algorithm.describe().name, 0);
        for handling in HANDLINGS {
            let settings = settings(algorithm, &[("constraints", handling.into())]);
            let mut size = || 16 * rng.below(10) + 1 + rng.below(15);
            let problems: [&dyn Problem; 6] = [
                &random_knapsack(size(), 1, 1000, 1),
                &random_knapsack(size(), 18, 1000, 2),
                &random_knapsack(size(), 1, 1 << 40, 3),
                &random_knapsack(1 + tried % 3, 1, 10, 4),
                &RoyalRoad { bits: size() },
                &Counted::new(size()),
            ];
            for problem in problems {
                if check(problem, algorithm, &settings).is_err() {
                    continue;
                }
                tried += 1;
                let limit = 1 + rng.below(900) as u64;
                let context = format!(
                    "{name}, {handling}, {} bits, {limit} evaluations",
                    problem.bits()
                );
                let spent = same_everywhere(|| {
                    outcome(problem, algorithm, &settings, Budget::Evaluations(limit))
                });
                assert!(
                    spent.evaluations == limit
                        || (may_end_early(name) && spent.evaluations < limit),
                    "{context}"
                );
                assert_consistent(problem, &spent, &context);
                let moved = outcome(problem, algorithm, &settings, Budget::Iterations(3));
                assert!(
                    moved.iterations == 3 || (may_end_early(name) && moved.iterations < 3),
                    "{context}"
                );
                assert_consistent(problem, &moved, &context);
            }
        }
        assert!(tried >= 3, "{name} refuses nearly everything");
    }
}

#[test]
fn the_reported_evaluations_are_those_that_the_problem_saw() {
    for algorithm in Registry::builtin().algorithms() {
        let (name, settings) = (algorithm.describe().name, settings(algorithm, &[]));
        for budget in [Budget::Iterations(4), Budget::EvaluationsPerBit(13)] {
            let problem = Counted::new(37);
            if may_end_early(name) || check(&problem, algorithm, &settings).is_err() {
                continue;
            }
            let reported = outcome(&problem, algorithm, &settings, budget).evaluations;
            assert_eq!(reported, problem.evaluations.into_inner(), "{name}");
            assert!(
                budget == Budget::Iterations(4) || reported == 13 * 37,
                "{name}"
            );
        }
    }
}

#[test]
fn every_value_at_the_edge_of_a_range_runs_or_is_refused() {
    let problem = random_knapsack(21, 1, 100, 5);
    for algorithm in Registry::builtin().algorithms() {
        let description = algorithm.describe();
        for parameter in &description.parameters {
            let (name, key) = (description.name, parameter.name);
            assert_eq!(
                parameter.accept(&parameter.default).as_ref(),
                Ok(&parameter.default),
                "{name}: {key}"
            );
            for value in parameter.edges() {
                let context = format!("{name} with {key} = {value}");
                let settings = settings(algorithm, &[(key, value)]);
                if check(&problem, algorithm, &settings).is_ok() {
                    let found = same_everywhere(|| {
                        outcome(&problem, algorithm, &settings, Budget::Evaluations(350))
                    });
                    assert_consistent(&problem, &found, &context);
                }
            }
        }
    }
}
