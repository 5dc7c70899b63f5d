//! The simplified binary artificial fish swarm algorithm.

use super::shedding::Shedding;
use crate::algorithms::Method;
use crate::algorithms::crossover::mix_uniformly;
use crate::algorithms::population::{Keep, Population};
use crate::{Bits, Description, Fidelity, Handling, Parameter, Rng, Search, Settings, Stop};

pub(super) const AFSA: Method = Method {
    describe: || {
        Description::new("s-bafsa", "Simplified binary artificial fish swarm")
            .source("Azad, Rocha and Fernandes 2014", Fidelity::Reconstruction)
            .note(super::UNVERIFIED)
            .parameters([
                Parameter::population(30, 2),
                Parameter::integer(
                    "restart_every",
                    100,
                    1..=1_000_000,
                    "iterations after which all but the best start again",
                ),
                Shedding::parameter(),
            ])
            .constraints(Handling::GreedyRepair)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (mut shedding, restart_every) = (
        Shedding::new(settings, search),
        settings.count("restart_every") as u64,
    );
    let mut school = Population::start(
        settings.count("population"),
        0,
        None,
        search,
        |trial, rng| {
            trial.bits.randomise(rng);
            shedding.apply(&mut trial.bits, rng);
        },
    )?;
    loop {
        search.next_iteration()?;
        for fish in 0..school.size() {
            let ([other], behaviour) = (school.others(&[fish], search.rng()), search.rng().unit());
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut school;
            match behaviour {
                ..0.1 => trial.bits.randomise(search.rng()),
                ..0.2 => mix_uniformly(
                    &mut trial.bits,
                    &members[fish].bits,
                    &best.bits,
                    search.rng(),
                ),
                _ => mix_uniformly(
                    &mut trial.bits,
                    &members[fish].bits,
                    &members[other].bits,
                    search.rng(),
                ),
            }
            shedding.apply(&mut trial.bits, search.rng());
            school.select(fish, Keep::UnlessWorse, search)?;
        }
        for _ in 0..school.size().div_ceil(10) {
            let fish = school.any(search.rng());
            school.trial.bits.copy_from(&school.members[fish].bits);
            exchange(&mut school.trial.bits, search.rng());
            shedding.apply(&mut school.trial.bits, search.rng());
            school.select(fish, Keep::UnlessWorse, search)?;
        }
        if search.iterations().is_multiple_of(restart_every) {
            school.restart(search)?;
        }
    }
}

/// Swaps a random one with a random zero.
fn exchange(bits: &mut Bits, rng: &mut Rng) {
    let Some(one) = bits
        .ones()
        .nth(rng.below(bits.count_ones()))
        .filter(|_| bits.count_ones() < bits.len())
    else {
        return;
    };
    let zero = std::iter::repeat_with(|| rng.below(bits.len())).find(|&index| !bits.get(index));
    [Some(one), zero]
        .into_iter()
        .flatten()
        .for_each(|index| bits.flip(index));
}
