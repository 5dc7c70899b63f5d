//! The ability to be solved by a method of one's own.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::{Bits, Search, Stop};

/// The best method for a family of problems, which each of them [offers](crate::Problem::solver).
pub trait Solver {
    /// Does a run of `auto`, under the rules of any [`Algorithm`](crate::Algorithm). The best
    /// of any starting solutions is in [`Search::best`].
    ///
    /// # Errors
    /// [`Stop`], passed up from `search` with `?`.
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop>;

    /// Does [`solve_problem`](crate::solve_problem) better than runs of `auto` would, if it can.
    #[doc(hidden)]
    fn solve(
        &self,
        _options: &SolveOptions<'_>,
        _watch: &mut dyn FnMut(f64, f64),
    ) -> Option<Solution> {
        None
    }

    /// What tries to prove the optimum while a campaign is planned.
    #[doc(hidden)]
    fn prover(&self) -> Option<&dyn Prover> {
        None
    }
}

/// Proves optima within a fixed amount of work.
pub trait Prover {
    /// Names its limits, so that a remembered [`Attempt`] under others is not used.
    fn limits(&self) -> String;

    /// Tries to prove the optimum.
    ///
    /// # Errors
    /// [`Stop`] if `cancel` was raised.
    fn prove(&self, cancel: Option<&AtomicBool>) -> Result<Attempt, Stop>;
}

/// How an attempt at a proof ended. It is the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Attempt {
    /// The optimum, if it was proved.
    pub optimum: Option<f64>,
    /// The work done, in units of about a nanosecond.
    pub work: u64,
}

/// The limits of [`solve_problem`](crate::solve_problem).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SolveOptions<'a> {
    /// How long it may search.
    pub time: Duration,
    /// The threads that it may use.
    pub threads: usize,
    /// The bytes that the search may take, besides a few copies of the problem.
    pub memory: usize,
    /// The source of the search's randomness.
    pub seed: u64,
    /// Ends the search, with the best so far, once it is true.
    pub cancel: Option<&'a AtomicBool>,
}

impl SolveOptions<'_> {
    /// One thread and a gibibyte for this long.
    pub fn new(time: Duration) -> Self {
        Self {
            time,
            threads: 1,
            memory: 1 << 30,
            seed: 1,
            cancel: None,
        }
    }
}

/// The best solution that [`solve_problem`](crate::solve_problem) found, and what it proved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The solution.
    pub bits: Bits,
    /// Its value.
    pub best: f64,
    /// Whether it keeps every constraint. A knapsack's always does.
    pub feasible: bool,
    /// No solution is better. It is infinite if nothing is known.
    pub bound: f64,
    /// The optimum of the linear relaxation, where the method solves one.
    pub lp_bound: Option<f64>,
    /// Why the search ended.
    pub ending: Ending,
}

/// Why [`solve_problem`](crate::solve_problem) ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It proved that no solution is better.
    Optimal,
    /// Its time was up.
    Time,
    /// A proof needs more memory than it may take.
    Memory,
    /// Its cancel flag was raised.
    Cancelled,
    /// Its method had nothing left to try.
    Exhausted,
}
