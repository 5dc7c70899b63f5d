//! The gRPC service `volery.v1.Coordinator`.

mod commands;
mod pager;
mod streams;
mod upload;

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tonic::{Request, Response, Status, Streaming};
use volery_proto::v1::coordinator_server::Coordinator;
use volery_proto::v1::{
    CampaignStatus, CancelRequest, ClusterStatus, DeleteRequest, DeleteResponse,
    DownloadPlanRequest, DownloadPlanResponse, GetCampaignRequest, GetClusterRequest, PauseRequest,
    ResultsRequest, ResultsResponse, ResumeRequest, RetryRequest, SetPriorityRequest,
    SubmitRequest, SubmitResponse, WatchRequest,
};

use self::commands::Command;
use self::streams::{Replies, Subject};
use self::upload::Upload;
use crate::limits::{MAX_STREAMS, MAX_UPLOADS};
use crate::shared::{Shared, stopping};

type Reply<T> = Result<Response<T>, Status>;

pub(crate) fn routes(shared: Arc<Shared>) -> axum::Router {
    let server = volery_proto::v1::coordinator_server::CoordinatorServer::new(Api::new(shared));
    tonic::service::Routes::new(server).into_axum_router()
}

pub(crate) struct Api {
    shared: Arc<Shared>,
    uploads: Arc<Semaphore>,
    streams: Arc<Semaphore>,
}

impl Api {
    pub(crate) fn new(shared: Arc<Shared>) -> Self {
        Self {
            shared,
            uploads: Arc::new(Semaphore::new(MAX_UPLOADS)),
            streams: Arc::new(Semaphore::new(MAX_STREAMS)),
        }
    }

    async fn status(&self, id: String) -> Result<CampaignStatus, Status> {
        Subject::find(&self.shared, id).await?.status().await
    }

    async fn command(&self, id: String, command: Command) -> Reply<CampaignStatus> {
        let apply = move |shared: &Shared| commands::apply(shared, &id, command);
        let id = self.shared.blocking(apply).await?;
        self.shared.settle().await?;
        self.status(id).await.map(Response::new)
    }

    async fn subject(&self, id: &str) -> Result<(Subject, OwnedSemaphorePermit), Status> {
        let permit = Arc::clone(&self.streams).try_acquire_owned().map_err(|_| {
            Status::unavailable(format!(
                "the coordinator is serving {MAX_STREAMS} streams already"
            ))
        })?;
        Ok((Subject::find(&self.shared, id.to_owned()).await?, permit))
    }
}

#[tonic::async_trait]
impl Coordinator for Api {
    type WatchStream = Replies<CampaignStatus>;
    type ResultsStream = Replies<ResultsResponse>;
    type DownloadPlanStream = Replies<DownloadPlanResponse>;

    async fn submit(&self, request: Request<Streaming<SubmitRequest>>) -> Reply<SubmitResponse> {
        let turn = Arc::clone(&self.uploads).acquire_owned().await;
        let turn = turn.map_err(|_| stopping())?;
        let upload = Upload::receive(request.into_inner()).await?;
        let admitted = self.shared.blocking(move |shared| {
            let _turn = turn;
            let (plan, header) = upload.into_plan(shared)?;
            commands::admit(shared, plan, &header)
        });
        let (id, created) = admitted.await?;
        let campaign = Some(self.status(id).await?);
        Ok(Response::new(SubmitResponse { campaign, created }))
    }

    async fn get_campaign(&self, request: Request<GetCampaignRequest>) -> Reply<CampaignStatus> {
        self.status(request.into_inner().id)
            .await
            .map(Response::new)
    }

    async fn get_cluster(&self, _: Request<GetClusterRequest>) -> Reply<ClusterStatus> {
        let mut cluster = (self.shared.blocking(|shared| Ok(shared.ledger().cluster()))).await?;
        for campaign in &mut cluster.campaigns {
            campaign.failures.clear();
        }
        Ok(Response::new(cluster))
    }

    async fn watch(&self, request: Request<WatchRequest>) -> Reply<Self::WatchStream> {
        let (subject, permit) = self.subject(&request.get_ref().id).await?;
        let replies = streams::spawn(&self.shared, permit, |outlet| subject.watch(outlet));
        Ok(Response::new(replies))
    }

    async fn results(&self, request: Request<ResultsRequest>) -> Reply<Self::ResultsStream> {
        let request = request.into_inner();
        let (subject, permit) = self.subject(&request.id).await?;
        let produce = |outlet| subject.results(request, outlet);
        Ok(Response::new(streams::spawn(&self.shared, permit, produce)))
    }

    async fn pause(&self, request: Request<PauseRequest>) -> Reply<CampaignStatus> {
        self.command(request.into_inner().id, Command::Pause).await
    }

    async fn resume(&self, request: Request<ResumeRequest>) -> Reply<CampaignStatus> {
        self.command(request.into_inner().id, Command::Resume).await
    }

    async fn cancel(&self, request: Request<CancelRequest>) -> Reply<CampaignStatus> {
        self.command(request.into_inner().id, Command::Cancel).await
    }

    async fn retry(&self, request: Request<RetryRequest>) -> Reply<CampaignStatus> {
        self.command(request.into_inner().id, Command::Retry).await
    }

    async fn set_priority(&self, request: Request<SetPriorityRequest>) -> Reply<CampaignStatus> {
        let SetPriorityRequest { id, priority } = request.into_inner();
        self.command(id, Command::Prioritise(priority)).await
    }

    async fn delete(&self, request: Request<DeleteRequest>) -> Reply<DeleteResponse> {
        let id = request.into_inner().id;
        let id = (self
            .shared
            .blocking(move |shared| commands::delete(shared, &id)))
        .await?;
        self.shared.settle().await?;
        Ok(Response::new(DeleteResponse { id }))
    }

    async fn download_plan(
        &self,
        request: Request<DownloadPlanRequest>,
    ) -> Reply<Self::DownloadPlanStream> {
        let (subject, permit) = self.subject(&request.get_ref().id).await?;
        let replies = streams::spawn(&self.shared, permit, |outlet| subject.plan(outlet));
        Ok(Response::new(replies))
    }
}
