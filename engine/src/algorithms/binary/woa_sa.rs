//! The whale optimisation algorithm with simulated annealing.

use std::f64::consts::TAU;

use crate::algorithms::Method;
use crate::algorithms::coin::{Coin, blend};
use crate::algorithms::population::{Keep, Member, Population};
use crate::{Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

const TEMPERATURES: usize = 30;
const TRIALS: usize = 10;

pub(super) const WOA_SA: Method = Method {
    describe: || {
        Description::new("woa-sa", "Whale optimisation with simulated annealing")
            .source("Mafarja and Mirjalili 2017", Fidelity::Checked)
            .note("Follows edited copies of its authors' program, whose annealing proposes what is nearly a random restart.")
            .note("Annealing returns the best point that it has seen, our choice, and each whale is evaluated once.")
            .parameter(Parameter::population(40, 1))
            .constraints(Handling::Penalty)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut whales = Population::random(settings, search)?;
    let mut spare = [(); 3].map(|()| whales.trial.clone());
    loop {
        search.next_iteration()?;
        let progress = search.progress();
        for whale in 0..whales.size() {
            let reach = 2.0 * (1.0 - progress) * (2.0 * search.rng().unit() - 1.0);
            let start = whales.any(search.rng());
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut whales;
            trial.bits.copy_from(&best.bits);
            if search.rng().chance(0.5) {
                let turn = 1.0 - (2.0 + progress) * search.rng().unit();
                let spiral = libm::exp(turn) * libm::cos(TAU * turn);
                let [from_zero, from_one] =
                    [spiral > 0.5, spiral > -0.5].map(|one| if one { u64::MAX } else { 0 });
                let x = members[whale].bits.words();
                trial
                    .bits
                    .rewrite(|word, g| blend(g ^ x[word], blend(g, from_one, from_zero), g));
            } else if reach.abs() < 1.0 {
                // Half the bits come from the mutant, and half of those that it redraws change.
                Coin::new((1.0 - progress) / 4.0).flip(&mut trial.bits, search.rng());
            } else {
                trial
                    .bits
                    .copy_from(&anneal(&members[start], &mut spare, search)?.bits);
            }
            whales.select(whale, Keep::Always, search)?;
        }
        let annealed = anneal(&whales.best, &mut spare, search)?;
        whales.best.copy_from(annealed);
    }
}

fn anneal<'a>(
    start: &Member,
    spare: &'a mut [Member; 3],
    search: &mut Search<'_>,
) -> Result<&'a Member, Stop> {
    let [current, trial, best] = spare;
    current.copy_from(start);
    best.copy_from(start);
    let length = search.expected_iterations();
    let mutations: [Coin; TRIALS] =
        std::array::from_fn(|trial| Coin::new((1.0 - (trial + 1) as f64 / length).max(0.0) / 2.0));
    let mut temperature = 0.1;
    for _ in 0..TEMPERATURES {
        for mutation in mutations {
            trial.bits.copy_from(&current.bits);
            mutation.flip(&mut trial.bits, search.rng());
            let loss = current.fitness - trial.evaluate(search)?;
            if trial.fitness > best.fitness {
                best.copy_from(trial);
            }
            if loss <= 0.0
                || search
                    .rng()
                    .chance(libm::exp(-loss / current.fitness.abs() / temperature))
            {
                std::mem::swap(current, trial);
            }
        }
        temperature *= 0.99;
    }
    Ok(best)
}
