//! Binary optimisation experiments, on one machine or a cluster.
//!
//! This crate is the `volery` command as a library. Register your own algorithms and problems,
//! call [`main`], and your program has every command, the cluster's included:
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     let registry = volery::engine::Registry::builtin();
//!     // registry.add_algorithm(..) and registry.add_problem(..) go here.
//!     volery::main(registry)
//! }
//! ```
//!
//! The files in `examples/` are whole programs of this kind.
//!
//! | To | Use |
//! |---|---|
//! | write an algorithm or a problem, or do a single run | [`engine`] |
//! | add a family of problems, with its files and its part of the report | [`families`] |
//! | load suites and instance files | [`datasets`] |
//! | plan and run a campaign, or read a result folder | [`campaign`] |
//! | make statistics and reports | [`report`] |

mod commands;
mod context;
mod failure;
mod folder;
mod interrupt;
mod logs;
mod names;
mod output;
mod planning;
mod presets;
mod progress;
mod settings;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
#[doc(inline)]
pub use {
    volery_campaign as campaign, volery_datasets as datasets, volery_engine as engine,
    volery_families as families, volery_report as report,
};

use crate::commands::Cli;
use crate::context::Context;
use crate::failure::Failure;

/// Runs the command in this process's arguments, with the algorithms and problems of `registry`.
///
/// The status is 0 when the work is done, 1 when it failed or is incomplete, and 2 for bad usage
/// or input. Call it once, from `fn main`: it sets up logging, signals and rayon for the process.
pub fn main(registry: engine::Registry) -> ExitCode {
    match run(registry) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            logs::error(&failure);
            failure.status()
        }
    }
}

fn run(mut registry: engine::Registry) -> Result<(), Failure> {
    families::complete(&mut registry);
    let arguments: Vec<_> = std::env::args_os().collect();
    let command = settings::apply(Cli::command(), &arguments)?;
    let cli = Cli::from_arg_matches(&command.get_matches_from(arguments))
        .unwrap_or_else(|error| error.exit());
    cli.logs.start()?;
    let instruction_set = engine::instruction_set().map_err(Failure::input)?;
    tracing::debug!(instruction_set, "kernels chosen");
    cli.command.run(&Context::new(registry, cli.data))
}
