//! QUBO and MAX-CUT.

use std::sync::Arc;

use volery_datasets::{Format, SuiteOptions};
use volery_engine::{Problem, ProblemSpec, QUADRATIC};

use crate::instance_files::{read_file, read_suite, with_layouts, with_suites};
use crate::{Error, Family, NamedProblem, Outline, Request};

pub(crate) struct Quadratic;

impl Family for Quadratic {
    fn describe(&self) -> Outline {
        let outline = Outline::of_engine("quadratic", "QUBO and MAX-CUT", QUADRATIC).method(
            "the annealer of `volery solve`, until a proof. An evaluation is a flip tried in each \
             of its 16 chains, and an iteration a pass over the bits",
        );
        with_layouts(
            with_suites(outline, &["gset", "bqp"], &[]),
            Format::all().filter(|format| format.is_quadratic()),
        )
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        match request.keys().get("suite") {
            Some(_) => read_suite(request, SuiteOptions::default()),
            None => read_file(request),
        }
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok((QUADRATIC.build)(spec)?)
    }
}
