//! What the server's handlers and the pump have in common.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tonic::Status;
use volery_engine::Registry;

use crate::folder::StateFolder;
use crate::ledger::Ledger;

/// How long a command's reply waits for Redis to reflect it. The command holds either way.
const SETTLING: Duration = Duration::from_secs(3);

pub(crate) struct Shared {
    pub(crate) registry: Arc<Registry>,
    pub(crate) data: Option<PathBuf>,
    pub(crate) folder: StateFolder,
    pub(crate) ledger: Mutex<Ledger>,
    /// Held while a campaign's folder is made or removed.
    pub(crate) doorway: Mutex<()>,
    /// Signals new records and new orders.
    pub(crate) progress: watch::Sender<()>,
    /// The ledger's count of changes that Redis reflects.
    pub(crate) applied_changes: watch::Sender<u64>,
    /// What the probes say.
    pub(crate) ready: watch::Sender<bool>,
    /// The end of the term.
    pub(crate) stopping: CancellationToken,
}

impl Shared {
    /// The lock is held across writes to disk, so take it only where blocking is allowed.
    pub(crate) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does `work` on a thread that may block. It goes on even if the caller hangs up.
    ///
    /// Its answer counts only if the term has outlasted it: otherwise it may be out of date.
    pub(crate) async fn blocking<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let shared = Arc::clone(self);
        let ended = tokio::task::spawn_blocking(move || {
            let answer = work(&shared);
            shared.folder.term.check()?;
            answer
        });
        ended.await.unwrap_or_else(|error| {
            Err(match error.is_panic() {
                true => Status::internal("the coordinator failed; its log has the cause"),
                false => stopping(),
            })
        })
    }

    /// Waits until the queue reflects every command so far, unless it is in trouble.
    pub(crate) async fn settle(self: &Arc<Self>) -> Result<(), Status> {
        self.progress.send_replace(());
        let awaited = self.blocking(|shared| {
            let ledger = shared.ledger();
            Ok(if ledger.trouble.is_none() {
                ledger.changes
            } else {
                0
            })
        });
        let awaited = awaited.await?;
        let mut applied = self.applied_changes.subscribe();
        let _ = tokio::time::timeout(SETTLING, applied.wait_for(|&now| now >= awaited)).await;
        Ok(())
    }
}

pub(crate) fn stopping() -> Status {
    Status::unavailable("the coordinator is stopping")
}
