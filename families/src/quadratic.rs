//! QUBO and MAX-CUT.

use std::sync::Arc;

use volery_datasets::Format;
use volery_engine::{Problem, ProblemSpec, QUADRATIC};

use crate::instance_files::{read_file, with_layouts};
use crate::{Error, Family, NamedProblem, Outline, Request};

pub(crate) struct Quadratic;

impl Family for Quadratic {
    fn describe(&self) -> Outline {
        let outline = Outline::of_engine("quadratic", "QUBO and MAX-CUT", QUADRATIC);
        with_layouts(
            outline,
            Format::all().filter(|format| format.is_quadratic()),
        )
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        read_file(request)
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok((QUADRATIC.build)(spec)?)
    }
}
