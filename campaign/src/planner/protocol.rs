//! `runs`, `budget` and `target`, which every level of a campaign file may set.

use volery_datasets::text::quote;
use volery_engine::Budget;

use crate::Instance;
use crate::limits::{MAX_BUDGET, MAX_BUDGET_SECONDS, MAX_RUNS_PER_CELL};
use volery_datasets::Error;
use volery_datasets::keys::{Entry, Field, fold, suggest};

const UNITS: [&str; 4] = [
    "iterations",
    "evaluations",
    "evaluations_per_bit",
    "seconds",
];
const DEFAULT_RUNS: u32 = 30;

/// What one level of the file says.
#[derive(Clone, Copy)]
pub(super) struct Protocol<'a> {
    runs: Option<u32>,
    pub(super) budget: Option<Budget>,
    target: Option<(Target, &'a Field)>,
}

#[derive(Clone, Copy)]
enum Target {
    None,
    Value(f64),
    Optimum,
    BestKnown,
}

impl<'a> Protocol<'a> {
    pub(super) fn read(entry: &'a Entry) -> Result<Self, Error> {
        Ok(Self {
            runs: entry.optional("runs", |field| field.integer(1..=MAX_RUNS_PER_CELL))?,
            budget: entry.optional("budget", read_budget)?,
            target: entry.optional("target", |field| Ok((read_target(field)?, field)))?,
        })
    }

    /// This level, with whatever `closer` sets in its place.
    pub(super) fn under(self, closer: Self) -> Self {
        Self {
            runs: closer.runs.or(self.runs),
            budget: closer.budget.or(self.budget),
            target: closer.target.or(self.target),
        }
    }

    pub(super) fn runs(&self) -> u32 {
        self.runs.unwrap_or(DEFAULT_RUNS)
    }

    /// Whether runs stop at the instance's reference value.
    pub(super) fn needs_reference(&self) -> bool {
        matches!(self.target, Some((Target::Optimum | Target::BestKnown, _)))
    }

    /// The value at which runs on `instance` stop.
    pub(super) fn target(&self, instance: &Instance) -> Result<Option<f64>, Error> {
        let Some((target, field)) = self.target else {
            return Ok(None);
        };
        let name = || quote(&instance.name);
        match (target, instance.reference) {
            (Target::None, _) => Ok(None),
            (Target::Value(value), _) => Ok(Some(value)),
            (Target::Optimum, Some(known)) if !known.optimal => Err(field.error(format!(
                "{} has a best-known value but no proven optimum; write `target = \"best-known\"`",
                name()
            ))),
            (_, Some(known)) => Ok(Some(known.value)),
            (_, None) => Err(field.error(format!(
                "{} has no known value to stop at; give its entry an `optimum`, a `best_known` or `target = \"none\"`",
                name()
            ))),
        }
    }
}

fn read_budget(field: &Field) -> Result<Budget, Error> {
    let table = field
        .table()
        .map_err(|_| field.must_be("a table, such as { iterations = 1000 }"))?;
    if let Some(stray) = table
        .fields()
        .iter()
        .find(|unit| !UNITS.contains(&unit.key()))
    {
        let key = stray.written_key();
        return Err(stray.error(format!(
            "a budget has no unit {}; {}",
            quote(key),
            suggest(key, &UNITS)
        )));
    }
    let [amount] = table.fields() else {
        return Err(field.error(format!(
            "a budget needs exactly one of {}",
            UNITS.map(quote).join(", ")
        )));
    };
    let count = || amount.integer(1..=MAX_BUDGET);
    match amount.key() {
        "iterations" => count().map(Budget::Iterations),
        "evaluations" => count().map(Budget::Evaluations),
        "evaluations_per_bit" => count().map(Budget::EvaluationsPerBit),
        _ => match amount.number()? {
            seconds if seconds > 0.0 && seconds <= MAX_BUDGET_SECONDS => {
                Ok(Budget::Seconds(seconds))
            }
            _ => Err(amount.must_be(format!("above 0 and at most {MAX_BUDGET_SECONDS}"))),
        },
    }
}

fn read_target(field: &Field) -> Result<Target, Error> {
    const WORDS: [&str; 3] = ["optimum", "best-known", "none"];
    let expected = || field.must_be("a number, \"optimum\", \"best-known\" or \"none\"");
    match field.text() {
        Err(_) => field.number().map(Target::Value).map_err(|_| expected()),
        Ok(text) if fold(text).parse::<f64>().is_ok() => Err(expected()),
        Ok(_) => {
            Ok([Target::Optimum, Target::BestKnown, Target::None]
                [field.choice("target", &WORDS)?])
        }
    }
}
