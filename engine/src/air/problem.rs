//! A scenario as a [`Problem`].

use std::sync::{Arc, OnceLock};

use super::model::Model;
use super::repair::RepairingScorer;
use super::tally::Tally;
use super::{Evaluation, Scenario, anneal, bound};
use crate::packing::Repair;
use crate::{
    Bits, Direction, Error, Handling, Incremental, Kinds, Problem, Revisions, Rng, Score, Scorer,
    Search, Solver, Stop,
};

/// Air-traffic scenarios.
pub const AIR_TRAFFIC: Kinds = Kinds {
    names: &[Scenario::KIND],
    revisions: Revisions {
        problem: 1,
        auto: Some(1),
    },
    build: |spec| Ok(Arc::new(AirTraffic::new(&spec.decode()?)?)),
};

/// Under `penalty`, a constraint missed by 1% adds this many hundredths to the fitness.
const PENALTY: f64 = 10.0;

/// The problem that a [`Scenario`] poses.
///
/// A search cannot close a connection that must stay open: its bit counts as 1 whatever it says.
#[derive(Debug)]
pub struct AirTraffic {
    pub(super) model: Model,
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
        Ok(Self {
            model: Model::new(scenario),
            ranked: OnceLock::new(),
        })
    }

    /// Scores a timetable as it is, even if it closes a connection that must stay open.
    ///
    /// # Panics
    /// If the timetable does not have one bit for each connection.
    pub fn evaluate(&self, timetable: &Bits) -> Evaluation {
        assert_eq!(
            timetable.len(),
            self.bits(),
            "the plan has the wrong length"
        );
        Evaluation::new(&self.model, timetable)
    }

    /// No timetable that meets the other constraints removes a larger share of the risk than this.
    pub fn largest_reduction(&self) -> f64 {
        bound::largest_reduction(&self.model)
    }

    fn ranked(&self) -> (&Self, &[u32]) {
        let (problem, origins) = self.ranked.get_or_init(|| {
            let (model, origins) = self.model.by_falling_ratio();
            (
                Box::new(Self {
                    model,
                    ranked: OnceLock::new(),
                }),
                origins,
            )
        });
        (problem, origins)
    }

    /// What greedy repair makes of the timetable that closes nothing.
    fn greedy_timetable(&self, rng: &mut Rng) -> Bits {
        let (problem, origins) = self.ranked();
        let mut ranked = self.model.all_open();
        problem.scorer().repair(&mut ranked, Repair::new(0.0), rng);
        let mut timetable = self.model.fixed.clone();
        ranked
            .ones()
            .for_each(|index| timetable.set(origins[index] as usize, true));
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
        self.model
            .fixed
            .ones()
            .for_each(|index| bits.set(index, true));
    }

    fn by_ratio(&self) -> Option<(&dyn Problem, &[u32])> {
        let (problem, origins) = self.ranked();
        Some((problem, origins))
    }
}
