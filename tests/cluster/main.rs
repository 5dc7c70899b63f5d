//! The cluster, tested with real processes and a real `redis-server`, which must be on the `PATH`.
//!
//! Nearly every test ends by comparing its `runs.csv` with that of a local run.

#![cfg(unix)]

mod abilities;
mod api;
mod coordinator_faults;
mod library;
mod operation;
mod proxy;
mod redis_faults;
mod redis_layouts;
mod rig;
mod same_results;
mod schedules;
mod security;
mod standby;
mod starting;
mod state_folder;
mod submissions;
#[path = "../cli/support.rs"]
mod support;
mod worker_faults;
