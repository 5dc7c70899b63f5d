//! Totals of any size, in 64-bit integers.

use super::KnapsackData;
use crate::bits::Ones;
use crate::packing::{Improved, Improvement, Ledger, Repair};
use crate::{Bits, Rng, Score, Scorer};

pub(super) struct WideScorer<'a> {
    totals: Totals<'a>,
    last: Bits,
    waiting: Vec<u32>,
}

struct Totals<'a> {
    data: &'a KnapsackData,
    profit: i64,
    room: Vec<i64>,
}

impl<'a> WideScorer<'a> {
    pub fn new(data: &'a KnapsackData) -> Self {
        let items = data.profits.len();
        let totals = Totals {
            data,
            profit: 0,
            room: data.capacities.clone(),
        };
        Self {
            totals,
            last: Bits::zeros(items),
            waiting: Vec::with_capacity(items),
        }
    }

    fn follow(&mut self, bits: &Bits) {
        for (word, (new, old)) in bits.words().iter().zip(self.last.words()).enumerate() {
            Ones(new & !old).for_each(|bit| self.totals.pack(word * 64 + bit));
            Ones(old & !new).for_each(|bit| self.totals.unpack(word * 64 + bit));
        }
    }

    fn settle(&mut self, bits: &Bits) -> Score {
        self.last.copy_from(bits);
        let Totals { data, profit, room } = &self.totals;
        data.scored(*profit, -room.iter().copied().fold(0, i64::min))
    }
}

impl Scorer for WideScorer<'_> {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        self.follow(bits);
        self.settle(bits)
    }

    fn repair(&mut self, bits: &mut Bits, repair: Repair, rng: &mut Rng) -> Score {
        self.follow(bits);
        repair.apply(&mut self.totals, bits, rng);
        self.settle(bits)
    }

    fn improve(&mut self, bits: &mut Bits, limits: Improvement, rng: &mut Rng) -> Improved {
        let (tries, last_gain) = limits.apply(&mut self.totals, bits, &mut self.waiting, rng);
        Improved {
            score: self.settle(bits),
            tries,
            last_gain,
        }
    }
}

impl Totals<'_> {
    fn add(&mut self, item: usize, times: i64) {
        self.profit += times * self.data.profits[item];
        for (room, weights) in self.room.iter_mut().zip(&self.data.weights) {
            *room -= times * weights[item];
        }
    }
}

impl Ledger for Totals<'_> {
    fn is_overweight(&self) -> bool {
        self.room.iter().any(|&room| room < 0)
    }

    fn pack(&mut self, item: usize) {
        self.add(item, 1);
    }

    fn unpack(&mut self, item: usize) {
        self.add(item, -1);
    }

    fn fits(&self, item: usize) -> bool {
        self.room
            .iter()
            .zip(&self.data.weights)
            .all(|(&room, weights)| weights[item] <= room)
    }
}
