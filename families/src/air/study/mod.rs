//! A timetable set against its alternatives, and the files that say so.

mod comparison;
pub(super) mod countries;
pub(super) mod dates;
pub(super) mod order;
pub(super) mod policies;
pub(super) mod questions;
mod sheet;
#[cfg(test)]
mod tests;
mod workbook;

use std::fmt::Write;

use rayon::prelude::*;
use volery_datasets::air::timetable_csv;
use volery_engine::Bits;
use volery_engine::air::{AirTraffic, Effort, Evaluation};

pub use self::comparison::Comparison;
use self::countries::Countries;
use self::policies::Policy;
use self::questions::Question;
use super::report::losses::Account;
use super::{Case, brief};
use crate::Error;

/// The most side searches for one timetable.
const MAX_SEARCHES: usize = 30;
/// Enough for one answer in each part of the brief.
const MIN_SEARCHES: usize = 4;
/// The connections of all side searches together, which their time is proportional to.
const MAX_WORK: usize = 600_000;
/// A smaller share of the fitness than this is within the error of a side search.
const MIN_IMPROVEMENT: f64 = 0.005;

/// A timetable with what a decision needs beside it: what other cuts, rules, rankings and simple
/// policies would give.
pub struct Study {
    pub(super) chosen: Costed,
    pub(super) bound: Option<f64>,
    /// A clearly better timetable for the same scenario. Rules are then priced against it, so
    /// that a weak search is not blamed on them.
    pub(super) improved: Option<Costed>,
    pub(super) policies: Vec<(Policy, Costed)>,
    pub(super) answers: Vec<(Question, Answer)>,
}

/// A timetable, scored under the case's own scenario.
pub(super) struct Costed {
    pub timetable: Bits,
    pub evaluation: Evaluation,
    pub total: Account,
}

pub(super) enum Answer {
    Found(Box<Costed>),
    /// The search found no feasible timetable.
    NotFound,
    /// Left out by the limit on work.
    Skipped,
    /// Left out because the user would not wait.
    Stopped,
}

impl Costed {
    fn new(case: &Case, timetable: Bits) -> Self {
        let network = &case.scenario.network;
        Self {
            evaluation: case.problem.evaluate(&timetable),
            total: Account::of(network, &timetable, 0..network.connections.len()),
            timetable,
        }
    }
}

impl Answer {
    pub fn found(&self) -> Option<&Costed> {
        match self {
            Self::Found(costed) => Some(costed),
            _ => None,
        }
    }
}

