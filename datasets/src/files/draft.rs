//! An instance as a file states it, and its conversion to the engine's integers.

use volery_engine::{Direction, KnapsackData, MaxCutData, QuboData};

use crate::decimal::{Decimal, Rounding, to_integers};
use crate::{Error, Instance, Reference};

/// The most instances that a file may hold.
pub(super) const MAX_INSTANCES: usize = 10_000;

#[derive(Debug)]
pub(crate) struct Draft {
    /// Absent where the file's name serves.
    pub name: Option<String>,
    pub content: Content,
    pub optimum: Option<Decimal>,
}

#[derive(Debug)]
pub(crate) enum Content {
    Knapsack(Knapsack),
    MaxCut(Pairs),
    Qubo(Pairs, Direction),
}

#[derive(Debug, Default)]
pub(crate) struct Knapsack {
    pub profits: Vec<Decimal>,
    pub weights: Vec<Vec<Decimal>>,
    pub capacities: Vec<Decimal>,
}

/// Edges or terms, with their ends counted from 0.
#[derive(Debug, Default)]
pub(crate) struct Pairs {
    pub bits: usize,
    pub ends: Vec<(u32, u32)>,
    pub weights: Vec<Decimal>,
}

impl Draft {
    pub fn new(content: Content) -> Self {
        Self {
            name: None,
            content,
            optimum: None,
        }
    }

    pub fn knapsack(profits: Vec<Decimal>, weights: Vec<Decimal>, capacity: Decimal) -> Self {
        Self::new(Content::Knapsack(Knapsack {
            profits,
            weights: vec![weights],
            capacities: vec![capacity],
        }))
    }

    /// Takes the optimum from a solution that the file calls optimal.
    pub fn solved_by(mut self, solution: &[bool]) -> Result<Self, String> {
        let Content::Knapsack(knapsack) = &self.content else {
            return Ok(self);
        };
        let data = knapsack.to_data()?;
        let total = |amounts: &[i64]| {
            amounts
                .iter()
                .zip(solution)
                .filter(|&(_, &taken)| taken)
                .map(|(amount, _)| amount)
                .sum::<i64>()
        };
        if data
            .weights
            .iter()
            .zip(&data.capacities)
            .any(|(weights, &capacity)| total(weights) > capacity)
        {
            return Err("the stated solution is heavier than the capacity; check that weights and profits are not swapped, or remove it".into());
        }
        self.optimum = Some(Decimal {
            units: total(&data.profits),
            decimals: data.profit_decimals as u8,
        });
        Ok(self)
    }

    pub fn into_instance(self, file: &str, name: &str) -> Result<Instance, Error> {
        let built = match &self.content {
            Content::Knapsack(knapsack) => knapsack
                .to_data()
                .map(|data| (data.spec(), data.profits.len())),
            Content::MaxCut(pairs) => pairs.to_integers().map(|(edges, decimals)| {
                (
                    MaxCutData {
                        nodes: pairs.bits,
                        edges,
                        decimals,
                    }
                    .spec(),
                    pairs.bits,
                )
            }),
            &Content::Qubo(ref pairs, direction) => pairs.to_integers().map(|(terms, decimals)| {
                (
                    QuboData {
                        bits: pairs.bits,
                        terms,
                        decimals,
                        direction,
                    }
                    .spec(),
                    pairs.bits,
                )
            }),
        };
        let (spec, bits) = built.map_err(|fault| Error::in_file(file, fault))?;
        let reference = self
            .optimum
            .map(|optimum| Reference::optimum(optimum.to_f64()));
        Ok(Instance {
            reference,
            ..Instance::new(name, spec, bits)
        })
    }
}

impl Knapsack {
    /// Where digits must go, weights round up and capacities down, so what fits truly fits.
    pub fn to_data(&self) -> Result<KnapsackData, String> {
        let (profits, profit_decimals) = to_integers(&self.profits, Rounding::Nearest, "profits")?;
        let mut data = KnapsackData {
            profits,
            weights: Vec::new(),
            capacities: Vec::new(),
            profit_decimals: profit_decimals.into(),
        };
        for (weights, capacity) in self.weights.iter().zip(&self.capacities) {
            let (weights, decimals) = to_integers(weights, Rounding::Up, "weights")?;
            // No total of weights is larger, so the cap changes no solution.
            data.capacities.push(
                capacity
                    .scaled(decimals, Rounding::Down)
                    .min(crate::decimal::MAX_TOTAL) as i64,
            );
            data.weights.push(weights);
        }
        data.validate().map_err(|fault| fault.to_string())?;
        Ok(data)
    }
}

type Entries = Vec<(u32, u32, i64)>;

impl Pairs {
    fn to_integers(&self) -> Result<(Entries, u32), String> {
        let (weights, decimals) = to_integers(&self.weights, Rounding::Nearest, "weights")?;
        Ok((
            self.ends
                .iter()
                .zip(weights)
                .map(|(&(a, b), weight)| (a, b, weight))
                .collect(),
            decimals.into(),
        ))
    }
}
