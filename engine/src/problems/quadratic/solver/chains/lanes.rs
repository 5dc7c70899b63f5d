//! The numbers in the chains' lanes: 16 bits where the weights allow, and otherwise 32.

use super::CHAINS;

/// A number for each chain, which never straddles more cache lines than it must.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Vector<L>(pub [L; CHAINS]);

/// Sums and products wrap, so a result that fits is right even if a step towards it did not.
pub(super) trait Lane: Copy + Default + Ord + Into<i64> + 'static {
    /// An exponential draw and a temperature, whose product is a threshold.
    type Draw: Copy;
    type Heat: Copy;

    const ZERO: Self;
    const MAX_FIELD: f64;

    fn round(number: f64) -> Self;
    fn spin(side: bool) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn draw(exponential: f32) -> Self::Draw;
    fn heat(temperature: f64) -> Self::Heat;
    /// What a spin changes by: twice its opposite if the flip is taken, and otherwise nothing.
    fn change(spin: Self, field: Self, draw: Self::Draw, heat: Self::Heat) -> Self;
}

macro_rules! arithmetic {
    () => {
        const ZERO: Self = 0;
        const MAX_FIELD: f64 = Self::MAX as f64;

        #[inline(always)]
        fn round(number: f64) -> Self {
            (number + 0.5f64.copysign(number)) as Self
        }

        #[inline(always)]
        fn spin(side: bool) -> Self {
            if side { -1 } else { 1 }
        }

        #[inline(always)]
        fn plus(self, other: Self) -> Self {
            self.wrapping_add(other)
        }

        #[inline(always)]
        fn times(self, other: Self) -> Self {
            self.wrapping_mul(other)
        }
    };
}

impl Lane for i16 {
    /// In 8192ths and in halves, so that the high half of their product is a quarter of a threshold.
    type Draw = u16;
    type Heat = u16;

    arithmetic!();

    #[inline(always)]
    fn draw(exponential: f32) -> u16 {
        (exponential * 8192.0) as u16
    }

    fn heat(temperature: f64) -> u16 {
        (temperature * 2.0) as u16
    }

    #[inline(always)]
    fn change(spin: Self, field: Self, draw: u16, heat: u16) -> Self {
        let quarter = ((u32::from(draw) * u32::from(heat)) >> 16) as u16;
        let half = quarter.saturating_add(quarter);
        let threshold = half.saturating_add(half).min(0x7fff) as i16;
        let is_taken = spin.wrapping_mul(field) >= threshold.wrapping_neg();
        spin.wrapping_mul(-2) & -i16::from(is_taken)
    }
}

impl Lane for i32 {
    type Draw = f32;
    type Heat = f32;

    arithmetic!();

    #[inline(always)]
    fn draw(exponential: f32) -> f32 {
        exponential
    }

    fn heat(temperature: f64) -> f32 {
        -temperature as f32
    }

    #[inline(always)]
    fn change(spin: Self, field: Self, draw: f32, heat: f32) -> Self {
        let is_taken = spin.wrapping_mul(field) as f32 >= draw * heat;
        spin.wrapping_mul(-2) & -i32::from(is_taken)
    }
}
