//! The binary bat algorithm.

use crate::algorithms::Method;
use crate::algorithms::coin::{Coin, blend};
use crate::algorithms::population::{Keep, Population, blank_reals};
use crate::simd::Isa;
use crate::transfer::{Shape, Transfer};
use crate::{Bits, Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const BBA: Method = Method {
    describe: || {
        Description::new("bba", "Binary bat algorithm")
            .source("Mirjalili, Mirjalili and Yang 2014", Fidelity::Checked)
            .doi("10.1007/s00521-013-1525-5")
            .note("Follows its authors' program, where the frequency is negative, the pulse rate constant, and loudness has no effect.")
            .parameters([
                Parameter::population(40, 1),
                Parameter::number("frequency", 2.0, 0.0..=100.0, "largest frequency"),
                Parameter::number("pulse_rate", 0.5, 0.0..=1.0, "chance that a bit is not copied from the best (r)"),
            ])
            .constraints(Handling::Penalty)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (frequency, pulse) = (
        settings.number("frequency") as f32,
        Coin::new(settings.number("pulse_rate")),
    );
    let transfer = Transfer::new(Shape::Atan, 1.0);
    let mut bats = Population::random(settings, search)?;
    let mut velocities = blank_reals(bats.size(), search)?;
    let mut heads = Bits::zeros(search.bits());
    loop {
        search.next_iteration()?;
        for (bat, velocity) in velocities.iter_mut().enumerate() {
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut bats;
            trial.bits.copy_from(&members[bat].bits);
            vectorised!(|isa| {
                let mut draws = search.rng().draws(isa);
                for ((v, &x), &g) in velocity
                    .blocks_mut()
                    .iter_mut()
                    .zip(trial.bits.masks())
                    .zip(best.bits.masks())
                {
                    *v = (isa.load(v) - draws.unit() * frequency * (isa.ones(x) - isa.ones(g)))
                        .block();
                }
            });
            transfer.apply(velocity, &mut trial.bits, search.rng());
            let (own, g) = (pulse.toss(&mut heads, search.rng()), best.bits.words());
            trial.bits.rewrite(|word, x| blend(own[word], x, g[word]));
            bats.select(bat, Keep::Always, search)?;
            if bats.members[bat].fitness == bats.best.fitness {
                bats.best.copy_from(&bats.members[bat]);
            }
        }
    }
}
