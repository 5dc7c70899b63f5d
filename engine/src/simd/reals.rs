//! A real number for each bit, laid out for the kernels.

use super::{Block, Floats, Isa, LANES};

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

    #[inline(always)]
    pub fn get<I: Isa>(&self, isa: I, block: usize) -> Floats<I> {
        isa.load(&self.blocks[block])
    }

    #[inline(always)]
    pub fn set<I: Isa>(&mut self, block: usize, values: Floats<I>) {
        self.blocks[block] = values.block();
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
