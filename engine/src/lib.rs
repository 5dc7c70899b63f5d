//! Volery's problems, algorithms and vectorised kernels.
//!
//! A run is a pure function: [`run`] maps a [`Problem`], an [`Algorithm`] with its [`Settings`] and
//! a seed to the same [`Outcome`] on every machine and instruction set.
//!
//! ```
//! use volery_engine::{Budget, MaxOnes, Registry, RunOptions, run};
//!
//! let registry = Registry::builtin();
//! let bpso = registry.algorithm("bpso").ok_or("no such algorithm")?;
//! let settings = bpso.describe().resolve(&[])?;
//! let options = RunOptions::new(1, Budget::Evaluations(2_000));
//! let outcome = run(&MaxOnes { bits: 20 }, bpso, &settings, &options)?;
//! assert_eq!(outcome.evaluations, 2_000);
//! assert_eq!(outcome.best.value, outcome.bits.count_ones() as f64);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[macro_use]
mod simd;

pub mod air;
mod alarm;
mod algorithm;
mod algorithms;
mod bits;
mod budget;
mod error;
mod handling;
mod incremental;
pub mod limits;
mod packing;
mod parameter;
mod problem;
mod problems;
#[cfg(test)]
mod properties;
mod registry;
mod rng;
mod run;
mod search;
mod settings;
mod solver;
mod spec;
mod trace;
mod transfer;

pub use algorithm::{Algorithm, Description, Fidelity};
pub use bits::Bits;
pub use budget::Budget;
pub use error::{Error, nearest};
pub use handling::Handling;
pub use incremental::Incremental;
pub use parameter::{Parameter, Ramp, Value};
pub use problem::{Direction, Problem, Score, Scorer};
pub use problems::cec2005::{Cec2005Data, Encoding};
pub use problems::knapsack::KnapsackData;
pub use problems::quadratic::{MaxCutData, QuboData};
pub use problems::toys::{MaxOnes, RoyalRoad};
pub use registry::Registry;
pub use rng::Rng;
pub use run::{Outcome, RunError, RunOptions, check, run};
pub use search::{Search, Stop};
pub use settings::{SettingError, Settings};
pub use simd::instruction_set;
#[doc(hidden)]
pub use solver::proof::{Attempt, prove, prover_version};
pub use solver::{Ending, Solution, SolveOptions, solve};
pub use spec::ProblemSpec;
pub use trace::TracePoint;
