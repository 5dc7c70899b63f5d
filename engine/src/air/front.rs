//! A scenario with several objectives, of which the risk may be one.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::model::{Model, share};
use super::repair::RepairingScorer;
use super::tally::Tally;
use super::{AirTraffic, Constraint, Objective, PerObjective, Scenario, anneal};
use crate::packing::Repair;
use crate::pareto::{Goal, Meter, Objectives, Pareto, Point, Values};
use crate::{Bits, Error, Rng, Scorer, Search, Solver, Stop};

/// What a front may weigh. All are minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Aim {
    /// The share of the risk that remains. Under an even cut, that of the worst period.
    Risk,
    /// The sum of the objectives with the scenario's weights.
    Fitness,
    /// One of the seven.
    Cost(Objective),
}

impl Aim {
    /// Every aim.
    pub fn all() -> impl Iterator<Item = Self> {
        let costs = Objective::ALL.map(Self::Cost);
        [Self::Risk].into_iter().chain(costs).chain([Self::Fitness])
    }

    /// The name used in campaign files and results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Risk => "risk",
            Self::Fitness => "fitness",
            Self::Cost(objective) => objective.name(),
        }
    }
}

/// Its bits are those of the scenario's [`AirTraffic`], and all its constraints hold.
pub struct AirFront {
    pub(super) model: Model,
    pub(super) aims: Vec<Aim>,
    goals: Vec<Goal>,
    ranked: OnceLock<Option<(Pareto, Vec<u32>)>>,
}

impl AirFront {
    /// The problem of these aims.
    pub fn problem(scenario: &Scenario, aims: &[Aim]) -> Result<Pareto, Error> {
        Pareto::new(Self::new(AirTraffic::new(scenario)?.model, aims))
    }

    fn new(model: Model, aims: &[Aim]) -> Self {
        Self {
            model,
            aims: aims.to_vec(),
            goals: aims.iter().map(|it| Goal::minimise(it.name())).collect(),
            ranked: OnceLock::new(),
        }
    }

    /// The weights of the seven objectives that follow from a weight for each aim but the risk.
    pub(super) fn weights(&self, of_aims: &Values) -> PerObjective<f64> {
        let mut weights = PerObjective::default();
        for (&aim, &weight) in self.aims.iter().zip(of_aims) {
            // A little of every aim breaks the ties of a single one.
            let weight = weight + 1e-6;
            match aim {
                Aim::Risk => {}
                Aim::Cost(objective) => weights[objective] += weight,
                Aim::Fitness => {
                    (self.model.weights.iter()).for_each(|(it, own)| weights[it] += own * weight);
                }
            }
        }
        weights.normalized()
    }

    /// Writes the aims of a tally of this model, and returns its violation.
    #[inline]
    fn report(&self, tally: &Tally<'_>, values: &mut [f64]) -> f64 {
        let objectives = tally.objectives();
        let worst_period = |risk: f64, &constraint: &Constraint| match constraint {
            Constraint::PeriodRisk(period, _) => {
                risk.max(tally.excess(Constraint::PeriodRisk(period, 0.0), &objectives))
            }
            _ => risk,
        };
        for (value, &aim) in values.iter_mut().zip(&self.aims) {
            *value = match aim {
                Aim::Risk => {
                    (self.model.constraints.iter()).fold(share(tally.risk()), worst_period)
                }
                Aim::Fitness => tally.fitness(&objectives),
                Aim::Cost(objective) => objectives[objective],
            };
        }
        tally.violation(&self.model.constraints, &objectives)
    }

    /// Offers the timetable of a tally of this model to a search.
    #[inline]
    pub(super) fn offer(&self, tally: &Tally<'_>, search: &mut Search<'_>) {
        let mut values = Values::default();
        let violation = self.report(tally, &mut values);
        let point = Point::new(&self.goals, &values, violation);
        search.offer_point(&point, |kept| kept.copy_from(tally.open()));
    }
}

impl Objectives for AirFront {
    fn bits(&self) -> usize {
        self.model.rows.len()
    }

    fn goals(&self) -> Vec<Goal> {
        self.goals.clone()
    }

    fn measure(&self, bits: &Bits, values: &mut [f64]) -> Result<f64, Error> {
        let mut tally = Tally::new(&self.model);
        tally.move_to(bits);
        Ok(self.report(&tally, values))
    }

    fn is_constrained(&self) -> bool {
        true
    }

    /// A tenth beyond the worst that there can be: all for a share, and a half for a spread.
    fn reference_point(&self) -> Option<Vec<f64>> {
        let corner = |aim: &Aim| match aim {
            Aim::Cost(objective) if objective.is_spread() => 0.55,
            _ => 1.1,
        };
        Some(self.aims.iter().map(corner).collect())
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(self)
    }

    fn meter(&self) -> Option<Box<dyn Meter + '_>> {
        Some(Box::new((self, RepairingScorer::new(&self.model))))
    }

    fn repairs_in_meter(&self) -> bool {
        true
    }

    fn normalise(&self, bits: &mut Bits) {
        self.model.obey_rules(bits);
    }

    /// Repair ranks the connections with equal weights on the aims.
    fn by_ratio(&self) -> Option<(&Pareto, &[u32])> {
        let ranked = self.ranked.get_or_init(|| {
            let mut model = self.model.clone();
            model.weights = self.weights(&[1.0; _]);
            let (mut model, origins) = model.by_falling_ratio();
            model.weights = self.model.weights;
            Some((Pareto::new(Self::new(model, &self.aims)).ok()?, origins))
        });
        ranked
            .as_ref()
            .map(|(problem, origins)| (problem, &origins[..]))
    }
}

impl Solver for AirFront {
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        anneal::trace_front(self, search)
    }
}

impl Meter for (&AirFront, RepairingScorer<'_>) {
    fn measure(
        &mut self,
        bits: &mut Bits,
        repair: Option<f64>,
        rng: &mut Rng,
        values: &mut [f64],
    ) -> Result<f64, Error> {
        let (front, scorer) = self;
        match repair {
            None => _ = scorer.score(bits, rng),
            // Where less risk is a gain, the usual repair would throw that away.
            Some(_) if front.aims.contains(&Aim::Risk) => scorer.make_feasible(bits, rng),
            Some(randomness) => {
                // Opening whatever fits lowers every loss, but may raise a spread.
                let is_loss = |aim: &Aim| matches!(aim, Aim::Cost(it) if !it.is_spread());
                if front.aims.iter().all(is_loss) || !scorer.score(bits, rng).is_feasible() {
                    scorer.repair(bits, Repair::new(randomness), rng);
                }
            }
        }
        Ok(front.report(scorer.tally(), values))
    }
}
