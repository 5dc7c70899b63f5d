//! Crosses instances with configurations, and checks each pair.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use volery_datasets::text::quote;
use volery_engine::Problem;
use volery_families::NamedProblem;

use super::Planner;
use super::algorithms::Contestant;
use super::optima::{self, Wanted};
use super::overrides::Override;
use super::protocol::Protocol;
use super::{problems, proofs};
use crate::execute::check_pair;
use crate::limits::{MAX_CELLS, MAX_INSTANCE_BYTES, MAX_INSTANCES, MAX_RUNS};
use crate::{Cell, Digest, Error, Executor, Instance, Job, PlannedJob};
use volery_datasets::keys::{Entry, check_name};

/// The instances, cells and jobs of a plan.
type Table = (Vec<Instance>, Vec<Cell>, Vec<PlannedJob>);

/// A checked pair. Its job has no target yet, since that may be an optimum that is still to be proved.
struct Pair<'a> {
    instance: usize,
    configuration: usize,
    protocol: Protocol<'a>,
    job: Job,
}

pub(super) struct Cells<'a> {
    planner: Planner<'a>,
    seed: u64,
    protocol: Protocol<'a>,
    contestants: &'a [Contestant<'a>],
    overrides: &'a [Override<'a>],

    instances: Vec<Instance>,
    pairs: Vec<Pair<'a>>,
    wanted: Vec<Wanted>,

    /// The line of each instance's entry, by its name in lower case.
    name_lines: HashMap<String, usize>,
    aliases: Vec<String>,
    instance_bytes: usize,
    runs: u64,
}

