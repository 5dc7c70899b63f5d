use std::path::{Path, PathBuf};

use volery_datasets::air::Synthetic;

use crate::output::{self, counted};
use crate::{Failure, logs};

/// Write a synthetic network of flights, as a flight file with every column
///
/// Airports, airlines and figures are made up, in the proportions of a real network. The same
/// flags give the same file on any machine.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery air generate > flights.csv
  volery air generate --connections 250000 --days 30 --seed 7 --out large.csv")]
pub(super) struct Generate {
    /// How many connections: days on which one airport has flights to another
    #[arg(long, value_name = "N", default_value_t = 5000)]
    connections: usize,

    /// How many days they are spread over [default: 14]
    #[arg(long, value_name = "N")]
    days: Option<usize>,

    /// Another seed gives another network
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Replace the file even if it holds something other than synthetic flights
    #[arg(long, requires = "out")]
    force: bool,
}

impl Generate {
    pub(super) fn run(self) -> Result<(), Failure> {
        let network = Synthetic::new(self.connections, self.days, self.seed)?;
        let Some(path) = self.out else {
            return output::print(network.csv());
        };
        if !self.force && holds_other_data(&path) {
            let message = format!(
                "{} exists and is not a synthetic network; choose another name, or add --force",
                path.display()
            );
            return Err(Failure::input(message));
        }
        std::fs::write(&path, network.csv())
            .map_err(|cause| Failure::work(format!("cannot write {}: {cause}", path.display())))?;
        logs::note(format!(
            "Wrote {} to {}.",
            counted(self.connections as u64, "synthetic connection"),
            path.display()
        ));
        Ok(())
    }
}

fn holds_other_data(path: &Path) -> bool {
    let is_ours = || {
        volery_datasets::text::read(path)
            .is_ok_and(|text| text.is_empty() || text.starts_with(Synthetic::HEADER))
    };
    path.is_file() && !is_ours()
}
