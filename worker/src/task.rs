//! The life of one task on a worker: fetch its problem, run it, report.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use prost::Message;
use tokio::sync::{OwnedSemaphorePermit, oneshot};
use volery_engine::ProblemSpec;
use volery_proto::queue::{Problem, Report, Task};
use volery_queue::Entry;

use crate::cache::Cached;
use crate::worker::{RETRY_PAUSE, Worker};
use crate::{isolate, runs};

impl Worker {
    pub(crate) async fn handle(
        self: Arc<Self>,
        entry: Entry<Task>,
        cancel: Arc<AtomicBool>,
        slot: OwnedSemaphorePermit,
    ) {
        let task = entry.message;
        let mut report = Report {
            task: task.id,
            campaign: task.campaign.clone(),
            ..Report::default()
        };
        let cached = self.cache.entry(&task.problem, task.problem_bytes);
        if cached
            .spec
            .get_or_try_init(|| self.fetch(&task))
            .await
            .is_ok()
        {
            report = self
                .compute(task, cached, cancel, &report)
                .await
                .unwrap_or(report);
        } else {
            report.lacked_problem = true;
            tokio::time::sleep(RETRY_PAUSE).await;
        }
        // The thread takes its next task while this one is reported.
        drop(slot);
        let accepted = loop {
            match self.taker.finish(&entry.id, &report).await {
                Ok(accepted) => break accepted,
                Err(_) => tokio::time::sleep(RETRY_PAUSE).await,
            }
        };
        if accepted {
            self.meters.runs.inc_by(report.records.len() as u64);
            self.meters.tasks.inc();
        } else {
            tracing::info!(
                campaign = report.campaign,
                "dropped a task that is no longer ours"
            );
            self.meters.lost_tasks.inc();
        }
        self.leases().remove(&entry.id);
    }

    async fn fetch(&self, task: &Task) -> Result<ProblemSpec, ()> {
        let bytes = self.taker.problem(task).await.ok().flatten().ok_or(())?;
        let Problem { kind, payload } = Problem::decode(bytes.as_slice()).unwrap_or_default();
        Ok(ProblemSpec { kind, payload })
    }

    /// `None` if the worker is stopping and the run does not heed its flag.
    async fn compute(
        self: &Arc<Self>,
        task: Task,
        cached: Arc<Cached>,
        cancel: Arc<AtomicBool>,
        blank: &Report,
    ) -> Option<Report> {
        let (sender, receiver) = oneshot::channel();
        let (worker, mut report) = (Arc::clone(self), blank.clone());
        let flag = Arc::clone(&cancel);
        self.pool.spawn(move || {
            worker.meters.busy_threads.inc();
            worker.run(&task, &cached, &flag, &mut report);
            worker.meters.busy_threads.dec();
            worker.meters.busy_seconds.inc_by(report.seconds);
            let _ = sender.send(report);
        });
        let abandon = async {
            self.stopping.cancelled().await;
            cancel.store(true, Ordering::Relaxed);
            tokio::time::sleep(4 * RETRY_PAUSE).await;
        };
        tokio::select! {
            report = receiver => report.ok(),
            () = abandon => None,
        }
    }

    fn run(&self, task: &Task, cached: &Cached, cancel: &AtomicBool, report: &mut Report) {
        let Some(spec) = cached.spec.get() else {
            return;
        };
        let mut start = Instant::now();
        let launcher = self.isolation.as_ref().filter(|it| it.takes(task));
        let is_done = launcher.is_some_and(|launcher| {
            isolate::run(launcher, task, spec, cancel, report)
                .inspect_err(|error| tracing::warn!(%error, "cannot start a child process"))
                .is_ok()
        });
        if !is_done {
            let built = cached
                .built
                .get_or_init(|| runs::build(&self.registry, task, spec));
            start = Instant::now();
            let ended = built.clone().and_then(|problem| {
                let keep = |record| report.records.push(record);
                runs::run(&self.registry, task, &spec.kind, &*problem, cancel, keep)
            });
            report.refusal = ended.err();
        }
        report.seconds = start.elapsed().as_secs_f64();
    }
}
