//! Knapsacks with one capacity or several.

mod packings;

use std::sync::Arc;

use volery_datasets::{Format, SuiteOptions};
use volery_engine::{Bits, KNAPSACKS, Problem, ProblemSpec};

use crate::instance_files::{read_file, read_suite, with_layouts, with_suites};
use crate::{Error, Explanation, Family, NamedProblem, Outline, Part, Request, Solved};

const SUITES: [&str; 8] = [
    "pisinger",
    "peng",
    "kreher",
    "low-dimensional",
    "medium",
    "chu-beasley",
    "sac94",
    "gk",
];

pub(crate) struct Knapsacks;

impl Family for Knapsacks {
    fn describe(&self) -> Outline {
        let outline = Outline::of_engine("knapsack", "Knapsacks", KNAPSACKS).method(
            "the solvers of `volery solve`, until a proof. An evaluation stands for the work of \
             scoring a candidate, and an iteration for 20 of them",
        );
        let layouts = Format::all().filter(|format| !format.is_quadratic());
        with_layouts(with_suites(outline, &SUITES, &[]), layouts)
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        match request.keys().get("suite") {
            Some(_) => read_suite(request, SuiteOptions::default()),
            None => read_file(request),
        }
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok((KNAPSACKS.build)(spec)?)
    }

    /// It is asked last. Its reader also finds graphs and matrices, whose numbers can look like a
    /// knapsack's, and says why a file is neither.
    fn recognises(&self, _: &Request<'_>) -> bool {
        true
    }

    fn report(&self, instances: &[Solved<'_>]) -> Result<Part, Error> {
        Ok(packings::report(instances))
    }

    fn explain(&self, problem: &NamedProblem, solution: &Bits) -> Explanation {
        let notes = problem.notes.clone().unwrap_or_default();
        packings::explain(&notes.interpretation, solution)
    }
}
