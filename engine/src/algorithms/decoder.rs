//! The way from a real vector to bits.

use crate::simd::{Isa, Reals};
use crate::transfer::Transfer;
use crate::{Bits, Rng};

/// Smaller numbers become zero, since arithmetic on subnormals is a hundred times slower.
const NEGLIGIBLE: f32 = 1e-15;

pub(super) struct Decoder {
    pub transfer: Transfer,
    pub limits: (f32, f32),
}

impl Decoder {
    /// Bounds a trial's place, and draws its bits.
    pub fn decode(&self, place: &mut Reals, bits: &mut Bits, parent: &Bits, rng: &mut Rng) {
        let (low, high) = self.limits;
        vectorised!(|isa| {
            for block in place.blocks_mut() {
                let bounded = isa.load(block).clamp(low, high);
                *block = bounded.keep(bounded.abs().greater(NEGLIGIBLE)).block();
            }
        });
        bits.copy_from(parent);
        self.transfer.apply(place, bits, rng);
    }
}
