//! Makes a checked plan of an upload. Submissions take turns, and stop when their caller leaves.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tonic::Status;
use volery_campaign::{Plan, Planner, Proofs};
use volery_datasets::Sources;

use super::commands;
use super::upload::{Contents, Upload, too_large};
use crate::Error;
use crate::campaign::instance_bytes;
use crate::limits::{MAX_UPLOAD_BYTES, MAX_UPLOADS};
use crate::shared::{Shared, stopping};
use crate::status::Draft;

/// After this, a submission lets those that wait go first, at the end of its next proof.
const TURN: Duration = Duration::from_secs(1);
/// For each submission. A proof may take 256 MiB.
const PROOFS_AT_ONCE: usize = 4;
/// The upload that every submission counts as, for what it may generate or read from suites.
const MIN_BYTES: usize = 8 << 20;

pub(super) struct Planning {
    /// Bytes of uploads that are in memory. The largest leaves room for small ones.
    memory: Arc<Semaphore>,
    turns: Arc<Semaphore>,
    proofs: Proofs,
}

/// Raises the flag when the call's future is dropped, as it is when the caller leaves.
struct Caller(Arc<AtomicBool>);

impl Drop for Caller {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Planning {
    pub(super) fn new() -> Self {
        Self {
            memory: Arc::new(Semaphore::new(MAX_UPLOAD_BYTES + 8 * MIN_BYTES)),
            turns: Arc::new(Semaphore::new(MAX_UPLOADS)),
            proofs: Proofs::default(),
        }
    }

    /// Returns the campaign's id, and whether it is new.
    pub(super) async fn admit(
        self: &Arc<Self>,
        shared: &Arc<Shared>,
        mut upload: Upload,
    ) -> Result<(String, bool), Status> {
        let caller = Caller(Arc::default());
        let bytes = upload.bytes.max(MIN_BYTES) as u32;
        let memory = Arc::clone(&self.memory).acquire_many_owned(bytes).await;
        let turn = Mutex::new(self.turn().await);
        let (planning, has_left) = (Arc::clone(self), Arc::clone(&caller.0));
        let runtime = Handle::current();
        let admitted = shared.blocking(move |shared| {
            let _memory = memory;
            let draft = Arc::new(Draft::new());
            shared.ledger().list_draft(&draft);
            let progress = |done, total| {
                draft.advance(done, total);
                let mut turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
                if done < total && turn.take_if(|(_, since)| since.elapsed() > TURN).is_some() {
                    *turn = runtime.block_on(planning.turn());
                }
            };
            let contents = (upload.contents()).map_err(Error::disk(&shared.folder.term.folder))?;
            let text = &upload.header.campaign_toml;
            let plan = planning.plan(shared, text, contents, &has_left, &progress);
            drop((turn, draft));
            if has_left.load(Ordering::Relaxed) {
                tracing::info!("dropped a submission whose caller has left");
                return Err(Status::cancelled("the client has gone"));
            }
            commands::admit(shared, plan?, &upload.header)
        });
        let admitted = shared.stopping.run_until_cancelled(admitted).await;
        admitted.ok_or_else(stopping)?
    }

    async fn turn(&self) -> Option<(OwnedSemaphorePermit, Instant)> {
        let turn = Arc::clone(&self.turns).acquire_owned().await.ok()?;
        Some((turn, Instant::now()))
    }

    /// Blocks. It opens no path that the client names.
    fn plan(
        &self,
        shared: &Shared,
        text: &str,
        Contents { files, plan }: Contents,
        cancel: &AtomicBool,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) -> Result<Plan, Status> {
        let planned = match (text.is_empty(), plan.is_empty()) {
            (false, true) => {
                let mut sources = Sources::uploads(files);
                if shared.data.is_some() {
                    sources = sources.with_data_folder(shared.data.clone());
                }
                let tables = volery_report::published_tables();
                let cores = std::thread::available_parallelism().map_or(1, usize::from);
                Planner::new(&shared.registry, &sources)
                    .published_tables(&tables)
                    .proofs(&self.proofs)
                    .threads(cores.min(PROOFS_AT_ONCE))
                    .cancel(cancel)
                    .progress(progress)
                    .plan("campaign_toml", text)
            }
            (true, false) => {
                let decoded = Plan::decode(&plan);
                drop(plan);
                decoded.and_then(|plan| plan.validate(&shared.registry).map(|()| plan))
            }
            _ => {
                let advice = "send either the header's campaign_toml or plan chunks";
                return Err(Status::invalid_argument(advice));
            }
        };
        // The message travels in a header, and clients refuse long ones.
        let brief = |error: volery_campaign::Error| -> String {
            error.to_string().chars().take(1500).collect()
        };
        let plan = planned.map_err(|error| Status::invalid_argument(brief(error)))?;
        if instance_bytes(&plan) > MAX_UPLOAD_BYTES {
            return Err(too_large());
        }
        Ok(plan)
    }
}
