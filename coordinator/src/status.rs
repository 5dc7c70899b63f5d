//! The ledger as clients, the dashboard and the metrics see it.

use std::sync::Weak;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use volery_proto::latest::{CampaignStatus, ClusterStatus, Planning, State, WorkerStatus};

use crate::campaign::Campaign;
use crate::ledger::{Ledger, Totals};
use crate::work::Work;

/// How many readings, a second or more apart, go into a rate.
const CAMPAIGN_READINGS: usize = 60;
const CLUSTER_READINGS: usize = 5;
const NEEDS_SHOWN: usize = 5;

/// The progress of a submission that is being planned.
pub(crate) struct Draft {
    start: Instant,
    done: AtomicU64,
    total: AtomicU64,
}

impl Draft {
    pub(crate) fn new() -> Self {
        Self {
            start: Instant::now(),
            done: AtomicU64::new(0),
            total: AtomicU64::new(0),
        }
    }

    pub(crate) fn advance(&self, done: u64, total: u64) {
        self.total.store(total, Ordering::SeqCst);
        self.done.store(done, Ordering::SeqCst);
    }

    fn status(&self) -> Planning {
        Planning {
            done_instances: self.done.load(Ordering::SeqCst),
            total_instances: self.total.load(Ordering::SeqCst),
            seconds: self.start.elapsed().as_secs_f64(),
        }
    }
}

/// The cluster's status, with what only the pages show.
pub(crate) struct Overview {
    pub(crate) cluster: ClusterStatus,
    pub(crate) runs_per_second: f64,
    pub(crate) history: Vec<f64>,
    pub(crate) totals: Totals,
    pub(crate) is_ready: bool,
    pub(crate) active_tasks: usize,
    /// Active tasks, and those that running campaigns have still to make.
    pub(crate) backlog_tasks: usize,
}

impl Overview {
    /// All threads, and the busy ones.
    pub(crate) fn threads(&self) -> (u64, u64) {
        let workers = self.cluster.workers.iter();
        workers.fold((0, 0), |(all, busy), worker| {
            (
                all + u64::from(worker.threads),
                busy + u64::from(worker.busy_threads),
            )
        })
    }

    /// The runs without an outcome in campaigns that are running or paused.
    pub(crate) fn remaining_runs(&self) -> u64 {
        let open = (self.cluster.campaigns.iter()).filter(|each| !each.state().has_ended());
        open.map(|each| each.total_runs - each.done_runs - each.failed_runs)
            .sum()
    }
}

impl Ledger {
    pub(crate) fn status(&self, campaign: &Campaign) -> CampaignStatus {
        let running = (campaign.work.as_ref()).filter(|_| campaign.state() == State::Running);
        let ended_runs = campaign.done_runs + campaign.failed_runs;
        let rate = running.map_or(0.0, |work| {
            (work.pace).rate(Instant::now(), ended_runs, CAMPAIGN_READINGS)
        });
        let obstacles = running.map(|work| self.obstacles(work)).unwrap_or_default();
        let flights = campaign.work.iter().flat_map(|work| work.flights.values());
        CampaignStatus {
            id: campaign.id.clone(),
            name: campaign.name.clone(),
            state: campaign.state().into(),
            priority: campaign.orders.priority,
            submitted_unix_seconds: campaign.orders.submitted_unix_microseconds / 1_000_000,
            total_runs: campaign.total_runs,
            done_runs: campaign.done_runs,
            failed_runs: campaign.failed_runs,
            active_runs: flights.map(|flight| flight.batch.runs.len() as u64).sum(),
            reused_runs: campaign.orders.reused_runs,
            runs_per_second: rate,
            seconds_left: (rate > 0.0 && obstacles.is_empty())
                .then(|| campaign.remaining_runs() as f64 / rate),
            failures: campaign.failures.clone(),
            obstacles,
            notices: (campaign.damage.iter().cloned())
                .chain(running.and_then(Work::repeated_loss))
                .collect(),
        }
    }

    pub(crate) fn cluster(&self) -> ClusterStatus {
        let mut campaigns: Vec<_> = self.campaigns.values().collect();
        campaigns.sort_by_key(|campaign| campaign.orders.submitted_unix_microseconds);
        let workers = self.workers.iter().map(|live| WorkerStatus {
            id: live.worker.id.clone(),
            version: live.worker.version.clone(),
            threads: live.worker.threads,
            busy_threads: live.worker.busy_threads,
            finished_runs: live.worker.finished_runs,
            silent_seconds: live.silent.as_secs_f64(),
        });
        let unreadable = self.unreadable.iter().map(|(id, cause)| {
            format!(
                "campaign {id} is left out ({cause}). Restore its folder and restart the \
                 coordinator, or run `volery delete {id}`"
            )
        });
        ClusterStatus {
            campaigns: campaigns
                .into_iter()
                .map(|each| self.status(each))
                .collect(),
            workers: workers.collect(),
            obstacles: self.trouble.iter().cloned().chain(unreadable).collect(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            planning: (self.drafts.iter().filter_map(Weak::upgrade))
                .map(|draft| draft.status())
                .collect(),
        }
    }

    pub(crate) fn overview(&self) -> Overview {
        let active_tasks = self.works().map(|work| work.flights.len()).sum();
        let running = (self.campaigns.values()).filter(|each| each.state() == State::Running);
        let waiting = running
            .flat_map(|each| &each.work)
            .map(|work| work.backlog.tasks());
        Overview {
            cluster: self.cluster(),
            runs_per_second: (self.pace).rate(
                Instant::now(),
                self.totals.done_runs,
                CLUSTER_READINGS,
            ),
            history: self.pace.history(),
            totals: self.totals,
            is_ready: self.trouble.is_none(),
            active_tasks,
            backlog_tasks: active_tasks + waiting.sum::<usize>(),
        }
    }

    fn obstacles(&self, work: &Work) -> Vec<String> {
        if let Some(trouble) = &self.trouble {
            return vec![trouble.clone()];
        }
        if self.lanes.is_empty() {
            return vec!["no worker is connected; start one with `volery worker`".to_owned()];
        }
        let abilities = || self.lanes.values().map(|lane| &lane.abilities);
        (work.backlog.needs())
            .filter(|need| !abilities().any(|abilities| need.is_met_by(abilities)))
            .take(NEEDS_SHOWN)
            .map(|need| format!("no worker can run {need}; start one from a program that has both"))
            .collect()
    }
}
