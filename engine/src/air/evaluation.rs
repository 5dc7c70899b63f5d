//! Everything that an analyst wants to know about one timetable.

use super::model::{Model, share};
use super::tally::{Tally, violation_of};
use super::{Constraint, PerObjective};
use crate::Bits;

/// How a timetable stands against one constraint.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The constraint.
    pub constraint: Constraint,
    /// By how much it is missed; negative when there is room to spare.
    pub excess: f64,
    /// Whether the timetable meets it.
    pub met: bool,
}

/// A timetable, scored afresh from its bits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The share of the risk that remains.
    pub risk: f64,
    /// The seven objectives.
    pub objectives: PerObjective<f64>,
    /// Their weighted sum.
    pub fitness: f64,
    /// The constraints, the risk first.
    pub checks: Vec<Check>,
    /// The indices of the connections that the timetable closes although they must stay open.
    pub wrongly_closed: Vec<usize>,
    /// Those that it leaves open although they must stay closed.
    pub wrongly_open: Vec<usize>,
    /// Those that differ from the first connection of their decision.
    pub strays: Vec<usize>,
}

impl Evaluation {
    pub(super) fn new(model: &Model, timetable: &Bits, strays: Vec<usize>) -> Self {
        let mut tally = Tally::all_open(model);
        let mut wrongly_closed = Vec::new();
        for index in (0..model.rows.len()).filter(|&index| !timetable.get(index)) {
            tally.flip(index);
            if model.fixed.get(index) {
                wrongly_closed.push(index);
            }
        }
        let objectives = tally.objectives();
        let check = |&constraint: &Constraint| {
            let excess = tally.excess(constraint, &objectives);
            Check {
                constraint,
                excess,
                met: violation_of(excess) == 0.0,
            }
        };
        Self {
            risk: share(tally.risk()),
            objectives,
            fitness: tally.fitness(&objectives),
            checks: model.constraints.iter().map(check).collect(),
            wrongly_closed,
            wrongly_open: model
                .banned
                .ones()
                .filter(|&it| timetable.get(it))
                .collect(),
            strays,
        }
    }

    /// Whether the timetable meets every constraint.
    pub fn feasible(&self) -> bool {
        [&self.wrongly_closed, &self.wrongly_open, &self.strays]
            .iter()
            .all(|it| it.is_empty())
            && self.checks.iter().all(|check| check.met)
    }
}
