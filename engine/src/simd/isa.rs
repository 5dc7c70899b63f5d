//! The operations that an instruction set supplies.

use super::Floats;

/// Lanes in a vector, on every instruction set, so that draws and sums keep one order.
pub(crate) const LANES: usize = 16;

/// One vector in memory, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Block<T>(pub [T; LANES]);

/// Proof that the processor has an instruction set. A mask holds lane `i` in bit `i`.
///
/// Kernels reach the `_f` operations through [`Floats`].
pub(crate) trait Isa: Copy {
    type F: Copy;
    type U: Copy;

    /// Calls `work` in a function compiled for this instruction set.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat_f(self, value: f32) -> Self::F;
    fn load_f(self, block: &Block<f32>) -> Self::F;
    fn store_f(self, value: Self::F) -> Block<f32>;
    fn add_f(self, a: Self::F, b: Self::F) -> Self::F;
    fn sub_f(self, a: Self::F, b: Self::F) -> Self::F;
    fn mul_f(self, a: Self::F, b: Self::F) -> Self::F;
    fn div_f(self, a: Self::F, b: Self::F) -> Self::F;
    fn sqrt_f(self, a: Self::F) -> Self::F;
    /// `a` where `a < b`, else `b`: a NaN in `a` gives `b`.
    fn min_f(self, a: Self::F, b: Self::F) -> Self::F;
    /// `a` where `a > b`, else `b`: a NaN in `a` gives `b`.
    fn max_f(self, a: Self::F, b: Self::F) -> Self::F;
    fn less_f(self, a: Self::F, b: Self::F) -> u16;
    fn select_f(self, mask: u16, set: Self::F, clear: Self::F) -> Self::F;
    fn bits_of(self, a: Self::F) -> Self::U;
    fn with_bits(self, a: Self::U) -> Self::F;
    /// Converts lanes read as signed integers.
    fn convert(self, a: Self::U) -> Self::F;

    fn splat_u(self, value: u32) -> Self::U;
    fn load_u(self, block: &Block<u32>) -> Self::U;
    fn store_u(self, value: Self::U) -> Block<u32>;
    /// Wraps, as do `sub_u` and `sum_u`.
    fn add_u(self, a: Self::U, b: Self::U) -> Self::U;
    fn sub_u(self, a: Self::U, b: Self::U) -> Self::U;
    fn sum_u(self, a: Self::U) -> u32;
    fn and(self, a: Self::U, b: Self::U) -> Self::U;
    fn xor(self, a: Self::U, b: Self::U) -> Self::U;
    fn shift_left(self, a: Self::U, by: u32) -> Self::U;
    fn shift_right(self, a: Self::U, by: u32) -> Self::U;
    fn rotate_left(self, a: Self::U, by: u32) -> Self::U;
    fn at_most_u(self, a: Self::U, b: Self::U) -> u16;
    /// `a` where the mask is set, zero elsewhere.
    fn keep_u(self, mask: u16, a: Self::U) -> Self::U;
    fn min_u(self, a: Self::U, b: Self::U) -> Self::U;
    fn least_u(self, a: Self::U) -> u32;

    /// Reads each lane as two 16-bit numbers without a sign, as do the next two. Sums saturate.
    fn add_halves(self, a: Self::U, b: Self::U) -> Self::U;
    fn sub_halves(self, a: Self::U, b: Self::U) -> Self::U;
    fn min_halves(self, a: Self::U, b: Self::U) -> Self::U;

    /// Neither sum may wrap.
    #[inline(always)]
    fn two_sums_u(self, a: Self::U, b: Self::U) -> [u32; 2] {
        [self.sum_u(a), self.sum_u(b)]
    }

    /// The position of the one that has `rank` ones below it.
    #[inline(always)]
    fn nth_one(self, word: u64, rank: usize) -> usize {
        crate::bits::nth_one(word, rank)
    }

    #[inline(always)]
    fn splat(self, value: f32) -> Floats<Self> {
        Floats::new(self, self.splat_f(value))
    }

    #[inline(always)]
    fn load(self, block: &Block<f32>) -> Floats<Self> {
        Floats::new(self, self.load_f(block))
    }

    #[inline(always)]
    fn select(self, mask: u16, set: Floats<Self>, clear: Floats<Self>) -> Floats<Self> {
        Floats::new(self, self.select_f(mask, set.raw, clear.raw))
    }

    /// One where the mask is set, zero elsewhere.
    #[inline(always)]
    fn ones(self, mask: u16) -> Floats<Self> {
        self.splat(1.0).keep(mask)
    }
}
