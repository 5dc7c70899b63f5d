//! Chooses the tasks to queue: a small window for each lane, shared fairly between campaigns.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::time::Instant;

use prost::Message;
use volery_campaign::Digest;
use volery_proto::latest::State;
use volery_proto::queue::{Problem, Task};

use crate::backlog::Batch;
use crate::ledger::Ledger;
use crate::work::Work;

/// Each thread has a task to run and one to take next, however long they are.
const TASKS_PER_THREAD: usize = 2;
/// Short tasks are queued further ahead, so that no thread waits while we write to disk.
const SECONDS_PER_THREAD: f64 = 0.5;
const SHORT_TASKS_PER_THREAD: usize = 64;
const SHORT_TASKS_PER_LANE: usize = 4096;
/// The reports of a lane's tasks, which all gather in Redis if we stop taking them. A thread has
/// one task whatever this says.
const REPORT_BYTES_PER_LANE: usize = 64 << 20;
/// The problems that Redis holds at once. One campaign's always fit.
const PROBLEM_BYTES: usize = crate::limits::MAX_UPLOAD_BYTES;

/// What to put into Redis.
#[derive(Default)]
pub(crate) struct Loads {
    /// By content hash. They go first.
    pub(crate) problems: HashMap<String, Vec<u8>>,
    /// By lane.
    pub(crate) tasks: Vec<(String, Vec<Task>)>,
}

/// The tasks that a lane has out.
#[derive(Clone, Copy, Default)]
struct Window {
    tasks: usize,
    seconds: f64,
    report_bytes: usize,
}

impl Window {
    fn add(&mut self, work: &Work, batch: &Batch) {
        self.tasks += 1;
        self.seconds += work.backlog.estimated_seconds(batch);
        self.report_bytes += work.backlog.estimated_bytes(batch);
    }

    fn has_room(self, threads: usize) -> bool {
        let is_wanted = self.tasks < TASKS_PER_THREAD * threads
            || (self.seconds < SECONDS_PER_THREAD * threads as f64
                && self.tasks < SHORT_TASKS_PER_LANE.min(SHORT_TASKS_PER_THREAD * threads));
        self.tasks < threads || (is_wanted && self.report_bytes < REPORT_BYTES_PER_LANE)
    }
}

impl Ledger {
    /// Tops up every lane. `held` are the problems that Redis has already.
    pub(crate) fn fill_lanes(&mut self, held: &HashSet<String>) -> Loads {
        let mut loads = Loads::default();
        let mut in_use = self.problem_sizes();
        let mut problem_bytes: usize = in_use.values().sum();
        for (name, lane) in &self.lanes {
            let mut window = Window::default();
            for work in self.campaigns.values().flat_map(|each| &each.work) {
                for flight in work.flights.values().filter(|flight| flight.lane == *name) {
                    window.add(work, &flight.batch);
                }
            }
            let mut rivals: Vec<_> = (self.campaigns.values_mut())
                .filter(|campaign| campaign.state() == State::Running)
                .collect();
            let mut tasks = Vec::new();
            while window.has_room(lane.threads) {
                // The highest priority, and within it the campaign that has had the least time.
                let claims = rivals.iter().enumerate().filter_map(|(index, campaign)| {
                    let charged = campaign.work.as_ref()?.charged_seconds;
                    Some((index, campaign.orders.priority, charged))
                });
                let best = claims.min_by(|a, b| b.1.cmp(&a.1).then(a.2.total_cmp(&b.2)));
                let Some((index, ..)) = best else { break };
                let campaign = &mut *rivals[index];
                let ended_runs = campaign.done_runs + campaign.failed_runs;
                let Some(work) = &mut campaign.work else {
                    break;
                };
                let Some(batch) = work.backlog.take(&lane.abilities) else {
                    rivals.swap_remove(index);
                    continue;
                };
                let (problem, bytes) = problem_of(work, &batch);
                if let Entry::Vacant(place) = in_use.entry(problem) {
                    // Nothing else goes either, or the room would never come.
                    if problem_bytes > 0 && problem_bytes + bytes > PROBLEM_BYTES {
                        work.backlog.put_back(batch);
                        break;
                    }
                    problem_bytes += *place.insert(bytes);
                }
                window.add(work, &batch);
                let task = work.launch(&campaign.id, name, batch);
                work.pace.start(Instant::now(), ended_runs);
                if !held.contains(&task.problem) && !loads.problems.contains_key(&task.problem) {
                    let instance = work.plan.jobs[task.job_index as usize].instance;
                    let spec = &work.plan.instances[instance].spec;
                    let problem = Problem {
                        kind: spec.kind.clone(),
                        payload: spec.payload.clone(),
                    };
                    (loads.problems).insert(task.problem.clone(), problem.encode_to_vec());
                }
                tasks.push(task);
            }
            if !tasks.is_empty() {
                loads.tasks.push((name.clone(), tasks));
            }
        }
        loads
    }

    /// The content hashes of the problems that the tasks in Redis need.
    pub(crate) fn problems_in_use(&self) -> HashSet<String> {
        (self.problem_sizes().keys())
            .map(ToString::to_string)
            .collect()
    }

    fn problem_sizes(&self) -> HashMap<Digest, usize> {
        let sizes = self
            .works()
            .flat_map(|work| (work.flights.values()).map(|flight| problem_of(work, &flight.batch)));
        sizes.collect()
    }
}

/// The hash and the size of a batch's problem.
fn problem_of(work: &Work, batch: &Batch) -> (Digest, usize) {
    let instance = &work.plan.instances[work.plan.jobs[batch.job].instance];
    (instance.digest, instance.spec.payload.len())
}
