//! The test part and the folds of one run. They follow from the classes, the groups and a seed.

use std::cmp::Reverse;

use volery_engine::Rng;

use crate::{Dataset, Protocol};

/// Rows, counted from 0. Each stands in one list, in rising order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Split {
    /// The rows of the search. No fold is empty.
    pub folds: Vec<Vec<u32>>,
    /// The rows that the search never sees.
    pub test: Vec<u32>,
}

/// A group, or a row where there are none.
struct Unit {
    rows: Vec<u32>,
    /// Each class that it has, with its rows of it.
    classes: Vec<(usize, usize)>,
}

impl Split {
    /// The split of one run of a campaign. The data's codes must be below its number of rows.
    pub fn new(data: &Dataset, protocol: &Protocol, seed: u64, run: u32) -> Self {
        if let Some(given) = &protocol.given_folds {
            let (folds, test) = (rows_by_code(given), Vec::new());
            return Self { folds, test };
        }
        let mut rng = Rng::seeded(Rng::seeded(seed).next_u64() ^ u64::from(run));
        let mut units = units(data);
        rng.shuffle(&mut units);
        let classes = data.target.classes().unwrap_or(1);
        let mut test = take_test(&mut units, classes, protocol.test_share);
        let mut folds = deal(units, classes, protocol.folds);
        for rows in folds.iter_mut().chain([&mut test]) {
            rows.sort_unstable();
        }
        Self { folds, test }
    }

    /// How many rows the search has.
    pub fn search_rows(&self) -> usize {
        self.folds.iter().map(Vec::len).sum()
    }
}

fn rows_by_code(codes: &[u32]) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); codes.len()];
    for (row, &code) in codes.iter().enumerate() {
        lists[code as usize].push(row as u32);
    }
    lists.retain(|rows| !rows.is_empty());
    lists
}

fn units(data: &Dataset) -> Vec<Unit> {
    let lists = match &data.groups {
        Some(groups) => rows_by_code(groups),
        None => (0..data.rows() as u32).map(|row| vec![row]).collect(),
    };
    let unit = |rows: Vec<u32>| {
        let mut of_rows: Vec<_> = rows
            .iter()
            .map(|&row| data.target.class(row as usize))
            .collect();
        of_rows.sort_unstable();
        let classes = (of_rows
            .chunk_by(PartialEq::eq)
            .map(|same| (same[0], same.len())))
        .collect();
        Unit { rows, classes }
    };
    lists.into_iter().map(unit).collect()
}

fn class_sizes(units: &[Unit], classes: usize) -> Vec<usize> {
    let mut sizes = vec![0; classes];
    for &(class, rows) in units.iter().flat_map(|unit| &unit.classes) {
        sizes[class] += rows;
    }
    sizes
}

/// Takes each unit that brings the classes nearer to their share. The search keeps two units, and a
/// row of each class unless that would leave no test part.
fn take_test(units: &mut Vec<Unit>, classes: usize, share: f64) -> Vec<u32> {
    let sizes = class_sizes(units, classes);
    let (mut taken, mut test, mut left) = (vec![0; classes], Vec::new(), units.len());
    units.retain(|unit| {
        let gain = |&(class, rows): &(usize, usize)| {
            let lack = share * sizes[class] as f64 - taken[class] as f64;
            rows as f64 * (2.0 * lack - rows as f64) / sizes[class] as f64
        };
        let ends_class = |&(class, rows): &(usize, usize)| taken[class] + rows == sizes[class];
        let is_taken = left > 2
            && unit.classes.iter().map(gain).sum::<f64>() >= 0.0
            && !unit.classes.iter().any(ends_class);
        if is_taken {
            (unit.classes.iter()).for_each(|&(class, rows)| taken[class] += rows);
            test.extend(&unit.rows);
            left -= 1;
        }
        !is_taken
    });
    if test.is_empty() && share > 0.0 && units.len() > 2 {
        test = units.remove(0).rows;
    }
    test
}

/// Gives each unit, from the largest, to the fold that has least of its classes, and then of rows.
fn deal(mut units: Vec<Unit>, classes: usize, folds: usize) -> Vec<Vec<u32>> {
    let sizes = class_sizes(&units, classes);
    units.sort_by_key(|unit| (Reverse(unit.rows.len()), unit.classes[0].0));
    let mut dealt = vec![Vec::new(); folds.min(units.len())];
    let mut counts = vec![vec![0; classes]; dealt.len()];
    for unit in units {
        let overlap = |fold: usize| {
            let of_class = |&(class, rows): &(usize, usize)| {
                (counts[fold][class] * rows) as f64 / sizes[class] as f64
            };
            // Numbers of 0 and above are ordered as their bits are.
            unit.classes.iter().map(of_class).sum::<f64>().to_bits()
        };
        let fold = (0..dealt.len()).min_by_key(|&fold| (overlap(fold), dealt[fold].len()));
        let fold = fold.unwrap_or(0);
        (unit.classes.iter()).for_each(|&(class, rows)| counts[fold][class] += rows);
        dealt[fold].extend(unit.rows);
    }
    dealt
}
