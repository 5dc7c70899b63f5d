//! AVX-512 by intrinsics: `fearless_simd` asks for Ice Lake, and would leave out the Skylake and
//! Cascade Lake servers that fill most clouds.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Block, Isa};

#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }
}

macro_rules! intrinsics {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: an `Avx512` exists only once `detect` has found the features. No body takes a
            // pointer, and each transmute is between 64-byte types that any bits are valid for.
            unsafe { $body }
        }
    )*};
}

impl Isa for Avx512 {
    type F = __m512;
    type U = __m512i;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: an `Avx512` exists only once `detect` has found these features.
        unsafe { enabled(work) }
    }

    intrinsics! {
        fn splat_f(value: f32) -> __m512 = _mm512_set1_ps(value);
        fn load_f(block: &Block<f32>) -> __m512 = transmute::<Block<f32>, __m512>(*block);
        fn store_f(value: __m512) -> Block<f32> = transmute::<__m512, Block<f32>>(value);
        fn add_f(a: __m512, b: __m512) -> __m512 = _mm512_add_ps(a, b);
        fn sub_f(a: __m512, b: __m512) -> __m512 = _mm512_sub_ps(a, b);
        fn mul_f(a: __m512, b: __m512) -> __m512 = _mm512_mul_ps(a, b);
        fn div_f(a: __m512, b: __m512) -> __m512 = _mm512_div_ps(a, b);
        fn sqrt_f(a: __m512) -> __m512 = _mm512_sqrt_ps(a);
        fn min_f(a: __m512, b: __m512) -> __m512 = _mm512_min_ps(a, b);
        fn max_f(a: __m512, b: __m512) -> __m512 = _mm512_max_ps(a, b);
        fn less_f(a: __m512, b: __m512) -> u16 = _mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b);
        fn select_f(mask: u16, set: __m512, clear: __m512) -> __m512 =
            _mm512_mask_blend_ps(mask, clear, set);
        fn bits_of(a: __m512) -> __m512i = _mm512_castps_si512(a);
        fn with_bits(a: __m512i) -> __m512 = _mm512_castsi512_ps(a);
        fn convert(a: __m512i) -> __m512 = _mm512_cvtepi32_ps(a);

        fn splat_u(value: u32) -> __m512i = _mm512_set1_epi32(value as i32);
        fn load_u(block: &Block<u32>) -> __m512i = transmute::<Block<u32>, __m512i>(*block);
        fn store_u(value: __m512i) -> Block<u32> = transmute::<__m512i, Block<u32>>(value);
        fn add_u(a: __m512i, b: __m512i) -> __m512i = _mm512_add_epi32(a, b);
        fn sub_u(a: __m512i, b: __m512i) -> __m512i = _mm512_sub_epi32(a, b);
        fn sum_u(a: __m512i) -> u32 = _mm512_reduce_add_epi32(a) as u32;
        fn and(a: __m512i, b: __m512i) -> __m512i = _mm512_and_si512(a, b);
        fn xor(a: __m512i, b: __m512i) -> __m512i = _mm512_xor_si512(a, b);
        fn shift_left(a: __m512i, by: u32) -> __m512i =
            _mm512_sllv_epi32(a, _mm512_set1_epi32(by as i32));
        fn shift_right(a: __m512i, by: u32) -> __m512i =
            _mm512_srlv_epi32(a, _mm512_set1_epi32(by as i32));
        fn rotate_left(a: __m512i, by: u32) -> __m512i =
            _mm512_rolv_epi32(a, _mm512_set1_epi32(by as i32));
        fn at_most_u(a: __m512i, b: __m512i) -> u16 = _mm512_cmple_epu32_mask(a, b);
        fn keep_u(mask: u16, a: __m512i) -> __m512i = _mm512_maskz_mov_epi32(mask, a);
        fn min_u(a: __m512i, b: __m512i) -> __m512i = _mm512_min_epu32(a, b);
        fn least_u(a: __m512i) -> u32 = _mm512_reduce_min_epu32(a);

        fn add_halves(a: __m512i, b: __m512i) -> __m512i = _mm512_adds_epu16(a, b);
        fn sub_halves(a: __m512i, b: __m512i) -> __m512i = _mm512_subs_epu16(a, b);
        fn min_halves(a: __m512i, b: __m512i) -> __m512i = _mm512_min_epu16(a, b);

        fn two_sums_u(a: __m512i, b: __m512i) -> [u32; 2] = {
            let pairs = _mm512_add_epi32(_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b));
            let both = _mm512_reduce_add_epi64(pairs);
            [both as u32, (both >> 32) as u32]
        };
        fn nth_one(word: u64, rank: usize) -> usize =
            _pdep_u64(1 << rank, word).trailing_zeros() as usize;
    }
}
