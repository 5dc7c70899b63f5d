//! Feature selection: which columns of a table predict its target.

mod frequencies;
pub(crate) mod front;
mod keys;
mod report;
mod runs;
mod verdicts;

use std::sync::Arc;

pub use keys::{Reading, read_dataset};
use serde_json::json;
use volery_engine::{Bits, Problem, ProblemSpec};
use volery_features::{KIND, Question, Selection};

use crate::instance_files::with_suites;
use crate::{Error, Explanation, Family, NamedProblem, Notes, Outline, Part, Request, Solved};

/// The key of an instance's notes that holds the names of its features.
const NAMES: &str = "features";

pub(crate) struct Features;

impl Family for Features {
    fn describe(&self) -> Outline {
        let outline = Outline::new(KIND, "Feature selection").best_method(
            "climbs that drop, add and swap features, from samples of every size. It scores no \
             subset twice, and an iteration is 100 evaluations",
            1,
        );
        with_suites(outline, &["uci"], &keys::OF_ANY_TABLE).key(
            keys::DATASET,
            "a table of features with a column to predict",
            &[&keys::OF_OWN_TABLE[..], &keys::OF_ANY_TABLE].concat(),
        )
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        let (entry, sources) = (request.keys(), request.sources());
        let kind = if front::is_wanted(entry)? {
            crate::fronts::FEATURES
        } else {
            KIND
        };
        let readings = match request.chosen() {
            keys::DATASET => vec![read_dataset(entry, sources, 1)?],
            _ => keys::read_suite(entry, sources)?,
        };
        Ok(readings.iter().map(|it| named(it, kind)).collect())
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok(Arc::new(first_run(spec)?))
    }

    fn report(&self, instances: &[Solved<'_>]) -> Result<Part, Error> {
        let tables = instances.iter().map(runs::Tested::new);
        Ok(report::part(&tables.collect::<Result<Vec<_>, _>>()?))
    }

    fn explain(&self, problem: &NamedProblem, solution: &Bits) -> Explanation {
        let names = names(problem.notes.as_ref(), solution.len());
        let chosen: Vec<&str> = solution.ones().map(|at| names[at].as_str()).collect();
        let mut explanation = Explanation::default();
        let list = volery_display::text::printable(&chosen.join(", "));
        (explanation.rows).push(["features".to_owned(), list]);
        explanation
            .json
            .insert("features".to_owned(), json!(chosen));
        let assessment = first_run(&problem.spec)
            .ok()
            .and_then(|it| it.assess(solution));
        if let Some(found) = assessment {
            let [own, all] = [found.chosen.value, found.all_features.value];
            let text = format!("{own:.4}, and {all:.4} with all features");
            explanation.rows.push(["test error".to_owned(), text]);
            (explanation.json).extend([
                ("test_error".to_owned(), json!(own)),
                ("test_error_all_features".to_owned(), json!(all)),
            ]);
        }
        explanation
    }
}

/// Outside a campaign, a problem has the split of the first run with the usual seed.
fn first_run(spec: &ProblemSpec) -> Result<Selection, Error> {
    Ok(spec.decode::<Question>()?.first_run(1)?)
}

fn named(reading: &Reading, kind: &str) -> NamedProblem {
    let spec = ProblemSpec::new(kind, reading.selection.question());
    let mut problem = NamedProblem::new(&reading.name, spec).holding(&reading.table.content);
    problem.origin.clone_from(&reading.origin);
    let notes = problem.notes.get_or_insert_default();
    notes
        .interpretation
        .notices
        .clone_from(&reading.table.notices);
    notes
        .own
        .insert(NAMES.to_owned(), json!(reading.table.names));
    problem
}

/// The names that the notes have, or else numbers from 1.
fn names(notes: Option<&Notes>, features: usize) -> Vec<String> {
    let kept = notes.and_then(|it| serde_json::from_value(it.own.get(NAMES)?.clone()).ok());
    kept.filter(|names: &Vec<String>| names.len() == features)
        .unwrap_or_else(|| (1..=features).map(|number| number.to_string()).collect())
}
