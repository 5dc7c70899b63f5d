//! The client of Volery's coordinator. It rides out restarts and broken connections.
//!
//! ```no_run
//! # async fn example(plan: volery_campaign::Plan) -> Result<(), Box<dyn std::error::Error>> {
//! use volery_client::{Client, ClientSettings, SubmitOptions};
//!
//! let client = Client::connect(ClientSettings::new("http://127.0.0.1:7420")).await?;
//! let (campaign, _) = client.submit(&plan, &SubmitOptions::default()).await?;
//! let mut store = volery_campaign::Store::create("results".as_ref(), plan, false)?;
//! client.collect(&campaign.id, &mut store, true, |_| {}).await?;
//! # Ok(()) }
//! ```

mod calls;
mod client;
mod connection;
mod error;
mod route;

pub use calls::SubmitOptions;
pub use client::Client;
pub use connection::ClientSettings;
pub use error::Error;
pub use volery_proto::v1::{CampaignStatus, ClusterStatus, FailedRun, State, WorkerStatus};
#[doc(hidden)]
pub use volery_proto::words;

/// The same client, whose answers have every field of the API. They may gain more in any release.
#[doc(hidden)]
pub mod latest {
    pub use volery_proto::latest::{CampaignStatus, ClusterStatus, WorkerStatus};

    pub use crate::connection::Connection as Client;
}
