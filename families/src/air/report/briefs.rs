//! A brief for each scenario, within a limit on the work of the whole report.
//!
//! Work is counted in connections searched, not in seconds, so that reports are repeatable.

use volery_engine::Bits;
use volery_engine::air::Effort;

use crate::air::{Case, Study, brief};

/// Over all side searches, shared equally among the scenarios.
const MAX_SIDE_WORK: usize = 320_000;
/// Over all proofs, which go to the first scenarios.
const MAX_PROOF_WORK: usize = 80_000;
/// A search of a smaller network still takes about as long as one of this size.
const MIN_WORK: usize = 2_000;

/// The brief of the scenario at this place, from 0, among so many. `file` holds its timetable.
pub(super) fn page(
    case: &Case,
    timetable: &Bits,
    file: &str,
    number: usize,
    scenarios: usize,
) -> String {
    let work = timetable.len().max(MIN_WORK);
    let prove = || {
        (case.problem)
            .propose(&Effort::quick().with_proof().starting_from(timetable))
            .bound
    };
    let bound = ((number + 1) * work <= MAX_PROOF_WORK)
        .then(prove)
        .flatten();
    let searches = MAX_SIDE_WORK / scenarios / work;
    let study = Study::limited(case, timetable.clone(), bound, searches, &|| false);
    brief::page(&study, case, Some(file))
}
