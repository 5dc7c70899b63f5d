//! How fast runs get there: convergence, the run-time distribution and the expected running time.

use std::sync::LazyLock;

use volery_engine::TracePoint;

use super::Analysis;
use super::summary::Yardstick;
use crate::results::{Cell, Results, Run, feasible_trace};
use crate::{Error, stats};

/// The gaps, in per cent, whose times of attainment make up the run-time distribution.
pub(crate) const GAPS: [f64; 8] = [10.0, 3.0, 1.0, 0.3, 0.1, 0.03, 0.01, 0.0];
/// A convergence curve is drawn from at most this many runs.
pub(crate) const CURVE_RUNS: usize = 1000;

/// The evaluation counts at which curves are read, twelve to a decade. One grid for all lets
/// traces stream through without a first look at their lengths.
static GRID: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let mut grid: Vec<u64> = (0..=240)
        .map(|step| libm::exp10(f64::from(step) / 12.0).round() as u64)
        .collect();
    grid.dedup();
    grid
});

/// The first point of the grid at or after a count.
fn slot(evaluations: u64) -> usize {
    GRID.partition_point(|&point| point < evaluations)
}

/// Figures at the points of the grid, up to the end of the longest run.
#[derive(Default)]
pub(crate) struct Curve<T> {
    values: Vec<T>,
    end: u64,
}

impl<T: Copy> Curve<T> {
    pub(crate) fn points(&self) -> impl DoubleEndedIterator<Item = (f64, T)> {
        self.values
            .iter()
            .zip(GRID.iter())
            .map(|(&value, &at)| (at.min(self.end) as f64, value))
    }

    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Combines curves, none of them empty, point by point. One that has ended holds its last value.
    fn combined(curves: &[&Self], combine: impl Fn(&mut [T]) -> T) -> Self {
        let length = curves
            .iter()
            .map(|curve| curve.values.len())
            .fold(0, usize::max);
        let at = |slot: usize| {
            let held = |curve: &&Self| curve.values[slot.min(curve.values.len() - 1)];
            combine(&mut curves.iter().map(held).collect::<Vec<T>>())
        };
        Self {
            values: (0..length).map(at).collect(),
            end: curves.iter().map(|c| c.end).fold(0, u64::max),
        }
    }
}

/// The lower quartile, median and upper quartile of a distance from the yardstick, which is
/// infinite until a run has a feasible solution.
pub(crate) type Quartiles = [f32; 3];

#[derive(Default)]
pub(crate) struct Progress {
    pub(crate) convergence: Curve<Quartiles>,
    /// The share of all pairs of a run and one of [`GAPS`] in which the run has closed that gap.
    pub(crate) attainment: Curve<f32>,
    /// Evaluations spent for each run that reached the target; infinite if none did.
    pub(crate) ert: Option<f64>,
    /// The same, for coming within 1% of the target.
    pub(crate) ert_near: Option<f64>,
    /// The worst of the runs' first feasible values.
    pub(crate) worst_start: Option<f64>,
}

impl Progress {
    pub(crate) fn new(
        results: &Results,
        cell: &Cell,
        yardstick: Yardstick,
        target: f64,
    ) -> Result<Self, Error> {
        let target = yardstick.moved_to(target);
        let mut efforts = [Effort::new(target, 0.0), Effort::new(target, 1.0)];
        let mut progress = Self::default();
        if cell.origins.is_empty() {
            // An imported run may say when it found its best, but not when it came near.
            let stated = cell
                .runs
                .iter()
                .all(|run| efforts[0].add_imported(run).is_some());
            progress.ert = efforts[0].expected().filter(|_| stated);
            return Ok(progress);
        }
        let end = cell
            .runs
            .iter()
            .filter_map(|run| run.evaluations)
            .fold(1, u64::max);
        let length = slot(end) + 1;
        let mut distances: Vec<Vec<f64>> = vec![Vec::new(); length];
        let (mut closed, mut runs) = (vec![0_u64; length], 0);
        results.each_outcome(cell, |outcome| {
            let trace = feasible_trace(outcome);
            efforts
                .iter_mut()
                .for_each(|effort| effort.add(trace, outcome.evaluations));
            // The gaps narrow, so a run that misses one misses the rest.
            for evaluations in GAPS
                .iter()
                .map_while(|&gap| first_within(trace, yardstick, gap))
            {
                closed[slot(evaluations).min(length - 1)] += 1;
            }
            let starts = trace
                .first()
                .map(|point| point.value)
                .into_iter()
                .chain(progress.worst_start);
            progress.worst_start =
                starts.max_by(|&a, &b| yardstick.shortfall(a).total_cmp(&yardstick.shortfall(b)));
            runs += 1;
            if runs <= CURVE_RUNS {
                let (mut rest, mut distance) = (trace.iter().peekable(), f64::INFINITY);
                for (column, &at) in distances.iter_mut().zip(GRID.iter()) {
                    while let Some(point) = rest.next_if(|point| point.evaluations <= at) {
                        distance = yardstick.distance(point.value);
                    }
                    column.push(distance);
                }
            }
            Ok(())
        })?;
        if runs > 0 {
            let mut total = 0;
            let share = |count: &u64| {
                total += count;
                (total as f64 / (runs * GAPS.len()) as f64) as f32
            };
            progress.attainment = Curve {
                values: closed.iter().map(share).collect(),
                end,
            };
            progress.convergence = Curve {
                values: distances.into_iter().map(quartiles).collect(),
                end,
            };
            [progress.ert, progress.ert_near] = efforts.map(|effort| effort.expected());
        }
        Ok(progress)
    }
}

