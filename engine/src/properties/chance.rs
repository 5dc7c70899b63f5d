//! Algorithms beside random search, which one with a broken step would not beat.

use std::collections::BTreeMap;

use super::{Counted, settings};
use crate::conformance::samples::random_knapsack;
use crate::{Budget, MaxCutData, MaxOnes, Problem, Registry, Rng, RunOptions, Value, run};

const RUNS: u64 = 16;
const BUDGET: Budget = Budget::Evaluations(20_000);

/// The algorithms that do not beat it at their defaults, and on which problems.
/// `docs/algorithms.md` has the same table.
const EXCEPTIONS: &[(&str, &str)] = &[
    ("beo", "MAX-CUT"),
    ("bhho", "linear, MAX-CUT"),
    ("binrsa", "MAX-CUT"),
    ("bssa", "linear, MAX-CUT"),
    ("btlbo", "MAX-CUT"),
    ("btsa", "Max-Ones, linear, MAX-CUT, knapsack"),
    ("bwoa", "MAX-CUT"),
    ("gb-abc", "Max-Ones"),
];

/// The mean of the runs, with the sign that makes larger better, and the variance of that mean.
#[derive(Clone, Copy, Debug)]
struct Mean {
    value: f64,
    variance: f64,
}

impl Mean {
    fn of(problem: &dyn Problem, name: &str, given: &[(&str, Value)]) -> Self {
        let registry = Registry::builtin();
        let algorithm = registry.algorithm(name).unwrap();
        let settings = settings(algorithm, given);
        let best = |seed| {
            let options = RunOptions::new(seed, BUDGET);
            let best = run(problem, algorithm, &settings, &options).unwrap().best;
            if best.is_feasible() {
                problem.direction().orient(best.value)
            } else {
                0.0
            }
        };
        let values: Vec<f64> = (0..RUNS).map(best).collect();
        let value = values.iter().sum::<f64>() / RUNS as f64;
        let squares: f64 = values.iter().map(|each| (each - value).powi(2)).sum();
        let variance = squares / (RUNS * (RUNS - 1)) as f64;
        Self { value, variance }
    }

    /// By more than three standard errors.
    fn beats(self, other: Self) -> bool {
        self.value - other.value > 3.0 * (self.variance + other.variance).sqrt()
    }
}

/// The searches that do not beat random search on `problem`.
fn no_better_than_chance(problem: &dyn Problem) -> Vec<&'static str> {
    let (mut by_handling, mut names) = (BTreeMap::new(), Vec::new());
    for algorithm in super::for_one_objective(&Registry::builtin()) {
        let (name, defaults) = (algorithm.describe().name, settings(algorithm, &[]));
        if name == "random-search" || name.starts_with("greedy") {
            continue;
        }
        // Random search gets the same handling, or a repair alone would win.
        let handling = match problem.is_constrained() {
            true => defaults.word("constraints"),
            false => "feasibility",
        };
        let chance = *by_handling.entry(handling.to_owned()).or_insert_with(|| {
            Mean::of(
                problem,
                "random-search",
                &[("constraints", handling.into())],
            )
        });
        let ours = Mean::of(problem, name, &[]);
        if !ours.beats(chance) {
            names.push(name);
        }
    }
    names
}

#[test]
fn at_its_defaults_every_search_but_the_listed_beats_random_search() {
    let mut rng = Rng::seeded(1);
    let pairs = (0..64).flat_map(|a| (0..a).map(move |b| (a, b, 1)));
    let graph = MaxCutData {
        nodes: 64,
        edges: pairs.filter(|_| rng.below(8) == 0).collect(),
        decimals: 0,
    };
    let cut = Registry::builtin().build(&graph.spec()).unwrap();
    let problems: [(&str, &dyn Problem); 4] = [
        ("Max-Ones", &MaxOnes { bits: 64 }),
        // Its best has about as many ones as zeros, so a mere drift towards either earns nothing.
        ("linear", &Counted::new(64)),
        ("MAX-CUT", &*cut),
        ("knapsack", &random_knapsack(100, 5, 1000, 1)),
    ];
    let mut found: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (title, problem) in problems {
        for name in no_better_than_chance(problem) {
            found.entry(name).or_default().push(title);
        }
    }
    let found: Vec<_> = found
        .iter()
        .map(|(name, on)| (*name, on.join(", ")))
        .collect();
    let listed: Vec<_> = EXCEPTIONS
        .iter()
        .map(|(name, on)| (*name, on.to_string()))
        .collect();
    assert_eq!(found, listed, "the list of exceptions must be exact");
}

#[test]
fn every_continuous_step_works_where_noise_does_not_drown_it() {
    // Within narrow bounds, the bits that are drawn from a vector are nearly random.
    let wide = [
        ("x_min", Value::Number(-1000.0)),
        ("x_max", Value::Number(1000.0)),
        ("start", "uniform".into()),
    ];
    let problem = Counted::new(64);
    let chance = Mean::of(&problem, "random-search", &[]);
    for algorithm in super::for_one_objective(&Registry::builtin()) {
        let name = algorithm.describe().name;
        // Most moves of the first shift every coordinate one way. The others change few signs by
        // their steps, and need that noise.
        let is_unsuited = ["bhho", "baoa", "bffa", "binrsa"].contains(&name);
        if settings(algorithm, &[]).get("start").is_some() && !is_unsuited {
            assert!(Mean::of(&problem, name, &wide).beats(chance), "{name}");
        }
    }
}

#[test]
fn random_search_finds_the_best_of_so_many_fair_draws() {
    // The largest of 20,000 draws from Binomial(400, 1/2) lies about four deviations above 200.
    let mean = Mean::of(&MaxOnes { bits: 400 }, "random-search", &[]).value;
    assert!((236.0..245.0).contains(&mean), "{mean}");
}
