//! Kernels are written once over sixteen 32-bit lanes, and compiled for each instruction set.
//!
//! Only operations that IEEE 754 rounds exactly are offered, with no fused multiply-add, so every
//! instruction set gives the same bits.
//!
//! A kernel is an `#[inline(always)]` function generic over [`Isa`], entered through
//! `vectorised!`. Whatever it calls with vectors must be `#[inline(always)]` too, closures included.

/// Evaluates the body with `$isa` bound to the chosen instruction set.
macro_rules! vectorised {
    (|$isa:ident| $body:expr) => {
        match $crate::simd::level() {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512($isa) => vectorised!(@enter $isa, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2($isa) => vectorised!(@enter $isa, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Level::Neon($isa) => vectorised!(@enter $isa, $body),
            $crate::simd::Level::Portable($isa) => vectorised!(@enter $isa, $body),
        }
    };
    (@enter $isa:ident, $body:expr) => {
        $crate::simd::Isa::enter($isa, #[inline(always)] || $body)
    };
}

#[cfg(target_arch = "x86_64")]
mod avx512;
mod draws;
mod floats;
mod generic;
mod isa;
mod math;
mod reals;

use std::sync::OnceLock;

pub(crate) use draws::{Draws, LaneState};
pub(crate) use floats::Floats;
pub(crate) use isa::{Block, Isa, LANES};
pub(crate) use reals::Reals;

use crate::Error;
use generic::Generic;

/// As `array::from_fn`, which is not always inlined, and then misses the kernel's instruction set.
#[inline(always)]
pub(crate) fn each_lane<T: Copy + Default, const N: usize>(number: impl Fn(usize) -> T) -> [T; N] {
    let mut numbers = [T::default(); N];
    for (lane, out) in numbers.iter_mut().enumerate() {
        *out = number(lane);
    }
    numbers
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy)]
pub(crate) enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(Generic<fearless_simd::Avx2>),
    #[cfg(target_arch = "aarch64")]
    Neon(Generic<fearless_simd::Neon>),
    Portable(Generic<fearless_simd::Fallback>),
}

const PORTABLE: Level = Level::Portable(Generic(fearless_simd::Fallback::new()));

impl Level {
    /// Those of this processor, fastest first.
    pub(crate) fn available() -> Vec<Self> {
        let detected = [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            (fearless_simd::Level::new().as_avx2()).map(|simd| Self::Avx2(Generic(simd))),
            #[cfg(target_arch = "aarch64")]
            (fearless_simd::Level::new().as_neon()).map(|simd| Self::Neon(Generic(simd))),
            Some(PORTABLE),
        ];
        detected.into_iter().flatten().collect()
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Portable(_) => "scalar",
        }
    }

    fn named(wanted: &str) -> Result<Self, Error> {
        let available = Self::available();
        let name = wanted.trim().to_ascii_lowercase();
        let fastest = matches!(name.as_str(), "" | "auto");
        let found = available
            .iter()
            .find(|level| fastest || level.name() == name);
        found.copied().ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|level| level.name()).collect();
            Error::new(format!(
                "VOLERY_SIMD is {wanted:?}, but this processor offers {}; name one or unset it",
                names.join(", ")
            ))
        })
    }
}

#[inline]
fn chosen() -> &'static Result<Level, Error> {
    static CHOSEN: OnceLock<Result<Level, Error>> = OnceLock::new();
    CHOSEN.get_or_init(|| Level::named(&std::env::var("VOLERY_SIMD").unwrap_or_default()))
}

#[inline]
pub(crate) fn level() -> Level {
    #[cfg(test)]
    crate::properties::clock::tick();
    #[cfg(test)]
    if let Some(level) = FORCED.get() {
        return level;
    }
    chosen().as_ref().map_or(PORTABLE, |level| *level)
}

/// The kernels in use: `avx512`, `avx2`, `neon` or `scalar`.
///
/// # Errors
/// If `VOLERY_SIMD` names none that this processor has. Runs then use the portable kernels.
pub fn instruction_set() -> Result<&'static str, Error> {
    chosen().clone().map(Level::name)
}

#[cfg(test)]
thread_local! {
    static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// Runs `work` on each instruction set, asserts that all agree, and returns the answer.
#[cfg(test)]
pub(crate) fn same_everywhere<T: PartialEq + std::fmt::Debug>(work: impl Fn() -> T) -> T {
    let on = |level| {
        FORCED.set(Some(level));
        let answer = work();
        FORCED.set(None);
        answer
    };
    let expected = on(PORTABLE);
    for level in Level::available() {
        if level.name() != PORTABLE.name() {
            assert_eq!(on(level), expected, "{} against scalar", level.name());
        }
    }
    expected
}

#[cfg(test)]
mod tests {
    use super::Level;

    /// Without this, the other tests could pass there on the portable kernels alone.
    #[cfg(target_arch = "aarch64")]
    #[test]
    fn arm_chooses_neon() {
        assert_eq!(Level::named("").map(Level::name), Ok("neon"));
    }

    #[test]
    fn an_unknown_instruction_set_is_refused_with_the_choices() {
        assert_eq!(Level::named(" Scalar").map(Level::name), Ok("scalar"));
        let error = Level::named("sse9").map(Level::name).unwrap_err();
        assert!(error.to_string().contains("scalar"), "{error}");
    }
}
