//! Campaigns: from a file to a [`Plan`], from a plan's [`Job`]s to [`RunRecord`]s, and from
//! those to a [`Store`] on disk.
//!
//! A run is a pure function of its job and its number. Local runs and the cluster share
//! everything here, which is why they give the same results.

mod custom;
mod error;
mod execute;
mod export;
mod formats;
mod job;
pub mod limits;
mod local;
mod plan;
mod planner;
#[doc(hidden)]
pub mod readings;
mod record;
mod revisions;
mod store;
mod validate;
mod verify;

pub use custom::ProblemInput;
pub use error::Error;
pub use execute::Executor;
#[doc(hidden)]
pub use export::write_atomically;
pub use export::write_tables;
pub use job::{Digest, Job, JobKey};
pub use local::{Progress, run_missing};
pub use plan::{Cell, Configuration, Instance, Plan, PlannedJob, Wilcoxon};
pub use planner::Planner;
#[doc(hidden)]
pub use planner::Proofs;
pub use record::RunRecord;
#[doc(hidden)]
pub use revisions::older_revisions;
pub use store::{Results, RunState, Store};
pub use verify::{Verification, verify};
pub use volery_datasets::{Reference, Sources};
pub use volery_engine::ErrorKind;
