//! The built-in algorithms.

mod crossover;
mod swarm;

use crate::Registry;

pub(crate) fn register(registry: &mut Registry) {
    swarm::register(registry);
    registry.add_algorithm(crate::solver::Auto);
}
