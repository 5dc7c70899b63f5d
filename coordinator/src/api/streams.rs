//! The calls that answer with a stream.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{OwnedSemaphorePermit, mpsc};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Status};
use volery_proto::latest::{
    CHUNK_BYTES, CampaignStatus, DownloadPlanResponse, ResultsRequest, ResultsResponse,
};

use super::pager::Pager;
use crate::Error;
use crate::archive::{Archive, OpenStore};
use crate::ledger::Ledger;
use crate::shared::{Shared, stopping};

const WATCH_PERIOD: Duration = Duration::from_millis(200);
/// Proxies end a stream that is silent for a minute.
const WATCH_SILENCE: Duration = Duration::from_secs(20);
/// Lets records gather, so that a follower's disk is not written to for each one.
const GATHERING: Duration = Duration::from_millis(50);
const MAX_SILENCE: Duration = Duration::from_millis(500);

pub(super) type Replies<T> = ReceiverStream<Result<T, Status>>;

pub(super) struct Outlet<T>(mpsc::Sender<Result<T, Status>>);

impl<T> Outlet<T> {
    async fn send(&self, message: T) -> Result<(), Status> {
        let sent = self.0.send(Ok(message)).await;
        sent.map_err(|_| Status::cancelled("the client has gone"))
    }
}

/// Runs `produce` until it ends, the client hangs up, or the coordinator stops.
pub(super) fn spawn<T, F>(
    shared: &Shared,
    permit: OwnedSemaphorePermit,
    produce: impl FnOnce(Outlet<T>) -> F,
) -> Replies<T>
where
    T: Send + 'static,
    F: Future<Output = Result<(), Status>> + Send + 'static,
{
    let (sender, receiver) = mpsc::channel(1);
    let production = produce(Outlet(sender.clone()));
    let stop = shared.stopping.clone();
    tokio::spawn(async move {
        let ended = tokio::select! {
            ended = production => ended,
            () = sender.closed() => Ok(()),
            () = stop.cancelled() => Err(stopping()),
        };
        if let Err(status) = ended {
            let _ = sender.send(Err(status)).await;
        }
        drop(permit);
    });
    ReceiverStream::new(receiver)
}

/// One campaign, and not a later one with the same id.
#[derive(Clone)]
pub(super) struct Subject {
    shared: Arc<Shared>,
    id: String,
    submitted: u64,
    archive: Arc<Archive>,
}

impl Subject {
    pub(super) async fn find(shared: &Arc<Shared>, prefix: String) -> Result<Self, Status> {
        let owner = Arc::clone(shared);
        let found = shared.blocking(move |shared| {
            let ledger = shared.ledger();
            let campaign = &ledger.campaigns[&ledger.resolve(&prefix)?];
            Ok(Self {
                shared: owner,
                id: campaign.id.clone(),
                submitted: campaign.orders.submitted_unix_microseconds,
                archive: Arc::clone(&campaign.archive),
            })
        });
        found.await
    }

    pub(super) async fn status(&self) -> Result<CampaignStatus, Status> {
        let (id, submitted) = (self.id.clone(), self.submitted);
        let status = self.shared.blocking(move |shared| {
            let ledger = shared.ledger();
            (ledger.campaigns.get(&id))
                .filter(|campaign| campaign.orders.submitted_unix_microseconds == submitted)
                .map(|campaign| ledger.status(campaign))
                .ok_or_else(|| Status::not_found(format!("campaign {id} was deleted")))
        });
        status.await
    }

    pub(super) async fn watch(self, outlet: Outlet<CampaignStatus>) -> Result<(), Status> {
        let (mut last, mut sent) = (None, Instant::now());
        loop {
            let status = self.status().await?;
            let has_ended = status.state().has_ended();
            if last.as_ref() != Some(&status) || sent.elapsed() >= WATCH_SILENCE {
                outlet.send(status.clone()).await?;
                (last, sent) = (Some(status), Instant::now());
            }
            if has_ended {
                return Ok(());
            }
            tokio::time::sleep(WATCH_PERIOD).await;
        }
    }

    pub(super) async fn plan(self, outlet: Outlet<DownloadPlanResponse>) -> Result<(), Status> {
        let store = self.open().await?;
        let encode = move |_: &Shared| {
            let plan = Arc::clone(store.read().plan());
            Ok(plan.encode())
        };
        for chunk in self.shared.blocking(encode).await?.chunks(CHUNK_BYTES) {
            let chunk = chunk.to_vec();
            outlet.send(DownloadPlanResponse { chunk }).await?;
        }
        Ok(())
    }

    pub(super) async fn results(
        self,
        request: ResultsRequest,
        outlet: Outlet<ResultsResponse>,
    ) -> Result<(), Status> {
        let mut place = self.place(&request.cursor)?;
        let store = self.open().await?;
        let (follow, paged) = (request.follow, store.clone());
        let pager = self
            .shared
            .blocking(move |_| Ok(Pager::new(paged, &request)));
        let pager = Arc::new(pager.await?);
        let mut mended_at = None;
        let mut progress = self.shared.progress.subscribe();
        loop {
            progress.mark_unchanged();
            // The status comes first: if it has ended, every record is in the store already.
            let status = self.status().await?;
            let has_ended = status.state().has_ended();
            let pager = Arc::clone(&pager);
            let page = self.shared.blocking(move |_| pager.page(place));
            let (mut response, next, is_last) = match page.await {
                Err(status) if status.code() == Code::DataLoss && mended_at != Some(place) => {
                    mended_at = Some(place);
                    self.mend(&store).await?;
                    continue;
                }
                page => page?,
            };
            place = next;
            response.cursor = [self.submitted, place].map(u64::to_le_bytes).concat();
            response.campaign = Some(status);
            outlet.send(response).await?;
            if is_last {
                if has_ended || !follow {
                    return Ok(());
                }
                let _ = tokio::time::timeout(MAX_SILENCE, progress.changed()).await;
                tokio::time::sleep(GATHERING).await;
            }
        }
    }

    async fn open(&self) -> Result<OpenStore, Status> {
        let subject = self.clone();
        let open = move |shared: &Shared| {
            let store = subject.archive.open()?;
            subject.recount(&mut shared.ledger(), &store);
            Ok(store)
        };
        self.shared.blocking(open).await
    }

    /// Looks for damage in an open store, and has the campaign redo what it cost.
    async fn mend(&self, store: &OpenStore) -> Result<(), Status> {
        let (subject, store) = (self.clone(), store.clone());
        let mend = move |shared: &Shared| {
            let mut ledger = shared.ledger();
            store.write().read_again().map_err(Error::from)?;
            subject.recount(&mut ledger, &store);
            Ok(())
        };
        self.shared.blocking(mend).await
    }

    fn recount(&self, ledger: &mut Ledger, store: &OpenStore) {
        let has_lost = (ledger.campaigns.get_mut(&self.id))
            .filter(|campaign| Arc::ptr_eq(&campaign.archive, &self.archive))
            .is_some_and(|campaign| campaign.recount(store));
        ledger.changes += u64::from(has_lost);
    }

    fn place(&self, cursor: &[u8]) -> Result<u64, Status> {
        match cursor.as_chunks() {
            ([], []) => Ok(0),
            (&[owner, place], []) if u64::from_le_bytes(owner) == self.submitted => {
                Ok(u64::from_le_bytes(place))
            }
            _ => Err(Status::out_of_range(
                "the cursor is not from this campaign; start again without one",
            )),
        }
    }
}
