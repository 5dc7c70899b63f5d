//! Checks the stored front of one run.

use volery_engine::Outcome;
use volery_engine::pareto::{FrontPoint, ObjectiveSpace, Pareto, ranks};

/// Each point has its recorded values and is feasible, none dominates another, and the outcome is
/// theirs.
pub(super) fn check(
    problem: &Pareto,
    space: &ObjectiveSpace,
    outcome: &Outcome,
    front: &[FrontPoint],
) -> Result<(), String> {
    let measure = |bits| {
        (problem.measure(bits)).map_err(|error| format!("a solution cannot be scored: {error}"))
    };
    for (number, point) in (1..).zip(front) {
        let (stored, (fresh, violation)) = (&point.values, measure(&point.bits)?);
        if (stored, 0.0) != (&fresh, violation) {
            return Err(format!(
                "point {number} of the front is recorded as {stored:?} but scores {fresh:?}, with a violation of {violation}"
            ));
        }
    }
    let values = || front.iter().map(|point| &point.values);
    let (stored, fresh) = (outcome.best.value, space.hypervolume(values()));
    if ranks(&space.goals, values()).iter().any(|&rank| rank > 0) {
        Err("a point of the front is dominated by another".to_owned())
    } else if stored != fresh {
        Err(format!(
            "the hypervolume is recorded as {stored}, but its front has {fresh}"
        ))
    } else if outcome.best.is_feasible() && !front.iter().any(|it| it.bits == outcome.bits) {
        Err("the solution is not on the front".to_owned())
    } else {
        Ok(())
    }
}
