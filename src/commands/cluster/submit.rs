use std::path::PathBuf;
use std::sync::Arc;

use volery_client::SubmitOptions;
use volery_client::words::count;

use super::flags::Connection;
use super::follow::{self, Monitor};
use crate::context::announce_readings;
use crate::output::{self, counted};
use crate::{Context, Failure, folder, logs};

/// Run a campaign on a cluster
///
/// It sends the campaign with its instances, follows it through reconnections, and writes the same
/// folder as `volery run`. It waits for a coordinator that is not up yet. Runs that the cluster has
/// done before are not done again. Ctrl-C leaves the campaign running, and the same command picks
/// it up again.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery submit campaign.toml --out results
  volery submit campaign.toml --coordinator https://cluster:7420 --token-file token --out results
  volery submit campaign.toml --detach --priority 10")]
pub(crate) struct Submit {
    /// The campaign file, or - for standard input
    campaign: PathBuf,

    /// The result folder
    #[arg(long, value_name = "DIR", required_unless_present = "detach")]
    out: Option<PathBuf>,

    /// Print the campaign's id and return
    #[arg(long)]
    detach: bool,

    /// Higher goes first; equals share the workers evenly [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,

    /// Make a new campaign that does every run, even those that the cluster has done before
    #[arg(long)]
    fresh: bool,

    /// Use the folder even if it holds other results, whose tables and report are replaced
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    connection: Connection,
}

impl Submit {
    pub(super) async fn run(self, context: &Context) -> Result<(), Failure> {
        let plan = Arc::new(context.plan(&self.campaign)?);
        announce_readings(&plan, logs::note);
        let client = self.connection.reach(true).await?;
        let out = self.out.as_deref().filter(|_| !self.detach);
        let store = out.map(|dir| folder::open(dir, Arc::clone(&plan), self.force));
        let store = store.transpose()?;

        let mut options = SubmitOptions::default();
        (options.priority, options.fresh) = (self.priority, self.fresh);
        let (campaign, is_new) = client.submit(&plan, &options).await?;
        logs::note(format!(
            "{}: {} campaign {}, with {} to do of {}. The dashboard is at {}",
            campaign.name,
            if is_new {
                "submitted as"
            } else {
                "already there as"
            },
            campaign.id,
            counted(
                campaign.total_runs - campaign.done_runs - campaign.failed_runs,
                "run"
            ),
            count(campaign.total_runs),
            client.address()
        ));
        match store {
            Some(store) => follow::fill_folder(context, &client, &campaign.id, store, true).await,
            None => {
                Monitor::new().show(&campaign);
                output::print(format!("{}\n", campaign.id))
            }
        }
    }
}
