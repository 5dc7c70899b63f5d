//! Stored runs beside a program, or a plan, that has other revisions.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use volery_engine::Registry;

use crate::{Cell, Job, Plan};

/// A revision that a job was planned with, and the other one that a program has.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mismatch {
    subject: String,
    planned: u32,
    own: u32,
}

impl Mismatch {
    /// Of the job's kind of problem.
    pub(crate) fn of_problem(registry: &Registry, job: &Job) -> Option<Self> {
        let (planned, own) = (job.problem_revision, registry.problem_revision(&job.kind)?);
        (planned != own).then(|| Self {
            subject: format!("`{}` problems", job.kind),
            planned,
            own,
        })
    }

    /// Of that, or else of the job's algorithm.
    pub(crate) fn of(registry: &Registry, job: &Job) -> Option<Self> {
        Self::of_problem(registry, job).or_else(|| {
            let description = registry.algorithm(&job.algorithm)?.describe();
            let (planned, own) = (
                job.revision,
                registry.algorithm_revision(&description, &job.kind),
            );
            (planned != own).then(|| {
                let subject = format!("`{}` on `{}` problems", job.algorithm, job.kind);
                Self {
                    subject,
                    planned,
                    own,
                }
            })
        })
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            subject,
            planned,
            own,
        } = self;
        write!(
            out,
            "revision {planned} of {subject}, where this program has revision {own}"
        )
    }
}

/// Each revision in `plan` of which `registry` has a later one, in words.
pub fn older_revisions(plan: &Plan, registry: &Registry) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let jobs = plan.jobs.iter().map(|planned| &planned.job);
    let distinct = jobs.filter(|job| seen.insert((&job.algorithm, &job.kind)));
    let mismatches: BTreeSet<_> = distinct
        .filter_map(|job| Mismatch::of(registry, job))
        .collect();
    let older = mismatches.iter().filter(|it| it.planned < it.own);
    older.map(Mismatch::to_string).collect()
}

/// What becomes of a stored cell's runs under another plan of its campaign.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Kept,
    /// The plan has the same runs at a later revision.
    Outdated,
    /// The plan has them at an earlier one.
    Downgraded,
    Dropped,
}

/// The fate of each cell of `stored`.
pub(crate) fn fates<'a>(stored: &'a Plan, plan: &Plan) -> Vec<(&'a Cell, Fate)> {
    let jobs = || plan.jobs.iter().map(|planned| &planned.job);
    let keys: BTreeSet<_> = jobs().map(Job::key).collect();
    let by_work: HashMap<_, _> = jobs().map(|job| (job.first_key(), job)).collect();
    let by_names: HashMap<_, _> = (plan.cells.iter())
        .map(|cell| (names(plan, cell), plan.job(cell)))
        .collect();
    let fate = |cell: &Cell| {
        let old = stored.job(cell);
        if keys.contains(&old.key()) {
            return Fate::Kept;
        }
        // A revised problem may have other data and another optimum, so only its name is left.
        let is_revised =
            |new: &&&Job| new.kind == old.kind && new.problem_revision != old.problem_revision;
        let successor = (by_work.get(&old.first_key()))
            .or_else(|| by_names.get(&names(stored, cell)).filter(is_revised));
        match successor {
            Some(new)
                if new.problem_revision < old.problem_revision || new.revision < old.revision =>
            {
                Fate::Downgraded
            }
            Some(_) => Fate::Outdated,
            None => Fate::Dropped,
        }
    };
    stored.cells.iter().map(|cell| (cell, fate(cell))).collect()
}

fn names<'a>(plan: &'a Plan, cell: &Cell) -> (&'a str, &'a str) {
    (
        &plan.instances[cell.instance].name,
        &plan.configurations[cell.configuration].label,
    )
}
