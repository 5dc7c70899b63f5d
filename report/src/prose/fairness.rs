//! Warnings that a comparison measures something other than the algorithms.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use volery_campaign::{Executor, Job};
use volery_engine::{Handling, Problem, Value};

use crate::analysis::Analysis;
use crate::results::{Cell, Results};
use volery_display::text::{self, counted, list};

/// Its solvers keep to the constraints in their own ways, whatever the key says.
const SOLVER: &str = "auto";

/// One problem of each kind that this program has.
fn samples(results: &Results) -> HashMap<&str, Arc<dyn Problem>> {
    let mut samples = HashMap::new();
    let planned = results
        .instances
        .iter()
        .filter_map(|it| it.planned.as_ref());
    for spec in planned.map(|instance| &instance.spec) {
        if !samples.contains_key(spec.kind.as_str())
            && let Ok(problem) = Executor::build(&results.registry, spec)
        {
            samples.insert(spec.kind.as_str(), problem);
        }
    }
    samples
}

/// The handling that a job ran with. Without its kind of problem, only a chosen one is known.
fn handling<'a>(job: &'a Job, problem: Option<&dyn Problem>) -> Option<&'a str> {
    let settings = job.settings();
    let Some(Value::Text(wanted)) = settings.get("constraints") else {
        return None;
    };
    match problem {
        Some(problem) if !problem.is_constrained() => None,
        _ if settings.is_changed("constraints") => Some(wanted),
        Some(problem) => Some(Handling::named(wanted)?.as_default_on(problem).name()),
        None => Some(Handling::Feasibility.name()),
    }
}

pub(super) fn mixed_handling(analysis: &Analysis) -> Option<String> {
    let results = &analysis.results;
    let kinds = samples(results);
    // For each instance on which they differ, the algorithms of each handling.
    let on_instance = |index: usize| {
        let kind = results.instances[index]
            .planned
            .as_ref()?
            .spec
            .kind
            .as_str();
        let mut users: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (algorithm, cell) in results.algorithms.iter().zip(results.cells(index)) {
            let is_solver = algorithm
                .configuration
                .as_ref()
                .is_some_and(|it| it.algorithm == SOLVER);
            let job = results
                .job(cell)
                .filter(|_| cell.is_started() && !is_solver);
            if let Some(name) = job.and_then(|job| handling(job, kinds.get(kind).map(Arc::as_ref)))
            {
                users.entry(name).or_default().push(&algorithm.label);
            }
        }
        (users.len() > 1).then_some((index, users))
    };
    let mixed: Vec<_> = (0..results.instances.len())
        .filter_map(on_instance)
        .collect();
    let (first, users) = mixed.first()?;
    let example = match mixed.iter().all(|(_, others)| others == users) {
        true => String::new(),
        false => format!(", as on {}", results.instances[*first].name),
    };
    let uses: Vec<String> = users
        .iter()
        .map(|(name, labels)| format!("`{name}` for {}", list(labels)))
        .collect();
    Some(format!(
        "The algorithms have different constraint handling on {}{example}: {}. That can decide the ranking. To compare \
         the algorithms alone, give all the same with the top-level key `constraints`, such as constraints = \"repair\", \
         and let none set its own.",
        text::share_of(mixed.len(), results.instances.len(), "instance"),
        uses.join("; ")
    ))
}

pub(super) fn no_iteration(analysis: &Analysis) -> Option<String> {
    let results = &analysis.results;
    let of_algorithm = |algorithm: usize| {
        let cells = || (0..results.instances.len()).map(|index| &results.cells(index)[algorithm]);
        let cut_short: usize = cells().map(|cell| cell.never_iterated).sum();
        let is_affected = |(cell, _): &(&Cell, _)| cell.never_iterated > 0;
        let instances = cells().zip(&results.instances).filter(is_affected);
        (cut_short > 0).then(|| {
            let runs = counted(cells().map(|cell| cell.runs.len()).sum(), "run");
            let names = list(instances.map(|(_, instance)| &instance.name));
            format!(
                "{} in {} of its {runs}, on {names}",
                analysis.label(algorithm),
                text::count(cut_short as u64)
            )
        })
    };
    let affected: Vec<String> = (0..results.algorithms.len())
        .filter_map(of_algorithm)
        .collect();
    (!affected.is_empty()).then(|| {
        format!(
            "The budget ended before the first iteration of {}. Those results show only how the algorithm starts; \
             raise the budget or lower the population.",
            affected.join("; and of ")
        )
    })
}
