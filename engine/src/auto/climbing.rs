//! A restarted climb, for problems of which nothing is known but their scores.

use crate::{Bits, Rng, Search, Stop};

const EVALUATIONS_PER_ITERATION: u64 = 100;
/// The first climb is given up after this many tries for each bit without a gain.
const FIRST_PATIENCE: u64 = 5;

pub(super) fn run(search: &mut Search<'_>) -> Result<(), Stop> {
    let bits = search.bits();
    let mut current = Bits::random(bits, search.rng());
    let (mut candidate, mut best, mut best_fitness) =
        (current.clone(), current.clone(), f64::NEG_INFINITY);
    let (mut patience, mut tries) = (FIRST_PATIENCE * bits as u64, 0u64);
    let mut evaluate = |search: &mut Search<'_>, candidate: &mut Bits| {
        if tries.is_multiple_of(EVALUATIONS_PER_ITERATION) {
            search.next_iteration()?;
        }
        tries += 1;
        search.evaluate(candidate)
    };
    loop {
        let (mut fitness, mut fruitless) = (evaluate(search, &mut current)?, 0);
        while fruitless < patience {
            candidate.copy_from(&current);
            mutate(&mut candidate, search.rng());
            let new_fitness = evaluate(search, &mut candidate)?;
            fruitless = if new_fitness > fitness {
                0
            } else {
                fruitless + 1
            };
            if new_fitness >= fitness {
                std::mem::swap(&mut current, &mut candidate);
                fitness = new_fitness;
            }
        }
        if fitness >= best_fitness {
            best.copy_from(&current);
            best_fitness = fitness;
        }
        patience += patience / 8 + 1;

        // The next climb starts from the best, with a stretch of any length drawn afresh.
        let rng = search.rng();
        current.copy_from(&best);
        let (start, share) = (rng.below(bits), rng.unit());
        for offset in 0..=(share * share * bits as f64) as usize {
            current.set((start + offset) % bits, rng.chance(0.5));
        }
    }
}

/// Flips at least k bits with probability 1/k, as in Doerr et al. (2017). Half of the time they
/// are neighbours, which is what it takes to add one to a binary number.
fn mutate(candidate: &mut Bits, rng: &mut Rng) {
    let bits = candidate.len();
    let count = ((1.0 / (1.0 - rng.unit())) as usize).min(bits.div_ceil(2));
    let start = rng.chance(0.5).then(|| rng.below(bits));
    for offset in 0..count {
        candidate.flip(start.map_or_else(|| rng.below(bits), |start| (start + offset) % bits));
    }
}
