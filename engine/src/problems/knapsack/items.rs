//! The ability to be packed: profits, weights and their ratios.

use std::sync::OnceLock;

use super::solver::surrogate_multipliers;
use super::{Knapsack, KnapsackData};
use crate::{Error, Problem};

/// A problem's bits as items with profits and weights, of which the capacities hold only some.
///
/// A problem that [offers](Problem::items) them gets repair and the greedy constructions. The
/// profits only rank the items, so they may be estimates of what each adds to the score.
pub struct Items {
    data: KnapsackData,
    ratio_order: OnceLock<Vec<u32>>,
    sorted: OnceLock<Box<Knapsack>>,
}

impl Items {
    /// One item for each bit of the problem.
    ///
    /// # Errors
    /// If the data fails [`KnapsackData::validate`].
    pub fn new(data: KnapsackData) -> Result<Self, Error> {
        data.validate()?;
        Ok(Self {
            data,
            ratio_order: OnceLock::new(),
            sorted: OnceLock::new(),
        })
    }

    /// The profits, weights and capacities.
    pub fn data(&self) -> &KnapsackData {
        &self.data
    }

    /// The items by falling profit over weight, the weights priced by the LP relaxation's duals.
    pub fn by_falling_ratio(&self) -> &[u32] {
        self.ratio_order.get_or_init(|| {
            let multipliers = surrogate_multipliers(&self.data);
            let ratio = |(item, &profit): (usize, &i64)| {
                let rows = self.data.weights.iter().zip(&multipliers);
                let weight: f64 = rows.map(|(row, price)| row[item] as f64 * price).sum();
                if weight > 0.0 {
                    profit as f64 / weight
                } else {
                    f64::INFINITY
                }
            };
            let ratios: Vec<f64> = self.data.profits.iter().enumerate().map(ratio).collect();
            let mut order: Vec<u32> = (0..ratios.len() as u32).collect();
            order.sort_by(|&a, &b| ratios[b as usize].total_cmp(&ratios[a as usize]));
            order
        })
    }

    /// The knapsack of these items, with its bits by falling ratio.
    pub(crate) fn sorted(&self) -> &dyn Problem {
        let sorted = self.sorted.get_or_init(|| {
            let order = self.by_falling_ratio();
            Box::new(Knapsack::from(Self {
                data: self.data.reordered(order),
                // Solving its own relaxation could break ties another way.
                ratio_order: OnceLock::from((0..order.len() as u32).collect::<Vec<_>>()),
                sorted: OnceLock::new(),
            }))
        });
        sorted.as_ref()
    }
}
