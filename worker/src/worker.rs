//! A worker's two loops: taking tasks, and heartbeats.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tokio_util::task::{AbortOnDropHandle, TaskTracker};
use volery_engine::Registry;
use volery_net::Wait;
use volery_proto::queue::{self, Abilities, Algorithm, KindRevision};
use volery_queue::{Beat, Taker, lane_of};

use crate::cache::Cache;
use crate::isolate::Launcher;
use crate::probes::{self, Meters};
use crate::{Error, WorkerSettings};

/// Also the longest that a cancelled run goes on.
const HEARTBEAT: Duration = Duration::from_millis(500);
/// A blocking read is never abandoned, since Redis may be handing it a task. So it is short.
const TAKE_WAIT: Duration = Duration::from_millis(500);
pub(crate) const RETRY_PAUSE: Duration = Duration::from_millis(250);
/// How long a stopping worker tries to hand its tasks back. After that, their leases run out.
const GRACE: Duration = Duration::from_secs(5);

pub(crate) struct Worker {
    pub(crate) taker: Taker,
    pub(crate) registry: Arc<Registry>,
    pub(crate) pool: ThreadPool,
    pub(crate) cache: Cache,
    pub(crate) meters: Meters,
    pub(crate) isolation: Option<Launcher>,
    pub(crate) stopping: CancellationToken,
    description: queue::Worker,
    /// The cancel flag of each task that we hold, by its entry.
    leases: Mutex<HashMap<String, Arc<AtomicBool>>>,
}

/// Runs tasks until `shutdown` completes, and then hands back what is unfinished.
///
/// The worker is given only tasks whose algorithm, at the same revision, and kind of problem are
/// in `registry`.
pub async fn work(
    settings: WorkerSettings,
    registry: Arc<Registry>,
    shutdown: impl Future<Output = ()>,
) -> Result<(), Error> {
    let threads = settings.threads.get();
    let description = describe(&registry, threads);
    let taker = Taker::new(&settings.redis, &description.id, &description.lane)?;
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let worker = Arc::new(Worker {
        taker,
        registry,
        pool: pool.map_err(|error| Error::Threads(error.to_string()))?,
        cache: Cache::default(),
        meters: Meters::default(),
        isolation: (settings.isolation_arguments).map(|arguments| {
            Launcher::new(
                settings.isolation_program,
                arguments,
                settings.isolates_every_task,
            )
        }),
        stopping: CancellationToken::new(),
        description,
        leases: Mutex::default(),
    });
    worker.meters.threads.set(threads as i64);
    let _probes = settings.probes.map(|listener| {
        AbortOnDropHandle::new(tokio::spawn(probes::serve(listener, worker.meters.clone())))
    });
    let mut shutdown = std::pin::pin!(shutdown);
    tokio::select! {
        joined = worker.join(settings.redis.patience) => joined?,
        () = &mut shutdown => return Ok(()),
    }
    let (id, redis) = (&worker.description.id, worker.taker.address());
    tracing::info!(worker = id, threads, redis, "ready for tasks");

    let _guard = worker.stopping.clone().drop_guard();
    let deadline = async {
        shutdown.await;
        tracing::info!("stopping, and handing tasks back");
        worker.stopping.cancel();
        worker.meters.ready.set(0);
        tokio::time::sleep(GRACE).await;
    };
    let ended = tokio::select! {
        () = worker.take_tasks(threads) => Ok(()),
        refusal = worker.keep_beating() => Err(refusal),
        () = deadline => Ok(()),
    };
    let _ = tokio::time::timeout(HEARTBEAT, worker.taker.leave()).await;
    ended
}

impl Worker {
    pub(crate) fn leases(&self) -> MutexGuard<'_, HashMap<String, Arc<AtomicBool>>> {
        self.leases.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for Redis, and sends the first heartbeat.
    async fn join(&self, patience: Duration) -> Result<(), Error> {
        let mut wait = Wait::new("Redis", patience);
        let attempt = async || {
            self.taker.check_server().await?;
            self.beat().await
        };
        loop {
            match attempt().await {
                Err(Error::Redis(error)) if wait.goes_on(error.prospect(), &error).await => {}
                ended => return ended,
            }
        }
    }

