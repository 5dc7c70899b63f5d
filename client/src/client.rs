//! The public client, whose answers keep the fields that they were released with.

use prost::Message;
use volery_campaign::{Plan, Store};

use crate::connection::Connection;
use crate::{CampaignStatus, ClientSettings, ClusterStatus, Error, SubmitOptions};

/// A connection to a coordinator.
///
/// Wherever a call takes an `id`, a prefix or a name that fits only one campaign will do.
#[derive(Clone)]
pub struct Client(Connection);

/// A message without the fields that it has gained since the first release.
fn released<T: Message + Default>(message: &impl Message) -> T {
    T::decode(&message.encode_to_vec()[..]).expect("both are made from one definition")
}

impl Client {
    /// Connects to the coordinator in charge, and checks the token.
    ///
    /// Unless the settings say to wait at the start, it fails at once if nothing answers.
    pub async fn connect(settings: ClientSettings) -> Result<Self, Error> {
        Connection::connect(settings).await.map(Self)
    }

    /// The URL of the coordinator in charge, which is also its dashboard's.
    pub fn address(&self) -> &str {
        self.0.address()
    }

    /// Submits a plan, and says whether that made a campaign or found it there already.
    pub async fn submit(
        &self,
        plan: &Plan,
        options: &SubmitOptions,
    ) -> Result<(CampaignStatus, bool), Error> {
        let (status, is_new) = self.0.submit(plan, options).await?;
        Ok((released(&status), is_new))
    }

    /// Every campaign, and the live workers.
    pub async fn cluster(&self) -> Result<ClusterStatus, Error> {
        self.0.cluster().await.map(|it| released(&it))
    }

    /// A campaign's status.
    pub async fn status(&self, id: &str) -> Result<CampaignStatus, Error> {
        self.0.status(id).await.map(|it| released(&it))
    }

    /// Starts no more runs of a campaign. Those in progress finish.
    pub async fn pause(&self, id: &str) -> Result<CampaignStatus, Error> {
        self.0.pause(id).await.map(|it| released(&it))
    }

    /// Continues a paused or cancelled campaign.
    pub async fn resume(&self, id: &str) -> Result<CampaignStatus, Error> {
        self.0.resume(id).await.map(|it| released(&it))
    }

    /// Stops a campaign, with its runs in progress. Its results stay.
    pub async fn cancel(&self, id: &str) -> Result<CampaignStatus, Error> {
        self.0.cancel(id).await.map(|it| released(&it))
    }

    /// Queues a campaign's failed runs again.
    pub async fn retry(&self, id: &str) -> Result<CampaignStatus, Error> {
        self.0.retry(id).await.map(|it| released(&it))
    }

    /// Changes a campaign's priority.
    pub async fn set_priority(&self, id: &str, priority: i32) -> Result<CampaignStatus, Error> {
        (self.0.set_priority(id, priority).await).map(|it| released(&it))
    }

    /// Removes a campaign with its results, and returns its whole id.
    pub async fn delete(&self, id: &str) -> Result<String, Error> {
        self.0.delete(id).await
    }

    /// A campaign's plan, with its instances.
    pub async fn plan(&self, id: &str) -> Result<Plan, Error> {
        self.0.plan(id).await
    }

    /// Shows each new status of a campaign to `observe` until it has ended, and returns the last.
    pub async fn watch(
        &self,
        id: &str,
        mut observe: impl FnMut(&CampaignStatus),
    ) -> Result<CampaignStatus, Error> {
        let last = self.0.watch(id, |now| observe(&released(now)));
        Ok(released(&last.await?))
    }

    /// Adds a campaign's results to `store`, which must have its plan, and returns its status.
    ///
    /// With `follow`, it goes on until the campaign has ended. It blocks its thread while it
    /// writes to the store.
    pub async fn collect(
        &self,
        id: &str,
        store: &mut Store,
        follow: bool,
        mut observe: impl FnMut(&CampaignStatus),
    ) -> Result<CampaignStatus, Error> {
        let last = (self.0).collect(id, store, follow, |now| observe(&released(now)));
        Ok(released(&last.await?))
    }
}
