//! How far an error on test rows can be trusted. Every interval is at 95%.

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, StudentsT};

const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// A figure and its bounds, which are infinite where there is too little to go by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The estimate.
    pub value: f64,
    /// Its lower bound.
    pub low: f64,
    /// Its upper bound.
    pub high: f64,
}

impl Interval {
    /// Student's interval from this many independent parts.
    fn around(value: f64, variance: f64, parts: usize) -> Self {
        let reach = match StudentsT::new(0.0, 1.0, parts as f64 - 1.0) {
            Ok(student) => student.inverse_cdf(0.975) * variance.sqrt(),
            Err(_) => f64::INFINITY,
        };
        Self {
            value,
            low: value - reach,
            high: value + reach,
        }
    }

    /// Wilson's score interval for a share of this many rows.
    fn of_share(value: f64, rows: f64) -> Self {
        let prior = NORMAL_QUANTILE * NORMAL_QUANTILE / rows;
        let reach = (prior * (value * (1.0 - value) + prior / 4.0)).sqrt();
        let bound = |reach: f64| (value + prior / 2.0 + reach) / (1.0 + prior);
        Self {
            value,
            low: bound(-reach).clamp(0.0, value),
            high: bound(reach).min(1.0).max(value),
        }
    }
}

/// The rows of a test part.
pub(crate) struct Sample {
    /// They add up to 1.
    pub weights: Vec<f64>,
    /// Rows of one group are not independent. Without groups, each row has its own.
    pub groups: Vec<u32>,
    /// Whether a loss is 0 or 1.
    pub has_classes: bool,
}

impl Sample {
    /// `value` is the weighted sum of `losses`.
    pub fn error(&self, value: f64, losses: &[f64]) -> Interval {
        let (variance, groups) = self.variance(value, losses);
        if !self.has_classes {
            // Squared errors are skewed, so the interval is taken on their logarithm.
            let ratio = Interval::around(0.0, variance / (value * value), groups).high;
            let factor = if value > 0.0 { libm::exp(ratio) } else { 1.0 };
            return Interval {
                value,
                low: value / factor,
                high: value * factor,
            };
        }
        let rows = match value * (1.0 - value) / variance {
            _ if groups == losses.len() => self.effective_rows(),
            worth if variance > 1e-20 => worth.min(self.effective_rows()),
            _ => groups as f64,
        };
        Interval::of_share(value, rows)
    }

    /// The error of `losses` less that of `others`, which is `value`, on the same rows.
    pub fn difference(&self, value: f64, losses: &[f64], others: &[f64]) -> Interval {
        let each: Vec<f64> = losses.iter().zip(others).map(|(a, b)| a - b).collect();
        let (mut variance, groups) = self.variance(value, &each);
        if self.has_classes {
            // One more row that differs each way, or a few rows that agree would look certain.
            variance += 2.0 / (self.effective_rows() * self.effective_rows());
        }
        Interval::around(value, variance, groups)
    }

    fn effective_rows(&self) -> f64 {
        1.0 / self.weights.iter().map(|it| it * it).sum::<f64>()
    }

    /// Of a weighted mean, from the sums of its groups, and how many of those there are.
    fn variance(&self, mean: f64, values: &[f64]) -> (f64, usize) {
        let mut sums = BTreeMap::new();
        for ((group, weight), value) in self.groups.iter().zip(&self.weights).zip(values) {
            *sums.entry(group).or_insert(0.0) += weight * (value - mean);
        }
        let (groups, squares) = (sums.len(), sums.values().map(|it| it * it).sum::<f64>());
        (squares * groups as f64 / (groups.max(2) - 1) as f64, groups)
    }
}

/// The mean of a difference in test error over several splits of one table.
///
/// The splits share their rows, so more of them do not make it certain. This is the corrected
/// resampled interval of Nadeau and Bengio (2003, doi:10.1023/A:1024068626366).
pub fn over_splits(differences: &[f64], test_rows: f64, search_rows: f64) -> Interval {
    let count = differences.len() as f64;
    let mean = differences.iter().sum::<f64>() / count;
    let squares: f64 = differences.iter().map(|it| (it - mean) * (it - mean)).sum();
    // A few splits can agree by chance, but the figure is no finer than one row.
    let spread = (squares / (count - 1.0)).max(1.0 / (test_rows * test_rows));
    let variance = spread * (1.0 / count + test_rows / search_rows);
    Interval::around(mean, variance, differences.len())
}
