use std::sync::atomic::AtomicBool;
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::samples::*;
use super::*;
use crate::auto::tests::run_auto;
use crate::problems::knapsack::Knapsack;
use crate::simd::same_everywhere;
use crate::{Budget, Problem, Rng, Score};

const AMPLE: Resources = Resources {
    alarm: Alarm::NEVER,
    threads: 1,
    memory: 1 << 28,
};

/// Searches for so many pieces of work, checking the packing and the bound all the way.
fn search_checked(
    data: &KnapsackData,
    resources: Resources,
    mut pieces: u64,
    optimum: i64,
) -> Presolved {
    let knapsack = Presolved::new(data);
    let check = || assert!(knapsack.best() <= optimum && optimum <= knapsack.bound());
    knapsack.search(resources, 1, &mut |_| {
        check();
        pieces = pieces.saturating_sub(1);
        pieces > 0
    });
    check();
    let score = Knapsack::new(data.clone()).unwrap().score(&knapsack.bits());
    assert_eq!(score, Score::feasible(knapsack.best() as f64));
    knapsack
}

fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn small_knapsacks_agree_with_brute_force(
        family in 0..FAMILIES,
        items in 1..=16usize,
        rows in prop::sample::select(vec![1, 1, 1, 2, 3, 9]),
        range in prop::sample::select(vec![10, 1000, 10_000_000_000, 5_000_000_000_000]),
        threads in 1..=3usize,
        seed: u64,
    ) {
        let data = generate(family, items, rows, range, seed);
        let optimum = brute_force(&data, 0, &mut data.capacities.clone());
        let knapsack = search_checked(&data, Resources { threads, ..AMPLE }, u64::MAX, optimum);
        prop_assert!(knapsack.is_proved());
        prop_assert!(relax(&data).bound >= optimum as f64);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn long_knapsacks_agree_with_the_textbook_table(
        family in 0..9usize, items in 30..250usize, threads in 1..=3usize, seed: u64,
    ) {
        let data = generate(family, items, 1, 300, seed);
        let knapsack = search_checked(&data, Resources { threads, ..AMPLE }, u64::MAX, optimum_by_table(&data));
        prop_assert!(knapsack.is_proved());
    }

    #[test]
    fn bounds_hold_under_any_cap(
        family in 0..9usize, items in 30..250usize, memory in 0..20_000usize, pieces in 1..300u64, seed: u64,
    ) {
        let data = generate(family, items, 1, 300, seed);
        search_checked(&data, Resources { threads: 1, memory, ..AMPLE }, pieces, optimum_by_table(&data));
    }
}

#[test]
fn envelopes_alone_keep_true_bounds_at_any_width_and_prove_when_wide() {
    for seed in 0..120 {
        let data = clustered(seed);
        let optimum = optimum_by_table(&data);
        let model = Model::select(&data, (0..data.profits.len()).collect(), &[0]);
        for (width, memory) in [(3, 0), (20, 1 << 12), (150, 1 << 20), (1 << 19, 1 << 30)] {
            let progress = single::by_envelopes(&model, width, Resources { memory, ..AMPLE });
            assert!((progress.best()..=progress.bound()).contains(&optimum));
            assert!(progress.is_proved() || width < 1 << 19, "seed {seed}");
            let total = |of: &[i64]| progress.packing().iter().map(|&it| of[it]).sum::<i64>();
            assert_eq!(total(&data.profits), progress.best());
            assert!(total(&data.weights[0]) <= data.capacities[0]);
        }
    }
}

#[test]
fn subset_sums_with_and_without_a_fill_agree_with_the_textbook_table() {
    let mut rng = Rng::seeded(1);
    for case in 0..400 {
        let (step, offset) = (1 + rng.below(200), rng.below(3));
        let mut weight = |item: usize| match case % 4 {
            0 => 1 + rng.below(9000),
            1 => step * (1 + rng.below(20)) + offset,
            2 => step * (1 + rng.below(20)) + usize::from(item < 3) * rng.below(step),
            _ => (200 + step + item / 5 * offset) << (item % 5),
        };
        let weights: Vec<i64> = (0..8 + case % 37).map(|it| weight(it) as i64).collect();
        let capacity = rng.below(weights.iter().sum::<i64>() as usize) as i64;
        let data = subset_sum(weights, capacity);
        let optimum = optimum_by_table(&data);
        assert!(search_checked(&data, AMPLE, u64::MAX, optimum).is_proved());
        let memory = rng.below(20_000);
        search_checked(&data, Resources { memory, ..AMPLE }, u64::MAX, optimum);
    }
}

#[test]
fn subset_sums_too_wide_for_a_table_are_proved_within_the_planners_work() {
    let mut rng = Rng::seeded(2);
    let mut draw = |count, most| Vec::from_iter((0..count).map(|_| 1 + rng.below(most) as i64));
    let proven = |weights, capacity| {
        let attempt = proof::prove(&subset_sum(weights, capacity), None);
        attempt.unwrap().optimum.map(|optimum| optimum as i64)
    };
    let weights = draw(80, 500_000_000);
    let fill = weights.iter().step_by(2).sum();
    assert_eq!(proven(weights, fill), Some(fill));

    // Only two weights do not end in 0, and they end in 1.
    let mut weights = Vec::from_iter(draw(300, 6_000_000).iter().map(|it| 10 * it));
    weights[..2].iter_mut().for_each(|weight| *weight += 1);
    assert_eq!(proven(weights, 5_000_000_007), Some(5_000_000_002));

    // With x of the first kind and y of the second, the sum is a(x + y) + y, and x + y is 999 at most.
    let a = 1_000_003;
    let packs = [a, a + 1].map(|kind| (0..10).map(move |power| kind << power));
    let packs = packs
        .into_iter()
        .flatten()
        .chain(draw(50, 900).into_iter().map(|it| a * it));
    assert_eq!(proven(packs.collect(), 1000 * a - 1), Some(999 * (a + 1)));
}

