//! What the continuous methods share: defaults, bounds, the start, and parts of their steps.

use crate::algorithms::decoder::Decoder;
use crate::algorithms::population::{Keep, Member, Population};
use crate::simd::{Isa, Reals};
use crate::transfer::Transfer;
use crate::{Description, Fidelity, Handling, Parameter, Rng, Search, Settings, Stop};

/// Stands for no bound, and keeps sums of squares finite.
const UNBOUNDED: f32 = 1e12;

/// Enough to leave a few ones in a million under the flattest sigmoid.
const MAX_LOWERINGS: usize = 40;

/// Keeps a divisor from zero, as in the authors' programs.
pub(super) const EPSILON: f64 = f64::EPSILON;

/// A method that the BKOA paper ran, with what that paper states of its protocol as defaults.
pub(super) fn as_in_bkoa_paper(name: &'static str, title: &'static str) -> Description {
    Description::new(name, title)
        .note("The BKOA paper gives no bounds. Its results need vectors that may grow, so [0, 1] is not enforced.")
        .parameters([
            Parameter::population(100, 4),
            Parameter::number("x_min", 0.0, -1e6..=0.0, "lower bound of a coordinate"),
            Parameter::number("x_max", 1.0, 0.001..=1e6, "upper bound of a coordinate"),
            Parameter::flag("clamp", false, "hold coordinates to the bounds"),
            Parameter::choice("start", "binary", &["binary", "uniform"], "first coordinates: 0 or 1, or anywhere in the bounds"),
        ])
        .parameters(Transfer::parameters("sigmoid"))
        .default("rule", "set")
        .constraints(Handling::Zero)
}

/// A comparator of the BKOA paper, which does not say how it made them binary.
pub(super) fn run_in_bkoa_paper(
    name: &'static str,
    title: &'static str,
    source: &'static str,
) -> Description {
    as_in_bkoa_paper(name, title)
        .source(source, Fidelity::Reconstruction)
        .note("The transfer function is our choice.")
}

/// A method whose results the EBPSO paper quotes, with no account of its binary form.
pub(super) fn quoted_in_ebpso_paper(
    name: &'static str,
    title: &'static str,
    source: &'static str,
) -> Description {
    let mut description = as_in_bkoa_paper(name, title).source(source, Fidelity::Reconstruction);
    description.notes.clear();
    description
        .default("population", 30)
        .default("x_min", -10.0)
        .default("x_max", 10.0)
        .default("clamp", true)
        .default("start", "uniform")
        .constraints(Handling::GreedyRepair)
}

pub(super) const OUR_BINARY_FORM: &str =
    "The transfer function, bounds, population and repair are our choices.";
pub(super) const AUTHORS_STEP: &str = "The step follows its authors' program.";
pub(super) const THIRD_PARTY_STEP: &str = "The step follows a third party's program.";

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub lower: f32,
    pub upper: f32,
    pub width: f32,
}

impl Bounds {
    pub fn from_settings(settings: &Settings) -> Self {
        let (lower, upper) = (
            settings.number("x_min") as f32,
            settings.number("x_max") as f32,
        );
        Self {
            lower,
            upper,
            width: upper - lower,
        }
    }

    /// Makes `place` a uniform point within them.
    pub fn scatter(self, place: &mut Reals, rng: &mut Rng) {
        blockwise!(place, rng, [], |draws| draws.unit() * self.width
            + self.lower);
    }
}

/// The first population, evaluated.
pub(super) fn start(settings: &Settings, search: &mut Search<'_>) -> Result<Population, Stop> {
    let bounds = Bounds::from_settings(settings);
    let decoder = Decoder {
        transfer: Transfer::from_settings(settings, bounds.upper.max(-bounds.lower)),
        limits: if settings.flag("clamp") {
            (bounds.lower, bounds.upper)
        } else {
            (-UNBOUNDED, UNBOUNDED)
        },
    };
    let binary = settings.word("start") == "binary";
    let mut population = Population::start(
        settings.count("population"),
        search.bits(),
        Some(decoder),
        search,
        |trial, rng| {
            if binary {
                blockwise!(&mut trial.place, rng, [], |draws| draws.unit().round());
            } else {
                bounds.scatter(&mut trial.place, rng);
            }
        },
    )?;
    if !search.has_feasible() {
        lower_until_feasible(&mut population, search)?;
    }
    Ok(population)
}

/// Half the bits of a first member are ones, which is far too many for a tight knapsack, and these
/// steps find no way down from there by themselves.
fn lower_until_feasible(population: &mut Population, search: &mut Search<'_>) -> Result<(), Stop> {
    for member in 0..population.size() {
        for _ in 0..MAX_LOWERINGS {
            blockwise!(
                &mut population.trial.place,
                search.rng(),
                [x = &population.members[member].place],
                |_draws| x - 1.0
            );
            population.select(member, Keep::Always, search)?;
            if search.last_was_feasible() {
                break;
            }
        }
    }
    Ok(())
}

/// Makes `centre` the mean of the members' places.
pub(super) fn centroid(members: &[Member], centre: &mut Reals) {
    let share = 1.0 / members.len() as f32;
    centre.fill(0.0);
    vectorised!(|isa| {
        for member in members {
            for (sum, place) in centre.blocks_mut().iter_mut().zip(member.place.blocks()) {
                *sum = (isa.load(sum) + isa.load(place) * share).block();
            }
        }
    });
}

/// The sum of `term` over pairs of coordinates, in an order that lets it be vectorised.
#[inline(always)]
pub(in crate::algorithms) fn sum(
    first: &[f32],
    second: &[f32],
    term: impl Fn(f32, f32) -> f32,
) -> f32 {
    let mut lanes = [0.0; 16];
    let ((whole, rest), (others, other_rest)) = (first.as_chunks::<16>(), second.as_chunks::<16>());
    for (a, b) in whole.iter().zip(others) {
        for lane in 0..16 {
            lanes[lane] += term(a[lane], b[lane]);
        }
    }
    let rest = rest.iter().zip(other_rest).map(|(&a, &b)| term(a, b));
    lanes.into_iter().chain(rest).sum()
}

/// A uniform draw, as a step's coefficient.
pub(super) fn unit(search: &mut Search<'_>) -> f32 {
    search.rng().unit() as f32
}

/// −1 or 1, with equal chances.
pub(super) fn sign(search: &mut Search<'_>) -> f32 {
    if search.rng().chance(0.5) { -1.0 } else { 1.0 }
}
