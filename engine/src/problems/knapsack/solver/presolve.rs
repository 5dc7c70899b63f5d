//! Settles what is obvious about a knapsack, and hands the rest to the right solver.

use super::model::Model;
use super::progress::{Meter, Progress};
use super::{Resources, multi, single};
use crate::{Bits, KnapsackData};

/// A valid knapsack, less its obvious items and idle constraints, with the state of its search.
pub(super) struct Presolved {
    model: Model,
    progress: Progress,
    /// The items that cost nothing to pack, and their profit.
    free_items: Bits,
    free_profit: i64,
    /// What a unit of the model's profit is worth.
    factor: i64,
}

impl Presolved {
    pub fn new(data: &KnapsackData) -> Self {
        let rows = || data.weights.iter().zip(&data.capacities);
        let is_useful = |&item: &usize| {
            data.profits[item] > 0 && rows().all(|(row, &capacity)| row[item] <= capacity)
        };
        let useful: Vec<usize> = (0..data.profits.len()).filter(is_useful).collect();
        let can_bind = |&row: &usize| {
            useful
                .iter()
                .map(|&item| data.weights[row][item])
                .sum::<i64>()
                > data.capacities[row]
        };
        let binding: Vec<usize> = (0..data.capacities.len()).filter(can_bind).collect();
        let (free, contested): (Vec<_>, Vec<_>) = useful
            .iter()
            .partition(|&&item| binding.iter().all(|&row| data.weights[row][item] == 0));

        let mut free_items = Bits::zeros(data.profits.len());
        free.iter().for_each(|&item| free_items.set(item, true));
        let free_profit = free.iter().map(|&item| data.profits[item]).sum();
        let mut model = Model::select(data, contested, &binding);
        let factor = model.divide_by_common_factors();
        let progress = Progress::new(model.profits.iter().sum());
        Self {
            model,
            progress,
            free_items,
            free_profit,
            factor,
        }
    }

    pub fn search(&self, resources: Resources, seed: u64, meter: &mut Meter) {
        match self.model.constraints() {
            0 => {}
            1 => single::solve(&self.model, resources, &self.progress, meter),
            _ => multi::solve(&self.model, resources, seed, &self.progress, meter),
        }
    }

    pub fn best(&self) -> i64 {
        self.free_profit + self.factor * self.progress.best()
    }

    pub fn bound(&self) -> i64 {
        self.free_profit + self.factor * self.progress.bound()
    }

    pub fn is_proved(&self) -> bool {
        self.progress.is_proved()
    }

    /// The best packing, in the order of the whole knapsack.
    pub fn bits(&self) -> Bits {
        let mut bits = self.free_items.clone();
        self.progress
            .packing()
            .iter()
            .for_each(|&item| bits.set(self.model.origins[item], true));
        bits
    }
}
