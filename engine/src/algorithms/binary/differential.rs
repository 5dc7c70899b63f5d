//! Differential evolution on bits: BinDE, DBDE and BLDE.

use crate::algorithms::Method;
use crate::algorithms::coin::{Coin, blend};
use crate::algorithms::population::{Keep, Population};
use crate::{Bits, Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const BINDE: Method = Method {
    describe: || {
        family(
            "binde",
            "Binary differential evolution",
            "Gong and Tuson 2007",
        )
        .note(super::UNVERIFIED)
        .parameters([
            Parameter::number(
                "scale",
                0.8,
                0.0..=1.0,
                "chance that a differing bit flips in the mutant (F)",
            ),
            crossover(),
        ])
    },
    run: binde,
};

pub(super) const DBDE: Method = Method {
    describe: || {
        family(
            "dbde",
            "Dichotomous binary differential evolution",
            "Peng, Wu, Shao and Deng 2016",
        )
        .note(super::LOOSE_PROGRAM)
        .parameters([
            Parameter::number(
                "cr1",
                0.2,
                0.0..=1.0,
                "chance of taking a bit on which two members agree",
            ),
            Parameter::number(
                "cr2",
                0.5,
                0.0..=1.0,
                "chance of redrawing a bit on which they differ",
            ),
        ])
    },
    run: dbde,
};

pub(super) const BLDE: Method = Method {
    describe: || {
        family(
            "blde",
            "Binary learning differential evolution",
            "Chen, Xie and Zou 2015",
        )
        .note(super::LOOSE_PROGRAM)
        .note("That the archive is the previous population is unverified.")
    },
    run: blde,
};

pub(super) fn family(name: &'static str, title: &'static str, source: &'static str) -> Description {
    Description::new(name, title)
        .source(source, Fidelity::Reconstruction)
        .parameter(Parameter::population(30, 4))
        .constraints(Handling::GreedyRepair)
}

pub(super) fn crossover() -> Parameter {
    Parameter::number(
        "crossover",
        0.5,
        0.0..=1.0,
        "chance that the trial takes the mutant's coordinate (CR)",
    )
}

fn binde(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let [scale, crossover] = ["scale", "crossover"].map(|key| Coin::new(settings.number(key)));
    let mut population = Population::random(settings, search)?;
    let [mut flipped, mut taken] = [(); 2].map(|()| Bits::zeros(search.bits()));
    loop {
        search.next_iteration()?;
        for member in 0..population.size() {
            let [a, b, c] = population.others(&[member], search.rng());
            let [x, a, b, c] =
                [member, a, b, c].map(|index| population.members[index].bits.words());
            crossover.toss(&mut taken, search.rng());
            taken.set(search.rng().below(flipped.len()), true);
            let (flipped, taken) = (scale.toss(&mut flipped, search.rng()), taken.words());
            population
                .trial
                .bits
                .rewrite(|at, _| blend(taken[at], a[at] ^ (b[at] ^ c[at]) & flipped[at], x[at]));
            population.select(member, Keep::IfBetter, search)?;
        }
    }
}

fn dbde(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let [agreeing, differing] = ["cr1", "cr2"].map(|key| Coin::new(settings.number(key)));
    let mut population = Population::random(settings, search)?;
    let [mut copied, mut redrawn] = [(); 2].map(|()| Bits::zeros(search.bits()));
    loop {
        search.next_iteration()?;
        for member in 0..population.size() {
            let [a, b] = population.others(&[member], search.rng());
            let [x, a, b] = [member, a, b].map(|index| population.members[index].bits.words());
            let (copied, redrawn) = (
                agreeing.toss(&mut copied, search.rng()),
                differing.toss(&mut redrawn, search.rng()),
            );
            population.trial.bits.rewrite(|at, _| {
                blend(
                    a[at] ^ b[at],
                    blend(redrawn[at], search.rng().next_u64(), x[at]),
                    blend(copied[at], a[at], x[at]),
                )
            });
            population.select(member, Keep::IfBetter, search)?;
        }
    }
}

fn blde(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    // Half the bits that are redrawn change.
    let mutation = Coin::new((10.0 / search.bits() as f64).clamp(0.05, 0.15) / 2.0);
    let mut population = Population::random(settings, search)?;
    let mut archive = Population::random(settings, search)?.members;
    let (mut previous, mut flipped) = (archive.clone(), Bits::zeros(search.bits()));
    loop {
        search.next_iteration()?;
        previous
            .iter_mut()
            .zip(&population.members)
            .for_each(|(copy, member)| copy.copy_from(member));
        for member in 0..population.size() {
            let [a, b, old] = [(); 3].map(|()| population.any(search.rng()));
            let Population {
                members,
                best,
                trial,
                ..
            } = &mut population;
            let (b, old) = (&members[b], &archive[old]);
            let start = if b.fitness >= old.fitness { b } else { old };
            let [a, b, old, start, g] =
                [&members[a], b, old, start, &*best].map(|it| it.bits.words());
            let flipped = mutation.toss(&mut flipped, search.rng());
            trial.bits.rewrite(|at, _| {
                blend(
                    b[at] ^ old[at],
                    start[at],
                    blend(g[at] ^ a[at], g[at], start[at] ^ flipped[at]),
                )
            });
            population.select(member, Keep::IfBetter, search)?;
        }
        std::mem::swap(&mut archive, &mut previous);
    }
}
