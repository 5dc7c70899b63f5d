//! The runs of one campaign that wait for a worker, and how they are cut into tasks.

use std::collections::{BTreeSet, VecDeque};
use std::fmt;

use volery_proto::queue::{Abilities, KindRevision};

/// The time that a task should take: long enough to hide the queue's cost, and short enough that
/// no thread waits long for another at the end of a campaign.
const TASK_SECONDS: f64 = 0.1;
const TASK_BYTES: f64 = 256.0 * 1024.0;
const TASK_RUNS: f64 = 2000.0;
/// A batch that has lost this many workers no longer holds up the others.
pub(crate) const LOSSES_TO_DEFER: u32 = 5;

/// What a worker must have to run a job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Need {
    pub(crate) algorithm: String,
    pub(crate) revision: u32,
    pub(crate) problem_kind: String,
    pub(crate) problem_revision: u32,
}

impl Need {
    pub(crate) fn is_met_by(&self, abilities: &Abilities) -> bool {
        let on_kind = |exceptions: &[KindRevision], usual: u32| {
            let own = exceptions.iter().find(|it| it.kind == self.problem_kind);
            own.map_or(usual, |it| it.revision)
        };
        let mut algorithms = abilities.algorithms.iter();
        algorithms.any(|it| {
            it.name == self.algorithm && on_kind(&it.other_revisions, it.revision) == self.revision
        }) && abilities.problem_kinds.contains(&self.problem_kind)
            && on_kind(&abilities.problem_revisions, 1) == self.problem_revision
    }
}

impl fmt::Display for Need {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} (revision {}) on {} problems",
            self.algorithm, self.revision, self.problem_kind
        )?;
        match self.problem_revision {
            1 => Ok(()),
            revision => write!(formatter, " (revision {revision})"),
        }
    }
}

/// The runs of one task.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Batch {
    pub(crate) job: usize,
    pub(crate) runs: Vec<u32>,
    /// How often their worker was lost, for whatever reason.
    pub(crate) lost_attempts: u32,
    /// How often their child process was killed while its worker lived on.
    pub(crate) kills: u32,
}

/// What is known of the cost of a job's runs. Jobs are served in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Measured,
    Unseen,
    /// One run is out to measure it. Until it is back, a second might take an hour for all we know.
    Scouted,
    /// Not of a job: it ranks the deferred batches.
    Last,
}

struct WaitingJob {
    /// The next to go is last.
    runs: Vec<u32>,
    group: usize,
    stage: Stage,
    seconds_per_run: f64,
    bytes_per_run: usize,
    runs_per_task: usize,
    has_crashed: bool,
}

/// The jobs with the same need.
struct Group {
    need: Need,
    jobs: BTreeSet<(Stage, usize)>,
    /// Batches that were on a worker when it was lost. They go first.
    suspects: VecDeque<Batch>,
    /// Those that have lost so many that they may be the cause. They go last.
    deferred: VecDeque<Batch>,
}

impl Group {
    fn rank(&self) -> Option<Option<(Stage, usize)>> {
        match self.suspects.front() {
            Some(_) => Some(None),
            None => (self.jobs.first().copied())
                .or(self.deferred.front().map(|batch| (Stage::Last, batch.job)))
                .map(Some),
        }
    }
}

pub(crate) struct Backlog {
    jobs: Vec<WaitingJob>,
    groups: Vec<Group>,
    /// The guess for a job that is not measured yet.
    latest_seconds_per_run: f64,
}

impl Backlog {
    /// Takes each job's need, the bits in its solutions and its missing runs, in the plan's order.
    pub(crate) fn new(jobs: impl IntoIterator<Item = (Need, usize, Vec<u32>)>) -> Self {
        let mut backlog = Self {
            jobs: Vec::new(),
            groups: Vec::new(),
            latest_seconds_per_run: 1.0,
        };
        for (job, (need, bits, runs)) in jobs.into_iter().enumerate() {
            let known = backlog.groups.iter().position(|group| group.need == need);
            let group = known.unwrap_or_else(|| {
                backlog.groups.push(Group {
                    need,
                    jobs: BTreeSet::new(),
                    suspects: VecDeque::new(),
                    deferred: VecDeque::new(),
                });
                backlog.groups.len() - 1
            });
            backlog.jobs.push(WaitingJob {
                runs: Vec::new(),
                group,
                stage: Stage::Unseen,
                seconds_per_run: 0.0,
                bytes_per_run: bits / 8,
                runs_per_task: 1,
                has_crashed: false,
            });
            backlog.put_back(Batch {
                job,
                runs,
                ..Batch::default()
            });
        }
        backlog
    }

