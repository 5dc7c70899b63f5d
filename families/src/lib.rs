//! Families of problems: the [`Family`] that each implements, and those that come with Volery.
//!
//! The planner, `auto`, `solve` and the report know a family only through this seam. A new one is
//! a folder here and a line in `built_in`, or a type of your own that you
//! [register](Family::register). `examples/set_cover.rs` is a whole family in one file.

#[doc(hidden)]
pub mod air;
mod cec2005;
#[doc(hidden)]
pub mod features;
mod fronts;
mod instance_files;
mod knapsack;
mod quadratic;
mod seam;
mod toys;

use std::sync::Arc;

pub use seam::{BestRun, Family, NamedProblem, Outline, Part, Request, Solved};
#[doc(hidden)]
pub use seam::{Explanation, Families, MAX_INSTANCE_BYTES, Measure, Notes, Section, StoredRun};
pub use volery_datasets::Error;
use volery_engine::Registry;

/// In the order in which their suites are listed, and their parts stand in a report.
fn built_in() -> Vec<Arc<dyn Family>> {
    vec![
        Arc::new(knapsack::Knapsacks),
        Arc::new(quadratic::Quadratic),
        Arc::new(cec2005::Cec2005),
        Arc::new(toys::Toys),
        Arc::new(features::Features),
        Arc::new(air::AirTraffic),
        Arc::new(fronts::Fronts),
    ]
}

/// The families that `registry` has: Volery's own, and those that were added to it.
#[doc(hidden)]
pub fn of(registry: &Registry) -> Families {
    Families::new(built_in(), registry)
}

/// Gives `registry` the problems of any built-in family that the engine alone does not have.
/// `volery::main` does so itself.
pub fn complete(registry: &mut Registry) {
    seam::register_missing(built_in(), registry);
}
