//! MOEA/D: each individual serves one direction, and breeds with those of similar directions.

use super::breeding::{self, Breeder};
use super::directions::{Scales, directions};
use crate::algorithms::Method;
use crate::pareto::Values;
use crate::{Bits, Fidelity, Parameter, Search, Settings, Stop};

pub(super) const MOEAD: Method = Method {
    describe: || {
        let description = super::family("moead", "Multi-objective evolution by decomposition (MOEA/D)", 100)
            .source("Zhang and Li 2007", Fidelity::Reconstruction)
            .doi("10.1109/TEVC.2007.892759")
            .note("Follows the usual accounts, with Tchebycheff's measure on objectives scaled to the population's range.")
            .note("Its directions are the lines of `nsga3`. The smaller violation wins first.")
            .parameters([
                Parameter::integer("neighbourhood", 20, 2..=super::MAX_POPULATION, "directions that breed together (T)"),
                Parameter::number("locality", 0.9, 0.0..=1.0, "chance that parents are neighbours"),
                Parameter::integer("replacements", 2, 1..=super::MAX_POPULATION, "most neighbours that one child replaces"),
            ]);
        Breeder::describe(description)
    },
    run,
};

/// For each direction, the nearest ones, itself among them.
fn neighbourhoods(all: &[Values], size: usize) -> Vec<Vec<usize>> {
    let nearest = |own: &Values| {
        let distance = |other: &Values| own.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum();
        let mut others: Vec<(f64, usize)> = all.iter().map(distance).zip(0..).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.iter().take(size).map(|it| it.1).collect()
    };
    all.iter().map(nearest).collect()
}

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let (mut members, mut points) = breeding::start(settings, search)?;
    let (size, mut breeder) = (members.len(), Breeder::new(settings, search.bits()));
    let weights = directions(size, search.objectives());
    let neighbourhoods = neighbourhoods(&weights, settings.count("neighbourhood"));
    let (locality, replacements) = (settings.number("locality"), settings.count("replacements"));
    let mut scales = Scales::new(search.objectives());
    let [mut child, mut sibling] = [(); 2].map(|()| Bits::zeros(search.bits()));
    loop {
        search.next_iteration()?;
        scales.fit(&points);
        for near in &neighbourhoods {
            let rng = search.rng();
            let is_local = rng.chance(locality);
            let parents = [(); 2].map(|()| match is_local {
                true => &members[near[rng.below(near.len())]],
                false => &members[rng.below(size)],
            });
            breeder.cross(parents, [&mut child, &mut sibling], rng);
            breeder.mutate(&mut child, rng);
            let (before, after) = near.split_at(rng.below(near.len()));
            let point = search.measure(&mut child)?;
            breeder.recent.note(&child);
            scales.see(&point);
            let mut left = replacements;
            for &other in after.iter().chain(before) {
                let shortfall = |it| scales.shortfall(it, &weights[other]);
                if shortfall(&point) < shortfall(&points[other]) {
                    members[other].copy_from(&child);
                    points[other] = point;
                    left -= 1;
                    if left == 0 {
                        break;
                    }
                }
            }
        }
    }
}
