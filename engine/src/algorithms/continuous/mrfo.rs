//! Manta ray foraging optimisation.

use std::f64::consts::TAU;

use super::shell::{self, Bounds, unit};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population};
use crate::simd::Reals;
use crate::{Parameter, Search, Settings, Stop};

pub(super) const MRFO: Method = Method {
    describe: || {
        shell::run_in_bkoa_paper(
            "bmrfo",
            "Binary manta ray foraging optimisation",
            "Zhao, Zhang and Wang 2020",
        )
        .note(shell::AUTHORS_STEP)
        .parameter(Parameter::number(
            "somersault",
            2.0,
            0.0..=100.0,
            "range of a somersault (S)",
        ))
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (range, bounds) = (
        settings.number("somersault") as f32,
        Bounds::from_settings(settings),
    );
    let mut rays = shell::start(settings, search)?;
    let [mut food, mut ahead, mut anywhere] = [(); 3].map(|()| Reals::zeros(search.bits()));
    loop {
        search.next_iteration()?;
        let progress = search.progress();
        food.copy_from_slice(&rays.best.place);
        for ray in 0..rays.size() {
            let Population { members, trial, .. } = &mut rays;
            let here = &members[ray].place;
            if search.rng().chance(0.5) {
                let r = search.rng().unit();
                let spiral = (2.0 * libm::exp(r * (1.0 - progress)) * libm::sin(TAU * r)) as f32;
                let centre = if search.rng().chance(progress) {
                    &food
                } else {
                    bounds.scatter(&mut anywhere, search.rng());
                    &anywhere
                };
                let ahead = if ray == 0 { centre } else { &ahead };
                blockwise!(
                    &mut trial.place,
                    search.rng(),
                    [x = here, z = centre, ahead = ahead],
                    |draws| z + draws.unit() * (ahead - x) + (z - x) * spiral
                );
            } else {
                let ahead = if ray == 0 { &food } else { &ahead };
                blockwise!(
                    &mut trial.place,
                    search.rng(),
                    [x = here, g = &food, ahead = ahead],
                    |draws| {
                        let (follow, feed) = draws.pair(1.0, 2.0);
                        x + follow * (ahead - x)
                            + feed * (-(1.0 - draws.unit()).ln()).max(0.0).sqrt() * (g - x)
                    }
                );
            }
            // The next ray follows where this one was, not where it goes.
            ahead.copy_from_slice(here);
            rays.select(ray, Keep::IfBetter, search)?;
        }
        for ray in 0..rays.size() {
            let (towards, away) = (range * unit(search), range * unit(search));
            blockwise!(
                &mut rays.trial.place,
                search.rng(),
                [x = &rays.members[ray].place, g = &food],
                |_draws| x + g * towards - x * away
            );
            rays.select(ray, Keep::IfBetter, search)?;
        }
    }
}
