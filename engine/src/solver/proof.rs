//! Proofs within a fixed amount of work, which give a plan its reference values.

use std::sync::atomic::AtomicBool;

use super::presolve::Presolved;
use super::{Auto, Resources, WITHIN_A_RUN};
use crate::alarm::Alarm;
use crate::{Algorithm, KnapsackData, Stop};

/// The work allowed with one capacity, and with several.
const SINGLE_WORK: u64 = 1_000_000_000;
const MULTIPLE_WORK: u64 = 200_000_000;

/// How an attempt at a proof ended. It is the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Attempt {
    /// The optimum, if it was proved.
    pub optimum: Option<f64>,
    /// The work done, in units of about a nanosecond.
    pub work: u64,
}

/// Names the prover, so that a remembered [`Attempt`] of another one is not used.
pub fn prover_version() -> String {
    // `auto` runs the same solvers, and the golden pins force a new revision when they change.
    let (release, revision) = (env!("CARGO_PKG_VERSION"), Auto.describe().revision);
    let memory = WITHIN_A_RUN.memory;
    format!("{release} {revision} {SINGLE_WORK} {MULTIPLE_WORK} {memory}")
}

/// Tries to prove the knapsack's optimum.
///
/// # Errors
/// [`Stop`] if `cancel` was raised.
pub fn prove(data: &KnapsackData, cancel: Option<&AtomicBool>) -> Result<Attempt, Stop> {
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
