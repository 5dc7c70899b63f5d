//! What a program that holds the engine needs: failures, starts, progress and batches.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use super::abilities::Stranger;
use super::{Counted, outcome, settings};
use crate::conformance::samples::random_knapsack;
use crate::*;

/// Counts ones, until its scores run out.
#[derive(Default)]
pub(super) struct Metered {
    scores_left: AtomicU64,
    pub batches: Mutex<Vec<usize>>,
}

impl Metered {
    pub fn new(scores: u64) -> Self {
        Self {
            scores_left: scores.into(),
            ..Self::default()
        }
    }
}

impl Problem for Metered {
    fn bits(&self) -> usize {
        40
    }

    fn direction(&self) -> Direction {
        Direction::Maximise
    }

    fn score(&self, bits: &Bits) -> Score {
        self.try_score(bits).unwrap_or(Score::INVALID)
    }

    fn try_score(&self, bits: &Bits) -> Result<Score, Error> {
        match self.scores_left.fetch_sub(1, Ordering::Relaxed) {
            0 => Err(Error::new("the licence has expired")),
            _ => Ok(Score::feasible(bits.count_ones() as f64)),
        }
    }

    fn prefers_batches(&self) -> bool {
        true
    }

    fn score_batch(&self, candidates: &[Bits]) -> Result<Vec<Score>, Error> {
        self.batches.lock().unwrap().push(candidates.len());
        candidates.iter().map(|bits| self.try_score(bits)).collect()
    }
}

/// Draws eight candidates at a time, from the fitness of the last.
struct Sampler {
    in_batches: bool,
}

impl Algorithm for Sampler {
    fn describe(&self) -> Description {
        Description::new("sampler", "")
    }

    fn run(&self, _: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let (mut batch, mut fitness) = (vec![Bits::zeros(search.bits()); 8], Vec::<f64>::new());
        loop {
            search.next_iteration()?;
            let mut rng = Rng::seeded(search.iterations() ^ fitness.iter().sum::<f64>().to_bits());
            batch.iter_mut().for_each(|bits| bits.randomise(&mut rng));
            if self.in_batches {
                search.evaluate_batch(&mut batch, &mut fitness)?;
            } else {
                fitness = batch
                    .iter_mut()
                    .map(|bits| search.evaluate(bits))
                    .collect::<Result<_, _>>()?;
            }
        }
    }
}

#[test]
fn a_failed_score_fails_the_run_at_once_with_its_reason() {
    let registry = Registry::builtin();
    let sampler: &dyn Algorithm = &Sampler { in_batches: true };
    // The last is the score that would be reported.
    for (algorithm, good) in registry
        .algorithms()
        .chain([sampler])
        .zip([0, 130, 300].into_iter().cycle())
    {
        let (problem, settings) = (Metered::new(good), settings(algorithm, &[]));
        if check(&problem, algorithm, &settings).is_ok() {
            let options = RunOptions::new(1, Budget::Evaluations(300));
            let error = run(&problem, algorithm, &settings, &options).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Score);
            assert_eq!(error.to_string(), "the licence has expired");
            assert_eq!(
                problem.scores_left.into_inner(),
                u64::MAX,
                "it was asked again"
            );
        }
    }
}

#[test]
fn a_batch_is_one_call_within_the_budget_and_changes_no_result() {
    let both = |problem: &dyn Problem, handling: &str| {
        [true, false].map(|in_batches| {
            let sampler = Sampler { in_batches };
            let settings = settings(&sampler, &[("constraints", handling.into())]);
            outcome(problem, &sampler, &settings, Budget::Evaluations(29))
        })
    };
    let metered = Metered::new(1000);
    for (problem, handling) in [
        (&metered as &dyn Problem, "feasibility"),
        (&Stranger::new(false, true), "repair"),
        (&Stranger::new(true, true), "eis"),
        (&random_knapsack(50, 2, 100, 1), "repair"),
    ] {
        let [batched, single] = both(problem, handling);
        assert_eq!(batched, single, "{handling}");
    }
    assert_eq!(*metered.batches.lock().unwrap(), [8, 8, 8, 5]);
}

#[test]
fn a_first_population_is_one_batch_and_the_run_is_the_same() {
    for algorithm in super::for_one_objective(&Registry::builtin()) {
        let (name, settings) = (algorithm.describe().name, settings(algorithm, &[]));
        let problem = Metered::new(u64::MAX);
        if settings.get("population").is_some() {
            let go = |problem| outcome(problem, algorithm, &settings, Budget::Evaluations(900));
            assert_eq!(go(&problem), go(&MaxOnes { bits: 40 }), "{name}");
            let batches = problem.batches.lock().unwrap();
            // A colony has a source for every two bees.
            assert!(batches[0] >= settings.count("population") / 2, "{name}");
        }
    }
}

