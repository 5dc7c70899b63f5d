//! A knapsack laid out item by item, as the solvers read it.

use crate::KnapsackData;

/// Some of a knapsack's items and constraints.
pub(super) struct Model {
    pub profits: Vec<i64>,
    pub capacities: Vec<i64>,
    /// Each item's number in the whole knapsack.
    pub origins: Vec<usize>,
    weights: Vec<i64>,
}

impl Model {
    /// The given items under the given constraints.
    pub fn select(data: &KnapsackData, items: Vec<usize>, constraints: &[usize]) -> Self {
        let weights_of =
            |&item: &usize| constraints.iter().map(move |&row| data.weights[row][item]);
        Self {
            profits: items.iter().map(|&item| data.profits[item]).collect(),
            capacities: constraints
                .iter()
                .map(|&row| data.capacities[row])
                .collect(),
            weights: items.iter().flat_map(weights_of).collect(),
            origins: items,
        }
    }

    pub fn items(&self) -> usize {
        self.profits.len()
    }

    pub fn constraints(&self) -> usize {
        self.capacities.len()
    }

    /// An item's weight in each constraint.
    #[inline(always)]
    pub fn weights(&self, item: usize) -> &[i64] {
        &self.weights[item * self.constraints()..][..self.constraints()]
    }

    /// Divides the profits by their common factor, which it returns, and each constraint by its
    /// own. The solutions stay the same and the relaxation gets tighter.
    pub fn divide_by_common_factors(&mut self) -> i64 {
        let constraints = self.constraints();
        for (row, capacity) in self.capacities.iter_mut().enumerate() {
            let factor = common_factor(self.weights.iter().skip(row).step_by(constraints));
            self.weights
                .iter_mut()
                .skip(row)
                .step_by(constraints)
                .for_each(|w| *w /= factor);
            *capacity /= factor;
        }
        let factor = common_factor(self.profits.iter());
        self.profits.iter_mut().for_each(|profit| *profit /= factor);
        factor
    }
}

/// The greatest common divisor, or 1 when all the numbers are zero.
pub(super) fn common_factor<'a>(numbers: impl Iterator<Item = &'a i64>) -> i64 {
    let mut factor = 0;
    for &number in numbers {
        let mut other = number;
        while other != 0 {
            (factor, other) = (other, factor % other);
        }
        if factor == 1 {
            break;
        }
    }
    factor.max(1)
}
