//! The commands that change a submitted campaign.

use volery_client::Error;
use volery_client::latest::{CampaignStatus, Client};

use super::flags::Connection;
use super::status::describe;
use crate::{Failure, output};

#[derive(clap::Args)]
pub(crate) struct Target {
    /// The campaign's id, the start of it, or its name
    pub(super) id: String,

    #[command(flatten)]
    pub(super) connection: Connection,
}

impl Target {
    pub(super) async fn apply(
        self,
        command: impl AsyncFnOnce(&Client, &str) -> Result<CampaignStatus, Error>,
    ) -> Result<(), Failure> {
        let client = self.connection.open().await?;
        output::print(describe(&command(&client, &self.id).await?))
    }

    pub(super) async fn delete(self) -> Result<(), Failure> {
        let id = self.connection.open().await?.delete(&self.id).await?;
        output::print(format!("Deleted campaign {id}\n"))
    }
}

/// Change a submitted campaign's priority
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  volery priority 3fa9 10\n  volery priority first-look -1")]
pub(crate) struct Priority {
    #[command(flatten)]
    target: Target,

    /// Higher goes first; equals share the workers evenly
    #[arg(allow_negative_numbers = true, help_heading = None::<&str>)]
    priority: i32,
}

impl Priority {
    pub(super) async fn run(self) -> Result<(), Failure> {
        let change = async |client: &Client, id: &str| client.set_priority(id, self.priority).await;
        self.target.apply(change).await
    }
}
