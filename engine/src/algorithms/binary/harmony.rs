//! Global-best harmony searches. An iteration is one new harmony.

use super::greedy;
use crate::algorithms::Method;
use crate::algorithms::coin::{Coin, blend};
use crate::algorithms::population::{Keep, Member, Population, fittest, weakest};
use crate::simd::Isa;
use crate::{Bits, Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const NGHS: Method = Method {
    describe: || {
        family(
            "nghs",
            "Novel global harmony search",
            "Zou, Gao, Li and Wu 2011",
        )
        .note("The feasibility rules stand in for its large linear penalty.")
    },
    run: nghs,
};

pub(super) const DGHS: Method = Method {
    describe: || {
        family(
            "dghs",
            "Discrete global-best harmony search",
            "Xiang, An, Li, He and Zhang 2014",
        )
        .note(
            "The memory's size and both rates are our choices; the original varies the first rate.",
        )
        .parameters([
            Parameter::number(
                "memory_rate",
                0.95,
                0.0..=1.0,
                "chance that a bit copies the best (HMCR)",
            ),
            Parameter::number(
                "pitch_rate",
                0.75,
                0.0..=1.0,
                "chance that another member's bit is flipped (PAR)",
            ),
        ])
        .constraints(Handling::GreedyRepair)
    },
    run: dghs,
};

fn family(name: &'static str, title: &'static str, source: &'static str) -> Description {
    Description::new(name, title)
        .source(source, Fidelity::Reconstruction)
        .note(super::UNVERIFIED)
        .note("An iteration is one evaluation.")
        .parameter(Parameter::population(5, 2))
}

fn nghs(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mutation = 2.0 / search.bits() as f32;
    let mut memory = Population::uniform(settings, search, |trial, _| round(trial))?;
    loop {
        search.next_iteration()?;
        let (best, worst) = (fittest(&memory.members), weakest(&memory.members));
        blockwise!(
            &mut memory.trial.place,
            search.rng(),
            [
                best = &memory.members[best].place,
                worst = &memory.members[worst].place
            ],
            |draws| {
                let (swing, anywhere) = draws.pair(2.0, 1.0);
                anywhere.or(
                    draws.unit().less(mutation),
                    (best + (swing - 1.0) * (best - worst).abs()).clamp(1e-15, 1.0),
                )
            }
        );
        round(&mut memory.trial);
        memory.select(worst, Keep::Always, search)?;
    }
}

fn round(member: &mut Member) {
    vectorised!(|isa| {
        for (mask, place) in member
            .bits
            .masks_mut()
            .iter_mut()
            .zip(member.place.blocks())
        {
            *mask = isa.load(place).greater(0.5);
        }
    });
    member.bits.trim();
}

fn dghs(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (straying, pitch) = (
        Coin::new(1.0 - settings.number("memory_rate")),
        settings.number("pitch_rate"),
    );
    let mut greedy = search.problem().items().map(greedy::by_ratio);
    let mut memory = Population::start(
        settings.count("population"),
        0,
        None,
        search,
        |trial, rng| match greedy.take() {
            Some(packed) => trial.bits = packed,
            None => trial.bits.randomise(rng),
        },
    )?;
    let [mut strays, mut flipped] = [(); 2].map(|()| Bits::zeros(search.bits()));
    let pitch = Coin::new(pitch);
    loop {
        search.next_iteration()?;
        let (best, worst) = (fittest(&memory.members), weakest(&memory.members));
        let Population { members, trial, .. } = &mut memory;
        straying.toss(&mut strays, search.rng());
        trial.bits.copy_from(&members[best].bits);
        for bit in strays.ones() {
            trial.bits.set(
                bit,
                members[search.rng().below(members.len())].bits.get(bit),
            );
        }
        let flipped = pitch.toss(&mut flipped, search.rng());
        trial
            .bits
            .rewrite(|at, own| blend(strays.words()[at] & flipped[at], !own, own));
        let fitness = trial.evaluate(search)?;
        if let Some(beaten) = [best, worst]
            .into_iter()
            .find(|&member| fitness > memory.members[member].fitness)
        {
            memory.exchange(beaten);
        }
    }
}
