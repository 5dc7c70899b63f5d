//! The monkey algorithm with cooperation and greedy repair.

use crate::algorithms::Method;
use crate::algorithms::coin::Coin;
use crate::algorithms::crossover::mix_uniformly;
use crate::algorithms::population::{Keep, Population};
use crate::{Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const CGMA: Method = Method {
    describe: || {
        Description::new("cgma", "Cooperative greedy monkey algorithm")
            .source("Zhou, Chen and Zhou 2016", Fidelity::Reconstruction)
            .note(super::OUTLINE)
            .parameters([
                Parameter::population(10, 2),
                Parameter::integer(
                    "climbs",
                    3,
                    0..=1000,
                    "single flips that a monkey tries in an iteration",
                ),
                Parameter::number(
                    "eyesight",
                    0.1,
                    0.0..=1.0,
                    "chance that a bit flips in a watch-jump",
                ),
                Parameter::integer(
                    "patience",
                    10,
                    1..=1_000_000,
                    "iterations without a new best before a restart",
                ),
            ])
            .constraints(Handling::GreedyRepair)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (climbs, patience, bits) = (
        settings.count("climbs"),
        settings.count("patience"),
        search.bits(),
    );
    let eyesight = Coin::new(settings.number("eyesight"));
    let mut troop = Population::random(settings, search)?;
    let mut stalled = 0;
    loop {
        search.next_iteration()?;
        let record = troop.best.fitness;
        for monkey in 0..troop.size() {
            let [pivot] = troop.others(&[monkey], search.rng());
            // The climbs, a watch-jump, cooperation with the best, and a somersault.
            for attempt in 0..climbs + 3 {
                let Population {
                    members,
                    best,
                    trial,
                    ..
                } = &mut troop;
                let own = &members[monkey].bits;
                trial.bits.copy_from(own);
                match attempt.checked_sub(climbs) {
                    None => trial.bits.flip(search.rng().below(bits)),
                    Some(0) => eyesight.flip(&mut trial.bits, search.rng()),
                    Some(1) => mix_uniformly(&mut trial.bits, own, &best.bits, search.rng()),
                    Some(_) => {
                        mix_uniformly(&mut trial.bits, own, &members[pivot].bits, search.rng())
                    }
                }
                troop.select(monkey, Keep::IfBetter, search)?;
            }
        }
        stalled = if troop.best.fitness > record {
            0
        } else {
            stalled + 1
        };
        if stalled >= patience {
            troop.restart(search)?;
            stalled = 0;
        }
    }
}
