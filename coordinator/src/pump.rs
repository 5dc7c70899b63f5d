//! The loop that moves tasks into Redis and reports out of it.
//!
//! It runs on a thread of its own, where it may wait for the ledger's lock and for the disk. It
//! never holds the lock while it waits for Redis.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use volery_net::Wait;
use volery_queue::{Claim, Feeder};

use crate::Error;
use crate::shared::Shared;

/// How long a claim on the namespace outlasts a coordinator that was killed.
const CLAIM_SPAN: Duration = Duration::from_secs(5);
/// More refusals in a row than such a claim could cause.
const REFUSALS_TO_BELIEVE: u32 = 22;
const UPKEEP_PERIOD: Duration = Duration::from_millis(250);
/// An audit also follows every error and command. This one catches what Redis loses silently.
const AUDIT_PERIOD: Duration = Duration::from_secs(10);
const RETRY_PAUSE: Duration = Duration::from_millis(250);
/// Also the longest that a command waits for the loop to notice it.
const REPORT_WAIT: Duration = Duration::from_millis(25);
const REPORTS_AT_ONCE: usize = 256;
const REPORT_BYTES_AT_ONCE: usize = 16 << 20;

pub(crate) struct Pump {
    feeder: Feeder,
    shared: Arc<Shared>,
    /// How often in a row the namespace was found to be taken.
    refusals: u32,
    lease: Duration,
    /// The problems that Redis holds.
    problems: HashSet<String>,
    /// When Redis was last found to be back. No worker could renew a lease before that.
    reachable_since: Instant,
    next_upkeep: Instant,
    next_audit: Instant,
    /// The ledger's count of changes at the last audit.
    audited_changes: u64,
}

impl Pump {
    pub(crate) fn new(feeder: Feeder, shared: Arc<Shared>, lease: Duration) -> Self {
        let now = Instant::now();
        Self {
            feeder,
            shared,
            refusals: 0,
            lease,
            problems: HashSet::new(),
            reachable_since: now,
            next_upkeep: now,
            next_audit: now,
            audited_changes: 0,
        }
    }

    /// Takes charge of the namespace for the first time. It waits for Redis to come up, and for the
    /// claim of a coordinator that was killed to run out.
    pub(crate) async fn join(
        &mut self,
        patience: Duration,
        mut is_checked: bool,
    ) -> Result<(), Error> {
        let mut wait = Wait::new("Redis", patience);
        loop {
            let attempt = async {
                if !is_checked {
                    self.feeder.check_server().await?;
                    is_checked = true;
                }
                self.claim().await
            };
            let Err(error) = attempt.await else { break };
            self.show(Some(self.describe(&error))).await;
            match &error {
                Error::Redis(cause) if wait.goes_on(cause.prospect(), cause).await => {}
                Error::Taken(_) if self.refusals < REFUSALS_TO_BELIEVE => {
                    tokio::time::sleep(RETRY_PAUSE).await;
                }
                _ => return Err(error),
            }
        }
        self.show(None).await;
        self.reachable_since = Instant::now();
        Ok(())
    }

    /// Sets what the status and the probes say before the loop has its own thread.
    async fn show(&self, trouble: Option<String>) {
        let shown = self.shared.blocking(|shared| {
            shared.ready.send_replace(trouble.is_none());
            match trouble {
                // The wait has logged it.
                Some(_) => shared.ledger().trouble = trouble,
                None => shared.ledger().set_trouble(None),
            }
            Ok(())
        });
        // It fails only if the term is over.
        let _ = shown.await;
    }

    pub(crate) async fn run(mut self) {
        while !self.shared.stopping.is_cancelled() && self.shared.folder.term.check().is_ok() {
            let trouble = self.turn().await.err();
            let is_ready = trouble.is_none();
            (self.shared.ready)
                .send_if_modified(|was| std::mem::replace(was, is_ready) != is_ready);
            let text = trouble.as_ref().map(|error| self.describe(error));
            self.shared.ledger().set_trouble(text);
            if let Some(error) = trouble {
                if matches!(&error, Error::Redis(cause) if cause.is_outage()) {
                    self.reachable_since = Instant::now() + RETRY_PAUSE;
                }
                self.next_upkeep = Instant::now();
                self.next_audit = Instant::now();
                tokio::time::sleep(RETRY_PAUSE).await;
            }
        }
        self.shared.ready.send_replace(false);
        // If this fails, the claim runs out by itself.
        let release = self.feeder.claim(Duration::ZERO);
        let _ = tokio::time::timeout(Duration::from_secs(1), release).await;
    }

    fn describe(&self, error: &Error) -> String {
        match error {
            Error::Taken(_) | Error::Redis(volery_queue::Error::Taken)
                if self.refusals < REFUSALS_TO_BELIEVE =>
            {
                "another coordinator had the queue a moment ago".to_owned()
            }
            _ => error.to_string(),
        }
    }

