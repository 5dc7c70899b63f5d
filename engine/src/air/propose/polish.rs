//! Anneals the decisions that a relaxed solution leaves in doubt.

use super::guide::Guide;
use crate::air::anneal::{Meter, RoundSettings, Walker, between};
use crate::air::model::Model;
use crate::alarm::{Alarm, now};
use crate::{Bits, Rng, Score, Stop};

/// The last temperature, as a multiple of a decision's mean part in the fitness.
const COLD: f64 = 1e-3;
/// The share of the rounds after which the constraints are insisted on.
const LANDING: f64 = 0.85;

/// The further rounds that a landing may take. They are enough to make any constraint a wall.
const OVERTIME: usize = 120;

/// One annealing run.
pub(super) struct Polish {
    /// How many of the decisions most in doubt may move.
    pub movable: usize,
    pub rounds: usize,
    /// The first temperature, in the units of [`COLD`].
    pub heat: f64,
    pub firmness: f64,
    /// Whether the guide's multipliers are kept. Many moving ones seldom all land at once.
    pub steady: bool,
}

struct Pace<'a> {
    rng: &'a mut Rng,
    alarm: Alarm<'a>,
}

impl Meter for Pace<'_> {
    fn rng(&mut self) -> &mut Rng {
        self.rng
    }

    fn spend_one(&mut self) -> Result<(), Stop> {
        Ok(())
    }

    #[inline(always)]
    fn spend_on(
        &mut self,
        wanted: usize,
        mut attempt: impl FnMut(usize, &mut Rng),
    ) -> Result<(), Stop> {
        if self.alarm.has_rung() {
            return Err(Stop);
        }
        (0..wanted).for_each(|at| attempt(at, self.rng));
        Ok(())
    }
}

impl Polish {
    /// The best timetable on the way from `start`. Where that differs from the guide, it may move too.
    pub fn run(
        &self,
        model: &Model,
        guide: &Guide,
        start: &Bits,
        rng: &mut Rng,
        alarm: Alarm<'_>,
    ) -> (Bits, Score) {
        let differs = |row: u32| start.get(row as usize) != guide.timetable.get(row as usize);
        let mut movable: Vec<u32> = (guide.by_doubt.iter().enumerate())
            .filter(|&(rank, &row)| rank < self.movable || differs(row))
            .map(|it| *it.1)
            .collect();
        movable.sort_unstable();
        let mut walker = Walker::among(model, start.clone(), movable, &guide.multipliers);
        walker.restart(self.firmness);
        let unit = guide.value.clamp(1e-4, 1.0) / model.rows.len() as f64;
        let started = now();
        let mut pace = Pace { rng, alarm };
        for round in 1..=self.rounds + OVERTIME {
            // A run that the time would cut short cools faster, so that it still lands.
            let used = |end: std::time::Instant| {
                (now() - started).div_duration_f64(end.saturating_duration_since(started))
            };
            let stage = (round as f64 / self.rounds as f64)
                .max(alarm.deadline.map_or(0.0, |end| 1.2 * used(end)));
            let settings = RoundSettings {
                temperature: unit * between(self.heat, COLD, (stage / LANDING).min(1.0)),
                anchors: None,
                landing: stage > LANDING,
                steady: self.steady || stage > 1.0,
            };
            // A landing goes on until it has met the constraints.
            if walker.round(settings, &mut pace).is_err()
                || stage >= 1.0 && walker.best().1.is_feasible()
            {
                break;
            }
        }
        let (timetable, score) = walker.best();
        (timetable.clone(), score)
    }
}
