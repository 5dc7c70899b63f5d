//! The price of a constraint, and where it starts.

use crate::Bits;
use crate::air::Constraint;
use crate::air::model::{Model, share};

/// What missing one constraint costs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Price {
    pub multiplier: f64,
    /// How fast the price rises with the excess.
    pub stiffness: f64,
    /// Half the reciprocal of the stiffness, which saves a division in each move.
    pub half_give: f64,
}

impl Price {
    #[inline(always)]
    pub fn charge(&self, excess: f64) -> f64 {
        let push = self.multiplier + self.stiffness * excess;
        if push > 0.0 {
            push * push * self.half_give
        } else {
            0.0
        }
    }
}

/// What the greedy timetable pays for its last unit of risk.
pub(super) fn marginal_ratio(model: &Model, timetable: &Bits) -> f64 {
    let kept = model
        .closable()
        .filter(|&index| timetable.get(index))
        .map(|index| model.ratio(&model.rows[index]));
    // No objective exceeds 1, so a higher price is a poor start.
    kept.fold(1.0, f64::min)
}

/// For each constraint, about how much fitness is at stake when its quantity goes from none to all.
pub(super) fn scales(model: &Model) -> Vec<f64> {
    let mut concerned = vec![0.0; model.group_count - model.first_rule];
    for row in &model.rows {
        for stake in model.more_stakes(row).iter().filter(|it| it.share > 0) {
            if let Some(rule) = (stake.group as usize).checked_sub(model.first_rule) {
                concerned[rule] += model.cost(row) + share(row.risk);
            }
        }
    }
    let scale = |&constraint: &Constraint| {
        let rule = match constraint {
            Constraint::Traffic(rule, _) => rule,
            Constraint::PeriodRisk(period, _) => model.first_period - model.first_rule + period,
            _ => return 1.0,
        };
        f64::max(concerned[rule], 1.0 / model.rows.len() as f64)
    };
    model.constraints.iter().map(scale).collect()
}
