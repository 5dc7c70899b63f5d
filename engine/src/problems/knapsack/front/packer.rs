//! Totals that follow a run's candidates, and their repair.

use super::Table;
use super::rankings::Ranking;
use crate::bits::Ones;
use crate::pareto::Meter;
use crate::{Bits, Error, Rng};

pub(super) struct Packer<'a> {
    table: &'a Table,
    pub packed: Bits,
    pub totals: Vec<i64>,
}

impl<'a> Packer<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self {
            table,
            packed: Bits::zeros(table.items),
            totals: vec![0; table.width()],
        }
    }

    /// Moves to another packing, at a cost that grows with the number of items that differ.
    #[inline]
    pub fn move_to(&mut self, bits: &Bits) {
        for (word, (new, old)) in bits.words().iter().zip(self.packed.words()).enumerate() {
            for bit in Ones(new ^ old) {
                let times = 2 * (new >> bit & 1) as i64 - 1;
                self.table.add(&mut self.totals, word * 64 + bit, times);
            }
        }
        self.packed.copy_from(bits);
    }

    #[inline]
    pub fn flip(&mut self, item: usize) {
        let times = if self.packed.get(item) { -1 } else { 1 };
        self.table.add(&mut self.totals, item, times);
        self.packed.flip(item);
    }

    /// Of `tries` rankings drawn at random, the one by which this packing is nearest to its bound.
    #[inline]
    pub fn ranking(&self, tries: usize, rng: &mut Rng) -> &'a Ranking {
        let (all, mut best) = (self.table.rankings(), (0, f64::INFINITY));
        for _ in 0..tries {
            let drawn = rng.below(all.len());
            let regret = all[drawn].bound - all[drawn].worth(&self.totals);
            best = if regret < best.1 {
                (drawn, regret)
            } else {
                best
            };
        }
        &all[best.0]
    }

    /// Drops the worst items until the rest fit, and then adds the best that fit and do no harm.
    pub fn repair(&mut self, ranking: &Ranking) {
        let table = self.table;
        let mut worst_first = ranking.items.iter().rev().map(|&item| item as usize);
        while table.excess(&self.totals) > 0
            && let Some(item) = worst_first.find(|&item| self.packed.get(item))
        {
            self.flip(item);
        }
        let first_room = |totals: &[i64]| table.capacities[0] - totals[table.goals.len()];
        let mut room = first_room(&self.totals);
        for (&item, &weight) in ranking.items.iter().zip(&ranking.first_weights) {
            let item = item as usize;
            // One branch that is seldom taken, in place of two that are coin tosses.
            let is_packed = (self.packed.words()[item / 64] >> (item % 64) & 1) as i64;
            if (weight | (is_packed << 62)) <= room && table.fits(&self.totals, table.row(item)) {
                self.flip(item);
                room = first_room(&self.totals);
            }
        }
    }
}

impl Meter for Packer<'_> {
    /// A repair with any randomness follows a ranking that suits the candidate, so that it stays in
    /// its part of the front. A greedy one weighs all objectives alike.
    fn measure(
        &mut self,
        bits: &mut Bits,
        repair: Option<f64>,
        rng: &mut Rng,
        values: &mut [f64],
    ) -> Result<f64, Error> {
        const TRIES: usize = 3;
        self.move_to(bits);
        if let Some(randomness) = repair {
            self.repair(self.ranking(if randomness > 0.0 { TRIES } else { 0 }, rng));
            bits.copy_from(&self.packed);
        }
        Ok(self.table.report(&self.totals, values))
    }
}