impl Study {
    /// Runs the side searches. Unless `should_stop` ends them, the result depends only on the
    /// arguments. `bound` is a proven lower bound on the fitness.
    ///
    /// # Panics
    /// If the timetable does not have one bit for each connection.
    pub fn new(
        case: &Case,
        timetable: Bits,
        bound: Option<f64>,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Self {
        let searches = (MAX_WORK / timetable.len().max(1)).max(MIN_SEARCHES);
        Self::limited(case, timetable, bound, searches, should_stop)
    }

    /// The same with at most this many side searches.
    pub(super) fn limited(
        case: &Case,
        timetable: Bits,
        bound: Option<f64>,
        searches: usize,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Self {
        let chosen = Costed::new(case, timetable);
        let countries = Countries::new(case);
        let search = |problem: &AirTraffic, start: &Bits| {
            let proposal = problem.propose(&Effort::quick().starting_from(start));
            (proposal.evaluation.feasible()).then(|| Costed::new(case, proposal.timetable))
        };
        let clearly_less = (1.0 - MIN_IMPROVEMENT) * chosen.evaluation.fitness;
        let may_improve = bound.unwrap_or(0.0) < clearly_less && searches > 0 && !should_stop();
        let improved = may_improve
            .then(|| search(&case.problem, &chosen.timetable))
            .flatten()
            .filter(|it| it.evaluation.fitness < clearly_less);

        let start = &improved.as_ref().unwrap_or(&chosen).timetable;
        let answer = |place: usize, question: &Question| {
            if place >= searches.min(MAX_SEARCHES) {
                return Answer::Skipped;
            }
            if should_stop() {
                return Answer::Stopped;
            }
            let scenario = question.scenario(case, &countries);
            (AirTraffic::new(&scenario).ok())
                .filter(|it| it.largest_reduction() + 1e-9 >= scenario.risk_reduction)
                .and_then(|problem| search(&problem, start))
                .map_or(Answer::NotFound, |it| Answer::Found(Box::new(it)))
        };
        let questions = questions::by_priority(case, chosen.total.lost.connections > 0.0);
        let mut answers: Vec<_> = (questions.into_par_iter().enumerate())
            .map(|(place, question)| (question, answer(place, &question)))
            .collect();
        answers.sort_by_key(|it| it.0.position());
        let policies =
            Policy::ALL.map(|it| (it, Costed::new(case, it.timetable(case, &countries))));
        Self {
            chosen,
            bound,
            improved,
            policies: policies.into(),
            answers,
        }
    }

    /// `plan.csv`, `plan.xlsx`, `brief.html` and `alternatives.csv`, each with its bytes.
    pub fn files(&self, case: &Case) -> Result<Vec<(&'static str, Vec<u8>)>, Error> {
        let csv = timetable_csv(&case.scenario.network, &self.chosen.timetable);
        let alternatives = self.alternatives_csv(&csv);
        let workbook = workbook::bytes(self, case)
            .map_err(|error| Error::new(format!("cannot make plan.xlsx: {error}")))?;
        Ok(vec![
            ("plan.csv", csv.into_bytes()),
            ("plan.xlsx", workbook),
            ("brief.html", brief::page(self, case, None).into_bytes()),
            ("alternatives.csv", alternatives.into_bytes()),
        ])
    }

    /// The decision, the infections averted and the costs, as lines for a terminal.
    pub fn headline(&self, case: &Case) -> String {
        brief::headline(self, case)
    }

    /// The most by which any feasible timetable's fitness can be lower, as a share of this one's.
    pub(super) fn gap(&self) -> Option<f64> {
        let Evaluation { fitness, .. } = self.chosen.evaluation;
        // A bound of zero proves nothing.
        let bound = self
            .bound
            .filter(|&it| it > 0.0 && self.chosen.evaluation.feasible())?;
        Some((1.0 - bound / fitness).max(0.0))
    }

    /// The timetables found for the questions of one kind.
    pub(super) fn found(&self, kind: fn(&Question) -> bool) -> Vec<(Question, &Costed)> {
        (self.answers.iter().filter(|it| kind(&it.0)))
            .filter_map(|(question, answer)| Some((*question, answer.found()?)))
            .collect()
    }

    /// The trials of errors in the risk that were run, whether or not they found a timetable.
    pub(super) fn error_trials(&self) -> Vec<u8> {
        let trial = |answer: &(Question, Answer)| match answer {
            (Question::Error(trial), Answer::Found(_) | Answer::NotFound) => Some(*trial),
            _ => None,
        };
        self.answers.iter().filter_map(trial).collect()
    }

    /// The timetable's own table, with a further column for each side timetable.
    fn alternatives_csv(&self, csv: &str) -> String {
        let improved = self.improved.iter().map(|it| ("improved".to_owned(), it));
        let policies = (self.policies.iter()).map(|(policy, it)| (policy.column().to_owned(), it));
        let found =
            (self.found(|_| true).into_iter()).map(|(question, it)| (question.column(), it));
        let columns: Vec<_> = improved.chain(policies).chain(found).collect();
        let mut wider = String::new();
        for (row, line) in csv.lines().enumerate() {
            wider.push_str(line);
            for (name, side) in &columns {
                match row.checked_sub(1) {
                    // Writing to a `String` cannot fail.
                    None => _ = write!(wider, ",{name}"),
                    Some(index) if side.timetable.get(index) => wider.push_str(",1"),
                    Some(_) => wider.push_str(",0"),
                }
            }
            wider.push('\n');
        }
        wider
    }
}
