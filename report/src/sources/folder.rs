//! Result folders as sources.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use volery_campaign::{Configuration, Job, JobKey};
use volery_datasets::text::quote;
use volery_engine::Direction;
use volery_engine::pareto::ObjectiveSpace;

use super::Merger;
use crate::Error;
use crate::results::Kind;
use crate::results::{BestRun, Cell, Folder, Instance, Origin, Run, each_record};

impl Merger {
    /// Enters a folder's cells. Runs with the same label and set-up as earlier ones join them.
    pub(super) fn add_folder(&mut self, path: &Path) -> Result<(), Error> {
        let stored = volery_campaign::Results::open(path)?;
        let plan = Arc::clone(stored.plan());
        let folder = self.folders.len();
        (self.remarks).extend(stored.damage().map(|damage| {
            format!("The file {damage}. Run the campaign again to redo what was lost.")
        }));
        self.folders.push(Folder {
            path: path.to_owned(),
            stored,
        });
        let instances: Vec<usize> = plan
            .instances
            .iter()
            .map(|instance| self.planned_instance(instance, path))
            .collect::<Result<_, _>>()?;
        let mut columns = vec![Vec::new(); plan.configurations.len()];
        plan.cells
            .iter()
            .for_each(|cell| columns[cell.configuration].push(*cell));

        for (configuration, cells) in plan.configurations.iter().zip(columns) {
            let differs = |merger: &Self, known: usize| {
                let clashes = |cell: &volery_campaign::Cell| {
                    let earlier = merger.cells.get(&(instances[cell.instance], known));
                    earlier.is_some_and(|earlier| {
                        !same_but_for_seed(earlier.origins[0].job(&merger.folders), plan.job(cell))
                    })
                };
                let earlier = merger.algorithms[known].configuration.as_ref();
                !earlier.is_some_and(|earlier| same_settings(earlier, configuration))
                    || cells.iter().any(clashes)
            };
            let algorithm =
                self.algorithm(&configuration.label, Some(configuration), path, differs)?;
            for cell in cells {
                let instance = instances[cell.instance];
                self.cells
                    .entry((instance, algorithm))
                    .or_default()
                    .origins
                    .push(Origin { folder, cell });
                let target = &mut self.instances[instance].target;
                *target = target.or(plan.job(&cell).target());
            }
        }
        Ok(())
    }

    fn planned_instance(
        &mut self,
        planned: &volery_campaign::Instance,
        path: &Path,
    ) -> Result<usize, Error> {
        let index = *self
            .planned_names
            .entry(planned.name.to_lowercase())
            .or_insert(self.instances.len());
        if index == self.instances.len() {
            self.instances.push(Instance {
                name: planned.name.clone(),
                direction: planned.direction,
                reference: None,
                target: None,
                planned: Some(planned.clone()),
            });
        }
        let instance = &mut self.instances[index];
        if instance
            .planned
            .as_ref()
            .is_some_and(|earlier| earlier.digest != planned.digest)
        {
            return Err(Error::Input(format!(
                "{}: its instance {} has other data than the one of that name in an earlier folder, so \
                 their results cannot be compared; report on the folders separately, or rename one instance",
                path.display(),
                quote(&planned.name)
            )));
        }
        if (instance.planned.as_ref()).is_some_and(|earlier| earlier.revision != planned.revision) {
            return Err(Error::Input(format!(
                "{}: its instance {} was scored by another revision of its problem than in an earlier \
                 folder, so their results cannot be compared; run the older campaign again",
                path.display(),
                quote(&planned.name)
            )));
        }
        let corner = |space: Option<&ObjectiveSpace>| space.map(|it| it.reference_point.clone());
        if corner(instance.objectives()) != corner(planned.objectives.as_deref()) {
            return Err(Error::Input(format!(
                "{}: its instance {} has another reference point than in an earlier folder, so their \
                 hypervolumes cannot be compared; give both campaigns the same `reference_point`",
                path.display(),
                quote(&planned.name)
            )));
        }
        let kind = |optimal| {
            if optimal {
                Kind::Optimum
            } else {
                Kind::BestKnown
            }
        };
        let reference = planned
            .reference
            .map(|reference| (reference.value, kind(reference.optimal)));
        instance.reference = instance.reference.or(reference);
        Ok(index)
    }

    pub(super) fn load_stored_runs(&mut self) -> Result<(), Error> {
        let (folders, instances) = (&self.folders, &self.instances);
        self.cells
            .par_iter_mut()
            .try_for_each(|(&(instance, _), cell)| {
                load(cell, folders, instances[instance].direction)
            })
    }
}

fn same_settings(a: &Configuration, b: &Configuration) -> bool {
    a.algorithm == b.algorithm && a.settings.changed() == b.settings.changed()
}

fn same_but_for_seed(a: &Job, b: &Job) -> bool {
    let set_up = |job: &Job| {
        (
            job.revision(),
            job.settings().changed(),
            job.budget(),
            job.target(),
        )
    };
    set_up(a) == set_up(b)
}

fn load(cell: &mut Cell, folders: &[Folder], direction: Direction) -> Result<(), Error> {
    let target = cell
        .origins
        .first()
        .and_then(|origin| origin.job(folders).target());
    each_record(folders, &cell.origins, |record| {
        match record.outcome {
            Ok(outcome) => {
                let (value, feasible) = (outcome.best.value, outcome.best.violation == 0.0);
                let has_arrived =
                    feasible && target.is_some_and(|target| direction.reaches(value, target));
                cell.never_iterated += usize::from(outcome.iterations == 0 && !has_arrived);
                cell.runs.push(Run {
                    value,
                    feasible,
                    evaluations: Some(outcome.evaluations),
                    evaluations_to_best: Some(outcome.evaluations_to_best),
                    seconds: Some(record.seconds),
                });
                if feasible
                    && cell
                        .best
                        .as_ref()
                        .is_none_or(|best| direction.better(value, best.value))
                {
                    cell.best = Some(BestRun {
                        job: record.job,
                        run: record.run,
                        value,
                    });
                }
            }
            Err(reason) => {
                cell.failed += 1;
                cell.failure.get_or_insert(reason);
            }
        }
        Ok(())
    })?;
    cell.runs.shrink_to_fit();
    let mut planned: HashMap<JobKey, u32> = HashMap::new();
    for origin in &cell.origins {
        let runs = planned.entry(origin.job(folders).key()).or_default();
        *runs = origin.cell.runs.max(*runs);
    }
    cell.pending =
        planned.into_values().map(u64::from).sum::<u64>() - (cell.runs.len() + cell.failed) as u64;
    Ok(())
}
