//! First individuals and children.

use crate::algorithms::coin::Coin;
use crate::algorithms::crossover::Crossover;
use crate::pareto::Point;
use crate::{Bits, Description, Parameter, Rng, Search, Settings, Stop};

const CROSSOVERS: [(&str, Crossover); 3] = [
    ("uniform", Crossover::Uniform),
    ("two-point", Crossover::TwoPoint),
    ("one-point", Crossover::OnePoint),
];

/// Draws and measures the first individuals. Fair coins would put them all in the middle of a
/// trade-off such as error against size, so by default their shares of ones differ.
pub(crate) fn start_at(
    is_varied: bool,
    size: usize,
    search: &mut Search<'_>,
) -> Result<(Vec<Bits>, Vec<Point>), Stop> {
    let mut members = Vec::with_capacity(size);
    let mut steps: Vec<usize> = (0..size).collect();
    // A budget may end before the last, and neighbours in MOEA/D should differ.
    search.rng().shuffle(&mut steps);
    for step in steps {
        let density = match is_varied {
            true => step as f64 / (size - 1) as f64,
            false => 0.5,
        };
        let mut bits = Bits::zeros(search.bits());
        Coin::new(density).flip(&mut bits, search.rng());
        members.push(bits);
    }
    let mut points = vec![Point::default(); size];
    search.measure_batch(&mut members, &mut points)?;
    Ok((members, points))
}

pub(super) fn start(
    settings: &Settings,
    search: &mut Search<'_>,
) -> Result<(Vec<Bits>, Vec<Point>), Stop> {
    let is_varied = settings.word("density") == "varied";
    start_at(is_varied, settings.count("population"), search)
}

/// The hashes of recent candidates. A new one may push out an old one.
pub(crate) struct Recent(Vec<u64>);

impl Recent {
    const SLOT_BITS: u32 = 14;
    /// A small problem runs out of new candidates.
    const MAX_FLIPS: usize = 4;

    pub fn new() -> Self {
        Self(vec![0; 1 << Self::SLOT_BITS])
    }

    /// Notes a candidate, and says whether it is new.
    #[inline]
    pub fn note(&mut self, bits: &Bits) -> bool {
        let hash = bits.words().iter().fold(1, |hash: u64, word| {
            let mixed = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            mixed ^ (mixed >> 29)
        }) | 1;
        std::mem::replace(&mut self.0[(hash >> (64 - Self::SLOT_BITS)) as usize], hash) != hash
    }

    /// Flips random bits of a candidate that was seen lately.
    #[inline]
    pub fn make_new(&mut self, bits: &mut Bits, rng: &mut Rng) {
        for _ in 0..Self::MAX_FLIPS {
            if self.note(bits) {
                break;
            }
            bits.flip(rng.below(bits.len()));
        }
    }
}

pub(super) struct Breeder {
    crossover: Crossover,
    chance: f64,
    mutation: Coin,
    pub recent: Recent,
}

impl Breeder {
    pub fn describe(description: Description) -> Description {
        description
            .note("A child that repeats a recent candidate gets up to four more flips.")
            .parameters([
                Parameter::choice(
                    "recombination",
                    "uniform",
                    &CROSSOVERS.map(|(name, _)| name),
                    "how parents are crossed",
                ),
                Parameter::number("crossover", 0.9, 0.0..=1.0, "chance that a pair is crossed"),
                Parameter::number(
                    "mutation",
                    0.0,
                    0.0..=1.0,
                    "chance that a child's bit flips; auto is 1/D",
                )
                .or("auto")
                .default("auto"),
            ])
    }

    pub fn new(settings: &Settings, bits: usize) -> Self {
        Self {
            crossover: settings.choice("recombination", &CROSSOVERS),
            chance: settings.number("crossover"),
            mutation: Coin::new(settings.optional("mutation").unwrap_or(1.0 / bits as f64)),
            recent: Recent::new(),
        }
    }

    /// Makes two children, which are still to be [mutated](Self::mutate).
    #[inline]
    pub fn cross(&self, parents: [&Bits; 2], [first, second]: [&mut Bits; 2], rng: &mut Rng) {
        first.copy_from(parents[0]);
        second.copy_from(parents[1]);
        if rng.chance(self.chance) {
            self.crossover.cross(first, second, rng);
        }
    }

    #[inline]
    pub fn mutate(&mut self, child: &mut Bits, rng: &mut Rng) {
        self.mutation.flip(child, rng);
        self.recent.make_new(child, rng);
    }
}
