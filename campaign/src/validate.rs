//! Checks on a plan that this process did not make.

use std::collections::HashSet;

use volery_datasets::keys::check_name;
use volery_datasets::text::quote;
use volery_engine::{Budget, Problem, Registry};

use crate::limits::*;
use crate::revisions::Mismatch;
use crate::{Digest, Error, Executor, Instance, Job, Plan};

fn ensure(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

fn check_names<'a>(mut names: impl Iterator<Item = &'a String>) -> Result<(), String> {
    let mut seen = HashSet::new();
    names.try_for_each(|name| {
        check_name(name)?;
        ensure(seen.insert(name.to_lowercase()), "a name is used twice")
    })
}

impl Plan {
    /// Checks a plan from the network as planning would have: its hashes, its instances' data, and
    /// every setting against its range and the limits.
    ///
    /// An algorithm, revision or kind of problem that `registry` lacks is let through, because a
    /// worker may have it. Each worker checks again before it runs.
    pub fn validate(&self, registry: &Registry) -> Result<(), Error> {
        self.validate_with(registry, |job, problem| {
            let is_known = registry.algorithm(job.algorithm()).is_some();
            if is_known && Mismatch::of(registry, job).is_none() {
                Executor::new(registry, job, problem)?;
            }
            Ok(())
        })
    }

    /// Checks the instances, and calls `check_job` for the jobs on each that this program has.
    pub(crate) fn validate_with(
        &self,
        registry: &Registry,
        check_job: impl Fn(&Job, &dyn Problem) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let invalid = |fault: String| Error::Input(format!("the plan is not valid: {fault}"));
        self.check_structure().map_err(invalid)?;
        let rows = self.cells.chunks(self.configurations.len());
        for (instance, cells) in self.instances.iter().zip(rows) {
            let on_instance = |fault: &dyn std::fmt::Display| {
                invalid(format!("{}: {fault}", quote(&instance.name)))
            };
            if Digest::of_problem(&instance.spec) != instance.digest {
                return Err(on_instance(&"its hash is not that of its data"));
            }
            if registry.problem_revision(&instance.spec.kind) != Some(instance.revision) {
                continue;
            }
            let problem =
                Executor::build(registry, &instance.spec).map_err(|error| on_instance(&error))?;
            if (problem.bits(), problem.direction()) != (instance.bits, instance.direction) {
                return Err(on_instance(
                    &"its size or direction is not that of its data",
                ));
            }
            let goals = instance.objectives.as_ref().map(|space| &space.goals[..]);
            if problem.pareto().map(|it| it.goals()) != goals {
                return Err(on_instance(&"its objectives are not those of its data"));
            }
            for job in cells.iter().map(|cell| self.job(cell)) {
                check_job(job, &*problem).map_err(|error| on_instance(&error))?;
            }
        }
        Ok(())
    }

    /// What every user of a plan relies on: its indices, its order and its limits.
    pub(crate) fn check_structure(&self) -> Result<(), String> {
        let (instances, configurations) = (self.instances.len(), self.configurations.len());
        ensure(
            (1..=MAX_INSTANCES).contains(&instances),
            "it has no instance, or too many",
        )?;
        ensure(
            (1..=MAX_CONFIGURATIONS).contains(&configurations),
            "it has no configuration, or too many",
        )?;
        ensure(
            self.cells.len() == instances * configurations,
            "it lacks a cell for each pair",
        )?;
        ensure(
            self.cells.len() <= MAX_CELLS && self.jobs.len() <= self.cells.len(),
            "it has too many cells or jobs",
        )?;
        ensure(
            self.cells
                .iter()
                .map(|cell| u64::from(cell.runs))
                .sum::<u64>()
                <= MAX_RUNS,
            "it has too many runs",
        )?;
        ensure(
            self.source.len() <= MAX_CAMPAIGN_BYTES,
            "its text is too long",
        )?;
        let bytes: usize = self.instances.iter().map(Instance::bytes).sum();
        ensure(bytes <= MAX_INSTANCE_BYTES, "its instances are too large")?;

        [&self.name, &self.version]
            .into_iter()
            .chain(&self.published)
            .try_for_each(|name| check_name(name))?;
        check_names(self.instances.iter().map(|instance| &instance.name))?;
        check_names(
            self.configurations
                .iter()
                .map(|configuration| &configuration.label),
        )?;
        let is_label = |label: &String| self.configurations.iter().any(|each| each.label == *label);
        ensure(
            self.control.as_ref().is_none_or(is_label),
            "its control is not one of its labels",
        )?;
        for instance in &self.instances {
            check_name(&instance.spec.kind)?;
            ensure(
                (1..=volery_engine::limits::BITS).contains(&instance.bits),
                "an instance has no bits, or too many",
            )?;
            ensure(
                instance
                    .reference
                    .is_none_or(|known| known.value.is_finite()),
                "a reference value is not finite",
            )?;
        }
        self.check_cells()
    }

    fn check_cells(&self) -> Result<(), String> {
        let mut needed = vec![0; self.jobs.len()];
        for (index, cell) in self.cells.iter().enumerate() {
            let place = (
                index / self.configurations.len(),
                index % self.configurations.len(),
            );
            ensure(
                (cell.instance, cell.configuration) == place,
                "its cells are out of order",
            )?;
            ensure(
                (1..=MAX_RUNS_PER_CELL).contains(&cell.runs),
                "a cell has no runs, or too many",
            )?;
            let fits = self.jobs.get(cell.job).is_some_and(|planned| {
                planned.job.problem() == self.instances[cell.instance].digest
                    && planned.job.problem_revision() == self.instances[cell.instance].revision
                    && planned.job.reference_point
                        == self.instances[cell.instance].reference_point()
                    && planned.job.algorithm() == self.configurations[cell.configuration].algorithm
            });
            ensure(fits, "a cell has the job of another")?;
            needed[cell.job] = cell.runs.max(needed[cell.job]);
        }
        let mut keys = HashSet::new();
        for (planned, needed) in self.jobs.iter().zip(needed) {
            let job = &planned.job;
            check_name(job.algorithm())?;
            ensure(
                needed > 0 && planned.runs == needed,
                "a job's runs are not those of its cells",
            )?;
            let instance = self.instances.get(planned.instance);
            ensure(
                instance.is_some_and(|instance| instance.digest == job.problem()),
                "a job has the wrong instance",
            )?;
            ensure(
                job.campaign_seed == self.seed,
                "a job has the seed of another campaign",
            )?;
            ensure(keys.insert(job.key()), "a job is there twice")?;
            ensure(
                job.target().is_none_or(f64::is_finite),
                "a target is not finite",
            )?;
            let is_in_range = match job.budget() {
                Budget::Iterations(count)
                | Budget::Evaluations(count)
                | Budget::EvaluationsPerBit(count) => (1..=MAX_BUDGET).contains(&count),
                Budget::Seconds(seconds) => seconds > 0.0 && seconds <= MAX_BUDGET_SECONDS,
            };
            ensure(is_in_range, "a budget is out of range")?;
        }
        Ok(())
    }
}
