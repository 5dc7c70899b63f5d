//! What must hold with several objectives.

use super::ensure;
use crate::pareto::{FrontPoint, ObjectiveSpace, Pareto, max_points, ranks};
use crate::{Bits, Error, Outcome, Problem, Rng};

/// A solution's values are numbers and repeat, and a repair never makes it more infeasible.
pub(super) fn check_values(problem: &Pareto, bits: &Bits) -> Result<(), Error> {
    let (values, violation) = problem.measure(bits)?;
    ensure(
        values.iter().all(|it| it.is_finite()) && violation >= 0.0,
        || format!("the values {values:?} must be finite, and the violation {violation} 0 or more"),
    )?;
    ensure(violation == 0.0 || problem.is_constrained(), || {
        "a constraint is broken, but `is_constrained` is false".to_owned()
    })?;
    ensure(problem.measure(bits)? == (values, violation), || {
        "two measures of one solution differ".to_owned()
    })?;
    let Some(repairer) = problem.repairer() else {
        return Ok(());
    };
    let mut repaired = bits.clone();
    repairer.repair(&mut repaired, 0.5, &mut Rng::seeded(1))?;
    let (_, left) = problem.measure(&repaired)?;
    ensure(left == 0.0 || left < violation, || {
        format!("a repair leaves a violation of {left}, from {violation}")
    })
}

/// A run's front is one, and its outcome is that front's.
pub(super) fn check_front(
    problem: &Pareto,
    outcome: &Outcome,
    front: &[FrontPoint],
) -> Result<(), &'static str> {
    let space = ObjectiveSpace::new(problem, None, Vec::new());
    let space = space.map_err(|_| "the problem has no valid reference point")?;
    let values = || front.iter().map(|point| &point.values);
    let is_true = |it: &FrontPoint| problem.measure(&it.bits) == Ok((it.values.clone(), 0.0));
    if !front.iter().all(is_true) {
        Err("a point of its front scores differently the next time")
    } else if front.len() > max_points(space.goals.len(), problem.bits())
        || ranks(&space.goals, values()).iter().any(|&rank| rank > 0)
    {
        Err("its front has a dominated point, or too many")
    } else if outcome.best.value != space.hypervolume(values())
        || outcome.best.is_feasible() != front.iter().any(|it| it.bits == outcome.bits)
    {
        Err("its outcome is not that of its front")
    } else {
        Ok(())
    }
}
