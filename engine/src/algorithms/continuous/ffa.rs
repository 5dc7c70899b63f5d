//! The farmland fertility algorithm.

use super::shell::{self, unit};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population, fittest, rank};
use crate::{Parameter, Search, Settings, Stop};

pub(super) const FFA: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper("bffa", "Binary farmland fertility algorithm", "Shayanfar and Gharehchopogh 2018")
            .note("The step is from the literature, unverified. Two sections, a memory of the best tenth, and a weight that shrinks by 1% an iteration are our choices.")
            .note(shell::OUR_BINARY_FORM)
            .parameters([
                Parameter::number("alpha", 0.6, 0.0..=10.0, "scale of a move in the worst section"),
                Parameter::number("beta", 0.4, 0.0..=10.0, "scale of a move in the other"),
                Parameter::number("combination", 0.7, 0.0..=1.0, "chance of combining with the best of all (Q)"),
            ])
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let [alpha, beta, combination] =
        ["alpha", "beta", "combination"].map(|key| settings.number(key) as f32);
    let mut farm = shell::start(settings, search)?;
    let size = farm.size();
    let sections = [0..size / 2, size / 2..size];
    let (mut order, mut weight) = (Vec::with_capacity(size), 1.0_f32);
    loop {
        search.next_iteration()?;
        rank(&farm.members, &mut order);
        let quality = sections.clone().map(|plots| {
            farm.members[plots.clone()]
                .iter()
                .map(|plot| plot.fitness)
                .sum::<f64>()
                / plots.len() as f64
        });
        let worst = &sections[usize::from(quality[1] < quality[0])];
        for plot in 0..size {
            let (other, scale) = if worst.contains(&plot) {
                (
                    order[search.rng().below(size.div_ceil(10))],
                    alpha * (2.0 * unit(search) - 1.0),
                )
            } else {
                (farm.any(search.rng()), beta * unit(search))
            };
            move_away(&mut farm, plot, other, scale, search)?;
        }
        let leader = fittest(&farm.members);
        for plots in sections.clone() {
            let local = plots.start + fittest(&farm.members[plots.clone()]);
            for plot in plots {
                let (other, scale) = if unit(search) < combination {
                    (leader, weight)
                } else {
                    (local, unit(search))
                };
                move_away(&mut farm, plot, other, scale, search)?;
            }
        }
        weight = (weight * 0.99).max(1e-12);
    }
}

fn move_away(
    farm: &mut Population,
    plot: usize,
    other: usize,
    scale: f32,
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    blockwise!(
        &mut farm.trial.place,
        search.rng(),
        [
            x = &farm.members[plot].place,
            other = &farm.members[other].place
        ],
        |_draws| x + (x - other) * scale
    );
    farm.select(plot, Keep::IfBetter, search).map(drop)
}
