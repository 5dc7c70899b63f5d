//! The real functions of CEC 2005, encoded in bits.

use std::sync::Arc;

use volery_datasets::{SuiteOptions, parse_encoding};
use volery_engine::{CEC_2005, Problem, ProblemSpec};

use crate::instance_files::{read_suite, size, with_suites};
use crate::{Error, Family, NamedProblem, Outline, Request};

pub(crate) struct Cec2005;

impl Family for Cec2005 {
    fn describe(&self) -> Outline {
        let outline = Outline::of_engine("cec2005", "The functions of CEC 2005", CEC_2005);
        with_suites(
            outline,
            &["cec2005"],
            &["dimension", "bits_per_variable", "encoding"],
        )
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        let (entry, mut options) = (request.keys(), SuiteOptions::default());
        options.dimension = entry.optional("dimension", size)?;
        options.bits_per_variable = entry.optional("bits_per_variable", size)?;
        options.encoding = entry.optional("encoding", |field| field.parsed(parse_encoding))?;
        read_suite(request, options)
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok((CEC_2005.build)(spec)?)
    }
}
