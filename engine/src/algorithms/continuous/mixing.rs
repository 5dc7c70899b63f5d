//! Vectors that take each coordinate from a member drawn for it alone.

use crate::Rng;
use crate::algorithms::population::Member;
use crate::simd::{Block, Isa, LANES, Reals, each_lane};

/// A population of more blocks than this is not copied.
const MAX_BLOCKS: usize = 1 << 16;

/// A copy of the members' places, in which the same block of each lies side by side. That is
/// kinder to the cache than a leap from vector to vector.
pub(super) struct Mixer {
    blocks: Vec<Block<f32>>,
}

impl Mixer {
    pub fn new(members: &[Member]) -> Self {
        let count = members.len() * members[0].place.blocks().len();
        let mut mixer = Self {
            blocks: vec![Block::default(); if count <= MAX_BLOCKS { count } else { 0 }],
        };
        (0..members.len()).for_each(|member| mixer.update(members, member));
        mixer
    }

    /// Call it whenever a member has moved.
    pub fn update(&mut self, members: &[Member], moved: usize) {
        let rows = self.blocks.chunks_exact_mut(members.len());
        for (row, block) in rows.zip(members[moved].place.blocks()) {
            row[moved] = *block;
        }
    }

    /// Fills each of `mixed` in turn, in one pass over the members.
    pub fn mix<const N: usize>(
        &self,
        members: &[Member],
        mut mixed: [&mut Reals; N],
        rng: &mut Rng,
    ) {
        // A coordinate holds the number of its member until it is fetched.
        vectorised!(|isa| {
            let (mut draws, count) = (rng.draws(isa), members.len() as u32);
            for mixed in &mut mixed {
                for block in mixed.blocks_mut() {
                    let drawn = isa.store_u(draws.words()).0;
                    let member = |lane: usize| (u64::from(drawn[lane]) * u64::from(count)) >> 32;
                    block.0 = each_lane(|lane| f32::from_bits(member(lane) as u32));
                }
            }
        });
        if self.blocks.is_empty() {
            for mixed in mixed {
                for (index, block) in mixed.blocks_mut().iter_mut().enumerate() {
                    fetch(block, |member| &members[member].place.blocks()[index]);
                }
            }
            return;
        }
        for (index, row) in self.blocks.chunks_exact(members.len()).enumerate() {
            for mixed in &mut mixed {
                fetch(&mut mixed.blocks_mut()[index], |member| &row[member]);
            }
        }
    }
}

#[inline(always)]
fn fetch<'a>(block: &mut Block<f32>, block_of: impl Fn(usize) -> &'a Block<f32>) {
    for lane in 0..LANES {
        block.0[lane] = block_of(block.0[lane].to_bits() as usize).0[lane];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_copy_gives_what_the_members_would() {
        let (mut members, mut rng) = (vec![Member::new(0, 37); 5], Rng::seeded(1));
        let mut copied = Mixer::new(&members);
        for moved in 0..members.len() {
            rng.fill_uniform(&mut members[moved].place);
            copied.update(&members, moved);
        }
        let [by_copy, direct] = [copied, Mixer { blocks: Vec::new() }].map(|mixer| {
            let [mut first, mut second] = [(); 2].map(|()| Reals::zeros(37));
            mixer.mix(&members, [&mut first, &mut second], &mut Rng::seeded(2));
            [first.to_vec(), second.to_vec()]
        });
        assert_eq!(by_copy, direct);
        assert_ne!(direct[0], direct[1]);
    }
}
