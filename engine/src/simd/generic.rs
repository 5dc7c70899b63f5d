//! AVX2, NEON and the portable kernels, through `fearless_simd`.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u16x32, u32x16};

use super::{Block, Isa};

#[derive(Clone, Copy)]
pub(crate) struct Generic<S>(pub(super) S);

macro_rules! operations {
    ($(fn $name:ident($simd:pat $(, $argument:ident: $type:ty)*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            let $simd = self.0;
            $body
        }
    )*};
}

impl<S: Simd> Isa for Generic<S> {
    type F = f32x16<S>;
    type U = u32x16<S>;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }

    operations! {
        fn splat_f(simd, value: f32) -> Self::F = f32x16::splat(simd, value);
        fn load_f(simd, block: &Block<f32>) -> Self::F = f32x16::load_array_ref(simd, &block.0);
        fn store_f(_, value: Self::F) -> Block<f32> = Block(value.to_array());
        fn add_f(_, a: Self::F, b: Self::F) -> Self::F = a + b;
        fn sub_f(_, a: Self::F, b: Self::F) -> Self::F = a - b;
        fn mul_f(_, a: Self::F, b: Self::F) -> Self::F = a * b;
        fn div_f(_, a: Self::F, b: Self::F) -> Self::F = a / b;
        fn sqrt_f(_, a: Self::F) -> Self::F = a.sqrt();
        // The crate's own `min` and `max` treat NaN and signed zero as each processor does.
        fn min_f(_, a: Self::F, b: Self::F) -> Self::F = a.simd_lt(b).select(a, b);
        fn max_f(_, a: Self::F, b: Self::F) -> Self::F = a.simd_gt(b).select(a, b);
        fn less_f(_, a: Self::F, b: Self::F) -> u16 = a.simd_lt(b).to_bitmask() as u16;
        fn select_f(simd, mask: u16, set: Self::F, clear: Self::F) -> Self::F =
            mask32x16::from_bitmask(simd, mask.into()).select(set, clear);
        fn bits_of(_, a: Self::F) -> Self::U = a.bitcast();
        fn with_bits(_, a: Self::U) -> Self::F = a.bitcast();
        fn convert(_, a: Self::U) -> Self::F = a.bitcast::<i32x16<S>>().to_float();

        fn splat_u(simd, value: u32) -> Self::U = u32x16::splat(simd, value);
        fn load_u(simd, block: &Block<u32>) -> Self::U = u32x16::load_array_ref(simd, &block.0);
        fn store_u(_, value: Self::U) -> Block<u32> = Block(value.to_array());
        fn add_u(_, a: Self::U, b: Self::U) -> Self::U = a + b;
        fn sub_u(_, a: Self::U, b: Self::U) -> Self::U = a - b;
        fn sum_u(_, a: Self::U) -> u32 = a.reduce_sum();
        fn and(_, a: Self::U, b: Self::U) -> Self::U = a & b;
        fn xor(_, a: Self::U, b: Self::U) -> Self::U = a ^ b;
        fn shift_left(_, a: Self::U, by: u32) -> Self::U = a << by;
        fn shift_right(_, a: Self::U, by: u32) -> Self::U = a >> by;
        fn rotate_left(_, a: Self::U, by: u32) -> Self::U = (a << by) | (a >> (32 - by));
        fn at_most_u(_, a: Self::U, b: Self::U) -> u16 = a.simd_le(b).to_bitmask() as u16;
        fn keep_u(simd, mask: u16, a: Self::U) -> Self::U =
            mask32x16::from_bitmask(simd, mask.into()).select(a, u32x16::splat(simd, 0));
        fn min_u(_, a: Self::U, b: Self::U) -> Self::U = a.min(b);
        fn least_u(_, a: Self::U) -> u32 = a.reduce_min();

        fn add_halves(_, a: Self::U, b: Self::U) -> Self::U =
            a.bitcast::<u16x32<S>>().saturating_add(b.bitcast::<u16x32<S>>()).bitcast();
        fn sub_halves(_, a: Self::U, b: Self::U) -> Self::U =
            a.bitcast::<u16x32<S>>().saturating_sub(b.bitcast::<u16x32<S>>()).bitcast();
        fn min_halves(_, a: Self::U, b: Self::U) -> Self::U =
            a.bitcast::<u16x32<S>>().min(b.bitcast::<u16x32<S>>()).bitcast();
    }
}
