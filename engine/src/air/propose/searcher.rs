//! One thread of a search, which takes turns at the timetable and at the proof.

use std::sync::Arc;
use std::time::Duration;

use super::board::Board;
use super::guide::{Guide, descend, worth};
use super::polish::Polish;
use crate::air::AirTraffic;
use crate::air::anneal::between;
use crate::air::proof::{Dual, Relaxation};
use crate::air::tally::Tally;
use crate::alarm::{Alarm, now};
use crate::{Bits, Problem, Rng};

/// Up to this many decisions, all of them move, and every relaxed solution is tried as a timetable.
const FEW_DECISIONS: usize = 400;

const FEW_CONSTRAINTS: usize = 4;
/// The length of the first annealing runs, and the share of the time that the longest takes.
const FIRST_ROUNDS: usize = 40;
const LONGEST_RUN: f64 = 0.02;
/// A fitness within this factor of a guide's is as good as the guide promised.
const CLOSE: f64 = 1.005;
/// A proof without a time ends at this gap, or after these nodes; on a large network, fewer.
const QUICK_GAP: f64 = 0.009;
const QUICK_NODES: usize = 2000;
const QUICK_WORK: usize = 5000 * QUICK_NODES;

pub(super) struct Searcher<'a> {
    problem: &'a AirTraffic,
    board: &'a Board<'a>,
    dual: Dual<'a>,
    rng: Rng,
    alarm: Alarm<'a>,
}

impl<'a> Searcher<'a> {
    pub fn new(
        problem: &'a AirTraffic,
        relaxation: &'a Relaxation<'a>,
        board: &'a Board<'a>,
        rng: Rng,
        alarm: Alarm<'a>,
    ) -> Self {
        Self {
            problem,
            board,
            dual: Dual::new(relaxation),
            rng,
            alarm,
        }
    }

    /// Finds the main basins, and a good timetable in the best. `scale` is about the fitness.
    pub fn begin(&mut self, scale: f64) {
        let model = &self.problem.model;
        let mut tally = Tally::new(model);
        tally.move_to(&self.board.best());
        let [areas, _, airports] = tally.mean_losses();
        // On a large network, most of a short time must be left for the timetable.
        let deadline =
            (self.alarm.deadline).map(|end| now() + end.saturating_duration_since(now()) / 3);
        let alarm = Alarm {
            deadline,
            ..self.alarm
        };
        // Small groups lose all or nothing, and follow the mean of their kind.
        for (airlines, places) in [(0.1, None), (0.9, None), (0.9, Some(0.9)), (0.1, Some(0.1))] {
            let means = [
                places.unwrap_or(areas),
                airlines,
                places.unwrap_or(airports),
            ];
            let softnesses = (0..8).map(|step| scale * between(0.7, 0.03, f64::from(step) / 7.0));
            descend(&mut self.dual, [means, [0.2; 3]], softnesses, alarm);
            self.board.add_guide(Arc::new(Guide::of(&self.dual, model)));
            if alarm.has_rung() {
                break;
            }
        }
        let guides = self.board.guides();
        let polish = Polish {
            movable: self.movable(0.1),
            rounds: FIRST_ROUNDS,
            heat: 0.3,
            firmness: 20.0,
            steady: model.constraints.len() > FEW_CONSTRAINTS,
        };
        for guide in guides
            .iter()
            .take(2)
            .filter(|it| it.value <= CLOSE * guides[0].value)
        {
            self.board
                .offer(polish.run(model, guide, &guide.timetable, &mut self.rng, self.alarm));
        }
    }

    /// Searches a little more where the first timetable is far from its guide.
    pub fn finish(&mut self) {
        let constraints = &self.problem.model.constraints;
        if constraints.iter().any(|it| it.concerns_spreads()) {
            // Only the proof's solutions keep to those.
            self.prove_nodes(0.25);
        }
        for _ in 0..6 {
            let aim = CLOSE * self.board.guides()[0].value;
            if self.board.fitness().is_none_or(|it| it > aim) {
                self.polish(FIRST_ROUNDS);
            }
        }
    }