#[test]
fn no_run_ends_below_its_starts_and_each_is_counted_once() {
    let knapsack = random_knapsack(80, 1, 1000, 3);
    let best = solve(
        knapsack.data(),
        &SolveOptions::new(Duration::MAX),
        |_, _| (),
    )
    .unwrap();
    let mut starts = vec![Bits::zeros(80); 25];
    starts[24] = best.bits;
    for algorithm in super::for_one_objective(&Registry::builtin()) {
        let (name, settings) = (algorithm.describe().name, settings(algorithm, &[]));
        let mut options = RunOptions::new(1, Budget::Evaluations(1500));
        options.starts = &starts;
        let found = run(&knapsack, algorithm, &settings, &options).unwrap();
        assert_eq!(found.best.value, best.best, "{name}");

        let counted = Counted::new(80);
        if let Ok(found) = run(&counted, algorithm, &settings, &options) {
            assert_eq!(
                counted.evaluations.into_inner(),
                found.evaluations,
                "{name}"
            );
        }
    }
}

#[test]
fn a_search_goes_on_from_its_start() {
    let (registry, problem) = (Registry::builtin(), MaxOnes { bits: 400 });
    let start = [format!("{}{}", "1".repeat(340), "0".repeat(60))
        .parse()
        .unwrap()];
    for name in ["one-plus-one-ea", "auto", "chu-beasley-ga"] {
        let algorithm = registry.algorithm(name).unwrap();
        let mut options = RunOptions::new(1, Budget::Evaluations(4000));
        let fresh = run(&problem, algorithm, &settings(algorithm, &[]), &options).unwrap();
        options.starts = &start;
        let found = run(&problem, algorithm, &settings(algorithm, &[]), &options).unwrap();
        assert!(
            found.best.value > 340.0 && found.trace != fresh.trace,
            "{name}: {:?}",
            found.best
        );
        assert!(
            found.trace[1].evaluations < 2000,
            "{name}: {:?}",
            found.trace[1]
        );

        let error = run(
            &MaxOnes { bits: 9 },
            algorithm,
            &settings(algorithm, &[]),
            &options,
        );
        assert_eq!(
            error.unwrap_err().to_string(),
            "starting solution 1 has 400 bits, and the problem 9"
        );
    }
}

#[test]
fn a_watcher_sees_the_users_bits_changes_nothing_and_can_end_the_run() {
    let (registry, problem) = (Registry::builtin(), random_knapsack(120, 4, 1000, 3));
    let ebpso = registry.algorithm("ebpso").unwrap();
    let settings = settings(ebpso, &[("constraints", "repair".into())]);
    let options = RunOptions::new(7, Budget::Iterations(30));
    let mut progress = Vec::new();
    let watched = run_watched(&problem, ebpso, &settings, &options, |now| {
        assert_eq!(problem.score(now.bits), now.best);
        progress.push(now.progress);
        ControlFlow::Continue(())
    });
    assert_eq!(watched, run(&problem, ebpso, &settings, &options));
    assert!(progress.is_sorted() && progress.len() > 30 && progress.last() == Some(&1.0));

    let ended = run_watched(&problem, ebpso, &settings, &options, |now| {
        match now.iterations {
            5 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    });
    assert_eq!(ended.unwrap().iterations, 5);
}

#[test]
fn a_cancelled_run_keeps_its_best_if_asked() {
    let registry = Registry::builtin();
    let bpso = registry.algorithm("bpso").unwrap();
    for keep_if_cancelled in [false, true] {
        let flag = AtomicBool::new(false);
        let mut options = RunOptions::new(1, Budget::Iterations(u64::MAX));
        (options.cancel, options.keep_if_cancelled) = (Some(&flag), keep_if_cancelled);
        let ended = run_watched(
            &MaxOnes { bits: 99 },
            bpso,
            &settings(bpso, &[]),
            &options,
            |now| {
                flag.store(now.iterations == 3, Ordering::Relaxed);
                ControlFlow::Continue(())
            },
        );
        let expected = if keep_if_cancelled {
            Ok(3)
        } else {
            Err(ErrorKind::Cancelled)
        };
        assert_eq!(
            ended.map(|it| it.iterations).map_err(|it| it.kind()),
            expected
        );
    }
}

#[test]
fn any_problem_is_solved_and_only_a_bound_makes_it_optimal() {
    let mut options = SolveOptions::new(Duration::MAX);
    options.threads = 3;
    let ones = solve_problem(&MaxOnes { bits: 70 }, &options, |_, _| ()).unwrap();
    assert_eq!(
        (ones.best, ones.bound, ones.ending),
        (70.0, 70.0, Ending::Optimal)
    );
    let failed = solve_problem(&Metered::new(500), &options, |_, _| ());
    assert_eq!(failed.unwrap_err().kind(), ErrorKind::Score);

    options.time = Duration::ZERO;
    let repaired = solve_problem(&Stranger::new(false, true), &options, |_, _| ()).unwrap();
    assert!(
        repaired.feasible && repaired.bound == f64::INFINITY && repaired.ending == Ending::Time
    );
}
