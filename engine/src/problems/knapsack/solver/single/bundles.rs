//! The items in order of falling profit for their weight, with identical ones bundled.

use std::ops::Range;

use super::states::{Load, Outlook};
use crate::problems::knapsack::solver::model::Model;

/// Copies of one item come in bundles of 1, 2, 4 and so on, which can make up any number of them.
pub(super) struct Bundles {
    pub loads: Vec<Load>,
    /// How many bundles fit when they are taken in order, and what they add up to.
    pub fitting: usize,
    pub fitting_load: Load,
    order: Vec<usize>,
    members: Vec<Range<usize>>,
}

impl Bundles {
    pub fn new(model: &Model) -> Self {
        let load = |item: usize| (model.weights(item)[0], model.profits[item]);
        // Equal ratios are scrambled, since varied weights in the core fill the capacity sooner.
        let scrambled = |weight: i64| (weight as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut order: Vec<usize> = (0..model.items()).collect();
        order.sort_unstable_by(|&a, &b| {
            let ((weight_a, profit_a), (weight_b, profit_b)) = (load(a), load(b));
            (i128::from(profit_b) * i128::from(weight_a))
                .cmp(&(i128::from(profit_a) * i128::from(weight_b)))
                .then_with(|| (scrambled(weight_a), a).cmp(&(scrambled(weight_b), b)))
        });

        let (mut loads, mut members, mut start) = (Vec::new(), Vec::new(), 0);
        for copies in order.chunk_by(|&a, &b| load(a) == load(b)) {
            let ((weight, profit), end) = (load(copies[0]), start + copies.len());
            let mut size = 1;
            while start < end {
                size = size.min(end - start);
                loads.push(Load {
                    weight: weight * size as i64,
                    profit: profit * size as i64,
                });
                members.push(start..start + size);
                (start, size) = (start + size, 2 * size);
            }
        }

        let (mut fitting, mut total) = (0, Load::default());
        while let Some(load) = loads
            .get(fitting)
            .filter(|load| total.weight + load.weight <= model.capacities[0])
        {
            total = total + *load;
            fitting += 1;
        }
        Self {
            loads,
            fitting,
            fitting_load: total,
            order,
            members,
        }
    }

    /// What it does to a packing to remove `bundle` if it is one that fits, or else to add it.
    pub fn change(&self, bundle: usize) -> Load {
        let Load { weight, profit } = self.loads[bundle];
        if bundle < self.fitting {
            Load {
                weight: -weight,
                profit: -profit,
            }
        } else {
            Load { weight, profit }
        }
    }

    /// Whether no packing that earns more than `best` can change `bundle`.
    pub fn is_settled(&self, bundle: usize, capacity: i64, best: i64) -> bool {
        let rate = self.loads[self.fitting];
        let outlook = Outlook {
            capacity,
            addition: rate,
            removal: rate,
        };
        !outlook.may_reach(self.fitting_load + self.change(bundle), best + 1)
    }

    /// The items of the bundles that fit, after the given changes.
    pub fn items_after(&self, changed: &[usize]) -> impl Iterator<Item = usize> {
        let mut packed: Vec<bool> = (0..self.loads.len())
            .map(|bundle| bundle < self.fitting)
            .collect();
        changed.iter().for_each(|&bundle| packed[bundle] ^= true);
        let members = self
            .members
            .iter()
            .zip(packed)
            .filter(|(_, packed)| *packed);
        members.flat_map(|(members, _)| self.order[members.clone()].iter().copied())
    }

    /// How many single items fit when they are taken in order.
    pub fn fitting_items(&self, model: &Model) -> usize {
        let mut room = model.capacities[0];
        let fits = |&&item: &&usize| {
            room -= model.weights(item)[0];
            room >= 0
        };
        self.order.iter().take_while(fits).count()
    }
}
