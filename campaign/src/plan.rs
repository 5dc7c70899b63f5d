//! A campaign with everything resolved.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use volery_datasets::Reference;
use volery_engine::pareto::{FrontPoint, MAX_VALUE, ObjectiveSpace, max_points};
use volery_engine::{Direction, ProblemSpec, Settings};

use crate::job::first_revision;
use crate::{Digest, Job};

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
    pub published: Vec<String>,
    /// The label of the configuration that the others are tested against.
    pub control: Option<String>,
    /// How the report computes Wilcoxon's test.
    pub wilcoxon: Wilcoxon,
    /// In the order of the file, problems before scenarios. Names are unique in any letter case.
    pub instances: Vec<Instance>,
    /// In the order of the file. Labels are unique in any letter case.
    pub configurations: Vec<Configuration>,
    /// One for each instance and configuration, by instance first: the order of `runs.csv`.
    pub cells: Vec<Cell>,
    /// The distinct work. Cells that would give the same results share a job.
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
    /// The revision of its kind of problem when it was planned.
    #[serde(default = "first_revision")]
    pub revision: u32,
    /// With several objectives: those, and what their fronts are measured by.
    #[doc(hidden)]
    #[serde(default)]
    pub objectives: Option<Arc<ObjectiveSpace>>,
}

impl Instance {
    /// It is empty with one objective.
    pub(crate) fn reference_point(&self) -> Vec<f64> {
        (self.objectives.as_ref()).map_or(Vec::new(), |space| space.reference_point.clone())
    }

    /// Whether a front has the shape that one of this instance must have.
    pub(crate) fn admits(&self, front: &[FrontPoint], is_feasible: bool) -> bool {
        let Some(count) = self.objectives.as_ref().map(|space| space.goals.len()) else {
            return front.is_empty();
        };
        let fits = |point: &FrontPoint| {
            (point.values.len(), point.bits.len()) == (count, self.bits)
                && point.values.iter().all(|value| value.abs() <= MAX_VALUE)
        };
        front.is_empty() != is_feasible
            && front.len() <= max_points(count, self.bits)
            && front.iter().all(fits)
    }

    /// What its family's report needs and a run does not. Seeds do not depend on it.
    #[allow(deprecated)]
    pub fn details(&self) -> &[u8] {
        &self.annex
    }

    /// The bytes of its data and its details.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        let exact = self
            .objectives
            .iter()
            .map(|it| it.exact_front.len() * it.goals.len());
        self.spec.payload.len() + self.details().len() + size_of::<f64>() * exact.sum::<usize>()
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

    /// Whether its source names all its instances, so that it can be run as a file.
    #[doc(hidden)]
    pub fn has_whole_source(&self) -> bool {
        !self.source.starts_with(GIVEN_INSTANCES)
    }

    /// The Python modules that its problems and algorithms come from.
    #[doc(hidden)]
    pub fn imports(&self) -> BTreeSet<&str> {
        let kinds = self.instances.iter().map(|it| &it.spec.kind);
        let names = kinds.chain(self.configurations.iter().map(|it| &it.algorithm));
        names
            .filter_map(|name| Some(name.split_once(':')?.0))
            .collect()
    }
}

pub(crate) const GIVEN_INSTANCES: &str =
    "# A program gave this campaign some of its instances, which are not named here.\n";
