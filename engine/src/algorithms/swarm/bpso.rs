//! Binary PSO (Kennedy and Eberhart, 1997) as parts that combine, and its named variants, which
//! differ only in their defaults.

use super::motion::Motion;
use super::particles::Swarm;
use crate::algorithms::population::blank_reals;
use crate::algorithms::update::{self, Round};
use crate::simd::{Isa, Reals};
use crate::transfer::Transfer;
use crate::{Algorithm, Bits, Description, Error, Fidelity, Handling, Parameter, Problem};
use crate::{Search, Settings, Stop};

pub(super) struct Bpso(fn() -> Description);

pub(super) const VARIANTS: [Bpso; 6] = [
    Bpso(|| {
        family("bpso", "Binary particle swarm optimisation")
            .source("Kennedy and Eberhart 1997", Fidelity::Checked)
            .note("Inertia falls from 0.9 to 0.4, as in the XBPSO and TVMS-BPSO papers.")
    }),
    Bpso(|| {
        family("tv-bpso", "BPSO with a time-varying sigmoid")
            .source("Islam, Li and Mei 2017", Fidelity::Reconstruction)
            .doi("10.1016/j.asoc.2017.04.050")
            .note(SECOND_HAND)
            .default("inertia", 1.0)
            .default("v_max", 10.0)
            .default("temperature", (5.0, 1.0))
            .constraints(Handling::Penalty)
    }),
    Bpso(|| {
        family("vbpso", "BPSO with a V-shaped transfer function")
            .source("Mirjalili and Lewis 2013", Fidelity::Reconstruction)
            .doi("10.1016/j.swevo.2012.09.002")
            .note(SECOND_HAND)
            .default("transfer", "v4")
            .constraints(Handling::Penalty)
    }),
    Bpso(|| {
        family("pso-bin", "BPSO with a modulo rule")
            .source("Kiran 2015", Fidelity::Reconstruction)
            .note(SECOND_HAND)
            .note("The position that the rule reads is the bit plus the velocity; \"modulo\" keeps a real one.")
            .default("transfer", "modulo-bit")
            .constraints(Handling::Penalty)
    }),
    Bpso(|| {
        family("inbpso", "Improved new BPSO")
            .source("Nezamabadi-pour, Rostami-Shahrbabaki and Maghfoori-Farsangi 2008", Fidelity::Reconstruction)
            .note(SECOND_HAND)
            .note("Its constants are not published: slope and k are 1, and the time constant is the run's length.")
            .default("transfer", "v2")
            .default("stagnation", 1.0)
            .constraints(Handling::Penalty)
    }),
    Bpso(|| {
        family("mbpso", "Modified BPSO, with a linear transfer function")
            .source("Bansal and Deep 2012", Fidelity::Reconstruction)
            .note("Follows second-hand accounts, with a velocity limit of 6; the original is said to use 4.")
            .default("inertia", 1.0)
            .default("transfer", "linear-bit")
            .constraints(Handling::Penalty)
    }),
];

const SECOND_HAND: &str = "Follows its description in Beheshti's XBPSO and TVMS-BPSO papers.";

fn family(name: &'static str, title: &'static str) -> Description {
    Description::new(name, title)
        .parameters(Motion::parameters())
        .parameter(update::parameter())
        .parameters(Transfer::parameters("sigmoid"))
        .parameters([
            Parameter::ramp(
                "temperature",
                (1.0, 1.0),
                0.001..=1000.0,
                "divides what the transfer function reads (phi)",
            ),
            Parameter::number(
                "x_max",
                50.0,
                0.001..=1e6,
                "limit on the real position of linear, modulo and t1 to t4",
            ),
            Parameter::flag(
                "constriction",
                false,
                "Clerc's factor in place of inertia; needs c1 + c2 above 4",
            ),
            Parameter::number(
                "stagnation",
                0.0,
                0.0..=1.0,
                "raises every probability while the best stalls (k)",
            ),
        ])
}

impl Algorithm for Bpso {
    fn describe(&self) -> Description {
        self.0()
    }

    fn check(&self, settings: &Settings, _: &dyn Problem) -> Result<(), Error> {
        let shape = Transfer::from_settings(settings, 1.0).shape;
        if shape.needs_bound() && !shape.reads_position() && settings.optional("v_max").is_none() {
            let name = settings.word("transfer");
            return Err(Error::new(format!(
                "the {name} transfer function needs a number for `v_max`"
            )));
        }
        if settings.flag("constriction") {
            Motion::from_settings(settings).check_constriction(settings)?;
        }
        Ok(())
    }

    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let motion = Motion::from_settings(settings);
        let (temperature, stagnation) =
            (settings.ramp("temperature"), settings.number("stagnation"));
        let constriction = settings.flag("constriction");
        let mut transfer = Transfer::from_settings(settings, motion.limit);
        let mut swarm = Swarm::start(settings, search)?;
        let mut places = Vec::new();
        if transfer.shape.reads_position() {
            transfer.bound = settings.number("x_max") as f32;
            places = blank_reals(swarm.size(), search)?;
        }
        let mut round = Round::if_synchronous(settings, swarm.size(), search);
        let (mut next, mut stalled) = (Bits::zeros(search.bits()), 0.0);
        loop {
            search.next_iteration()?;
            let scheduled = motion.at(search.progress());
            let coefficients = if constriction {
                scheduled.constricted()
            } else {
                scheduled
            };
            transfer.scale = (1.0 / temperature.at(search.progress())) as f32;
            if stagnation > 0.0 {
                transfer.floor =
                    (stagnation * -libm::expm1(-stalled / search.expected_iterations())) as f32;
            }
            let record = swarm.best_fitness[swarm.leader];
            let slope = transfer.plain_slope().filter(|_| round.is_none());
            for particle in 0..swarm.size() {
                if let Some(slope) = slope {
                    let pull = swarm.pull(particle, motion.topology);
                    coefficients.accelerate_and_draw(pull, slope, &mut next, search.rng());
                    search.turn_to(particle);
                    let fitness = search.evaluate_inline(&mut next)?;
                    swarm.move_to(particle, &mut next, fitness);
                    continue;
                }
                coefficients.accelerate(swarm.pull(particle, motion.topology), search.rng());
                let velocity = &swarm.velocities[particle];
                let read = places
                    .get_mut(particle)
                    .map_or(velocity, |place| advance(place, velocity, transfer.bound));
                if let Some(round) = &mut round {
                    let next = &mut round.candidates[particle];
                    next.copy_from(&swarm.positions[particle]);
                    transfer.apply(read, next, search.rng());
                    search.checkpoint(next.len())?;
                } else {
                    transfer.apply(read, &mut swarm.positions[particle], search.rng());
                    swarm.evaluate(particle, search)?;
                }
            }
            if let Some(round) = &mut round {
                swarm.move_all(round, search)?;
            }
            stalled = if swarm.best_fitness[swarm.leader] > record {
                0.0
            } else {
                stalled + 1.0
            };
        }
    }
}

fn advance<'a>(place: &'a mut Reals, velocity: &Reals, bound: f32) -> &'a Reals {
    vectorised!(|isa| {
        for (place, velocity) in place.blocks_mut().iter_mut().zip(velocity.blocks()) {
            *place = (isa.load(place) + isa.load(velocity))
                .clamp(-bound, bound)
                .block();
        }
    });
    place
}
