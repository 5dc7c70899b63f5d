//! Proofs within a fixed amount of work, which give a plan its reference values.

use std::sync::atomic::AtomicBool;

use super::presolve::Presolved;
use super::{Resources, WITHIN_A_RUN};
use crate::alarm::Alarm;
use crate::{Attempt, KnapsackData, Stop};

/// The work allowed with one capacity, and with several.
const SINGLE_WORK: u64 = 3_000_000_000;
const MULTIPLE_WORK: u64 = 200_000_000;

/// The limits of an attempt, as text.
pub(crate) fn limits() -> String {
    format!("{SINGLE_WORK} {MULTIPLE_WORK} {}", WITHIN_A_RUN.memory)
}

/// Tries to prove the optimum.
pub(crate) fn prove(data: &KnapsackData, cancel: Option<&AtomicBool>) -> Result<Attempt, Stop> {
    if data.validate().is_err() {
        return Ok(Attempt::default());
    }
    let allowed = match data.capacities.len() {
        1 => SINGLE_WORK,
        _ => MULTIPLE_WORK,
    };
    let alarm = Alarm {
        cancel,
        ..Alarm::NEVER
    };
    let (knapsack, mut work) = (Presolved::new(data), 0u64);
    if !alarm.is_cancelled() {
        knapsack.search(
            Resources {
                alarm,
                ..WITHIN_A_RUN
            },
            1,
            &mut |more| {
                work = work.saturating_add(more);
                work < allowed && !alarm.is_cancelled()
            },
        );
    }
    if alarm.is_cancelled() {
        return Err(Stop);
    }
    let optimum = knapsack.is_proved().then(|| data.value(knapsack.best()));
    Ok(Attempt { optimum, work })
}
