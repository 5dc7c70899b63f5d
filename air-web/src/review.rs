//! What is wrong with a scenario, said beside the field that can put it right.

use serde::Serialize;
use volery_datasets::Error;
use volery_engine::air::Objective;
use volery_engine::{Algorithm, Registry};
use volery_families::air::explore::concern;
use volery_families::air::{Blamed, Case, Clash, Conflict, Window};

use crate::fault::Fault;
use crate::scenario::{AUTO, Effect, Scenario, Settings};

/// The readers' advice to the author of a campaign file, and the same for the user of a page.
const ADVICE: [(&str, &str); 9] = [
    ("add them to `cases`", "add them to the case counts"),
    ("narrow `from` and `to`", "narrow the dates"),
    (
        "set `allow_missing_days = true`",
        "allow days without flights",
    ),
    ("`from` (", "the first day ("),
    ("`to` (", "the last day ("),
    (
        "`columns` can name other headings",
        "say below what each column is",
    ),
    (
        "`columns` chooses another",
        "you can choose another among the columns",
    ),
    ("set `into` to", "set “Arrivals in” to"),
    ("and `into` chooses", "and “Arrivals in” chooses"),
];

/// The same for advice that runs to the end of a message.
const ENDINGS: [(&str, &str); 2] = [
    ("Name the heading, as in", "Say below which column that is"),
    (
        "the header has no column `risk`;",
        "the flights have no column for their risk. Add a file of case counts, or of prevalence by country",
    ),
];

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Problem {
    /// A key of the settings or of their reading, `rule-N`, or `data`.
    pub field: String,
    pub message: String,
}

/// A reader's message as a sentence for the page.
pub(crate) fn sentence(message: &str) -> String {
    let ending =
        |(start, advice): &(&str, &str)| Some(format!("{}{advice}", message.split_once(start)?.0));
    let message = ENDINGS
        .iter()
        .find_map(ending)
        .unwrap_or_else(|| message.to_owned());
    let mut text = ADVICE
        .iter()
        .fold(message, |text, it| text.replace(it.0, it.1));
    // A file's name keeps its case.
    let is_word = text
        .split(' ')
        .next()
        .is_some_and(|it| it.bytes().all(|byte| byte.is_ascii_lowercase()));
    if let Some(first) = text.get_mut(..1).filter(|_| is_word) {
        first.make_ascii_uppercase();
    }
    if !text.ends_with(['.', '?']) {
        text.push('.');
    }
    text
}

impl Problem {
    pub fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        let (field, message) = (field.into(), message.into());
        Self { field, message }
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self::input(problem.message)
    }
}

impl From<Vec<Problem>> for Fault {
    fn from(problems: Vec<Problem>) -> Self {
        Self::input(problems.first().map_or("", |it| &it.message))
    }
}

/// An algorithm at its defaults, if it can search the case.
pub(crate) fn algorithm<'a>(
    registry: &'a Registry,
    name: &str,
    case: &Case,
) -> Result<(&'a dyn Algorithm, volery_engine::Settings), String> {
    let algorithm = registry
        .algorithm(name)
        .ok_or("this server has no such algorithm")?;
    let settings = algorithm.describe().resolve(&[]).map_err(|it| it.message)?;
    volery_engine::check(&case.problem, algorithm, &settings).map_err(|it| it.to_string())?;
    Ok((algorithm, settings))
}

/// The scenario as a case called `name`.
pub(crate) fn pose(
    name: &str,
    scenario: &Scenario,
    window: &Window,
    registry: &Registry,
) -> Result<Case, Vec<Problem>> {
    let settings = &scenario.settings;
    match Case::on_window(&scenario.keys(name), window) {
        Ok(Ok(case)) => match algorithm(registry, &settings.algorithm, &case) {
            Err(fault) if settings.algorithm != AUTO => {
                Err(vec![Problem::new("algorithm", sentence(&fault))])
            }
            _ => Ok(case),
        },
        Ok(Err(conflict)) => Err(of_conflict(&conflict, settings)),
        Err(error) => Err(of_keys(&error, settings, window)),
    }
}

