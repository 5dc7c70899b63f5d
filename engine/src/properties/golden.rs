//! Every algorithm's pinned results on knapsacks and on a plain function. The crate of the families
//! pins the other problems.

use super::{Counted, outcome, settings};
use crate::conformance::Pins;
use crate::conformance::samples::{Conflicting, random_knapsack};
use crate::{Budget, KNAPSACKS, Problem, Registry, check};

#[test]
fn results_change_only_with_a_new_revision() {
    let (registry, mut pins) = (Registry::builtin(), Pins::default());
    let problems: [&dyn Problem; 3] = [
        &random_knapsack(150, 1, 1000, 1),
        &random_knapsack(70, 5, 1000, 2),
        &Counted::new(90),
    ];
    for algorithm in super::for_one_objective(&registry) {
        let (description, settings) = (algorithm.describe(), settings(algorithm, &[]));
        let revisions = [
            description.revision,
            KNAPSACKS.revisions.problem,
            KNAPSACKS
                .revisions
                .auto
                .filter(|_| description.uses_solvers)
                .unwrap_or(1),
        ];
        let outcomes = (problems.into_iter())
            .filter(|&problem| check(problem, algorithm, &settings).is_ok())
            .map(|problem| outcome(problem, algorithm, &settings, Budget::Evaluations(3000)));
        pins.add(description.name, &revisions, outcomes);
    }
    // A general method, which no family pins.
    let auto = registry.algorithm("auto").unwrap();
    let front = outcome(
        &Conflicting::problem(90, false),
        auto,
        &settings(auto, &[]),
        Budget::Evaluations(3000),
    );
    pins.add("auto/front", &[auto.describe().revision], [front]);
    pins.assert_pinned(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/src/properties/golden.txt"
    ));
}
