//! The kernels against plain item-by-item versions of the same rules.

use super::{Knapsack, KnapsackData};
use crate::conformance::samples::random_knapsack;
use crate::packing::{Improvement, Repair};
use crate::simd::same_everywhere;
use crate::{Bits, Problem, Rng};

/// Every layout, at sizes on both sides of a block and a word.
fn shapes() -> impl Iterator<Item = Knapsack> {
    let layouts = [
        (1, 1000),
        (5, 1000),
        (15, 1000),
        (16, 1000),
        (40, 1000),
        (1, 1 << 40),
        (3, 1 << 40),
    ];
    [1, 7, 17, 64, 65, 203].into_iter().flat_map(move |items| {
        layouts.map(|(capacities, range)| random_knapsack(items, capacities, range, items as u64))
    })
}

fn pack_if_it_fits(problem: &Knapsack, bits: &mut Bits, item: usize) -> bool {
    bits.set(item, true);
    let fits = problem.score(bits).is_feasible();
    bits.set(item, fits);
    fits
}

#[test]
fn scorers_agree_with_a_fresh_score_on_near_and_far_candidates() {
    for problem in shapes() {
        same_everywhere(|| {
            let (mut rng, mut scorer) = (Rng::seeded(1), problem.scorer());
            let mut bits = Bits::zeros(problem.bits());
            for step in 0..40 {
                if step % 8 == 7 {
                    bits.randomise(&mut rng);
                }
                bits.flip(rng.below(problem.bits()));
                assert_eq!(scorer.score(&bits, &mut rng), problem.score(&bits));
            }
        });
    }
}

#[test]
fn greedy_repair_drops_from_the_end_and_adds_from_the_start() {
    let mut rng = Rng::seeded(2);
    for problem in shapes() {
        let mut scorer = problem.scorer();
        for _ in 0..4 {
            let mut bits = Bits::random(problem.bits(), &mut rng);
            let mut expected = bits.clone();
            while !problem.score(&expected).is_feasible() {
                expected.flip(expected.ones().last().unwrap());
            }
            for item in 0..problem.bits() {
                pack_if_it_fits(&problem, &mut expected, item);
            }
            let score = scorer.repair(&mut bits, Repair::new(0.0), &mut rng);
            assert_eq!((score, bits), (problem.score(&expected), expected));
        }
    }
}

#[test]
fn random_repair_ends_feasible_and_full() {
    for problem in shapes() {
        for randomness in [0.03, 0.5, 1.0] {
            let (score, mut bits) = same_everywhere(|| {
                let mut rng = Rng::seeded(3);
                let mut bits = Bits::random(problem.bits(), &mut rng);
                (
                    problem
                        .scorer()
                        .repair(&mut bits, Repair::new(randomness), &mut rng),
                    bits,
                )
            });
            assert!(score.is_feasible() && score == problem.score(&bits));
            for item in 0..problem.bits() {
                assert!(bits.get(item) || !pack_if_it_fits(&problem, &mut bits, item));
            }
        }
    }
}

#[test]
fn one_repair_step_is_random_with_the_stated_probability() {
    // Equal weights and room for all but one, or for just one: a single drop, or a single add.
    const ITEMS: usize = 130;
    const TRIALS: usize = 60_000;
    for (start, capacity, by_ratio) in [(true, ITEMS - 1, ITEMS - 1), (false, 1, 0)] {
        let (ones, capacities) = (vec![1; ITEMS], vec![capacity as i64]);
        let data = KnapsackData {
            profits: ones.clone(),
            weights: vec![ones],
            capacities,
            profit_decimals: 0,
        };
        let problem = Knapsack::new(data).unwrap();
        let (mut rng, mut scorer) = (Rng::seeded(4), problem.scorer());
        let mut chosen = [0.0; ITEMS];
        for _ in 0..TRIALS {
            let mut bits: Bits = std::iter::repeat_n(start, ITEMS).collect();
            scorer.repair(&mut bits, Repair::new(0.3), &mut rng);
            chosen[bits.iter().position(|bit| bit != start).unwrap()] += 1.0;
        }
        for (item, count) in chosen.into_iter().enumerate() {
            let expected =
                TRIALS as f64 * (0.3 / ITEMS as f64 + if item == by_ratio { 0.7 } else { 0.0 });
            assert!(
                (count - expected).abs() < 4.5 * expected.sqrt(),
                "item {item}: {count}"
            );
        }
    }
}

#[test]
fn eis_tries_unpacked_items_in_order_and_counts_each() {
    let mut rng = Rng::seeded(5);
    for problem in shapes() {
        for limit in [0, 1, 70, 500] {
            let mut bits = Bits::zeros(problem.bits());
            for item in (0..problem.bits()).step_by(9) {
                pack_if_it_fits(&problem, &mut bits, item);
            }
            let unpacked: Vec<_> = (0..problem.bits())
                .filter(|&item| !bits.get(item))
                .take(limit)
                .collect();
            let (mut expected, mut last_gain) = (bits.clone(), 0);
            for (tried, &item) in unpacked.iter().enumerate() {
                if pack_if_it_fits(&problem, &mut expected, item) {
                    last_gain = tried as u64 + 1;
                }
            }
            let mut improve = |shuffled| {
                let (mut bits, mut scorer) = (bits.clone(), problem.scorer());
                scorer.score(&bits, &mut rng);
                let improved = scorer.improve(
                    &mut bits,
                    Improvement {
                        shuffled,
                        tries: limit as u64,
                    },
                    &mut rng,
                );
                assert!(improved.score.is_feasible() && improved.score == problem.score(&bits));
                assert_eq!(improved.tries, unpacked.len() as u64);
                (bits, improved.last_gain)
            };
            assert_eq!(improve(0), (expected, last_gain));
            improve(problem.bits() / 2);
            improve(problem.bits());
        }
    }
}

#[test]
fn invalid_data_is_refused() {
    let intact = random_knapsack(4, 2, 10, 1).data().clone();
    let faults: [fn(&mut KnapsackData); 5] = [
        |data| data.profits[0] = -1,
        |data| data.weights[1][3] = i64::MAX,
        |data| data.weights[1].truncate(2),
        |data| data.capacities.clear(),
        |data| data.profit_decimals = 99,
    ];
    for fault in faults {
        let mut data = intact.clone();
        fault(&mut data);
        assert!(Knapsack::new(data).is_err());
    }
}
