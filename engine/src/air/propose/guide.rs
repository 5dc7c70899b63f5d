//! Relaxed solutions, which tell a search where to start and which decisions are in doubt.

use crate::Bits;
use crate::air::model::Model;
use crate::air::proof::{Dual, Region, disorders};
use crate::alarm::Alarm;

/// A smaller spread would make the relaxed problem too stiff to solve.
const MIN_DEVIATION: f64 = 2e-3;

pub(super) struct Guide {
    /// About the relaxed fitness.
    pub value: f64,
    pub means: [f64; 3],
    pub timetable: Bits,
    /// The free rows, those most in doubt first.
    pub by_doubt: Vec<u32>,
    pub multipliers: Vec<f64>,
}

impl Guide {
    pub fn of(dual: &Dual<'_>, model: &Model) -> Self {
        let value = worth(dual, model);
        Self {
            value,
            means: dual.means(),
            timetable: dual.rounded(),
            by_doubt: dual.by_doubt(value.clamp(1e-4, 1.0)),
            multipliers: dual.multipliers(),
        }
    }
}

/// The relaxed fitness, with a penalty for spreads that break their constraints.
pub(super) fn worth(dual: &Dual<'_>, model: &Model) -> f64 {
    dual.value() + disorders(model, dual.deviations()).iter().sum::<f64>()
}

/// Solves with the spreads measured from some means, and moves those to the solution's own, again
/// and again. Each step lowers the relaxed fitness, towards the floor of one basin.
pub(super) fn descend(
    dual: &mut Dual<'_>,
    [mut means, mut deviations]: [[f64; 3]; 2],
    softnesses: impl Iterator<Item = f64>,
    alarm: Alarm<'_>,
) {
    for softness in softnesses {
        dual.region = Region::point(means, deviations.map(|it| it.max(MIN_DEVIATION)));
        dual.softness = softness;
        dual.ascend(20, f64::INFINITY, 1e-5 * softness, alarm);
        (means, deviations) = (dual.means(), dual.deviations());
        if alarm.has_rung() {
            return;
        }
    }
}
