//! The 0-1 knapsack, with one capacity or several.

mod data;
mod multiple;
mod single;
#[cfg(test)]
pub(crate) mod tests;
mod wide;

use std::sync::OnceLock;

pub use data::KnapsackData;

use crate::simd::{Block, LANES};
use crate::solver::surrogate_multipliers;
use crate::{Bits, Direction, Error, Handling, Problem, Score, Scorer};

pub(crate) const KIND: &str = "knapsack";

pub(crate) struct Knapsack {
    data: KnapsackData,
    layout: OnceLock<Layout>,
    ratio_order: OnceLock<Vec<u32>>,
    sorted: OnceLock<Box<Knapsack>>,
}

/// The numbers as the kernels want them.
enum Layout {
    Single(single::Columns),
    Multiple(multiple::Rows),
    /// Totals pass 31 bits, so they are taken from the data as it is.
    Wide,
}

impl Knapsack {
    pub fn new(data: KnapsackData) -> Result<Self, Error> {
        data.validate()?;
        Ok(Self::unchecked(data))
    }

    fn unchecked(data: KnapsackData) -> Self {
        Self {
            data,
            layout: OnceLock::new(),
            ratio_order: OnceLock::new(),
            sorted: OnceLock::new(),
        }
    }

    /// The problem as a knapsack, if it is one.
    pub fn of(problem: &dyn Problem) -> Option<&Self> {
        (problem as &dyn std::any::Any).downcast_ref()
    }

    pub fn data(&self) -> &KnapsackData {
        &self.data
    }

    /// The items by falling profit over weight, the weights priced by the LP relaxation's duals.
    pub fn ratio_order(&self) -> &[u32] {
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

    fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            let narrow = |row: &Vec<i64>| row.iter().sum::<i64>() <= i64::from(i32::MAX);
            if !(narrow(&self.data.profits) && self.data.weights.iter().all(narrow)) {
                Layout::Wide
            } else if self.data.capacities.len() == 1 {
                Layout::Single(single::Columns::new(&self.data))
            } else {
                Layout::Multiple(multiple::Rows::new(&self.data))
            }
        })
    }
}

/// Numbers that fit 31 bits, padded with zeros to whole words of items.
fn word_blocks(numbers: &[i64]) -> Vec<[Block<u32>; 4]> {
    let mut words = vec![[Block::default(); 4]; numbers.len().div_ceil(64)];
    for (item, &number) in numbers.iter().enumerate() {
        words[item / 64][item / LANES % 4].0[item % LANES] = number as u32;
    }
    words
}

impl Problem for Knapsack {
    fn bits(&self) -> usize {
        self.data.profits.len()
    }

    fn direction(&self) -> Direction {
        Direction::Maximise
    }

    fn score(&self, bits: &Bits) -> Score {
        self.data.score(bits)
    }

    fn is_constrained(&self) -> bool {
        true
    }

    fn scorer(&self) -> Box<dyn Scorer + '_> {
        match self.layout() {
            Layout::Single(columns) => Box::new(columns.scorer(&self.data)),
            Layout::Multiple(rows) => Box::new(rows.scorer(&self.data)),
            Layout::Wide => Box::new(wide::WideScorer::new(&self.data)),
        }
    }

    fn supports(&self, _: Handling) -> bool {
        true
    }

    fn penalised(&self, score: Score) -> f64 {
        score.value / (100.0 + score.violation)
    }

    fn by_ratio(&self) -> Option<(&dyn Problem, &[u32])> {
        let order = self.ratio_order();
        let sorted = self.sorted.get_or_init(|| {
            let sorted = Self::unchecked(self.data.reordered(order));
            // Solving its own relaxation could break ties another way.
            sorted
                .ratio_order
                .get_or_init(|| (0..order.len() as u32).collect());
            Box::new(sorted)
        });
        Some((sorted.as_ref(), order))
    }
}