/// Tries each part by itself, to find those that an error is about.
fn of_keys(error: &Error, settings: &Settings, window: &Window) -> Vec<Problem> {
    let mut problems = Vec::new();
    for objective in Objective::ALL
        .into_iter()
        .filter(|it| settings.ranking.iter().any(|name| name == it.name()))
    {
        if window.flights().check_objective(objective).is_err() {
            let message = format!(
                "The flights have no figures for “{}”. Leave it out.",
                concern(objective)
            );
            problems.push(Problem::new("ranking", message));
        }
    }
    for (at, rule) in settings.rules.iter().enumerate() {
        if let Err(error) = window.explain(&rule.keys()) {
            problems.push(Problem::new(
                format!("rule-{at}"),
                sentence(error.message()),
            ));
        }
    }
    if problems.is_empty() {
        let field = if error.message().starts_with("`even_cut`") {
            "even_cut"
        } else {
            "rules"
        };
        problems.push(Problem::new(field, sentence(error.message())));
    }
    problems
}

/// The field of a rule, and what to call it.
fn locate(blamed: &Blamed, settings: &Settings) -> (String, String) {
    let effect = Effect::ALL.into_iter().find(|it| it.key() == blamed.key);
    let Some((at, rule)) = effect.and_then(|it| settings.rules_with(it).nth(blamed.place)) else {
        return (blamed.key.to_owned(), format!("“{}”", blamed.description));
    };
    let name = match rule.effect {
        Effect::KeepOpen => format!("“Keep open: {}”", rule.label),
        Effect::KeepClosed => format!("“Keep closed: {}”", rule.label),
        Effect::MinimumTraffic => format!("“Keep a share: {}”", rule.label),
    };
    (format!("rule-{at}"), name)
}

/// The first is the whole story.
fn of_conflict(conflict: &Conflict, settings: &Settings) -> Vec<Problem> {
    let (mut fields, names): (Vec<_>, Vec<_>) = conflict
        .blamed
        .iter()
        .map(|it| locate(it, settings))
        .unzip();
    let rules = match names.len() {
        ..=3 => names.join(" and "),
        count => format!("the {count} marked rules"),
    };
    let message = match &conflict.clash {
        Clash::Both(connection) => {
            format!(
                "{rules} contradict each other: both cover {connection}. Remove one, or give them different dates."
            )
        }
        Clash::Together(open, closed) => format!(
            "{rules} contradict each other: one decision covers {open}, which must stay open, and {closed}, \
             which must close. Remove one, or decide more finely."
        ),
        Clash::Broken(broken) => format!(
            "The closures that you ask for leave {} of these passengers, and {rules} needs {}. Relax one of them.",
            broken.achieved, broken.demand
        ),
        Clash::OutOfReach(largest, period) => {
            let period = period.map_or(String::new(), |it| format!(" in the period from {it}"));
            let message = format!(
                "With {rules}, infections can fall by at most {largest}%{period}, not {}%. Ask for less, or relax a rule.",
                settings.reduction
            );
            let note = format!("This puts a cut of {}% out of reach.", settings.reduction);
            let notes = fields.into_iter().map(|field| Problem::new(field, &note));
            return std::iter::once(Problem::new("reduction", message))
                .chain(notes)
                .collect();
        }
    };
    // The rule that was added last is the one that its user is looking at.
    fields.sort_by_key(|it| std::cmp::Reverse((it.len(), it.clone())));
    let messages = std::iter::once(message).chain(std::iter::repeat(
        "A newer rule contradicts this one.".to_owned(),
    ));
    fields
        .into_iter()
        .zip(messages)
        .map(|(field, message)| Problem::new(field, message))
        .collect()
}
