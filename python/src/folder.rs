//! A result folder that is being filled, on this machine or by a cluster.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use volery::campaign::{RunRecord, RunState, Store, run_missing, write_tables};
use volery::datasets::text::printable;
use volery::report::{Options, Report};
use volery_client::latest::{CampaignStatus, Client};
use volery_client::{ClientSettings, SubmitOptions};

use crate::errors::Raise;
use crate::lock::{in_pool, locked, watched, whole};
use crate::plan::Plan;

#[pyclass(frozen, module = "volery._native")]
pub struct Folder {
    plan: Py<Plan>,
    /// Absent while it is in use, and once it is closed.
    store: Mutex<Option<Store>>,
    finished: AtomicU64,
    #[pyo3(get)]
    total: u64,
    /// Stored runs that a new revision replaces.
    #[pyo3(get)]
    outdated: u64,
    #[pyo3(get)]
    damage: Option<String>,
}

impl Folder {
    fn with<T>(&self, work: impl FnOnce(&mut Store) -> PyResult<T>) -> PyResult<T> {
        let taken = locked(&self.store).take();
        let mut store = taken.ok_or_else(|| PyRuntimeError::new_err("the folder is closed"))?;
        let done = work(&mut store);
        (self.finished).store(self.total - store.missing_runs(), Ordering::Relaxed);
        *locked(&self.store) = Some(store);
        done
    }

    async fn follow(
        &self,
        settings: ClientSettings,
        store: &mut Store,
        news: &Mutex<Vec<String>>,
    ) -> Result<(), volery_client::Error> {
        let client = Client::connect(settings).await?;
        let (campaign, _) = client
            .submit(store.plan(), &SubmitOptions::default())
            .await?;
        if campaign.failed_runs > 0 {
            client.retry(&campaign.id).await?;
        }
        let mut said = Vec::new();
        let observe = |now: &CampaignStatus| {
            (self.finished).store(now.done_runs + now.failed_runs, Ordering::Relaxed);
            let is_paused = now.state() == volery_client::State::Paused;
            let pause =
                is_paused.then(|| format!("it is paused; `volery resume {}` continues it", now.id));
            let all: Vec<_> = now
                .obstacles
                .iter()
                .chain(&now.notices)
                .cloned()
                .chain(pause)
                .collect();
            let new = all.iter().filter(|it| !said.contains(*it));
            locked(news).extend(new.map(|it| printable(it)));
            said = all;
        };
        client
            .collect(&campaign.id, store, true, observe)
            .await
            .map(drop)
    }
}

async fn raised(flag: &AtomicBool) {
    while !flag.load(Ordering::Relaxed) {
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}

#[pymethods]
impl Folder {
    /// Runs that failed before are to be done again.
    #[new]
    fn new(py: Python<'_>, plan: Py<Plan>, out: PathBuf, force: bool) -> PyResult<Self> {
        let planned = Arc::clone(&plan.get().plan);
        let total = planned.total_runs();
        let open = || {
            Store::create(&out, planned, force).and_then(|mut it| it.requeue_failed().map(|_| it))
        };
        let store = py.detach(open).map_err(Raise::raise)?;
        Ok(Self {
            plan,
            finished: AtomicU64::new(store.done_runs()),
            total,
            outdated: store.outdated_runs(),
            damage: store.damage(),
            store: Mutex::new(Some(store)),
        })
    }

    #[getter]
    fn finished(&self) -> u64 {
        self.finished.load(Ordering::Relaxed)
    }

    /// Each job that needs Python, with its missing runs and how many may go side by side.
    fn pending(&self) -> PyResult<Vec<(usize, Vec<u32>, usize)>> {
        let plan = self.plan.get();
        let jobs = (plan.plan.jobs.iter().enumerate()).filter(|(_, job)| plan.needs_python(job));
        self.with(|store| {
            let missing = |index| store.runs(index, RunState::Missing).collect();
            Ok(jobs
                .map(|(index, job)| (index, missing(index), plan.width(job)))
                .collect())
        })
    }

    fn save(&self, py: Python<'_>, records: Vec<Vec<u8>>) -> PyResult<()> {
        let records: Result<Vec<_>, _> = records.iter().map(|it| RunRecord::decode(it)).collect();
        self.with(|store| {
            py.detach(|| store.append(&records?).map(drop))
                .map_err(Raise::raise)
        })
    }

    /// Does the missing runs, once none that needs Python is among them.
    fn run_native(&self, py: Python<'_>, threads: usize) -> PyResult<()> {
        let registry = &self.plan.get().library.registry;
        let progress =
            |now: volery::campaign::Progress| self.finished.store(now.finished, Ordering::Relaxed);
        // One thread of the pool only saves the others' results.
        self.with(|store| {
            let ended = in_pool(py, threads + 1, |cancel| {
                run_missing(store, registry, cancel, progress)
            });
            whole(ended?)?.map_err(Raise::raise)
        })
    }

    /// Has a cluster do the runs. `say` is told what holds them up.
    fn submit(
        &self,
        py: Python<'_>,
        coordinator: String,
        token: Option<String>,
        certificates: Option<Vec<u8>>,
        say: Py<PyAny>,
    ) -> PyResult<()> {
        let mut settings = ClientSettings::new(coordinator);
        (settings.token, settings.certificate_authority) = (token, certificates);
        let news = Mutex::new(Vec::new());
        let poll = |py: Python<'_>| {
            let lines = std::mem::take(&mut *locked(&news));
            (lines.into_iter()).try_for_each(|line| say.call1(py, (line,)).map(drop))
        };
        self.with(|store| {
            whole(watched(py, poll, |cancel| {
                let runtime = tokio::runtime::Builder::new_current_thread()
                    .enable_all()
                    .build()?;
                let ended = runtime.block_on(async {
                    tokio::select! {
                        ended = self.follow(settings, store, &news) => ended.map_err(Raise::raise),
                        () = raised(cancel) => Ok(()),
                    }
                });
                runtime.shutdown_background();
                ended
            })?)?
        })
    }

    /// Writes the tables and the report, and gives the report's summary if any run is done.
    fn write(&self, py: Python<'_>, threads: usize) -> PyResult<Option<String>> {
        let registry = &self.plan.get().library.registry;
        let write = |store: &Store| {
            write_tables(store.dir(), store)?;
            if store.done_runs() == 0 {
                return Ok(None);
            }
            let report =
                Report::read_with(&[store.dir().to_owned()], &Options::default(), registry)?;
            report.write(store.dir()).map(|()| Some(report.summary()))
        };
        self.with(|store| whole(in_pool(py, threads, |_| write(store))?)?.map_err(Raise::raise))
    }

    /// The job, the number and the reason of each failed run.
    fn failures(&self) -> PyResult<Vec<(usize, u32, String)>> {
        self.with(|store| {
            let mut failures = Vec::new();
            for job in 0..store.plan().jobs.len() {
                for run in store.runs(job, RunState::Failed) {
                    let record = store.record(job, run).map_err(Raise::raise)?;
                    failures.extend(
                        record
                            .and_then(|it| it.outcome.err())
                            .map(|reason| (job, run, reason)),
                    );
                }
            }
            Ok(failures)
        })
    }

    /// Lets another writer have the folder, however long this object lives.
    fn close(&self) {
        locked(&self.store).take();
    }
}
