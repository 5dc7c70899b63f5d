//! Following a submitted campaign, with or without its results.

use std::path::PathBuf;
use std::time::Duration;

use volery_campaign::Store;
use volery_client::State;
use volery_client::latest::{CampaignStatus, Client};

use super::manage::Target;
use super::status::{describe, printable};
use crate::progress::Progress;
use crate::{Context, Failure, folder, output};

/// Show a submitted campaign's progress until it ends
///
/// The exit status is 0 only if every run has a result.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  volery watch 3fa9\n  volery watch first-look")]
pub(crate) struct Watch {
    #[command(flatten)]
    target: Target,
}

impl Watch {
    pub(super) async fn run(self) -> Result<(), Failure> {
        let client = self.target.connection.reach(true).await?;
        let mut monitor = Monitor::new();
        let last = client
            .watch(&self.target.id, move |now| monitor.show(now))
            .await?;
        output::print(describe(&last))?;
        match last.done_runs == last.total_runs {
            true => Ok(()),
            false => Err(Failure::work(format!(
                "some runs have no result; {}",
                remedy(&last)
            ))),
        }
    }
}

/// Write the result folder of a submitted campaign
///
/// If the campaign is unfinished, the folder has the results so far and the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery results 3fa9 --out results
  volery results first-look --out results --follow")]
pub(crate) struct Results {
    /// The result folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Wait for the campaign to end
    #[arg(long)]
    follow: bool,

    /// Use the folder even if it holds other results, whose tables and report are replaced
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    target: Target,
}

impl Results {
    pub(super) async fn run(self, context: &Context) -> Result<(), Failure> {
        let client = self.target.connection.reach(self.follow).await?;
        let id = client.status(&self.target.id).await?.id;
        let store = folder::open(&self.out, client.plan(&id).await?, self.force)?;
        fill_folder(context, &client, &id, store, self.follow).await
    }
}

pub(super) async fn fill_folder(
    context: &Context,
    client: &Client,
    id: &str,
    mut store: Store,
    follow: bool,
) -> Result<(), Failure> {
    let mut monitor = Monitor::new();
    let last = client
        .collect(id, &mut store, follow, move |now| monitor.show(now))
        .await?;
    folder::finish(context, store.dir(), &store, &remedy(&last))
}

fn remedy(campaign: &CampaignStatus) -> String {
    let id = &campaign.id;
    match campaign.state() {
        State::Finished => format!("`volery retry {id}` queues the failed runs again"),
        State::Running => "the campaign is still running, and --follow waits for it".to_owned(),
        state => format!(
            "the campaign is {}, and `volery resume {id}` continues it",
            state.word()
        ),
    }
}

/// Shows progress, and says once what holds it up.
pub(super) struct Monitor {
    progress: Progress,
    hindrances: Vec<String>,
    notices: Vec<String>,
}

impl Monitor {
    pub(super) fn new() -> Self {
        Self {
            progress: Progress::new("runs"),
            hindrances: Vec::new(),
            notices: Vec::new(),
        }
    }

    pub(super) fn show(&mut self, campaign: &CampaignStatus) {
        let mut hindrances = campaign.obstacles.clone();
        if campaign.state() == State::Paused {
            hindrances.push(remedy(campaign));
        }
        for new in hindrances
            .iter()
            .filter(|text| !self.hindrances.contains(text))
        {
            self.progress.note(format!("Waiting: {}", printable(new)));
        }
        self.hindrances = hindrances;
        for notice in &campaign.notices {
            if !self.notices.contains(notice) {
                self.progress.note(format!("Note: {}", printable(notice)));
                self.notices.push(notice.clone());
            }
        }
        let left = campaign
            .seconds_left
            .and_then(|left| Duration::try_from_secs_f64(left).ok());
        (self.progress).update(
            campaign.done_runs + campaign.failed_runs,
            campaign.total_runs,
            left,
        );
    }
}
