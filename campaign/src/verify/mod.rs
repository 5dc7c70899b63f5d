//! Checks a result folder against this program: every solution, a sample of runs, and the tables.

mod fronts;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufRead, BufReader, Lines};
use std::path::Path;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;
use volery_engine::pareto::ObjectiveSpace;
use volery_engine::{Outcome, Problem, Registry, Score};

use crate::execute::catching;
use crate::export::{RUNS_FILE, SOLUTIONS_FILE, format_fronts, format_tables, front_files};
use crate::revisions::Mismatch;
use crate::{Cell, Error, Executor, Job, Results, RunRecord, RunState};

/// How many faults are described.
const MAX_DESCRIBED: usize = 20;

/// What [`verify`] checked and found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Verification {
    /// Solutions that were scored again.
    pub rescored: u64,
    /// Runs that were done again from their seeds.
    pub replayed: u64,
    /// Runs that cannot be replayed, because their budget is in seconds.
    pub unrepeatable: u64,
    /// Runs that cannot be replayed, because this program has another revision of their algorithm
    /// or their problem.
    pub outdated: u64,
    /// Those of them whose solutions the revised problem scores differently, or cannot score. That
    /// is no fault.
    pub scored_differently: u64,
    /// Those revisions, in words.
    pub revisions: BTreeSet<String>,
    /// Runs of the plan that have no result.
    pub absent: u64,
    /// How many checks failed.
    pub fault_count: u64,
    /// The first few of them.
    pub faults: Vec<String>,
}

impl Verification {
    fn fault(&mut self, fault: String) {
        self.fault_count += 1;
        if self.faults.len() < MAX_DESCRIBED {
            self.faults.push(fault);
        }
    }

    fn merge(mut self, other: Self) -> Self {
        self.rescored += other.rescored;
        self.replayed += other.replayed;
        self.unrepeatable += other.unrepeatable;
        self.outdated += other.outdated;
        self.scored_differently += other.scored_differently;
        self.revisions.extend(other.revisions);
        self.absent += other.absent;
        self.fault_count += other.fault_count;
        self.faults.extend(other.faults);
        self.faults.truncate(MAX_DESCRIBED);
        self
    }
}

/// Scores every solution in the result folder `dir` afresh, replays up to `replays` of its runs,
/// and compares `runs.csv`, `solutions.csv` and `fronts/` with the journal.
pub fn verify(dir: &Path, registry: &Registry, replays: u64) -> Result<Verification, Error> {
    let results = Results::open(dir)?;
    let plan = results.plan();
    plan.validate_with(registry, |_, _| Ok(()))?;
    let sample = sample(&results, registry, replays);

    // A job that cells share is checked once, under the first cell that has all of its runs.
    let mut seen = vec![false; plan.jobs.len()];
    let is_first = |cell: &&Cell| {
        cell.runs == plan.jobs[cell.job].runs && !std::mem::replace(&mut seen[cell.job], true)
    };
    let cells: Vec<&Cell> = plan.cells.iter().filter(is_first).collect();
    let instances = cells
        .par_chunk_by(|a, b| a.instance == b.instance)
        .map(|cells| {
            let instance = &plan.instances[cells[0].instance];
            let is_revised = Mismatch::of_problem(registry, plan.job(cells[0])).is_some();
            let problem = match Executor::build(registry, &instance.spec) {
                Ok(problem) => Some(problem),
                Err(_) if is_revised => None,
                Err(error) => {
                    return Err(Error::Input(format!(
                        "`{}`: {error}; verify with the program that ran the campaign",
                        instance.name
                    )));
                }
            };
            let checked = cells.par_iter().map(|cell| {
                check_cell(
                    &results,
                    registry,
                    cell,
                    problem.as_deref(),
                    &sample[cell.job],
                )
            });
            checked.try_reduce(Verification::default, |a, b| Ok(a.merge(b)))
        });
    let mut verification = instances.try_reduce(Verification::default, |a, b| Ok(a.merge(b)))?;
    verification.absent = plan.total_runs() - results.done_runs();
    if let Some(damage) = results.damage() {
        verification.fault(format!("{damage}. Run the campaign again to redo them"));
    }

    let (mut runs, mut solutions) = (
        Comparison::new(dir, RUNS_FILE),
        Comparison::new(dir, SOLUTIONS_FILE),
    );
    format_tables(
        &results,
        |rows| runs.expect(rows),
        |rows| solutions.expect(rows),
    )?;
    [runs, solutions]
        .into_iter()
        .filter_map(Comparison::finish)
        .for_each(|fault| verification.fault(fault));
    for (instance, name) in front_files(plan) {
        let mut fronts = Comparison::new(dir, &name);
        format_fronts(&results, instance, |rows| fronts.expect(rows))?;
        fronts
            .finish()
            .into_iter()
            .for_each(|fault| verification.fault(fault));
    }
    Ok(verification)
}

/// For each job, the runs to replay. The sample is spread over the configurations first, then
/// over their instances, and is the same each time.
fn sample(results: &Results, registry: &Registry, size: u64) -> Vec<Vec<u32>> {
    let plan = results.plan();
    let mut cells: Vec<&Cell> = plan
        .cells
        .iter()
        .filter(|cell| {
            plan.job(cell).is_repeatable() && Mismatch::of(registry, plan.job(cell)).is_none()
        })
        .collect();
    cells.sort_by_key(|cell| plan.job(cell).key());
    let mut turns = vec![0; plan.configurations.len()];
    let mut seen = vec![false; plan.jobs.len()];
    let mut jobs = Vec::new();
    for cell in cells {
        if !std::mem::replace(&mut seen[cell.job], true) {
            turns[cell.configuration] += 1;
            jobs.push((turns[cell.configuration], cell.job));
        }
    }
    jobs.sort_unstable();

    let mut sample = vec![Vec::new(); plan.jobs.len()];
    let mut sources: Vec<_> = jobs
        .iter()
        .map(|&(_, job)| (job, results.runs(job, RunState::Done)))
        .collect();
    let mut left = size;
    while left > 0 && !sources.is_empty() {
        sources.retain_mut(|(job, runs)| {
            let Some(run) = runs.next().filter(|_| left > 0) else {
                return false;
            };
            sample[*job].push(run);
            left -= 1;
            true
        });
    }
    sample
}

