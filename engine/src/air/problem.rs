//! A scenario as a [`Problem`].

use std::sync::{Arc, OnceLock};

use super::decisions::Decisions;
use super::model::Model;
use super::repair::RepairingScorer;
use super::tally::Tally;
use super::{Effort, Evaluation, Proposal, Scenario, anneal, propose, reach};
use crate::packing::Repair;
use crate::{
    Bits, Direction, Error, Handling, Incremental, Kinds, Problem, Revisions, Rng, Score, Scorer,
    Search, Solver, Stop,
};

/// Air-traffic scenarios.
pub const AIR_TRAFFIC: Kinds = Kinds {
    names: &[Scenario::KIND, Scenario::RULED_KIND],
    revisions: Revisions {
        problem: 1,
        auto: Some(1),
    },
    build: |spec| Ok(Arc::new(AirTraffic::new(&Scenario::from_spec(spec)?)?)),
};

/// Under `penalty`, a constraint missed by 1% adds this many hundredths to the fitness.
const PENALTY: f64 = 10.0;

/// The problem that a [`Scenario`] poses.
///
/// It has one bit for each decision, which by default is one connection. A decision that must stay
/// open counts as 1 whatever its bit says, and one that must stay closed as 0.
#[derive(Debug)]
pub struct AirTraffic {
    pub(super) model: Model,
    decisions: Option<Decisions>,
    /// The same problem with its connections by falling ratio, and where each came from.
    ranked: OnceLock<(Box<AirTraffic>, Vec<u32>)>,
}

impl AirTraffic {
    /// Prepares a scenario for scoring.
    ///
    /// # Errors
    /// If the scenario breaks a rule that its types document.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        scenario.check().map_err(Error::new)?;
        let connections = Model::new(scenario);
        let (model, decisions) = if scenario.rules.decisions.is_empty() {
            (connections, None)
        } else {
            let of = scenario.rules.decisions.clone();
            let decisions = Decisions { connections, of };
            (decisions.model(), Some(decisions))
        };
        Ok(Self {
            model,
            decisions,
            ranked: OnceLock::new(),
        })
    }

    /// The timetable that a search's bits stand for.
    ///
    /// # Panics
    /// If there is not one bit for each decision.
    pub fn timetable(&self, bits: &Bits) -> Bits {
        assert_eq!(bits.len(), self.bits(), "the plan has the wrong length");
        match &self.decisions {
            Some(decisions) => decisions.timetable(bits),
            None => bits.clone(),
        }
    }

    /// A bit for each decision, and the connections that disagree with theirs.
    #[doc(hidden)]
    pub fn decide(&self, timetable: &Bits) -> (Bits, Vec<usize>) {
        let connections = self.connections().rows.len();
        assert_eq!(
            timetable.len(),
            connections,
            "the plan has the wrong length"
        );
        match &self.decisions {
            Some(decisions) => decisions.read(timetable, self.bits()),
            None => (timetable.clone(), Vec::new()),
        }
    }

    fn connections(&self) -> &Model {
        (self.decisions.as_ref()).map_or(&self.model, |it| &it.connections)
    }

    /// Scores a timetable as it is, even if it breaks a rule.
    ///
    /// # Panics
    /// If the timetable does not have one bit for each connection.
    pub fn evaluate(&self, timetable: &Bits) -> Evaluation {
        let (_, strays) = self.decide(timetable);
        Evaluation::new(self.connections(), timetable, strays)
    }

    /// The best timetable that the effort finds, and a bound on any other.
    #[doc(hidden)]
    pub fn propose(&self, effort: &Effort<'_>) -> Proposal {
        propose::propose(self, effort)
    }

    /// No timetable that meets the other constraints removes a larger share of the risk than this.
    pub fn largest_reduction(&self) -> f64 {
        reach::largest_reduction(&self.model, self.model.constraints[0])
    }

    /// The same for each period of an even cut that has any risk, with the period's index.
    #[doc(hidden)]
    pub fn largest_reductions(&self) -> impl Iterator<Item = (usize, f64)> {
        self.model.constraints.iter().filter_map(|&it| match it {
            super::Constraint::PeriodRisk(period, _) => {
                Some((period, reach::largest_reduction(&self.model, it)))
            }
            _ => None,
        })
    }

    fn ranked(&self) -> (&Self, &[u32]) {
        let (problem, origins) = self.ranked.get_or_init(|| {
            let (model, origins) = self.model.by_falling_ratio();
            (
                Box::new(Self {
                    model,
                    decisions: None,
                    ranked: OnceLock::new(),
                }),
                origins,
            )
        });
        (problem, origins)
    }

    /// What greedy repair makes of the timetable that closes nothing.
    pub(super) fn greedy_timetable(&self, rng: &mut Rng) -> Bits {
        let (problem, origins) = self.ranked();
        let mut ranked = self.model.all_open();
        problem.scorer().repair(&mut ranked, Repair::new(0.0), rng);
        let mut timetable = self.model.fixed.clone();
        ranked
            .ones()
            .for_each(|index| timetable.set(origins[index] as usize, true));
        self.normalise(&mut timetable);
        timetable
    }
}

impl Solver for AirTraffic {
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        anneal::optimise(&self.model, |rng| self.greedy_timetable(rng), search)
    }
}

impl Problem for AirTraffic {
    fn bits(&self) -> usize {
        self.model.rows.len()
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, bits: &Bits) -> Score {
        let mut tally = Tally::new(&self.model);
        tally.move_to(bits);
        tally.score()
    }

    fn is_constrained(&self) -> bool {
        true
    }

    fn incremental(&self) -> Option<Box<dyn Incremental + '_>> {
        Some(Box::new(Tally::new(&self.model)))
    }

    fn scorer(&self) -> Box<dyn Scorer + '_> {
        Box::new(RepairingScorer::new(&self.model))
    }

    fn supports(&self, _: Handling) -> bool {
        true
    }

    fn penalised(&self, score: Score) -> f64 {
        score.value + PENALTY * score.violation
    }

    fn infeasible_value(&self) -> f64 {
        1.0
    }

    fn worthless(&self) -> f64 {
        self.infeasible_value()
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(self)
    }

    fn repairs_in_scorer(&self) -> bool {
        true
    }

    fn normalise(&self, bits: &mut Bits) {
        self.model.obey_rules(bits);
    }

    fn by_ratio(&self) -> Option<(&dyn Problem, &[u32])> {
        let (problem, origins) = self.ranked();
        Some((problem, origins))
    }
}
