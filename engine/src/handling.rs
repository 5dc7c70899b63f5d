//! The ways of treating infeasible candidates, and the parameters that choose one.

use crate::packing::Improvement;
use crate::{Error, Parameter, Problem, Repairer, Settings};

/// How a run treats constraints: the `constraints` parameter of every algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Handling {
    /// Feasible beats infeasible; then the better value, or the smaller violation.
    Feasibility,
    /// An infeasible candidate counts as [`Problem::penalised`].
    Penalty,
    /// An infeasible candidate counts as [`Problem::infeasible_value`].
    Zero,
    /// The problem's own repair. Items are dropped by rising ratio until the rest fit, and then
    /// added by falling ratio.
    GreedyRepair,
    /// As greedy repair, with some of the items chosen at random.
    Repair,
    /// As zero, and feasible candidates are filled up at one evaluation for each item tried.
    Eis,
}

const HANDLINGS: [(&str, Handling); 6] = [
    ("feasibility", Handling::Feasibility),
    ("penalty", Handling::Penalty),
    ("zero", Handling::Zero),
    ("greedy-repair", Handling::GreedyRepair),
    ("repair", Handling::Repair),
    ("eis", Handling::Eis),
];

impl Handling {
    /// Its name in a campaign file.
    pub fn name(self) -> &'static str {
        HANDLINGS[self as usize].0
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        HANDLINGS.into_iter().map(|(_, handling)| handling)
    }

    pub(crate) fn changes_candidates(self) -> bool {
        matches!(self, Self::GreedyRepair | Self::Repair | Self::Eis)
    }

    pub(crate) fn parameter(self) -> Parameter {
        let names = HANDLINGS.map(|(name, _)| name);
        Parameter::choice(
            "constraints",
            self.name(),
            &names,
            "how infeasible candidates are treated",
        )
    }

    pub(crate) fn tuning_parameters() -> [Parameter; 3] {
        let share = |name, help| {
            Parameter::number(name, 0.0, 0.0..=1.0, help)
                .or("auto")
                .default("auto")
        };
        [
            share(
                "repair_randomness",
                "`repair`: chance of a random item (SRate); auto is 0.5 below 100 bits, else 200 D^-1.45",
            ),
            share(
                "eis_shuffle",
                "`eis`: share of the best items shuffled (beta); auto is 0.5 up to 100 bits, else 0.1",
            ),
            share(
                "eis_tries",
                "`eis`: most tries, as a share of the bits (gamma); auto is 0.6 up to 100 bits, else 0.3",
            ),
        ]
    }

    /// Whether a constrained problem has what this handling needs.
    pub(crate) fn suits(self, problem: &dyn Problem) -> bool {
        let has_ratios = problem.repairs_in_scorer() || problem.items().is_some();
        match self {
            Self::GreedyRepair | Self::Repair => has_ratios || problem.repairer().is_some(),
            _ if requires_repair(problem) => false,
            Self::Eis => has_ratios && problem.supports(self),
            _ => problem.supports(self),
        }
    }

    /// The handling that has this name in a campaign file.
    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|handling| handling.name() == name)
    }

    /// What an algorithm with this default uses on a constrained problem.
    #[doc(hidden)]
    #[must_use]
    pub fn as_default_on(self, problem: &dyn Problem) -> Self {
        match self {
            _ if self.suits(problem) => self,
            _ if requires_repair(problem) => Self::GreedyRepair,
            // With nothing to fill up, this is what is left of EIS.
            Self::Eis if problem.supports(self) => Self::Zero,
            _ => Self::Feasibility,
        }
    }

    /// The handling that a run uses. A default that the problem lacks gives way to the feasibility
    /// rules; one that the user chose is refused instead.
    pub(crate) fn resolve(settings: &Settings, problem: &dyn Problem) -> Result<Self, Error> {
        let wanted = settings.choice("constraints", &HANDLINGS);
        let chosen = settings.is_changed("constraints");
        let name = wanted.name();
        if !problem.is_constrained() {
            if chosen && wanted.changes_candidates() {
                return Err(Error::new(format!(
                    "`constraints = \"{name}\"` needs a capacity to fill, and this problem has no \
                     constraints; leave the key out"
                )));
            }
            return Ok(Self::Feasibility);
        }
        match (wanted.suits(problem), chosen) {
            (true, _) => Ok(wanted),
            (false, false) => Ok(wanted.as_default_on(problem)),
            (false, true) => {
                let offered = HANDLINGS
                    .iter()
                    .filter(|(_, handling)| handling.suits(problem));
                let offered: Vec<_> = offered.map(|(name, _)| *name).collect();
                Err(Error::new(format!(
                    "this problem does not define `constraints = \"{name}\"`; it offers {}",
                    offered.join(", ")
                )))
            }
        }
    }

    /// The share of a repair's choices that are random.
    pub(crate) fn randomness(self, settings: &Settings, bits: usize) -> f64 {
        let published = if bits < 100 {
            0.5
        } else {
            200.0 * libm::pow(bits as f64, -1.45)
        };
        match self {
            Self::Repair => settings.optional("repair_randomness").unwrap_or(published),
            _ => 0.0,
        }
    }

    pub(crate) fn improvement(settings: &Settings, bits: usize) -> Improvement {
        let (shuffle, tries) = if bits <= 100 { (0.5, 0.6) } else { (0.1, 0.3) };
        let count =
            |key, published| (settings.optional(key).unwrap_or(published) * bits as f64).round();
        Improvement {
            shuffled: count("eis_shuffle", shuffle) as usize,
            tries: count("eis_tries", tries) as u64,
        }
    }
}

fn requires_repair(problem: &dyn Problem) -> bool {
    problem.repairer().is_some_and(Repairer::is_required)
}
