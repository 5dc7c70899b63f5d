//! Crosses instances with configurations, and checks each pair.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use volery_datasets::Reference;
use volery_datasets::text::quote;
use volery_engine::{KnapsackData, Problem, ProblemSpec, Registry, prove};

use super::Loaded;
use super::algorithms::Contestant;
use super::overrides::Override;
use super::protocol::Protocol;
use crate::execute::check_pair;
use crate::file::Entry;
use crate::limits::{MAX_CELLS, MAX_INSTANCE_BYTES, MAX_INSTANCES, MAX_RUNS};
use crate::{Cell, Digest, Error, Executor, Instance, Job, JobKey, PlannedJob};

/// The instances, cells and jobs of a plan.
type Table = (Vec<Instance>, Vec<Cell>, Vec<PlannedJob>);

pub(super) struct Cells<'a> {
    registry: &'a Registry,
    seed: u64,
    protocol: Protocol<'a>,
    contestants: &'a [Contestant<'a>],
    overrides: &'a [Override<'a>],

    instances: Vec<Instance>,
    cells: Vec<Cell>,
    jobs: Vec<PlannedJob>,

    job_indices: HashMap<JobKey, usize>,
    /// The line of each instance's entry, by its name in lower case.
    name_lines: HashMap<String, usize>,
    aliases: Vec<String>,
    instance_bytes: usize,
    runs: u64,
}

impl<'a> Cells<'a> {
    pub(super) fn new(
        registry: &'a Registry,
        seed: u64,
        protocol: Protocol<'a>,
        contestants: &'a [Contestant<'a>],
        overrides: &'a [Override<'a>],
    ) -> Self {
        Self {
            registry,
            seed,
            protocol,
            contestants,
            overrides,
            instances: Vec::new(),
            cells: Vec::new(),
            jobs: Vec::new(),
            job_indices: HashMap::new(),
            name_lines: HashMap::new(),
            aliases: Vec::new(),
            instance_bytes: 0,
            runs: 0,
        }
    }

    /// Adds the instances of one entry.
    pub(super) fn add(&mut self, entry: &'a Entry, loaded: Vec<Loaded>) -> Result<(), Error> {
        let protocol = self.protocol.under(Protocol::read(entry)?);
        let count = self.instances.len() + loaded.len();
        within(entry, count as u64, MAX_INSTANCES as u64, "instances")?;
        within(
            entry,
            (count * self.contestants.len()) as u64,
            MAX_CELLS as u64,
            "pairs of instance and configuration",
        )?;
        self.instance_bytes += loaded
            .iter()
            .map(|each| each.spec.payload.len() + each.annex.len())
            .sum::<usize>();
        within(
            entry,
            self.instance_bytes as u64,
            MAX_INSTANCE_BYTES as u64,
            "bytes of instance data",
        )?;

        for Loaded {
            name,
            aliases,
            origin,
            spec,
            reference,
            annex,
        } in loaded
        {
            if let Some(line) = self.name_lines.insert(name.to_lowercase(), entry.line()) {
                return Err(entry.error(format!(
                    "the entry on line {line} also has an instance {}; remove one, or give it another `name`",
                    quote(&name)
                )));
            }
            let problem = Executor::build(self.registry, &spec)
                .map_err(|error| entry.error(format!("{}: {error}", quote(&name))))?;
            let instance = Instance {
                reference: reference.or_else(|| own_reference(&*problem, &spec)),
                digest: Digest::of_problem(&spec),
                spec: Arc::new(spec),
                bits: problem.bits(),
                direction: problem.direction(),
                name,
                origin,
                annex,
            };
            self.add_cells(&instance, &aliases, &*problem, protocol)?;
            within(entry, self.runs, MAX_RUNS, "runs")?;
            self.instances.push(instance);
            self.aliases.extend(aliases);
        }
        Ok(())
    }

    fn add_cells(
        &mut self,
        instance: &Instance,
        aliases: &[String],
        problem: &dyn Problem,
        protocol: Protocol<'a>,
    ) -> Result<(), Error> {
        let names: Vec<&str> = [&instance.name]
            .into_iter()
            .chain(aliases)
            .map(String::as_str)
            .collect();
        let overrides: Vec<_> = self
            .overrides
            .iter()
            .filter(|each| each.covers(&names, instance.bits))
            .collect();

        for (configuration, contestant) in self.contestants.iter().enumerate() {
            let overrides = overrides
                .iter()
                .filter(|each| each.configurations[configuration]);
            let protocol = overrides
                .clone()
                .fold(protocol.under(contestant.protocol), |all, each| {
                    all.under(each.protocol)
                });
            let changes: Vec<_> = overrides
                .flat_map(|each| &each.parameters)
                .copied()
                .collect();
            let settings = contestant.settings_on(problem, &changes)?;
            let refuse = |why: &str| {
                let (label, name) = (
                    quote(&contestant.configuration.label),
                    quote(&instance.name),
                );
                contestant
                    .entry
                    .error(format!("{label} cannot run on {name}: {why}"))
            };
            check_pair(problem, contestant.algorithm, &settings).map_err(|why| refuse(&why))?;
            let budget = protocol.budget.ok_or_else(|| {
                refuse("there is no budget; add `budget = { iterations = 1000 }` at the top of the file")
            })?;
            let job = Job {
                campaign_seed: self.seed,
                problem: instance.digest,
                algorithm: contestant.configuration.algorithm.clone(),
                revision: contestant.description.revision,
                settings,
                budget,
                target: protocol.target(instance)?,
                identity: OnceLock::new(),
            };
            let (instance, runs) = (self.instances.len(), protocol.runs());
            let job = *self.job_indices.entry(job.key()).or_insert_with(|| {
                self.jobs.push(PlannedJob {
                    job,
                    instance,
                    runs,
                });
                self.jobs.len() - 1
            });
            self.jobs[job].runs = self.jobs[job].runs.max(runs);
            self.cells.push(Cell {
                instance,
                configuration,
                job,
                runs,
            });
            self.runs += u64::from(runs);
        }
        Ok(())
    }

    pub(super) fn finish(self, campaign: &Entry) -> Result<Table, Error> {
        if self.instances.is_empty() {
            return Err(campaign.error("the campaign has no problem; add `[[problems]]` and under it `suite = \"pisinger\"`"));
        }
        let names = self
            .instances
            .iter()
            .map(|instance| &instance.name)
            .chain(&self.aliases);
        let names: Vec<&str> = names.map(String::as_str).collect();
        for pattern in self.overrides.iter().flat_map(|each| &each.instances) {
            pattern.check("instance", &names)?;
        }
        Ok((self.instances, self.cells, self.jobs))
    }
}

fn within(entry: &Entry, count: u64, limit: u64, what: &str) -> Result<(), Error> {
    if count > limit {
        return Err(entry.error(format!(
            "with this entry the campaign passes the limit of {limit} {what}; split it"
        )));
    }
    Ok(())
}

/// The optimum of an instance that came without one, if the problem knows it or the solver proves it.
fn own_reference(problem: &dyn Problem, spec: &ProblemSpec) -> Option<Reference> {
    problem
        .optimum()
        .or_else(|| prove(&KnapsackData::from_spec(spec)?, None).ok()?.optimum)
        .filter(|value| value.is_finite())
        .map(|value| Reference {
            value,
            optimal: true,
        })
}
