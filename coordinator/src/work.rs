//! A campaign's unfinished runs. Each is in the backlog, or in the flight of one task.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use volery_campaign::{Plan, RunRecord, RunState};
use volery_proto::queue::{Report, Task};

use crate::Error;
use crate::archive::OpenStore;
use crate::backlog::{Backlog, Batch, LOSSES_TO_DEFER, Need};
use crate::pace::Pace;

/// A lost worker proves nothing against a run. But one that no child process contains, or that
/// outlasts every machine, must end some time: after this many losses for each of its attempts.
const LOSSES_PER_ATTEMPT: u32 = 10;

/// A task that is in Redis: queued, running, or reported and not yet recorded.
pub(crate) struct Flight {
    pub(crate) lane: String,
    pub(crate) batch: Batch,
    pub(crate) estimated_seconds: f64,
}

pub(crate) struct Work {
    pub(crate) store: OpenStore,
    pub(crate) plan: Arc<Plan>,
    pub(crate) backlog: Backlog,
    /// By task id.
    pub(crate) flights: HashMap<u64, Flight>,
    /// The workers' time that it has had lately, counting its flights at their estimates.
    pub(crate) charged_seconds: f64,
    pub(crate) pace: Pace,
    max_attempts: u32,
}

impl Work {
    /// Plan minus results.
    pub(crate) fn new(store: OpenStore, max_attempts: u32) -> Self {
        let results = store.read();
        let plan = Arc::clone(results.plan());
        let backlog = Backlog::new(plan.jobs.iter().enumerate().map(|(index, planned)| {
            let need = Need {
                algorithm: planned.job.algorithm().to_owned(),
                revision: planned.job.revision(),
                problem_kind: plan.instances[planned.instance].spec.kind.clone(),
                problem_revision: planned.job.problem_revision(),
            };
            let bits = plan.instances[planned.instance].bits;
            (need, bits, results.runs(index, RunState::Missing).collect())
        }));
        drop(results);
        Self {
            store,
            plan,
            backlog,
            flights: HashMap::new(),
            charged_seconds: 0.0,
            pace: Pace::default(),
            max_attempts,
        }
    }

    /// Makes a task of a batch from the backlog.
    pub(crate) fn launch(&mut self, campaign: &str, lane: &str, batch: Batch) -> Task {
        let planned = &self.plan.jobs[batch.job];
        let task = Task {
            id: rand::random(),
            campaign: campaign.to_owned(),
            job_index: batch.job as u32,
            job: planned.job.encode(),
            problem: planned.job.problem().to_string(),
            problem_bytes: self.plan.instances[planned.instance].spec.payload.len() as u64,
            runs: batch.runs.clone(),
            lost_attempts: batch.lost_attempts,
            isolate: self.backlog.is_suspect(&batch),
            kills: batch.kills,
            may_be_killed: batch.kills.saturating_add(1) < self.max_attempts,
        };
        self.fly(task.id, lane, batch);
        task
    }

    /// Takes on a task that was found in Redis, as after a restart. False if it is of no use.
    pub(crate) fn adopt(&mut self, lane: &str, task: &Task) -> bool {
        if self.flights.contains_key(&task.id) {
            return true;
        }
        let job = task.job_index as usize;
        if job >= self.plan.jobs.len() {
            return false;
        }
        let batch = Batch {
            job,
            runs: self.backlog.strike(job, &task.runs),
            lost_attempts: task.lost_attempts,
            kills: task.kills,
        };
        let is_useful = !batch.runs.is_empty();
        if is_useful {
            self.fly(task.id, lane, batch);
        }
        is_useful
    }

    /// Makes the runs of every other task wait again, at no cost in attempts.
    pub(crate) fn release_all_but(&mut self, present: &HashSet<u64>) {
        let mut gone: Vec<_> = (self.flights.extract_if(|id, _| !present.contains(id)))
            .map(|(_, flight)| flight)
            .collect();
        // The last to be put back is the first to go again.
        gone.sort_by_key(|flight| std::cmp::Reverse(flight.batch.runs.first().copied()));
        for flight in gone {
            self.charged_seconds -= flight.estimated_seconds;
            self.backlog.put_back(flight.batch);
        }
    }

