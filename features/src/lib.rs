//! Feature selection: a subset is scored by the cross-validated error of nearest neighbours, on
//! rows from which a test part has been set aside.
//!
//! This crate is no public interface. Campaigns, `volery select` and `volery.sklearn` are.

#![doc(hidden)]

mod data;
mod front;
mod interval;
mod loss;
mod neighbours;
mod outside;
mod protocol;
mod relevance;
mod rules;
mod search;
mod selection;
mod split;
#[cfg(test)]
mod tests;

pub use data::{Dataset, Feature, Target, limits};
pub use front::{OBJECTIVES, SelectionFront};
pub use interval::{Interval, over_splits};
pub use outside::judged_by;
pub use protocol::{Protocol, Scaling};
pub use selection::{Assessment, KIND, Question, Selection};
pub use split::Split;
