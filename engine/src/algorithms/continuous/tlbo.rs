//! Teaching-learning-based optimisation.

use super::shell;
use crate::algorithms::Method;
use crate::algorithms::population::Keep;
use crate::simd::Reals;
use crate::{Search, Settings, Stop};

pub(super) const TLBO: Method = Method {
    describe: || {
        shell::run_in_bkoa_paper(
            "btlbo",
            "Binary teaching-learning-based optimisation",
            "Rao, Savsani and Vakharia 2011",
        )
        .note(shell::THIRD_PARTY_STEP)
        .note("The class mean is taken once for an iteration.")
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut class = shell::start(settings, search)?;
    let mut centre = Reals::zeros(search.bits());
    loop {
        search.next_iteration()?;
        shell::centroid(&class.members, &mut centre);
        for pupil in 0..class.size() {
            let teaching = 1.0 + search.rng().below(2) as f32;
            blockwise!(
                &mut class.trial.place,
                search.rng(),
                [
                    x = &class.members[pupil].place,
                    g = &class.best.place,
                    mean = &centre
                ],
                |draws| x + draws.unit() * (g - mean * teaching)
            );
            class.select(pupil, Keep::IfBetter, search)?;

            let [peer] = class.others(&[pupil], search.rng());
            let (own, peer) = (&class.members[pupil], &class.members[peer]);
            let away = if own.fitness > peer.fitness {
                1.0
            } else {
                -1.0
            };
            blockwise!(
                &mut class.trial.place,
                search.rng(),
                [x = &own.place, a = &peer.place],
                |draws| x + draws.unit() * away * (x - a)
            );
            class.select(pupil, Keep::IfBetter, search)?;
        }
    }
}
