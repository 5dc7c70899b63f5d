//! An instance as a file states it, and its conversion to the engine's integers.

use volery_engine::{Direction, KnapsackData, MaxCutData, QuboData};

use crate::decimal::{Decimal, MAX_TOTAL, Rounding, rounding_notice, to_integers};
use crate::text::counted;
use crate::{Error, Instance, Interpretation, Reference};

/// The most notices of one instance that are spelt out.
const MAX_NOTICES: usize = 12;

/// The most instances that a file may hold.
pub(super) const MAX_INSTANCES: usize = 10_000;

#[derive(Debug)]
pub(crate) struct Draft {
    /// Absent where the file's name serves.
    pub name: Option<String>,
    pub content: Content,
    pub optimum: Option<Decimal>,
    /// What the reader has to say. The rest is filled in from the content.
    pub interpretation: Interpretation,
}

#[derive(Debug)]
pub(crate) enum Content {
    Knapsack(Knapsack),
    MaxCut(Pairs),
    Qubo(Pairs, Direction),
    Ising(Pairs, Direction),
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
            interpretation: Interpretation::default(),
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
            is_rounded: false,
        });
        Ok(self)
    }

    pub fn into_instance(self, file: &str, name: &str) -> Result<Instance, Error> {
        let mut interpretation = self.interpretation;
        let mut notices = Vec::new();
        let built = match &self.content {
            Content::Knapsack(knapsack) => {
                if interpretation.content.is_empty() {
                    interpretation.content = knapsack.describe();
                }
                let data = knapsack.convert(&interpretation, &mut notices);
                data.map(|data| (data.spec(), data.profits.len()))
            }
            Content::MaxCut(pairs) => pairs.to_integers(&mut notices).map(|(edges, decimals)| {
                let nodes = pairs.bits;
                (
                    MaxCutData {
                        nodes,
                        edges,
                        decimals,
                    }
                    .spec(),
                    nodes,
                )
            }),
            Content::Qubo(pairs, direction) => {
                let data = pairs.to_qubo(*direction, &mut notices);
                data.map(|data| (data.spec(), data.bits))
            }
            Content::Ising(pairs, direction) => {
                let data = pairs.to_qubo(*direction, &mut notices);
                data.map(|data| (data.spin_spec(), data.bits))
            }
        };
        let (spec, bits) = built.map_err(|fault| Error::in_file(file, fault))?;
        let all = &mut interpretation.notices;
        if all.len() > MAX_NOTICES {
            // The last may be of another kind, such as the ignored columns.
            let unsaid = all.drain(MAX_NOTICES - 2..all.len() - 1).count();
            all.insert(
                MAX_NOTICES - 2,
                format!("there are {unsaid} more notices like these"),
            );
        }
        all.extend(notices);
        let reference = self
            .optimum
            .map(|optimum| Reference::optimum(optimum.to_f64()));
        Ok(Instance {
            reference,
            interpretation,
            ..Instance::new(name, spec, bits)
        })
    }
}

impl Knapsack {
    pub fn describe(&self) -> String {
        let capacities = match self.capacities[..] {
            [only] => format!("capacity {}", only.to_f64()),
            _ => format!("{} capacities", self.capacities.len()),
        };
        format!(
            "a knapsack of {} with {capacities}",
            counted(self.profits.len(), "item")
        )
    }

    pub fn to_data(&self) -> Result<KnapsackData, String> {
        self.convert(&Interpretation::default(), &mut Vec::new())
    }

    /// Where digits must go, weights round up and capacities down, so what fits truly fits.
    pub(super) fn convert(
        &self,
        read: &Interpretation,
        notices: &mut Vec<String>,
    ) -> Result<KnapsackData, String> {
        let (profits, profit_decimals) = to_integers(&self.profits, Rounding::Nearest, "profits")?;
        notices.extend(rounding_notice(&self.profits, profit_decimals, "profits"));
        let mut data = KnapsackData {
            profits,
            weights: Vec::new(),
            capacities: Vec::new(),
            profit_decimals: profit_decimals.into(),
        };
        let mut rounding = None;
        for (weights, capacity) in self.weights.iter().zip(&self.capacities) {
            let (integers, decimals) = to_integers(weights, Rounding::Up, "weights")?;
            rounding = rounding.or(rounding_notice(weights, decimals, "weights"));
            // No total of weights is larger, so the cap changes no solution.
            data.capacities
                .push(capacity.scaled(decimals, Rounding::Down).min(MAX_TOTAL) as i64);
            data.weights.push(integers);
        }
        notices.extend(rounding);
        if let Some(capacity) = self.capacities.iter().find(|capacity| capacity.is_rounded) {
            notices.push(format!(
                "a capacity has more than 15 digits, and was rounded to {}",
                capacity.to_f64()
            ));
        }

        let item = |bit: usize| {
            read.bundles
                .get(bit)
                .map_or(bit, |bundle| bundle.item as usize)
        };
        let mut losses: Vec<usize> = (0..self.profits.len())
            .filter(|&bit| self.profits[bit].units < 0)
            .collect();
        let absent = (0..read.bundles.len()).filter(|&bit| read.bundles[bit].copies == 0);
        rule_out(
            &mut data,
            &losses.iter().copied().chain(absent).collect::<Vec<_>>(),
        );
        losses.dedup_by_key(|bit| item(*bit));
        if let Some(&first) = losses.first() {
            let first = crate::text::quote(&read.item_name(item(first)));
            notices.push(match losses.len() - 1 {
                0 => format!("{first} has a negative profit, so it is never packed"),
                others => format!(
                    "{first} and {others} more have a negative profit, so they are never packed"
                ),
            });
        }
        data.validate().map_err(|fault| fault.to_string())?;
        Ok(data)
    }
}

/// Makes items too heavy to pack. They keep their bits, so that bits stay in the file's order.
fn rule_out(data: &mut KnapsackData, items: &[usize]) {
    if items.is_empty() {
        return;
    }
    let capacity = data.capacities[0].min(data.weights[0].iter().sum());
    data.capacities[0] = capacity;
    for &item in items {
        (data.profits[item], data.weights[0][item]) = (0, capacity + 1);
    }
}

type Entries = Vec<(u32, u32, i64)>;

impl Pairs {
    fn to_qubo(&self, direction: Direction, notices: &mut Vec<String>) -> Result<QuboData, String> {
        let (terms, decimals) = self.to_integers(notices)?;
        Ok(QuboData {
            bits: self.bits,
            terms,
            decimals,
            direction,
        })
    }

    fn to_integers(&self, notices: &mut Vec<String>) -> Result<(Entries, u32), String> {
        let (weights, decimals) = to_integers(&self.weights, Rounding::Nearest, "weights")?;
        notices.extend(rounding_notice(&self.weights, decimals, "weights"));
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
