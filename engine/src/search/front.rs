//! A run on several objectives: its evaluations, its front and that front's hypervolume.

use std::collections::VecDeque;

use super::{Search, Stop};
use crate::pareto::{self, Archive, FrontPoint, MAX_VALUE, Meter, Pareto, Point, Values};
use crate::trace::{self, TracePoint};
use crate::{Bits, Error, Problem};

/// By the number of objectives from 2: how many times more evaluations pass before the hypervolume
/// is worked out again. More objectives make that far slower than the search.
const READING_STEPS: [f64; 7] = [1.125, 1.5, 2.0, 8.0, 16.0, 16.0, 16.0];

pub(super) struct Tracing<'a> {
    problem: &'a Pareto,
    meter: Option<Box<dyn Meter + 'a>>,
    archive: Archive,
    reference: Values,
    starts: VecDeque<(Bits, Point)>,
    next_reading: u64,
    has_news: bool,
}

impl<'a> Search<'a> {
    /// Prepares for several objectives, and measures the starting solutions.
    pub(crate) fn begin_front(
        &mut self,
        problem: &'a Pareto,
        reference_point: &[f64],
        starts: impl Iterator<Item = Bits>,
    ) -> Result<(), Stop> {
        self.tracing = Some(Box::new(Tracing {
            problem,
            meter: problem.objectives().meter(),
            archive: Archive::new(problem.goals().len(), problem.bits()),
            reference: Point::new(problem.goals(), reference_point, 0.0).all,
            starts: VecDeque::new(),
            next_reading: 1,
            has_news: false,
        }));
        let measure = |mut bits| self.measure(&mut bits).map(|point| (bits, point));
        self.tracing_mut().starts = starts.map(measure).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// How many objectives the problem has.
    #[inline]
    pub fn objectives(&self) -> usize {
        (self.tracing.as_ref()).map_or(1, |it| it.problem.goals().len())
    }

    /// Scores a candidate on a problem with several objectives, as [`evaluate`](Self::evaluate) does
    /// on one. The run keeps the front of all that it has measured.
    ///
    /// # Errors
    /// [`Stop`] if the run is over. The candidate is then not scored.
    pub fn measure(&mut self, candidate: &mut Bits) -> Result<Point, Stop> {
        self.proceed()?;
        self.check_length(candidate);
        let repair = self
            .handling
            .changes_candidates()
            .then_some(self.randomness);
        let Some(tracing) = &mut self.tracing else {
            let fault = "this problem has one objective; score it with `evaluate`";
            return Err(self.fail(Error::new(fault)));
        };
        if let Some((bits, point)) = tracing.starts.pop_front() {
            candidate.copy_from(&bits);
            return Ok(point);
        }
        self.so_far.evaluations += 1;
        let (problem, mut values) = (tracing.problem, Values::default());
        let own = &mut values[..problem.goals().len()];
        let violation = match (&mut tracing.meter, repair.zip(problem.repairer())) {
            (Some(meter), _) => meter.measure(candidate, repair, &mut self.rng, own),
            (None, None) => problem.objectives().measure(candidate, own),
            (None, Some((randomness, repairer))) => repairer
                .repair(candidate, randomness, &mut self.rng)
                .and_then(|()| problem.objectives().measure(candidate, own)),
        };
        let violation = violation.map_err(|error| self.fail(error))?;
        self.accept_values(candidate, own, violation)
    }

    /// [Measures](Self::measure) each candidate in turn, or all in one call if the problem prefers.
    pub(crate) fn measure_batch(
        &mut self,
        candidates: &mut [Bits],
        points: &mut [Point],
    ) -> Result<(), Stop> {
        let (problem, mut done) = (self.tracing().problem, 0);
        let is_batched = self.allows_batches && problem.objectives().prefers_batches();
        while let Some(next) = candidates.get_mut(done) {
            if is_batched && self.tracing().starts.is_empty() {
                done += self.measure_together(&mut candidates[done..], &mut points[done..])?;
            } else {
                points[done] = self.measure(next)?;
                done += 1;
            }
        }
        Ok(())
    }

    /// Measures as many as the budget covers, which is at least one, and says how many.
    fn measure_together(&mut self, all: &mut [Bits], points: &mut [Point]) -> Result<usize, Stop> {
        self.proceed()?;
        let (problem, objectives) = (self.tracing().problem, self.objectives());
        let count = (all.len() as u64).min(self.evaluation_limit - self.evaluations()) as usize;
        let candidates = &mut all[..count];
        if let Some(repairer) = (problem.repairer()).filter(|_| self.handling.changes_candidates())
        {
            for bits in &mut *candidates {
                let repaired = repairer.repair(bits, self.randomness, &mut self.rng);
                repaired.map_err(|error| self.fail(error))?;
            }
        }
        let mut values = vec![0.0; count * objectives];
        let violations = (problem.objectives().measure_batch(candidates, &mut values))
            .unwrap_or_else(|| Err(Error::new("this problem measures no batches")))
            .map_err(|error| self.fail(error))?;
        let rows = values.chunks(objectives).zip(violations);
        for ((bits, point), (values, violation)) in candidates.iter().zip(points).zip(rows) {
            self.so_far.evaluations += 1;
            *point = self.accept_values(bits, values, violation)?;
        }
        Ok(count)
    }

    #[inline]
    fn accept_values(
        &mut self,
        bits: &Bits,
        values: &[f64],
        violation: f64,
    ) -> Result<Point, Stop> {
        let point = Point::new(self.tracing().problem.goals(), values, violation);
        if let Some(value) = point.values().iter().find(|it| it.abs() > MAX_VALUE) {
            return Err(self.fail(Error::new(format!(
                "an objective has a value of the size {:e}, and the limit is {MAX_VALUE:e}; use a \
                 larger unit, or an infinity for a candidate that cannot be scored",
                value.abs()
            ))));
        }
        self.offer_point(&point, |kept| kept.copy_from(bits));
        Ok(point)
    }

    /// Considers, at no cost, a solution met during evaluations that were already counted. `write`
    /// is asked for its bits only if it is kept.
    #[inline]
    pub(crate) fn offer_point(&mut self, point: &Point, write: impl FnOnce(&mut Bits)) {
        let (so_far, tracing) = (&mut self.so_far, self.tracing.as_deref_mut());
        let tracing = tracing.expect("points are offered only on several objectives");
        let place = match point.is_feasible() {
            true if tracing.archive.covers(&point.all) => None,
            true => Some(tracing.archive.add(&point.all)),
            false => (point.violation < so_far.best.violation).then_some(&mut so_far.bits),
        };
        if let Some(place) = place {
            write(place);
            so_far.best.violation = point.violation;
            so_far.evaluations_to_best = so_far.evaluations;
            tracing.has_news = true;
        }
        if so_far.evaluations >= tracing.next_reading {
            self.read_hypervolume();
        }
    }

    /// How many points the front has so far.
    #[inline]
    pub fn front_len(&self) -> usize {
        self.tracing.as_ref().map_or(0, |it| it.archive.len())
    }

    /// One of them, counted from the best in the first objective. Any evaluation may change them.
    ///
    /// # Panics
    /// If `index` is not below [`front_len`](Self::front_len).
    #[inline]
    pub fn front_member(&self, index: usize) -> (&Bits, Point) {
        let archive = &self.tracing().archive;
        let point = Point {
            all: archive.values(index),
            count: self.objectives(),
            violation: 0.0,
        };
        (archive.bits(index), point)
    }

    /// For a method that would lose its own first candidates to the starting solutions.
    pub(super) fn forget_front_starts(&mut self) {
        self.tracing.iter_mut().for_each(|it| it.starts.clear());
    }

    #[cold]
    fn read_hypervolume(&mut self) {
        let (evaluations, step) = (self.evaluations(), READING_STEPS[self.objectives() - 2]);
        let tracing = self.tracing_mut();
        tracing.next_reading = (evaluations as f64 * step).ceil() as u64;
        if !std::mem::take(&mut tracing.has_news) {
            return;
        }
        let reported = tracing.archive.reported();
        let now = self.assess(&reported);
        let is_gain = |last: &TracePoint| !last.feasible || now.value > last.value;
        if self.so_far.trace.last().is_none_or(is_gain) {
            trace::record(&mut self.so_far.trace, now);
        }
        let is_reached = |target| self.direction.reaches(now.value, target);
        if now.feasible && self.target.is_some_and(is_reached) {
            self.evaluation_limit = self.evaluations();
        }
        if self.watcher.is_some() {
            self.tell_watcher();
        }
    }

    /// Makes the hypervolume of these members the run's value, and their compromise its solution.
    fn assess(&mut self, members: &[usize]) -> TracePoint {
        let (objectives, tracing) = (self.objectives(), self.tracing.as_deref());
        let Tracing {
            archive, reference, ..
        } = tracing.expect("only a front is assessed");
        let own_volume = |index: usize| {
            let sides = archive.values(index).into_iter().zip(reference);
            (sides.take(objectives)).fold(1.0, |all, (value, from)| all * (value - from).max(0.0))
        };
        let by_volume = |&a: &usize, &b: &usize| own_volume(b).total_cmp(&own_volume(a));
        if let Some(compromise) = members.iter().copied().min_by(by_volume) {
            self.so_far.bits.copy_from(archive.bits(compromise));
        }
        let points = members.iter().map(|&index| archive.values(index));
        self.so_far.best.value = pareto::volume(points, reference, objectives);
        TracePoint {
            evaluations: self.so_far.evaluations_to_best,
            value: self.so_far.best.value,
            feasible: !members.is_empty(),
        }
    }

    /// The front to report, which is empty on one objective. The outcome is brought up to date.
    pub(crate) fn end_front(&mut self) -> Vec<FrontPoint> {
        let Some(tracing) = self.tracing.as_ref().filter(|it| it.archive.len() > 0) else {
            return Vec::new();
        };
        let (goals, reported) = (tracing.problem.goals(), tracing.archive.reported());
        let is_traced = |last: &TracePoint| last.evaluations == self.so_far.evaluations_to_best;
        if tracing.has_news || !self.so_far.trace.last().is_some_and(is_traced) {
            let last = self.assess(&reported);
            trace::record(&mut self.so_far.trace, last);
        }
        let archive = &self.tracing().archive;
        let member = |index| {
            let values = Point::new(goals, &archive.values(index), 0.0);
            FrontPoint::new(values.values().to_vec(), archive.bits(index).clone())
        };
        reported.into_iter().map(member).collect()
    }

    #[inline]
    fn tracing(&self) -> &Tracing<'a> {
        (self.tracing.as_deref()).expect("the problem has several objectives")
    }

    fn tracing_mut(&mut self) -> &mut Tracing<'a> {
        (self.tracing.as_deref_mut()).expect("the problem has several objectives")
    }
}