    /// Spends a share of a fixed effort on the proof, or less if the gap is small by then.
    pub fn prove_nodes(&mut self, share: f64) {
        let most = (QUICK_WORK / self.problem.bits()).clamp(QUICK_NODES / 50, QUICK_NODES);
        let (board, mut nodes) = (self.board, 0..(share * most as f64) as usize);
        self.prove(|| nodes.next().is_some() && board.gap() > QUICK_GAP);
    }

    fn movable(&self, share: f64) -> usize {
        FEW_DECISIONS.max((share * self.problem.bits() as f64) as usize)
    }

    /// Works on the proof while `goes_on`, and returns the best relaxed solution on the way. If
    /// that beats the board's guides, it joins them.
    fn prove(&mut self, mut goes_on: impl FnMut() -> bool) -> Option<Arc<Guide>> {
        let (board, model) = (self.board, &self.problem.model);
        let mut best: Option<Guide> = None;
        while goes_on() && !self.alarm.has_rung() {
            let fitness = board.fitness();
            let Some(node) = board.tree().take(fitness) else {
                break;
            };
            let mut expansion = node.expand(&mut self.dual, fitness, self.alarm);
            if let Some(found) = expansion.found.take() {
                board.offer(found);
            }
            board.tree().put(expansion);
            if self.problem.bits() <= FEW_DECISIONS {
                let timetable = self.dual.rounded();
                let score = self.problem.score(&timetable);
                board.offer((timetable, score));
            }
            if best
                .as_ref()
                .is_none_or(|it| worth(&self.dual, model) < it.value)
            {
                best = Some(Guide::of(&self.dual, model));
            }
        }
        board.announce();
        let best = Arc::new(best?);
        board.add_guide(Arc::clone(&best));
        Some(best)
    }

    /// Searches until the time is up, or the best timetable is proved so.
    pub fn work(&mut self, time: Duration, proof: bool) {
        let mut rounds = FIRST_ROUNDS;
        let is_over = |it: &Self| it.alarm.has_rung() || it.board.tree().proves(it.board.fitness());
        while !is_over(self) {
            let started = now();
            self.polish(rounds);
            let spent = now() - started;
            if spent < time.mul_f64(LONGEST_RUN) {
                rounds = (rounds + rounds / 2).min(100_000);
            }
            // The wider the gap, the more likely it is the proof's to close.
            let share = (self.board.gap() / 0.005).powi(2).clamp(0.5, 3.0);
            let until = now() + spent.mul_f64(share);
            // The nodes that are left have settled the small groups in the most promising ways,
            // between which no few flips lead.
            if let Some(guide) = self.prove(|| proof && now() < until) {
                self.anneal(&guide, &guide.timetable, FIRST_ROUNDS.max(rounds / 4), 0.5);
            }
        }
    }

    /// One run in a basin of the board's.
    fn polish(&mut self, rounds: usize) {
        let (guides, fitness) = (self.board.guides(), self.board.fitness());
        // A basin whose relaxed solution is worse than the best timetable holds nothing better.
        let hopeful = guides
            .partition_point(|it| fitness.is_none_or(|fitness| it.value < fitness))
            .max(1);
        let guide = &guides[self.rng.below(2 * hopeful).saturating_sub(hopeful)];
        let start = if self.rng.chance(0.2) {
            guide.timetable.clone()
        } else {
            self.board.best()
        };
        self.anneal(guide, &start, rounds, 3.0);
    }

    /// No one setting suits every scenario, so each run draws its own.
    fn anneal(&mut self, guide: &Guide, start: &Bits, rounds: usize, most_heat: f64) {
        let model = &self.problem.model;
        let mut vary = |low, high| between(low, high, self.rng.unit());
        let (share, heat, firmness) = (vary(0.08, 0.4), vary(0.03, most_heat), vary(2.0, 200.0));
        let many = model.constraints.len() > FEW_CONSTRAINTS;
        let far = (self.board.fitness()).is_none_or(|it| it > 1.02 * guide.value);
        let share = if far && self.rng.chance(0.5) {
            1.0
        } else {
            share
        };
        let polish = Polish {
            movable: self.movable(share),
            rounds,
            heat,
            firmness,
            steady: self.rng.chance(if many { 0.8 } else { 0.3 }),
        };
        (self.board).offer(polish.run(model, guide, start, &mut self.rng, self.alarm));
    }
}
