//! The linear relaxation of a knapsack with some items fixed, and bounds that rounding cannot spoil.
//!
//! Any prices for the constraints give a Lagrangian bound. The simplex method only suggests good
//! prices; the bound is worked out from the knapsack's own numbers, with a margin for its sums.

use std::ops::RangeInclusive;

use super::model::Model;
use super::simplex::{Scratch, Tableau};
use crate::alarm::Alarm;

/// The most tableau cells that one solution from scratch may update: about a second's work.
const MAX_CELL_UPDATES: usize = 1_000_000_000;
/// In a tableau of this many cells, a look at the alarm is cheap beside a pivot.
const LARGE: usize = 1 << 14;
const LANES: usize = 8;

/// A knapsack's numbers as the relaxation reads them. The last row counts the items taken.
pub(super) struct Programme<'a> {
    pub model: &'a Model,
    /// Each item's weights and a 1, padded with zeros to `stride`.
    weights: Vec<f64>,
    stride: usize,
    /// What each row is multiplied by in the tableau, to bring its numbers near 1.
    scales: Vec<f64>,
    row_totals: Vec<f64>,
    total_profit: f64,
    alarm: Alarm<'a>,
}

impl<'a> Programme<'a> {
    pub fn new(model: &'a Model, alarm: Alarm<'a>) -> Self {
        let rows = model.constraints() + 1;
        let stride = rows.next_multiple_of(LANES);
        let mut weights = Vec::with_capacity(model.items() * stride);
        let mut row_totals = vec![0.0; rows];
        for item in 0..model.items() {
            weights.extend(model.weights(item).iter().map(|&weight| weight as f64));
            weights.push(1.0);
            for (total, weight) in row_totals.iter_mut().zip(&weights[item * stride..]) {
                *total += weight;
            }
            weights.resize((item + 1) * stride, 0.0);
        }
        let scales = row_totals
            .iter()
            .map(|total| model.items() as f64 / total.max(1.0))
            .collect();
        let total_profit = model.profits.iter().sum::<i64>() as f64;
        Self {
            model,
            weights,
            stride,
            scales,
            row_totals,
            total_profit,
            alarm,
        }
    }

    /// The weight of all items together in each constraint, then their number.
    pub fn row_totals(&self) -> &[f64] {
        &self.row_totals
    }

    pub fn total_profit(&self) -> f64 {
        self.total_profit
    }

    /// An item's profit less the price of what it uses.
    #[inline(always)]
    pub fn reduced_profit(&self, item: usize, duals: &[f64]) -> f64 {
        let weights = self.weights[item * self.stride..][..self.stride]
            .as_chunks::<LANES>()
            .0;
        let mut sums = [0.0; LANES];
        for (weights, duals) in weights.iter().zip(duals.as_chunks::<LANES>().0) {
            sums = std::array::from_fn(|lane| sums[lane] + weights[lane] * duals[lane]);
        }
        let [a, b, c, d, e, f, g, h] = sums;
        self.model.profits[item] as f64 - (((a + e) + (c + g)) + ((b + f) + (d + h)))
    }
}

/// The prices at a relaxation's solution, and what follows from them.
#[derive(Default)]
pub(super) struct Prices {
    /// The price of each constraint, then of the count of items, then padding.
    pub duals: Vec<f64>,
    /// The reduced profit of each column of the tableau; zero for a slack.
    pub reduced_profits: Vec<f64>,
    /// No completion earns more. One that goes against a reduced profit earns that much less.
    pub bound: f64,
    scratch: Scratch,
}

/// The relaxation of what remains after some items have been taken or left.
#[derive(Default)]
pub(super) struct Relaxation {
    pub tableau: Tableau,
    /// The profit of the items fixed as taken.
    pub profit: i64,
    /// What those items leave of each capacity, and of the highest count allowed.
    pub room: Vec<i64>,
    /// The highest count allowed less the lowest.
    count_range: i64,
}

impl Relaxation {
    /// The relaxation in which the number of items taken lies in `count`, and each item is taken,
    /// left or free as `fixed` says.
    pub fn new(
        programme: &Programme,
        count: &RangeInclusive<usize>,
        fixed: impl Fn(usize) -> Option<bool>,
    ) -> Self {
        let model = programme.model;
        let count_range = (count.end() - count.start()) as i64;
        let room = model
            .capacities
            .iter()
            .copied()
            .chain([*count.end() as i64])
            .collect();
        let mut this = Self {
            room,
            count_range,
            ..Self::default()
        };
        let items_fixed_as = |state| {
            let fixed = &fixed;
            (0..model.items()).filter(move |&item| fixed(item) == state)
        };
        items_fixed_as(Some(true)).for_each(|item| this.take(model, item));

        let mut slacks = this.room.clone();
        items_fixed_as(None).for_each(|item| use_up(&mut slacks, model.weights(item)));
        let ranges = model
            .capacities
            .iter()
            .map(|_| f64::INFINITY)
            .chain([count_range as f64]);
        let rows: Vec<_> = (slacks.iter().zip(ranges).zip(&programme.scales))
            .map(|((&slack, range), scale)| (slack as f64 * scale, range * scale))
            .collect();
        this.tableau = Tableau::new(&rows, this.profit as f64);
        for item in items_fixed_as(None) {
            let weights = programme.weights[item * programme.stride..].iter();
            let scaled = weights
                .zip(&programme.scales)
                .map(|(weight, scale)| weight * scale);
            this.tableau
                .push_item(item, model.profits[item] as f64, scaled);
        }
        this
    }

