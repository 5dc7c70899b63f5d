//! The binary reptile search algorithm.

use super::mixing::Mixer;
use super::shell::{self, Bounds, EPSILON, sum};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population};
use crate::simd::Reals;
use crate::{Handling, Parameter, Search, Settings, Stop};

pub(super) const RSA: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper("binrsa", "Binary reptile search algorithm", "Ervural and Hakli 2023")
            .note("Follows a third party's program for the binary version, whose first phase differs from the continuous one.")
            .default("x_min", -100.0)
            .default("x_max", 100.0)
            .default("transfer", "t1")
            .constraints(Handling::Repair)
            .parameters([
                Parameter::number("alpha", 0.1, 0.0..=10.0, "accuracy of the hunt"),
                Parameter::number("beta", 0.005, 0.0..=10.0, "accuracy of the high walk"),
            ])
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    const TINY: f32 = EPSILON as f32;
    let (alpha, beta) = (
        settings.number("alpha") as f32,
        settings.number("beta") as f32,
    );
    let width = Bounds::from_settings(settings).width;
    let mut reptiles = shell::start(settings, search)?;
    let mut mixer = Mixer::new(&reptiles.members);
    let mut others = Reals::zeros(search.bits());
    loop {
        search.next_iteration()?;
        let progress = search.progress() as f32;
        let quarter = (4.0 * progress).ceil() as u8;
        let sense = 2.0 * (search.rng().below(3) as f32 - 1.0) * (1.0 - progress);
        for reptile in 0..reptiles.size() {
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut reptiles;
            let here = &members[reptile].place;
            let mean = sum(here, here, |x, _| x) / here.len() as f32;
            if quarter != 3 {
                mixer.mix(members, [&mut others], search.rng());
            }
            blockwise!(
                &mut trial.place,
                search.rng(),
                [x = here, g = &best.place, a = &others],
                |draws| {
                    let reduction = (g - a) / (g + TINY);
                    let hunt = g * ((x - mean) / (g * width + TINY) + alpha);
                    match quarter {
                        0 | 1 => -g * hunt * beta - reduction * draws.unit(),
                        2 => g * a * sense * draws.unit(),
                        3 => hunt * draws.unit(),
                        _ => g - hunt * TINY - reduction * draws.unit(),
                    }
                }
            );
            if reptiles.select(reptile, Keep::IfBetter, search)? {
                mixer.update(&reptiles.members, reptile);
            }
        }
    }
}
