//! A box of the spreads and of their groups' mean losses.

use crate::air::model::{Model, TOLERANCE};
use crate::air::{Constraint, Objective};

/// More than the rounding of a million shares can add to a group's loss.
const ROUNDING: f64 = 1e-8;

/// For each spread, a range of the mean loss and a range of the deviation from it.
#[derive(Clone, Copy, Debug)]
pub(in crate::air) struct Region {
    pub means: [[f64; 2]; 3],
    pub deviations: [[f64; 2]; 3],
}

impl Region {
    pub const WHOLE: Self = Self {
        means: [[0.0, 1.0 + ROUNDING]; 3],
        deviations: [[0.0, 0.5 + ROUNDING]; 3],
    };

    pub fn point(means: [f64; 3], deviations: [f64; 3]) -> Self {
        Self {
            means: means.map(|it| [it; 2]),
            deviations: deviations.map(|it| [it; 2]),
        }
    }

    /// The ranges of the means are sides 0 to 2, and those of the deviations 3 to 5.
    pub fn side(&mut self, side: usize) -> &mut [f64; 2] {
        match side {
            ..3 => &mut self.means[side],
            _ => &mut self.deviations[side - 3],
        }
    }

    /// Without the parts in which no feasible timetable lies, if anything is left.
    pub fn narrowed(mut self, model: &Model) -> Option<Self> {
        for (&[low, high], range) in self.means.iter().zip(&mut self.deviations) {
            // Losses from 0 to 1 vary most when each is 0 or 1.
            let mean = 0.5_f64.clamp(low, high);
            range[1] = range[1].min((mean * (1.0 - mean) + 2.0 * ROUNDING).sqrt());
        }
        let ranges = &mut self.deviations;
        for &constraint in &model.constraints {
            if let Constraint::Limit(objective, limit) = constraint
                && let Some(at) = place(objective)
            {
                ranges[at][1] = ranges[at][1].min(limit + 2.0 * TOLERANCE);
            } else if let Constraint::Order(lower, higher) = constraint
                && let (Some(lower), Some(higher)) = (place(lower), place(higher))
            {
                ranges[lower][1] = ranges[lower][1].min(ranges[higher][1] + 2.0 * TOLERANCE);
                ranges[higher][0] = ranges[higher][0].max(ranges[lower][0] - 2.0 * TOLERANCE);
            }
        }
        ranges.iter().all(|it| it[0] <= it[1]).then_some(self)
    }
}

fn place(objective: Objective) -> Option<usize> {
    Objective::SPREADS.iter().position(|&it| it == objective)
}

/// For each spread, by how much these values miss the constraints that concern it.
pub(in crate::air) fn disorders(model: &Model, deviations: [f64; 3]) -> [f64; 3] {
    let mut missed = [0.0; 3];
    for &constraint in &model.constraints {
        if let Constraint::Limit(objective, limit) = constraint
            && let Some(at) = place(objective)
        {
            missed[at] += (deviations[at] - limit).max(0.0);
        } else if let Constraint::Order(lower, higher) = constraint
            && let (Some(lower), Some(higher)) = (place(lower), place(higher))
        {
            for at in [lower, higher] {
                missed[at] += (deviations[lower] - deviations[higher]).max(0.0) / 2.0;
            }
        }
    }
    missed
}
