//! The kernel against every distance, sorted. The Python tests compare with scikit-learn.

use super::*;
use crate::Scaling;
use crate::neighbours::Vectors;

/// What the rows `from` predict for `row`.
fn predict(columns: &[(bool, Vec<f64>)], question: &Question, row: usize, from: &[usize]) -> f64 {
    let distance = |other: usize| -> f64 {
        let term = |(is_category, values): &(bool, Vec<f64>)| match values[row] - values[other] {
            gap if *is_category => f64::from(u8::from(gap != 0.0)),
            gap => gap * gap,
        };
        columns.iter().map(term).sum()
    };
    let mut all: Vec<(f64, usize)> = from.iter().map(|&it| (distance(it), it)).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (count, target) = (
        question.protocol.neighbours.min(all.len()),
        &question.data.target,
    );
    let last = all[count - 1].0;
    all.retain(|&(it, _)| it <= last * (1.0 + 1e-9));
    let nearer = all.partition_point(|&(it, _)| it < last * (1.0 - 1e-9));
    let tied = all.len() - nearer;
    let weight = |at| if at < nearer { tied } else { count - nearer };
    let votes = all
        .iter()
        .enumerate()
        .map(|(at, it)| (weight(at), target.value(it.1)));
    let Some(classes) = target.classes() else {
        return votes
            .map(|(weight, amount)| weight as f64 * amount)
            .sum::<f64>()
            / (count * tied) as f64;
    };
    let mut tally = vec![0; classes];
    votes.for_each(|(weight, class)| tally[class as usize] += weight);
    tally
        .iter()
        .position(|it| Some(it) == tally.iter().max())
        .unwrap() as f64
}

fn scaled(
    feature: &Feature,
    rows: usize,
    searched: &[usize],
    scaling: Scaling,
) -> (bool, Vec<f64>) {
    let mut values: Vec<f64> = (0..rows).map(|row| feature.value(row)).collect();
    if matches!(feature, Feature::Categories(_)) {
        return (true, values);
    }
    let mut known: Vec<f64> = searched
        .iter()
        .map(|&row| values[row])
        .filter(|it| !it.is_nan())
        .collect();
    known.sort_by(f64::total_cmp);
    let (range, middle) = (known[known.len() - 1] - known[0], known.len() / 2);
    let median = (known[middle] + known[known.len() - 1 - middle]) / 2.0;
    values
        .iter_mut()
        .filter(|it| it.is_nan())
        .for_each(|it| *it = median);
    let mean = |of: &dyn Fn(f64) -> f64| {
        searched.iter().map(|&row| of(values[row])).sum::<f64>() / searched.len() as f64
    };
    let centre = mean(&|it| it);
    let unit = match scaling {
        _ if range == 0.0 => f64::INFINITY,
        Scaling::MinMax => range,
        Scaling::Standard => mean(&|it| (it - centre).powi(2)).sqrt(),
        Scaling::None => 1.0,
    };
    (
        false,
        values.iter().map(|it| (it - known[0]) / unit).collect(),
    )
}

/// The predictions for the folds one after another, and those for the test part.
fn reference(selection: &Selection, features: &Bits) -> [Vec<f64>; 2] {
    let (question, split) = (selection.question(), selection.split());
    let wide = |rows: &[u32]| -> Vec<usize> { rows.iter().map(|&row| row as usize).collect() };
    let (searched, data) = (wide(&split.folds.concat()), &question.data);
    let column = |at: usize| {
        scaled(
            &data.features[at],
            data.rows(),
            &searched,
            question.protocol.scaling,
        )
    };
    let columns: Vec<_> = features.ones().map(column).collect();
    let of_part = |part: &Vec<u32>| -> Vec<f64> {
        let mut from = searched.clone();
        from.retain(|&row| part.binary_search(&(row as u32)).is_err());
        wide(part)
            .into_iter()
            .map(|row| predict(&columns, question, row, &from))
            .collect()
    };
    [
        split.folds.iter().flat_map(of_part).collect(),
        of_part(&split.test),
    ]
}

/// Columns of every awkward kind.
fn awkward(rows: usize, rng: &mut Rng) -> Vec<Feature> {
    let mut numbers =
        |draw: &dyn Fn(&mut Rng) -> f64| Feature::Numbers((0..rows).map(|_| draw(rng)).collect());
    let mut features = vec![
        numbers(&|rng| rng.unit()),
        numbers(&|rng| rng.normal()),
        numbers(&|rng| rng.below(2) as f64),
        numbers(&|rng| rng.below(2) as f64),
        numbers(&|rng| rng.below(4) as f64),
        numbers(&|rng| rng.below(11) as f64 / 10.0),
        numbers(&|_| 7.0),
        numbers(&|rng| {
            if rng.chance(0.2) {
                f64::NAN
            } else {
                rng.unit()
            }
        }),
        numbers(&|rng| if rng.chance(0.9) { 0.0 } else { rng.unit() }),
        // Clusters that single precision cannot see into.
        numbers(&|rng| rng.below(3) as f64 + 1e-4 * rng.unit()),
        numbers(&|rng| libm::exp(4.0 * rng.normal())),
    ];
    for levels in [2, 5, rows] {
        features.push(Feature::Categories(
            (0..rows).map(|_| rng.below(levels) as u32).collect(),
        ));
    }
    features
}

