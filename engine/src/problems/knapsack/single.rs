//! One capacity and 31-bit totals: evaluation is a masked sum.

use super::{KnapsackData, word_blocks};
use crate::packing::{Improved, Improvement, Ledger, Repair, one_capacity};
use crate::simd::{Block, Isa, LANES};
use crate::{Bits, Rng, Score, Scorer};

/// The numbers of the 64 items of a word.
pub(super) type Word = [Block<u32>; 4];

pub(super) struct Columns {
    profits: Vec<Word>,
    weights: Vec<Word>,
    /// For each word, the lightest item from there on.
    lightest: Vec<i64>,
}

impl Columns {
    pub fn new(data: &KnapsackData) -> Self {
        let mut least = i64::MAX;
        let running = data.weights[0].chunks(64).rev().map(|word| {
            least = word.iter().copied().fold(least, i64::min);
            least
        });
        let mut lightest: Vec<i64> = running.collect();
        lightest.reverse();
        let (profits, weights) = (word_blocks(&data.profits), word_blocks(&data.weights[0]));
        Self {
            profits,
            weights,
            lightest,
        }
    }

    pub fn scorer<'a>(&'a self, data: &'a KnapsackData) -> SingleScorer<'a> {
        SingleScorer {
            data,
            columns: self,
            room: 0,
            waiting: Vec::with_capacity(data.profits.len()),
        }
    }
}

#[inline(always)]
fn masked_lanes<I: Isa>(isa: I, numbers: &Word, packed: u64) -> I::U {
    let mut sum = isa.keep_u(packed as u16, isa.load_u(&numbers[0]));
    for (block, numbers) in numbers.iter().enumerate().skip(1) {
        sum = isa.add_u(
            sum,
            isa.keep_u((packed >> (block * LANES)) as u16, isa.load_u(numbers)),
        );
    }
    sum
}

#[inline(always)]
fn masked_sums<I: Isa, const N: usize>(isa: I, columns: [&[Word]; N], bits: &Bits) -> [i64; N] {
    let masks = bits.masks();
    let columns = columns.map(|column| &column.as_flattened()[..masks.len()]);
    let mut sums = [isa.splat_u(0); N];
    for (block, &mask) in masks.iter().enumerate() {
        for (sum, column) in sums.iter_mut().zip(columns) {
            *sum = isa.add_u(*sum, isa.keep_u(mask, isa.load_u(&column[block])));
        }
    }
    let mut totals = [0; N];
    if let ([a, b], [first, second]) = (&sums[..], &mut totals[..]) {
        [*first, *second] = isa.two_sums_u(*a, *b).map(i64::from);
        return totals;
    }
    for (total, sum) in totals.iter_mut().zip(sums) {
        *total = isa.sum_u(sum).into();
    }
    totals
}

/// The items of a word that weigh at most `room`.
#[inline(always)]
pub(super) fn within<I: Isa>(isa: I, weights: &Word, room: u32) -> u64 {
    let mut light = 0;
    for (block, weights) in weights.iter().enumerate() {
        light |=
            u64::from(isa.at_most_u(isa.load_u(weights), isa.splat_u(room))) << (block * LANES);
    }
    light
}

pub(super) struct SingleScorer<'a> {
    data: &'a KnapsackData,
    columns: &'a Columns,
    /// Left by the candidate scored last.
    room: i64,
    waiting: Vec<u32>,
}

impl<'a> SingleScorer<'a> {
    #[inline(always)]
    fn ledger<I: Isa>(&self, isa: I, room: i64) -> Room<'a, I> {
        Room {
            isa,
            columns: self.columns,
            weights: &self.data.weights[0],
            room,
        }
    }
}

impl Scorer for SingleScorer<'_> {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        let Columns {
            profits, weights, ..
        } = self.columns;
        let [profit, weight] = vectorised!(|isa| masked_sums(isa, [profits, weights], bits));
        self.room = self.data.capacities[0] - weight;
        self.data.scored(profit, -self.room)
    }

    fn repair(&mut self, bits: &mut Bits, repair: Repair, rng: &mut Rng) -> Score {
        let [profit] = vectorised!(|isa| {
            let [weight] = masked_sums(isa, [&self.columns.weights], bits);
            repair.apply(
                &mut self.ledger(isa, self.data.capacities[0] - weight),
                bits,
                rng,
            );
            masked_sums(isa, [&self.columns.profits], bits)
        });
        self.data.scored(profit, 0)
    }

    fn improve(&mut self, bits: &mut Bits, limits: Improvement, rng: &mut Rng) -> Improved {
        let (tries, last_gain) = vectorised!(|isa| limits.apply(
            &mut self.ledger(isa, self.room),
            bits,
            &mut self.waiting,
            rng
        ));
        Improved {
            score: self.score(bits, rng),
            tries,
            last_gain,
        }
    }
}

struct Room<'a, I> {
    isa: I,
    columns: &'a Columns,
    weights: &'a [i64],
    room: i64,
}

impl<I: Isa> Ledger for Room<'_, I> {
    one_capacity!(weights);

    #[inline(always)]
    fn fitting(&self, word: usize, candidates: u64) -> u64 {
        let room = self.room.min(u32::MAX.into()) as u32;
        candidates & within(self.isa, &self.columns.weights[word], room)
    }

    #[inline(always)]
    fn unpack_all(&mut self, word: usize, packed: u64) -> bool {
        let freed = self
            .isa
            .sum_u(masked_lanes(self.isa, &self.columns.weights[word], packed));
        let needed = self.room + i64::from(freed) < 0;
        if needed {
            self.room += i64::from(freed);
        }
        needed
    }

    #[inline(always)]
    fn nth_one(&self, word: u64, rank: usize) -> usize {
        self.isa.nth_one(word, rank)
    }

    #[inline(always)]
    fn is_full_from(&self, word: usize) -> bool {
        self.room < self.columns.lightest[word]
    }
}
