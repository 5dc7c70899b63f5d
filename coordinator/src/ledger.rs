//! Everything that the coordinator knows, behind one lock.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, Weak};
use std::time::Instant;

use tonic::Status;
use volery_proto::queue::{Abilities, Report, Task};
use volery_queue::LiveWorker;

use crate::Error;
use crate::campaign::Campaign;
use crate::folder::StateFolder;
use crate::limits::{MAX_OPEN_BYTES, MAX_OPEN_CAMPAIGNS, MAX_OPEN_RUNS};
use crate::pace::Pace;
use crate::status::Draft;
use crate::work::Work;

/// The live workers that have the same abilities.
pub(crate) struct Lane {
    pub(crate) abilities: Abilities,
    pub(crate) threads: usize,
}

/// Counts since the coordinator started.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) done_runs: u64,
    pub(crate) failed_runs: u64,
    pub(crate) reports: u64,
    pub(crate) lost_tasks: u64,
}

#[derive(Default)]
pub(crate) struct Ledger {
    pub(crate) campaigns: BTreeMap<String, Campaign>,
    /// Campaigns in the state folder that could not be loaded, each with the cause.
    pub(crate) unreadable: BTreeMap<String, String>,
    pub(crate) workers: Vec<LiveWorker>,
    pub(crate) lanes: BTreeMap<String, Lane>,
    /// What is wrong with Redis or the disk.
    pub(crate) trouble: Option<String>,
    /// Raised by anything that should change which tasks are queued.
    pub(crate) changes: u64,
    pub(crate) totals: Totals,
    pub(crate) pace: Pace,
    /// The submissions that are being planned.
    pub(crate) drafts: Vec<Weak<Draft>>,
    pub(crate) max_attempts: u32,
}

impl Ledger {
    /// One damaged campaign does not keep the others from running.
    pub(crate) fn load(folder: &StateFolder, max_attempts: u32) -> Result<Self, Error> {
        let mut ledger = Self {
            changes: 1,
            max_attempts,
            ..Self::default()
        };
        for id in folder.campaign_ids()? {
            let archive = folder.archive(&id);
            archive.shut_out_others()?;
            match Campaign::load(&id, archive, max_attempts) {
                Ok(campaign) => drop(ledger.campaigns.insert(id, campaign)),
                Err(error) => {
                    folder.term.check()?;
                    tracing::error!(campaign = id, %error, "cannot load a campaign");
                    ledger.unreadable.insert(id, error.to_string());
                }
            }
        }
        Ok(ledger)
    }

    /// The whole id of the one campaign whose id starts with `prefix`, or whose name it is.
    pub(crate) fn resolve(&self, prefix: &str) -> Result<String, Status> {
        let shown: String = prefix.chars().take(64).collect();
        let by_id = |campaign: &&Campaign| !prefix.is_empty() && campaign.id.starts_with(prefix);
        let by_name = |campaign: &&Campaign| campaign.name == prefix;
        let mut fitting = (self.campaigns.values()).filter(|each| by_id(each) || by_name(each));
        match (fitting.next(), fitting.next()) {
            _ if self.campaigns.contains_key(prefix) => Ok(prefix.to_owned()),
            (Some(only), None) => Ok(only.id.clone()),
            (Some(one), Some(other)) => Err(Status::invalid_argument(format!(
                "{shown:?} fits both {} and {}; give an id",
                one.id, other.id
            ))),
            (None, _) => Err(Status::not_found(format!(
                "there is no campaign {shown:?}; `volery status` lists them"
            ))),
        }
    }

