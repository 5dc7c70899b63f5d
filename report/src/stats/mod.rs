//! Descriptive statistics and rank tests on plain numbers. Nothing here knows about campaigns.
//!
//! Every test is two-sided, and takes larger values as better.

pub(crate) mod exact;
pub(crate) mod friedman;
mod level;
pub(crate) mod mann_whitney;
pub(crate) mod nemenyi;
pub(crate) mod noise;
mod ranks;
pub(crate) mod wilcoxon;

use serde::Serialize;

pub(crate) use level::Level;
pub(crate) use ranks::Ranks;

/// How a p-value was obtained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Method {
    /// From the statistic's permutation distribution, given the ties.
    Exact,
    Normal,
    /// The samples do not differ at all, so there was nothing to test.
    Identical,
}

/// The mean, by compensated summation. Equal values give that value exactly, however many they
/// are, so that two algorithms that always reach the optimum tie.
pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    let &first = values.first()?;
    if values.iter().all(|&value| value == first) {
        return Some(first);
    }
    let (mut sum, mut lost) = (0.0_f64, 0.0);
    for &value in values {
        let next = sum + value;
        lost += if sum.abs() >= value.abs() {
            (sum - next) + value
        } else {
            (value - next) + sum
        };
        sum = next;
    }
    Some((sum + lost) / values.len() as f64)
}

/// The sample standard deviation (divisor n − 1), which a single value does not have.
pub(crate) fn deviation(values: &[f64]) -> Option<f64> {
    let centre = mean(values).filter(|_| values.len() > 1)?;
    let squares: f64 = values
        .iter()
        .map(|value| (value - centre) * (value - centre))
        .sum();
    Some((squares / (values.len() - 1) as f64).sqrt())
}

/// The quantile of a sorted, non-empty sample by linear interpolation, as in R and NumPy.
/// Next to a value of +∞ it is +∞.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * (sorted.len() - 1) as f64;
    let (low, high) = (
        sorted[position.floor() as usize],
        sorted[position.ceil() as usize],
    );
    if low == high {
        low
    } else {
        low + (high - low) * position.fract()
    }
}

/// A sample as Tukey's box plot shows it.
pub(crate) struct Distribution {
    /// The lower quartile, the median and the upper quartile.
    pub(crate) quartiles: [f64; 3],
    /// The furthest values within one and a half box lengths of the box.
    pub(crate) whiskers: [f64; 2],
    /// Values beyond the whiskers: both extremes, and an even selection if there are many.
    pub(crate) outliers: Vec<f64>,
}

impl Distribution {
    /// Describes a sorted, non-empty sample.
    pub(crate) fn new(sorted: &[f64]) -> Self {
        const MAX_OUTLIERS: usize = 24;
        let mut quartiles = [0.25, 0.5, 0.75].map(|share| quantile(sorted, share));
        let middle = [(sorted.len() - 1) / 2, sorted.len() / 2].map(|at| sorted[at]);
        quartiles[1] = exact::Mean::of(middle).map_or(quartiles[1], |median| median.rounded());
        let reach = 1.5 * (quartiles[2] - quartiles[0]);
        let first = sorted.partition_point(|&value| value < quartiles[0] - reach);
        let end = sorted.partition_point(|&value| value <= quartiles[2] + reach);
        let mut outliers = [&sorted[..first], &sorted[end..]].concat();
        outliers.dedup();
        if outliers.len() > MAX_OUTLIERS {
            let pick = |index: usize| outliers[index * (outliers.len() - 1) / (MAX_OUTLIERS - 1)];
            outliers = (0..MAX_OUTLIERS).map(pick).collect();
        }
        let whiskers = [
            sorted[first].min(quartiles[0]),
            sorted[end - 1].max(quartiles[2]),
        ];
        Self {
            quartiles,
            whiskers,
            outliers,
        }
    }
}

/// Holm's step-down adjustment of a family of p-values, in the order given.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut largest = 0.0_f64;
    for (step, index) in order.into_iter().enumerate() {
        largest = largest.max(p_values[index] * (p_values.len() - step) as f64);
        adjusted[index] = largest.min(1.0);
    }
    adjusted
}

/// The probability that a standard normal variable is at most `z`.
fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_values_have_that_mean_and_no_spread() {
        for count in [3, 20, 49] {
            let values = vec![481.069_368; count];
            assert_eq!(mean(&values), Some(481.069_368));
            assert_eq!(deviation(&values), Some(0.0));
        }
    }

    #[test]
    fn small_samples_lack_what_they_cannot_have() {
        assert_eq!(mean(&[]), None);
        assert_eq!(deviation(&[1.0]), None);
    }

    #[test]
    fn quantiles_interpolate_but_not_to_infinity() {
        assert_eq!(quantile(&[1.0, 2.0, 4.0, 8.0], 0.5), 3.0);
        assert_eq!(quantile(&[2.0, f64::INFINITY], 0.25), f64::INFINITY);
    }

    #[test]
    fn whiskers_stop_short_of_outliers() {
        let distribution = Distribution::new(&[1.0, 10.0, 11.0, 12.0, 13.0]);
        assert_eq!(
            (distribution.quartiles, distribution.whiskers),
            ([10.0, 11.0, 12.0], [10.0, 13.0])
        );
        assert_eq!(distribution.outliers, [1.0]);
    }

    #[test]
    fn holm_is_monotone_and_capped() {
        assert_eq!(holm(&[0.125, 0.0625, 0.75, 0.625]), [0.375, 0.25, 1.0, 1.0]);
        assert_eq!(holm(&[0.25, 0.25]), [0.5, 0.5]);
    }
}
