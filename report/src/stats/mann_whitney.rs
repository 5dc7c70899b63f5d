//! The Mann-Whitney test, and Vargha and Delaney's effect size.

use super::{Method, normal_cdf};

/// The p-value is exact up to this product of the samples' sizes: thirty runs against thirty.
/// The normal approximation is poor where most runs tie at the optimum.
pub(crate) const EXACT_PAIRS: usize = 900;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RankSum {
    /// The number of pairs in which the first sample's value is larger, a tie counting a half.
    pub(crate) u: f64,
    /// `u` as a share of all pairs.
    pub(crate) a12: f64,
    pub(crate) p_value: f64,
    pub(crate) method: Method,
}

/// Tests two non-empty samples, each in rising order.
pub(crate) fn test(first: &[f64], second: &[f64]) -> RankSum {
    let (mut groups, mut twice_u) = (Vec::new(), 0);
    let (mut i, mut j) = (0, 0);
    while let Some(value) = first
        .get(i)
        .into_iter()
        .chain(second.get(j))
        .copied()
        .reduce(f64::min)
    {
        let equal = |rest: &[f64]| rest.iter().take_while(|&&other| other == value).count();
        let (from_first, from_second) = (equal(&first[i..]), equal(&second[j..]));
        twice_u += from_first * (2 * j + from_second);
        groups.push(from_first + from_second);
        (i, j) = (i + from_first, j + from_second);
    }
    let pairs = first.len() * second.len();
    let u = twice_u as f64 / 2.0;
    let (p_value, method) = if groups.len() == 1 {
        (1.0, Method::Identical)
    } else if pairs > EXACT_PAIRS {
        (normal(&groups, pairs as f64, u), Method::Normal)
    } else if twice_u <= pairs {
        (
            exact(&groups, first.len(), second.len(), twice_u),
            Method::Exact,
        )
    } else {
        (
            exact(&groups, second.len(), first.len(), 2 * pairs - twice_u),
            Method::Exact,
        )
    };
    RankSum {
        u,
        a12: u / pairs as f64,
        p_value,
        method,
    }
}

/// The normal approximation, corrected for ties and for continuity.
fn normal(groups: &[usize], pairs: f64, u: f64) -> f64 {
    let n = groups.iter().sum::<usize>() as f64;
    let ties: f64 = groups
        .iter()
        .map(|&size| size as f64)
        .map(|t| t * t * t - t)
        .sum();
    let variance = pairs / 12.0 * (n + 1.0 - ties / (n * (n - 1.0)));
    (2.0 * normal_cdf((0.5 - (u - pairs / 2.0).abs()) / variance.sqrt())).min(1.0)
}

/// Twice the smaller tail at `twice_u`, over all ways to deal the groups of tied values into
/// samples of `m` and `n`.
fn exact(groups: &[usize], m: usize, n: usize, twice_u: usize) -> f64 {
    // `ways[taken][s]` counts the deals so far that gave `taken` values and 2U = s to the first.
    let mut ways: Vec<Vec<f64>> = vec![Vec::new(); m + 1];
    ways[0].push(1.0);
    let mut dealt: usize = 0;
    for &size in groups {
        // Downwards, so that a row is read before this group adds to it.
        for taken in (dealt.saturating_sub(n)..=dealt.min(m)).rev() {
            let (lower, higher) = ways.split_at_mut(taken + 1);
            let from = &lower[taken];
            let mut choices = 1.0;
            for (to, more) in higher.iter_mut().zip(1..=size) {
                choices = choices * (size + 1 - more) as f64 / more as f64;
                let shift = more * (2 * (dealt - taken) + size - more);
                if dealt + size - taken - more > n || shift > twice_u {
                    continue;
                }
                to.resize(to.len().max((from.len() + shift).min(twice_u + 1)), 0.0);
                for (sum, count) in to[shift..].iter_mut().zip(from) {
                    *sum += choices * count;
                }
            }
        }
        dealt += size;
    }
    let all = (1..=m.min(n)).fold(1.0, |all, i| all * (m.max(n) + i) as f64 / i as f64);
    let at_most = ways[m].iter().sum::<f64>() / all;
    let at_least = 1.0 - at_most + ways[m][twice_u] / all;
    (2.0 * at_most.min(at_least)).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separate_samples_have_the_least_p_value() {
        let result = test(&[4.0, 5.0, 6.0], &[1.0, 2.0, 3.0]);
        assert_eq!((result.u, result.a12, result.p_value), (9.0, 1.0, 0.1));
    }

    #[test]
    fn two_distinct_values_reduce_to_fishers_test() {
        let mut misses = [1.0; 20];
        misses[..4].fill(0.0);
        let fisher = 2.0 * (20.0 * 19.0 * 18.0 * 17.0) / (40.0 * 39.0 * 38.0 * 37.0);
        assert!((test(&misses, &[1.0; 20]).p_value - fisher).abs() < 1e-12);
    }

    #[test]
    fn identical_samples_show_no_difference() {
        let result = test(&[f64::NEG_INFINITY; 50], &[f64::NEG_INFINITY; 40]);
        assert_eq!(
            (result.a12, result.p_value, result.method),
            (0.5, 1.0, Method::Identical)
        );
    }
}