    /// Takes back a task whose worker was lost. From now on it runs in a child process, so that a
    /// death that it causes can be told from any other.
    pub(crate) fn lose(&mut self, task: u64, worker: &str) -> Result<(), Error> {
        let Some(Flight { mut batch, .. }) = self.flights.remove(&task) else {
            return Ok(());
        };
        batch.lost_attempts = batch.lost_attempts.saturating_add(1);
        let limit = self.max_attempts.saturating_mul(LOSSES_PER_ATTEMPT);
        if let ([run], true) = (&batch.runs[..], batch.lost_attempts >= limit) {
            let reason = format!(
                "its worker was lost {} times, the last being {worker}. Either it takes its \
                 machine down, or it needs longer than these workers last",
                batch.lost_attempts
            );
            let letter = RunRecord::failure(self.plan.jobs[batch.job].job.key(), *run, &reason);
            let written = self.store.write().append(&[letter]);
            if written.is_err() {
                self.backlog.put_back(batch);
            }
            written?;
        } else if batch.lost_attempts == 1 {
            self.backlog.put_back(batch);
        } else {
            // In case a child process does not shield the worker, each run answers for itself.
            for &run in &batch.runs {
                let runs = vec![run];
                self.backlog.put_back(Batch { runs, ..batch });
            }
        }
        Ok(())
    }

    /// Puts the reports' records on disk, and then ends their flights. An error changes nothing.
    pub(crate) fn record(&mut self, reports: &[Report]) -> Result<(), Error> {
        let mut records = Vec::new();
        let mut strays = Vec::new();
        for report in reports {
            let first = records.len();
            match self.flights.get(&report.task) {
                Some(flight) => records.extend(self.outcomes(report, &flight.batch)),
                None => {
                    let decoded = report.records.iter().map(|bytes| RunRecord::decode(bytes));
                    records.extend(decoded.flatten());
                    strays.push(first..records.len());
                }
            }
        }
        self.store.write().append(&records)?;

        let store = self.store.read();
        let is_missing = |job, run| store.state(job, run) == RunState::Missing;
        for stray in strays.into_iter().map(|range| &records[range]) {
            if let Some(job) = stray.first().and_then(|record| store.job_index(record.job)) {
                let runs = stray.iter().map(|record| record.run);
                let ended: Vec<_> = runs.filter(|&run| !is_missing(job, run)).collect();
                self.backlog.strike(job, &ended);
            }
        }
        for report in reports {
            let Some(mut flight) = self.flights.remove(&report.task) else {
                continue;
            };
            let job = flight.batch.job;
            let bytes = report.records.iter().map(Vec::len).sum();
            (self.backlog).measure(job, report.records.len(), report.seconds, bytes);
            if report.crashed {
                self.backlog.note_crash(job);
            }
            self.charged_seconds += report.seconds.max(0.0) - flight.estimated_seconds;
            flight.batch.runs.retain(|&run| is_missing(job, run));
            if report.killed && !flight.batch.runs.is_empty() {
                self.backlog.put_back(Batch {
                    runs: vec![flight.batch.runs.remove(0)],
                    kills: flight.batch.kills.saturating_add(1),
                    ..flight.batch
                });
            }
            self.backlog.put_back(flight.batch);
        }
        Ok(())
    }

    /// Names a run in flight that keeps losing its workers, if there is one.
    pub(crate) fn repeated_loss(&self) -> Option<String> {
        let batches = self.flights.values().map(|flight| &flight.batch);
        let worst = (batches.filter(|batch| batch.lost_attempts >= LOSSES_TO_DEFER))
            .max_by_key(|batch| (batch.lost_attempts, batch.job, batch.runs.first()))?;
        let cell = self.plan.cells.iter().find(|cell| cell.job == worst.job)?;
        Some(format!(
            "run {} of {} on {} has lost its worker {} times, and is being tried again",
            worst.runs.first()?,
            self.plan.configurations[cell.configuration].label,
            self.plan.instances[cell.instance].name,
            worst.lost_attempts
        ))
    }

    /// What a report says of its batch. A record that the store would ignore becomes a failure, as
    /// the run would otherwise go round for ever.
    fn outcomes(&self, report: &Report, batch: &Batch) -> Vec<RunRecord> {
        let key = self.plan.jobs[batch.job].job.key();
        if let Some(reason) = &report.refusal {
            let failure = |&run| RunRecord::failure(key, run, reason);
            return batch.runs.iter().map(failure).collect();
        }
        let store = self.store.read();
        let check = |bytes: &Vec<u8>, &run: &u32| {
            let intact = RunRecord::decode(bytes).ok().filter(|record| {
                record.job == key
                    && (store.accepts(record)
                        || store.state(batch.job, record.run) != RunState::Missing)
            });
            intact
                .unwrap_or_else(|| RunRecord::failure(key, run, "its worker sent a damaged result"))
        };
        let pairs = report.records.iter().zip(&batch.runs);
        pairs.map(|(bytes, run)| check(bytes, run)).collect()
    }

    fn fly(&mut self, task: u64, lane: &str, batch: Batch) {
        let estimated_seconds = self.backlog.estimated_seconds(&batch);
        self.charged_seconds += estimated_seconds;
        let flight = Flight {
            lane: lane.to_owned(),
            batch,
            estimated_seconds,
        };
        self.flights.insert(task, flight);
    }
}
