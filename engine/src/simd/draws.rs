//! Sixteen xoshiro128++ generators side by side (Blackman and Vigna, 2021).

use super::{Block, Floats, Isa};

pub(crate) type LaneState = [Block<u32>; 4];

/// The generators, held in registers for the length of a kernel and put back when dropped.
pub(crate) struct Draws<'a, I: Isa> {
    isa: I,
    state: [I::U; 4],
    home: &'a mut LaneState,
}

impl<'a, I: Isa> Draws<'a, I> {
    pub const TICKS: f32 = 16_777_216.0;

    #[inline(always)]
    pub fn new(isa: I, home: &'a mut LaneState) -> Self {
        let [a, b, c, d] = &*home;
        let state = [isa.load_u(a), isa.load_u(b), isa.load_u(c), isa.load_u(d)];
        Self { isa, state, home }
    }

    #[inline(always)]
    pub fn words(&mut self) -> I::U {
        let isa = self.isa;
        let [a, b, c, d] = self.state;
        let (ca, db) = (isa.xor(c, a), isa.xor(d, b));
        self.state = [
            isa.xor(a, db),
            isa.xor(b, ca),
            isa.xor(ca, isa.shift_left(b, 9)),
            isa.rotate_left(db, 11),
        ];
        isa.add_u(isa.rotate_left(isa.add_u(a, d), 7), a)
    }

    /// Whole numbers, uniform below [`TICKS`](Self::TICKS).
    #[inline(always)]
    pub fn ticks(&mut self) -> Floats<I> {
        let isa = self.isa;
        Floats::new(isa, isa.convert(isa.shift_right(self.words(), 8)))
    }

    /// Uniform in [0, 1), with 24 bits.
    #[inline(always)]
    pub fn unit(&mut self) -> Floats<I> {
        self.ticks() * (1.0 / Self::TICKS)
    }

    /// Uniform in [0, `first`) and [0, `second`), with 16 bits each, for the price of one draw.
    /// That is ample for a coefficient, and too coarse for a probability.
    #[inline(always)]
    pub fn pair(&mut self, first: f32, second: f32) -> (Floats<I>, Floats<I>) {
        let (isa, words) = (self.isa, self.words());
        let high = Floats::new(isa, isa.convert(isa.shift_right(words, 16)));
        let low = Floats::new(isa, isa.convert(isa.and(words, isa.splat_u(0xffff))));
        (high * (first / 65_536.0), low * (second / 65_536.0))
    }

    /// Two standard normal vectors, by the Box-Muller transform.
    #[inline(always)]
    pub fn normal_pair(&mut self) -> (Floats<I>, Floats<I>) {
        let radius = (-2.0 * (1.0 - self.unit()).ln()).max(0.0).sqrt();
        let angle = self.unit();
        (radius * angle.cos_turns(), radius * angle.sin_turns())
    }

    /// Lévy flights of index 1.5, by Mantegna's method.
    #[inline(always)]
    pub fn levy(&mut self) -> Floats<I> {
        let (size, divisor) = self.normal_pair();
        size * 0.6966 * divisor.abs().max(1e-9).powf(-2.0 / 3.0)
    }
}

impl<I: Isa> Drop for Draws<'_, I> {
    #[inline(always)]
    fn drop(&mut self) {
        let (isa, [a, b, c, d]) = (self.isa, self.state);
        *self.home = [
            isa.store_u(a),
            isa.store_u(b),
            isa.store_u(c),
            isa.store_u(d),
        ];
    }
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro128PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::*;
    use crate::simd::same_everywhere;

    #[test]
    fn each_lane_is_the_reference_generator() {
        let start: LaneState = std::array::from_fn(|word| {
            Block(std::array::from_fn(|lane| {
                (word * 977 + lane * 31 + 1) as u32
            }))
        });
        let drawn = same_everywhere(|| {
            let mut state = start;
            let mut next = || vectorised!(|isa| isa.store_u(Draws::new(isa, &mut state).words()));
            (0..50).map(|_| next()).collect::<Vec<_>>()
        });
        for lane in 0..16 {
            let seed: Vec<u8> = start
                .iter()
                .flat_map(|word| word.0[lane].to_le_bytes())
                .collect();
            let mut reference = Xoshiro128PlusPlus::from_seed(seed.try_into().unwrap());
            assert!(
                drawn
                    .iter()
                    .all(|block| block.0[lane] == reference.next_u32())
            );
        }
    }
}
