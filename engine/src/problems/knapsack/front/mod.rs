//! The knapsack with several profits for each item.

mod cores;
mod packer;
mod rankings;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use self::packer::Packer;
use self::rankings::Ranking;
use super::KnapsackData;
use crate::pareto::{Goal, Meter, Objectives, Pareto};
use crate::{Bits, Direction, Error, Search, Solver, Stop};

/// The largest total that a report's floats hold exactly.
const MAX_PROFIT: i128 = 1 << 53;

/// One objective of a knapsack.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Profits {
    /// Its name and direction.
    pub goal: Goal,
    /// Each item's amount, times 10^`decimals`. It may be negative.
    pub amounts: Vec<i64>,
    /// The decimal places of an amount.
    pub decimals: u32,
}

/// All that a spec holds. A change to its layout needs a higher revision of its family.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct KnapsackFront {
    /// For each objective.
    pub profits: Vec<Profits>,
    /// For each capacity, each item's weight.
    pub weights: Vec<Vec<i64>>,
    /// The limits on the total weights.
    pub capacities: Vec<i64>,
}

impl KnapsackFront {
    /// Checks the data, and gives the problem that it poses.
    pub fn problem(self) -> Result<Pareto, Error> {
        let goals: Vec<Goal> = self.profits.iter().map(|it| it.goal.clone()).collect();
        Goal::check_all(&goals)?;
        let items = self.profits[0].amounts.len();
        let plain = KnapsackData {
            profits: vec![0; items],
            weights: self.weights,
            capacities: self.capacities,
            profit_decimals: self
                .profits
                .iter()
                .fold(0, |most, it| it.decimals.max(most)),
        };
        plain.validate()?;
        for Profits { goal, amounts, .. } in &self.profits {
            let size: i128 = amounts.iter().map(|&it| i128::from(it).abs()).sum();
            if amounts.len() != items || size > MAX_PROFIT {
                return Err(Error::new(format!(
                    "{:?} needs an amount for each item, and these may come to {MAX_PROFIT} without \
                     their decimal points; round them or use a larger unit",
                    goal.name
                )));
            }
        }
        let mut rows = Vec::with_capacity(items * (goals.len() + plain.weights.len()));
        for item in 0..items {
            let gain = |it: &Profits| sign(it.goal.direction) * it.amounts[item];
            rows.extend(self.profits.iter().map(gain));
            rows.extend(plain.weights.iter().map(|weights| weights[item]));
        }
        Pareto::new(Table {
            units: (self.profits.iter().map(|it| 10_i64.pow(it.decimals) as f64)).collect(),
            capacities: plain.capacities,
            rankings: OnceLock::new(),
            goals,
            items,
            rows,
        })
    }
}

fn sign(direction: Direction) -> i64 {
    direction.orient(1.0) as i64
}

struct Table {
    goals: Vec<Goal>,
    items: usize,
    /// For each item its *gains*, which are its profits with the minimised ones negated, and then
    /// its weights. Totals have the same layout.
    rows: Vec<i64>,
    /// What each objective's gains are divided by.
    units: Vec<f64>,
    capacities: Vec<i64>,
    rankings: OnceLock<Vec<Ranking>>,
}

impl Table {
    #[inline(always)]
    fn width(&self) -> usize {
        self.goals.len() + self.capacities.len()
    }

    #[inline(always)]
    fn row(&self, item: usize) -> &[i64] {
        &self.rows[item * self.width()..][..self.width()]
    }

    /// Whether packing an item makes no objective worse.
    fn is_harmless(&self, item: usize) -> bool {
        self.row(item).iter().all(|&amount| amount >= 0)
    }

    #[inline(always)]
    fn add(&self, totals: &mut [i64], item: usize, times: i64) {
        for (total, amount) in totals.iter_mut().zip(self.row(item)) {
            *total += times * amount;
        }
    }

    /// Whether `more`, a row or a sum of rows, has room beside the totals.
    #[inline(always)]
    fn fits(&self, totals: &[i64], more: &[i64]) -> bool {
        let objectives = self.goals.len();
        let loads = totals[objectives..].iter().zip(&more[objectives..]);
        (loads.zip(&self.capacities)).all(|((load, more), capacity)| load + more <= *capacity)
    }

    /// The largest excess over a capacity.
    #[inline(always)]
    fn excess(&self, totals: &[i64]) -> i64 {
        let loads = totals[self.goals.len()..].iter().zip(&self.capacities);
        loads.fold(0, |most, (load, capacity)| most.max(load - capacity))
    }

    /// Writes the objectives in the user's units and signs, and returns the violation.
    #[inline]
    fn report(&self, totals: &[i64], values: &mut [f64]) -> f64 {
        for (at, value) in values.iter_mut().enumerate() {
            *value = (sign(self.goals[at].direction) * totals[at]) as f64 / self.units[at];
        }
        self.excess(totals) as f64
    }

    fn rankings(&self) -> &[Ranking] {
        self.rankings.get_or_init(|| rankings::all(self))
    }
}

impl Objectives for Table {
    fn bits(&self) -> usize {
        self.items
    }

    fn goals(&self) -> Vec<Goal> {
        self.goals.clone()
    }

    fn measure(&self, bits: &Bits, values: &mut [f64]) -> Result<f64, Error> {
        let mut totals = vec![0; self.width()];
        bits.ones().for_each(|item| self.add(&mut totals, item, 1));
        Ok(self.report(&totals, values))
    }

    fn is_constrained(&self) -> bool {
        true
    }

    /// The empty knapsack or, where items can do harm, a tenth beyond all of that harm.
    fn reference_point(&self) -> Option<Vec<f64>> {
        let corner = |(at, goal): (usize, &Goal)| {
            let harm: i64 = (0..self.items).map(|item| self.row(item)[at].min(0)).sum();
            (sign(goal.direction) * harm * 11) as f64 / (10.0 * self.units[at])
        };
        Some(self.goals.iter().enumerate().map(corner).collect())
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(self)
    }

    fn meter(&self) -> Option<Box<dyn Meter + '_>> {
        Some(Box::new(Packer::new(self)))
    }

    fn repairs_in_meter(&self) -> bool {
        true
    }
}

impl Solver for Table {
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        cores::run(self, search)
    }
}
