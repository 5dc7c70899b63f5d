//! Several capacities and 31-bit totals: an item's weights lie side by side, so one vector
//! operation packs it under sixteen capacities.

use super::single::{Word, within};
use super::{KnapsackData, word_blocks};
use crate::bits::Ones;
use crate::packing::{Improved, Improvement, Ledger, Repair};
use crate::simd::{Block, Isa, LANES};
use crate::{Bits, Rng, Score, Scorer};

pub(super) struct Rows {
    /// Blocks in a row. A row is an item's weights, then its profit as one more weight.
    width: usize,
    rows: Vec<Block<u32>>,
    /// The profit's lane has no limit.
    capacities: Vec<Block<u32>>,
    /// The weights again, a capacity at a time, to test many items at once.
    columns: Vec<Vec<Word>>,
}

impl Rows {
    pub fn new(data: &KnapsackData) -> Self {
        let width = (data.capacities.len() + 1).div_ceil(LANES);
        let mut rows = vec![Block::default(); width * data.profits.len()];
        for (lane, numbers) in data.weights.iter().chain([&data.profits]).enumerate() {
            for (item, &number) in numbers.iter().enumerate() {
                rows[item * width + lane / LANES].0[lane % LANES] = number as u32;
            }
        }
        let mut capacities = vec![Block([i32::MAX as u32; LANES]); width];
        for (lane, &capacity) in data.capacities.iter().enumerate() {
            capacities[lane / LANES].0[lane % LANES] = capacity.min(i32::MAX.into()) as u32;
        }
        let columns = data.weights.iter().map(|row| word_blocks(row)).collect();
        Self {
            width,
            rows,
            capacities,
            columns,
        }
    }

    pub fn scorer<'a>(&'a self, data: &'a KnapsackData) -> MultipleScorer<'a> {
        let items = data.profits.len();
        MultipleScorer {
            data,
            rows: self,
            room: self.capacities.clone(),
            last: Bits::zeros(items),
            waiting: Vec::with_capacity(items),
        }
    }
}

pub(super) struct MultipleScorer<'a> {
    data: &'a KnapsackData,
    rows: &'a Rows,
    /// What `last` leaves of each capacity, as signed numbers.
    room: Vec<Block<u32>>,
    last: Bits,
    waiting: Vec<u32>,
}

impl MultipleScorer<'_> {
    /// Brings `room` to the candidate, from the last one or from empty, whichever is nearer.
    #[inline(always)]
    fn follow<I: Isa>(&mut self, isa: I, bits: &Bits) {
        let (mut changed, mut packed) = (0, 0);
        for (new, old) in bits.words().iter().zip(self.last.words()) {
            changed += (new ^ old).count_ones();
            packed += new.count_ones();
        }
        // Following costs two scans where starting again costs one.
        let afresh = packed < 2 * changed;
        if afresh {
            self.room.copy_from_slice(&self.rows.capacities);
            self.last.words_mut().fill(0);
        }
        for first in (0..self.rows.width & !1).step_by(2) {
            self.shift::<I, 2>(isa, first, bits);
        }
        if self.rows.width % 2 == 1 {
            self.shift::<I, 1>(isa, self.rows.width - 1, bits);
        }
    }

    /// Updates `N` blocks of the room, which stay in registers meanwhile.
    #[inline(always)]
    fn shift<I: Isa, const N: usize>(&mut self, isa: I, first: usize, bits: &Bits) {
        let Rows { width, rows, .. } = self.rows;
        let mut gained = [isa.splat_u(0); N];
        for (word, (new, old)) in bits.words().iter().zip(self.last.words()).enumerate() {
            let rows = &rows[word * 64 * width + first..];
            for bit in Ones(new & !old) {
                for (sum, block) in gained.iter_mut().zip(&rows[bit * width..][..N]) {
                    *sum = isa.add_u(*sum, isa.load_u(block));
                }
            }
            for bit in Ones(old & !new) {
                for (sum, block) in gained.iter_mut().zip(&rows[bit * width..][..N]) {
                    *sum = isa.sub_u(*sum, isa.load_u(block));
                }
            }
        }
        for (room, gained) in self.room[first..].iter_mut().zip(gained) {
            *room = isa.store_u(isa.sub_u(isa.load_u(room), gained));
        }
    }

    #[inline(always)]
    fn settle(&mut self, bits: &Bits) -> Score {
        self.last.copy_from(bits);
        let mut least = 0;
        for block in &self.room {
            for room in block.0 {
                least = least.min(room as i32);
            }
        }
        let profit = i32::MAX as u32 - lane(&self.room, self.data.capacities.len());
        self.data.scored(profit.into(), -i64::from(least))
    }
}

