//! The Young's double-slit experiment optimiser.

use super::shell::{self, unit};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population, blank_reals, rank};
use crate::{Search, Settings, Stop};

pub(super) const YDSE: Method = Method {
    describe: || {
        shell::run_in_bkoa_paper(
            "bydse",
            "Binary Young's double-slit experiment optimiser",
            "Abdel-Basset, El-Shahat, Jameel and Abouhawwash 2023",
        )
        .note(shell::AUTHORS_STEP)
        .note("Its terms that are scaled by an intensity of at most 1e-20 are left out.")
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut fringes = shell::start(settings, search)?;
    let mut candidates = blank_reals(fringes.size(), search)?;
    let mut order = Vec::with_capacity(fringes.size());
    loop {
        search.next_iteration()?;
        let Population { members, best, .. } = &fringes;
        rank(members, &mut order);
        for (position, (candidate, &fringe)) in candidates.iter_mut().zip(&order).enumerate() {
            search.checkpoint(search.bits())?;
            let here = &members[fringe].place;
            if position > 0 && position % 2 == 0 {
                let ([a, b], scale) = (fringes.others(&[], search.rng()), 2.0 * unit(search) - 1.0);
                blockwise!(
                    candidate,
                    search.rng(),
                    [x = here, a = &members[a].place, b = &members[b].place],
                    |_draws| x - (a - b) * scale
                );
                continue;
            }
            let mut scale = libm::powf(search.iterations() as f32, 2.0 * unit(search) - 1.0);
            let (from, along) = if position == 0 {
                scale *= -unit(search);
                (
                    &best.place,
                    &members[order[2 * search.rng().below(order.len().div_ceil(2))]].place,
                )
            } else {
                (here, &best.place)
            };
            blockwise!(
                candidate,
                search.rng(),
                [from = from, along = along],
                |draws| from + along * scale / (draws.unit() * 2.0 - 1.0)
            );
        }
        for (candidate, &fringe) in candidates.iter_mut().zip(&order) {
            std::mem::swap(&mut fringes.trial.place, candidate);
            fringes.select(fringe, Keep::IfBetter, search)?;
        }
    }
}
