//! Max-Ones and Royal Road, at any size.

use std::sync::Arc;

use volery_datasets::SuiteOptions;
use volery_engine::{Problem, ProblemSpec, TOYS};

use crate::instance_files::{read_suite, size, with_suites};
use crate::{Error, Family, NamedProblem, Outline, Request};

pub(crate) struct Toys;

impl Family for Toys {
    fn describe(&self) -> Outline {
        let outline = Outline::of_engine("toys", "Max-Ones and Royal Road", TOYS);
        with_suites(outline, &["max-ones", "royal-road"], &["sizes"])
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        let mut options = SuiteOptions::default();
        options.sizes =
            (request.keys().optional("sizes", |field| field.each(size))?).unwrap_or_default();
        read_suite(request, options)
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok((TOYS.build)(spec)?)
    }
}
