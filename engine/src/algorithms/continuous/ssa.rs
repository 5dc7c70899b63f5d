//! The salp swarm algorithm.

use super::shell::{self, Bounds};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population};
use crate::{Search, Settings, Stop};

pub(super) const SSA: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper(
            "bssa",
            "Binary salp swarm algorithm",
            "Mirjalili, Gandomi, Mirjalili, Saremi, Faris and Mirjalili 2017",
        )
        .note(shell::THIRD_PARTY_STEP)
        .note(shell::OUR_BINARY_FORM)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let bounds = Bounds::from_settings(settings);
    let mut chain = shell::start(settings, search)?;
    loop {
        search.next_iteration()?;
        let reach = 2.0 * libm::exp(-16.0 * search.progress() * search.progress()) as f32;
        for salp in 0..chain.size() {
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut chain;
            if salp == 0 {
                blockwise!(&mut trial.place, search.rng(), [g = &best.place], |draws| {
                    let (offset, side) = draws.pair(bounds.width, 1.0);
                    g + ((offset + bounds.lower) * reach).times_sign(side - 0.5)
                });
            } else {
                blockwise!(
                    &mut trial.place,
                    search.rng(),
                    [x = &members[salp].place, ahead = &members[salp - 1].place],
                    |_draws| (x + ahead) * 0.5
                );
            }
            chain.select(salp, Keep::Always, search)?;
        }
    }
}
