//! The Archimedes optimisation algorithm.

use super::shell::{self, Bounds, unit};
use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population, fittest};
use crate::simd::Reals;
use crate::{Parameter, Search, Settings, Stop};

pub(super) const AOA: Method = Method {
    describe: || {
        shell::quoted_in_ebpso_paper("baoa", "Binary Archimedes optimisation algorithm", "Hashim, Hussain, Houssein, Mabrouk and Al-Atabany 2021")
            .note("The step follows third parties' programs, which disagree on c3, c4 and when the phase changes.")
            .note(shell::OUR_BINARY_FORM)
            .parameters([
                Parameter::number("c1", 2.0, 0.0..=100.0, "scale of a move while exploring"),
                Parameter::number("c2", 6.0, 0.0..=100.0, "scale of a move while exploiting"),
                Parameter::number("c3", 2.0, 0.0..=100.0, "weight of the best position"),
                Parameter::number("c4", 0.5, 0.0..=2.0, "bias of the direction"),
            ])
    },
    run,
};

#[derive(Clone)]
struct Body {
    density: Reals,
    volume: Reals,
    acceleration: Reals,
}

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let [c1, c2, c3, c4] = ["c1", "c2", "c3", "c4"].map(|key| settings.number(key) as f32);
    let mut objects = shell::start(settings, search)?;
    let mut spare = Reals::zeros(search.bits());
    let blank = Body {
        density: spare.clone(),
        volume: spare.clone(),
        acceleration: spare.clone(),
    };
    let mut bodies = Vec::with_capacity(objects.size());
    for _ in 0..objects.size() {
        search.checkpoint(search.bits())?;
        let mut body = blank.clone();
        search.rng().fill_uniform(&mut body.density);
        search.rng().fill_uniform(&mut body.volume);
        Bounds::from_settings(settings).scatter(&mut body.acceleration, search.rng());
        bodies.push(body);
    }
    loop {
        search.next_iteration()?;
        let progress = search.progress() as f32;
        let (transfer, damping) = (
            libm::expf(progress - 1.0),
            libm::expf(1.0 - progress) - progress,
        );
        let exploring = transfer <= 0.5;
        accelerate(
            &mut bodies,
            fittest(&objects.members),
            exploring,
            &mut spare,
            search,
        )?;
        for (object, body) in bodies.iter().enumerate() {
            let other = objects.any(search.rng());
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut objects;
            let here = &members[object].place;
            // Both moves are from + scale·u·acceleration·(weight·towards − x).
            let (from, towards, scale, weight) = if exploring {
                (here, &members[other].place, c1, 1.0)
            } else {
                (
                    &best.place,
                    &best.place,
                    if 2.0 * unit(search) - c4 <= 0.5 {
                        c2
                    } else {
                        -c2
                    },
                    c3 * transfer,
                )
            };
            let scale = scale * damping * unit(search);
            blockwise!(
                &mut trial.place,
                search.rng(),
                [
                    x = here,
                    from = from,
                    towards = towards,
                    push = &body.acceleration
                ],
                |_draws| from + push * scale * (towards * weight - x)
            );
            objects.select(object, Keep::IfBetter, search)?;
        }
    }
}

/// Makes `moved` a random point on the line from `own` to `best`.
fn approach(moved: &mut Reals, own: &Reals, best: &Reals, search: &mut Search<'_>) {
    let rate = unit(search);
    blockwise!(moved, search.rng(), [own = own, best = best], |_draws| own
        + (best - own) * rate);
}

/// Draws densities and volumes towards the leader's, and gives accelerations in [0.1, 1].
fn accelerate(
    bodies: &mut [Body],
    leader: usize,
    exploring: bool,
    spare: &mut Reals,
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    let (mut low, mut high) = (f32::MAX, f32::MIN);
    for body in 0..bodies.len() {
        search.checkpoint(search.bits())?;
        approach(
            spare,
            &bodies[body].density,
            &bodies[leader].density,
            search,
        );
        std::mem::swap(spare, &mut bodies[body].density);
        approach(spare, &bodies[body].volume, &bodies[leader].volume, search);
        std::mem::swap(spare, &mut bodies[body].volume);
        let (own, other) = (
            &bodies[body],
            &bodies[if exploring {
                search.rng().below(bodies.len())
            } else {
                leader
            }],
        );
        blockwise!(
            spare,
            search.rng(),
            [
                density = &own.density,
                volume = &own.volume,
                d = &other.density,
                v = &other.volume,
                a = &other.acceleration
            ],
            |_draws| ((d + v * a) / (density * volume)).clamp(-1e12, 1e12)
        );
        std::mem::swap(spare, &mut bodies[body].acceleration);
        let (least, most) = bodies[body].acceleration.range();
        (low, high) = (low.min(least), high.max(most));
    }
    let scale = if high > low { 0.9 / (high - low) } else { 0.0 };
    for body in bodies {
        search.checkpoint(search.bits())?;
        blockwise!(
            spare,
            search.rng(),
            [raw = &body.acceleration],
            |_draws| (raw - low) * scale + 0.1
        );
        std::mem::swap(spare, &mut body.acceleration);
    }
    Ok(())
}
