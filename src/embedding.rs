//! What the Python package takes from the command line. None of it is a public interface.

use std::ffi::OsString;

use volery_engine::Registry;

pub use crate::commands::air::outcome::{AirScenario, plan_air_traffic};
pub use crate::failure::Failure;
use crate::logs;

/// Adds the problems and algorithms of the modules that `--import` names.
pub type Importer = fn(&[String], &mut Registry) -> Result<(), String>;

/// [`run_command`](crate::run_command) for a program that can import modules.
pub fn run_command(
    registry: Registry,
    arguments: Vec<OsString>,
    launcher: Vec<OsString>,
    import: Importer,
) -> u8 {
    crate::run(registry, arguments, launcher, import).unwrap_or_else(|failure| {
        logs::error(&failure);
        failure.status()
    })
}
