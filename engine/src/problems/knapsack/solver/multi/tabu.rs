//! Tabu search over exchanges of one packed for one unpacked item, within a small core of items.
//!
//! After Vasquez and Hao (2001), the search minimises the excess over the capacities, treats "earn
//! more than the best so far" as one more constraint, and never returns to a packing. A charge for
//! going against the reduced profits keeps it near the relaxation. Rounded weights only steer the
//! search: what it keeps is checked in exact integers.

use super::exchanges::{Exchanges, PLACES};
use super::guide::Guide;
use super::packing::Packing;
use crate::Rng;
use crate::bits::Ones;
use crate::problems::knapsack::solver::model::Model;
use crate::simd::Isa;

/// Places on each side that start empty. An exchange with one adds or drops an item.
const EMPTY_PLACES: usize = 2;
/// A search ends after this many moves without an improvement, or this many in all.
const PATIENCE: u64 = 400;
const MAX_MOVES: u64 = 2000;
/// Scaling the core is as much work as this many moves.
const MOVES_TO_LOAD: u64 = 40;
const VISITED_BITS: usize = 1 << 16;

pub(super) struct Tabu<'a> {
    model: &'a Model,
    /// The core: the items that start packed, and then the others.
    members: [Option<u32>; 2 * PLACES],
    /// A random number for each. The exclusive or of those exchanged stands for a packing.
    keys: [u64; 2 * PLACES],
    exchanges: Exchanges,
    visited: [u64; VISITED_BITS / 64],
}

impl<'a> Tabu<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            members: [None; _],
            keys: [0; _],
            exchanges: Exchanges::new(model),
            visited: [0; _],
        }
    }

    /// Makes the core of the first of `candidates` that find a place.
    pub fn choose_core(&mut self, start: &Packing, candidates: impl Iterator<Item = usize>) {
        self.members.fill(None);
        let mut filled = [EMPTY_PLACES; 2];
        for item in candidates {
            let side = usize::from(!start.bits.get(item));
            if filled[side] < PLACES {
                self.members[side * PLACES + filled[side]] = Some(item as u32);
                filled[side] += 1;
            } else if filled == [PLACES; 2] {
                break;
            }
        }
    }

    /// Moves `current` about, and copies it to `best` whenever it fits and earns more. Returns the
    /// work done.
    pub fn search(
        &mut self,
        current: &mut Packing,
        best: &mut Packing,
        guide: &Guide,
        rng: &mut Rng,
    ) -> u64 {
        self.keys = self
            .members
            .map(|member| member.map_or(0, |_| rng.next_u64()));
        self.visited.fill(0);
        // No one charge on reduced profits suits every knapsack, so each search draws its own.
        let charge = 0.04 + 0.4 * rng.unit() * rng.unit();
        vectorised!(|isa| self
            .exchanges
            .load(isa, self.model, &self.members, guide, charge));
        let moves = vectorised!(|isa| self.wander(isa, current, best));
        (moves + MOVES_TO_LOAD) * (120 + 3 * self.model.constraints() as u64)
    }

    /// Returns the number of moves.
    #[inline(always)]
    fn wander<I: Isa>(&mut self, isa: I, current: &mut Packing, best: &mut Packing) -> u64 {
        let (mut moves, mut last_move, mut hash) = (0, PATIENCE, 0);
        // The members that have changed sides since `current` was brought up to date.
        let mut moved = 0u64;
        self.exchanges.measure(current, best.profit + 1);
        loop {
            // Each scaled weight is off by up to half a unit.
            if self
                .exchanges
                .may_fit(isa, moved.count_ones() as u16 / 2 + 1)
            {
                for item in
                    Ones(std::mem::take(&mut moved)).filter_map(|member| self.members[member])
                {
                    current.flip(self.model, item as usize);
                }
                if current.profit > best.profit && current.is_feasible() {
                    best.copy_from(current);
                    last_move = MAX_MOVES.min(moves + PATIENCE);
                }
                self.exchanges.measure(current, best.profit + 1);
            }
            if moves >= last_move {
                return moves;
            }
            moves += 1;
            self.visited[hash as usize % VISITED_BITS / 64] |= 1 << (hash % 64);
            let ranks = self.exchanges.rank(isa);
            let members = |leaving: usize, entering: usize| {
                [
                    self.exchanges.packed[leaving],
                    self.exchanges.unpacked[entering],
                ]
                .map(|member| usize::from(member) % (2 * PLACES))
            };
            let is_new = |leaving, entering| {
                let [left, entered] = members(leaving, entering);
                let next = hash ^ self.keys[left] ^ self.keys[entered];
                self.visited[next as usize % VISITED_BITS / 64] >> (next % 64) & 1 == 0
            };
            let Some((leaving, entering)) = ranks.best(isa, is_new) else {
                return moves;
            };
            for member in members(leaving, entering) {
                hash ^= self.keys[member];
                moved ^= 1 << member;
            }
            self.exchanges.exchange(isa, leaving, entering);
        }
    }
}
