//! Random items dropped until a knapsack holds the rest, a step of some methods' own.

use crate::{Bits, Items, KnapsackData, Parameter, Rng, Search, Settings};

pub(super) struct Shedding<'a> {
    /// `None` where the step is switched off, or the problem has no items.
    data: Option<&'a KnapsackData>,
    packed: Vec<u32>,
    room: Vec<i64>,
}

impl<'a> Shedding<'a> {
    pub fn parameter() -> Parameter {
        Parameter::flag(
            "drop_at_random",
            true,
            "on a knapsack, drop random items until a candidate fits",
        )
    }

    pub fn new(settings: &Settings, search: &Search<'a>) -> Self {
        let items = search
            .problem()
            .items()
            .filter(|_| settings.flag("drop_at_random"));
        let data = items.map(Items::data);
        let room = data.map(|data| data.capacities.clone()).unwrap_or_default();
        Self {
            data,
            packed: Vec::with_capacity(search.bits()),
            room,
        }
    }

    pub fn apply(&mut self, bits: &mut Bits, rng: &mut Rng) {
        let Some(data) = self.data else { return };
        self.packed.clear();
        self.packed.extend(bits.ones().map(|item| item as u32));
        for ((room, capacity), row) in self
            .room
            .iter_mut()
            .zip(&data.capacities)
            .zip(&data.weights)
        {
            *room = capacity
                - self
                    .packed
                    .iter()
                    .map(|&item| row[item as usize])
                    .sum::<i64>();
        }
        while self.room.iter().any(|&room| room < 0) && !self.packed.is_empty() {
            let item = self.packed.swap_remove(rng.below(self.packed.len())) as usize;
            bits.set(item, false);
            self.room
                .iter_mut()
                .zip(&data.weights)
                .for_each(|(room, row)| *room += row[item]);
        }
    }
}
