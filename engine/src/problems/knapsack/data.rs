//! A knapsack's numbers, and the checks on them.

use serde::{Deserialize, Serialize};

use crate::{Bits, Error, ProblemSpec, Score, limits};

/// The largest total that a report's floats hold exactly.
const MAX_PROFIT: i64 = 1 << 53;
/// Leaves room to add two totals.
const MAX_WEIGHT: i64 = 1 << 61;

/// A 0-1 knapsack with one capacity or several. Decimals are scaled to whole numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct KnapsackData {
    /// Each item's profit, times 10^`profit_decimals`.
    pub profits: Vec<i64>,
    /// For each capacity, each item's weight.
    pub weights: Vec<Vec<i64>>,
    /// The limits on the total weights.
    pub capacities: Vec<i64>,
    /// The decimal places of a profit.
    pub profit_decimals: u32,
}

impl KnapsackData {
    /// The problem in the form that is stored and sent.
    pub fn spec(&self) -> ProblemSpec {
        ProblemSpec::new(super::KIND, self)
    }

    /// The data of a spec, if that is a knapsack's.
    pub fn from_spec(spec: &ProblemSpec) -> Option<Self> {
        (spec.kind == super::KIND)
            .then(|| spec.decode().ok())
            .flatten()
    }

    /// Checks the sizes, and that no number is negative and no total overflows.
    ///
    /// # Errors
    /// With what is wrong.
    pub fn validate(&self) -> Result<(), Error> {
        let (items, rows) = (self.profits.len(), self.capacities.len());
        limits::check_bits(items)?;
        if !(1..=limits::CONSTRAINTS).contains(&rows) || items * rows > limits::WEIGHTS {
            return Err(Error::new(format!(
                "a knapsack has from 1 to {} capacities and at most {} weights; this has {rows} \
                 capacities and {items} items",
                limits::CONSTRAINTS,
                limits::WEIGHTS
            )));
        }
        if self.weights.len() != rows || self.weights.iter().any(|row| row.len() != items) {
            return Err(Error::new(
                "a knapsack needs one weight for each item and capacity",
            ));
        }
        if self.profit_decimals > 15 {
            return Err(Error::new(
                "profits have more than 15 decimal places; round them",
            ));
        }
        check_total("profits", &self.profits, MAX_PROFIT)?;
        self.weights
            .iter()
            .try_for_each(|row| check_total("weights", row, MAX_WEIGHT))?;
        let mut capacities = self.capacities.iter();
        capacities.try_for_each(|&capacity| check_total("capacities", &[capacity], MAX_WEIGHT))
    }

    /// A total of scaled profits in the user's units.
    #[inline]
    pub fn value(&self, profit: i64) -> f64 {
        match self.profit_decimals {
            0 => profit as f64,
            places => profit as f64 / 10i64.saturating_pow(places) as f64,
        }
    }

    /// The violation is the largest excess over a capacity.
    #[inline]
    pub(super) fn scored(&self, profit: i64, excess: i64) -> Score {
        Score {
            value: self.value(profit),
            violation: excess.max(0) as f64,
        }
    }

    pub(crate) fn largest_profit(&self) -> f64 {
        self.value(self.profits.iter().copied().max().unwrap_or(0))
    }

    pub(crate) fn score(&self, bits: &Bits) -> Score {
        let total = |row: &[i64]| bits.ones().map(|item| row[item]).sum::<i64>();
        let rows = self.weights.iter().zip(&self.capacities);
        let excess = rows.map(|(row, capacity)| total(row) - capacity).max();
        self.scored(total(&self.profits), excess.unwrap_or(0))
    }

    /// The same knapsack with these items, in this order.
    pub(crate) fn reordered(&self, order: &[u32]) -> Self {
        let pick = |row: &Vec<i64>| order.iter().map(|&item| row[item as usize]).collect();
        Self {
            profits: pick(&self.profits),
            weights: self.weights.iter().map(pick).collect(),
            capacities: self.capacities.clone(),
            profit_decimals: self.profit_decimals,
        }
    }
}

fn check_total(what: &str, numbers: &[i64], most: i64) -> Result<(), Error> {
    if numbers.iter().any(|&number| number < 0) {
        return Err(Error::new(format!("{what} cannot be negative")));
    }
    if numbers
        .iter()
        .map(|&number| i128::from(number))
        .sum::<i128>()
        > i128::from(most)
    {
        return Err(Error::new(format!(
            "the {what}, without their decimal points, come to more than {most}; round them or \
             use a larger unit"
        )));
    }
    Ok(())
}
