//! A campaign with everything resolved.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use volery_datasets::Reference;
use volery_engine::{Direction, ProblemSpec, Settings};

use crate::limits::{MAX_CELLS, MAX_CONFIGURATIONS, MAX_INSTANCES};
use crate::{Digest, Error, Job};

const MAGIC: &[u8] = b"volery plan\n";
/// The version of [`Plan::encode`]'s bytes, and of a store's other files.
pub(crate) const FORMAT: u32 = 1;

/// Every run of a campaign, with its instances' data. It refers to no file.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The campaign's name.
    pub name: String,
    /// The seed from which every run's seed derives.
    pub seed: u64,
    /// The text of the campaign file.
    pub source: String,
    /// The version of Volery that made the plan.
    pub version: String,
    /// The papers' tables that the report shows beside the results.
    #[serde(deserialize_with = "at_most::<_, _, MAX_CONFIGURATIONS>")]
    pub published: Vec<String>,
    /// The label of the configuration that the others are tested against.
    pub control: Option<String>,
    /// How the report computes Wilcoxon's test.
    pub wilcoxon: Wilcoxon,
    /// In the order of the file, problems before scenarios. Names are unique in any letter case.
    #[serde(deserialize_with = "at_most::<_, _, MAX_INSTANCES>")]
    pub instances: Vec<Instance>,
    /// In the order of the file. Labels are unique in any letter case.
    #[serde(deserialize_with = "at_most::<_, _, MAX_CONFIGURATIONS>")]
    pub configurations: Vec<Configuration>,
    /// One for each instance and configuration, by instance first: the order of `runs.csv`.
    #[serde(deserialize_with = "at_most::<_, _, MAX_CELLS>")]
    pub cells: Vec<Cell>,
    /// The distinct work. Cells that would give the same results share a job.
    #[serde(deserialize_with = "at_most::<_, _, MAX_CELLS>")]
    pub jobs: Vec<PlannedJob>,
}

/// A convention for Wilcoxon's signed-rank test.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wilcoxon {
    /// `"exact"`: the exact distribution where that is feasible, ties included.
    #[default]
    Exact,
    /// `"pratt-normal"`: Pratt's zeros and the normal approximation, as in the papers.
    PrattNormal,
}

/// A problem to solve.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Instance {
    /// Its name in results.
    pub name: String,
    /// The suite, file or data set that it came from.
    pub origin: String,
    /// Its kind and data.
    pub spec: Arc<ProblemSpec>,
    /// The hash of `spec`.
    pub digest: Digest,
    /// The length of a solution.
    pub bits: usize,
    /// Whether higher or lower values are better.
    pub direction: Direction,
    /// The value that gaps and hits are measured against.
    pub reference: Option<Reference>,
    /// Another name for [`details`](Self::details).
    #[deprecated = "use `details()`"]
    pub annex: Vec<u8>,
}

impl Instance {
    /// What its family's report needs and a run does not. Seeds do not depend on it.
    #[allow(deprecated)]
    pub fn details(&self) -> &[u8] {
        &self.annex
    }

    /// The bytes of its data and its details.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        self.spec.payload.len() + self.details().len()
    }
}

/// An algorithm with settings, under a label.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Configuration {
    /// Its name in results.
    pub label: String,
    /// The algorithm's name in the registry.
    pub algorithm: String,
    /// Its settings, unless `[[overrides]]` changes them for an instance: see [`Job::settings`].
    pub settings: Arc<Settings>,
}

/// The runs of one configuration on one instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cell {
    /// An index into [`Plan::instances`].
    pub instance: usize,
    /// An index into [`Plan::configurations`].
    pub configuration: usize,
    /// An index into [`Plan::jobs`].
    pub job: usize,
    /// The cell has runs 1 to `runs` of that job.
    pub runs: u32,
}

/// A job, and how much of it a plan needs.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlannedJob {
    /// What to run.
    pub job: Job,
    /// The index of an instance with the job's problem.
    pub instance: usize,
    /// The plan needs runs 1 to `runs`.
    pub runs: u32,
}

impl Plan {
    /// The runs to do. A run that several cells share counts once.
    pub fn total_runs(&self) -> u64 {
        self.jobs
            .iter()
            .map(|planned| u64::from(planned.runs))
            .sum()
    }

    /// The job of a cell of this plan.
    pub fn job(&self, cell: &Cell) -> &Job {
        &self.jobs[cell.job].job
    }

    /// Whether every run gives the same result each time.
    pub fn is_repeatable(&self) -> bool {
        self.jobs.iter().all(|planned| planned.job.is_repeatable())
    }

    /// The hash of the whole plan, the file's text included.
    pub fn digest(&self) -> Digest {
        Digest::of(&[&self.encode()])
    }

    /// The plan as bytes, with a format version and a checksum.
    pub fn encode(&self) -> Vec<u8> {
        let header = [MAGIC, &FORMAT.to_le_bytes()].concat();
        let mut bytes = postcard::to_extend(self, header).expect("a plan has only plain data");
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// The reverse of [`encode`](Self::encode). Every index in the plan is in range and the
    /// campaign's limits hold. Before running a plan from elsewhere, [validate](Self::validate) it.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = |cause: &str| Error::Format(format!("the plan is damaged: {cause}"));
        let (format, body) = bytes
            .strip_prefix(MAGIC)
            .and_then(<[u8]>::split_first_chunk)
            .ok_or_else(|| damaged("it does not start as a plan does"))?;
        let format = u32::from_le_bytes(*format);
        if format != FORMAT {
            return Err(Error::Format(format!(
                "the plan has format {format}, and this version of Volery reads format {FORMAT}; \
                 use the version that wrote it"
            )));
        }
        let (body, checksum) = body
            .split_last_chunk()
            .ok_or_else(|| damaged("it is cut short"))?;
        if crc32fast::hash(&bytes[..bytes.len() - 4]) != u32::from_le_bytes(*checksum) {
            return Err(damaged("its checksum is wrong"));
        }
        let plan: Self = postcard::from_bytes(body).map_err(|cause| damaged(&cause.to_string()))?;
        plan.check_structure().map_err(|cause| damaged(&cause))?;
        Ok(plan)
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
