//! The hybrid-topology binary PSO with quadratic interpolation.

use super::motion::Motion;
use super::particles::Swarm;
use crate::algorithms::Method;
use crate::algorithms::population::distinct;
use crate::simd::{Isa, Reals};
use crate::transfer::{Shape, Transfer};
use crate::{Bits, Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const BHTPSO_QI: Method = Method {
    describe: || {
        Description::new("bhtpso-qi", "Binary hybrid-topology PSO with quadratic interpolation")
            .source("Beheshti, Shamsuddin and Hasan 2015", Fidelity::Checked)
            .note("As printed, the interpolation only marks the bits on which three particles disagree.")
            .note("That inertia and c1 fall while c2 rises, the ring, and the velocity limit are our choices.")
            .parameters(Motion::parameters())
            .parameter(Parameter::ramp("c3", (0.5, 1.5), 0.0..=100.0, "pull towards the best of all"))
            .default("inertia", (0.6, 0.2))
            .default("c1", (2.0, 0.5))
            .default("c2", (1.0, 2.0))
            .default("topology", "ring")
            .constraints(Handling::Penalty)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (motion, global) = (Motion::from_settings(settings), settings.ramp("c3"));
    let mut transfer = Transfer::new(Shape::Tanh, motion.limit);
    let mut swarm = Swarm::start(settings, search)?;
    let (mut acceleration, mut interpolated) =
        (Reals::zeros(search.bits()), Bits::zeros(search.bits()));
    let mut stalled = 0.0;
    loop {
        search.next_iteration()?;
        let (coefficients, global) = (
            motion.at(search.progress()),
            global.at(search.progress()) as f32,
        );
        transfer.floor = libm::erf(stalled / search.expected_iterations()) as f32;
        let record = swarm.best_fitness[swarm.leader];
        for particle in 0..swarm.size() {
            coefficients.accelerate(swarm.pull(particle, motion.topology), search.rng());
            let masks = swarm.positions[particle]
                .masks()
                .iter()
                .zip(swarm.bests[swarm.leader].masks());
            vectorised!(|isa| {
                let mut draws = search.rng().draws(isa);
                for ((a, v), (&x, &g)) in acceleration
                    .blocks_mut()
                    .iter_mut()
                    .zip(swarm.velocities[particle].blocks())
                    .zip(masks)
                {
                    *a =
                        (isa.load(v) + draws.unit() * global * (isa.ones(g) - isa.ones(x))).block();
                }
            });
            transfer.apply(&acceleration, &mut swarm.positions[particle], search.rng());
            swarm.evaluate(particle, search)?;
        }
        let leader = swarm.leader;
        if swarm.size() >= 3 {
            let [j, k] = distinct(swarm.size(), &[leader], search.rng())
                .map(|other| swarm.positions[other].words());
            let g = swarm.bests[leader].words();
            interpolated.rewrite(|at, _| (j[at] ^ k[at]) | (k[at] ^ g[at]));
            let fitness = search.evaluate(&mut interpolated)?;
            if fitness > swarm.best_fitness[leader] {
                swarm.bests[leader].copy_from(&interpolated);
                swarm.best_fitness[leader] = fitness;
            }
        }
        stalled = if swarm.best_fitness[leader] > record {
            0.0
        } else {
            stalled + 1.0
        };
    }
}
