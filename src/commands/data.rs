use volery_datasets::Fetcher;

use crate::Failure;
use crate::output::{self, counted};
use crate::progress::Progress;

/// Get public instances and flight data
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery data fetch
  volery data fetch chu-beasley cec2005")]
pub(crate) struct Data {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Download suites into the cache folder, and check each file's SHA-256
    ///
    /// Files that are already there and intact are kept. VOLERY_CACHE names another cache folder,
    /// and VOLERY_MIRROR another server. HTTPS_PROXY, HTTP_PROXY, ALL_PROXY, NO_PROXY and
    /// SSL_CERT_FILE are honoured. A suite that fails does not stop the others, and the exit
    /// status is then 1.
    #[command(after_help = "\
Examples:
  volery data fetch
  volery data fetch chu-beasley spain-2020")]
    Fetch {
        /// Suites or data sets; `volery list suites` names them [default: all]
        #[arg(value_name = "SUITE")]
        suites: Vec<String>,
    },
}

impl Data {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let Command::Fetch { suites } = self.command;
        let mut progress = Progress::new("files");
        let fetched = Fetcher::new()?.fetch(&suites, |done, total, _| {
            progress.update(done as u64, total as u64, None)
        })?;
        drop(progress);
        output::print(format_args!(
            "{} downloaded, {} already there, in {}\n",
            counted(fetched.downloaded as u64, "file"),
            fetched.present,
            fetched.folder.display()
        ))
    }
}