#[test]
fn every_prediction_is_the_references_on_every_instruction_set() {
    let mut rng = Rng::seeded(1);
    for case in 0..240 {
        let rows = [17, 40, 97, 260][case % 4];
        let target = match [0, 2, 3, 7][rng.below(4)] {
            0 => Target::Amounts((0..rows).map(|_| rng.normal()).collect()),
            classes => Target::Classes((0..rows).map(|_| rng.below(classes) as u32).collect()),
        };
        let data = Dataset {
            features: awkward(rows, &mut rng),
            groups: (rows > 50 && rng.chance(0.3))
                .then(|| (0..rows).map(|_| rng.below(20) as u32).collect()),
            target,
        };
        let protocol = with(|it| {
            it.neighbours = [1, 2, 4, 5, 5, rows / 4][rng.below(6)];
            it.folds = [2, 3, 10, 1000][rng.below(4)];
            it.scaling = Scaling::NAMED[rng.below(3)].1;
        });
        let mut selection = selection(data, protocol, case as u64);
        for density in [0.05, 0.15, 0.3, 0.9] {
            let bits = selection.bits();
            let features = subset(bits, (0..bits).filter(|_| rng.chance(density)));
            let answers = ["scalar", "avx2", "avx512"].map(|name| {
                selection.neighbours.vectors = Vectors::named(name);
                let neighbours = &selection.neighbours;
                [
                    neighbours.cross_validate(&features),
                    neighbours.test(&features),
                ]
                .concat()
            });
            assert!(
                answers.iter().all(|it| *it == answers[0]),
                "case {case}, {features}"
            );
            let expected = reference(&selection, &features).concat();
            assert_eq!(expected.len(), answers[0].len());
            for (place, (found, expected)) in answers[0].iter().zip(expected).enumerate() {
                assert!(
                    (found - expected).abs() < 1e-12,
                    "case {case}, {features}, place {place}"
                );
            }
        }
    }
}

#[test]
fn a_table_with_more_columns_than_rows_has_the_references_predictions() {
    let mut data = noise(70, 1, 3, 1);
    let mut rng = Rng::seeded(2);
    data.features = (0..60).flat_map(|_| awkward(70, &mut rng)).collect();
    let selection = selection(data, Protocol::default(), 1);
    for density in [0.03, 0.2, 0.5, 1.0] {
        let features = subset(840, (0..840).filter(|_| rng.chance(density)));
        let neighbours = &selection.neighbours;
        let found = [
            neighbours.cross_validate(&features),
            neighbours.test(&features),
        ];
        assert_eq!(found, reference(&selection, &features));
    }
}

#[test]
fn near_ties_that_single_precision_would_swap_keep_their_order() {
    // Each row of the first fold has one of its class at 1, and one of the other a hair further.
    let (mut values, mut classes, mut folds) = (Vec::new(), Vec::new(), Vec::new());
    for (at, side) in (0..200).zip([1.0, -1.0].into_iter().cycle()) {
        let centre = 10.0 * f64::from(at);
        values.extend([centre, centre + side, centre - side * (1.0 + 1e-7)]);
        classes.extend([1, 1, 0]);
        folds.extend([0, 1, 1]);
    }
    let data = Dataset {
        features: vec![Feature::Numbers(values)],
        target: Target::Classes(classes),
        groups: None,
    };
    let protocol = with(|it| (it.neighbours, it.given_folds) = (1, Some(folds)));
    let selection = selection(data, protocol, 1);
    let predicted = selection.neighbours.cross_validate(&subset(1, [0]));
    assert_eq!(predicted[..200], [1.0; 200]);
}

#[test]
fn threads_change_no_bit() {
    let mut data = noise(3000, 8, 2, 1);
    data.target = Target::Amounts((0..3000).map(|row| data.features[0].value(row)).collect());
    let alone = selection(data, Protocol::default(), 1);
    let (shared, all) = (alone.of_run(1, 1).with_threads(3), alone.all_features());
    assert_eq!(shared.cv_error(&all), alone.cv_error(&all));
}

#[test]
fn extreme_numbers_give_finite_errors() {
    for (_, scaling) in Scaling::NAMED {
        for (usual, odd) in [
            (1e-300, 1e100),
            (1e100, -1e100),
            (1.0, 1e100),
            (5e-324, 0.0),
        ] {
            let value = |row: usize| {
                if row == 3 {
                    odd
                } else {
                    usual * (row % 7) as f64 / 7.0
                }
            };
            let values: Vec<f64> = (0..40).map(value).collect();
            let data = Dataset {
                features: vec![
                    Feature::Numbers(values.clone()),
                    Feature::Categories((0..40).collect()),
                ],
                target: Target::Amounts(values),
                groups: None,
            };
            let first = selection(data, with(|it| it.scaling = scaling), 1);
            for own in (1..=20).map(|run| first.of_run(1, run)) {
                let all = own.all_features();
                let errors = [
                    own.score(&all).value,
                    own.assess(&all).unwrap().chosen.value,
                ];
                assert!(
                    errors.iter().all(|it| it.is_finite()),
                    "{usual} {odd} {errors:?}"
                );
            }
        }
    }
}
