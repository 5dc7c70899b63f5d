//! The knapsack solvers, as the abilities that `auto`, `solve` and the planner ask for.

use std::sync::atomic::AtomicBool;

use super::Knapsack;
use super::solver::{budgeted, proof, solve};
use crate::{Attempt, Prover, Search, Solution, SolveOptions, Solver, Stop};

impl Solver for Knapsack {
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        budgeted::run(self.data(), search)
    }

    fn solve(
        &self,
        options: &SolveOptions<'_>,
        watch: &mut dyn FnMut(f64, f64),
    ) -> Option<Solution> {
        solve(self.data(), options, watch).ok()
    }

    fn prover(&self) -> Option<&dyn Prover> {
        Some(self)
    }
}

impl Prover for Knapsack {
    fn limits(&self) -> String {
        proof::limits()
    }

    fn prove(&self, cancel: Option<&AtomicBool>) -> Result<Attempt, Stop> {
        proof::prove(self.data(), cancel)
    }
}
