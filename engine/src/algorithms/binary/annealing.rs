//! Plain simulated annealing, by single flips.

use super::shedding::Shedding;
use crate::algorithms::Method;
use crate::algorithms::population::Member;
use crate::{Description, Fidelity, Parameter, Search, Settings, Stop};

/// A loss this large is a step out of the feasible region, and says nothing of the values' scale.
const BREACH: f64 = 1e20;

pub(super) const SOURCE: &str = "Ezugwu, Pillay, Hirasen, Sivanarain and Govender 2019";

pub(super) const ANNEALING: Method = Method {
    describe: || {
        Description::new("sa", "Simulated annealing")
            .source(SOURCE, Fidelity::Reconstruction)
            .note(super::UNVERIFIED)
            .note("It cools geometrically from the largest profit or, on other problems, the largest loss seen.")
            .note("An iteration is one evaluation.")
            .parameters(Annealer::parameters())
    },
    run,
};

pub(super) struct Annealer<'a> {
    pub current: Member,
    trial: Member,
    shedding: Shedding<'a>,
    largest_profit: Option<f64>,
    largest_loss: f64,
    /// The logarithm of the last temperature over the first.
    cooling: f64,
}

impl<'a> Annealer<'a> {
    pub fn parameters() -> [Parameter; 2] {
        [
            Parameter::number(
                "cooling",
                0.001,
                1e-12..=1.0,
                "the last temperature over the first",
            ),
            Shedding::parameter(),
        ]
    }

    pub fn new(settings: &Settings, search: &Search<'a>) -> Self {
        Self {
            current: Member::new(search.bits(), 0),
            trial: Member::new(search.bits(), 0),
            shedding: Shedding::new(settings, search),
            largest_profit: search
                .problem()
                .items()
                .map(|items| items.data().largest_profit()),
            largest_loss: 0.0,
            cooling: libm::log(settings.number("cooling")),
        }
    }

    /// Tries one flip, with this share of the cooling done.
    pub fn step(&mut self, progress: f64, search: &mut Search<'_>) -> Result<(), Stop> {
        self.trial.bits.copy_from(&self.current.bits);
        let bits = search.bits();
        self.trial.bits.flip(search.rng().below(bits));
        self.shedding.apply(&mut self.trial.bits, search.rng());
        let loss = self.current.fitness - self.trial.evaluate(search)?;
        if loss < BREACH {
            self.largest_loss = self.largest_loss.max(loss);
        }
        let temperature = || {
            self.largest_profit.unwrap_or(self.largest_loss) * libm::exp(self.cooling * progress)
        };
        if loss <= 0.0 || search.rng().chance(libm::exp(-loss / temperature())) {
            std::mem::swap(&mut self.current, &mut self.trial);
        }
        Ok(())
    }
}

fn run(settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut annealer = Annealer::new(settings, search);
    annealer.current.bits.randomise(search.rng());
    annealer
        .shedding
        .apply(&mut annealer.current.bits, search.rng());
    annealer.current.evaluate(search)?;
    loop {
        search.next_iteration()?;
        annealer.step(search.progress(), search)?;
    }
}
