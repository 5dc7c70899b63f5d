//! Volery's coordinator: it stores plans, feeds the queue, records results, and serves the gRPC
//! API and the dashboard.
//!
//! The state folder is the record. A plan is on disk before its submission is confirmed, and a
//! result before it leaves Redis, so whatever Redis holds can be rebuilt as plan minus results.
//! The *ledger* is that record in memory; the *pump* keeps Redis in step with it. Both last
//! for one *term*: the time for which this coordinator, and no standby, is in charge of the folder.

mod api;
mod archive;
mod backlog;
mod campaign;
mod dispatch;
mod error;
mod folder;
mod ledger;
pub mod limits;
mod pace;
mod pump;
mod server;
mod settings;
mod shared;
mod status;
mod succession;
mod term;
mod web;
mod work;

pub use error::Error;
pub use server::serve;
pub use settings::CoordinatorSettings;
pub use volery_queue::RedisSettings;
