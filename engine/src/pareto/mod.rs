//! Problems with several objectives, whose answer is a *front*: the solutions that no other beats
//! in every objective.
//!
//! ```
//! use volery_engine::pareto::{self, Goal, Objectives, Pareto};
//! use volery_engine::{Bits, Budget, Error, Registry, RunOptions};
//!
//! struct OnesAndZeros;
//!
//! impl Objectives for OnesAndZeros {
//!     fn bits(&self) -> usize {
//!         10
//!     }
//!
//!     fn goals(&self) -> Vec<Goal> {
//!         vec![Goal::maximise("ones"), Goal::maximise("zeros")]
//!     }
//!
//!     fn measure(&self, bits: &Bits, values: &mut [f64]) -> Result<f64, Error> {
//!         values[0] = bits.count_ones() as f64;
//!         values[1] = 10.0 - values[0];
//!         Ok(0.0)
//!     }
//! }
//!
//! let registry = Registry::builtin();
//! let nsga2 = registry.algorithm("nsga2").ok_or("no such algorithm")?;
//! let settings = nsga2.describe().resolve(&[])?;
//! let options = RunOptions::new(1, Budget::Evaluations(2_000));
//! let (_, front) = pareto::run(&Pareto::new(OnesAndZeros)?, nsga2, &settings, &options)?;
//! assert_eq!(front.len(), 11);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod columns;
mod hypervolume;
mod point;
mod problem;
mod sorting;
mod space;
#[cfg(test)]
pub(crate) mod tests;

use serde::{Deserialize, Serialize};

pub(crate) use self::archive::Archive;
pub(crate) use self::hypervolume::volume;
pub use self::point::Point;
pub(crate) use self::point::Values;
#[doc(hidden)]
pub use self::problem::Meter;
pub use self::problem::{Goal, Objectives, Pareto};
pub(crate) use self::sorting::Sorter;
#[doc(hidden)]
pub use self::space::{ObjectiveSpace, ranks, spread_out};
use crate::{Algorithm, Bits, Error, ErrorKind, Outcome, Problem, RunError, RunOptions, Settings};

/// The most objectives of a problem.
pub const MAX_OBJECTIVES: usize = 8;

/// The largest size of an objective's value, at which a hypervolume is still finite.
pub const MAX_VALUE: f64 = 1e36;

/// The most points in a run's front. It falls with the objectives, since an exact hypervolume gets
/// slow, and with the bits, since a front is stored and sent whole.
pub fn max_points(objectives: usize, bits: usize) -> usize {
    const BY_OBJECTIVES: [usize; 7] = [5000, 5000, 2000, 1000, 300, 150, 100];
    const FRONT_BITS: usize = 3_000_000;
    let by_bits = (FRONT_BITS / bits.max(1)).max(2 * MAX_OBJECTIVES);
    BY_OBJECTIVES[objectives.clamp(2, MAX_OBJECTIVES) - 2].min(by_bits)
}

/// A feasible solution on a front.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrontPoint {
    /// The value of each objective, in the problem's own units and signs.
    pub values: Vec<f64>,
    /// The solution.
    pub bits: Bits,
}

impl FrontPoint {
    #[doc(hidden)]
    pub fn new(values: Vec<f64>, bits: Bits) -> Self {
        Self { values, bits }
    }
}

/// Does a [run](crate::run) on a problem with several objectives, and gives its front too, from the
/// best in the first objective on. The front is empty if no feasible solution was found.
///
/// The outcome's value is the front's hypervolume. Its bits are the front's *compromise*: the point
/// that alone has the most hypervolume.
///
/// # Errors
/// As [`run`](crate::run), and if the problem has one objective.
pub fn run(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    settings: &Settings,
    options: &RunOptions<'_>,
) -> Result<(Outcome, Vec<FrontPoint>), RunError> {
    if problem.pareto().is_none() {
        let refusal = Error::new("this problem has one objective, and so no front");
        return Err(RunError::Refused(refusal.of_kind(ErrorKind::Unsuited)));
    }
    crate::run::run_with(problem, algorithm, settings, options, None)
}
