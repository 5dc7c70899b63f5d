//! Volery's stateless worker: it takes tasks from Redis, runs them on a rayon pool, and reports.
//!
//! Leases are renewed from tokio, so a busy pool never loses one. A worker keeps nothing but a
//! bounded cache of problems, and writes no file.

mod cache;
mod isolate;
mod memory;
mod probes;
mod runs;
mod task;
mod worker;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

pub use isolate::run_isolated_task;
pub use volery_queue::RedisSettings;
pub use worker::work;

/// How a worker is set up.
#[non_exhaustive]
pub struct WorkerSettings {
    /// The queue.
    pub redis: RedisSettings,
    /// How many runs to do at once.
    pub threads: NonZeroUsize,
    /// Where to serve `/healthz`, `/readyz` and `/metrics`.
    pub probes: Option<tokio::net::TcpListener>,
    /// The arguments that make a program call [`run_isolated_task`]. Without them, a run that
    /// kills its process cannot be told from bad luck, and takes many workers with it.
    pub isolation_arguments: Option<Vec<OsString>>,
    /// The program that takes those arguments, if it is not the running executable.
    pub isolation_program: Option<PathBuf>,
    /// Whether every task goes to such a child, and not only one that has lost a worker. A crash
    /// then never takes the worker down, and an interpreter's lock holds up no other thread.
    pub isolates_every_task: bool,
}

impl WorkerSettings {
    /// A thread for each core, no probes and no isolation.
    pub fn new(redis: RedisSettings) -> Self {
        Self {
            redis,
            threads: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            probes: None,
            isolation_arguments: None,
            isolation_program: None,
            isolates_every_task: false,
        }
    }
}

/// Why a worker cannot start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Redis cannot be used at the start, within the settings' patience. Later trouble is waited out.
    #[error(transparent)]
    Redis(#[from] volery_queue::Error),
    /// The coordinator speaks another protocol.
    #[error(
        "this worker is Volery {} (protocol {}), and the coordinator is Volery {version} \
         (protocol {protocol}). Run the coordinator's version here",
        env!("CARGO_PKG_VERSION"),
        volery_queue::PROTOCOL
    )]
    Incompatible {
        /// The coordinator's protocol.
        protocol: String,
        /// The coordinator's version of Volery.
        version: String,
    },
    /// The system refused the threads.
    #[error("cannot start the threads: {0}. Lower --threads")]
    Threads(String),
}
