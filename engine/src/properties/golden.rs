//! Pinned results. An algorithm whose results change must raise its revision, so that stored runs
//! are not mixed with new ones. `VOLERY_BLESS=1` then rewrites `golden.txt`.

use std::fmt::Write;

use super::{Counted, outcome, settings};
use crate::problems::knapsack::tests::random_knapsack;
use crate::{Algorithm, Budget, Problem, Registry, check};

fn fingerprint(algorithm: &dyn Algorithm) -> u64 {
    let problems: [&dyn Problem; 3] = [
        &random_knapsack(150, 1, 1000, 1),
        &random_knapsack(70, 5, 1000, 2),
        &Counted::new(90),
    ];
    let settings = settings(algorithm, &[]);
    let accepted = problems
        .into_iter()
        .filter(|&problem| check(problem, algorithm, &settings).is_ok());
    let outcomes =
        accepted.map(|problem| outcome(problem, algorithm, &settings, Budget::Evaluations(3000)));
    let bytes = outcomes.flat_map(|outcome| postcard::to_stdvec(&outcome).unwrap());
    // FNV-1a, as the standard library's hash may change between versions.
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

#[test]
fn results_change_only_with_a_new_revision() {
    let mut found = String::new();
    for algorithm in Registry::builtin().algorithms() {
        let description = algorithm.describe();
        writeln!(
            found,
            "{} {} {:016x}",
            description.name,
            description.revision,
            fingerprint(algorithm)
        )
        .unwrap();
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/properties/golden.txt");
    if std::env::var_os("VOLERY_BLESS").is_some() {
        std::fs::write(path, &found).unwrap();
    }
    let pinned = std::fs::read_to_string(path).unwrap();
    let changed: Vec<_> = found
        .lines()
        .filter(|line| !pinned.lines().any(|known| known == *line))
        .collect();
    assert!(
        changed.is_empty(),
        "raise the revisions, then test with VOLERY_BLESS=1: {changed:#?}"
    );
}
