//! The largest risk reduction that a scenario's other constraints allow.

use super::Constraint;
use super::model::Model;
use super::tally::Tally;

/// Bounds the effort on large networks. Stopping early loosens the bound but never falsifies it.
const MAX_WORK: usize = 20_000_000;
const MAX_ROUNDS: usize = 500;

/// A linear constraint: the connections closed must not use more than the room.
struct Allowance {
    room: f64,
    uses: Vec<(usize, f64)>,
    price: f64,
}

impl Allowance {
    /// Sets the best price while the others stay: the ratio at which a fractional knapsack is full.
    fn reprice(&mut self, gains: &mut [f64]) {
        for &(index, amount) in &self.uses {
            gains[index] += self.price * amount;
        }
        let mut offers: Vec<(f64, f64)> = (self.uses.iter())
            .map(|&(index, amount)| (gains[index] / amount, amount))
            .filter(|&(ratio, _)| ratio > 0.0)
            .collect();
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut room = self.room;
        let first_too_many = offers.iter().find(|&&(_, amount)| {
            room -= amount;
            room < 0.0
        });
        self.price = first_too_many.map_or(0.0, |&(ratio, _)| ratio);
        for &(index, amount) in &self.uses {
            gains[index] -= self.price * amount;
        }
    }
}

/// An upper bound from the dual of the linear relaxation, minimised one price at a time.
///
/// It is exact when connections are only kept open, and within one connection for each rule when
/// the rules concern different connections. Constraints on spreads are not linear and are left out.
/// `risk` is the limit on the whole risk or on a period's.
pub(super) fn largest_reduction(model: &Model, risk: Constraint) -> f64 {
    let gain = |index: usize| -model.effect(risk, &model.rows[index]).unwrap_or(0.0);
    let closable: Vec<usize> = model.closable().filter(|&it| gain(it) > 0.0).collect();
    let mut gains: Vec<f64> = closable.iter().map(|&index| gain(index)).collect();
    let bans = Tally::new(model);
    let excess = |constraint| bans.excess(constraint, &bans.objectives());
    let linear = model.constraints[1..].iter().filter_map(|&constraint| {
        constraint.room()?;
        let room = (-excess(constraint)).max(0.0);
        let mut uses = Vec::new();
        for (at, &index) in closable.iter().enumerate() {
            let amount = model.effect(constraint, &model.rows[index])?;
            if amount > 0.0 {
                uses.push((at, amount));
            }
        }
        Some(Allowance {
            room,
            uses,
            price: 0.0,
        })
    });
    let mut allowances: Vec<Allowance> = linear.collect();
    let work: usize = allowances.iter().map(|it| it.uses.len()).sum();

    let mut bound = f64::INFINITY;
    for _ in 0..(MAX_WORK / work.max(1)).clamp(2, MAX_ROUNDS) {
        for allowance in &mut allowances {
            allowance.reprice(&mut gains);
        }
        let dual = allowances.iter().map(|it| it.price * it.room).sum::<f64>()
            + gains.iter().map(|gain| gain.max(0.0)).sum::<f64>();
        if dual > bound - 1e-9 {
            break;
        }
        bound = dual;
    }
    // The bans remove some risk already, and a network without any meets every reduction.
    (bound + model.risk_reduction - excess(risk)).min(1.0)
}
