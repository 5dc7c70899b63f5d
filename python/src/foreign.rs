//! A problem whose scores come from outside the engine.

use std::sync::Mutex;
use std::time::Instant;

use volery::engine::{Bits, Direction, Error, Problem, Repairer, Rng, Score};

use crate::lock::{LOOK_EVERY, locked};

/// All that a search knows of such a problem.
#[derive(Clone, Copy)]
pub struct Shape {
    pub bits: usize,
    pub direction: Direction,
    pub is_constrained: bool,
    pub has_repair: bool,
    pub takes_batches: bool,
    pub optimum: Option<f64>,
}

pub trait Source: Send + Sync + 'static {
    fn score_all(&self, candidates: &[Bits]) -> Result<Vec<Score>, Error>;

    fn score(&self, candidate: &Bits) -> Result<Score, Error> {
        self.score_all(std::slice::from_ref(candidate)).map(only)
    }

    fn repair(&self, candidate: &mut Bits) -> Result<(), Error>;

    fn check_signals(&self) -> Result<(), Error>;
}

/// The score of a batch of one.
pub fn only(scores: Vec<Score>) -> Score {
    scores.first().copied().unwrap_or(Score::INVALID)
}

pub struct Foreign<S> {
    pub shape: Shape,
    pub source: S,
    polled: Mutex<Instant>,
}

impl<S> Foreign<S> {
    pub fn new(shape: Shape, source: S) -> Self {
        Self {
            shape,
            source,
            polled: Mutex::new(Instant::now()),
        }
    }
}

impl<S: Source> Problem for Foreign<S> {
    fn bits(&self) -> usize {
        self.shape.bits
    }

    fn direction(&self) -> Direction {
        self.shape.direction
    }

    fn score(&self, bits: &Bits) -> Score {
        self.try_score(bits).unwrap_or(Score::INVALID)
    }

    fn try_score(&self, bits: &Bits) -> Result<Score, Error> {
        self.source.score(bits)
    }

    fn prefers_batches(&self) -> bool {
        self.shape.takes_batches
    }

    fn score_batch(&self, candidates: &[Bits]) -> Result<Vec<Score>, Error> {
        self.source.score_all(candidates)
    }

    fn poll(&self) -> Result<(), Error> {
        if locked(&self.polled).elapsed() < LOOK_EVERY {
            return Ok(());
        }
        *locked(&self.polled) = Instant::now();
        self.source.check_signals()
    }

    fn rescores_best(&self) -> bool {
        false
    }

    fn is_constrained(&self) -> bool {
        self.shape.is_constrained || self.shape.has_repair
    }

    fn optimum(&self) -> Option<f64> {
        self.shape.optimum
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        self.shape.has_repair.then_some(self)
    }
}

impl<S: Source> Repairer for Foreign<S> {
    fn repair(&self, bits: &mut Bits, _: f64, _: &mut Rng) -> Result<(), Error> {
        self.source.repair(bits)
    }

    fn is_required(&self) -> bool {
        true
    }

    fn is_random(&self) -> bool {
        false
    }
}
