//! What must hold for any algorithm.

use std::sync::atomic::Ordering::Relaxed;

use super::ensure;
use super::samples::{Conflicting, Counted, Unscorable, random_front, random_knapsack};
use super::trial::Trial;
use crate::{Algorithm, Error, Handling, Problem, Rng, RoyalRoad};

/// Checks an algorithm on small problems of awkward sizes, under each constraint handling and at
/// each end of each parameter's range: it does not panic, repeats itself from its seed, spends its
/// budget, counts iterations, and scores nothing without counting it.
///
/// # Errors
/// With the first property that fails, and on what.
pub fn check_algorithm(algorithm: &dyn Algorithm) -> Result<(), Error> {
    check_description(algorithm)?;
    check_budgets(algorithm)?;
    check_counting(algorithm)?;
    check_edges(algorithm)
}

fn check_description(algorithm: &dyn Algorithm) -> Result<(), Error> {
    let description = algorithm.describe();
    let name = description.name;
    ensure(
        !name.is_empty() && name == name.trim().to_lowercase(),
        || format!("the name {name:?} must be in lower case, with no space around it"),
    )?;
    description.parameters.iter().try_for_each(|parameter| {
        let (key, default) = (parameter.name, &parameter.default);
        ensure(parameter.accept(default).as_ref() == Ok(default), || {
            format!(
                "`{name}`: the default of `{key}`, {default}, is not {}",
                parameter.range()
            )
        })
    })
}

fn check_budgets(algorithm: &dyn Algorithm) -> Result<(), Error> {
    let (mut rng, mut tried) = (Rng::seeded(1), 0);
    for (turn, handling) in Handling::all().enumerate() {
        let mut size = || 16 * rng.below(10) + 1 + rng.below(15);
        let problems: [&dyn Problem; 7] = [
            &random_knapsack(size(), 1, 1000, 1),
            &random_knapsack(size(), 18, 1000, 2),
            &random_knapsack(size(), 1, 1 << 40, 3),
            &random_knapsack(1 + turn % 3, 1, 10, 4),
            &RoyalRoad { bits: size() },
            &Counted::new(size()),
            &Unscorable,
        ];
        let fronts: [&dyn Problem; 3] = [
            &random_front(size(), 2 + turn, 1 + turn % 2, turn > 3, 5),
            &random_front(1 + turn % 3, 2, 1, false, 6),
            &Conflicting::problem(size(), turn % 2 == 0),
        ];
        for problem in problems.into_iter().chain(fronts) {
            let given = [("constraints", handling.name().into())];
            if let Some(trial) = Trial::new(problem, algorithm, &given)? {
                tried += 1;
                trial.check_evaluations(1 + rng.below(900) as u64)?;
                trial.check_iterations()?;
            }
        }
    }
    ensure(tried > 0, || {
        let name = algorithm.describe().name;
        format!("`{name}` refuses every sample problem, so nothing could be checked")
    })
}

fn check_counting(algorithm: &dyn Algorithm) -> Result<(), Error> {
    let problem = Counted::new(37);
    let Some(trial) = Trial::new(&problem, algorithm, &[])? else {
        return Ok(());
    };
    trial.check_evaluations(481)?;
    // A run's result is scored once to report it, and once more by the trial.
    ensure(
        problem.uncounted.load(Relaxed) <= 2 * problem.runs.load(Relaxed),
        || trial.fault("it scores the problem by itself; use `evaluate`, which counts"),
    )
}

fn check_edges(algorithm: &dyn Algorithm) -> Result<(), Error> {
    let problems: [&dyn Problem; 3] = [
        &random_knapsack(21, 1, 100, 5),
        &Counted::new(21),
        &random_front(21, 3, 1, false, 5),
    ];
    for parameter in &algorithm.describe().parameters {
        for value in parameter.edges() {
            let given = [(parameter.name, value)];
            for problem in problems {
                if let Some(trial) = Trial::new(problem, algorithm, &given)? {
                    trial.check_evaluations(350)?;
                    break;
                }
            }
        }
    }
    Ok(())
}