impl<'a> Cells<'a> {
    pub(super) fn new(
        planner: Planner<'a>,
        seed: u64,
        protocol: Protocol<'a>,
        contestants: &'a [Contestant<'a>],
        overrides: &'a [Override<'a>],
    ) -> Self {
        Self {
            planner,
            seed,
            protocol,
            contestants,
            overrides,
            instances: Vec::new(),
            pairs: Vec::new(),
            wanted: Vec::new(),
            name_lines: HashMap::new(),
            aliases: Vec::new(),
            instance_bytes: 0,
            runs: 0,
        }
    }

    /// Adds the instances of one entry.
    pub(super) fn add(&mut self, entry: &'a Entry, loaded: Vec<NamedProblem>) -> Result<(), Error> {
        let protocol = self.protocol.under(Protocol::read(entry)?);
        let count = self.instances.len() + loaded.len();
        check_count(entry, count)?;
        within(
            entry,
            (count * self.contestants.len()) as u64,
            MAX_CELLS as u64,
            "pairs of instance and configuration",
        )?;
        let details: Vec<_> = loaded.iter().map(NamedProblem::details).collect();
        let payloads = loaded.iter().map(|each| &each.spec.payload);
        self.instance_bytes += payloads.chain(&details).map(Vec::len).sum::<usize>();
        within(
            entry,
            self.instance_bytes as u64,
            MAX_INSTANCE_BYTES as u64,
            "bytes of instance data",
        )?;

        for (named, details) in loaded.into_iter().zip(details) {
            let NamedProblem {
                name,
                aliases,
                origin,
                spec,
                reference,
                exact_front,
                reference_point,
                ..
            } = named;
            self.planner.proceed()?;
            check_name(&name).map_err(|fault| {
                entry.error(format!("{fault}; give the instance another `name`"))
            })?;
            if reference.is_some_and(|known| !known.value.is_finite()) {
                return Err(entry
                    .error(format!("the known value of {} is not finite", quote(&name)))
                    .into());
            }
            if let Some(line) = self.name_lines.insert(name.to_lowercase(), entry.line()) {
                return Err(entry.error(format!(
                    "the entry on line {line} also has an instance {}; remove one, or give it another `name`",
                    quote(&name)
                )).into());
            }
            let problem = Executor::build(self.planner.registry, &spec)
                .map_err(|error| entry.error(format!("{}: {error}", quote(&name))))?;
            let objectives =
                problems::objectives(entry, &name, &*problem, reference_point, exact_front)?;
            let optimum = || match &objectives {
                Some(space) => space.exact_hypervolume(),
                None => problem.optimum(),
            };
            #[allow(deprecated)]
            let instance = Instance {
                reference: reference.or_else(|| optimum().and_then(optima::optimal)),
                objectives: objectives.map(Arc::new),
                digest: Digest::of_problem(&spec),
                revision: self
                    .planner
                    .registry
                    .problem_revision(&spec.kind)
                    .unwrap_or(1),
                spec: Arc::new(spec),
                bits: problem.bits(),
                direction: problem.direction(),
                name,
                origin,
                annex: details,
            };
            let prover = (problem.solver().and_then(|solver| solver.prover()))
                .filter(|_| instance.reference.is_none());
            let first_pair = self.pairs.len();
            self.add_pairs(&instance, &aliases, &*problem, protocol)?;
            let mut protocols = self.pairs[first_pair..].iter().map(|pair| pair.protocol);
            if let Some(prover) = prover {
                self.wanted.push(Wanted {
                    instance: self.instances.len(),
                    key: proofs::key(self.planner.registry, &instance, prover),
                    is_needed: protocols.any(|each| each.needs_reference()),
                });
            } else {
                protocols.try_for_each(|each| each.target(&instance).map(drop))?;
            }
            within(entry, self.runs, MAX_RUNS, "runs")?;
            self.instances.push(instance);
            self.aliases.extend(aliases);
        }
        Ok(())
    }

    fn add_pairs(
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
                revision: (self.planner.registry)
                    .algorithm_revision(&contestant.description, &instance.spec.kind),
                kind: instance.spec.kind.clone(),
                problem_revision: instance.revision,
                settings,
                budget,
                target: None,
                reference_point: instance.reference_point(),
                identity: OnceLock::new(),
            };
            self.pairs.push(Pair {
                instance: self.instances.len(),
                configuration,
                protocol,
                job,
            });
            self.runs += u64::from(protocol.runs());
        }
        Ok(())
    }

    /// Makes the last checks, and only then the proofs, which can take long.
    pub(super) fn finish(mut self, campaign: &Entry) -> Result<Table, Error> {
        if self.instances.is_empty() {
            return Err(campaign.error("the campaign has no problem; add `[[problems]]` and under it `suite = \"pisinger\"`").into());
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
        optima::prove(&self.planner, &mut self.instances, &self.wanted)?;
        tabulate(self.instances, self.pairs)
    }
}

pub(super) fn check_count(entry: &Entry, instances: usize) -> Result<(), Error> {
    within(entry, instances as u64, MAX_INSTANCES as u64, "instances")
}

/// Gives each pair its target, and pairs with the same work one job.
fn tabulate(instances: Vec<Instance>, pairs: Vec<Pair<'_>>) -> Result<Table, Error> {
    let (mut cells, mut jobs, mut job_indices) = (Vec::new(), Vec::new(), HashMap::new());
    for pair in pairs {
        let (instance, runs) = (pair.instance, pair.protocol.runs());
        let job = Job {
            target: pair.protocol.target(&instances[instance])?,
            ..pair.job
        };
        let job = *job_indices.entry(job.key()).or_insert_with(|| {
            jobs.push(PlannedJob {
                job,
                instance,
                runs,
            });
            jobs.len() - 1
        });
        jobs[job].runs = jobs[job].runs.max(runs);
        cells.push(Cell {
            instance,
            configuration: pair.configuration,
            job,
            runs,
        });
    }
    Ok((instances, cells, jobs))
}

fn within(entry: &Entry, count: u64, limit: u64, what: &str) -> Result<(), Error> {
    if count > limit {
        return Err(entry
            .error(format!(
                "with this entry the campaign passes the limit of {limit} {what}; split it"
            ))
            .into());
    }
    Ok(())
}
