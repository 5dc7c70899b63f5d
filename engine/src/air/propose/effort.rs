//! How hard to look for a timetable, and what comes of it.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::Bits;
use crate::air::Evaluation;

/// How hard to search.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Effort<'a> {
    /// Without a time the work is small and fixed, and the result repeatable.
    pub time: Option<Duration>,
    /// The threads that share a time.
    pub threads: usize,
    /// Whether to prove a bound.
    pub proof: bool,
    /// A timetable that the result is no worse than.
    pub start: Option<&'a Bits>,
    /// Another seed gives another search.
    pub seed: u64,
    /// Ends the search, with its best timetable and bound so far.
    pub cancel: Option<&'a AtomicBool>,
    /// Hears of each better timetable, and now and then of the bound.
    pub watch: Option<&'a (dyn Fn(Progress) + Sync)>,
    /// Is shown each better feasible plan, with a bit for each decision. The search waits for it.
    pub found: Option<&'a (dyn Fn(&Bits) + Sync)>,
}

impl<'a> Effort<'a> {
    /// A good timetable in a time that is linear in the decisions, without a bound.
    pub fn quick() -> Self {
        Self {
            time: None,
            threads: 1,
            proof: false,
            start: None,
            seed: 1,
            cancel: None,
            watch: None,
            found: None,
        }
    }

    /// The best timetable and bound that the threads find in the time.
    pub fn timed(time: Duration, threads: usize) -> Self {
        Self {
            time: Some(time),
            threads,
            ..Self::quick().with_proof()
        }
    }

    /// With a bound.
    #[must_use]
    pub fn with_proof(self) -> Self {
        Self {
            proof: true,
            ..self
        }
    }

    /// From a timetable with one bit for each connection.
    #[must_use]
    pub fn starting_from(self, timetable: &'a Bits) -> Self {
        Self {
            start: Some(timetable),
            ..self
        }
    }
}

/// How a search stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The fitness of the best feasible timetable, if there is one.
    pub fitness: Option<f64>,
    /// No feasible timetable has a lower fitness.
    pub bound: f64,
}

/// What a search found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proposal {
    /// The best feasible timetable or, if there was none, the least infeasible.
    pub timetable: Bits,
    /// Its figures.
    pub evaluation: Evaluation,
    /// No feasible timetable has a lower fitness. It is infinite if there is none.
    pub bound: Option<f64>,
}
