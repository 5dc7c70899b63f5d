//! Format 1, in `postcard`: fields in their order, with no names. Nothing here may change.
//!
//! The types that it borrows have only public fields and are released, so they cannot either.

use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use volery_datasets::Reference;
use volery_engine::{Budget, Direction, Outcome, ProblemSpec, Settings};

use crate::limits::{MAX_CELLS, MAX_CONFIGURATIONS, MAX_INSTANCES};
use crate::record::Kind;
use crate::{Cell, Configuration, Digest, Instance, Job, Plan, PlannedJob, RunRecord, Wilcoxon};

#[derive(Serialize, Deserialize)]
struct StoredPlan {
    name: String,
    seed: u64,
    source: String,
    version: String,
    #[serde(deserialize_with = "at_most::<_, _, MAX_CONFIGURATIONS>")]
    published: Vec<String>,
    control: Option<String>,
    wilcoxon: Wilcoxon,
    #[serde(deserialize_with = "at_most::<_, _, MAX_INSTANCES>")]
    instances: Vec<StoredInstance>,
    /// Label, algorithm and settings.
    #[serde(deserialize_with = "at_most::<_, _, MAX_CONFIGURATIONS>")]
    configurations: Vec<(String, String, Arc<Settings>)>,
    /// Instance, configuration, job and runs.
    #[serde(deserialize_with = "at_most::<_, _, MAX_CELLS>")]
    cells: Vec<(usize, usize, usize, u32)>,
    /// Job, instance and runs.
    #[serde(deserialize_with = "at_most::<_, _, MAX_CELLS>")]
    jobs: Vec<(StoredJob, usize, u32)>,
}

