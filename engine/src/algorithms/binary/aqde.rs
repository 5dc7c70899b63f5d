//! Adaptive quantum-inspired differential evolution. Angles are in turns.

use super::differential::family;
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Member, Population};
use crate::simd::Isa;
use crate::{Rng, Search, Settings, Stop};

pub(super) const AQDE: Method = Method {
    describe: || {
        family(
            "aqde",
            "Adaptive quantum-inspired differential evolution",
            "Hota and Pat 2010",
        )
        .note(super::LOOSE_PROGRAM)
        .note("That program's repair adds random items, where greedy repair adds by ratio.")
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut population = Population::uniform(settings, search, observe)?;
    loop {
        search.next_iteration()?;
        for member in 0..population.size() {
            let rng = search.rng();
            let (scale, crossover) = (0.1 * rng.unit() * rng.unit(), 0.5 + 0.0375 * rng.normal());
            cross(&mut population, member, scale as f32, crossover as f32, rng);
            observe(&mut population.trial, rng);
            population.select(member, Keep::IfBetter, search)?;
        }
    }
}

/// Makes the trial's place by DE/rand/1 with binomial crossover.
pub(super) fn cross(
    population: &mut Population,
    member: usize,
    scale: f32,
    crossover: f32,
    rng: &mut Rng,
) {
    let [a, b, c] = population.others(&[member], rng);
    let [own, a, b, c] = [member, a, b, c].map(|index| &population.members[index].place);
    let trial = &mut population.trial.place;
    blockwise!(trial, rng, [x = own, a = a, b = b, c = c], |draws| (a
        + (b - c) * scale)
        .or(draws.unit().less(crossover), x));
    let certain = rng.below(own.len());
    trial[certain] = a[certain] + (b[certain] - c[certain]) * scale;
}

/// A bit is one with the square of its angle's sine.
fn observe(member: &mut Member, rng: &mut Rng) {
    vectorised!(|isa| {
        let mut draws = rng.draws(isa);
        for (mask, angle) in member
            .bits
            .masks_mut()
            .iter_mut()
            .zip(member.place.blocks())
        {
            let sine = isa.load(angle).sin_turns();
            *mask = draws.unit().less(sine * sine);
        }
    });
    member.bits.trim();
}
