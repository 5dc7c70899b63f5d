use std::collections::HashSet;

use super::*;
use crate::Split;

fn with_class_sizes(sizes: &[usize]) -> Dataset {
    let classes = (0..)
        .zip(sizes)
        .flat_map(|(class, &size)| vec![class; size]);
    Dataset {
        target: Target::Classes(classes.collect()),
        ..noise(sizes.iter().sum(), 2, 2, 1)
    }
}

fn spread(counts: impl Iterator<Item = usize> + Clone) -> usize {
    counts.clone().max().unwrap() - counts.min().unwrap()
}

#[test]
fn classes_are_spread_evenly_and_the_search_keeps_each() {
    let data = with_class_sizes(&[103, 40, 7, 2, 1]);
    for run in 1..=20 {
        let split = Split::new(&data, &Protocol::default(), 1, run);
        let of_class = |rows: &Vec<u32>, class| {
            rows.iter()
                .filter(|&&row| data.target.class(row as usize) == class)
                .count()
        };
        assert_eq!(
            [0, 1, 2, 3, 4].map(|class| of_class(&split.test, class)),
            [21, 8, 1, 0, 0]
        );
        assert_eq!(split.folds.len(), 10);
        assert!(spread(split.folds.iter().map(Vec::len)) <= 1);
        assert!((0..5).all(|class| spread(split.folds.iter().map(|it| of_class(it, class))) <= 1));
        let mut all = [split.folds.concat(), split.test].concat();
        all.sort_unstable();
        assert!(all.into_iter().eq(0..153));
    }
}

#[test]
fn a_split_follows_from_the_seed_and_the_run_alone() {
    let (data, usual) = (noise(100, 3, 2, 1), Protocol::default());
    let other = with(|it| (it.neighbours, it.max_features) = (1, Some(2)));
    assert_eq!(
        Split::new(&data, &usual, 4, 2),
        Split::new(&data, &other, 4, 2)
    );
    let pairs = (1..=5).flat_map(|seed| (1..=5).map(move |run| (seed, run)));
    let tests: HashSet<_> = pairs
        .map(|(seed, run)| Split::new(&data, &usual, seed, run).test)
        .collect();
    assert_eq!(tests.len(), 25);
}

#[test]
fn no_group_is_split() {
    for (count, folds) in [(40, 10), (6, 5), (3, 2)] {
        let groups: Vec<u32> = (0..240).map(|row| row % count).collect();
        let data = Dataset {
            groups: Some(groups.clone()),
            ..noise(240, 2, 3, 1)
        };
        for run in 1..=20 {
            let split = Split::new(&data, &Protocol::default(), 1, run);
            let distinct = |rows: &Vec<u32>| {
                rows.iter()
                    .map(|&row| groups[row as usize])
                    .collect::<HashSet<_>>()
                    .len()
            };
            let seen: usize = split.folds.iter().chain([&split.test]).map(distinct).sum();
            assert_eq!((seen, split.folds.len()), (count as usize, folds));
            assert!(
                (36..=80).contains(&split.test.len()),
                "{}",
                split.test.len()
            );
            assert!(split.folds.iter().all(|fold| !fold.is_empty()));
        }
    }
}

#[test]
fn what_cannot_be_scored_is_refused_with_its_cause() {
    type Change = fn(&mut Dataset, &mut Protocol);
    let cases: [(Change, &str); 13] = [
        (
            |data, _| *data = noise(6, 2, 2, 1),
            "too few for 5 neighbours",
        ),
        (
            |data, _| data.target = Target::Classes(vec![1; 30]),
            "only one class",
        ),
        (
            |data, _| data.target = Target::Classes(vec![u32::MAX; 30]),
            "limit of 1000 classes",
        ),
        (
            |data, _| data.target = Target::Amounts(vec![f64::NAN; 30]),
            "the target needs numbers",
        ),
        (|data, _| data.features.clear(), "no feature"),
        (
            |data, _| data.features[1] = Feature::Numbers(vec![1.0; 29]),
            "feature 2 needs",
        ),
        (|data, _| data.groups = Some(vec![0; 30]), "two groups"),
        (
            |data, _| data.groups = Some(vec![30; 30]),
            "the groups need",
        ),
        (|_, it| it.keep = vec![3], "`keep`"),
        (
            |_, it| (it.keep, it.max_features) = (vec![0, 1], Some(1)),
            "a subset needs 2",
        ),
        (|_, it| it.error_weight = f64::NAN, "`error_weight`"),
        (|_, it| it.folds = usize::MAX, "`folds`"),
        (|_, it| it.given_folds = Some(vec![0, 1]), "given folds"),
    ];
    for (change, cause) in cases {
        let (mut data, mut protocol) = (noise(30, 3, 2, 1), Protocol::default());
        change(&mut data, &mut protocol);
        let error = Question { data, protocol }.first_run(1).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
