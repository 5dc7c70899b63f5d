//! Sixteen floats with the usual operators.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Block, Isa};

const SIGN: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(crate) struct Floats<I: Isa> {
    pub isa: I,
    pub raw: I::F,
}

/// A vector, or one number for every lane.
pub(crate) trait Operand<I: Isa>: Copy {
    fn lanes(self, isa: I) -> I::F;
}

impl<I: Isa> Operand<I> for f32 {
    #[inline(always)]
    fn lanes(self, isa: I) -> I::F {
        isa.splat_f(self)
    }
}

impl<I: Isa> Operand<I> for Floats<I> {
    #[inline(always)]
    fn lanes(self, _: I) -> I::F {
        self.raw
    }
}

impl<I: Isa> Floats<I> {
    #[inline(always)]
    pub fn new(isa: I, raw: I::F) -> Self {
        Self { isa, raw }
    }

    #[inline(always)]
    pub fn block(self) -> Block<f32> {
        self.isa.store_f(self.raw)
    }

    #[inline(always)]
    pub fn bits(self) -> I::U {
        self.isa.bits_of(self.raw)
    }

    #[inline(always)]
    pub fn from_bits(isa: I, bits: I::U) -> Self {
        Self::new(isa, isa.with_bits(bits))
    }

    /// A NaN in `self` gives `other`, as in `max`.
    #[inline(always)]
    pub fn min(self, other: impl Operand<I>) -> Self {
        Self::new(self.isa, self.isa.min_f(self.raw, other.lanes(self.isa)))
    }

    #[inline(always)]
    pub fn max(self, other: impl Operand<I>) -> Self {
        Self::new(self.isa, self.isa.max_f(self.raw, other.lanes(self.isa)))
    }

    /// A NaN becomes `low`.
    #[inline(always)]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        self.max(low).min(high)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        let isa = self.isa;
        Self::from_bits(isa, isa.and(self.bits(), isa.splat_u(!SIGN)))
    }

    /// Negated in the lanes where `other` has its sign bit set.
    #[inline(always)]
    pub fn times_sign(self, other: Self) -> Self {
        let isa = self.isa;
        let sign = isa.and(other.bits(), isa.splat_u(SIGN));
        Self::from_bits(isa, isa.xor(self.bits(), sign))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self::new(self.isa, self.isa.sqrt_f(self.raw))
    }

    #[inline(always)]
    pub fn less(self, other: impl Operand<I>) -> u16 {
        self.isa.less_f(self.raw, other.lanes(self.isa))
    }

    #[inline(always)]
    pub fn greater(self, other: impl Operand<I>) -> u16 {
        self.isa.less_f(other.lanes(self.isa), self.raw)
    }

    /// `self` where the mask is set, and `other` elsewhere.
    #[inline(always)]
    pub fn or(self, mask: u16, other: Self) -> Self {
        self.isa.select(mask, self, other)
    }

    /// Zero where the mask is clear.
    #[inline(always)]
    pub fn keep(self, mask: u16) -> Self {
        Self::from_bits(self.isa, self.isa.keep_u(mask, self.bits()))
    }
}

impl<I: Isa> Neg for Floats<I> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.times_sign(self.isa.splat(-1.0))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operation:ident;)*) => {$(
        impl<I: Isa, O: Operand<I>> $trait<O> for Floats<I> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: O) -> Self {
                Self::new(self.isa, self.isa.$operation(self.raw, other.lanes(self.isa)))
            }
        }

        impl<I: Isa> $trait<Floats<I>> for f32 {
            type Output = Floats<I>;

            #[inline(always)]
            fn $method(self, other: Floats<I>) -> Floats<I> {
                other.isa.splat(self).$method(other)
            }
        }
    )*};
}

operators! {
    Add add add_f;
    Sub sub sub_f;
    Mul mul mul_f;
    Div div div_f;
}
