//! Artificial bee colonies: one loop, and two ways to make a candidate.

use crate::algorithms::Method;
use crate::algorithms::crossover::Crossover;
use crate::algorithms::population::{Keep, Member, Population};
use crate::{Description, Fidelity, Handling, Parameter, Search, Settings, Stop};

pub(super) const BIN_ABC: Method = Method {
    describe: || {
        family(
            "bin-abc",
            "Bitwise artificial bee colony",
            "Jia, Duan and Khan 2014",
        )
        .parameter(Parameter::number(
            "rate",
            0.5,
            0.0..=1.0,
            "chance that the chosen bit may change (r)",
        ))
    },
    run: |settings, search| {
        let rate = settings.number("rate");
        forage(settings, search, |sources, source, search| {
            let ([other], bits) = (sources.others(&[source], search.rng()), search.bits());
            let (bit, own) = (search.rng().below(bits), &sources.members[source].bits);
            sources.trial.bits.copy_from(own);
            if search.rng().chance(rate) && (own.get(bit) || sources.members[other].bits.get(bit)) {
                sources.trial.bits.flip(bit);
            }
            sources.select(source, Keep::IfBetter, search)
        })
    },
};

pub(super) const GB_ABC: Method = Method {
    describe: || {
        family("gb-abc", "Genetic artificial bee colony", "Ozturk, Hancer and Karaboga 2015")
            .note("The TVMS-BPSO paper lists a threshold that this operator has no use for. The limit of 100 is our choice.")
    },
    run: |settings, search| {
        let mut brood = [(); 3].map(|()| Member::new(search.bits(), 0));
        forage(settings, search, |sources, source, search| {
            breed(sources, source, &mut brood, search)
        })
    },
};

fn family(name: &'static str, title: &'static str, source: &'static str) -> Description {
    Description::new(name, title)
        .source(source, Fidelity::Reconstruction)
        .note("Follows a third party's program.")
        .parameters([
            Parameter::population(40, 6),
            Parameter::integer(
                "limit",
                100,
                0..=1_000_000,
                "failures after which a food source is abandoned",
            ),
        ])
        .constraints(Handling::Penalty)
}

/// `visit` tries to improve a source, and says whether it did.
fn forage(
    settings: &Settings,
    search: &mut Search<'_>,
    mut visit: impl FnMut(&mut Population, usize, &mut Search<'_>) -> Result<bool, Stop>,
) -> Result<(), Stop> {
    let (size, limit) = (settings.count("population") / 2, settings.count("limit"));
    let mut sources = Population::start(size, 0, None, search, |trial, rng| {
        trial.bits.randomise(rng)
    })?;
    let (mut failures, mut appeal) = (vec![0; size], Vec::with_capacity(size));
    loop {
        search.next_iteration()?;
        let mut visit = |sources: &mut Population, source: usize, search: &mut Search<'_>| {
            failures[source] = if visit(sources, source, search)? {
                0
            } else {
                failures[source] + 1
            };
            Ok(())
        };
        (0..size).try_for_each(|source| visit(&mut sources, source, search))?;

        appeal.clear();
        appeal.extend(sources.weights());
        let most = appeal.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut onlookers = size;
        for source in (0..size).cycle() {
            if search.rng().chance(0.1 + 0.9 * appeal[source] / most) {
                visit(&mut sources, source, search)?;
                onlookers -= 1;
            }
            if onlookers == 0 {
                break;
            }
        }

        if let Some(spent) = (0..size)
            .max_by_key(|&source| failures[source])
            .filter(|&source| failures[source] > limit)
        {
            sources.redraw(spent, search)?;
            failures[spent] = 0;
        }
    }
}

/// Ten children and ten grandchildren of five parents compete for the source.
fn breed(
    sources: &mut Population,
    source: usize,
    brood: &mut [Member; 3],
    search: &mut Search<'_>,
) -> Result<bool, Stop> {
    let ([first, second, chosen], bits) = (brood, search.bits());
    let [a, b] = sources.others(&[source], search.rng());
    let mut partners = [0, 1, 2, 3, 4];
    search.rng().shuffle(&mut partners);
    chosen.fitness = f64::NEG_INFINITY;
    for (parent, partner) in partners.into_iter().enumerate() {
        for (child, parent) in [(&mut *first, parent), (&mut *second, partner)] {
            match [source, a, b].get(parent) {
                Some(&member) => child.bits.copy_from(&sources.members[member].bits),
                None if parent == 3 => child.bits.copy_from(&sources.best.bits),
                None => child.bits.rewrite(|_, _| 0),
            }
        }
        Crossover::TwoPoint.cross(&mut first.bits, &mut second.bits, search.rng());
        for child in [&mut *first, &mut *second] {
            for grandchild in [false, true] {
                if grandchild {
                    let (i, j) = (search.rng().below(bits), search.rng().below(bits));
                    if child.bits.get(i) != child.bits.get(j) {
                        child.bits.flip(i);
                        child.bits.flip(j);
                    }
                }
                if child.evaluate(search)? > chosen.fitness {
                    chosen.copy_from(child);
                }
            }
        }
    }
    if chosen.fitness > sources.best.fitness {
        sources.best.copy_from(chosen);
    }
    let improved = chosen.fitness > sources.members[source].fitness;
    if improved {
        std::mem::swap(&mut sources.members[source], chosen);
    }
    Ok(improved)
}
