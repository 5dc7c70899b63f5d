//! Sizes beyond which work is refused, so that no input makes a run allocate without bound.

use crate::Error;

/// The most bits in a solution.
pub const BITS: usize = 1_000_000;

/// The most individuals in a population.
pub const POPULATION: usize = 100_000;

/// The most bits in a population: its size times the bits of a solution.
pub const POPULATION_BITS: usize = 100_000_000;

/// The most capacities of a knapsack.
pub const CONSTRAINTS: usize = 1_000;

/// The most weights of a knapsack: its items times its capacities.
pub const WEIGHTS: usize = 10_000_000;

/// The most terms of a QUBO, or edges of a MAX-CUT.
pub const TERMS: usize = 10_000_000;

pub(crate) fn check_bits(bits: usize) -> Result<(), Error> {
    if (1..=BITS).contains(&bits) {
        return Ok(());
    }
    Err(Error::new(format!(
        "a problem has from 1 to {BITS} bits, not {bits}"
    )))
}