    /// The next batch that a worker with these abilities can run.
    pub(crate) fn take(&mut self, abilities: &Abilities) -> Option<Batch> {
        let (rank, group) = (self.groups.iter_mut())
            .filter_map(|group| Some((group.rank()?, group)))
            .filter(|(_, group)| group.need.is_met_by(abilities))
            .min_by_key(|(rank, _)| *rank)?;
        let job = match rank {
            None => return group.suspects.pop_front(),
            Some((Stage::Last, _)) => return group.deferred.pop_front(),
            Some((_, job)) => job,
        };
        let mut runs = self.edit(job, |waiting| {
            if waiting.stage == Stage::Unseen {
                waiting.stage = Stage::Scouted;
            }
            let rest = waiting.runs.len().saturating_sub(waiting.runs_per_task);
            waiting.runs.split_off(rest)
        });
        runs.reverse();
        Some(Batch {
            job,
            runs,
            ..Batch::default()
        })
    }

    /// Makes runs wait again.
    pub(crate) fn put_back(&mut self, batch: Batch) {
        if batch.runs.is_empty() {
            return;
        }
        let group = &mut self.groups[self.jobs[batch.job].group];
        if batch.lost_attempts >= LOSSES_TO_DEFER {
            group.deferred.push_back(batch);
        } else if batch.lost_attempts > 0 || batch.kills > 0 {
            group.suspects.push_back(batch);
        } else {
            self.edit(batch.job, |job| job.runs.extend(batch.runs.iter().rev()));
        }
    }

    /// Removes runs that turned up elsewhere, and returns those of them that were waiting.
    pub(crate) fn strike(&mut self, job: usize, runs: &[u32]) -> Vec<u32> {
        let unwanted: BTreeSet<u32> = runs.iter().copied().collect();
        let mut struck = Vec::new();
        let mut sift = |runs: &mut Vec<u32>| {
            struck.extend(runs.extract_if(.., |run| unwanted.contains(run)));
        };
        self.edit(job, |waiting| sift(&mut waiting.runs));
        let group = &mut self.groups[self.jobs[job].group];
        for batches in [&mut group.suspects, &mut group.deferred] {
            batches.retain_mut(|batch| {
                if batch.job == job {
                    sift(&mut batch.runs);
                }
                !batch.runs.is_empty()
            });
        }
        struck
    }

    /// Learns from a task that did `runs` runs in `seconds`, and whose records took `bytes`.
    pub(crate) fn measure(&mut self, job: usize, runs: usize, seconds: f64, bytes: usize) {
        if runs == 0 || !(seconds.is_finite() && seconds >= 0.0) {
            return;
        }
        let runs = runs as f64;
        self.latest_seconds_per_run = seconds / runs;
        self.edit(job, |job| {
            let fitting = (TASK_SECONDS / seconds).min(TASK_BYTES / bytes as f64) * runs;
            job.stage = Stage::Measured;
            job.seconds_per_run = seconds / runs;
            job.bytes_per_run = bytes / runs as usize;
            job.runs_per_task = fitting.clamp(1.0, TASK_RUNS) as usize;
        });
    }

    /// Notes that a run of the job has killed a process.
    pub(crate) fn note_crash(&mut self, job: usize) {
        self.jobs[job].has_crashed = true;
    }

    /// Whether the batch may kill the process that runs it.
    pub(crate) fn is_suspect(&self, batch: &Batch) -> bool {
        batch.lost_attempts > 0 || batch.kills > 0 || self.jobs[batch.job].has_crashed
    }

    pub(crate) fn estimated_seconds(&self, batch: &Batch) -> f64 {
        let job = &self.jobs[batch.job];
        let each = match job.stage {
            Stage::Measured => job.seconds_per_run,
            _ => self.latest_seconds_per_run,
        };
        each * batch.runs.len() as f64
    }

    /// The likely size of the batch's report.
    pub(crate) fn estimated_bytes(&self, batch: &Batch) -> usize {
        self.jobs[batch.job].bytes_per_run * batch.runs.len()
    }

    /// The needs of the runs that wait.
    pub(crate) fn needs(&self) -> impl Iterator<Item = &Need> {
        let waiting = self.groups.iter().filter(|group| group.rank().is_some());
        waiting.map(|group| &group.need)
    }

