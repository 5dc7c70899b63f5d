//! How long a run may search.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The limit on one run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Budget {
    /// Moves of the whole population, after the first population is scored.
    Iterations(u64),
    /// Candidates scored, the first population included.
    Evaluations(u64),
    /// Evaluations for each bit of a solution.
    EvaluationsPerBit(u64),
    /// Wall-clock time. The one budget whose results are not repeatable.
    Seconds(f64),
}

impl Budget {
    /// Whether it allows any work, and ends.
    pub fn is_valid(self) -> bool {
        match self {
            Self::Iterations(count) | Self::Evaluations(count) | Self::EvaluationsPerBit(count) => {
                count > 0
            }
            Self::Seconds(seconds) => seconds > 0.0 && seconds.is_finite(),
        }
    }
}

impl fmt::Display for Budget {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Iterations(count) => write!(out, "{count} iterations"),
            Self::Evaluations(count) => write!(out, "{count} evaluations"),
            Self::EvaluationsPerBit(count) => write!(out, "{count} evaluations per bit"),
            Self::Seconds(seconds) => write!(out, "{seconds} seconds"),
        }
    }
}
