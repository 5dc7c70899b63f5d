//! Elementary functions as polynomials, good to a few parts in a million.

use std::f32::consts::{FRAC_PI_2, LN_2, LOG2_E, TAU};

use super::{Floats, Isa};

/// Adding this rounds to an integer and leaves it in the low bits of the float.
const ROUNDER: f32 = 12_582_912.0;

impl<I: Isa> Floats<I> {
    /// Horner's rule, highest power first.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f32; N]) -> Self {
        let mut sum = self.isa.splat(coefficients[0]);
        for &coefficient in &coefficients[1..] {
            sum = sum * self + coefficient;
        }
        sum
    }

    /// The nearest integer, for magnitudes below 2^22.
    #[inline(always)]
    pub fn round(self) -> Self {
        (self + ROUNDER) - ROUNDER
    }

    /// 2^x, saturating at 2^±100, so that no later product meets a slow subnormal.
    #[inline(always)]
    pub fn exp2(self) -> Self {
        let isa = self.isa;
        let x = self.clamp(-100.0, 100.0);
        let shifted = x + ROUNDER;
        let fraction = x - (shifted - ROUNDER);
        let power = fraction.polynomial([9.582_85e-3, 5.590_643e-2, 0.240_241, 0.693_124_2, 1.0]);
        Self::from_bits(
            isa,
            isa.add_u(power.bits(), isa.shift_left(shifted.bits(), 23)),
        )
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        (self * LOG2_E).exp2()
    }

    /// The logarithm of a positive number. Zero gives about −88.
    #[inline(always)]
    pub fn ln(self) -> Self {
        const SQRT_HALF: u32 = 0x3f35_04f3;
        const ONE: u32 = 0x3f80_0000;
        let isa = self.isa;
        // The offset puts the mantissa in [√½, √2), where the series is short.
        let offset = isa.add_u(self.bits(), isa.splat_u(ONE - SQRT_HALF));
        let exponent = Self::new(isa, isa.convert(isa.shift_right(offset, 23))) - 127.0;
        let mantissa = isa.add_u(
            isa.and(offset, isa.splat_u(0x7f_ffff)),
            isa.splat_u(SQRT_HALF),
        );
        let mantissa = Self::from_bits(isa, mantissa);
        let ratio = (mantissa - 1.0) / (mantissa + 1.0);
        exponent * LN_2 + ratio * (ratio * ratio).polynomial([2.0 / 7.0, 0.4, 2.0 / 3.0, 2.0])
    }

    /// A power of a number that is not negative.
    #[inline(always)]
    pub fn powf(self, exponent: f32) -> Self {
        (self.ln() * (exponent * LOG2_E))
            .exp2()
            .keep(self.greater(0.0))
    }

    /// sin(2πx).
    #[inline(always)]
    pub fn sin_turns(self) -> Self {
        let turn = self - self.round();
        let folded = turn.abs().min(0.5 - turn.abs()).times_sign(turn);
        let series = [39.536_7, -76.549_78, 81.601_006, -41.341_656, TAU];
        folded * (folded * folded).polynomial(series)
    }

    /// cos(2πx).
    #[inline(always)]
    pub fn cos_turns(self) -> Self {
        (self + 0.25).sin_turns()
    }

    #[inline(always)]
    pub fn sigmoid(self) -> Self {
        1.0 / (1.0 + (self * -LOG2_E).exp2())
    }

    /// |tanh x|.
    #[inline(always)]
    pub fn abs_tanh(self) -> Self {
        let decay = (self.abs() * (-2.0 * LOG2_E)).exp2();
        (1.0 - decay) / (1.0 + decay)
    }

    /// |atan x|, by formula 4.4.49 of Abramowitz and Stegun.
    #[inline(always)]
    pub fn abs_atan(self) -> Self {
        let x = self.abs();
        let reduced = x.min(1.0) / x.max(1.0);
        let angle = reduced
            * (reduced * reduced).polynomial([
                0.002_866_225_7,
                -0.016_165_737,
                0.042_909_615,
                -0.075_289_64,
                0.106_562_64,
                -0.142_089,
                0.199_935_51,
                -0.333_331_46,
                1.0,
            ]);
        self.isa.select(x.greater(1.0), FRAC_PI_2 - angle, angle)
    }

    /// |erf x|, by formula 7.1.26 of Abramowitz and Stegun.
    #[inline(always)]
    pub fn abs_erf(self) -> Self {
        let t = 1.0 / (1.0 + 0.327_591_1 * self.abs());
        let series = [
            1.061_405_4,
            -1.453_152,
            1.421_413_8,
            -0.284_496_72,
            0.254_829_6,
        ];
        1.0 - t * t.polynomial(series) * (-self * self).exp()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use crate::simd::{Isa, same_everywhere};

    macro_rules! assert_close {
        ($low:expr, $high:expr, |$x:ident| $ours:expr, $exact:expr) => {
            for step in 0..=2000 {
                let input: f32 = $low + ($high - $low) * step as f32 / 2000.0;
                let ours = same_everywhere(|| {
                    vectorised!(|isa| {
                        let $x = isa.splat(input);
                        $ours.block().0[0]
                    })
                });
                let $x = f64::from(input);
                let exact: f64 = $exact;
                let error = (f64::from(ours) - exact).abs() / exact.abs().max(1.0);
                assert!(
                    error < 1e-5,
                    "{} at {input}: {ours}, not {exact}",
                    stringify!($ours)
                );
            }
        };
    }

    #[test]
    fn functions_agree_with_the_platform() {
        assert_close!(-30.0, 30.0, |x| x.exp(), x.exp());
        assert_close!(1e-6, 40.0, |x| x.ln(), x.ln());
        assert_close!(0.0, 9.0, |x| x.powf(1.5), x.powf(1.5));
        assert_close!(-3.0, 3.0, |x| x.sin_turns(), (TAU * x).sin());
        assert_close!(-3.0, 3.0, |x| x.cos_turns(), (TAU * x).cos());
        assert_close!(-200.0, 200.0, |x| x.sigmoid(), 1.0 / (1.0 + (-x).exp()));
        assert_close!(-9.0, 9.0, |x| x.abs_tanh(), x.tanh().abs());
        assert_close!(-20.0, 20.0, |x| x.abs_atan(), x.atan().abs());
        assert_close!(-5.0, 5.0, |x| x.abs_erf(), libm::erf(x).abs());
    }
}
