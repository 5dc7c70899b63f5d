//! Stopping, refusals and constraint handling, which `Search` does alike for every algorithm.

use std::sync::atomic::AtomicBool;

use super::{outcome, settings};
use crate::conformance::samples::{Unscorable, random_knapsack};
use crate::problems::knapsack::Knapsack;
use crate::{Bits, Budget, Handling, KnapsackData, MaxOnes, Problem, Registry};
use crate::{RunError, RunOptions, Search, check, run};

#[test]
fn a_run_stops_at_its_target_its_time_or_its_cancellation() {
    let registry = Registry::builtin();
    let (problem, bpso) = (MaxOnes { bits: 40 }, registry.algorithm("bpso").unwrap());
    let go = |options| run(&problem, bpso, &settings(bpso, &[]), &options);
    let endless = RunOptions::new(1, Budget::Iterations(u64::MAX));

    let reached = go(RunOptions {
        target: Some(33.0),
        ..endless
    })
    .unwrap();
    assert!(reached.best.value >= 33.0 && reached.evaluations == reached.evaluations_to_best);
    assert!(
        go(RunOptions::new(1, Budget::Seconds(1e-9)))
            .unwrap()
            .evaluations
            >= 1
    );
    let raised = AtomicBool::new(true);
    assert_eq!(
        go(RunOptions {
            cancel: Some(&raised),
            ..endless
        }),
        Err(RunError::Cancelled)
    );
    for budget in [Budget::Evaluations(0), Budget::Seconds(f64::NAN)] {
        assert!(matches!(
            go(RunOptions::new(1, budget)),
            Err(RunError::Refused(_))
        ));
    }
}

#[test]
fn pairs_that_make_no_sense_are_refused_with_the_reason() {
    let registry = Registry::builtin();
    let bpso = registry.algorithm("bpso").unwrap();
    let refusal = |bits, given| {
        check(&MaxOnes { bits }, bpso, &settings(bpso, &[given]))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(10, ("constraints", "repair".into())).contains("no constraints"));
    assert!(refusal(10, ("constriction", true.into())).contains("above 4"));
    assert!(refusal(1_000_000, ("population", 101.into())).contains("limit there is 100"));
    let ebpso = registry.algorithm("ebpso").unwrap();
    assert!(check(&MaxOnes { bits: 10 }, ebpso, &settings(ebpso, &[])).is_ok());
}

#[test]
fn each_handling_gives_its_published_fitness() {
    let weights = vec![vec![5, 5, 5], vec![1, 9, 30]];
    let data = KnapsackData {
        profits: vec![10, 20, 30],
        weights,
        capacities: vec![10, 10],
        profit_decimals: 0,
    };
    let (problem, registry) = (Knapsack::new(data).unwrap(), Registry::builtin());
    let settings = settings(registry.algorithm("bpso").unwrap(), &[]);
    let fitness = |handling| {
        let mut search = Search::new(
            &problem,
            handling,
            &settings,
            &RunOptions::new(1, Budget::Evaluations(9)),
        );
        ["111", "100", "101", "111"]
            .map(|bits| search.evaluate(&mut bits.parse().unwrap()).unwrap())
    };
    assert_eq!(
        fitness(Handling::Penalty),
        [60.0 / 130.0, 10.0, 40.0 / 121.0, 60.0 / 130.0]
    );
    assert_eq!(fitness(Handling::Zero)[1..], [10.0, 0.0, 0.0]);
    assert_eq!(fitness(Handling::GreedyRepair), [30.0; 4]);
    let [worst, feasible, nearer, _] = fitness(Handling::Feasibility);
    assert!(worst < nearer && nearer < feasible);
}

#[test]
fn a_problem_that_gives_nan_reports_no_feasible_solution() {
    for algorithm in Registry::builtin().algorithms() {
        let settings = settings(algorithm, &[]);
        if check(&Unscorable, algorithm, &settings).is_ok() {
            let found = outcome(&Unscorable, algorithm, &settings, Budget::Evaluations(500)).best;
            assert!(!found.is_feasible() && found.value.is_finite());
        }
    }
}

#[test]
fn every_swarm_beats_random_candidates_in_every_topology() {
    let (problem, registry) = (random_knapsack(60, 1, 1000, 9), Registry::builtin());
    let mut rng = crate::Rng::seeded(1);
    let scores = (0..20_000).map(|_| problem.score(&Bits::random(60, &mut rng)));
    let random = scores
        .filter(|score| score.is_feasible())
        .map(|score| score.value)
        .fold(0.0, f64::max);
    for name in [
        "bpso",
        "ebpso",
        "tvms-bpso",
        "ms-bpso",
        "xbpso",
        "tv-bpso",
        "vbpso",
        "pso-bin",
        "inbpso",
        "mbpso",
    ] {
        let swarm = registry.algorithm(name).unwrap();
        for topology in ["global", "ring", "hamming"] {
            let settings = settings(
                swarm,
                &[
                    ("topology", topology.into()),
                    ("constraints", "feasibility".into()),
                ],
            );
            let found = outcome(&problem, swarm, &settings, Budget::Evaluations(20_000)).best;
            assert!(
                found.is_feasible() && found.value > 1.05 * random,
                "{name}, {topology}: {found:?} against {random}"
            );
        }
    }
}
