//! The built-in algorithms.

/// Sets each block of `$out` to the body, in which each named source is that block of its own.
macro_rules! blockwise {
    ($out:expr, $rng:expr, [$($name:ident = $source:expr),* $(,)?], |$draws:ident| $body:expr) => {{
        let rng: &mut $crate::Rng = $rng;
        let out = $crate::simd::Reals::blocks_mut($out);
        $(let $name = &$crate::simd::Reals::blocks($source)[..out.len()];)*
        vectorised!(|isa| {
            let $draws = &mut rng.draws(isa);
            for (_block, out) in out.iter_mut().enumerate() {
                $(let $name = $crate::simd::Isa::load(isa, &$name[_block]);)*
                *out = $body.block();
            }
        })
    }};
}

mod binary;
mod coin;
mod continuous;
pub(crate) mod crossover;
mod decoder;
mod population;
pub(crate) mod several;
mod swarm;
mod update;

use crate::{Algorithm, Description, Registry, Search, Settings, Stop};

/// An algorithm with no check of its own on settings or problems.
struct Method {
    describe: fn() -> Description,
    run: fn(&Settings, &mut Search<'_>) -> Result<(), Stop>,
}

impl Algorithm for Method {
    fn describe(&self) -> Description {
        (self.describe)()
    }

    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        (self.run)(settings, search)
    }
}

pub(crate) fn register(registry: &mut Registry) {
    registry.add_algorithm(crate::auto::Auto);
    swarm::register(registry);
    continuous::register(registry);
    binary::register(registry);
    several::register(registry);
    registry.add_algorithm(swarm::MOBPSO);
}
