//! What the relaxed solution suggests to a search. None of it enters the bound.

use super::Dual;
use crate::Bits;

/// How fast the charge for a missed constraint rises, in [`Dual::value`].
const FIRMNESS: f64 = 1000.0;

impl Dual<'_> {
    /// The solution's mean losses.
    pub fn means(&self) -> [f64; 3] {
        [0, 1, 2].map(|spread| self.moments[spread].clamp(0.0, 1.0))
    }

    /// The solution's spreads.
    pub fn deviations(&self) -> [f64; 3] {
        let variance =
            |spread: usize| self.moments[3 + spread] - self.moments[spread] * self.moments[spread];
        [0, 1, 2].map(|spread| variance(spread).clamp(0.0, 0.25).sqrt())
    }

    /// About the fitness of the solution, which is no timetable yet, with a charge for what it
    /// misses of the linear constraints.
    pub fn value(&self) -> f64 {
        let relaxation = self.relaxation;
        let costs =
            (relaxation.columns.iter().zip(&self.closed)).map(|(it, closed)| it.cost * closed);
        let mut value = relaxation.base_cost + costs.sum::<f64>();
        // Where there are many constraints, each is about a small part of the network.
        let count = relaxation.constraints.len().max(1) as f64;
        let firmness = FIRMNESS / (count * count);
        let mut moments = self.moments;
        for (at, &(spread, base)) in relaxation.groups.iter().enumerate() {
            let (loss, missed) = (base + self.totals[at], self.quantities[at]);
            moments[spread] += relaxation.per_group[spread] * missed;
            moments[3 + spread] += relaxation.per_group[spread] * missed * (2.0 * loss - missed);
        }
        for (spread, weight) in relaxation.weights.iter().enumerate() {
            value += weight
                * (moments[3 + spread] - moments[spread] * moments[spread])
                    .max(0.0)
                    .sqrt();
        }
        for (at, &[low, high]) in (relaxation.groups.len()..).zip(&relaxation.ranges) {
            let (price, excess) = (self.prices[at], self.totals[at] - high);
            value += if low == high {
                (price * excess).abs()
            } else {
                let price = price.clamp(0.0, 1.0);
                let push = (price + firmness * excess).max(0.0);
                (push * push - price * price) / (2.0 * firmness)
            };
        }
        value.max(self.bound)
    }

    /// The timetable that closes what the solution mostly closes.
    pub fn rounded(&self) -> Bits {
        let mut timetable = self.relaxation.model.all_open();
        (self.relaxation.model.banned.ones()).for_each(|row| timetable.set(row, false));
        for (column, &closed) in self.relaxation.columns.iter().zip(&self.closed) {
            if closed > 0.5 && !column.is_copy {
                timetable.set(column.row, false);
            }
        }
        timetable
    }

    /// What the spreads charge for the square of a change in a column. Blocks charge nothing.
    pub(super) fn stiffness(&self, column: usize) -> f64 {
        let relaxation = self.relaxation;
        let entries = relaxation.entries[relaxation.columns[column].entries.clone()].iter();
        let charged = entries.filter_map(|entry| {
            let &(spread, _) = relaxation.groups.get(entry.price as usize)?;
            Some(
                self.curvature(spread) * relaxation.per_group[spread] * entry.amount * entry.amount,
            )
        });
        charged.sum()
    }

    /// The free rows, those most in doubt first. `scale` is about the fitness.
    pub fn by_doubt(&self, scale: f64) -> Vec<u32> {
        let relaxation = self.relaxation;
        let mut certainties: Vec<(f64, u32)> = (relaxation.columns.iter().enumerate())
            .filter(|(_, column)| !column.is_copy)
            .map(|(at, column)| {
                let reach = 0.2 * scale / relaxation.columns.len() as f64 + self.stiffness(at);
                let certainty = if at < relaxation.singles {
                    self.margins[at].abs() / reach
                } else {
                    0.0
                };
                (certainty, column.row as u32)
            })
            .collect();
        certainties.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        certainties.into_iter().map(|it| it.1).collect()
    }

    /// The price of each of the model's constraints.
    pub fn multipliers(&self) -> Vec<f64> {
        let relaxation = self.relaxation;
        let mut multipliers = vec![0.0; relaxation.model.constraints.len()];
        for (&index, price) in relaxation
            .constraints
            .iter()
            .zip(&self.prices[relaxation.groups.len()..])
        {
            multipliers[index] = price.max(0.0);
        }
        multipliers
    }
}
