//! Feature selection: a subset is scored by the cross-validated error of nearest neighbours, on
//! rows from which a test part has been set aside.
//!
//! This crate is no public interface. Campaigns, `volery select` and `volery.sklearn` are.

#![doc(hidden)]
#![allow(
    dead_code,
    unused_imports,
    reason = "the problem that uses these is not built yet"
)]

mod data;
mod interval;
mod loss;
mod neighbours;
mod protocol;
mod split;

pub use data::{Dataset, Feature, Target, limits};
pub use protocol::{Protocol, Scaling};
pub use split::Split;
