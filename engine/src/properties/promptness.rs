//! A run ends soon after its time is up or it is cancelled, whatever it is doing.

use std::sync::atomic::AtomicBool;

use super::clock::{tick, ticks_of};
use super::{outcome, settings};
use crate::conformance::samples::random_knapsack;
use crate::{Bits, Budget, Direction, Incremental, Problem, Registry, RunError, RunOptions};
use crate::{Score, check, run};

/// Each score takes a simulated second.
#[derive(Clone, Copy)]
struct Slow {
    follows_flips: bool,
}

impl Problem for Slow {
    fn bits(&self) -> usize {
        1 << 14
    }

    fn direction(&self) -> Direction {
        Direction::Maximise
    }

    fn score(&self, bits: &Bits) -> Score {
        tick();
        Score::feasible(bits.count_ones() as f64)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental + '_>> {
        self.follows_flips.then(|| Box::new(*self) as _)
    }
}

impl Incremental for Slow {
    fn load(&mut self, _: &Bits) {}

    fn flip(&mut self, _: usize) {}

    fn score(&self) -> Score {
        tick();
        Score::feasible(0.0)
    }
}

#[test]
fn every_algorithm_ends_within_one_members_work_of_its_time_or_its_cancellation() {
    let problem = Slow {
        follows_flips: false,
    };
    for algorithm in Registry::builtin().algorithms() {
        let (name, settings) = (algorithm.describe().name, settings(algorithm, &[]));
        if check(&problem, algorithm, &settings).is_err() {
            continue;
        }
        // The kernels of one member's move, its score, and the last score of the run. The move of
        // an agent of `bgsa` also measures its distance to each of the forty.
        let grace = if name == "bgsa" { 50 } else { 10 };
        // Through the start and the first iteration of a population of a hundred.
        for end in (1..700).step_by(37) {
            let timed = ticks_of(None, || {
                outcome(&problem, algorithm, &settings, Budget::Seconds(end as f64));
            });
            assert!(
                (end..=end + grace).contains(&timed),
                "{name} took {timed} of {end} seconds"
            );

            let flag = &*Box::leak(Box::new(AtomicBool::new(false)));
            let mut options = RunOptions::new(7, Budget::Iterations(u64::MAX));
            options.cancel = Some(flag);
            let cancelled = ticks_of(Some((end, flag)), || {
                let ended = run(&problem, algorithm, &settings, &options);
                assert_eq!(ended, Err(RunError::Cancelled));
            });
            assert!(
                cancelled <= end + grace,
                "{name} took {cancelled} seconds, and was cancelled after {end}"
            );
        }
    }
}

#[test]
fn auto_ends_in_the_middle_of_a_sweep_and_counts_only_what_it_tried() {
    let registry = Registry::builtin();
    let auto = registry.algorithm("auto").unwrap();
    let problem = Slow {
        follows_flips: true,
    };
    let mut evaluations = 0;
    let seconds = ticks_of(None, || {
        let budget = Budget::Seconds(1000.0);
        evaluations = outcome(&problem, auto, &settings(auto, &[]), budget).evaluations;
    });
    assert!((1000..1300).contains(&seconds), "{seconds}");
    assert!(seconds.abs_diff(evaluations) < 10, "{evaluations}");
}

#[test]
fn a_long_random_repair_is_finished_greedily_when_the_time_is_up() {
    let (problem, registry) = (random_knapsack(10_000, 1, 1000, 1), Registry::builtin());
    let search = registry.algorithm("random-search").unwrap();
    let given = [
        ("constraints", "repair".into()),
        ("repair_randomness", 1.0.into()),
    ];
    let settings = settings(search, &given);
    let mut found = Vec::new();
    for budget in [Budget::Evaluations(1), Budget::Seconds(0.5)] {
        ticks_of(None, || {
            found.push(outcome(&problem, search, &settings, budget));
        });
    }
    let (whole, hurried) = (&found[0], &found[1]);
    assert!(hurried.evaluations == 1 && hurried.best.is_feasible());
    assert!(hurried.best.value > whole.best.value, "{:?}", hurried.best);
}
