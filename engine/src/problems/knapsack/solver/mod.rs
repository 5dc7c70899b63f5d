//! The best answer rather than a comparison: the knapsack solvers.

pub(crate) mod budgeted;
mod model;
mod multi;
mod presolve;
mod progress;
pub(crate) mod proof;
mod relaxation;
#[cfg(test)]
mod samples;
mod simplex;
mod single;
#[cfg(test)]
mod tests;

use std::sync::atomic::Ordering;
use std::time::Instant;

use self::model::Model;
use self::presolve::Presolved;
use self::relaxation::{Prices, Programme, Relaxation};
use crate::alarm::Alarm;
use crate::{Ending, Error, KnapsackData, Solution, SolveOptions};

/// What a search that is not the program's only job may take.
const WITHIN_A_RUN: Resources = Resources {
    threads: 1,
    memory: 256 << 20,
    alarm: Alarm::NEVER,
};

#[derive(Clone, Copy)]
struct Resources<'a> {
    threads: usize,
    memory: usize,
    /// Cuts a long piece of work short. The meter must then end the search.
    alarm: Alarm<'a>,
}

/// Finds the best packing that the limits allow. `watch` is told the best profit and the bound
/// whenever either changes.
///
/// ```
/// use std::time::Duration;
/// use volery_engine::{Ending, KnapsackData, SolveOptions, solve};
///
/// let (profits, weights) = (vec![60, 100, 120], vec![vec![10, 20, 30]]);
/// let knapsack = KnapsackData { profits, weights, capacities: vec![50], profit_decimals: 0 };
/// let solution = solve(&knapsack, &SolveOptions::new(Duration::from_secs(60)), |_, _| ())?;
/// assert_eq!((solution.best, solution.ending), (220.0, Ending::Optimal));
/// assert_eq!(solution.bits.to_string(), "011");
/// # Ok::<(), volery_engine::Error>(())
/// ```
///
/// # Errors
/// If the knapsack fails [`KnapsackData::validate`].
pub fn solve(
    data: &KnapsackData,
    options: &SolveOptions<'_>,
    mut watch: impl FnMut(f64, f64),
) -> Result<Solution, Error> {
    let started = Instant::now();
    data.validate()?;
    let unit = data.value(1);
    let lp_bound = (data.capacities.len() > 1).then(|| relax(data).bound * unit);
    let knapsack = Presolved::new(data);
    let resources = Resources {
        threads: options.threads.max(1),
        memory: options.memory,
        alarm: Alarm::NEVER,
    };
    let (mut ending, mut told) = (Ending::Memory, None);
    knapsack.search(resources, options.seed, &mut |_| {
        let now = (knapsack.best(), knapsack.bound());
        if told.replace(now) != Some(now) {
            watch(data.value(now.0), data.value(now.1));
        }
        if options
            .cancel
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
        {
            ending = Ending::Cancelled;
        } else if started.elapsed() >= options.time {
            ending = Ending::Time;
        }
        ending == Ending::Memory
    });
    Ok(Solution {
        bits: knapsack.bits(),
        best: data.value(knapsack.best()),
        feasible: true,
        bound: data.value(knapsack.bound()),
        lp_bound,
        ending: if knapsack.is_proved() {
            Ending::Optimal
        } else {
            ending
        },
    })
}

/// The price of each capacity in the linear relaxation.
pub(crate) fn surrogate_multipliers(data: &KnapsackData) -> Vec<f64> {
    match data.capacities.len() {
        1 => vec![1.0],
        constraints => relax(data).duals[..constraints].to_vec(),
    }
}

fn relax(data: &KnapsackData) -> Prices {
    let constraints: Vec<usize> = (0..data.capacities.len()).collect();
    let model = Model::select(data, (0..data.profits.len()).collect(), &constraints);
    let (programme, mut prices) = (Programme::new(&model, Alarm::NEVER), Prices::default());
    Relaxation::whole(&programme).solve(&programme, 0, &mut prices);
    prices
}
