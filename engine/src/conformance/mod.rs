//! The properties that Volery's own algorithms and problems are held to, for tests of yours.
//!
//! ```
//! use volery_engine::{MaxOnes, Registry, conformance};
//!
//! conformance::check_problem(&MaxOnes { bits: 30 })?;
//! conformance::check_algorithm(Registry::builtin().algorithm("bpso").ok_or("none")?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithm;
mod front;
mod pins;
mod problem;
pub(crate) mod samples;
#[cfg(test)]
mod tests;
mod trial;

pub use algorithm::check_algorithm;
#[doc(hidden)]
pub use pins::Pins;
pub use problem::check_problem;

use crate::Error;

/// The fault, unless the property holds.
fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), Error> {
    if holds {
        Ok(())
    } else {
        Err(Error::new(fault()))
    }
}
