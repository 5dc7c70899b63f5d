use std::sync::atomic::{AtomicU64, Ordering};

use volery_engine::conformance::check_problem;

use super::*;
use crate::judged_by;

#[test]
fn two_features_that_matter_only_together_are_found_among_40() {
    for seed in 0..20 {
        let pair = [seed as usize, 39 - seed as usize / 2];
        let selection = selection(planted(300, 40, pair, seed), Protocol::default(), seed);
        let Outcome {
            bits: found, best, ..
        } = search(&selection, "auto", 3000, seed);
        // A third feature can lower the cross-validated error by chance.
        assert!(
            found.get(pair[0]) && found.get(pair[1]) && found.count_ones() <= 3,
            "seed {seed}"
        );
        assert!(
            best.value <= selection.score(&subset(40, pair)).value,
            "seed {seed}"
        );
        assert!(selection.assess(&found).unwrap().against_all_features.high < 0.0);
    }
}

#[test]
fn a_few_telling_features_are_found_among_more_than_can_be_tried() {
    let telling = [10, 1500, 2999];
    for has_classes in [true, false] {
        let mut data = noise(150, 3000, 2, 1);
        let sum = |row| telling.iter().map(|&at| data.features[at].value(row)).sum();
        let sums: Vec<f64> = (0..150).map(sum).collect();
        data.target = match has_classes {
            true => Target::Classes(sums.iter().map(|&it| u32::from(it > 1.5)).collect()),
            false => Target::Amounts(sums),
        };
        let found = search(&selection(data, Protocol::default(), 1), "auto", 1000, 1).bits;
        assert!(
            telling.iter().all(|&at| found.get(at)) && found.count_ones() <= 5,
            "{has_classes}"
        );
    }
}

#[test]
fn auto_scores_each_allowed_subset_of_a_small_table_once_and_ends() {
    for (keep, max_features, subsets) in [
        (vec![], None, 255),
        (vec![2], Some(3), 1 + 7 + 21),
        (vec![1], Some(1), 1),
    ] {
        let protocol = with(|it| (it.keep, it.max_features) = (keep, max_features));
        let selection = selection(noise(60, 8, 3, 1), protocol, 1);
        let found = search(&selection, "auto", 10_000, 1);
        let all = (0..256).map(|word| selection.score(&Bits::from_words(8, vec![word]).unwrap()));
        let least = all
            .filter(|it| it.is_feasible())
            .map(|it| it.value)
            .fold(9.0, f64::min);
        assert_eq!((found.evaluations, found.best.value), (subsets, least));
    }
}

#[test]
fn the_empty_set_never_wins_nor_one_of_constants() {
    // Nearly all rows have one class, so having no features would predict best.
    let mut data = noise(60, 3, 2, 1);
    data.features[0] = Feature::Numbers(vec![4.0; 60]);
    for target in [
        Target::Classes((0..60).map(|row| u32::from(row < 8)).collect()),
        Target::Amounts((0..60).map(|row| f64::from(row % 7).powi(9)).collect()),
    ] {
        data.target = target;
        let selection = selection(
            data.clone(),
            with(|it| (it.neighbours, it.error_weight) = (1, 0.5)),
            1,
        );
        let value = |word| {
            selection
                .score(&Bits::from_words(3, vec![word]).unwrap())
                .value
        };
        assert!((2..8).all(|word| value(word) < value(0) && value(word) < value(1)));
    }
}

#[test]
fn every_algorithm_keeps_to_the_limit_and_the_kept_features() {
    let protocol = with(|it| (it.keep, it.max_features) = (vec![5, 69], Some(4)));
    let selection = selection(noise(40, 70, 2, 1), protocol, 1);
    for name in [
        "auto",
        "ebpso",
        "xbpso",
        "tvms-bpso",
        "bkoa",
        "hbkoa",
        "ga",
        "random-search",
    ] {
        let found = search(&selection, name, 200, 1);
        assert!(
            found.best.is_feasible() && found.bits.count_ones() <= 4,
            "{name}"
        );
        assert!(found.bits.get(5) && found.bits.get(69), "{name}");
        assert_eq!(selection.score(&found.bits), found.best, "{name}");
    }
}

#[test]
fn selections_conform() {
    let mut data = noise(40, 12, 2, 1);
    data.features[0] = Feature::Numbers(vec![f64::NAN; 40]);
    for (keep, max_features) in [
        (vec![], None),
        (vec![3], None),
        (vec![], Some(1)),
        (vec![0], Some(2)),
        (vec![0], Some(1)),
    ] {
        let protocol = with(|it| (it.keep, it.max_features) = (keep, max_features));
        assert_eq!(check_problem(&selection(data.clone(), protocol, 1)), Ok(()));
    }
}

#[test]
fn an_outside_judge_is_never_asked_of_the_empty_set() {
    static ASKED: AtomicU64 = AtomicU64::new(0);
    let error = |bits: &Bits| {
        ASKED.fetch_or(1 << bits.words()[0], Ordering::Relaxed);
        Ok(1e6 * bits.count_ones() as f64)
    };
    let problem = judged_by(3, &Protocol::default(), error).unwrap();
    assert_eq!(
        search(&*problem, "random-search", 200, 1).bits.count_ones(),
        1
    );
    assert_eq!(ASKED.load(Ordering::Relaxed), 0b1111_1110);
}
