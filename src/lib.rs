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
#[doc(hidden)]
pub mod embedding;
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

use std::ffi::OsString;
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
    run_command(registry, std::env::args_os().collect(), Vec::new()).into()
}

/// The same as [`main`] for a program that lives in another, such as an interpreter. It returns the
/// exit status.
///
/// `arguments` start with the program's name. `launcher` is the command that starts this program
/// again, such as `python -m volery`, which a worker needs to isolate a run that crashes. If it is
/// empty, the running executable is taken.
pub fn run_command(
    registry: engine::Registry,
    arguments: Vec<OsString>,
    launcher: Vec<OsString>,
) -> u8 {
    embedding::run_command(registry, arguments, launcher, |_, _| {
        Err("--import (or VOLERY_IMPORT) needs the `volery` command that the Python package installs; \
             this one has no Python"
            .to_owned())
    })
}

fn run(
    mut registry: engine::Registry,
    arguments: Vec<OsString>,
    launcher: Vec<OsString>,
    import: embedding::Importer,
) -> Result<u8, Failure> {
    families::complete(&mut registry);
    let command = settings::apply(Cli::command(), &arguments)?;
    let matches = command.try_get_matches_from(&arguments);
    let cli = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        // Help and the version end here too.
        Err(usage) => {
            let _ = usage.print();
            return Ok(usage.exit_code() as u8);
        }
    };
    cli.logs.start()?;
    let instruction_set = engine::instruction_set().map_err(Failure::input)?;
    tracing::debug!(instruction_set, "kernels chosen");
    let name = arguments.into_iter().next().unwrap_or_default();
    let mut modules = cli.import;
    modules.retain(|module| !module.trim().is_empty());
    if !modules.is_empty() {
        import(&modules, &mut registry).map_err(Failure::input)?;
    }
    let context = Context::new(registry, cli.data, name, launcher, modules);
    cli.command.run(&context)?;
    Ok(0)
}
