//! Binary elephant herding optimisation.

use crate::algorithms::Method;
use crate::algorithms::coin::{Coin, blend};
use crate::algorithms::population::{Keep, Population, fittest, weakest};
use crate::{Bits, Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const BINEHO: Method = Method {
    describe: || {
        Description::new("bineho", "Binary elephant herding optimisation")
            .source("Hakli 2020", Fidelity::Reconstruction)
            .note(super::OUTLINE)
            .note("A clan's best follows the best of all, and moves only if that is no worse.")
            .parameters([
                Parameter::population(30, 2),
                Parameter::integer("clan_size", 6, 2..=10_000, "elephants in a clan"),
                Parameter::number(
                    "dimension_rate",
                    0.5,
                    0.0..=1.0,
                    "share of the bits taken from the clan's best",
                ),
                Parameter::number(
                    "flips",
                    1.0,
                    0.0..=1000.0,
                    "mean number of bits that mutate",
                ),
            ])
            .constraints(Handling::GreedyRepair)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (clan_size, following) = (
        settings.count("clan_size"),
        Coin::new(settings.number("dimension_rate")),
    );
    let mutation = Coin::new(settings.number("flips") / search.bits() as f64);
    let mut herd = Population::random(settings, search)?;
    let mut heads = Bits::zeros(search.bits());
    loop {
        search.next_iteration()?;
        for first in (0..herd.size()).step_by(clan_size) {
            let clan = first..herd.size().min(first + clan_size);
            let [matriarch, outcast] =
                [fittest, weakest].map(|find| first + find(&herd.members[clan.clone()]));
            for elephant in clan {
                if elephant == outcast && elephant != matriarch {
                    herd.redraw(elephant, search)?;
                    continue;
                }
                let Population {
                    members,
                    best,
                    trial,
                    ..
                } = &mut herd;
                let (guide, keep) = if elephant == matriarch {
                    (&*best, Keep::UnlessWorse)
                } else {
                    (&members[matriarch], Keep::Always)
                };
                let (taken, guide, own) = (
                    following.toss(&mut heads, search.rng()),
                    guide.bits.words(),
                    members[elephant].bits.words(),
                );
                trial
                    .bits
                    .rewrite(|at, _| blend(taken[at], guide[at], own[at]));
                mutation.flip(&mut trial.bits, search.rng());
                herd.select(elephant, keep, search)?;
            }
        }
    }
}
