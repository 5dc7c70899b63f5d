//! The whale optimisation algorithm.

use std::f32::consts::TAU;

use super::mixing::Mixer;
use super::shell::{self, unit};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population};
use crate::simd::Reals;
use crate::{Search, Settings, Stop};

pub(super) const WOA: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper(
            "bwoa",
            "Binary whale optimisation algorithm",
            "Mirjalili and Lewis 2016",
        )
        .note(shell::THIRD_PARTY_STEP)
        .note(shell::OUR_BINARY_FORM)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut whales = shell::start(settings, search)?;
    let mut mixer = Mixer::new(&whales.members);
    let mut others = Reals::zeros(search.bits());
    loop {
        search.next_iteration()?;
        let reach = 2.0 * (1.0 - search.progress() as f32);
        for whale in 0..whales.size() {
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut whales;
            // Both moves are z + scale·|weight·z − x|.
            let spread = 2.0 * unit(search) - 1.0;
            let (guide, scale, weight) = if search.rng().chance(0.5) {
                (
                    &best.place,
                    libm::expf(spread) * libm::cosf(TAU * spread),
                    1.0,
                )
            } else if (reach * spread).abs() < 1.0 {
                (&best.place, -reach * spread, 2.0 * unit(search))
            } else {
                mixer.mix(members, [&mut others], search.rng());
                (&others, -reach * spread, 2.0 * unit(search))
            };
            blockwise!(
                &mut trial.place,
                search.rng(),
                [x = &members[whale].place, z = guide],
                |_draws| z + (z * weight - x).abs() * scale
            );
            whales.select(whale, Keep::Always, search)?;
            mixer.update(&whales.members, whale);
        }
    }
}
