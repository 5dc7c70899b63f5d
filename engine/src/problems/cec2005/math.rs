//! Elementary functions without branches or tables, so that loops over them vectorise.
//!
//! They use only exactly rounded operations, and so give the same bits on every processor.

use std::f64::consts::{LOG2_E, PI};

/// Adding this rounds to a whole number, and leaves that number in the low bits.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;

/// Taylor's series of `sin(pi r) / r` in `r^2`; the next term is below 2e-18.
const SINE: [f64; 11] = {
    let mut terms = [PI; 11];
    let mut k = 1;
    while k < terms.len() {
        terms[k] = -terms[k - 1] * PI * PI / (2 * k * (2 * k + 1)) as f64;
        k += 1;
    }
    terms
};

/// Taylor's series of `exp(r)`; for `|r| <= ln(2) / 2` the next term is below 5e-18.
const EXPONENTIAL: [f64; 14] = {
    let mut terms = [1.0; 14];
    let mut k = 1;
    while k < terms.len() {
        terms[k] = terms[k - 1] / k as f64;
        k += 1;
    }
    terms
};

/// Horner's rule on the even and odd terms apart, which halves the chain of dependent steps.
#[inline(always)]
fn polynomial<const N: usize>(terms: &[f64; N], x: f64) -> f64 {
    let square = x * x;
    let mut halves = [0.0; 2];
    for k in (0..N).rev() {
        halves[k % 2] = if k + 2 < N {
            halves[k % 2] * square + terms[k]
        } else {
            terms[k]
        };
    }
    halves[0] + x * halves[1]
}

/// `sin(pi t)^2`, from which every cosine here comes. It is exactly 0 at 0.
#[inline(always)]
pub(super) fn sin_pi_squared(t: f64) -> f64 {
    let r = t - ((t + ROUNDER) - ROUNDER);
    // Beyond 2^51 the rounding fails, and the phase means nothing anyway.
    let square = if r * r < 0.25 { r * r } else { 0.25 };
    let ratio = polynomial(&SINE, square);
    square * (ratio * ratio)
}

/// `exp(x)` for `x <= 1`. Below -700 it stays at `exp(-700)`, so it is never 0.
#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    // The first part has few enough bits that its product with the power is exact.
    const LN_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
    let x = if x > -700.0 { x } else { -700.0 };
    let shifted = x * LOG2_E + ROUNDER;
    let power = shifted - ROUNDER;
    let scale = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    polynomial(&EXPONENTIAL, x - power * LN_2[0] - power * LN_2[1]) * scale
}

/// `value`, or its nearest half if `distance` is a half or more.
#[inline(always)]
pub(super) fn stepped(value: f64, distance: f64) -> f64 {
    if distance.abs() < 0.5 {
        value
    } else {
        (2.0 * value).round() / 2.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_functions_agree_with_libm() {
        for step in -3000..3000 {
            let t = f64::from(step) / 997.0;
            assert!(
                (sin_pi_squared(t) - libm::sin(PI * t).powi(2)).abs() < 3e-15,
                "{t}"
            );
            let x = 1.0 - 200.0 * t.abs();
            assert!((exp(x) / libm::exp(x) - 1.0).abs() < 1e-15, "{x}");
        }
        assert!(sin_pi_squared(-3e300) <= 1.0 + 1e-15);
    }
}
