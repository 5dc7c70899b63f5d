//! A real number for each bit, laid out for the kernels.

use super::{Block, Isa, LANES};

/// The last block's spare lanes hold whatever a kernel left there.
#[derive(Clone, Debug)]
pub(crate) struct Reals {
    blocks: Vec<Block<f32>>,
    len: usize,
}

impl Reals {
    pub fn zeros(len: usize) -> Self {
        let blocks = vec![Block::default(); len.div_ceil(LANES)];
        Self { blocks, len }
    }

    #[inline(always)]
    pub fn blocks(&self) -> &[Block<f32>] {
        &self.blocks
    }

    #[inline(always)]
    pub fn blocks_mut(&mut self) -> &mut [Block<f32>] {
        &mut self.blocks
    }

    /// The least and the greatest number.
    pub fn range(&self) -> (f32, f32) {
        let (whole, rest) = (
            &self.blocks[..self.len / LANES],
            &self[self.len / LANES * LANES..],
        );
        let [lows, highs] = vectorised!(|isa| {
            let (mut low, mut high) = (isa.splat(f32::MAX), isa.splat(f32::MIN));
            for block in whole {
                (low, high) = (isa.load(block).min(low), isa.load(block).max(high));
            }
            [low.block().0, high.block().0]
        });
        let least = lows.iter().chain(rest).copied().fold(f32::MAX, f32::min);
        (
            least,
            highs.iter().chain(rest).copied().fold(f32::MIN, f32::max),
        )
    }
}

impl std::ops::Deref for Reals {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        // SAFETY: a block is sixteen floats with no padding, and the blocks hold at least `len`.
        unsafe { std::slice::from_raw_parts(self.blocks.as_ptr().cast(), self.len) }
    }
}

impl std::ops::DerefMut for Reals {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.blocks.as_mut_ptr().cast(), self.len) }
    }
}
