//! A biased coin, tossed for every bit of a solution at once.

use crate::rng::Geometric;
use crate::{Bits, Rng};

/// Below this, skipping to the next head is cheaper than a draw for each bit.
const RARE: f64 = 1.0 / 160.0;

#[derive(Clone, Copy)]
pub(super) struct Coin {
    probability: f64,
    gap: Option<Geometric>,
}

impl Coin {
    pub fn new(probability: f64) -> Self {
        let gap = (probability < RARE).then(|| Geometric::new(probability));
        Self { probability, gap }
    }

    /// Inverts each bit with the coin's probability.
    pub fn flip(self, bits: &mut Bits, rng: &mut Rng) {
        if let Some(gap) = self.gap {
            let mut index = gap.draw(rng);
            while index < bits.len() {
                bits.flip(index);
                index += 1 + gap.draw(rng);
            }
        } else if self.probability == 0.5 {
            bits.randomise(rng);
        } else {
            vectorised!(|isa| {
                let mut draws = rng.draws(isa);
                for mask in bits.masks_mut() {
                    *mask ^= draws.unit().less(self.probability as f32);
                }
            });
            bits.trim();
        }
    }

    /// Makes each bit of `heads` a one with the coin's probability, and returns its words.
    pub fn toss<'a>(self, heads: &'a mut Bits, rng: &mut Rng) -> &'a [u64] {
        heads.words_mut().fill(0);
        self.flip(heads, rng);
        heads.words()
    }
}

/// The bits of `set` where the mask has a one, and of `clear` elsewhere.
#[inline]
pub(super) fn blend(mask: u64, set: u64, clear: u64) -> u64 {
    mask & set | !mask & clear
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heads_come_up_at_the_coins_rate() {
        const COUNT: usize = 400_003;
        let (mut heads, mut rng) = (Bits::zeros(COUNT), Rng::seeded(1));
        for p in [0.0, 0.002, 0.01, 0.5, 0.9, 1.0] {
            Coin::new(p).toss(&mut heads, &mut rng);
            let error = (heads.count_ones() as f64 / COUNT as f64 - p).abs();
            assert!(error <= 4.0 * (p * (1.0 - p) / COUNT as f64).sqrt(), "{p}");
        }
    }
}
