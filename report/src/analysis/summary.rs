//! What one algorithm's runs on one instance come to.

use crate::results::{Cell, Instance, Kind, Run};
use crate::stats::exact::Mean;
use crate::stats::{self, Distribution};

/// What results on an instance are measured against.
#[derive(Clone, Copy)]
pub(crate) struct Yardstick {
    pub(crate) value: f64,
    pub(crate) kind: Kind,
    /// 1 where larger is better, and −1 where smaller is.
    sign: f64,
    /// A shortfall of up to this much is only rounding.
    rounding: f64,
}

fn rounding_of(value: f64) -> f64 {
    let rounding = 1e-12 * value.abs();
    // However large a whole number is, the one below it falls short.
    if value.fract() == 0.0 {
        rounding.min(1e-3)
    } else {
        rounding
    }
}

impl Yardstick {
    /// It is absent only if there is neither a reference value nor a feasible run.
    pub(crate) fn new(instance: &Instance, cells: &[Cell]) -> Option<Self> {
        let sign = instance.sign();
        let best_found = || {
            let feasible = cells
                .iter()
                .flat_map(|cell| &cell.runs)
                .filter(|run| run.feasible);
            let best = feasible.map(|run| sign * run.value).reduce(f64::max)?;
            Some((sign * best, Kind::BestFound))
        };
        let (value, kind) = instance.reference.or_else(best_found)?;
        Some(Self {
            value,
            kind,
            sign,
            rounding: rounding_of(value),
        })
    }

    /// The same measure about another value.
    pub(crate) fn moved_to(self, value: f64) -> Self {
        Self {
            value,
            rounding: rounding_of(value),
            ..self
        }
    }

    /// How far `value` falls short, and zero if only by rounding.
    pub(crate) fn shortfall(self, value: f64) -> f64 {
        let shortfall = self.sign * (self.value - value);
        if shortfall.abs() <= self.rounding {
            0.0
        } else {
            shortfall
        }
    }

    /// The shortfall in per cent. Nothing is a percentage of zero.
    pub(crate) fn gap(self, value: f64) -> Option<f64> {
        Some(100.0 * self.shortfall(value) / self.value.abs()).filter(|gap| gap.is_finite())
    }

    /// The gap, or where there is none the shortfall.
    pub(crate) fn distance(self, value: f64) -> f64 {
        self.gap(value).unwrap_or_else(|| self.shortfall(value))
    }
}

pub(crate) struct Summary {
    /// Runs that ended with a result, feasible or not.
    pub(crate) runs: usize,
    pub(crate) feasible: usize,
    /// Of the feasible runs, if there are any.
    pub(crate) values: Option<Values>,
    /// Runs that reached the yardstick.
    pub(crate) hits: usize,
    /// Means for a run, if every run states them.
    pub(crate) evaluations: Option<f64>,
    pub(crate) seconds: Option<f64>,
}

pub(crate) struct Values {
    pub(crate) mean: f64,
    pub(crate) deviation: Option<f64>,
    pub(crate) best: f64,
    pub(crate) worst: f64,
    pub(crate) distribution: Distribution,
}

impl Summary {
    /// `mean` is that of the feasible runs.
    pub(crate) fn new(
        runs: &[Run],
        mean: Option<&Mean>,
        instance: &Instance,
        yardstick: Option<Yardstick>,
    ) -> Self {
        let mut values: Vec<f64> = runs
            .iter()
            .filter(|run| run.feasible)
            .map(|run| run.value)
            .collect();
        values.sort_unstable_by(f64::total_cmp);
        let hits = |yardstick: Yardstick| {
            values
                .iter()
                .filter(|&&v| yardstick.shortfall(v) <= 0.0)
                .count()
        };
        let mean_of = |figure: fn(&Run) -> Option<f64>| {
            stats::mean(&runs.iter().map(figure).collect::<Option<Vec<f64>>>()?)
        };
        Self {
            runs: runs.len(),
            feasible: values.len(),
            values: mean.map(|mean| {
                let (low, high) = (values[0], values[values.len() - 1]);
                let (worst, best) = if instance.sign() > 0.0 {
                    (low, high)
                } else {
                    (high, low)
                };
                let distribution = Distribution::new(&values);
                Values {
                    mean: mean.rounded(),
                    deviation: stats::deviation(&values),
                    best,
                    worst,
                    distribution,
                }
            }),
            hits: yardstick.map_or(0, hits),
            evaluations: mean_of(|run| run.evaluations.map(|count| count as f64)),
            seconds: mean_of(|run| run.seconds),
        }
    }

    pub(crate) fn mean(&self) -> Option<f64> {
        self.values.as_ref().map(|values| values.mean)
    }

    pub(crate) fn feasible_share(&self) -> Option<f64> {
        (self.runs > 0).then(|| self.feasible as f64 / self.runs as f64)
    }
}
