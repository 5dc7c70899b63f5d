//! The "novel" binary differential evolution, which reads bits from the ranks of real vectors.

use super::aqde::cross;
use super::differential::{crossover, family};
use crate::algorithms::Method;
use crate::algorithms::coin::{Coin, blend};
use crate::algorithms::continuous::sum;
use crate::algorithms::population::{Keep, Member, Population, rank};
use crate::simd::Isa;
use crate::{Bits, Parameter, Search, Settings, Stop};

/// Differences of differences grow without end at a scale of 1.
const MAX_COORDINATE: f32 = 1e12;

pub(super) const NBIN_DE: Method = Method {
    describe: || {
        family("nbin-de", "Novel binary differential evolution", "Ali, Essam and Kasmarik 2021")
            .note("Follows a third party's program, in which we have little confidence.")
            .note("Ranks are read as bits before the best member's are copied, and its exchange of items of equal weight is left out.")
            .parameters([Parameter::number("scale", 1.0, 0.0..=2.0, "weight of the difference (F)"), crossover()])
    },
    run,
};

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (scale, crossover, bits) = (
        settings.number("scale") as f32,
        settings.number("crossover") as f32,
        search.bits(),
    );
    let mut population = Population::uniform(settings, search, |trial, _| {
        let mean = sum(&trial.place, &trial.place, |x, _| x) / bits as f32;
        set_above(trial, mean);
    })?;
    let (mut sorted, mut heads, mut order) = (
        vec![0.0; bits],
        Bits::zeros(bits),
        Vec::with_capacity(population.size()),
    );
    let copying = Coin::new(0.8);
    loop {
        search.next_iteration()?;
        for member in 0..population.size() {
            cross(&mut population, member, scale, crossover, search.rng());
            let Population { best, trial, .. } = &mut population;
            sorted.copy_from_slice(&trial.place);
            set_above(
                trial,
                *sorted
                    .select_nth_unstable_by((bits - 1) / 2, f32::total_cmp)
                    .1,
            );
            if search.rng().chance(0.9) {
                let (copied, g) = (copying.toss(&mut heads, search.rng()), best.bits.words());
                trial.bits.rewrite(|at, own| blend(copied[at], g[at], own));
            }
            population.select(member, Keep::UnlessWorse, search)?;
        }
        rank(&population.members, &mut order);
        let crowded = (0.1 + 0.8 * search.progress()) * bits as f64;
        for pair in order.windows(2) {
            let (ahead, own) = (
                &population.members[pair[0]].bits,
                &population.members[pair[1]],
            );
            if ahead.hamming(&own.bits) as f64 <= crowded {
                population.trial.copy_from(own);
                diversify(&mut population.trial, ahead, &mut heads, search);
                population.select(pair[1], Keep::Always, search)?;
            }
        }
    }
}

fn set_above(member: &mut Member, threshold: f32) {
    vectorised!(|isa| {
        for (mask, place) in member
            .bits
            .masks_mut()
            .iter_mut()
            .zip(member.place.blocks_mut())
        {
            *mask = isa.load(place).greater(threshold);
            *place = isa
                .load(place)
                .clamp(-MAX_COORDINATE, MAX_COORDINATE)
                .block();
        }
    });
    member.bits.trim();
}

/// Flips half the bits shared with `ahead`, and redraws their coordinates in [0, 0.4] or [0.6, 1].
fn diversify(member: &mut Member, ahead: &Bits, heads: &mut Bits, search: &mut Search<'_>) {
    heads.randomise(search.rng());
    vectorised!(|isa| {
        let mut draws = search.rng().draws(isa);
        let own = member
            .bits
            .masks_mut()
            .iter_mut()
            .zip(member.place.blocks_mut());
        for ((mask, place), (&ahead, &heads)) in own.zip(ahead.masks().iter().zip(heads.masks())) {
            let flipped = !(*mask ^ ahead) & heads;
            *mask ^= flipped;
            *place = (draws.unit() * 0.4 + isa.ones(*mask) * 0.6)
                .or(flipped, isa.load(place))
                .block();
        }
    });
}
