//! A run's random numbers. The conversions are ours, so that no library update changes a result.

use std::sync::LazyLock;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng as _, SeedableRng};

use crate::simd::{Block, Draws, Isa, LANES, LaneState};

/// A seeded generator that gives the same draws on every machine.
#[derive(Clone, Debug)]
pub struct Rng {
    single: Xoshiro256PlusPlus,
    lanes: LaneState,
}

impl Rng {
    /// The generator for a seed.
    pub fn seeded(seed: u64) -> Self {
        let mut single = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut block = || Block(std::array::from_fn(|_| (single.next_u64() >> 32) as u32));
        let lanes = [block(), block(), block(), block()];
        Self { single, lanes }
    }

    /// Sixty-four fair coins.
    #[inline]
    pub fn next_u64(&mut self) -> u64 {
        self.single.next_u64()
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        to_unit(self.next_u64())
    }

    /// Uniform in `0..bound`, or 0 if that is empty. The bias is under `bound` in 2^64.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next_u64()) * bound as u128) >> 64) as usize
    }

    /// True with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// A standard normal draw, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        loop {
            let (x, y) = (2.0 * self.unit() - 1.0, 2.0 * self.unit() - 1.0);
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                return x * (-2.0 * libm::log(square) / square).sqrt();
            }
        }
    }

    /// Puts the items in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// Fills with uniform draws from [0, 1), sixteen at a time.
    pub fn fill_uniform(&mut self, values: &mut [f32]) {
        vectorised!(|isa| {
            let mut draws = self.draws(isa);
            let (blocks, rest) = values.as_chunks_mut::<LANES>();
            for block in blocks {
                *block = draws.unit().block().0;
            }
            rest.copy_from_slice(&draws.unit().block().0[..rest.len()]);
        });
    }

    /// Fills with standard normal draws, thirty-two at a time.
    pub fn fill_normal(&mut self, values: &mut [f32]) {
        vectorised!(|isa| {
            let mut draws = self.draws(isa);
            for chunk in values.chunks_mut(2 * LANES) {
                let (first, second) = draws.normal_pair();
                let both = [first.block().0, second.block().0];
                chunk.copy_from_slice(&both.as_flattened()[..chunk.len()]);
            }
        });
    }

    #[inline(always)]
    pub(crate) fn draws<I: Isa>(&mut self, isa: I) -> Draws<'_, I> {
        Draws::new(isa, &mut self.lanes)
    }
}

#[inline(always)]
fn to_unit(draw: u64) -> f64 {
    (draw >> 11) as f64 / (1u64 << 53) as f64
}

/// Counts the failures before the next success of a biased coin, with one draw.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometric {
    probability: f64,
    scale: f64,
}

impl Geometric {
    pub fn new(probability: f64) -> Self {
        let scale = 1.0 / libm::log1p(-probability);
        Self { probability, scale }
    }

    #[inline(always)]
    pub fn draw(self, rng: &mut Rng) -> usize {
        const NEVER: usize = usize::MAX / 2;
        if self.probability <= 0.0 {
            NEVER
        } else if self.probability == 0.5 {
            rng.next_u64().trailing_zeros() as usize
        } else {
            self.count_at(rng.next_u64()).min(NEVER)
        }
    }

    /// Most short counts are settled by the draw's first bits, with no logarithm to wait for.
    #[inline(always)]
    fn count_at(self, draw: u64) -> usize {
        const FIRST_BITS: u32 = 10;
        /// The logarithm lies between these, with room for its rounding.
        static LOGARITHMS: LazyLock<[[f32; 2]; 1 << FIRST_BITS]> = LazyLock::new(|| {
            let log =
                |step: usize| libm::log(1.0 - step as f64 / f64::from(1 << FIRST_BITS)) as f32;
            std::array::from_fn(|step| [log(step) * 0.999_999, log(step + 1) * 1.000_001])
        });
        if self.probability > 0.03 {
            let ends = LOGARITHMS[(draw >> (64 - FIRST_BITS)) as usize];
            let [least, most] = ends.map(|log| (f64::from(log) * self.scale) as u32);
            if least == most {
                return least as usize;
            }
        }
        self.count_by_logarithm(draw)
    }

    #[inline(never)]
    fn count_by_logarithm(self, draw: u64) -> usize {
        (libm::log(1.0 - to_unit(draw)) * self.scale) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::same_everywhere;

    fn assert_moments(values: impl Iterator<Item = f64>, mean: f64, variance: f64) {
        let values: Vec<f64> = values.collect();
        let count = values.len() as f64;
        let found = values.iter().sum::<f64>() / count;
        let spread = values
            .iter()
            .map(|value| (value - found).powi(2))
            .sum::<f64>()
            / count;
        assert!(
            (found - mean).abs() < 4.0 * (variance / count).sqrt(),
            "mean {found}"
        );
        assert!((spread / variance - 1.0).abs() < 0.04, "variance {spread}");
    }

    #[test]
    fn a_looked_up_count_equals_the_calculated_one_at_both_ends_of_every_step() {
        for probability in [0.031, 0.1, 0.25, 0.75, 0.875, 0.999, 1.0] {
            let coin = Geometric::new(probability);
            for draw in (0..1024).flat_map(|step| [step << 54, step << 54 | u64::MAX >> 10]) {
                assert_eq!(coin.count_at(draw), coin.count_by_logarithm(draw));
            }
        }
    }

    #[test]
    fn draws_have_the_right_moments() {
        const COUNT: usize = 100_003;
        let filled = |fill: fn(&mut Rng, &mut [f32])| {
            let values = same_everywhere(|| {
                let mut values = vec![0.0; COUNT];
                fill(&mut Rng::seeded(1), &mut values);
                values
            });
            values.into_iter().map(f64::from)
        };
        assert_moments(filled(Rng::fill_uniform), 0.5, 1.0 / 12.0);
        assert_moments(filled(Rng::fill_normal), 0.0, 1.0);
        let mut rng = Rng::seeded(2);
        assert_moments((0..COUNT).map(|_| rng.normal()), 0.0, 1.0);
        assert_moments((0..COUNT).map(|_| rng.below(7) as f64), 3.0, 4.0);
        for p in [0.01, 0.5] {
            let gaps = (0..COUNT).map(|_| Geometric::new(p).draw(&mut rng) as f64);
            assert_moments(gaps, (1.0 - p) / p, (1.0 - p) / (p * p));
        }
    }
}
