//! The time that a campaign has left.

use std::time::Duration;

use volery_engine::Budget;

use crate::{Plan, RunRecord, RunState, Store};

/// Each job's time for a run: measured, or else scaled from the others by size and budget.
pub(super) struct Forecast {
    jobs: Vec<JobTime>,
}

struct JobTime {
    budget: Budget,
    /// Roughly the bits that a run evaluates.
    size: f64,
    seconds: f64,
    runs: u32,
}

impl Forecast {
    pub(super) fn new(plan: &Plan) -> Self {
        const USUAL_POPULATION: f64 = 40.0;
        let jobs = plan.jobs.iter().map(|planned| {
            let (bits, budget) = (
                plan.instances[planned.instance].bits as f64,
                planned.job.budget(),
            );
            let evaluations = match budget {
                Budget::Iterations(count) => count as f64 * USUAL_POPULATION,
                Budget::Evaluations(count) => count as f64,
                Budget::EvaluationsPerBit(count) => count as f64 * bits,
                Budget::Seconds(_) => 0.0,
            };
            JobTime {
                budget,
                size: evaluations * bits,
                seconds: 0.0,
                runs: 0,
            }
        });
        Self {
            jobs: jobs.collect(),
        }
    }

    pub(super) fn observe(&mut self, store: &Store, records: &[RunRecord]) {
        for same_job in records.chunk_by(|a, b| a.job == b.job) {
            if let Some(job) = store.job_index(same_job[0].job) {
                self.jobs[job].seconds += same_job.iter().map(|record| record.seconds).sum::<f64>();
                self.jobs[job].runs += same_job.len() as u32;
            }
        }
    }

    pub(super) fn time_left(&self, store: &Store, threads: usize) -> Option<Duration> {
        let measured = self
            .jobs
            .iter()
            .filter(|job| job.runs > 0 && job.size > 0.0);
        let (seconds, size) = measured.fold((0.0, 0.0), |(seconds, size), job| {
            (seconds + job.seconds / f64::from(job.runs), size + job.size)
        });
        let left = self.jobs.iter().enumerate().map(|(index, job)| {
            match (store.count(index, RunState::Missing), job.runs, job.budget) {
                (0, ..) => 0.0,
                (missing, 0, Budget::Seconds(each)) => f64::from(missing) * each,
                (missing, 0, _) => f64::from(missing) * job.size * seconds / size,
                (missing, runs, _) => f64::from(missing) * job.seconds / f64::from(runs),
            }
        });
        // With nothing measured yet, the sum is NaN, which is no duration.
        Duration::try_from_secs_f64(left.sum::<f64>() / threads as f64).ok()
    }
}
