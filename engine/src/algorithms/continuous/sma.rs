//! The slime mould algorithm.

use std::f32::consts::LOG10_E;

use super::mixing::Mixer;
use super::shell::{self, Bounds, EPSILON};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population, rank};
use crate::simd::Reals;
use crate::{Parameter, Search, Settings, Stop};

pub(super) const SMA: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper(
            "bsma",
            "Binary slime mould algorithm",
            "Li, Chen, Wang, Heidari and Mirjalili 2020",
        )
        .note(shell::THIRD_PARTY_STEP)
        .note(shell::OUR_BINARY_FORM)
        .note("The quoted results are of an enhanced version, whose added operators are not known.")
        .parameter(Parameter::number(
            "restart",
            0.03,
            0.0..=1.0,
            "chance that a member starts again (z)",
        ))
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (restart, bounds) = (settings.number("restart"), Bounds::from_settings(settings));
    let mut mould = shell::start(settings, search)?;
    let mut mixer = Mixer::new(&mould.members);
    let size = mould.size();
    let [mut first, mut second] = [(); 2].map(|()| Reals::zeros(search.bits()));
    let (mut order, mut weights) = (Vec::with_capacity(size), vec![0.0; size]);
    loop {
        search.next_iteration()?;
        let left = 1.0 - search.progress().max(1e-6);
        let (reach, contraction) = (libm::atanh(left) as f32, left as f32);
        rank(&mould.members, &mut order);
        let [top, bottom] = [0, size - 1].map(|position| mould.members[order[position]].fitness);
        for (position, &member) in order.iter().enumerate() {
            let lag = (top - mould.members[member].fitness) / (top - bottom + EPSILON);
            weights[member] = libm::log1pf(lag as f32)
                * if position < size / 2 {
                    LOG10_E
                } else {
                    -LOG10_E
                };
        }
        for (member, &weight) in weights.iter().enumerate() {
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut mould;
            if search.rng().chance(restart) {
                bounds.scatter(&mut trial.place, search.rng());
            } else {
                let approach = libm::tanh(best.fitness - members[member].fitness) as f32;
                mixer.mix(members, [&mut first, &mut second], search.rng());
                blockwise!(
                    &mut trial.place,
                    search.rng(),
                    [
                        x = &members[member].place,
                        g = &best.place,
                        a = &first,
                        b = &second
                    ],
                    |draws| {
                        let (swing, weight) = draws.pair(2.0, weight);
                        let swing = swing - 1.0;
                        (g + swing * reach * ((weight + 1.0) * a - b))
                            .or(draws.unit().less(approach), swing * contraction * x)
                    }
                );
            }
            mould.select(member, Keep::Always, search)?;
            mixer.update(&mould.members, member);
        }
    }
}