    /// Takes a task only for a thread that is free. Ends when every task is handed back.
    async fn take_tasks(self: &Arc<Self>, threads: usize) {
        let slots = Arc::new(Semaphore::new(threads));
        let tasks = TaskTracker::new();
        let next_slot = || {
            self.stopping
                .run_until_cancelled(Arc::clone(&slots).acquire_owned())
        };
        while let Some(Ok(slot)) = next_slot().await {
            let mut free = vec![slot];
            free.extend(std::iter::from_fn(|| {
                Arc::clone(&slots).try_acquire_owned().ok()
            }));
            // The heartbeat reports trouble with Redis, and restores the lane after a flush.
            let Ok(entries) = self.taker.take(free.len(), TAKE_WAIT).await else {
                tokio::time::sleep(RETRY_PAUSE).await;
                continue;
            };
            for (entry, slot) in entries.into_iter().zip(free) {
                let cancel = Arc::new(AtomicBool::new(self.stopping.is_cancelled()));
                self.leases().insert(entry.id.clone(), Arc::clone(&cancel));
                tasks.spawn(Arc::clone(self).handle(entry, cancel, slot));
            }
        }
        tasks.close();
        tasks.wait().await;
    }

    /// Ends only if the coordinator turns out to be incompatible.
    async fn keep_beating(&self) -> Error {
        let mut is_cut_off = false;
        loop {
            tokio::time::sleep(HEARTBEAT).await;
            match self.beat().await {
                Ok(()) if std::mem::take(&mut is_cut_off) => tracing::info!("Redis is back"),
                Ok(()) => {}
                Err(Error::Redis(error)) => {
                    self.meters.ready.set(0);
                    if !std::mem::replace(&mut is_cut_off, true) {
                        tracing::warn!("{error}");
                    }
                }
                Err(refusal) => return refusal,
            }
        }
    }

    async fn beat(&self) -> Result<(), Error> {
        let held: Vec<_> = self.leases().keys().cloned().collect();
        let description = queue::Worker {
            busy_threads: self.meters.busy_threads.get() as u32,
            finished_runs: self.meters.runs.get(),
            ..self.description.clone()
        };
        match self.taker.beat(&description, &held).await? {
            Beat::Incompatible { protocol, version } => {
                Err(Error::Incompatible { protocol, version })
            }
            Beat::Renewed { lost } => {
                let leases = self.leases();
                for cancel in lost.iter().filter_map(|entry| leases.get(entry)) {
                    cancel.store(true, Ordering::Relaxed);
                }
                self.meters
                    .ready
                    .set(i64::from(!self.stopping.is_cancelled()));
                Ok(())
            }
        }
    }
}

fn describe(registry: &Registry, threads: usize) -> queue::Worker {
    // Only the exceptions are listed, so that a worker with none shares the first release's lane.
    let exceptions = |usual: u32, on_kind: &dyn Fn(&str) -> u32| {
        let all = registry.problem_kinds().map(|kind| KindRevision {
            kind: kind.to_owned(),
            revision: on_kind(kind),
        });
        all.filter(|it| it.revision != usual).collect()
    };
    let described = registry.algorithms().map(|algorithm| algorithm.describe());
    let mut abilities = Abilities {
        algorithms: described
            .map(|it| Algorithm {
                name: it.name.to_string(),
                revision: it.revision,
                other_revisions: exceptions(it.revision, &|kind| {
                    registry.algorithm_revision(&it, kind)
                }),
            })
            .collect(),
        problem_kinds: registry.problem_kinds().map(str::to_owned).collect(),
        problem_revisions: exceptions(1, &|kind| registry.problem_revision(kind).unwrap_or(1)),
    };
    abilities.algorithms.sort_by(|a, b| a.name.cmp(&b.name));
    queue::Worker {
        id: format!("{}-{:08x}", host_name(), rand::random::<u32>()),
        version: env!("CARGO_PKG_VERSION").to_owned(),
        lane: lane_of(&abilities),
        threads: threads as u32,
        abilities: Some(abilities),
        ..queue::Worker::default()
    }
}

fn host_name() -> String {
    let name = std::fs::read_to_string("/proc/sys/kernel/hostname").ok();
    let name = name.or_else(|| {
        ["HOSTNAME", "COMPUTERNAME"]
            .iter()
            .find_map(|key| std::env::var(key).ok())
    });
    name.as_deref().map_or("worker", str::trim).to_owned()
}