#[inline(always)]
fn lane(blocks: &[Block<u32>], index: usize) -> u32 {
    blocks[index / LANES].0[index % LANES]
}

impl Scorer for MultipleScorer<'_> {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        vectorised!(|isa| {
            self.follow(isa, bits);
            self.settle(bits)
        })
    }

    fn repair(&mut self, bits: &mut Bits, repair: Repair, rng: &mut Rng) -> Score {
        vectorised!(|isa| {
            self.follow(isa, bits);
            repair.apply(
                &mut Room {
                    isa,
                    rows: self.rows,
                    room: &mut self.room,
                },
                bits,
                rng,
            );
            self.settle(bits)
        })
    }

    fn improve(&mut self, bits: &mut Bits, limits: Improvement, rng: &mut Rng) -> Improved {
        vectorised!(|isa| {
            let mut ledger = Room {
                isa,
                rows: self.rows,
                room: &mut self.room,
            };
            let (tries, last_gain) = limits.apply(&mut ledger, bits, &mut self.waiting, rng);
            Improved {
                score: self.settle(bits),
                tries,
                last_gain,
            }
        })
    }
}

struct Room<'a, I> {
    isa: I,
    rows: &'a Rows,
    room: &'a mut [Block<u32>],
}

impl<'a, I> Room<'a, I> {
    #[inline(always)]
    fn row(&self, item: usize) -> &'a [Block<u32>] {
        &self.rows.rows[item * self.rows.width..][..self.rows.width]
    }
}

impl<I: Isa> Ledger for Room<'_, I> {
    #[inline(always)]
    fn is_overweight(&self) -> bool {
        let (isa, mut negative) = (self.isa, 0);
        for room in self.room.iter() {
            negative |= isa.at_most_u(isa.splat_u(1 << 31), isa.load_u(room));
        }
        negative != 0
    }

    #[inline(always)]
    fn pack(&mut self, item: usize) {
        let (isa, row) = (self.isa, self.row(item));
        for (room, weights) in self.room.iter_mut().zip(row) {
            *room = isa.store_u(isa.sub_u(isa.load_u(room), isa.load_u(weights)));
        }
    }

    #[inline(always)]
    fn unpack(&mut self, item: usize) {
        let (isa, row) = (self.isa, self.row(item));
        for (room, weights) in self.room.iter_mut().zip(row) {
            *room = isa.store_u(isa.add_u(isa.load_u(room), isa.load_u(weights)));
        }
    }

    #[inline(always)]
    fn fits(&self, item: usize) -> bool {
        let (isa, mut fitting) = (self.isa, u16::MAX);
        for (room, weights) in self.room.iter().zip(self.row(item)) {
            fitting &= isa.at_most_u(isa.load_u(weights), isa.load_u(room));
        }
        fitting == u16::MAX
    }

    #[inline(always)]
    fn fitting(&self, word: usize, mut candidates: u64) -> u64 {
        // Whole columns thin the candidates quickly; the last few are cheaper by their rows.
        for (capacity, column) in self.rows.columns.iter().enumerate() {
            if candidates.count_ones() <= 4 {
                for bit in Ones(candidates) {
                    candidates ^= u64::from(!self.fits(word * 64 + bit)) << bit;
                }
                break;
            }
            candidates &= within(self.isa, &column[word], lane(self.room, capacity));
        }
        candidates
    }
}
