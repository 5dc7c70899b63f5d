//! Format 2, in which every field has a tag, so that anything can gain one.

mod fronts;
pub(super) mod messages;

use std::cell::RefCell;
use std::mem;
use std::sync::{Arc, OnceLock};

use prost::Message;
use volery_datasets::Reference;
use volery_engine::pareto::FrontPoint;
use volery_engine::{Bits, Budget, Direction, Outcome, ProblemSpec, Score, Settings, TracePoint};

use crate::limits::{MAX_CAMPAIGN_BYTES, MAX_CELLS, MAX_CONFIGURATIONS, MAX_INSTANCES};
use crate::record::Kind;
use crate::{Cell, Configuration, Digest, Instance, Job, Plan, PlannedJob, RunRecord, Wilcoxon};

const CONVENTIONS: [Wilcoxon; 2] = [Wilcoxon::Exact, Wilcoxon::PrattNormal];
/// Of a message that is not an instance. A list in it can be far larger in memory than in bytes.
const MAX_MESSAGE_BYTES: usize = 4 * MAX_CAMPAIGN_BYTES;

pub(super) fn encode_plan(plan: &Plan, mut bytes: Vec<u8>) -> Vec<u8> {
    let head = messages::Plan {
        name: plan.name.clone(),
        seed: plan.seed,
        source: plan.source.clone(),
        version: plan.version.clone(),
        published: plan.published.clone(),
        control: plan.control.clone(),
        wilcoxon: plan.wilcoxon as u32,
        instances: plan.instances.len() as u32,
        configurations: plan.configurations.len() as u32,
        jobs: plan.jobs.len() as u32,
        cells: plan.cells.len() as u32,
    };
    put(&mut bytes, [head]);
    put(&mut bytes, plan.instances.iter().map(instance_message));
    put(
        &mut bytes,
        plan.configurations
            .iter()
            .map(|it| messages::Configuration {
                label: it.label.clone(),
                algorithm: it.algorithm.clone(),
                settings: encode_settings(&it.settings),
            }),
    );
    put(&mut bytes, plan.jobs.iter().map(job_message));
    put(
        &mut bytes,
        plan.cells.iter().map(|it| messages::Cell {
            instance: it.instance as u32,
            configuration: it.configuration as u32,
            job: it.job as u32,
            runs: it.runs,
        }),
    );
    bytes
}

pub(super) fn decode_plan(mut bytes: &[u8]) -> Result<Plan, String> {
    let bytes = &mut bytes;
    let head: messages::Plan = take(bytes, MAX_MESSAGE_BYTES)?;
    let upto = |count: u32, limit: usize| match count as usize <= limit {
        true => Ok(0..count),
        false => Err(format!(
            "it has a list of {count}, where the limit is {limit}"
        )),
    };
    let instances =
        upto(head.instances, MAX_INSTANCES)?.map(|_| instance(take(bytes, usize::MAX)?));
    let instances: Vec<_> = instances.collect::<Result<_, _>>()?;
    let configurations = upto(head.configurations, MAX_CONFIGURATIONS)?.map(|_| {
        let stored: messages::Configuration = take(bytes, MAX_MESSAGE_BYTES)?;
        Ok(Configuration {
            settings: decode_settings(&stored.settings)?,
            label: stored.label,
            algorithm: stored.algorithm,
        })
    });
    let configurations = configurations.collect::<Result<_, String>>()?;
    let jobs = upto(head.jobs, MAX_CELLS)?
        .map(|_| job(take(bytes, MAX_MESSAGE_BYTES)?, head.seed, &instances));
    let jobs = jobs.collect::<Result<_, _>>()?;
    let cells = upto(head.cells, MAX_CELLS)?.map(|_| {
        take(bytes, MAX_MESSAGE_BYTES).map(|stored: messages::Cell| Cell {
            instance: stored.instance as usize,
            configuration: stored.configuration as usize,
            job: stored.job as usize,
            runs: stored.runs,
        })
    });
    Ok(Plan {
        cells: cells.collect::<Result<_, _>>()?,
        name: head.name,
        seed: head.seed,
        source: head.source,
        version: head.version,
        published: head.published,
        control: head.control,
        wilcoxon: *(CONVENTIONS.get(head.wilcoxon as usize))
            .ok_or("its Wilcoxon convention is unknown")?,
        instances,
        configurations,
        jobs,
    })
}

