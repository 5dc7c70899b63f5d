//! The equilibrium optimiser.

use super::shell::{self, unit};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Member, Population};
use crate::simd::Reals;
use crate::{Parameter, Search, Settings, Stop};

pub(super) const EO: Method = Method {
    describe: || {
        shell::run_in_bkoa_paper(
            "beo",
            "Binary equilibrium optimiser",
            "Faramarzi, Heidarinejad, Stephens and Mirjalili 2020",
        )
        .note(shell::AUTHORS_STEP)
        .parameters([
            Parameter::number("a1", 2.0, 0.0..=100.0, "weight of exploration"),
            Parameter::number("a2", 1.0, 0.0..=100.0, "weight of exploitation"),
            Parameter::number(
                "generation",
                0.5,
                0.0..=1.0,
                "chance that the generation term is left out (GP)",
            ),
        ])
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (a1, a2, generation) = (
        settings.number("a1") as f32,
        settings.number("a2"),
        settings.number("generation"),
    );
    let mut particles = shell::start(settings, search)?;
    let mut leaders = vec![Member::new(search.bits(), search.bits()); 4];
    let mut centre = Reals::zeros(search.bits());
    loop {
        search.next_iteration()?;
        for particle in &particles.members {
            // The first leader that it does not trail gives way, unless they tie. Nothing shifts down.
            let rival = leaders
                .iter_mut()
                .find(|leader| particle.fitness >= leader.fitness);
            if let Some(leader) = rival.filter(|leader| particle.fitness > leader.fitness) {
                leader.copy_from(particle);
            }
        }
        shell::centroid(&leaders, &mut centre);
        let time = libm::pow(1.0 - search.progress(), a2 * search.progress()) as f32;
        for particle in 0..particles.size() {
            let Population { members, trial, .. } = &mut particles;
            let pool = leaders
                .get(search.rng().below(5))
                .map_or(&centre, |leader| &leader.place);
            let control = if search.rng().chance(generation) {
                0.0
            } else {
                0.5 * unit(search)
            };
            blockwise!(
                &mut trial.place,
                search.rng(),
                [x = &members[particle].place, c = pool],
                |draws| {
                    let (rate, side) = draws.pair(1.0, 1.0);
                    let rate = rate + 1e-5;
                    let f = (((rate * -time).exp() - 1.0) * a1).times_sign(side - 0.5);
                    c + (x - c) * f + (c - rate * x) * control * f * (1.0 - f) / rate
                }
            );
            particles.select(particle, Keep::UnlessWorse, search)?;
        }
    }
}
