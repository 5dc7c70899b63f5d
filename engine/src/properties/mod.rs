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
mod synchronous;

use crate::conformance::check_algorithm;
use crate::conformance::samples::{Counted, random_knapsack};
use crate::{
    Algorithm, Budget, Outcome, Problem, Registry, RunOptions, Settings, Value, check, run,
};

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

/// The algorithms that take a problem with one objective.
fn for_one_objective(registry: &Registry) -> impl Iterator<Item = &dyn Algorithm> {
    (registry.algorithms()).filter(|it| it.describe().objectives.contains(&1))
}

/// Constructions and exact methods may have nothing left to try before the budget is spent.
fn may_end_early(name: &str) -> bool {
    name == "auto" || name.starts_with("greedy")
}

#[test]
fn every_algorithm_conforms_on_every_instruction_set() {
    for algorithm in Registry::builtin().algorithms() {
        assert_eq!(check_algorithm(algorithm), Ok(()));
    }
}

#[test]
fn only_constructions_and_exact_methods_end_early_and_traces_end_at_the_best() {
    let problem = random_knapsack(45, 2, 1000, 1);
    for algorithm in for_one_objective(&Registry::builtin()) {
        let (name, settings) = (algorithm.describe().name, settings(algorithm, &[]));
        let spent = outcome(&problem, algorithm, &settings, Budget::Evaluations(777));
        let moved = outcome(&problem, algorithm, &settings, Budget::Iterations(3));
        assert!(
            may_end_early(name) || (spent.evaluations, moved.iterations) == (777, 3),
            "{name}"
        );
        assert!(
            spent
                .trace
                .is_sorted_by(|a, b| a.evaluations < b.evaluations),
            "{name}"
        );
        let (first, last) = (spent.trace[0], spent.trace[spent.trace.len() - 1]);
        assert_eq!(
            (first.evaluations, last.value),
            (1, spent.best.value),
            "{name}"
        );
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
