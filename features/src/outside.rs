//! Selection by an error that the caller works out, as with any estimator of scikit-learn.

use std::sync::Arc;

use volery_engine::{Bits, Direction, Error, Problem, Repairer, Score, Solver, limits};

use crate::Protocol;
use crate::rules::Rules;

struct Judged<F> {
    rules: Rules,
    error: F,
}

/// The problem of `features` bits with the limits and the fitness of `protocol`. `error` is never
/// asked of the empty set, and its failure ends the run.
pub fn judged_by(
    features: usize,
    protocol: &Protocol,
    error: impl Fn(&Bits) -> Result<f64, Error> + Send + Sync + 'static,
) -> Result<Arc<dyn Problem>, Error> {
    if !(1..=limits::BITS).contains(&features) {
        return Err(Error::new(format!(
            "there must be 1 to {} features",
            limits::BITS
        )));
    }
    let rules = Rules::new(protocol, Bits::zeros(features), None)?;
    Ok(Arc::new(Judged { rules, error }))
}

impl<F: Fn(&Bits) -> Result<f64, Error> + Send + Sync + 'static> Problem for Judged<F> {
    fn bits(&self) -> usize {
        self.rules.keep.len()
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, bits: &Bits) -> Score {
        self.try_score(bits).unwrap_or(Score::INVALID)
    }

    fn try_score(&self, bits: &Bits) -> Result<Score, Error> {
        self.rules.score(bits, &self.error)
    }

    fn rescores_best(&self) -> bool {
        false
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        Some(&self.rules)
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(&self.rules)
    }

    fn normalise(&self, bits: &mut Bits) {
        self.rules.add_kept(bits);
    }
}
