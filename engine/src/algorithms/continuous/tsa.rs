//! The tunicate swarm algorithm.

use super::shell;
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population};
use crate::{Search, Settings, Stop};

pub(super) const TSA: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper(
            "btsa",
            "Binary tunicate swarm algorithm",
            "Kaur, Awasthi, Sangal and Dhiman 2020",
        )
        .note(shell::AUTHORS_STEP)
        .note(shell::OUR_BINARY_FORM)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut swarm = shell::start(settings, search)?;
    loop {
        search.next_iteration()?;
        let scale = 1.0 / (1 + search.rng().below(3)) as f32;
        for tunicate in 0..swarm.size() {
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut swarm;
            let following = if tunicate == 0 { 0.0 } else { 0.5 };
            blockwise!(
                &mut trial.place,
                search.rng(),
                [
                    x = &members[tunicate].place,
                    g = &best.place,
                    ahead = &members[tunicate.saturating_sub(1)].place
                ],
                |draws| {
                    let ((first, second), (flow, weight)) =
                        (draws.pair(1.0, 1.0), draws.pair(2.0, 1.0));
                    let jet = g + (first + second - flow) * scale * (g - weight * x).abs();
                    jet + (ahead - jet) * following
                }
            );
            swarm.select(tunicate, Keep::Always, search)?;
        }
    }
}