    /// The relaxation of the whole knapsack.
    pub fn whole(programme: &Programme) -> Self {
        Self::new(programme, &(0..=programme.model.items()), |_| None)
    }

    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.tableau.copy_from(&other.tableau);
        self.room.clone_from(&other.room);
        (self.profit, self.count_range) = (other.profit, other.count_range);
    }

    /// Whether the items fixed as taken already break a constraint.
    pub fn is_overfull(&self) -> bool {
        self.room.iter().any(|&room| room < 0)
    }

    /// Fixes the item that is basic in `row`.
    #[inline(always)]
    pub fn fix_basic(&mut self, model: &Model, row: usize, taken: bool) {
        if taken {
            self.take(model, self.tableau.basic()[row].index);
        }
        self.tableau.fix_basic(row, taken);
    }

    /// Fixes the item of `column`. The last column takes its place.
    #[inline(always)]
    pub fn fix_non_basic(&mut self, model: &Model, column: usize, taken: bool) {
        if taken {
            self.take(model, self.tableau.non_basic()[column].index);
        }
        self.tableau.fix_non_basic(column, taken);
    }

    #[inline(always)]
    fn take(&mut self, model: &Model, item: usize) {
        self.profit += model.profits[item];
        use_up(&mut self.room, model.weights(item));
    }

    /// Solves the relaxation, or as much of it as shows that its bound is below `target`, or as
    /// much as a fixed amount of work and the alarm allow. Returns the work done.
    pub fn solve(&mut self, programme: &Programme, target: i64, prices: &mut Prices) -> u64 {
        let size = self.tableau.size();
        let enough = 100 + 50 * self.room.len();
        let most_pivots = (MAX_CELL_UPDATES / size).clamp(10, enough);
        let must_stop = || size >= LARGE && programme.alarm.has_rung();
        vectorised!(|_isa| {
            let cutoff = target as f64 - 1e-3;
            let scratch = &mut prices.scratch;
            let pivots = self.tableau.solve(cutoff, most_pivots, must_stop, scratch);
            self.price(programme, prices);
            ((pivots + 1) * (300 + size)) as u64
        })
    }

    #[inline(always)]
    fn price(&self, programme: &Programme, prices: &mut Prices) {
        let count_row = self.room.len() - 1;
        prices.duals.resize(programme.stride, 0.0);
        self.tableau.duals(&mut prices.duals);
        let (mut bound, mut magnitude) = (self.profit as f64, programme.total_profit);
        for (row, (dual, &room)) in prices.duals.iter_mut().zip(&self.room).enumerate() {
            *dual *= programme.scales[row];
            if !dual.is_finite() || (*dual <= 0.0 && row != count_row) {
                *dual = 0.0;
            }
            // A negative price can only be the count's, and rewards meeting its lower limit.
            let limit = if *dual < 0.0 {
                room - self.count_range
            } else {
                room
            } as f64;
            bound += *dual * limit;
            magnitude += dual.abs() * (limit.abs() + programme.row_totals[row]);
        }
        for variable in self
            .tableau
            .basic()
            .iter()
            .filter(|variable| variable.is_free_item())
        {
            bound += programme
                .reduced_profit(variable.index, &prices.duals)
                .max(0.0);
        }
        prices
            .reduced_profits
            .resize(self.tableau.non_basic().len(), 0.0);
        for (variable, reduced) in self
            .tableau
            .non_basic()
            .iter()
            .zip(&mut prices.reduced_profits)
        {
            *reduced = match variable.is_slack {
                true => 0.0,
                false => programme.reduced_profit(variable.index, &prices.duals),
            };
            bound += reduced.max(0.0);
        }
        // No term has been through more roundings than this, and `magnitude` exceeds their sum.
        let roundings = prices.reduced_profits.len() + 3 * self.room.len() + 8;
        bound += magnitude * roundings as f64 * f64::EPSILON;
        prices.bound = if bound.is_finite() {
            bound
        } else {
            f64::INFINITY
        };
    }
}

/// Takes an item's weights, and one from the count, out of `room`.
#[inline(always)]
fn use_up(room: &mut [i64], weights: &[i64]) {
    room.iter_mut()
        .zip(weights)
        .for_each(|(room, weight)| *room -= weight);
    room[weights.len()] -= 1;
}
