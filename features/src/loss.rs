//! Turns predictions into an error: the mean over the parts of each part's own, as
//! scikit-learn's `cross_val_score` has it.

use std::ops::Range;

use crate::neighbours::Space;

/// The error of the folds, or of the test part.
pub(crate) struct Loss {
    /// For each row of the parts.
    truth: Vec<f64>,
    /// For each row, an index into `divisors`.
    kinds: Vec<u32>,
    /// A row counts for one over its divisor. Rows that share one are summed first, so that equal
    /// errors are equal bits whichever rows are wrong.
    divisors: Vec<u64>,
    /// What a squared error is divided by. Classes have none.
    variance: Option<f64>,
}

impl Loss {
    /// `parts` follow one another.
    pub fn new(space: &Space, parts: &[Range<usize>], balanced: bool) -> Self {
        let (mut truth, mut of_rows) = (Vec::new(), Vec::new());
        for part in parts {
            let targets = &space.target[part.clone()];
            let stratum = |&target: &f64| if balanced { target as usize } else { 0 };
            let mut sizes = vec![0_u64; space.classes.filter(|_| balanced).unwrap_or(1)];
            targets.iter().for_each(|it| sizes[stratum(it)] += 1);
            let strata = parts.len() * sizes.iter().filter(|&&size| size > 0).count();
            of_rows.extend(targets.iter().map(|it| strata as u64 * sizes[stratum(it)]));
            truth.extend(targets);
        }
        let mut divisors = of_rows.clone();
        divisors.sort_unstable();
        divisors.dedup();
        let kind = |own: &u64| divisors.partition_point(|other| other < own) as u32;
        Self {
            truth,
            kinds: of_rows.iter().map(kind).collect(),
            divisors,
            variance: space.classes.is_none().then(|| variance(space)),
        }
    }

    /// What each row costs: 0 or 1 for a class, and for an amount its squared error over the variance.
    pub fn of_rows(&self, predicted: &[f64]) -> impl Iterator<Item = f64> {
        (predicted.iter().zip(&self.truth)).map(|(predicted, truth)| match self.variance {
            Some(variance) => ((predicted - truth) * (predicted - truth) / variance).min(1e100),
            None => f64::from(u8::from(predicted != truth)),
        })
    }

    /// What each row counts for. They add up to 1.
    pub fn weights(&self) -> impl Iterator<Item = f64> {
        (self.kinds.iter()).map(|&kind| 1.0 / self.divisors[kind as usize] as f64)
    }

    pub fn error(&self, predicted: &[f64]) -> f64 {
        let mut sums = vec![0.0; self.divisors.len()];
        for (loss, &kind) in self.of_rows(predicted).zip(&self.kinds) {
            sums[kind as usize] += loss;
        }
        let shares = sums.iter().zip(&self.divisors);
        shares.map(|(sum, &divisor)| sum / divisor as f64).sum()
    }

    /// An error that no prediction within the range of these rows passes.
    pub fn ceiling(&self) -> f64 {
        let low = self.truth.iter().copied().fold(f64::INFINITY, f64::min);
        let high = self.truth.iter().copied().fold(low, f64::max);
        (self.variance).map_or(1.0, |variance| (high - low) * (high - low) / variance)
    }
}

/// The best prediction without features: the search's commonest class, or its mean amount.
pub(crate) fn guess(space: &Space) -> f64 {
    let targets = &space.target[..space.test.start];
    let Some(classes) = space.classes else {
        return targets.iter().sum::<f64>() / targets.len() as f64;
    };
    let mut sizes = vec![0; classes];
    targets.iter().for_each(|&class| sizes[class as usize] += 1);
    (0..classes)
        .rev()
        .max_by_key(|&class| sizes[class])
        .unwrap_or(0) as f64
}

/// Of the search's amounts. If they are all the same, errors are left as they are.
fn variance(space: &Space) -> f64 {
    let (targets, mean) = (&space.target[..space.test.start], guess(space));
    let squares: f64 = targets.iter().map(|it| (it - mean) * (it - mean)).sum();
    let varies = targets.iter().any(|&it| it != targets[0]);
    Some(squares / targets.len() as f64)
        .filter(|it| varies && it.is_normal())
        .unwrap_or(1.0)
}
