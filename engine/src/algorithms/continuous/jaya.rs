//! The Jaya algorithm.

use super::shell;
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, weakest};
use crate::simd::Reals;
use crate::{Search, Settings, Stop};

pub(super) const JAYA: Method = Method {
    describe: || {
        shell::run_in_bkoa_paper("bjaya", "Binary Jaya algorithm", "Rao 2016")
            .note(shell::THIRD_PARTY_STEP)
            .note("The BKOA paper cites a variant with a similarity measure, for which no source was found.")
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut population = shell::start(settings, search)?;
    let [mut best, mut worst] = [(); 2].map(|()| Reals::zeros(search.bits()));
    loop {
        search.next_iteration()?;
        best.copy_from_slice(&population.best.place);
        worst.copy_from_slice(&population.members[weakest(&population.members)].place);
        for member in 0..population.size() {
            blockwise!(
                &mut population.trial.place,
                search.rng(),
                [
                    x = &population.members[member].place,
                    best = &best,
                    worst = &worst
                ],
                |draws| {
                    let (towards, away) = draws.pair(1.0, 1.0);
                    x + towards * (best - x.abs()) - away * (worst - x.abs())
                }
            );
            population.select(member, Keep::IfBetter, search)?;
        }
    }
}
