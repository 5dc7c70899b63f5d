//! Algorithms for several objectives.

mod breeding;
mod directions;
mod generations;
mod moead;
mod nsga2;
mod nsga3;

pub(crate) use self::breeding::{Recent, start_at};
pub(crate) use self::directions::{Scales, directions, random_direction};
use crate::{Description, Handling, Parameter, Registry};

/// Sorting and neighbourhoods take time with the square of the population.
const MAX_POPULATION: i64 = 2000;

pub(super) fn register(registry: &mut Registry) {
    registry.add_algorithm(nsga2::NSGA2);
    registry.add_algorithm(nsga3::NSGA3);
    registry.add_algorithm(moead::MOEAD);
}

/// What they all have.
pub(super) fn family(name: &str, title: &str, population: i64) -> Description {
    Description::new(name, title)
        .for_several_objectives()
        .constraints(Handling::Repair)
        .parameters([
            Parameter::integer("population", population, 2..=MAX_POPULATION, "individuals"),
            Parameter::choice(
                "density",
                "varied",
                &["varied", "half"],
                "share of ones in the first individuals: from none to all, or half in each",
            ),
        ])
}
