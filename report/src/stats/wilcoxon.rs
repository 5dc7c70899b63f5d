//! Wilcoxon's signed-rank test.

use super::{Method, Ranks, normal_cdf};

/// How zeros are treated and the p-value is found.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule {
    /// Zeros are dropped. Up to this many other differences, the p-value is exact.
    ExactUpTo(usize),
    /// Zeros are ranked and then dropped, and the p-value is the normal approximation.
    Pratt,
}

/// One instance's difference between two algorithms.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Difference {
    /// A difference that outweighs any in `value`, such as one in the share of feasible runs.
    pub(crate) standing: f64,
    pub(crate) value: f64,
}

impl Difference {
    fn size(self) -> Self {
        Self {
            standing: self.standing.abs(),
            value: self.value.abs(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SignedRank {
    /// The sums of the ranks of the positive and the negative differences.
    pub(crate) plus: f64,
    pub(crate) minus: f64,
    /// How many differences are positive, zero and negative.
    pub(crate) signs: [usize; 3],
    pub(crate) p_value: f64,
    pub(crate) method: Method,
}

pub(crate) fn test(differences: &[Difference], rule: Rule) -> SignedRank {
    let zero = Difference::default();
    let non_zero: Vec<Difference> = differences.iter().copied().filter(|&d| d != zero).collect();
    let zeros = differences.len() - non_zero.len();
    let mut ranks = Ranks::new(&non_zero.iter().map(|d| d.size()).collect::<Vec<_>>()).of;
    if matches!(rule, Rule::Pratt) {
        ranks.iter_mut().for_each(|rank| *rank += zeros as f64);
    }
    let (mut plus, mut minus, mut signs) = (0.0_f64, 0.0, [0, zeros, 0]);
    for (&difference, rank) in non_zero.iter().zip(&ranks) {
        let (sum, sign) = if difference > zero {
            (&mut plus, 0)
        } else {
            (&mut minus, 2)
        };
        *sum += rank;
        signs[sign] += 1;
    }
    let (p_value, method) = match rule {
        _ if ranks.is_empty() => (1.0, Method::Identical),
        Rule::ExactUpTo(limit) if ranks.len() <= limit => (
            (2.0 * lower_tail(&ranks, plus.min(minus))).min(1.0),
            Method::Exact,
        ),
        _ => {
            // This is the variance of the sum under random signs, with ties and zeros allowed for.
            let variance: f64 = ranks.iter().map(|rank| rank * rank / 4.0).sum();
            (
                2.0 * normal_cdf(-(plus - minus).abs() / 2.0 / variance.sqrt()),
                Method::Normal,
            )
        }
    };
    SignedRank {
        plus,
        minus,
        signs,
        p_value,
        method,
    }
}

/// The probability that the ranks to which a fair coin gives a plus sum to at most `limit`.
fn lower_tail(ranks: &[f64], limit: f64) -> f64 {
    let scale = if ranks.iter().all(|rank| rank.fract() == 0.0) {
        1.0
    } else {
        2.0
    };
    let mut steps: Vec<usize> = ranks.iter().map(|rank| (rank * scale) as usize).collect();
    steps.sort_unstable();
    let length = (limit * scale) as usize + 1;
    // `ways[s]` counts the subsets that sum to s; a float holds 2^n for every n that comes here.
    let (mut ways, mut next) = (vec![0.0; length], vec![0.0; length]);
    ways[0] = 1.0;
    let mut reach = 1;
    for step in steps.into_iter().take_while(|&step| step < length) {
        reach = (reach + step).min(length);
        next[..step].copy_from_slice(&ways[..step]);
        for ((sum, without), with) in next[step..reach].iter_mut().zip(&ways[step..]).zip(&ways) {
            *sum = without + with;
        }
        std::mem::swap(&mut ways, &mut next);
    }
    libm::ldexp(ways.iter().sum(), -(ranks.len() as i32))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(values: &[f64], rule: Rule) -> SignedRank {
        let differences = values.iter().map(|&value| Difference {
            standing: 0.0,
            value,
        });
        test(&differences.collect::<Vec<_>>(), rule)
    }

    #[test]
    fn tied_ranks_are_enumerated_exactly() {
        // Ranks 1.5, 1.5, 3, 4: three of the sixteen subsets sum to at most 1.5.
        let result = of(&[1.0, -1.0, 0.0, 2.0, 5.0], Rule::ExactUpTo(10));
        assert_eq!(
            (result.plus, result.minus, result.signs),
            (8.5, 1.5, [3, 1, 1])
        );
        assert_eq!((result.p_value, result.method), (0.375, Method::Exact));
    }

    #[test]
    fn no_differences_read_as_identical() {
        for rule in [Rule::Pratt, Rule::ExactUpTo(10)] {
            let result = of(&[0.0, -0.0], rule);
            assert_eq!((result.p_value, result.method), (1.0, Method::Identical));
        }
    }

    #[test]
    fn a_difference_in_standing_outranks_any_value() {
        let differences = [
            Difference {
                standing: -0.1,
                value: 0.0,
            },
            Difference {
                standing: 0.0,
                value: 1e9,
            },
        ];
        let result = test(&differences, Rule::Pratt);
        assert_eq!((result.plus, result.minus), (1.0, 2.0));
    }
}
