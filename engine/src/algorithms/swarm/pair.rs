//! Moves that propose two positions, and keep the better.

use super::motion::Coefficients;
use super::particles::{Swarm, Topology};
use crate::algorithms::update::Round;
use crate::simd::{Draws, Floats, Isa, Reals};
use crate::{Bits, Rng, Search, Stop};

/// Two transfer functions. It is a trait because a closure cannot be generic over [`Isa`].
pub(super) trait Transfers: Copy {
    /// A block of each candidate's bits. It runs in a kernel, so it must be `#[inline(always)]`.
    fn draw<I: Isa>(self, velocity: Floats<I>, draws: &mut Draws<'_, I>) -> (u16, u16);
}

/// Draws both candidates from one velocity.
pub(super) fn propose(
    pair: &mut [Bits; 2],
    transfers: impl Transfers,
    velocity: &Reals,
    rng: &mut Rng,
) {
    let [first, second] = pair;
    let velocity = velocity.blocks();
    vectorised!(|isa| {
        let mut draws = rng.draws(isa);
        for ((velocity, y), z) in velocity
            .iter()
            .zip(first.masks_mut())
            .zip(second.masks_mut())
        {
            (*y, *z) = transfers.draw(isa.load(velocity), &mut draws);
        }
    });
    pair.iter_mut().for_each(Bits::trim);
}

/// Accelerates every particle and draws its pair, and then evaluates them all.
pub(super) fn propose_all(
    round: &mut Round,
    transfers: impl Transfers,
    swarm: &mut Swarm,
    (coefficients, topology): (Coefficients, Topology),
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    for particle in 0..swarm.size() {
        coefficients.accelerate(swarm.pull(particle, topology), search.rng());
        let velocity = &swarm.velocities[particle];
        propose(round.pair(particle), transfers, velocity, search.rng());
        search.checkpoint(search.bits())?;
    }
    round.evaluate(2 * swarm.size(), search)
}

/// Evaluates both candidates, leaves the better in the first place, and returns its fitness.
pub(super) fn keep_better(pair: &mut [Bits; 2], search: &mut Search<'_>) -> Result<f64, Stop> {
    let first = search.evaluate(&mut pair[0])?;
    let second = search.evaluate(&mut pair[1])?;
    if second > first {
        pair.swap(0, 1);
    }
    Ok(first.max(second))
}
