//! The best answer rather than a comparison: knapsack solvers, and the `auto` algorithm.

mod annealing;
mod auto;
mod climbing;
mod model;
mod multi;
mod presolve;
mod progress;
pub(crate) mod proof;
mod relaxation;
mod simplex;
mod single;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub(crate) use self::auto::Auto;
use self::model::Model;
use self::presolve::Presolved;
use self::relaxation::{Prices, Programme, Relaxation};
use crate::alarm::Alarm;
use crate::{Bits, Error, KnapsackData};

/// What a search that is not the program's only job may take.
const WITHIN_A_RUN: Resources = Resources {
    threads: 1,
    memory: 256 << 20,
    alarm: Alarm::NEVER,
};

/// The limits of [`solve`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SolveOptions<'a> {
    /// How long it may search.
    pub time: Duration,
    /// The threads that it may use.
    pub threads: usize,
    /// The bytes that the search may take, besides a few copies of the knapsack.
    pub memory: usize,
    /// The source of the multidimensional search's randomness.
    pub seed: u64,
    /// Ends the search, with the best so far, once it is true.
    pub cancel: Option<&'a AtomicBool>,
}

impl SolveOptions<'_> {
    /// One thread and a gibibyte for this long.
    pub fn new(time: Duration) -> Self {
        Self {
            time,
            threads: 1,
            memory: 1 << 30,
            seed: 1,
            cancel: None,
        }
    }
}

/// The best packing that [`solve`] found, and what it proved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The items packed. They always fit.
    pub bits: Bits,
    /// Their profit.
    pub best: f64,
    /// No packing earns more.
    pub bound: f64,
    /// The optimum of the linear relaxation, for a knapsack with several capacities.
    pub lp_bound: Option<f64>,
    /// Why the search ended.
    pub ending: Ending,
}

/// Why [`solve`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It proved that no packing is better.
    Optimal,
    /// Its time was up.
    Time,
    /// A proof needs more memory than it may take.
    Memory,
    /// Its cancel flag was raised.
    Cancelled,
}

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
