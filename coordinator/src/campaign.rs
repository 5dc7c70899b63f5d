//! One submitted campaign. Once it has ended, only its summary stays in memory.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Instant;

use volery_campaign::{Instance, JobKey, Plan, Results, RunState};
use volery_proto::latest::{FailedRun, State};

use crate::Error;
use crate::archive::{Archive, OpenStore};
use crate::folder::{Orders, RequestedState};
use crate::pace::Pace;
use crate::work::Work;

const FAILURES_SHOWN: usize = 20;

pub(crate) struct Campaign {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) orders: Orders,
    pub(crate) archive: Arc<Archive>,
    /// For finding results that a later campaign can reuse.
    pub(crate) jobs: HashSet<JobKey>,
    pub(crate) instance_bytes: usize,
    pub(crate) total_runs: u64,
    pub(crate) done_runs: u64,
    pub(crate) failed_runs: u64,
    pub(crate) failures: Vec<FailedRun>,
    /// Present while it is running or paused.
    pub(crate) work: Option<Work>,
    /// What damage to its journal has cost, if any was found in this term.
    pub(crate) damage: Option<String>,
    max_attempts: u32,
}

impl Campaign {
    pub(crate) fn load(id: &str, archive: Archive, max_attempts: u32) -> Result<Self, Error> {
        let orders = Orders::read(archive.folder())?;
        let archive = Arc::new(archive);
        let store = archive.open()?;
        let plan = Arc::clone(store.read().plan());
        let mut campaign = Self {
            id: id.to_owned(),
            name: plan.name.clone(),
            orders,
            archive,
            jobs: plan.jobs.iter().map(|planned| planned.job.key()).collect(),
            instance_bytes: instance_bytes(&plan),
            total_runs: plan.total_runs(),
            done_runs: 0,
            failed_runs: 0,
            failures: Vec::new(),
            work: None,
            damage: None,
            max_attempts,
        };
        campaign.restart(store);
        Ok(campaign)
    }

    pub(crate) fn remaining_runs(&self) -> u64 {
        self.total_runs - self.done_runs - self.failed_runs
    }

    pub(crate) fn state(&self) -> State {
        match self.orders.requested {
            _ if self.remaining_runs() == 0 => State::Finished,
            RequestedState::Run => State::Running,
            RequestedState::Pause => State::Paused,
            RequestedState::Cancel => State::Cancelled,
        }
    }

    /// Stores new orders, and then follows them.
    pub(crate) fn reorder(&mut self, change: impl FnOnce(&mut Orders)) -> Result<(), Error> {
        let mut orders = self.orders.clone();
        change(&mut orders);
        if orders == self.orders {
            return Ok(());
        }
        let reopens =
            self.state() == State::Cancelled && orders.requested != RequestedState::Cancel;
        let store = reopens.then(|| self.archive.open()).transpose()?;
        self.archive.write_orders(&orders)?;
        let before = std::mem::replace(&mut self.orders, orders);
        match (store, &mut self.work) {
            (Some(store), _) => self.restart(store),
            _ if self.orders.requested == RequestedState::Cancel => self.work = None,
            (_, Some(work)) if before.requested != self.orders.requested => {
                work.pace = Pace::default()
            }
            _ => {}
        }
        Ok(())
    }

    /// Queues the failed runs again. Tasks that are out are adopted again at the next audit.
    pub(crate) fn retry(&mut self) -> Result<(), Error> {
        if self.failed_runs == 0 {
            return Ok(());
        }
        if self.state() == State::Finished {
            self.reorder(|orders| orders.requested = RequestedState::Run)?;
        }
        let store = self.archive.open()?;
        self.note_damage(&store.read());
        store.write().requeue_failed()?;
        self.restart(store);
        Ok(())
    }

    /// Changes the work, if there is any, and takes stock. Returns the runs that were done and
    /// that failed.
    pub(crate) fn advance(
        &mut self,
        change: impl FnOnce(&mut Work) -> Result<(), Error>,
    ) -> Result<(u64, u64), Error> {
        let Some(work) = &mut self.work else {
            return Ok((0, 0));
        };
        change(work)?;
        let store = work.store.clone();
        let store = store.read();
        (work.pace).note(Instant::now(), store.done_runs() + store.failed_runs());
        let (done, failed) = (self.done_runs, self.failed_runs);
        self.take_stock(&store);
        if self.remaining_runs() == 0 {
            tracing::info!(campaign = self.id, failed = self.failed_runs, "finished");
            self.work = None;
        }
        Ok((
            self.done_runs - done,
            self.failed_runs.saturating_sub(failed),
        ))
    }

    /// Takes up again the runs that a store which was just read has lost. Says whether it had.
    pub(crate) fn recount(&mut self, store: &OpenStore) -> bool {
        let has_lost = store.read().missing_runs() > self.remaining_runs();
        if has_lost {
            self.restart(store.clone());
        }
        has_lost
    }

    fn note_damage(&mut self, results: &Results) {
        if let Some(damage) = results.damage() {
            let notice = format!("{damage}. What was lost is run again");
            tracing::warn!(campaign = self.id, "{notice}");
            self.damage = Some(notice);
        }
    }

    fn restart(&mut self, store: OpenStore) {
        self.note_damage(&store.read());
        self.take_stock(&store.read());
        self.work = (!self.state().has_ended()).then(|| Work::new(store, self.max_attempts));
    }

    fn take_stock(&mut self, results: &Results) {
        let failed = results.failed_runs();
        if failed < self.failed_runs
            || (failed > self.failed_runs && self.failures.len() < FAILURES_SHOWN)
        {
            self.failures = first_failures(results);
        }
        (self.done_runs, self.failed_runs) = (results.done_runs(), failed);
    }
}

pub(crate) fn instance_bytes(plan: &Plan) -> usize {
    plan.instances.iter().map(Instance::bytes).sum()
}

fn first_failures(results: &Results) -> Vec<FailedRun> {
    let plan = results.plan();
    let failed = plan.cells.iter().flat_map(|cell| {
        let runs = results.runs(cell.job, RunState::Failed);
        runs.filter(|&run| run <= cell.runs)
            .map(move |run| (cell, run))
    });
    let describe = |(cell, run): (&volery_campaign::Cell, u32)| FailedRun {
        instance: plan.instances[cell.instance].name.clone(),
        algorithm: plan.configurations[cell.configuration].label.clone(),
        run,
        reason: match results.record(cell.job, run) {
            Ok(record) => (record.and_then(|record| record.outcome.err())).unwrap_or_default(),
            Err(error) => error.to_string(),
        },
    };
    failed.take(FAILURES_SHOWN).map(describe).collect()
}