fn put(bytes: &mut Vec<u8>, messages: impl IntoIterator<Item = impl Message>) {
    for message in messages {
        (message.encode_length_delimited(bytes)).expect("a vector has room for anything");
    }
}

fn take<T: Message + Default>(bytes: &mut &[u8], max_length: usize) -> Result<T, String> {
    let length = prost::decode_length_delimiter(&mut *bytes).map_err(|it| it.to_string())?;
    let message = bytes.split_off(..length).filter(|_| length <= max_length);
    T::decode(message.ok_or("a part of it is too long")?).map_err(|it| it.to_string())
}

fn instance_message(instance: &Instance) -> messages::Instance {
    let mut message = messages::Instance {
        name: instance.name.clone(),
        origin: instance.origin.clone(),
        kind: instance.spec.kind.clone(),
        payload: instance.spec.payload.clone(),
        digest: instance.digest.0.to_vec(),
        bits: instance.bits as u32,
        is_minimised: instance.direction == Direction::Minimise,
        reference: instance.reference.map(|known| known.value),
        reference_is_optimal: instance.reference.is_some_and(|known| known.optimal),
        details: instance.details().to_vec(),
        revision: instance.revision,
        ..messages::Instance::default()
    };
    if let Some(space) = &instance.objectives {
        fronts::put_space(space, &mut message);
    }
    message
}

fn instance(stored: messages::Instance) -> Result<Instance, String> {
    let objectives = fronts::space(&stored)?.map(Arc::new);
    let (kind, payload, optimal) = (stored.kind, stored.payload, stored.reference_is_optimal);
    #[allow(deprecated)]
    Ok(Instance {
        name: stored.name,
        origin: stored.origin,
        spec: Arc::new(ProblemSpec { kind, payload }),
        digest: Digest((stored.digest.try_into()).map_err(|_| "a hash has the wrong length")?),
        bits: stored.bits as usize,
        direction: match stored.is_minimised {
            true => Direction::Minimise,
            false => Direction::Maximise,
        },
        reference: stored.reference.map(|value| Reference { value, optimal }),
        annex: stored.details,
        revision: stored.revision,
        objectives,
    })
}

fn job_message(planned: &PlannedJob) -> messages::Job {
    let job = &planned.job;
    messages::Job {
        instance: planned.instance as u32,
        runs: planned.runs,
        algorithm: job.algorithm.clone(),
        revision: job.revision,
        settings: encode_settings(&job.settings),
        budget: Some(match job.budget {
            Budget::Iterations(count) => messages::Budget::Iterations(count),
            Budget::Evaluations(count) => messages::Budget::Evaluations(count),
            Budget::EvaluationsPerBit(count) => messages::Budget::EvaluationsPerBit(count),
            Budget::Seconds(seconds) => messages::Budget::Seconds(seconds),
        }),
        target: job.target,
    }
}

fn job(stored: messages::Job, seed: u64, instances: &[Instance]) -> Result<PlannedJob, String> {
    let instance =
        (instances.get(stored.instance as usize)).ok_or("a job has the wrong instance")?;
    let job = Job {
        campaign_seed: seed,
        problem: instance.digest,
        algorithm: stored.algorithm,
        revision: stored.revision,
        settings: decode_settings(&stored.settings)?,
        budget: match stored.budget.ok_or("a job has no budget that is known")? {
            messages::Budget::Iterations(count) => Budget::Iterations(count),
            messages::Budget::Evaluations(count) => Budget::Evaluations(count),
            messages::Budget::EvaluationsPerBit(count) => Budget::EvaluationsPerBit(count),
            messages::Budget::Seconds(seconds) => Budget::Seconds(seconds),
        },
        target: stored.target,
        kind: String::new(),
        problem_revision: instance.revision,
        reference_point: instance.reference_point(),
        identity: OnceLock::new(),
    };
    Ok(PlannedJob {
        job,
        instance: stored.instance as usize,
        runs: stored.runs,
    })
}

