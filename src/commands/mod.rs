//! The command line. Each command is a file with its arguments and a `run`.
//!
//! A flag with `env = "VOLERY_..."` is also a key of the settings file.

pub(crate) mod air;
mod cluster;
mod completions;
mod data;
mod init;
mod list;
mod report;
mod run;
mod select;
mod solve;
mod verify;

use std::ffi::OsString;
use std::time::Duration;

use clap::{Parser, Subcommand, ValueHint};

use volery_campaign::limits::MAX_BUDGET_SECONDS;

use crate::logs::Logs;
use crate::{Context, Failure};

/// Binary optimisation experiments, on one machine or a cluster
#[derive(Parser)]
#[command(
    name = "volery",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  volery init > campaign.toml
  volery run campaign.toml --out results
  volery help run

Exit status: 0 done, 1 the work failed or is incomplete, 2 bad usage or input.
Settings come from flags, then VOLERY_* variables, then the settings file."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,

    /// A folder of public instances and flights, looked at before the downloads
    #[arg(long, global = true, env = "VOLERY_DATA", value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Global options")]
    pub(crate) data: Option<OsString>,

    /// Python modules whose problems and algorithms campaigns may name; it needs the Python package
    #[arg(
        long,
        global = true,
        env = "VOLERY_IMPORT",
        value_name = "MODULE",
        value_delimiter = ',',
        help_heading = "Global options"
    )]
    pub(crate) import: Vec<String>,

    /// A TOML file of defaults for flags [default: ~/.config/volery/settings.toml]
    #[arg(long, global = true, env = "VOLERY_SETTINGS", value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Global options")]
    settings: Option<OsString>,

    #[command(flatten)]
    pub(crate) logs: Logs,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    Init(init::Init),
    Run(run::Run),
    Report(report::Report),
    Verify(verify::Verify),
    Solve(solve::Solve),
    Select(select::Select),
    Air(air::Air),
    #[command(flatten)]
    Cluster(cluster::Cluster),
    List(list::List),
    Data(data::Data),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        match self {
            Self::Init(command) => command.run(),
            Self::Run(command) => command.run(context),
            Self::Report(command) => command.run(context),
            Self::Verify(command) => command.run(context),
            Self::Solve(command) => command.run(context),
            Self::Select(command) => command.run(context),
            Self::Air(command) => command.run(context),
            Self::Cluster(command) => command.run(context),
            Self::List(command) => command.run(context),
            Self::Data(command) => command.run(),
            Self::Completions(command) => command.run(context),
        }
    }
}

/// The value of `--seconds`.
fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds: &f64| seconds > 0.0 && seconds <= MAX_BUDGET_SECONDS);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| format!("write a number above 0 and up to {MAX_BUDGET_SECONDS}"))
}

/// `--threads`, for the commands that compute.
#[derive(clap::Args)]
pub(crate) struct Threads {
    /// How many threads to use [default: one for each core]
    #[arg(long, env = "VOLERY_THREADS", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Threads {
    pub(crate) fn count(&self) -> usize {
        self.threads.map_or_else(
            || std::thread::available_parallelism().map_or(1, usize::from),
            usize::from,
        )
    }

    /// One thread, unless more were asked for, if runs may call Python. Threads would only wait for
    /// the interpreter's lock, and users' functions are seldom written to be shared.
    pub(crate) fn for_runs(&self, context: &Context) -> Self {
        let threads = self.threads.or((!context.modules.is_empty()).then_some(1));
        Self { threads }
    }

    /// Gives rayon's global pool this many threads.
    pub(crate) fn start_pool(&self) -> Result<(), Failure> {
        let count = self.count();
        tracing::debug!(threads = count, "starting the pool");
        match rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .build_global()
        {
            Err(error) if std::error::Error::source(&error).is_some() => Err(Failure::work(
                format!("cannot start {count} threads: {error}; ask for fewer with --threads"),
            )),
            // Otherwise the calling program has made the pool, and it stays as it is.
            _ => Ok(()),
        }
    }
}
