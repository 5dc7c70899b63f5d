//! The one place that counts evaluations, keeps the best solution and stops a run.

mod batch;
mod front;
mod moves;
mod starts;
mod watch;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use self::front::Tracing;
use self::starts::Start;
pub use self::watch::Snapshot;
pub(crate) use self::watch::Watcher;
use crate::alarm::{self, Alarm};
use crate::packing::{Improvement, Repair};
use crate::trace::{self, TracePoint};
use crate::{
    Bits, Budget, Direction, Error, ErrorKind, Handling, Outcome, Problem, Rng, RunOptions,
};
use crate::{Score, Scorer, Settings, repair};

/// The run is over: its budget is spent, its target is reached, a score failed, or it was cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stop;

/// Under the feasibility rules, infeasible candidates lie below this fitness.
const INFEASIBLE: f64 = -1e30;
/// Stands in for a score that is not a number.
const BROKEN: Score = Score {
    value: 0.0,
    violation: 1e100,
};
/// Reading the clock costs as much as a small evaluation, so quick ones share a reading.
const MAX_EVALUATIONS_PER_READING: u64 = 16;
/// Evaluations are quick while two readings are at most this many seconds apart.
const QUICK: f64 = 1e-3;

/// An algorithm's view of one run.
///
/// It sees one *fitness* for each candidate, in which larger is better whatever the problem's
/// direction, and which has the constraint handling applied.
pub struct Search<'a> {
    problem: &'a dyn Problem,
    scorer: Box<dyn Scorer + 'a>,
    direction: Direction,
    handling: Handling,
    randomness: f64,
    repair: Repair<'a>,
    improvement: Improvement,
    rng: Rng,
    budget: Budget,
    target: Option<f64>,
    alarm: Alarm<'a>,
    started: Instant,
    elapsed: f64,
    next_clock_reading: u64,
    evaluations_per_reading: u64,
    bits_since_checkpoint: usize,
    /// Lowered to the count so far when the target is reached or the time is up.
    evaluation_limit: u64,
    last_was_feasible: bool,
    allows_batches: bool,
    so_far: Outcome,
    starts: VecDeque<Start>,
    watcher: Option<Watcher<'a>>,
    failure: Option<Error>,
    /// How often the algorithm may still be told to stop.
    stops_left: u64,
    /// Only on several objectives.
    tracing: Option<Box<Tracing<'a>>>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        problem: &'a dyn Problem,
        handling: Handling,
        settings: &Settings,
        options: &RunOptions<'a>,
    ) -> Self {
        let bits = problem.bits();
        let budget = match options.budget {
            Budget::EvaluationsPerBit(each) => {
                Budget::Evaluations(each.saturating_mul(bits as u64))
            }
            other => other,
        };
        // The first scorer lays out the problem for all runs, which is not this one's time.
        let randomness = handling.randomness(settings, bits);
        let (scorer, started) = (
            repair::scorer_for(problem, handling, randomness),
            alarm::now(),
        );
        let time = match budget {
            Budget::Seconds(seconds) => Duration::try_from_secs_f64(seconds).ok(),
            _ => None,
        };
        let alarm = Alarm {
            cancel: options.cancel,
            deadline: time.and_then(|time| started.checked_add(time)),
        };
        Self {
            problem,
            scorer,
            direction: problem.direction(),
            handling,
            randomness,
            repair: Repair::new(randomness).until(alarm),
            improvement: Handling::improvement(settings, bits),
            rng: Rng::seeded(options.seed),
            budget,
            target: options.target,
            alarm,
            started,
            elapsed: 0.0,
            next_clock_reading: if matches!(budget, Budget::Seconds(_)) {
                1
            } else {
                u64::MAX
            },
            evaluations_per_reading: 1,
            bits_since_checkpoint: 0,
            evaluation_limit: if let Budget::Evaluations(limit) = budget {
                limit
            } else {
                options.max_calls
            },
            last_was_feasible: false,
            allows_batches: options.allows_batches,
            starts: VecDeque::new(),
            watcher: None,
            failure: None,
            stops_left: options.max_calls,
            tracing: None,
            so_far: Outcome {
                bits: Bits::zeros(bits),
                best: Score {
                    value: 0.0,
                    violation: f64::INFINITY,
                },
                evaluations: 0,
                iterations: 0,
                evaluations_to_best: 0,
                trace: Vec::with_capacity(trace::MAX_POINTS),
            },
        }
    }

    /// The length of a solution.
    #[inline]
    pub fn bits(&self) -> usize {
        self.so_far.bits.len()
    }

    /// The run's generator: the only randomness that keeps a run repeatable.
    #[inline]
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// Evaluations spent so far.
    #[inline]
    pub fn evaluations(&self) -> u64 {
        self.so_far.evaluations
    }

    /// Iterations begun so far.
    #[inline]
    pub fn iterations(&self) -> u64 {
        self.so_far.iterations
    }

    /// The best solution so far, which may be a starting solution.
    pub fn best(&self) -> Option<&Bits> {
        (self.so_far.evaluations_to_best > 0).then_some(&self.so_far.bits)
    }

    /// The share of the budget spent, from 0 to 1. In iteration t of T it is t/T.
    #[inline]
    pub fn progress(&self) -> f64 {
        match self.budget {
            Budget::Iterations(limit) => self.iterations() as f64 / limit as f64,
            Budget::Evaluations(limit) | Budget::EvaluationsPerBit(limit) => {
                self.evaluations() as f64 / limit as f64
            }
            Budget::Seconds(limit) => (self.elapsed / limit).min(1.0),
        }
    }

    /// Begins an iteration. Call it before each move of the population, but not before the start.
    ///
    /// # Errors
    /// [`Stop`] if the run is over.
    #[inline]
    pub fn next_iteration(&mut self) -> Result<(), Stop> {
        self.proceed()?;
        if self.budget == Budget::Iterations(self.iterations()) {
            self.evaluation_limit = self.evaluations();
            return Err(Stop);
        }
        self.so_far.iterations += 1;
        if self.watcher.is_some() {
            self.tell_watcher();
        }
        Ok(())
    }

    /// Scores a candidate and returns its fitness. Repair and EIS change the candidate in place,
    /// and so do [starting solutions](RunOptions::starts).
    ///
    /// # Errors
    /// [`Stop`] if the run is over. The candidate is then not scored.
    pub fn evaluate(&mut self, candidate: &mut Bits) -> Result<f64, Stop> {
        self.evaluate_inline(candidate)
    }

    /// The same, for the loops in which a call is a fair part of the cost.
    #[inline(always)]
    pub(crate) fn evaluate_inline(&mut self, candidate: &mut Bits) -> Result<f64, Stop> {
        self.proceed()?;
        self.check_length(candidate);
        if !self.starts.is_empty()
            && let Some(fitness) = self.hand_out_start(candidate)
        {
            return Ok(fitness);
        }
        self.so_far.evaluations += 1;
        let score = match self.handling {
            Handling::Repair | Handling::GreedyRepair => {
                self.scorer.repair(candidate, self.repair, &mut self.rng)
            }
            _ => self.scorer.score(candidate, &mut self.rng),
        };
        let mut score = self.accept(score)?;
        self.consider(candidate, score, self.evaluations());
        if self.handling == Handling::Eis && score.is_feasible() {
            score = self.improve(candidate)?;
        }
        self.last_was_feasible = score.is_feasible();
        Ok(self.fitness(score))
    }

    /// Applies EIS to the feasible candidate that was scored last.
    #[inline(always)]
    fn improve(&mut self, candidate: &mut Bits) -> Result<Score, Stop> {
        let before = self.evaluations();
        let tries = self.improvement.tries.min(self.evaluation_limit - before);
        let limits = Improvement {
            tries,
            ..self.improvement
        };
        let improved = self.scorer.improve(candidate, limits, &mut self.rng);
        let score = self.accept(improved.score)?;
        self.so_far.evaluations += improved.tries;
        self.consider(candidate, score, before + improved.last_gain);
        Ok(score)
    }

    #[inline]
    fn check_length(&self, candidate: &Bits) {
        assert_eq!(
            candidate.len(),
            self.bits(),
            "the candidate has the wrong length"
        );
    }

    /// The scorer's answer as the run counts it.
    #[inline(always)]
    fn accept(&mut self, score: Score) -> Result<Score, Stop> {
        match is_usable(score) {
            true => Ok(score),
            false => self.ask_for_failure().map(|()| BROKEN),
        }
    }

    #[cold]
    fn ask_for_failure(&mut self) -> Result<(), Stop> {
        (self.scorer.failure()).map_or(Ok(()), |error| Err(self.fail(error)))
    }

    /// Fails the run with a reason for the user. Pass the [`Stop`] up.
    #[cold]
    pub fn fail(&mut self, error: Error) -> Stop {
        self.failure.get_or_insert(error.of_kind(ErrorKind::Score));
        self.evaluation_limit = self.evaluations();
        Stop
    }

    /// Tells the scorer whose candidates come next, which changes only its speed.
    #[inline]
    pub(crate) fn turn_to(&mut self, member: usize) {
        self.scorer.turn_to(member);
    }

    pub(crate) fn last_was_feasible(&self) -> bool {
        self.last_was_feasible
    }

    pub(crate) fn has_feasible(&self) -> bool {
        self.so_far.best.is_feasible()
    }

    /// The problem, to ask for its abilities. Under a handling that changes candidates its bits may
    /// be in another order than the user's, as are the candidates'.
    pub fn problem(&self) -> &'a dyn Problem {
        self.problem
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.alarm.is_cancelled()
    }

    pub(crate) fn finish(self) -> Result<Outcome, Error> {
        self.failure.map_or(Ok(self.so_far), Err)
    }

    #[inline(always)]
    fn proceed(&mut self) -> Result<(), Stop> {
        if self.evaluations() >= self.next_clock_reading {
            self.read_clock();
        }
        if self.evaluations() >= self.evaluation_limit || self.is_cancelled() {
            return Err(self.stop());
        }
        Ok(())
    }

    #[cold]
    fn stop(&mut self) -> Stop {
        self.stops_left -= 1;
        assert!(
            self.stops_left > 0,
            "the algorithm goes on after `Stop`; pass it up with `?`"
        );
        Stop
    }

    #[cold]
    fn read_clock(&mut self) {
        let elapsed = (alarm::now() - self.started).as_secs_f64();
        self.evaluations_per_reading = if elapsed - self.elapsed <= QUICK {
            (2 * self.evaluations_per_reading).min(MAX_EVALUATIONS_PER_READING)
        } else {
            1
        };
        self.elapsed = elapsed;
        self.next_clock_reading = self.evaluations() + self.evaluations_per_reading;
        if self.progress() >= 1.0 {
            self.evaluation_limit = self.evaluations();
        }
    }

    #[inline(always)]
    fn consider(&mut self, candidate: &Bits, score: Score, evaluations: u64) {
        if score.beats(self.so_far.best, self.direction) {
            self.keep_best(candidate, score, evaluations);
        }
    }

    #[cold]
    fn keep_best(&mut self, candidate: &Bits, score: Score, evaluations: u64) {
        self.so_far.bits.copy_from(candidate);
        self.so_far.best = score;
        self.so_far.evaluations_to_best = evaluations;
        let (value, feasible) = (score.value, score.is_feasible());
        trace::record(
            &mut self.so_far.trace,
            TracePoint {
                evaluations,
                value,
                feasible,
            },
        );
        if feasible
            && self
                .target
                .is_some_and(|target| self.direction.reaches(value, target))
        {
            self.evaluation_limit = self.evaluations();
        }
        if self.watcher.is_some() {
            self.tell_watcher();
        }
    }

    #[inline(always)]
    fn fitness(&self, score: Score) -> f64 {
        if score.is_feasible() {
            return self.direction.orient(score.value);
        }
        match self.handling {
            Handling::Penalty => self.direction.orient(self.problem.penalised(score)),
            Handling::Zero | Handling::Eis => {
                // A flat zero gives no way in to a tight knapsack, so violation leads until then.
                let slope = if self.so_far.best.is_feasible() {
                    0.0
                } else {
                    score.violation
                };
                self.direction.orient(self.problem.infeasible_value()) - slope
            }
            _ => INFEASIBLE * (1.0 + score.violation),
        }
    }
}

/// Whether a score is free of NaN, infinities and negative violations.
#[inline]
pub(crate) fn is_usable(score: Score) -> bool {
    score.value.is_finite() && (0.0..=BROKEN.violation).contains(&score.violation)
}

/// The score, or the worst there is if it is not usable.
#[inline]
pub(crate) fn usable(score: Score) -> Score {
    if is_usable(score) { score } else { BROKEN }
}
