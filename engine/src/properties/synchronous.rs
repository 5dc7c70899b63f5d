//! The synchronous update, and the methods that need none to be scored in batches.

use super::embedding::Metered;
use super::{outcome, settings};
use crate::conformance::Pins;
use crate::conformance::samples::random_knapsack;
use crate::{Algorithm, Budget, MaxOnes, Registry, Settings};

fn synchronous(registry: &Registry, population: i64) -> Vec<(&dyn Algorithm, Settings)> {
    let given = [
        ("update", "synchronous".into()),
        ("population", population.into()),
    ];
    let offers = |it: &&dyn Algorithm| settings(*it, &[]).get("update").is_some();
    let all = registry.algorithms().filter(offers);
    all.map(|it| (it, settings(it, &given))).collect()
}

#[test]
fn a_synchronous_iteration_is_one_batch_and_says_so_in_its_label() {
    let registry = Registry::builtin();
    let all = synchronous(&registry, 20);
    assert_eq!(all.len(), 12);
    for (algorithm, given) in all {
        let (description, problem) = (algorithm.describe(), Metered::new(u64::MAX));
        let name = description.name;
        let go = |problem, settings| outcome(problem, algorithm, settings, Budget::Iterations(40));
        let found = go(&problem, &given);
        assert_eq!(found, go(&MaxOnes { bits: 40 }, &given), "{name}");
        let published = settings(algorithm, &[("population", 20.into())]);
        assert_ne!(found, go(&MaxOnes { bits: 40 }, &published), "{name}");

        let batches = problem.batches.lock().unwrap();
        assert_eq!(
            batches.iter().sum::<usize>() as u64,
            found.evaluations,
            "{name}"
        );
        let each = if name == "xbpso" { 2 } else { 1 };
        assert!(batches.len() <= 1 + 40 * each, "{name}");
        assert_eq!(
            description.label(&given),
            format!("{name} update=synchronous")
        );
        assert_eq!(description.label(&published), name);
    }
}

/// Alone, a particle has nobody to wait for.
#[test]
fn a_swarm_of_one_moves_the_same_under_both_updates() {
    let (registry, problem) = (Registry::builtin(), random_knapsack(70, 2, 1000, 1));
    for name in ["bpso", "vbpso", "mbpso", "ebpso", "tvms-bpso", "xbpso"] {
        let algorithm = registry.algorithm(name).unwrap();
        let [published, changed] = ["asynchronous", "synchronous"].map(|update| {
            let given = [("update", update.into()), ("population", 1.into())];
            outcome(
                &problem,
                algorithm,
                &settings(algorithm, &given),
                Budget::Evaluations(999),
            )
        });
        assert_eq!(published, changed, "{name}");
    }
}

#[test]
fn a_genetic_algorithm_scores_its_generations_in_batches() {
    let registry = Registry::builtin();
    let batching =
        super::for_one_objective(&registry).filter(|it| it.describe().scores_generations);
    for algorithm in batching {
        let problem = Metered::new(u64::MAX);
        outcome(
            &problem,
            algorithm,
            &settings(algorithm, &[]),
            Budget::Iterations(5),
        );
        let batches = problem.batches.lock().unwrap();
        assert!(batches.len() == 6 && batches.iter().all(|&size| size >= 100));
    }
}

#[test]
fn synchronous_results_are_pinned() {
    let (registry, mut pins) = (Registry::builtin(), Pins::default());
    let problems = [
        random_knapsack(70, 1, 1000, 1),
        random_knapsack(45, 4, 1000, 2),
    ];
    for (algorithm, given) in synchronous(&registry, 12) {
        let description = algorithm.describe();
        let go = |problem| outcome(problem, algorithm, &given, Budget::Evaluations(1500));
        pins.add(
            description.name,
            &[description.revision],
            problems.iter().map(|it| go(it)),
        );
    }
    pins.assert_pinned(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/src/properties/synchronous.txt"
    ));
}
