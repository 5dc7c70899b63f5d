//! `auto` on several objectives of which nothing is known: the front itself is the population.
//!
//! A front soon has too many points to improve each. So at first a parent is the best of many for a
//! random direction, and as the budget is spent, of fewer and fewer.

use crate::algorithms::crossover::Crossover;
use crate::algorithms::several::{Recent, Scales, random_direction, start_at};
use crate::pareto::{Point, Values};
use crate::{Bits, Rng, Search, Stop};

/// Children that are measured together, and such broods in an iteration.
const BROOD: usize = 20;
const BROODS: usize = 5;
/// The points that a parent is the best of, at the start.
const MAX_RIVALS: f64 = 24.0;
const CROSSOVER: f64 = 0.5;

pub(super) fn run(search: &mut Search<'_>) -> Result<(), Stop> {
    let (mut children, mut points) = start_at(true, BROOD, search)?;
    let (mut other, mut recent) = (Bits::zeros(search.bits()), Recent::new());
    let (mut scales, mut sample) = (Scales::new(search.objectives()), Vec::<Point>::new());
    loop {
        search.next_iteration()?;
        for _ in 0..BROODS {
            let count = search.front_len();
            let places = (0..count)
                .step_by(count / BROOD + 1)
                .chain(count.checked_sub(1));
            sample.clear();
            sample.extend(places.map(|index| search.front_member(index).1));
            points.iter().for_each(|point| scales.see(point));
            scales.fit(&sample);
            let rivals = 1 + (MAX_RIVALS * (1.0 - search.progress())) as usize;
            for child in &mut children {
                let direction = random_direction(search.objectives(), search.rng());
                choose(child, rivals, &direction, &scales, search);
                if search.rng().chance(CROSSOVER) {
                    choose(&mut other, rivals.div_ceil(2), &direction, &scales, search);
                    Crossover::Uniform.cross(child, &mut other, search.rng());
                } else {
                    mutate(child, search.rng());
                }
                recent.make_new(child, search.rng());
                search.checkpoint(child.len())?;
            }
            search.measure_batch(&mut children, &mut points)?;
        }
    }
}

/// Until a solution is feasible, the parent is the least infeasible.
fn choose(
    parent: &mut Bits,
    rivals: usize,
    direction: &Values,
    scales: &Scales,
    search: &mut Search<'_>,
) {
    let (count, mut best) = (search.front_len(), None::<(usize, (f64, f64))>);
    for _ in 0..rivals.min(count) {
        let drawn = search.rng().below(count);
        let shortfall = scales.shortfall(&search.front_member(drawn).1, direction);
        best = (best.filter(|it| it.1 <= shortfall)).or(Some((drawn, shortfall)));
    }
    let chosen = best.map(|(index, _)| search.front_member(index).0);
    if let Some(chosen) = chosen.or(search.best()) {
        parent.copy_from(chosen);
    }
}

/// Flips k bits or more with probability k^-1.5. Half the time ones and zeros take turns, which a
/// solution at a capacity or with few ones needs.
fn mutate(bits: &mut Bits, rng: &mut Rng) {
    const MAX_DRAWS: usize = 64;
    let count = (libm::pow(1.0 - rng.unit(), -1.0 / 1.5) as usize).min(bits.len().div_ceil(2));
    if rng.chance(0.5) {
        return (0..count).for_each(|_| bits.flip(rng.below(bits.len())));
    }
    for wanted in [true, false].into_iter().cycle().take(2 * count) {
        let mut drawn = (0..MAX_DRAWS).map(|_| rng.below(bits.len()));
        if let Some(index) = drawn.find(|&index| bits.get(index) == wanted) {
            bits.flip(index);
        }
    }
}