#[derive(Serialize, Deserialize)]
struct StoredInstance {
    name: String,
    origin: String,
    spec: Arc<ProblemSpec>,
    digest: Digest,
    bits: usize,
    direction: Direction,
    reference: Option<Reference>,
    details: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct StoredJob {
    campaign_seed: u64,
    problem: Digest,
    algorithm: String,
    revision: u32,
    settings: Arc<Settings>,
    budget: Budget,
    target: Option<f64>,
}

/// Whether the plan has nothing that this format lacks.
pub(super) fn holds(plan: &Plan) -> bool {
    (plan.instances.iter()).all(|instance| instance.revision == 1 && instance.objectives.is_none())
}

pub(super) fn encode_plan(plan: &Plan, bytes: Vec<u8>) -> Vec<u8> {
    let configuration = |it: &Configuration| {
        (
            it.label.clone(),
            it.algorithm.clone(),
            Arc::clone(&it.settings),
        )
    };
    let stored = StoredPlan {
        name: plan.name.clone(),
        seed: plan.seed,
        source: plan.source.clone(),
        version: plan.version.clone(),
        published: plan.published.clone(),
        control: plan.control.clone(),
        wilcoxon: plan.wilcoxon,
        instances: plan.instances.iter().map(StoredInstance::from).collect(),
        configurations: plan.configurations.iter().map(configuration).collect(),
        cells: (plan.cells.iter())
            .map(|it| (it.instance, it.configuration, it.job, it.runs))
            .collect(),
        jobs: (plan.jobs.iter())
            .map(|it| ((&it.job).into(), it.instance, it.runs))
            .collect(),
    };
    postcard::to_extend(&stored, bytes).expect("a plan has only plain data")
}

pub(super) fn decode_plan(bytes: &[u8]) -> Result<Plan, String> {
    let stored: StoredPlan = postcard::from_bytes(bytes).map_err(|cause| cause.to_string())?;
    let configuration = |(label, algorithm, settings)| Configuration {
        label,
        algorithm,
        settings,
    };
    let cell = |(instance, configuration, job, runs)| Cell {
        instance,
        configuration,
        job,
        runs,
    };
    let job = |(job, instance, runs): (StoredJob, _, _)| PlannedJob {
        job: job.into(),
        instance,
        runs,
    };
    Ok(Plan {
        name: stored.name,
        seed: stored.seed,
        source: stored.source,
        version: stored.version,
        published: stored.published,
        control: stored.control,
        wilcoxon: stored.wilcoxon,
        instances: stored.instances.into_iter().map(Instance::from).collect(),
        configurations: stored
            .configurations
            .into_iter()
            .map(configuration)
            .collect(),
        cells: stored.cells.into_iter().map(cell).collect(),
        jobs: stored.jobs.into_iter().map(job).collect(),
    })
}

pub(super) fn encode_job(job: &Job) -> Vec<u8> {
    postcard::to_stdvec(&StoredJob::from(job)).expect("a job has only plain data")
}

/// A job, and the bytes after it.
pub(super) fn decode_job(bytes: &[u8]) -> Result<(Job, &[u8]), String> {
    let (job, rest) = postcard::take_from_bytes::<StoredJob>(bytes).map_err(|it| it.to_string())?;
    Ok((job.into(), rest))
}

pub(super) fn encode_record(record: &RunRecord, bytes: Vec<u8>) -> Vec<u8> {
    match &record.outcome {
        Ok(outcome) => postcard::to_extend(&(record.seconds, outcome), bytes),
        Err(reason) => postcard::to_extend(&(record.seconds, reason), bytes),
    }
    .expect("a record has only plain data")
}

/// A run's seconds and its outcome.
pub(super) fn decode_record(kind: Kind, body: &[u8]) -> Option<(f64, Result<Outcome, String>)> {
    match kind {
        Kind::Done => postcard::from_bytes(body).map(|(seconds, found)| (seconds, Ok(found))),
        _ => postcard::from_bytes(body).map(|(seconds, why)| (seconds, Err(why))),
    }
    .ok()
}

impl From<&Instance> for StoredInstance {
    fn from(instance: &Instance) -> Self {
        Self {
            name: instance.name.clone(),
            origin: instance.origin.clone(),
            spec: Arc::clone(&instance.spec),
            digest: instance.digest,
            bits: instance.bits,
            direction: instance.direction,
            reference: instance.reference,
            details: instance.details().to_vec(),
        }
    }
}

impl From<StoredInstance> for Instance {
    fn from(stored: StoredInstance) -> Self {
        #[allow(deprecated)]
        Self {
            name: stored.name,
            origin: stored.origin,
            spec: stored.spec,
            digest: stored.digest,
            bits: stored.bits,
            direction: stored.direction,
            reference: stored.reference,
            annex: stored.details,
            revision: 1,
            objectives: None,
        }
    }
}

impl From<&Job> for StoredJob {
    fn from(job: &Job) -> Self {
        Self {
            campaign_seed: job.campaign_seed,
            problem: job.problem,
            algorithm: job.algorithm.clone(),
            revision: job.revision,
            settings: Arc::clone(&job.settings),
            budget: job.budget,
            target: job.target,
        }
    }
}

impl From<StoredJob> for Job {
    fn from(stored: StoredJob) -> Self {
        Self {
            campaign_seed: stored.campaign_seed,
            problem: stored.problem,
            algorithm: stored.algorithm,
            revision: stored.revision,
            settings: stored.settings,
            budget: stored.budget,
            target: stored.target,
            kind: String::new(),
            problem_revision: 1,
            reference_point: Vec::new(),
            identity: OnceLock::new(),
        }
    }
}

/// Reads a list and stops at its limit, since an item can be far larger in memory than in bytes.
fn at_most<'de, D: Deserializer<'de>, T: Deserialize<'de>, const LIMIT: usize>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    struct Bounded<T>(usize, PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Bounded<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "at most {} items", self.0)
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
            let mut items = Vec::new();
            while let Some(item) = list.next_element()? {
                if items.len() == self.0 {
                    return Err(de::Error::invalid_length(self.0 + 1, &self));
                }
                items.push(item);
            }
            Ok(items)
        }
    }

    from.deserialize_seq(Bounded(LIMIT, PhantomData))
}