fn check_cell(
    results: &Results,
    registry: &Registry,
    cell: &Cell,
    problem: Option<&dyn Problem>,
    sample: &[u32],
) -> Result<Verification, Error> {
    let plan = results.plan();
    let job = plan.job(cell);
    let pair = format!(
        "`{}` on `{}`",
        plan.configurations[cell.configuration].label, plan.instances[cell.instance].name
    );
    let mismatch = Mismatch::of(registry, job);
    let is_revised = Mismatch::of_problem(registry, job).is_some();
    let mut found = Verification::default();
    for record in results.records(cell) {
        let record = record?;
        let Ok(outcome) = &record.outcome else {
            continue;
        };
        found.rescored += u64::from(problem.is_some()) * record.front.len().max(1) as u64;
        found.unrepeatable += u64::from(!job.is_repeatable() && mismatch.is_none());
        found.outdated += u64::from(mismatch.is_some());
        let space = plan.instances[cell.instance].objectives.as_deref();
        match problem.map(|problem| rescore(problem, space, job, &record, outcome)) {
            Some(Ok(())) => {}
            Some(Err(fault)) if !is_revised => {
                found.fault(format!("{pair}, run {}: {fault}", record.run))
            }
            _ => found.scored_differently += 1,
        }
    }
    (found.revisions).extend(
        mismatch
            .filter(|_| found.outdated > 0)
            .map(|it| it.to_string()),
    );
    let Some(problem) = problem.filter(|_| !sample.is_empty()) else {
        return Ok(found);
    };
    let executor = match Executor::new(registry, job, problem) {
        Ok(executor) => executor,
        Err(error) => {
            found.fault(format!("{pair} cannot be replayed: {error}; verify with the program that ran it, or with --replay 0"));
            return Ok(found);
        }
    };
    let replay = |&run: &u32| {
        let stored = results
            .record(cell.job, run)?
            .map(|record| (record.outcome, record.front));
        let again = executor
            .execute(run, &AtomicBool::new(false))
            .map(|record| (record.outcome, record.front));
        let mut found = Verification {
            replayed: 1,
            ..Verification::default()
        };
        if again != stored {
            found.fault(format!(
                "{pair}, run {run}: a replay from its seed ends differently"
            ));
        }
        Ok(found)
    };
    sample
        .par_iter()
        .map(replay)
        .try_reduce(Verification::default, |a, b| Ok(a.merge(b)))
        .map(|replays| found.merge(replays))
}

fn rescore(
    problem: &dyn Problem,
    space: Option<&ObjectiveSpace>,
    job: &Job,
    record: &RunRecord,
    outcome: &Outcome,
) -> Result<(), String> {
    let own = catching(|| problem.for_run(job.campaign_seed, record.run))?;
    let problem = own.as_deref().unwrap_or(problem);
    if let Some((pareto, space)) = problem.pareto().zip(space) {
        return catching(|| fronts::check(pareto, space, outcome, &record.front))?;
    }
    if outcome.bits.len() != problem.bits() {
        return Err(format!(
            "the solution has {} bits, and the instance {}",
            outcome.bits.len(),
            problem.bits()
        ));
    }
    let (stored, fresh) = (outcome.best, catching(|| problem.try_score(&outcome.bits))?);
    let fresh = fresh.map_err(|error| format!("the solution cannot be scored: {error}"))?;
    let describe = |score: Score| match score.is_feasible() {
        true => score.value.to_string(),
        false => format!("{} with a violation of {}", score.value, score.violation),
    };
    if fresh == stored {
        return Ok(());
    }
    Err(format!(
        "the solution is recorded as {} but scores {}",
        describe(stored),
        describe(fresh)
    ))
}

/// Compares a table on disk with the rows that it should have.
struct Comparison<'a> {
    name: &'a str,
    lines: Option<Lines<BufReader<File>>>,
    line: u64,
    differs: bool,
}

impl<'a> Comparison<'a> {
    fn new(dir: &Path, name: &'a str) -> Self {
        let lines = File::open(dir.join(name))
            .ok()
            .map(|file| BufReader::new(file).lines());
        Self {
            name,
            lines,
            line: 1,
            differs: false,
        }
    }

    fn expect(&mut self, rows: &str) -> Result<(), Error> {
        for row in rows.lines() {
            let Some(lines) = self.lines.as_mut().filter(|_| !self.differs) else {
                break;
            };
            self.differs = !matches!(lines.next(), Some(Ok(found)) if found == row);
            self.line += u64::from(!self.differs);
        }
        Ok(())
    }

    fn finish(self) -> Option<String> {
        let remedy = "`volery run` or `volery results` writes it afresh";
        let Some(mut lines) = self.lines else {
            return Some(format!("{} is missing; {remedy}", self.name));
        };
        (self.differs || lines.next().is_some()).then(|| {
            format!(
                "{}, line {}: this is not what the journal holds; {remedy}",
                self.name, self.line
            )
        })
    }
}
