//! Each algorithm's step does its job: it beats random search, which a broken one would not.

use super::{Counted, settings};
use crate::problems::knapsack::Knapsack;
use crate::{Algorithm, Budget, KnapsackData, MaxOnes, Problem, Registry, RunOptions, Value, run};

const RUNS: u64 = 16;
const BUDGET: Budget = Budget::Evaluations(20_000);

/// The mean over the runs, with the sign that makes larger better, and the variance of that mean.
fn result(problem: &dyn Problem, algorithm: &dyn Algorithm, given: &[(&str, Value)]) -> (f64, f64) {
    let settings = settings(algorithm, given);
    let value = |seed| {
        run(
            problem,
            algorithm,
            &settings,
            &RunOptions::new(seed, BUDGET),
        )
        .unwrap()
        .best
        .value
    };
    let values: Vec<f64> = (0..RUNS)
        .map(|seed| problem.direction().orient(value(seed)))
        .collect();
    let mean = values.iter().sum::<f64>() / RUNS as f64;
    (
        mean,
        values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / (RUNS * (RUNS - 1)) as f64,
    )
}

#[test]
fn every_search_beats_random_search() {
    let registry = Registry::builtin();
    let by_chance = |problem| result(problem, registry.algorithm("random-search").unwrap(), &[]);
    // The best solution has about as many ones as zeros, so a mere drift towards either earns nothing.
    let (balanced, ones) = (Counted::new(64), MaxOnes { bits: 64 });
    let (on_balanced, on_ones) = (by_chance(&balanced as &dyn Problem), by_chance(&ones));
    // Wide bounds keep the noise of drawing bits from drowning a continuous step.
    let wide = [
        ("x_min", Value::Number(-1000.0)),
        ("x_max", Value::Number(1000.0)),
        ("start", "uniform".into()),
    ];
    let mut failing = Vec::new();
    for algorithm in registry.algorithms() {
        let name = algorithm.describe().name;
        let is_continuous = settings(algorithm, &[]).get("start").is_some();
        let ((ours, variance), (chance, chance_variance)) = match name {
            "random-search" | "greedy-profit" | "greedy-ratio" => continue,
            // Most of its moves shift every coordinate the same way.
            "bhho" => (result(&ones, algorithm, &[]), on_ones),
            // These change few signs by their steps, and need that noise.
            "baoa" | "bffa" | "binrsa" => (result(&balanced, algorithm, &[]), on_balanced),
            _ => (
                result(
                    &balanced,
                    algorithm,
                    if is_continuous { &wide } else { &[] },
                ),
                on_balanced,
            ),
        };
        if ours - chance <= 3.0 * (variance + chance_variance).sqrt() {
            failing.push(format!("{name}: {ours:.1} against {chance:.1}"));
        }
    }
    assert!(failing.is_empty(), "{failing:?}");
}

#[test]
fn random_search_finds_the_best_of_so_many_fair_draws() {
    let registry = Registry::builtin();
    // The largest of 20,000 draws from Binomial(400, 1/2) lies about four deviations above 200.
    let (mean, _) = result(
        &MaxOnes { bits: 400 },
        registry.algorithm("random-search").unwrap(),
        &[],
    );
    assert!((236.0..245.0).contains(&mean), "{mean}");
}

#[test]
fn greedy_constructions_pack_in_their_own_order() {
    let (profits, weights) = (vec![10, 9, 8, 2], vec![vec![9, 5, 4, 1]]);
    let problem = Knapsack::new(KnapsackData {
        profits,
        weights,
        capacities: vec![10],
        profit_decimals: 0,
    })
    .unwrap();
    let registry = Registry::builtin();
    for (name, packed) in [("greedy-profit", "1001"), ("greedy-ratio", "0111")] {
        let greedy = registry.algorithm(name).unwrap();
        let outcome = run(
            &problem,
            greedy,
            &settings(greedy, &[]),
            &RunOptions::new(1, BUDGET),
        )
        .unwrap();
        assert_eq!(
            (outcome.bits.to_string().as_str(), outcome.evaluations),
            (packed, 1)
        );
    }
}