    /// How many tasks the waiting runs would make, by what is known now.
    pub(crate) fn tasks(&self) -> usize {
        let tasks = |job: &WaitingJob| job.runs.len().div_ceil(job.runs_per_task);
        let suspects = self
            .groups
            .iter()
            .map(|group| group.suspects.len() + group.deferred.len());
        self.jobs.iter().map(tasks).chain(suspects).sum()
    }

    /// Changes a job, and keeps its place in its group true.
    fn edit<T>(&mut self, index: usize, change: impl FnOnce(&mut WaitingJob) -> T) -> T {
        let job = &mut self.jobs[index];
        let listed = &mut self.groups[job.group].jobs;
        listed.remove(&(job.stage, index));
        let answer = change(job);
        if job.runs.is_empty() {
            job.runs = Vec::new();
        } else {
            listed.insert((job.stage, index));
        }
        answer
    }
}

#[cfg(test)]
mod tests {
    use volery_proto::queue::Algorithm;

    use super::*;

    fn need(algorithm: &str) -> Need {
        Need {
            algorithm: algorithm.to_owned(),
            revision: 1,
            problem_kind: "knapsack".to_owned(),
            problem_revision: 1,
        }
    }

    fn able(name: &str, revision: u32, kind: &str) -> Abilities {
        Abilities {
            algorithms: vec![Algorithm {
                name: name.to_owned(),
                revision,
                other_revisions: Vec::new(),
            }],
            problem_revisions: Vec::new(),
            problem_kinds: vec![kind.to_owned()],
        }
    }

    fn backlog(jobs: usize, runs: u32) -> (Backlog, Abilities) {
        let jobs = vec![(need("bpso"), 8, (1..=runs).collect()); jobs];
        (Backlog::new(jobs), able("bpso", 1, "knapsack"))
    }

    #[test]
    fn every_job_is_scouted_with_one_run_before_any_gets_a_second() {
        let (mut backlog, able) = backlog(2, 2);
        let batches = std::iter::from_fn(|| backlog.take(&able));
        let order: Vec<_> = batches.map(|batch| (batch.job, batch.runs)).collect();
        let expected = [(0, 1), (1, 1), (0, 2), (1, 2)].map(|(job, run)| (job, vec![run]));
        assert_eq!(order, expected);
    }

    #[test]
    fn tasks_are_sized_by_time_and_by_bytes() {
        let (mut backlog, able) = backlog(1, 10_000);
        for (seconds, bytes, runs) in [
            (0.012, 9, 8),
            (5.0, 9, 1),
            (0.0, 9, 2000),
            (0.0, 1 << 16, 4),
        ] {
            backlog.measure(0, 1, seconds, bytes);
            assert_eq!(backlog.take(&able).unwrap().runs.len(), runs);
        }
    }

    #[test]
    fn a_worker_gets_only_what_it_can_run() {
        let mut backlog = Backlog::new([(need("bpso"), 8, vec![1]), (need("mine"), 8, vec![1])]);
        assert_eq!(backlog.take(&able("mine", 2, "knapsack")), None);
        assert_eq!(backlog.take(&able("mine", 1, "qubo")), None);
        assert_eq!(backlog.take(&able("mine", 1, "knapsack")).unwrap().job, 1);
        assert_eq!(backlog.needs().collect::<Vec<_>>(), [&need("bpso")]);
    }

    #[test]
    fn a_batch_that_keeps_losing_workers_goes_last() {
        let (mut backlog, able) = backlog(1, 2);
        let mut lost = backlog.take(&able).unwrap();
        lost.lost_attempts = LOSSES_TO_DEFER;
        backlog.put_back(lost.clone());
        assert_eq!(backlog.take(&able).unwrap().runs, [2]);
        assert_eq!(backlog.tasks(), 1);
        assert_eq!(backlog.take(&able), Some(lost));
    }

    #[test]
    fn a_lost_batch_goes_first_and_a_struck_run_never_goes() {
        let (mut backlog, able) = backlog(1, 3);
        let mut lost = backlog.take(&able).unwrap();
        lost.lost_attempts = 1;
        backlog.put_back(lost.clone());
        assert_eq!(backlog.strike(0, &[2, 7]), [2]);
        assert_eq!(backlog.tasks(), 2);
        assert_eq!(backlog.take(&able), Some(lost));
        assert_eq!(backlog.take(&able).unwrap().runs, [3]);
        assert_eq!(backlog.take(&able), None);
    }
}
