//! The test part stays out of the search, and its intervals cover what they should.

use super::*;
use crate::interval::Sample;
use crate::{Scaling, over_splits};

#[test]
fn with_random_classes_the_test_error_stays_at_chance() {
    let (seeds, mut optimised, mut tested, mut claims) = (100, 0.0, 0.0, 0);
    for seed in 0..seeds {
        let selection = selection(noise(100, 40, 2, seed), Protocol::default(), seed);
        let found = search(&selection, "auto", 2000, seed).bits;
        let assessment = selection.assess(&found).unwrap();
        optimised += selection.cv_error(&found) / seeds as f64;
        tested += assessment.chosen.value / seeds as f64;
        claims += usize::from(assessment.against_guess.high < 0.0);
    }
    println!("cross-validated {optimised}, tested {tested}, {claims} claims");
    // The mean of 2,000 coins has a deviation of 0.011.
    assert!((tested - 0.5).abs() < 0.035, "{tested}");
    assert!(optimised < 0.3, "{optimised}");
    assert!(claims <= 7, "{claims}");
}

#[test]
fn nothing_in_the_test_rows_changes_the_search() {
    for (_, scaling) in Scaling::NAMED {
        let mut data = noise(80, 12, 2, 1);
        data.target = Target::Amounts((0..80).map(|row| data.features[3].value(row)).collect());
        data.features[0] = Feature::Numbers(vec![1.0; 80]);
        if let Feature::Numbers(values) = &mut data.features[3] {
            values.iter_mut().step_by(9).for_each(|it| *it = f64::NAN);
        }
        let protocol = with(|it| it.scaling = scaling);
        let before = selection(data.clone(), protocol.clone(), 1);
        let columns = data.features.iter_mut().filter_map(|it| match it {
            Feature::Numbers(values) => Some(values),
            Feature::Categories(_) => None,
        });
        let Target::Amounts(amounts) = &mut data.target else {
            unreachable!()
        };
        for (at, values) in columns.chain([amounts]).enumerate() {
            before
                .split()
                .test
                .iter()
                .for_each(|&row| values[row as usize] = 1e3 * (at + 1) as f64);
        }
        let after = selection(data, protocol, 1);
        let found = search(&before, "auto", 300, 1);
        assert_eq!(search(&after, "auto", 300, 1), found);
        assert_ne!(
            after.test_error(&found.bits),
            before.test_error(&found.bits)
        );
    }
}

fn sample(rows: u32, group_size: u32, has_classes: bool) -> Sample {
    Sample {
        weights: vec![1.0 / f64::from(rows); rows as usize],
        groups: (0..rows).map(|row| row / group_size).collect(),
        has_classes,
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn a_share_has_wilsons_interval() {
    // As SciPy's `binomtest(wrong, rows).proportion_ci(method="wilson")` gives them.
    for (wrong, rows, low, high) in [(81, 263, 0.2553, 0.3662), (0, 20, 0.0, 0.1611)] {
        let losses: Vec<f64> = (0..rows)
            .map(|row| f64::from(u8::from(row < wrong)))
            .collect();
        let found = sample(rows, 1, true).error(mean(&losses), &losses);
        assert!(
            (found.low - low).abs() < 1e-4 && (found.high - high).abs() < 1e-4,
            "{found:?}"
        );
    }
}

#[test]
fn intervals_cover_the_truth_about_as_often_as_they_say() {
    let (mut rng, trials) = (Rng::seeded(1), 2000);
    let mut covered = [0; 4];
    for _ in 0..trials {
        let mut coins = |count, chance| -> Vec<f64> {
            (0..count)
                .map(|_| f64::from(u8::from(rng.chance(chance))))
                .collect()
        };
        let (plain, other) = (coins(60, 0.1), coins(60, 0.2));
        let alike: Vec<f64> = coins(30, 0.3).into_iter().flat_map(|it| [it; 8]).collect();
        let squares: Vec<f64> = (0..60).map(|_| rng.normal().powi(2)).collect();
        let intervals = [
            (sample(60, 1, true).error(mean(&plain), &plain), 0.1),
            (
                sample(60, 1, true).difference(mean(&plain) - mean(&other), &plain, &other),
                -0.1,
            ),
            (sample(240, 8, true).error(mean(&alike), &alike), 0.3),
            (sample(60, 1, false).error(mean(&squares), &squares), 1.0),
        ];
        for (count, (interval, truth)) in covered.iter_mut().zip(intervals) {
            *count += usize::from((interval.low..=interval.high).contains(&truth));
        }
    }
    assert!(
        covered.iter().all(|it| (1840..=1970).contains(it)),
        "{covered:?}"
    );
}

#[test]
fn splits_of_one_table_get_the_corrected_interval() {
    // The variance is 0.0004 × (1/3 + 1/4), and Student's quantile 4.3027.
    let found = over_splits(&[0.01, 0.03, 0.05], 200.0, 800.0);
    assert!(
        (found.high - 0.03 - 4.3027 * 0.015_275).abs() < 1e-5,
        "{found:?}"
    );
    assert_eq!(over_splits(&[0.5], 200.0, 800.0).low, f64::NEG_INFINITY);
}
