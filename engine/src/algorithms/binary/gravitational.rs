//! The binary gravitational search algorithm.

use crate::algorithms::Method;
use crate::algorithms::population::{Keep, Population, blank_reals, masses, rank};
use crate::simd::{Isa, Reals};
use crate::transfer::{Shape, Transfer};
use crate::{Bits, Description, Fidelity, Handling, Parameter, Rng, Search, Settings, Stop};

pub(super) const BGSA: Method = Method {
    describe: || {
        Description::new("bgsa", "Binary gravitational search algorithm")
            .source("Rashedi, Nezamabadi-pour and Saryazdi 2010", Fidelity::Checked)
            .note("Follows its authors' program, but with the raw Hamming distance and G0 = 100 that Beheshti lists.")
            .parameters([
                Parameter::population(40, 2),
                Parameter::number("gravity", 100.0, 0.0..=1e6, "first gravitational constant (G0)"),
                Parameter::number("v_max", 6.0, 0.001..=1e6, "limit on a velocity's size"),
            ])
            .constraints(Handling::Penalty)
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (first_gravity, limit) = (settings.number("gravity"), settings.number("v_max") as f32);
    let transfer = Transfer::new(Shape::Tanh, limit);
    let mut agents = Population::random(settings, search)?;
    let size = agents.size();
    let mut force = Reals::zeros(search.bits());
    let (mut velocities, mut next) = (blank_reals(size, search)?, force.clone());
    let (mut shares, mut order) = (Vec::with_capacity(size), Vec::with_capacity(size));
    loop {
        search.next_iteration()?;
        let left = 1.0 - search.progress();
        masses(&agents.members, &mut shares);
        rank(&agents.members, &mut order);
        let heaviest =
            &order[..((size as f64 * (0.02 + 0.98 * left)).round() as usize).clamp(1, size)];
        for (agent, velocity) in agents.members.iter().zip(&mut velocities) {
            // A large population spends long here between evaluations.
            search.checkpoint(heaviest.len() * search.bits())?;
            let attractors = heaviest.iter().map(|&other| {
                (
                    &agents.members[other].bits,
                    first_gravity * left * shares[other],
                )
            });
            attract(&mut force, &agent.bits, attractors, search.rng());
            blockwise!(
                &mut next,
                search.rng(),
                [v = velocity, force = &force],
                |draws| {
                    let v = (draws.unit() * v + force).clamp(-limit, limit);
                    // A velocity that decayed to a subnormal would be a hundred times slower.
                    v.keep(v.abs().greater(1e-15))
                }
            );
            std::mem::swap(velocity, &mut next);
        }
        for (agent, velocity) in velocities.iter().enumerate() {
            agents.trial.bits.copy_from(&agents.members[agent].bits);
            transfer.apply(velocity, &mut agents.trial.bits, search.rng());
            agents.select(agent, Keep::UnlessWorse, search)?;
        }
    }
}

/// Sums u·strength·(theirs − ours)/distance over the attractors, for each bit.
fn attract<'a>(
    force: &mut Reals,
    ours: &Bits,
    attractors: impl Iterator<Item = (&'a Bits, f64)>,
    rng: &mut Rng,
) {
    force.fill(0.0);
    vectorised!(|isa| {
        let mut draws = rng.draws(isa);
        // One draw serves two attractors.
        let mut waiting = None;
        for attractor in attractors.map(Some).chain([None]) {
            let second = match attractor {
                Some((theirs, strength)) => match ours.hamming_in_kernel(theirs) {
                    0 => continue,
                    distance => (theirs.masks(), (strength / distance as f64) as f32),
                },
                None => (ours.masks(), 0.0),
            };
            let Some(first) = waiting.take() else {
                waiting = Some(second);
                continue;
            };
            let (first, first_strength): (&[u16], f32) = first;
            for (((sum, &x), &a), &b) in force
                .blocks_mut()
                .iter_mut()
                .zip(ours.masks())
                .zip(first)
                .zip(second.0)
            {
                let (one, other) = draws.pair(first_strength, second.1);
                *sum = (isa.load(sum) + one.keep(a ^ x) + other.keep(b ^ x)).block();
            }
        }
        for (sum, &x) in force.blocks_mut().iter_mut().zip(ours.masks()) {
            *sum = (-isa.load(sum)).or(x, isa.load(sum)).block();
        }
    });
}
