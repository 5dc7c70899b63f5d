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
mod auto;
mod bits;
mod budget;
pub mod conformance;
mod error;
mod handling;
mod incremental;
mod kinds;
pub mod limits;
mod names;
mod packing;
mod parameter;
pub mod pareto;
mod problem;
mod problems;
#[cfg(test)]
mod properties;
mod registry;
mod repair;
mod rng;
mod run;
mod scorer;
mod search;
mod settings;
mod spec;
mod trace;
mod transfer;

pub use algorithm::{Algorithm, Description, Fidelity};
#[doc(hidden)]
pub use auto::{Attempt, Prover};
pub use auto::{Ending, Solution, SolveOptions, Solver, solve_problem};
pub use bits::Bits;
pub use budget::Budget;
pub use error::{Error, ErrorKind, nearest};
pub use handling::Handling;
pub use incremental::Incremental;
#[doc(hidden)]
pub use kinds::{Kinds, Revisions};
pub use parameter::{Parameter, Ramp, Value};
pub use problem::{Direction, Problem, Score};
pub use problems::cec2005::{Cec2005Data, Encoding};
#[doc(hidden)]
pub use problems::knapsack::front::{KnapsackFront, Profits};
pub use problems::knapsack::solver::solve;
pub use problems::knapsack::{Items, KnapsackData};
pub use problems::quadratic::{MaxCutData, QuboData};
pub use problems::toys::{MaxOnes, RoyalRoad};
#[doc(hidden)]
pub use problems::{cec2005::CEC_2005, knapsack::KNAPSACKS, quadratic::QUADRATIC, toys::TOYS};
pub use registry::Registry;
pub use repair::Repairer;
pub use rng::Rng;
pub use run::{Outcome, RunError, RunOptions, check, run, run_watched};
pub use scorer::Scorer;
pub use search::{Search, Snapshot, Stop};
pub use settings::{SettingError, Settings};
pub use simd::instruction_set;
pub use spec::ProblemSpec;
pub use trace::TracePoint;
