use crate::presets::{PRESETS, Preset};
use crate::{Failure, output};

/// Write a commented campaign file to standard output
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery init > campaign.toml
  volery init | volery run - --out results")]
pub(crate) struct Init {
    /// The campaign to start from; `volery list presets` names them
    #[arg(default_value = PRESETS[0].name)]
    preset: String,
}

impl Init {
    pub(crate) fn run(self) -> Result<(), Failure> {
        output::print(Preset::named(&self.preset)?.text)
    }
}
