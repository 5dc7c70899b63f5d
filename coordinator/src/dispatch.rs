//! Chooses the tasks to queue: a small window for each lane, shared fairly between campaigns.

use std::collections::{HashMap, HashSet};
use std::time::Instant;

use prost::Message;
use volery_proto::queue::{Problem, Task};
use volery_proto::v1::State;

use crate::ledger::Ledger;

/// Each thread has a task to run and one to take next, however long they are.
const TASKS_PER_THREAD: usize = 2;
/// Short tasks are queued further ahead, so that no thread waits while we write to disk.
const SECONDS_PER_THREAD: f64 = 0.5;
const SHORT_TASKS_PER_THREAD: usize = 64;
const SHORT_TASKS_PER_LANE: usize = 4096;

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
}

impl Window {
    fn add(&mut self, seconds: f64) {
        self.tasks += 1;
        self.seconds += seconds;
    }

    fn has_room(self, threads: usize) -> bool {
        self.tasks < TASKS_PER_THREAD * threads
            || (self.seconds < SECONDS_PER_THREAD * threads as f64
                && self.tasks < SHORT_TASKS_PER_LANE.min(SHORT_TASKS_PER_THREAD * threads))
    }
}

impl Ledger {
    /// Tops up every lane. `held` are the problems that Redis has already.
    pub(crate) fn fill_lanes(&mut self, held: &HashSet<String>) -> Loads {
        let mut loads = Loads::default();
        for (name, lane) in &self.lanes {
            let mut window = Window::default();
            let flights = self.campaigns.values().flat_map(|each| &each.work);
            for flight in flights.flat_map(|work| work.flights.values()) {
                if flight.lane == *name {
                    window.add(flight.estimated_seconds);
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
                let Some((task, seconds)) = work.launch(&campaign.id, name, &lane.abilities) else {
                    rivals.swap_remove(index);
                    continue;
                };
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
                window.add(seconds);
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
        let digests: HashSet<_> = (self.works())
            .flat_map(|work| {
                let flights = work.flights.values();
                flights.map(|flight| work.plan.jobs[flight.batch.job].job.problem())
            })
            .collect();
        digests.iter().map(ToString::to_string).collect()
    }
}
