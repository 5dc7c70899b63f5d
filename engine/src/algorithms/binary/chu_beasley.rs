//! Chu and Beasley's steady-state genetic algorithm for the multidimensional knapsack.

use crate::algorithms::Method;
use crate::algorithms::crossover::mix_uniformly;
use crate::algorithms::population::{Population, weakest};
use crate::{Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const CHU_BEASLEY: Method = Method {
    describe: || {
        Description::new("chu-beasley-ga", "Chu and Beasley's genetic algorithm")
            .source("Chu and Beasley 1998", Fidelity::Reconstruction)
            .doi("10.1023/A:1009642405419")
            .note("The usual account of it: binary tournaments, uniform crossover, two flips, and no duplicates.")
            .note("It starts from repaired random bits, not random packings, and a discarded duplicate counts as an evaluation.")
            .parameters([
                Parameter::population(100, 2),
                Parameter::integer("flips", 2, 0..=1000, "bits flipped in each child"),
            ])
            .constraints(Handling::GreedyRepair)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (flips, bits) = (settings.count("flips"), search.bits());
    let mut population = Population::random(settings, search)?;
    loop {
        search.next_iteration()?;
        for _ in 0..population.size() {
            let [mother, father] = [(); 2].map(|()| {
                let (a, b) = (population.any(search.rng()), population.any(search.rng()));
                if population.members[b].fitness > population.members[a].fitness {
                    b
                } else {
                    a
                }
            });
            let Population { members, trial, .. } = &mut population;
            mix_uniformly(
                &mut trial.bits,
                &members[mother].bits,
                &members[father].bits,
                search.rng(),
            );
            for _ in 0..flips {
                trial.bits.flip(search.rng().below(bits));
            }
            let fitness = trial.evaluate(search)?;
            if !members
                .iter()
                .any(|member| member.fitness == fitness && member.bits == trial.bits)
            {
                population.exchange(weakest(&population.members));
            }
        }
    }
}
