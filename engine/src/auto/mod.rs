//! `auto`: the best method that Volery has for each problem.

mod annealing;
mod climbing;
mod solve;
mod solver;
#[cfg(test)]
pub(crate) mod tests;
mod tracing;

pub use solve::solve_problem;
pub use solver::{Attempt, Ending, Prover, Solution, SolveOptions, Solver};

use crate::{Algorithm, Description, Search, Settings, Stop};

pub(crate) struct Auto;

impl Algorithm for Auto {
    fn describe(&self) -> Description {
        let mut description = Description::new("auto", "The best method for the kind of problem");
        description.uses_solvers = true;
        description.objectives = 1..=crate::pareto::MAX_OBJECTIVES;
        description
            .note(
                "A family with a method of its own gets that, and counts evaluations and iterations in \
                 its own way: `volery list families` says how.",
            )
            .note(
                "Other unconstrained problems that follow single flips are annealed. Each flip tried is an \
                 evaluation, and each sweep over the bits an iteration.",
            )
            .note(
                "Any other problem gets a restarted climb with heavy-tailed mutations, at 100 evaluations \
                 for an iteration. With several objectives, the points of its front are crossed and mutated.",
            )
    }

    fn run(&self, _: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let problem = search.problem();
        if let Some(solver) = problem.solver() {
            search.keep_own_candidates();
            return solver.search(search);
        }
        if problem.pareto().is_some() {
            return tracing::run(search);
        }
        match problem.incremental().filter(|_| !problem.is_constrained()) {
            Some(state) => annealing::run(state, search),
            None => climbing::run(search),
        }
    }
}