fn encode_settings(settings: &Settings) -> Vec<u8> {
    postcard::to_stdvec(settings).expect("settings have only plain data")
}

fn decode_settings(bytes: &[u8]) -> Result<Arc<Settings>, String> {
    postcard::from_bytes(bytes).map_err(|cause| cause.to_string())
}

pub(super) fn encode_job_additions(job: &Job, mut bytes: Vec<u8>) -> Vec<u8> {
    let additions = messages::JobAdditions {
        kind: job.kind.clone(),
        problem_revision: Some(job.problem_revision),
        reference_point: job.reference_point.clone(),
    };
    bytes.extend(additions.encode_to_vec());
    bytes
}

pub(super) fn decode_job_additions(job: Job, bytes: &[u8]) -> Result<Job, String> {
    let additions = messages::JobAdditions::decode(bytes).map_err(|cause| cause.to_string())?;
    Ok(Job {
        kind: additions.kind,
        problem_revision: additions.problem_revision.unwrap_or(1),
        reference_point: additions.reference_point,
        ..job
    })
}

pub(super) fn encode_record(record: &RunRecord, mut bytes: Vec<u8>) -> Vec<u8> {
    let mut message = match &record.outcome {
        Ok(outcome) => messages::Record {
            seconds: record.seconds,
            reason: String::new(),
            bits: outcome.bits.len() as u32,
            words: outcome.bits.words().to_vec(),
            value: Some(outcome.best.value),
            violation: outcome.best.violation,
            evaluations: outcome.evaluations,
            iterations: outcome.iterations,
            evaluations_to_best: outcome.evaluations_to_best,
            trace_evaluations: outcome.trace.iter().map(|it| it.evaluations).collect(),
            trace_values: outcome.trace.iter().map(|it| it.value).collect(),
            trace_feasible: outcome.trace.iter().map(|it| it.feasible).collect(),
            ..messages::Record::default()
        },
        Err(reason) => messages::Record {
            seconds: record.seconds,
            reason: reason.clone(),
            ..messages::Record::default()
        },
    };
    fronts::put_front(&record.front, &mut message);
    (message.encode(&mut bytes)).expect("a vector has room for anything");
    bytes
}

/// A run's seconds and its outcome.
type Ended = (f64, Result<Outcome, String>);

pub(super) fn decode_record(kind: Kind, body: &[u8]) -> Option<(Ended, Vec<FrontPoint>)> {
    thread_local! {
        /// A report reads every record several times, so the lists of a trace keep their memory.
        static SCRATCH: RefCell<messages::Record> = RefCell::default();
    }
    SCRATCH.with_borrow_mut(|stored| {
        stored.clear();
        stored.merge(body).ok()?;
        take_record(kind, stored).zip(fronts::front(stored))
    })
}

fn take_record(kind: Kind, stored: &mut messages::Record) -> Option<Ended> {
    if kind != Kind::Done {
        return Some((stored.seconds, Err(mem::take(&mut stored.reason))));
    }
    let points = stored.trace_evaluations.len();
    if [stored.trace_values.len(), stored.trace_feasible.len()] != [points; 2] {
        return None;
    }
    let point = |at: usize| TracePoint {
        evaluations: stored.trace_evaluations[at],
        value: stored.trace_values[at],
        feasible: stored.trace_feasible[at],
    };
    let outcome = Outcome {
        trace: (0..points).map(point).collect(),
        bits: Bits::from_words(stored.bits as usize, mem::take(&mut stored.words))?,
        best: Score {
            value: stored.value?,
            violation: stored.violation,
        },
        evaluations: stored.evaluations,
        iterations: stored.iterations,
        evaluations_to_best: stored.evaluations_to_best,
    };
    Some((stored.seconds, Ok(outcome)))
}
