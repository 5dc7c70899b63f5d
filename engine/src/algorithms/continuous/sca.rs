//! The sine cosine algorithm.

use super::shell;
use crate::algorithms::Method;
use crate::algorithms::population::Keep;
use crate::{Search, Settings, Stop};

pub(super) const SCA: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper("bsca", "Binary sine cosine algorithm", "Mirjalili 2016")
            .note(shell::THIRD_PARTY_STEP)
            .note(shell::OUR_BINARY_FORM)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut agents = shell::start(settings, search)?;
    loop {
        search.next_iteration()?;
        let reach = 2.0 * (1.0 - search.progress() as f32);
        for agent in 0..agents.size() {
            blockwise!(
                &mut agents.trial.place,
                search.rng(),
                [x = &agents.members[agent].place, g = &agents.best.place],
                |draws| {
                    // The sine and cosine of a uniform angle have one distribution, so no coin picks between them.
                    let (angle, weight) = draws.pair(1.0, 2.0);
                    x + angle.sin_turns() * reach * (weight * g - x).abs()
                }
            );
            agents.select(agent, Keep::Always, search)?;
        }
    }
}
