//! EBPSO (Peña, Jiménez-Martín and Mateos, 2025): time-varying coefficients, a sigmoid that
//! flattens as the swarm converges, and repair.

use super::motion::{Coefficients, Motion};
use super::particles::{Pull, Swarm};
use crate::algorithms::update::{self, Round};
use crate::simd::{Draws, Isa};
use crate::transfer::draw_by_sigmoid;
use crate::{Algorithm, Bits, Description, Error, Fidelity, Handling, Parameter, Problem, Ramp};
use crate::{Rng, Search, Settings, Stop};

pub(super) struct Ebpso;

impl Algorithm for Ebpso {
    fn describe(&self) -> Description {
        Description::new("ebpso", "Enhanced binary particle swarm optimisation")
            .source("Peña, Jiménez-Martín and Mateos 2025", Fidelity::Checked)
            .note("The paper's two velocities are always opposite, so one is kept and bits are set from it.")
            .note("The paper's 5,000 evaluations are 5,000 iterations in its authors' program, which also limits velocities to 3.")
            .note("The paper does not say how particles start. On a knapsack, its authors' program starts one empty, one full and the rest with a single item, and Table 5 needs that.")
            .note("For the ablation, turn off time_varying or dynamic_slope, or set constraints to feasibility.")
            .parameters(Motion::parameters())
            .parameter(update::parameter())
            .parameters([
                Parameter::number("alpha_min", 1.0, 0.0..=100.0, "the sigmoid's slope once every particle is near the best"),
                Parameter::number("alpha_max", 5.0, 0.0..=100.0, "its slope when none is"),
                Parameter::integer("distance", 1, 1..=1_000_000, "near is under this Hamming distance (hd)"),
                Parameter::flag("sparse_start", true, "on a knapsack, start as the authors' program does; if false, at random"),
                Parameter::flag("time_varying", true, "if false, inertia and c1 keep their first values and c2 its last"),
                Parameter::flag("dynamic_slope", true, "if false, the slope is 1"),
            ])
            .default("population", 10)
            .default("inertia", (0.9, 0.0))
            .default("c1", (1.0, 0.0))
            .default("c2", (0.0, 1.0))
            .default("v_max", 3.0)
            .constraints(Handling::Repair)
    }

    fn check(&self, settings: &Settings, _: &dyn Problem) -> Result<(), Error> {
        if settings.number("alpha_min") > settings.number("alpha_max") {
            return Err(Error::new("`alpha_min` is above `alpha_max`"));
        }
        Ok(())
    }

    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let mut motion = Motion::from_settings(settings);
        if !settings.flag("time_varying") {
            (motion.inertia.1, motion.cognitive.1) = (motion.inertia.0, motion.cognitive.0);
            motion.social.0 = motion.social.1;
        }
        let slopes = if settings.flag("dynamic_slope") {
            Ramp(settings.number("alpha_max"), settings.number("alpha_min"))
        } else {
            Ramp(1.0, 1.0)
        };
        let distance = settings.count("distance");
        let mut swarm = if settings.flag("sparse_start") && search.problem().items().is_some() {
            Swarm::start_at(settings, search, place_sparsely)?
        } else {
            Swarm::start(settings, search)?
        };
        let mut next = Bits::zeros(search.bits());
        let mut round = Round::if_synchronous(settings, swarm.size(), search);
        loop {
            search.next_iteration()?;
            let scheduled = motion.at(search.progress());
            let slope = slopes.at(converged_share(&swarm, distance)) as f32;
            for particle in 0..swarm.size() {
                let rng = search.rng();
                let cognitive = scheduled.cognitive * rng.unit() as f32;
                let social = scheduled.social * rng.unit() as f32;
                let drawn = Coefficients {
                    cognitive,
                    social,
                    ..scheduled
                };
                let pull = swarm.pull(particle, motion.topology);
                vectorised!(|isa| step(isa, drawn, slope, pull, &mut next, &mut rng.draws(isa)));
                if let Some(round) = &mut round {
                    std::mem::swap(&mut round.candidates[particle], &mut next);
                    search.checkpoint(next.len())?;
                } else {
                    search.turn_to(particle);
                    let fitness = search.evaluate_inline(&mut next)?;
                    swarm.move_to(particle, &mut next, fitness);
                }
            }
            if let Some(round) = &mut round {
                swarm.move_all(round, search)?;
            }
        }
    }
}

fn place_sparsely(particle: usize, position: &mut Bits, rng: &mut Rng) {
    match particle {
        0 => {}
        1 => position.rewrite(|_, _| u64::MAX),
        _ => position.flip(rng.below(position.len())),
    }
}

fn converged_share(swarm: &Swarm, distance: usize) -> f64 {
    let best = &swarm.bests[swarm.leader];
    let near = |position: &&Bits| match distance {
        // Most differ in the first word, which spares a call to compare the rest.
        1 => position.words().first() == best.words().first() && *position == best,
        _ => position.hamming(best) < distance,
    };
    swarm.positions.iter().filter(near).count() as f64 / swarm.size() as f64
}

/// v ← w·v ± c1·r1 ± c2·r2, with plus where the best or the guide has a one; then the next bits.
#[inline(always)]
fn step<I: Isa>(
    isa: I,
    drawn: Coefficients,
    slope: f32,
    pull: Pull<'_>,
    next: &mut Bits,
    draws: &mut Draws<'_, I>,
) {
    let Coefficients {
        inertia,
        cognitive,
        social,
        limit,
    } = drawn;
    let (both, split) = (isa.splat(cognitive + social), isa.splat(cognitive - social));
    let masks = pull.best.masks().iter().zip(pull.guide.masks());
    for (velocity, (&p, &g)) in pull.velocity.blocks_mut().iter_mut().zip(masks) {
        let push = isa.select(p, isa.select(g, both, split), isa.select(g, -split, -both));
        *velocity = (isa.load(velocity) * inertia + push)
            .clamp(-limit, limit)
            .block();
    }
    draw_by_sigmoid(isa, pull.velocity.blocks(), slope, next, draws);
}
