//! A set of items with its exact profit and loads.

use crate::Bits;
use crate::problems::knapsack::solver::model::Model;

#[derive(Clone)]
pub(super) struct Packing {
    pub bits: Bits,
    pub profit: i64,
    /// What is left of each capacity; negative where it is exceeded.
    pub room: Vec<i64>,
}

impl Packing {
    pub fn empty(model: &Model) -> Self {
        Self {
            bits: Bits::zeros(model.items()),
            profit: 0,
            room: model.capacities.clone(),
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.bits.copy_from(&other.bits);
        self.profit = other.profit;
        self.room.copy_from_slice(&other.room);
    }

    /// Becomes the packing of `items`.
    pub fn assign(&mut self, model: &Model, items: impl Iterator<Item = usize>) {
        (0..model.items()).for_each(|item| self.bits.set(item, false));
        self.profit = 0;
        self.room.copy_from_slice(&model.capacities);
        items.for_each(|item| self.flip(model, item));
    }

    #[inline(always)]
    pub fn is_feasible(&self) -> bool {
        self.room.iter().fold(0, |signs, room| signs | room) >= 0
    }

    #[inline(always)]
    pub fn flip(&mut self, model: &Model, item: usize) {
        let sign = if self.bits.get(item) { -1 } else { 1 };
        self.bits.flip(item);
        self.profit += sign * model.profits[item];
        for (room, weight) in self.room.iter_mut().zip(model.weights(item)) {
            *room -= sign * weight;
        }
    }

    /// Drops items from the end of `order` until the rest fit, then adds from its start.
    pub fn repair(&mut self, model: &Model, order: impl DoubleEndedIterator<Item = usize> + Clone) {
        for item in order.clone().rev() {
            if self.bits.get(item) {
                if self.is_feasible() {
                    break;
                }
                self.flip(model, item);
            }
        }
        for item in order {
            let fits = || {
                model
                    .weights(item)
                    .iter()
                    .zip(&self.room)
                    .all(|(w, room)| w <= room)
            };
            if !self.bits.get(item) && fits() {
                self.flip(model, item);
            }
        }
    }
}