    async fn claim(&mut self) -> Result<(), Error> {
        match self.feeder.claim(CLAIM_SPAN).await? {
            Claim::Kept => {}
            Claim::Fresh => self.next_audit = Instant::now(),
            Claim::Taken => {
                self.refusals = self.refusals.saturating_add(1);
                return Err(Error::Taken(self.feeder.address().to_owned()));
            }
        }
        self.refusals = 0;
        Ok(())
    }

    async fn turn(&mut self) -> Result<(), Error> {
        if Instant::now() >= self.next_upkeep {
            self.upkeep().await?;
            self.next_upkeep = Instant::now() + UPKEEP_PERIOD;
        }
        let changes = self.shared.ledger().changes;
        if changes != self.audited_changes || Instant::now() >= self.next_audit {
            self.audit(changes != self.audited_changes).await?;
            self.next_audit = Instant::now() + AUDIT_PERIOD;
            self.audited_changes = changes;
            self.shared.applied_changes.send_replace(changes);
        }
        self.feed().await?;
        self.collect(REPORT_WAIT).await.map(drop)
    }

    /// Renews the claim, counts the workers, and recovers the tasks of those that are lost.
    async fn upkeep(&mut self) -> Result<(), Error> {
        self.claim().await?;
        let may_expire = self.reachable_since.elapsed() >= self.lease;
        let workers = self.feeder.census(self.lease).await?;
        self.shared.ledger().set_workers(workers);
        for lane in self.feeder.lanes().await? {
            if may_expire {
                for (worker, task) in self.feeder.expire(&lane, self.lease).await? {
                    self.shared.ledger().lose(&lane, &task.message, &worker)?;
                    self.shared.progress.send_replace(());
                }
            }
            let deserted = !self.shared.ledger().lanes.contains_key(&lane);
            self.feeder.tidy(&lane, deserted).await?;
        }
        self.drop_unused_problems().await
    }

    /// Makes Redis and the ledger agree, whatever has happened to either. With `reshuffle`, tasks
    /// that have not started are taken back, to be chosen afresh.
    async fn audit(&mut self, reshuffle: bool) -> Result<(), Error> {
        let mut present = HashSet::new();
        for lane in self.feeder.lanes().await? {
            if reshuffle {
                self.feeder.withdraw(&lane).await?;
            }
            let mut unwanted = Vec::new();
            for task in self.feeder.tasks(&lane).await? {
                if self.shared.ledger().adopt(&lane, &task.message) {
                    present.insert(task.message.id);
                } else {
                    unwanted.push(task.id);
                }
            }
            self.feeder.remove(&lane, &unwanted).await?;
        }
        // A task that was not in its lane had become a report by then, or is gone. Nothing is fed
        // meanwhile, so the reports come to an end.
        while self.collect(Duration::ZERO).await? {}
        self.shared.ledger().release_all_but(&present, reshuffle);
        self.problems = self.feeder.problems().await?.into_iter().collect();
        self.drop_unused_problems().await
    }

    async fn feed(&mut self) -> Result<(), Error> {
        let loads = {
            let mut ledger = self.shared.ledger();
            // A campaign that was just reopened may have tasks out that it has not adopted yet.
            if ledger.changes != self.audited_changes {
                return Ok(());
            }
            ledger.fill_lanes(&self.problems)
        };
        for (hash, bytes) in loads.problems {
            self.feeder.put_problem(&hash, &bytes).await?;
            self.problems.insert(hash);
        }
        for (lane, tasks) in loads.tasks {
            self.feeder.push(&lane, &tasks).await?;
        }
        Ok(())
    }

    /// Records the oldest reports, and only then deletes them. Says whether more may be there.
    async fn collect(&mut self, wait: Duration) -> Result<bool, Error> {
        let read = (self.feeder).reports(REPORTS_AT_ONCE, REPORT_BYTES_AT_ONCE, wait);
        let (entries, has_more) = read.await?;
        if entries.is_empty() {
            return Ok(false);
        }
        let (ids, reports): (Vec<_>, Vec<_>) = (entries.into_iter())
            .map(|entry| (entry.id, entry.message))
            .unzip();
        if reports.iter().any(|report| report.lacked_problem) {
            self.next_audit = Instant::now();
        }
        self.shared.ledger().record(reports)?;
        self.shared.progress.send_replace(());
        // If we have been replaced, they may have gone into a journal that no longer counts.
        self.shared.folder.term.check()?;
        self.feeder.acknowledge(&ids).await?;
        Ok(has_more)
    }

    async fn drop_unused_problems(&mut self) -> Result<(), Error> {
        let used = self.shared.ledger().problems_in_use();
        let unused: Vec<_> = self.problems.difference(&used).cloned().collect();
        if !unused.is_empty() {
            self.problems.retain(|hash| used.contains(hash));
            self.feeder.drop_problems(&unused).await?;
        }
        Ok(())
    }
}
