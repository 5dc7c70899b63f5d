//! How much each feature says of the target by itself. It only tells `auto` what to try first,
//! which matters where there are more features than evaluations.

use std::collections::BTreeMap;

use crate::neighbours::Space;

/// Numbers are cut into about this many equal parts.
const BINS: usize = 4;

/// The features, from the one that explains most in the search's rows.
pub(crate) fn ranking(space: &Space) -> Vec<usize> {
    let targets = &space.target[..space.test.start];
    let mean = targets.iter().sum::<f64>() / targets.len() as f64;
    // The part of the targets' sum of squares that one value for all these rows accounts for.
    // A class is a vector with a single one.
    let explained = |rows: &[(f32, f64)]| {
        let mut sums = BTreeMap::new();
        for &(_, target) in rows {
            let (axis, length) = match space.classes {
                Some(_) => (target as u32, 1.0),
                None => (0, target - mean),
            };
            *sums.entry(axis).or_insert(0.0) += length;
        }
        sums.values().map(|sum: &f64| sum * sum).sum::<f64>() / rows.len() as f64
    };
    let with_targets = |values: &[f32]| -> Vec<(f32, f64)> {
        values
            .iter()
            .copied()
            .zip(targets.iter().copied())
            .collect()
    };
    let all = with_targets(&vec![0.0; targets.len()]);
    let total: f64 = all.chunks(1).map(explained).sum();
    let by_chance = (total - explained(&all)) / (all.len() - 1).max(1) as f64;

    let relevance = space.columns.iter().map(|column| {
        let mut rows = with_targets(&column.rough);
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let least = if column.is_category || column.levels <= BINS {
            1
        } else {
            rows.len() / BINS
        };
        let (mut start, mut end, mut sum) = (0, 0, 0.0);
        for equal in rows.chunk_by(|a, b| a.0 == b.0) {
            end += equal.len();
            if end - start >= least || end == rows.len() {
                sum += explained(&rows[start..end]) - by_chance;
                start = end;
            }
        }
        sum
    });
    let relevance: Vec<f64> = relevance.collect();
    let mut order: Vec<usize> = (0..relevance.len()).collect();
    order.sort_by(|&a, &b| relevance[b].total_cmp(&relevance[a]));
    order
}
