//! Harris hawks optimisation.

use super::shell::{self, Bounds, unit};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population};
use crate::simd::Reals;
use crate::{Search, Settings, Stop};

pub(super) const HHO: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper(
            "bhho",
            "Binary Harris hawks optimisation",
            "Heidari, Mirjalili, Faris, Aljarah, Mafarja and Chen 2019",
        )
        .note(shell::THIRD_PARTY_STEP)
        .note(shell::OUR_BINARY_FORM)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let bounds = Bounds::from_settings(settings);
    let mut hawks = shell::start(settings, search)?;
    let [mut centre, mut dive] = [(); 2].map(|()| Reals::zeros(search.bits()));
    loop {
        search.next_iteration()?;
        shell::centroid(&hawks.members, &mut centre);
        for hawk in 0..hawks.size() {
            let perch = hawks.any(search.rng());
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut hawks;
            let (here, prey, next) = (&members[hawk].place, &best.place, &mut trial.place);
            let energy = 2.0 * (2.0 * unit(search) - 1.0) * (1.0 - search.progress() as f32);
            let (jump, r, s, heads) = (
                2.0 * (1.0 - unit(search)),
                unit(search),
                unit(search),
                search.rng().chance(0.5),
            );
            match (energy.abs(), heads) {
                (1.0.., true) => {
                    blockwise!(
                        next,
                        search.rng(),
                        [x = here, a = &members[perch].place],
                        |_draws| a - (a - x * (2.0 * s)).abs() * r
                    )
                }
                (1.0.., false) => {
                    blockwise!(next, search.rng(), [g = prey, mean = &centre], |_draws| g
                        - mean
                        - r * (bounds.lower + s * bounds.width))
                }
                (0.5.., true) => {
                    blockwise!(next, search.rng(), [x = here, g = prey], |_draws| g
                        - x
                        - (g * jump - x).abs() * energy)
                }
                (_, true) => {
                    blockwise!(next, search.rng(), [x = here, g = prey], |_draws| g
                        - (g - x).abs() * energy)
                }
                (strength, false) => {
                    let from = if strength >= 0.5 { here } else { &centre };
                    blockwise!(next, search.rng(), [z = from, g = prey], |_draws| g
                        - (g * jump - z).abs() * energy);
                    blockwise!(&mut dive, search.rng(), [y = next], |draws| y + draws
                        .unit()
                        * draws.levy()
                        * 0.01);
                    hawks.select(hawk, Keep::IfBetter, search)?;
                    std::mem::swap(&mut hawks.trial.place, &mut dive);
                    hawks.select(hawk, Keep::IfBetter, search)?;
                    continue;
                }
            }
            hawks.select(hawk, Keep::Always, search)?;
        }
    }
}
