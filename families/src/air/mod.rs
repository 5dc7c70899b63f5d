//! Air-traffic scenarios: which connections to close.

mod brief;
pub mod explore;
pub(crate) mod front;
mod report;
mod scenario;
mod study;

use std::sync::Arc;

pub use scenario::{
    Background, Blamed, Case, Clash, Conflict, DecideBy, Place, Requirement, Rule, Window,
    name_connection, requirements,
};
pub use study::{Comparison, Study};
use volery_engine::air::AIR_TRAFFIC;
use volery_engine::{Problem, ProblemSpec};

use crate::{Error, Family, NamedProblem, Outline, Part, Request, Solved};

/// The key of a campaign's entries.
const LIST: &str = "scenarios";

pub(crate) struct AirTraffic;

impl Family for AirTraffic {
    fn describe(&self) -> Outline {
        Outline::of_engine("air-traffic", "Air traffic", AIR_TRAFFIC)
            .method(
                "annealing from a greedy plan. Each move tried is an evaluation, and each sweep over \
                 the connections an iteration",
            )
            .list(LIST, "flights, a reduction of their risk, and what to spare")
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        scenario::instances(request.keys(), request.sources())
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok((AIR_TRAFFIC.build)(spec)?)
    }

    fn report(&self, instances: &[Solved<'_>]) -> Result<Part, Error> {
        report::part(instances)
    }
}
