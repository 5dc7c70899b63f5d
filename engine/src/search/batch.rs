//! Scoring many candidates in one call.

use super::{Search, Stop, usable};
use crate::{Bits, Error, Score};

impl Search<'_> {
    /// Scores several candidates, and puts their fitness in `fitness`. A problem that
    /// [prefers batches](crate::Problem::prefers_batches) gets them in one call.
    ///
    /// The result is that of [`evaluate`](Self::evaluate) on each in turn, except that a batch which
    /// reaches the target is counted whole.
    ///
    /// # Errors
    /// [`Stop`] if the run is over. Those that the budget covered have still been scored.
    pub fn evaluate_batch(
        &mut self,
        candidates: &mut [Bits],
        fitness: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        fitness.clear();
        while let Some(next) = candidates.get_mut(fitness.len()) {
            if self.takes_batches() && self.starts.is_empty() {
                self.evaluate_together(&mut candidates[fitness.len()..], fitness)?;
            } else {
                fitness.push(self.evaluate(next)?);
            }
        }
        Ok(())
    }

    fn takes_batches(&self) -> bool {
        self.allows_batches && self.problem.prefers_batches() && self.scorer.is_plain()
    }

    /// Whether to draw a whole population before scoring it. With a repair that draws numbers too,
    /// that would change the run.
    pub(crate) fn wants_population_at_once(&self) -> bool {
        let draws = || self.problem.repairer().is_none_or(|it| it.is_random());
        self.takes_batches() && !(self.handling.changes_candidates() && draws())
    }

    /// Scores as many as the budget covers, which is at least one.
    fn evaluate_together(
        &mut self,
        candidates: &mut [Bits],
        fitness: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        self.proceed()?;
        let left = self.evaluation_limit - self.evaluations();
        let count = candidates.len().min(left.try_into().unwrap_or(usize::MAX));
        let candidates = &mut candidates[..count];
        candidates.iter().for_each(|bits| self.check_length(bits));
        let scores = (self.repair_and_score(candidates)).map_err(|error| self.fail(error))?;
        let before = self.evaluations();
        self.so_far.evaluations += count as u64;
        for ((bits, score), number) in candidates.iter().zip(scores).zip(before + 1..) {
            let score = usable(score);
            self.consider(bits, score, number);
            self.last_was_feasible = score.is_feasible();
            fitness.push(self.fitness(score));
        }
        Ok(())
    }

    fn repair_and_score(&mut self, candidates: &mut [Bits]) -> Result<Vec<Score>, Error> {
        let repairer = self.problem.repairer();
        if let Some(repairer) = repairer.filter(|_| self.handling.changes_candidates()) {
            for bits in &mut *candidates {
                repairer.repair(bits, self.randomness, &mut self.rng)?;
            }
        }
        let scores = self.problem.score_batch(candidates)?;
        if scores.len() != candidates.len() {
            return Err(Error::new(format!(
                "a batch of {} candidates got {} scores",
                candidates.len(),
                scores.len()
            )));
        }
        Ok(scores)
    }
}