#[test]
fn the_tree_alone_finds_and_proves_the_optimum() {
    for seed in 0..60 {
        let data = correlated(18, 2 + seed as usize % 7, seed);
        let optimum = brute_force(&data, 0, &mut data.capacities.clone());
        let model = Model::select(
            &data,
            (0..18).collect(),
            &(0..data.capacities.len()).collect::<Vec<_>>(),
        );
        // With no memory, every node goes back to the frontier and is rebuilt.
        for memory in [0, 1 << 20] {
            assert_eq!(
                multi::optimum_by_tree(&model, memory),
                optimum,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_relaxation_meets_a_worked_example() {
    // The optimum takes a third of the first item and two thirds of the second, at prices 1 and 2.
    let weights = vec![vec![6, 3, 5], vec![3, 6, 5]];
    let data = KnapsackData {
        profits: vec![12, 15, 14],
        weights,
        capacities: vec![4, 5],
        profit_decimals: 0,
    };
    assert!((relax(&data).bound - 14.0).abs() < 1e-9);
    let prices = surrogate_multipliers(&data);
    assert!(
        (prices[0] - 1.0).abs() < 1e-9 && (prices[1] - 2.0).abs() < 1e-9,
        "{prices:?}"
    );
}

#[test]
fn each_ending_is_named() {
    let ending = |data: &KnapsackData, options: SolveOptions| {
        solve(data, &options, |_, _| ()).unwrap().ending
    };
    let patient = SolveOptions::new(Duration::MAX);
    let (hard, mut circle) = (correlated(300, 20, 1), generate(5, 300, 1, 1_000_000, 1));
    circle.capacities[0] = 50_000_000;
    assert_eq!(
        ending(&hard, SolveOptions::new(Duration::ZERO)),
        Ending::Time
    );
    assert_eq!(
        ending(
            &hard,
            SolveOptions {
                cancel: Some(&AtomicBool::new(true)),
                threads: 2,
                ..patient
            }
        ),
        Ending::Cancelled
    );
    assert_eq!(
        ending(
            &circle,
            SolveOptions {
                memory: 1000,
                ..patient
            }
        ),
        Ending::Memory
    );
    assert_eq!(ending(&correlated(40, 3, 1), patient), Ending::Optimal);
}

#[test]
fn an_optimum_is_given_only_with_a_proof() {
    let data = generate(1, 200, 1, 1000, 3);
    let proven = |data| proof::prove(data, None).unwrap().optimum;
    assert_eq!(proven(&data), Some(optimum_by_table(&data) as f64));
    assert_eq!(proven(&correlated(300, 20, 1)), None);
}

#[test]
fn a_proof_that_is_cancelled_half_way_ends_there_with_no_verdict() {
    let flag = &*Box::leak(Box::new(AtomicBool::new(false)));
    let data = correlated(300, 20, 1);
    let kernels = crate::properties::clock::ticks_of(Some((50, flag)), || {
        assert_eq!(proof::prove(&data, Some(flag)), Err(crate::Stop));
    });
    assert!((50..53).contains(&kernels), "{kernels}");
}

#[test]
fn the_alarm_cuts_a_large_relaxation_short_and_leaves_a_true_bound() {
    let data = correlated(1000, 30, 1);
    let model = Model::select(&data, (0..1000).collect(), &Vec::from_iter(0..30));
    let [(whole_work, tight), (work, loose)] = [false, true].map(|is_raised| {
        let alarm = Alarm {
            cancel: Some(&AtomicBool::new(is_raised)),
            deadline: None,
        };
        let (programme, mut prices) = (Programme::new(&model, alarm), Prices::default());
        let work = Relaxation::whole(&programme).solve(&programme, 0, &mut prices);
        (work, prices.bound)
    });
    assert!(work * 10 < whole_work && loose >= tight);
}

#[test]
fn auto_repeats_on_every_instruction_set_and_keeps_to_its_budget() {
    let data = correlated(150, 11, 2);
    let (bound, knapsack) = (relax(&data).bound, Knapsack::new(data).unwrap());
    let outcome = same_everywhere(|| run_auto(&knapsack, Budget::Evaluations(20_001)));
    assert_eq!(outcome.evaluations, 20_001);
    assert!(
        outcome.best.is_feasible() && outcome.best.value > 0.993 * bound,
        "{:?} of {bound}",
        outcome.best
    );
    assert!(outcome.best.value > run_auto(&knapsack, Budget::Evaluations(1)).best.value);
    assert_eq!(run_auto(&knapsack, Budget::Iterations(33)).iterations, 33);
}

#[test]
fn auto_stops_at_a_proof() {
    let data = generate(1, 200, 1, 1000, 3);
    let optimum = optimum_by_table(&data) as f64;
    assert_eq!(
        run_auto(&Knapsack::new(data).unwrap(), Budget::Iterations(u64::MAX))
            .best
            .value,
        optimum
    );
}