    /// Refuses to open one more campaign of this size if that would pass a limit.
    pub(crate) fn check_room(&self, runs: u64, bytes: usize) -> Result<(), Status> {
        let open = || self.campaigns.values().filter(|each| each.work.is_some());
        let limit = if open().count() >= MAX_OPEN_CAMPAIGNS {
            format!("{MAX_OPEN_CAMPAIGNS} campaigns")
        } else if open().map(|each| each.total_runs).sum::<u64>() + runs > MAX_OPEN_RUNS {
            format!("{MAX_OPEN_RUNS} runs")
        } else if open().map(|each| each.instance_bytes).sum::<usize>() + bytes > MAX_OPEN_BYTES {
            format!("{} GiB of instances", MAX_OPEN_BYTES >> 30)
        } else {
            return Ok(());
        };
        Err(Status::resource_exhausted(format!(
            "the coordinator keeps at most {limit} running or paused; wait for a campaign to \
             finish, or cancel one"
        )))
    }

    pub(crate) fn list_draft(&mut self, draft: &Arc<Draft>) {
        self.drafts.retain(|draft| draft.strong_count() > 0);
        self.drafts.push(Arc::downgrade(draft));
    }

    pub(crate) fn set_trouble(&mut self, trouble: Option<String>) {
        match &trouble {
            _ if trouble == self.trouble => {}
            Some(trouble) => tracing::warn!("{trouble}"),
            None => tracing::info!("working again"),
        }
        self.trouble = trouble;
    }

    pub(crate) fn set_workers(&mut self, mut workers: Vec<LiveWorker>) {
        let mut lanes = BTreeMap::new();
        for LiveWorker { worker, .. } in &mut workers {
            let abilities = worker.abilities.take().unwrap_or_default();
            let lane = lanes.entry(worker.lane.clone()).or_insert(Lane {
                abilities,
                threads: 0,
            });
            lane.threads += worker.threads as usize;
        }
        if !lanes.keys().eq(self.lanes.keys()) {
            self.changes += 1;
        }
        if workers.len() != self.workers.len() {
            tracing::info!(workers = workers.len(), "the number of workers changed");
        }
        workers.sort_by(|a, b| a.worker.id.cmp(&b.worker.id));
        (self.workers, self.lanes) = (workers, lanes);
        self.pace.note(Instant::now(), self.totals.done_runs);
    }

    /// Whether a task that is in Redis should stay there.
    pub(crate) fn adopt(&mut self, lane: &str, task: &Task) -> bool {
        let campaign = self.campaigns.get_mut(&task.campaign);
        let work = campaign.and_then(|campaign| campaign.work.as_mut());
        work.is_some_and(|work| work.adopt(lane, task))
    }

    /// Forgets every task that is not `present`. With `level`, campaigns start their shares anew.
    pub(crate) fn release_all_but(&mut self, present: &HashSet<u64>, level: bool) {
        for work in self.campaigns.values_mut().flat_map(|each| &mut each.work) {
            work.release_all_but(present);
            if level {
                work.charged_seconds = 0.0;
            }
        }
    }

    pub(crate) fn lose(&mut self, lane: &str, task: &Task, worker: &str) -> Result<(), Error> {
        tracing::warn!(
            campaign = task.campaign,
            worker,
            runs = task.runs.len(),
            "a lease ran out"
        );
        self.totals.lost_tasks += 1;
        self.adopt(lane, task);
        self.advance(&task.campaign, |work| work.lose(task.id, worker))
    }

    /// Puts reports on disk. Those of campaigns that have ended are dropped.
    pub(crate) fn record(&mut self, mut reports: Vec<Report>) -> Result<(), Error> {
        reports.sort_by(|a, b| a.campaign.cmp(&b.campaign));
        for reports in reports.chunk_by(|a, b| a.campaign == b.campaign) {
            self.advance(&reports[0].campaign, |work| work.record(reports))?;
            self.totals.reports += reports.len() as u64;
        }
        Ok(())
    }

    pub(crate) fn works(&self) -> impl Iterator<Item = &Work> {
        self.campaigns.values().flat_map(|campaign| &campaign.work)
    }

    fn advance(
        &mut self,
        campaign: &str,
        change: impl FnOnce(&mut Work) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if let Some(campaign) = self.campaigns.get_mut(campaign) {
            let (done, failed) = campaign.advance(change)?;
            self.totals.done_runs += done;
            self.totals.failed_runs += failed;
        }
        Ok(())
    }
}
