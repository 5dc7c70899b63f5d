//! One timetable to act on.

mod effort;

pub use effort::{Effort, Progress, Proposal};

use super::AirTraffic;
use crate::auto::Auto;
use crate::{Algorithm, Budget, RunOptions, run};

pub(super) fn propose(problem: &AirTraffic, effort: &Effort<'_>) -> Proposal {
    let starts = Vec::from_iter(effort.start.map(|it| problem.decide(it).0));
    let mut options = RunOptions::new(effort.seed, Budget::Iterations(100));
    options.starts = &starts;
    let settings = Auto
        .describe()
        .resolve(&[])
        .expect("`auto` has no settings");
    let outcome = run(problem, &Auto, &settings, &options).expect("`auto` runs on any scenario");
    let timetable = problem.timetable(&outcome.bits);
    Proposal {
        evaluation: problem.evaluate(&timetable),
        timetable,
        // No objective is negative.
        bound: effort.proof.then_some(0.0),
    }
}