fn quartiles(mut distances: Vec<f64>) -> Quartiles {
    distances.sort_unstable_by(f64::total_cmp);
    [0.25, 0.5, 0.75].map(|share| stats::quantile(&distances, share) as f32)
}

/// When a trace, which only improves, first comes within `gap` of the yardstick.
fn first_within(trace: &[TracePoint], yardstick: Yardstick, gap: f64) -> Option<u64> {
    if yardstick.distance(trace.last()?.value) > gap {
        return None;
    }
    let first = trace.partition_point(|point| yardstick.distance(point.value) > gap);
    trace.get(first).map(|point| point.evaluations)
}

/// The evaluations that runs spent on coming within a gap of a target.
struct Effort {
    target: Yardstick,
    gap: f64,
    spent: f64,
    successes: u64,
}

impl Effort {
    fn new(target: Yardstick, gap: f64) -> Self {
        Self {
            target,
            gap,
            spent: 0.0,
            successes: 0,
        }
    }

    fn add(&mut self, trace: &[TracePoint], evaluations: u64) {
        let success = first_within(trace, self.target, self.gap);
        self.spent += success.unwrap_or(evaluations) as f64;
        self.successes += u64::from(success.is_some());
    }

    fn add_imported(&mut self, run: &Run) -> Option<()> {
        let last = [TracePoint {
            evaluations: run.evaluations_to_best?,
            value: run.value,
            feasible: true,
        }];
        self.add(if run.feasible { &last } else { &[] }, run.evaluations?);
        Some(())
    }

    fn expected(&self) -> Option<f64> {
        (self.spent > 0.0).then(|| self.spent / self.successes as f64)
    }
}

/// Curves over several instances, one for each algorithm that has traces.
pub(crate) struct Pooled<T> {
    pub(crate) curves: Vec<(usize, Curve<T>)>,
    pub(crate) instances: usize,
}

impl Analysis {
    /// The quartiles, over the instances, of each algorithm's median gap.
    pub(crate) fn pooled_convergence(&self) -> Option<Pooled<Quartiles>> {
        let of_medians =
            |all: &mut [Quartiles]| quartiles(all.iter().map(|one| f64::from(one[1])).collect());
        self.pooled(
            |yardstick| yardstick.value != 0.0,
            |progress| &progress.convergence,
            of_medians,
        )
    }

    /// The run-time distribution, with the same weight for each instance.
    pub(crate) fn pooled_attainment(&self) -> Option<Pooled<f32>> {
        let mean = |shares: &mut [f32]| shares.iter().sum::<f32>() / shares.len() as f32;
        self.pooled(|_| true, |progress| &progress.attainment, mean)
    }

    /// Only instances that all those algorithms share count, so that the curves can be compared.
    fn pooled<T: Copy>(
        &self,
        admits: fn(Yardstick) -> bool,
        curve: fn(&Progress) -> &Curve<T>,
        combine: impl Fn(&mut [T]) -> T,
    ) -> Option<Pooled<T>> {
        let traced = |&algorithm: &usize| {
            self.instances
                .iter()
                .any(|row| !curve(&row.progress[algorithm]).is_empty())
        };
        let algorithms: Vec<usize> = self.overall.order.iter().copied().filter(traced).collect();
        let mut rows: Vec<_> = self
            .instances
            .iter()
            .filter(|row| row.yardstick.is_some_and(admits))
            .collect();
        rows.retain(|row| {
            algorithms
                .iter()
                .all(|&algorithm| !curve(&row.progress[algorithm]).is_empty())
        });
        let pool = |&algorithm: &usize| {
            let curves: Vec<&Curve<T>> = rows
                .iter()
                .map(|row| curve(&row.progress[algorithm]))
                .collect();
            (algorithm, Curve::combined(&curves, &combine))
        };
        (!rows.is_empty() && !algorithms.is_empty()).then(|| Pooled {
            curves: algorithms.iter().map(pool).collect(),
            instances: rows.len(),
        })
    }
}
