//! Volery's task queue: everything that speaks Redis.
//!
//! The coordinator holds a [`Feeder`] and each worker a [`Taker`]. Workers with the same abilities
//! share a *lane*, a stream with one consumer group. A task stays in its lane from the moment it is
//! pushed until it is reported, withdrawn or expired; its lease is its entry in the group's pending
//! list. Reports come back on one stream, and stay there until they are on the coordinator's disk.
//! Nothing here is the record: all of it can be rebuilt as plan minus results.
//!
//! Only [`RedisSettings`] and [`Error`] are meant for use outside Volery.

macro_rules! script {
    ($name:literal) => {
        LazyLock::new(|| Script::new(include_str!(concat!("scripts/", $name, ".lua"))))
    };
    (fenced $name:literal) => {
        LazyLock::new(|| {
            let script = include_str!(concat!("scripts/", $name, ".lua"));
            Script::new(&[include_str!("scripts/fence.lua"), script].concat())
        })
    };
}

mod address;
mod error;
mod feeder;
mod keys;
mod lane;
mod link;
mod locator;
mod settings;
mod streams;
mod taker;

pub use error::Error;
#[doc(hidden)]
pub use feeder::{Claim, Claimant, Feeder, LiveWorker};
#[doc(hidden)]
pub use lane::lane_of;
pub use settings::RedisSettings;
#[doc(hidden)]
pub use streams::Entry;
#[doc(hidden)]
pub use taker::{Beat, Taker};

/// Raised whenever keys, scripts, messages, or the encoding of jobs, problems or records change in
/// a way that an earlier version would misread. A coordinator and a worker work together only if theirs are equal.
#[doc(hidden)]
pub const PROTOCOL: u32 = 1;
