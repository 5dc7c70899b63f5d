//! TVMS-BPSO (Beheshti, 2020): two mirrored sigmoids each propose a position, and the better wins.

use super::motion::Motion;
use super::pair::{Transfers, keep_better, propose, propose_all};
use super::particles::Swarm;
use crate::algorithms::update::{self, Round};
use crate::simd::{Draws, Floats, Isa};
use crate::transfer::Odds;
use crate::{Algorithm, Bits, Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) enum Mirrored {
    TimeVarying,
    Constant,
}

impl Algorithm for Mirrored {
    fn describe(&self) -> Description {
        let (name, title, slope) = match self {
            Self::TimeVarying => (
                "tvms-bpso",
                "BPSO with time-varying mirrored sigmoids",
                (0.1, 1.0),
            ),
            Self::Constant => ("ms-bpso", "BPSO with mirrored sigmoids", (1.0, 1.0)),
        };
        Description::new(name, title)
            .source("Beheshti 2020", Fidelity::Checked)
            .note("A time-varying slope rises, as in the paper's equations and example; its prose says it falls.")
            .note("The mirrored sigmoids sample one distribution twice, so a move costs two evaluations.")
            .note("The hamming topology follows the best current position, the reading that gives the paper's results.")
            .parameters(Motion::parameters())
            .parameter(update::parameter())
            .parameter(Parameter::ramp("slope", slope, 0.0..=100.0, "the sigmoids' slope (sigma)"))
            .default("inertia", 1.0)
            .default("v_max", 10.0)
            .constraints(Handling::Penalty)
    }

    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let (motion, slopes) = (Motion::from_settings(settings), settings.ramp("slope"));
        let mut swarm = Swarm::start(settings, search)?;
        let mut pair = [Bits::zeros(search.bits()), Bits::zeros(search.bits())];
        let mut round = Round::if_synchronous(settings, 2 * swarm.size(), search);
        loop {
            search.next_iteration()?;
            let coefficients = motion.at(search.progress());
            let sigmoids = Sigmoids {
                slope: slopes.at(search.progress()) as f32,
            };
            if let Some(round) = &mut round {
                let pulls = (coefficients, motion.topology);
                propose_all(round, sigmoids, &mut swarm, pulls, search)?;
                for particle in 0..swarm.size() {
                    let (position, fitness) = round.better_of_pair(particle);
                    swarm.move_to(particle, position, fitness);
                }
                continue;
            }
            for particle in 0..swarm.size() {
                coefficients.accelerate(swarm.pull(particle, motion.topology), search.rng());
                propose(
                    &mut pair,
                    sigmoids,
                    &swarm.velocities[particle],
                    search.rng(),
                );
                search.turn_to(particle);
                let fitness = keep_better(&mut pair, search)?;
                swarm.move_to(particle, &mut pair[0], fitness);
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Sigmoids {
    slope: f32,
}

impl Transfers for Sigmoids {
    #[inline(always)]
    fn draw<I: Isa>(self, velocity: Floats<I>, draws: &mut Draws<'_, I>) -> (u16, u16) {
        let odds = Odds::new(velocity, self.slope);
        (odds.draw(draws), odds.draw(draws))
    }
}
