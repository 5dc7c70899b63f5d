//! The coordinator's calls. [`Client`](crate::Client) says what each does.

use std::sync::Arc;

use tonic::{Code, Status};
use volery_campaign::{Plan, RunRecord, Store};
use volery_proto::latest::submit_request::Part;
use volery_proto::latest::{
    self, CHUNK_BYTES, CampaignStatus, ClusterStatus, Encoding, MAX_UPLOAD_BYTES, SubmitHeader,
    SubmitRequest,
};

use crate::Error;
use crate::connection::Connection;

/// How a campaign is submitted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SubmitOptions {
    /// Higher goes first. `None` is 0 for a new campaign, and no change for a known one.
    pub priority: Option<i32>,
    /// Whether to make a new campaign that does every run, even those that are done already.
    pub fresh: bool,
}

/// Defines a call whose request is a campaign's id, and whose answer is its status.
macro_rules! by_id {
    ($name:ident, $method:ident, $request:ident) => {
        pub async fn $name(&self, id: &str) -> Result<CampaignStatus, Error> {
            let request = || latest::$request { id: id.to_owned() };
            self.call(|mut stub| async move { stub.$method(request()).await })
                .await
        }
    };
}

#[allow(missing_docs)]
impl Connection {
    pub async fn submit(
        &self,
        plan: &Plan,
        options: &SubmitOptions,
    ) -> Result<(CampaignStatus, bool), Error> {
        let bytes = Arc::new(plan.encode());
        if bytes.len() > MAX_UPLOAD_BYTES {
            return Err(Error::Input(format!(
                "the campaign has {} MiB of data, and a submission may have {}; split it",
                bytes.len() >> 20,
                MAX_UPLOAD_BYTES >> 20
            )));
        }
        let header = SubmitHeader {
            campaign_toml: String::new(),
            priority: options.priority,
            upload_bytes: Some(bytes.len() as u64),
            fresh_key: match options.fresh {
                true => rand::random::<u128>().to_string(),
                false => String::new(),
            },
        };
        let reply = self.call(|mut stub| {
            let bytes = Arc::clone(&bytes);
            let chunks = (0..bytes.len()).step_by(CHUNK_BYTES).map(move |start| {
                Part::PlanChunk(bytes[start..bytes.len().min(start + CHUNK_BYTES)].to_vec())
            });
            let parts = std::iter::once(Part::Header(header.clone())).chain(chunks);
            let messages = parts.map(|part| SubmitRequest { part: Some(part) });
            async move { stub.submit(tokio_stream::iter(messages)).await }
        });
        let reply = reply.await?;
        Ok((reply.campaign.unwrap_or_default(), reply.created))
    }

    pub async fn cluster(&self) -> Result<ClusterStatus, Error> {
        self.call(|mut stub| async move { stub.get_cluster(latest::GetClusterRequest {}).await })
            .await
    }

    by_id!(status, get_campaign, GetCampaignRequest);
    by_id!(pause, pause, PauseRequest);
    by_id!(resume, resume, ResumeRequest);
    by_id!(cancel, cancel, CancelRequest);
    by_id!(retry, retry, RetryRequest);

    pub async fn set_priority(&self, id: &str, priority: i32) -> Result<CampaignStatus, Error> {
        self.call(|mut stub| async move {
            let id = id.to_owned();
            stub.set_priority(latest::SetPriorityRequest { id, priority })
                .await
        })
        .await
    }

    pub async fn delete(&self, id: &str) -> Result<String, Error> {
        let request = || latest::DeleteRequest { id: id.to_owned() };
        let reply = self.call(|mut stub| async move { stub.delete(request()).await });
        Ok(reply.await?.id)
    }

    pub async fn plan(&self, id: &str) -> Result<Plan, Error> {
        let bytes = self.call(|mut stub| async move {
            let request = latest::DownloadPlanRequest { id: id.to_owned() };
            let mut chunks = stub.download_plan(request).await?.into_inner();
            let mut bytes = Vec::new();
            while let Some(message) = chunks.message().await? {
                bytes.extend(message.chunk);
            }
            Ok(tonic::Response::new(bytes))
        });
        Ok(Plan::decode(&bytes.await?)?)
    }

    pub async fn watch(
        &self,
        id: &str,
        mut observe: impl FnMut(&CampaignStatus),
    ) -> Result<CampaignStatus, Error> {
        let mut outage = self.outage();
        let mut id = id.to_owned();
        loop {
            let attempt = async {
                let request = latest::WatchRequest { id: id.clone() };
                let mut statuses = self.stub().watch(request).await?.into_inner();
                while let Some(status) = statuses.message().await? {
                    outage.end();
                    id.clone_from(&status.id);
                    observe(&status);
                    if status.state().has_ended() {
                        return Ok(status);
                    }
                }
                Err(cut_short())
            };
            match attempt.await {
                Ok(status) => return Ok(status),
                Err(status) => outage.endure(status).await?,
            }
        }
    }

    pub async fn collect(
        &self,
        id: &str,
        store: &mut Store,
        follow: bool,
        mut observe: impl FnMut(&CampaignStatus),
    ) -> Result<CampaignStatus, Error> {
        // They may have been retried since. Those that still stand are sent again.
        store.requeue_failed()?;
        let mut request = latest::ResultsRequest {
            id: id.to_owned(),
            follow,
            encoding: Encoding::Packed.into(),
            ..latest::ResultsRequest::default()
        };
        let mut outage = self.outage();
        loop {
            let is_from_start = request.cursor.is_empty();
            let attempt = async {
                let mut pages = self.stub().results(request.clone()).await?.into_inner();
                let mut last = None;
                while let Some(page) = pages.message().await? {
                    outage.end();
                    if let Err(error) = keep(&page.packed, store) {
                        return Ok(Err(error));
                    }
                    let status = page.campaign.unwrap_or_default();
                    (request.id, request.cursor) = (status.id.clone(), page.cursor);
                    observe(last.insert(status));
                }
                let last = last.filter(|last| !follow || last.state().has_ended());
                last.map(Ok).ok_or_else(cut_short)
            };
            match attempt.await {
                // A journal that was cut short or restored has other results before our cursor.
                Ok(Ok(last)) if !is_from_start && store.done_runs() < last.done_runs => {
                    request.cursor.clear();
                }
                Ok(ended) => return ended,
                // The campaign was deleted and submitted again meanwhile.
                Err(status) if status.code() == Code::OutOfRange && !request.cursor.is_empty() => {
                    request.cursor.clear();
                }
                Err(status) => outage.endure(status).await?,
            }
        }
    }
}

fn keep(packed: &[Vec<u8>], store: &mut Store) -> Result<(), Error> {
    let records = packed.iter().map(|bytes| RunRecord::decode(bytes));
    store.append(&records.collect::<Result<Vec<_>, _>>()?)?;
    Ok(())
}

fn cut_short() -> Status {
    Status::unavailable("the stream ended early")
}
