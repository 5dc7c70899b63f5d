//! Friedman's test with the correction for ties, and Iman and Davenport's form of it.

use statrs::function::{beta::checked_beta_reg, factorial::ln_factorial, gamma::checked_gamma_ur};

use super::Ranks;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Friedman {
    /// Chi-squared, with one degree of freedom fewer than there are algorithms.
    pub(crate) statistic: f64,
    pub(crate) p_value: f64,
    /// Iman and Davenport's F. It is unbounded, and absent, when all instances agree on the order.
    pub(crate) f_statistic: Option<f64>,
    pub(crate) f_p_value: f64,
}

/// The test on each instance's ranks of the algorithms. It needs two of each.
pub(crate) fn test(instances: &[&Ranks]) -> Option<Friedman> {
    let algorithms = instances.first()?.of.len();
    if instances.len() < 2 || algorithms < 2 {
        return None;
    }
    let (n, k) = (instances.len() as f64, algorithms as f64);
    // Ranks are multiples of a half, so these sums are exact and can be compared with `==`.
    let centred = |rank: f64| rank - (k + 1.0) / 2.0;
    let total: f64 = instances
        .iter()
        .flat_map(|row| &row.of)
        .map(|&r| centred(r).powi(2))
        .sum();
    let between: f64 = (0..algorithms)
        .map(|column| {
            instances
                .iter()
                .map(|row| centred(row.of[column]))
                .sum::<f64>()
                .powi(2)
        })
        .sum();
    if between == 0.0 {
        return Some(Friedman {
            statistic: 0.0,
            p_value: 1.0,
            f_statistic: Some(0.0),
            f_p_value: 1.0,
        });
    }
    let statistic = (k - 1.0) * between / total;
    let p_value = checked_gamma_ur((k - 1.0) / 2.0, statistic / 2.0).ok()?;
    let residual = n * total - between;
    let (f_statistic, f_p_value) = if residual > 0.0 {
        let (d1, d2) = (k - 1.0, (k - 1.0) * (n - 1.0));
        let p_value = checked_beta_reg(d2 / 2.0, d1 / 2.0, residual / (n * total)).ok()?;
        (Some((n - 1.0) * between / residual), p_value)
    } else {
        (None, chance_of_agreement(instances))
    };
    Some(Friedman {
        statistic,
        p_value,
        f_statistic,
        f_p_value,
    })
}

/// The exact probability that shuffling each instance's ranks leaves them all in one order.
fn chance_of_agreement(instances: &[&Ranks]) -> f64 {
    let first = instances[0];
    let alike: f64 = first
        .ties
        .iter()
        .map(|&size| ln_factorial(size as u64))
        .sum();
    libm::exp((alike - ln_factorial(first.of.len() as u64)) * (instances.len() - 1) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(rows: &[[f64; 3]]) -> Option<Friedman> {
        let ranks: Vec<Ranks> = rows.iter().map(|row| Ranks::new(row)).collect();
        test(&ranks.iter().collect::<Vec<_>>())
    }

    #[test]
    fn identical_results_show_no_difference() {
        let result = of(&[[5.0; 3], [8.0; 3]]).unwrap();
        assert_eq!(
            (result.statistic, result.p_value, result.f_p_value),
            (0.0, 1.0, 1.0)
        );
    }

    #[test]
    fn perfect_agreement_has_its_exact_probability() {
        let result = of(&[[1.0, 2.0, 3.0]; 3]).unwrap();
        assert_eq!((result.statistic, result.f_statistic), (6.0, None));
        assert!((result.p_value - (-3.0_f64).exp()).abs() < 1e-12);
        assert!((result.f_p_value - 1.0 / 36.0).abs() < 1e-12);
    }

    #[test]
    fn one_instance_cannot_be_tested() {
        assert_eq!(of(&[[1.0, 2.0, 3.0]]), None);
    }
}
