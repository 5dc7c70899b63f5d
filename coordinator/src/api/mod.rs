//! The gRPC service `volery.v1.Coordinator`.

mod commands;
mod pager;
mod planning;
mod streams;
mod upload;

use std::sync::Arc;

use axum::Router;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tonic::service::Routes;
use tonic::{Request, Response, Status, Streaming};
use volery_proto::latest::coordinator_server::{Coordinator, CoordinatorServer};
use volery_proto::latest::{
    CampaignStatus, CancelRequest, ClusterStatus, DeleteRequest, DeleteResponse,
    DownloadPlanRequest, DownloadPlanResponse, GetCampaignRequest, GetClusterRequest, PauseRequest,
    ResultsRequest, ResultsResponse, ResumeRequest, RetryRequest, SetPriorityRequest,
    SubmitRequest, SubmitResponse, WatchRequest,
};

use self::commands::Command;
use self::planning::Planning;
use self::streams::{Replies, Subject};
use self::upload::Upload;
use crate::limits::{MAX_SPOOLED_MIB, MAX_STREAMS, MAX_SUBMISSIONS};
use crate::shared::Shared;

type Reply<T> = Result<Response<T>, Status>;

pub(crate) fn routes(shared: Arc<Shared>) -> Router {
    let api = Api {
        shared,
        submissions: Semaphore::new(MAX_SUBMISSIONS),
        spool_room: Arc::new(Semaphore::new(MAX_SPOOLED_MIB)),
        planning: Arc::new(Planning::new()),
        streams: Arc::new(Semaphore::new(MAX_STREAMS)),
    };
    (Routes::new(CoordinatorServer::new(api)).into_axum_router())
        .layer(axum::middleware::map_request(upload::keep_cancellation))
}

pub(crate) struct Api {
    shared: Arc<Shared>,
    submissions: Semaphore,
    spool_room: Arc<Semaphore>,
    planning: Arc<Planning>,
    streams: Arc<Semaphore>,
}

impl Api {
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
        let _place = (self.submissions.try_acquire()).map_err(|_| upload::too_many())?;
        let upload = Upload::receive(&self.shared, &self.spool_room, request.into_inner());
        let upload = self.shared.stopping.run_until_cancelled(upload).await;
        let upload = upload.ok_or_else(crate::shared::stopping)??;
        let (id, created) = self.planning.admit(&self.shared, upload).await?;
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
