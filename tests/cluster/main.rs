//! The cluster, tested with real processes and a real `redis-server`, which must be on the `PATH`.
//!
//! Nearly every test ends by comparing its `runs.csv` with that of a local run.

#![cfg(unix)]

mod abilities;
mod api;
mod coordinator_faults;
mod operation;
mod redis_faults;
mod rig;
mod same_results;
mod schedules;
mod security;
mod standby;
mod starting;
mod state_folder;
#[path = "../cli/support.rs"]
mod support;
mod worker_faults;
