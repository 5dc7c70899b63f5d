//! XBPSO (Beheshti, 2021): two crossing transfer functions each propose a position, and crossover
//! steps in when neither is an improvement.

use super::motion::Motion;
use super::pair::{Transfers, keep_better, propose, propose_all};
use super::particles::Swarm;
use crate::algorithms::crossover::Crossover;
use crate::algorithms::update::{self, Round};
use crate::simd::{Draws, Floats, Isa};
use crate::{Algorithm, Bits, Description, Error, Fidelity, Handling, Parameter, Problem};
use crate::{Rng, Search, Settings, Stop};

pub(super) struct Xbpso;

impl Algorithm for Xbpso {
    fn describe(&self) -> Description {
        Description::new("xbpso", "X-shaped binary particle swarm optimisation")
            .source("Beheshti 2021", Fidelity::Checked)
            .note("The defaults are the paper's XBPSO2. A move costs two or four evaluations.")
            .note("Equations 34 and 36 are misprinted; the transfer functions follow the paper's worked example.")
            .note("The odds of the three crossovers are not published.")
            .parameters(Motion::parameters())
            .parameter(update::parameter())
            .parameters([
                Parameter::number("one_point", 0.1, 0.0..=1.0, "chance that a crossover has one cut"),
                Parameter::number("two_point", 0.2, 0.0..=1.0, "chance that it has two; the rest are uniform"),
            ])
            .default("inertia", 1.0)
            .default("v_max", "none")
            .constraints(Handling::Penalty)
    }

    fn check(&self, settings: &Settings, _: &dyn Problem) -> Result<(), Error> {
        if settings.number("one_point") + settings.number("two_point") > 1.0 {
            return Err(Error::new(
                "`one_point` and `two_point` are chances, and come to more than 1",
            ));
        }
        Ok(())
    }

    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let motion = Motion::from_settings(settings);
        let (one_point, two_point) = (settings.number("one_point"), settings.number("two_point"));
        let cross = |[proposal, current]: &mut [Bits; 2], position: &Bits, rng: &mut Rng| {
            let crossover = match rng.unit() {
                draw if draw < one_point => Crossover::OnePoint,
                draw if draw < one_point + two_point => Crossover::TwoPoint,
                _ => Crossover::Uniform,
            };
            current.copy_from(position);
            crossover.cross(proposal, current, rng);
        };
        let mut swarm = Swarm::start(settings, search)?;
        if let Some(round) = Round::if_synchronous(settings, 2 * swarm.size(), search) {
            return run_synchronously(swarm, round, &motion, cross, search);
        }
        let mut pair = [Bits::zeros(search.bits()), Bits::zeros(search.bits())];
        loop {
            search.next_iteration()?;
            let coefficients = motion.at(search.progress());
            for particle in 0..swarm.size() {
                coefficients.accelerate(swarm.pull(particle, motion.topology), search.rng());
                propose(&mut pair, XShape, &swarm.velocities[particle], search.rng());
                let mut fitness = keep_better(&mut pair, search)?;
                if fitness <= swarm.fitness[particle] {
                    cross(&mut pair, &swarm.positions[particle], search.rng());
                    fitness = keep_better(&mut pair, search)?;
                }
                swarm.move_to(particle, &mut pair[0], fitness);
            }
        }
    }
}

/// An iteration is two batches: every proposal, and then the crossovers.
fn run_synchronously(
    mut swarm: Swarm,
    mut round: Round,
    motion: &Motion,
    cross: impl Fn(&mut [Bits; 2], &Bits, &mut Rng),
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    let (mut proposal, mut stuck) = (Bits::zeros(search.bits()), Vec::with_capacity(swarm.size()));
    loop {
        search.next_iteration()?;
        let pulls = (motion.at(search.progress()), motion.topology);
        propose_all(&mut round, XShape, &mut swarm, pulls, search)?;
        for particle in 0..swarm.size() {
            let (better, fitness) = round.better_of_pair(particle);
            if fitness > swarm.fitness[particle] {
                swarm.move_to(particle, better, fitness);
                continue;
            }
            // The crossovers take the places of pairs that have been read.
            std::mem::swap(better, &mut proposal);
            let pair = round.pair(stuck.len());
            std::mem::swap(&mut pair[0], &mut proposal);
            cross(pair, &swarm.positions[particle], search.rng());
            stuck.push(particle);
        }
        round.evaluate(2 * stuck.len(), search)?;
        for (pair, particle) in stuck.drain(..).enumerate() {
            let (better, fitness) = round.better_of_pair(pair);
            swarm.move_to(particle, better, fitness);
        }
    }
}

#[derive(Clone, Copy)]
struct XShape;

impl Transfers for XShape {
    #[inline(always)]
    fn draw<I: Isa>(self, velocity: Floats<I>, draws: &mut Draws<'_, I>) -> (u16, u16) {
        let (falling, rising) = x_shape(velocity);
        (draws.unit().greater(falling), draws.unit().less(rising))
    }
}

/// The paper's S1 and S2.
#[inline(always)]
fn x_shape<I: Isa>(velocity: Floats<I>) -> (Floats<I>, Floats<I>) {
    let shifted = velocity - 1.0;
    (
        0.5 - 0.5 * velocity / (1.0 + velocity.abs()),
        0.5 + 0.5 * shifted / (1.0 + shifted.abs()),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_transfer_functions_give_the_papers_worked_example() {
        let velocities = [-0.8, -3.0, 1.0, 6.0, 0.0, -5.0, 4.5, 2.4, -3.1];
        let s1 = [
            0.7222, 0.875, 0.25, 0.0714, 0.5, 0.9167, 0.0909, 0.1471, 0.878,
        ];
        let s2 = [
            0.1786, 0.1, 0.5, 0.9167, 0.25, 0.0714, 0.8889, 0.7917, 0.098,
        ];
        for ((velocity, s1), s2) in velocities.into_iter().zip(s1).zip(s2) {
            let (falling, rising) = vectorised!(|isa| {
                let (falling, rising) = x_shape(isa.splat(velocity));
                (falling.block().0[0], rising.block().0[0])
            });
            assert!(
                (falling - s1).abs() < 1e-4 && (rising - s2).abs() < 1e-4,
                "at {velocity}"
            );
        }
    }
}
