//! A run so far, which outlasts an exception in it and can be read from any thread.

use numpy::PyArray1;
use pyo3::prelude::*;
use volery::engine::{Bits, Direction, Outcome, Score, Snapshot};

use crate::arrays;

/// The engine gives this violation to a candidate that has no finite score.
const UNSCORABLE: f64 = 1e100;

#[derive(Default)]
pub struct Tracker {
    best: Option<(Bits, Score)>,
    evaluations: u64,
    evaluations_to_best: u64,
    iterations: u64,
    /// Every feasible improvement, where the engine's own trace is thinned to be stored.
    pub trace: Vec<(u64, f64)>,
}

/// The fields of the package's `Result`.
#[derive(IntoPyObject)]
pub struct State<'py> {
    best: f64,
    bits: Bound<'py, PyArray1<bool>>,
    violation: f64,
    evaluations: u64,
    calls: u64,
    evaluations_to_best: u64,
    iterations: u64,
}

impl Tracker {
    pub fn see(&mut self, now: Snapshot<'_>) {
        (self.evaluations, self.iterations) = (now.evaluations, now.iterations);
        if self.score() != Some(now.best) {
            self.keep(now.bits, now.best, now.evaluations_to_best);
        }
    }

    /// The outcome's score may differ from the last that was seen, by noise or rounding.
    pub fn end(&mut self, outcome: &Outcome) {
        (self.evaluations, self.iterations) = (outcome.evaluations, outcome.iterations);
        self.keep(&outcome.bits, outcome.best, outcome.evaluations_to_best);
    }

    /// Considers a candidate that the run has not seen.
    pub fn offer(&mut self, bits: &Bits, score: Score, evaluations: u64, direction: Direction) {
        let is_usable = score.value.is_finite() && score.violation.is_finite();
        if is_usable && self.score().is_none_or(|best| score.beats(best, direction)) {
            self.keep(bits, score, evaluations);
        }
    }

    fn keep(&mut self, bits: &Bits, score: Score, evaluations: u64) {
        (self.best, self.evaluations_to_best) = (Some((bits.clone(), score)), evaluations);
        if score.is_feasible() {
            self.trace.pop_if(|last| last.0 == evaluations);
            self.trace.push((evaluations, score.value));
        }
    }

    pub fn score(&self) -> Option<Score> {
        Some(self.best.as_ref()?.1)
    }

    /// A copy without the trace, so that no lock is held while Python's objects are made.
    pub fn head(&self) -> Self {
        Self {
            best: self.best.clone(),
            trace: Vec::new(),
            ..*self
        }
    }

    /// `counts` are a function's own evaluations and calls, which move within an iteration too.
    pub fn state(
        self,
        py: Python<'_>,
        direction: Direction,
        counts: Option<(u64, u64)>,
    ) -> Option<State<'_>> {
        let (bits, score) = self.best?;
        let (best, violation) = match score.violation >= UNSCORABLE {
            true => (direction.orient(f64::NEG_INFINITY), f64::INFINITY),
            false => (score.value, score.violation),
        };
        let (evaluations, calls) = counts.unwrap_or((self.evaluations, self.evaluations));
        Some(State {
            best,
            bits: arrays::one(py, &bits),
            violation,
            evaluations,
            calls,
            evaluations_to_best: self.evaluations_to_best,
            iterations: self.iterations,
        })
    }
}
