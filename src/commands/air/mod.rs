mod compare;
mod evaluate;
mod flags;
mod folder;
mod generate;
pub(crate) mod outcome;
mod plan;
mod serve;

use std::path::Path;

use volery_datasets::{Error, Sources};
use volery_families::air::Case;

use crate::context::read_campaign;
use crate::{Context, Failure, logs};

/// Choose which flights to stop, and score or compare such plans
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery air serve
  volery air plan --flights spain-2020 --reduction 50 --out plan
  volery air evaluate campaign.toml --scenario 5a results/plans/5a.csv
  volery air compare daily weekly
  volery air generate --connections 25000 --out flights.csv")]
pub(crate) struct Air {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Plan(Box<plan::Plan>),
    Serve(Box<serve::Serve>),
    Evaluate(evaluate::Evaluate),
    Compare(compare::Compare),
    Generate(generate::Generate),
}

impl Air {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        match self.command {
            Command::Plan(command) => command.run(context),
            Command::Serve(command) => command.run(context),
            Command::Evaluate(command) => command.run(context),
            Command::Compare(command) => command.run(context),
            Command::Generate(command) => command.run(),
        }
    }
}

/// Reads a scenario of a campaign file with `find`, and passes its notices on.
fn find_case(
    context: &Context,
    campaign: &Path,
    name: Option<&str>,
    find: fn(&str, &str, Option<&str>, &Sources) -> Result<Case, Error>,
) -> Result<Case, Failure> {
    let (file, text) = read_campaign(campaign)?;
    let sources = context.sources(campaign.parent().unwrap_or(Path::new("")));
    let case = find(&file, &text, name, &sources)?;
    case.notices.iter().for_each(logs::warning);
    Ok(case)
}
