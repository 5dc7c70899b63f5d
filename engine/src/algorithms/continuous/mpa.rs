//! The marine predators algorithm.

use super::shell::{self, Bounds, unit};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population};
use crate::simd::Reals;
use crate::{Parameter, Search, Settings, Stop};

pub(super) const MPA: Method = Method {
    describe: || {
        shell::run_in_bkoa_paper(
            "bmpa",
            "Binary marine predators algorithm",
            "Faramarzi, Heidarinejad, Mirjalili and Gandomi 2020",
        )
        .note(shell::AUTHORS_STEP)
        .parameters([
            Parameter::number("step", 0.5, 0.0..=100.0, "scale of a move (P)"),
            Parameter::number("fads", 0.2, 0.0..=1.0, "chance of a long jump (FADs)"),
        ])
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (step, fads, bounds) = (
        settings.number("step") as f32,
        settings.number("fads") as f32,
        Bounds::from_settings(settings),
    );
    let mut prey = shell::start(settings, search)?;
    let size = prey.size();
    let mut motion = Reals::zeros(search.bits());
    let mut partners = [(); 2].map(|()| (0..size).collect::<Vec<_>>());
    loop {
        search.next_iteration()?;
        let progress = search.progress();
        let factor = libm::pow(1.0 - progress, 2.0 * progress) as f32;
        for member in 0..size {
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut prey;
            let (early, late, first_half) = (
                progress < 1.0 / 3.0,
                progress > 2.0 / 3.0,
                member < size / 2,
            );
            if late || (!early && first_half) {
                blockwise!(&mut motion, search.rng(), [], |draws| draws.levy() * 0.05);
            } else {
                search.rng().fill_normal(&mut motion);
            }
            if early || (!late && first_half) {
                blockwise!(
                    &mut trial.place,
                    search.rng(),
                    [x = &members[member].place, g = &best.place, m = &motion],
                    |draws| x + draws.unit() * step * m * (g - m * x)
                );
            } else {
                blockwise!(
                    &mut trial.place,
                    search.rng(),
                    [x = &members[member].place, g = &best.place, m = &motion],
                    |_draws| g + m * (step * factor) * (m * g - x)
                );
            }
            prey.select(member, Keep::UnlessWorse, search)?;
        }

        let (jump, r) = (unit(search) < fads, unit(search));
        partners
            .iter_mut()
            .for_each(|order| search.rng().shuffle(order));
        for (member, (&a, &b)) in partners[0].iter().zip(&partners[1]).enumerate() {
            let Population { members, trial, .. } = &mut prey;
            if jump {
                blockwise!(
                    &mut trial.place,
                    search.rng(),
                    [x = &members[member].place],
                    |draws| {
                        let (offset, chosen) = draws.pair(bounds.width, 1.0);
                        x + ((offset + bounds.lower) * factor).keep(chosen.less(fads))
                    }
                );
            } else {
                blockwise!(
                    &mut trial.place,
                    search.rng(),
                    [
                        x = &members[member].place,
                        a = &members[a].place,
                        b = &members[b].place
                    ],
                    |_draws| x + (a - b) * (fads * (1.0 - r) + r)
                );
            }
            prey.select(member, Keep::UnlessWorse, search)?;
        }
    }
}
