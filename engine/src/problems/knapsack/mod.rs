//! The 0-1 knapsack, with one capacity or several.

mod best_method;
mod data;
pub(crate) mod front;
mod items;
mod multiple;
mod single;
pub(crate) mod solver;
#[cfg(test)]
pub(crate) mod tests;
mod wide;

use std::sync::{Arc, OnceLock};

pub use data::KnapsackData;
pub use items::Items;

use crate::simd::{Block, LANES};
use crate::{Bits, Direction, Error, Handling, Kinds, Problem, Revisions, Score, Scorer, Solver};

pub(crate) const KIND: &str = "knapsack";

/// Knapsacks with one capacity or several.
pub const KNAPSACKS: Kinds = Kinds {
    names: &[KIND],
    revisions: Revisions {
        problem: 1,
        auto: Some(3),
    },
    build: |spec| Ok(Arc::new(Knapsack::new(spec.decode()?)?)),
};

pub(crate) struct Knapsack {
    items: Items,
    layout: OnceLock<Layout>,
}

/// The numbers as the kernels want them.
enum Layout {
    Single(single::Columns),
    Multiple(multiple::Rows),
    /// Totals pass 31 bits, so they are taken from the data as it is.
    Wide,
}

impl From<Items> for Knapsack {
    fn from(items: Items) -> Self {
        Self {
            items,
            layout: OnceLock::new(),
        }
    }
}

impl Knapsack {
    pub fn new(data: KnapsackData) -> Result<Self, Error> {
        Items::new(data).map(Self::from)
    }

    pub fn data(&self) -> &KnapsackData {
        self.items.data()
    }

    fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            let narrow = |row: &Vec<i64>| row.iter().sum::<i64>() <= i64::from(i32::MAX);
            if !(narrow(&self.data().profits) && self.data().weights.iter().all(narrow)) {
                Layout::Wide
            } else if self.data().capacities.len() == 1 {
                Layout::Single(single::Columns::new(self.data()))
            } else {
                Layout::Multiple(multiple::Rows::new(self.data()))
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
        self.data().profits.len()
    }

    fn direction(&self) -> Direction {
        Direction::Maximise
    }

    fn score(&self, bits: &Bits) -> Score {
        self.data().score(bits)
    }

    fn is_constrained(&self) -> bool {
        true
    }

    fn scorer(&self) -> Box<dyn Scorer + '_> {
        match self.layout() {
            Layout::Single(columns) => Box::new(columns.scorer(self.data())),
            Layout::Multiple(rows) => Box::new(rows.scorer(self.data())),
            Layout::Wide => Box::new(wide::WideScorer::new(self.data())),
        }
    }

    fn supports(&self, _: Handling) -> bool {
        true
    }

    fn penalised(&self, score: Score) -> f64 {
        score.value / (100.0 + score.violation)
    }

    fn items(&self) -> Option<&Items> {
        Some(&self.items)
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(self)
    }

    fn repairs_in_scorer(&self) -> bool {
        true
    }

    fn by_ratio(&self) -> Option<(&dyn Problem, &[u32])> {
        Some((self.items.sorted(), self.items.by_falling_ratio()))
    }
}
