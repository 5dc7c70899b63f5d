//! Recombination of two solutions.

use super::coin::blend;
use crate::{Bits, Rng};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Crossover {
    OnePoint,
    TwoPoint,
    Uniform,
}

impl Crossover {
    /// Turns two parents into their two children.
    pub fn cross(self, first: &mut Bits, second: &mut Bits, rng: &mut Rng) {
        let len = first.len();
        let cuts = len.saturating_sub(1);
        match self {
            Self::OnePoint => first.swap_range(second, 1 + rng.below(cuts)..len),
            Self::TwoPoint => {
                let one = 1 + rng.below(cuts);
                let other = 1 + rng.below(cuts.saturating_sub(1));
                let other = (other + usize::from(other >= one)).min(len);
                first.swap_range(second, one.min(other)..one.max(other));
            }
            Self::Uniform => {
                for (a, b) in first.words_mut().iter_mut().zip(second.words_mut()) {
                    let swapped = (*a ^ *b) & rng.next_u64();
                    (*a, *b) = (*a ^ swapped, *b ^ swapped);
                }
            }
        }
    }
}

/// Makes `child` one child of a uniform crossover.
pub(super) fn mix_uniformly(child: &mut Bits, first: &Bits, second: &Bits, rng: &mut Rng) {
    child.rewrite(|word, _| blend(rng.next_u64(), first.words()[word], second.words()[word]));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn children_share_out_their_parents_bits_at_the_right_number_of_cuts() {
        let mut rng = Rng::seeded(1);
        for len in 1..150 {
            for (crossover, cuts) in [
                (Crossover::OnePoint, 1),
                (Crossover::TwoPoint, 2),
                (Crossover::Uniform, 0),
            ] {
                let mut zeros = Bits::zeros(len);
                let mut ones: Bits = std::iter::repeat_n(true, len).collect();
                crossover.cross(&mut zeros, &mut ones, &mut rng);
                assert_eq!(zeros.hamming(&ones), len);
                let changes = (1..len)
                    .filter(|&i| zeros.get(i) != zeros.get(i - 1))
                    .count();
                match cuts {
                    0 => assert!(len < 60 || changes > len / 5),
                    _ => assert_eq!(changes, cuts.min(len - 1)),
                }
            }
        }
    }
}
