//! The solvers as a run of `auto`, which pays for their work in evaluations.

use super::presolve::Presolved;
use super::{Resources, WITHIN_A_RUN};
use crate::{KnapsackData, Search, Stop};

/// An evaluation buys at least this much work, and an iteration this many of them.
const MIN_WORK_PER_EVALUATION: usize = 1000;
const EVALUATIONS_PER_ITERATION: u64 = 20;

pub(crate) fn run(data: &KnapsackData, search: &mut Search<'_>) -> Result<(), Stop> {
    let numbers = data.profits.len() * (data.capacities.len() + 1);
    let work_per_evaluation = numbers.max(MIN_WORK_PER_EVALUATION) as u64;
    let (knapsack, seed) = (Presolved::new(data), search.rng().next_u64());
    search.next_iteration()?;
    search.spend(1)?;
    let alarm = search.alarm();

    // What a piece of work finds counts only if the budget covers all of it. The first piece, a
    // greedy packing, is always kept.
    let (mut unpaid, mut offered, mut outcome) = (0, None, Ok(()));
    let mut settle = |work| {
        unpaid += work;
        let is_new = offered != Some(knapsack.best());
        if offered.is_some() {
            let evaluations = (unpaid / work_per_evaluation).max(u64::from(is_new));
            outcome = outcome.and_then(|()| pay(search, evaluations));
            unpaid %= work_per_evaluation;
        }
        if is_new && outcome.is_ok() {
            offered = Some(knapsack.best());
            search.offer(&knapsack.bits());
        }
        outcome = outcome.and_then(|()| search.checkpoint(work as usize));
        outcome.is_ok()
    };
    knapsack.search(
        Resources {
            alarm,
            ..WITHIN_A_RUN
        },
        seed,
        &mut settle,
    );
    settle(0);
    outcome
}

fn pay(search: &mut Search<'_>, mut evaluations: u64) -> Result<(), Stop> {
    while evaluations > 0 {
        match (search.iterations() * EVALUATIONS_PER_ITERATION).saturating_sub(search.evaluations())
        {
            0 => search.next_iteration()?,
            left_in_iteration => evaluations -= search.spend(evaluations.min(left_in_iteration))?,
        }
    }
    Ok(())
}
