//! A user's problem gets what it offers the abilities for, and nothing in silence.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{outcome, settings};
use crate::conformance::samples::random_knapsack;
use crate::{Bits, Budget, Direction, Error, ErrorKind, Handling, Items, Problem, Registry};
use crate::{Repairer, Rng, RunOptions, Score, check, run};

/// A knapsack of which the engine knows only what it offers.
pub(super) struct Stranger {
    items: Items,
    offers_items: bool,
    offers_repair: bool,
    scores: AtomicU64,
}

impl Stranger {
    pub fn new(offers_items: bool, offers_repair: bool) -> Self {
        Self {
            items: Items::new(random_knapsack(90, 3, 1000, 4).data().clone()).unwrap(),
            offers_items,
            offers_repair,
            scores: AtomicU64::new(0),
        }
    }
}

impl Problem for Stranger {
    fn bits(&self) -> usize {
        90
    }

    fn direction(&self) -> Direction {
        Direction::Maximise
    }

    fn score(&self, bits: &Bits) -> Score {
        self.scores.fetch_add(1, Ordering::Relaxed);
        self.items.data().score(bits)
    }

    fn prefers_batches(&self) -> bool {
        true
    }

    fn is_constrained(&self) -> bool {
        true
    }

    fn supports(&self, _: Handling) -> bool {
        true
    }

    fn items(&self) -> Option<&Items> {
        self.offers_items.then_some(&self.items)
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        self.offers_repair.then_some(self)
    }
}

impl Repairer for Stranger {
    fn repair(&self, bits: &mut Bits, randomness: f64, rng: &mut Rng) -> Result<(), Error> {
        while !self.items.data().score(bits).is_feasible() {
            let skipped = match rng.chance(randomness) {
                true => rng.below(bits.count_ones()),
                false => 0,
            };
            let dropped = bits.ones().nth(skipped).unwrap();
            bits.flip(dropped);
        }
        Ok(())
    }
}

#[test]
fn a_handling_is_refused_unless_the_problem_has_what_it_needs() {
    let registry = Registry::builtin();
    let bpso = registry.algorithm("bpso").unwrap();
    for (items, repair, refused) in [
        (false, false, &["greedy-repair", "repair", "eis"][..]),
        (false, true, &["eis"]),
        (true, false, &[]),
    ] {
        for handling in ["zero", "greedy-repair", "repair", "eis"] {
            let settings = settings(bpso, &[("constraints", handling.into())]);
            let found = check(&Stranger::new(items, repair), bpso, &settings);
            let expected = refused.contains(&handling).then_some(ErrorKind::Unsuited);
            assert_eq!(
                found.err().map(|error| error.kind()),
                expected,
                "{handling}"
            );
        }
    }
}

#[test]
fn a_repairer_makes_even_a_single_candidate_feasible() {
    let registry = Registry::builtin();
    let search = registry.algorithm("random-search").unwrap();
    let found = ["feasibility", "greedy-repair", "repair"].map(|handling| {
        let settings = settings(search, &[("constraints", handling.into())]);
        outcome(
            &Stranger::new(false, true),
            search,
            &settings,
            Budget::Evaluations(1),
        )
    });
    assert_eq!(
        found.each_ref().map(|it| it.best.is_feasible()),
        [false, true, true]
    );
    assert_ne!(found[1].bits, found[2].bits);
}

#[test]
fn no_algorithm_scores_a_users_problem_without_counting() {
    for algorithm in super::for_one_objective(&Registry::builtin()) {
        for (items, given) in [
            (false, &[][..]),
            (true, &[("constraints", "eis".into())]),
            (true, &[("constraints", "repair".into())]),
        ] {
            let (problem, settings) = (Stranger::new(items, false), settings(algorithm, given));
            if check(&problem, algorithm, &settings).is_ok() {
                let counted = outcome(&problem, algorithm, &settings, Budget::Evaluations(700));
                // The one more is the score that is reported.
                let scores = problem.scores.into_inner();
                assert!(
                    scores <= counted.evaluations + 1,
                    "{}",
                    algorithm.describe().name
                );
            }
        }
    }
}

#[test]
fn items_give_a_users_problem_the_repair_and_the_greed_of_a_knapsack() {
    let (registry, knapsack) = (Registry::builtin(), random_knapsack(90, 3, 1000, 4));
    let go = |problem: &dyn Problem, name, handling: &str, evaluations| {
        let algorithm = registry.algorithm(name).unwrap();
        let settings = settings(algorithm, &[("constraints", handling.into())]);
        outcome(
            problem,
            algorithm,
            &settings,
            Budget::Evaluations(evaluations),
        )
    };
    let problem = Stranger::new(true, false);
    assert_eq!(
        go(&problem, "greedy-ratio", "zero", 1),
        go(&knapsack, "greedy-ratio", "zero", 1)
    );
    for handling in ["greedy-repair", "repair"] {
        let found = go(&problem, "random-search", handling, 1);
        assert!(found.best.is_feasible(), "{handling}");
        let is_room_for = |item: usize| {
            let mut more = found.bits.clone();
            more.set(item, true);
            more != found.bits && problem.score(&more).is_feasible()
        };
        assert!(!(0..90).any(is_room_for), "{handling}");
    }

    let (bpso, empty) = (registry.algorithm("bpso").unwrap(), [Bits::zeros(90)]);
    let mut options = RunOptions::new(1, Budget::Evaluations(11));
    options.starts = &empty;
    let settings = settings(bpso, &[("constraints", "eis".into())]);
    let [ours, theirs] =
        [&knapsack as &dyn Problem, &problem].map(|it| run(it, bpso, &settings, &options).unwrap());
    assert_eq!((theirs.bits.count_ones(), &theirs), (10, &ours));
}
