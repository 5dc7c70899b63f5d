//! The algorithms side by side on one instance.

use std::cmp::{Ordering, Reverse};

use rayon::prelude::*;

use super::progress::Progress;
use super::summary::{Standing, Summary, Yardstick};
use crate::results::{Cell, Instance, Results};
use crate::stats::mann_whitney::{self, RankSum};
use crate::stats::{self, ALPHA, Ranks};
use crate::{Error, Missing, text};

/// Each list has an item for each algorithm.
pub(crate) struct InstanceAnalysis {
    pub(crate) yardstick: Option<Yardstick>,
    /// The value to which the expected running time is measured.
    pub(crate) target: Option<f64>,
    pub(crate) summaries: Vec<Summary>,
    pub(crate) progress: Vec<Progress>,
    /// Absent where an algorithm has nothing to be ranked by.
    pub(crate) standings: Vec<Option<Standing>>,
    /// The best of the standings.
    top: Option<Standing>,
    /// Absent unless every algorithm has a standing.
    pub(crate) ranks: Option<Ranks>,
    pub(crate) against_control: Vec<Option<Duel>>,
    /// The decimals that single results need.
    pub(crate) decimals: usize,
}

/// One algorithm's runs against another's.
#[derive(Clone, Copy)]
pub(crate) struct Duel {
    pub(crate) test: RankSum,
    pub(crate) p_holm: f64,
}

impl Duel {
    /// `Greater` for a significant win.
    pub(crate) fn verdict(self) -> Ordering {
        if self.p_holm < ALPHA {
            self.test.a12.total_cmp(&0.5)
        } else {
            Ordering::Equal
        }
    }
}

impl InstanceAnalysis {
    pub(crate) fn new(results: &Results, index: usize) -> Result<Self, Error> {
        let (instance, cells) = (&results.instances[index], results.cells(index));
        let yardstick = Yardstick::new(instance, cells);
        let target = instance
            .target
            .or(yardstick.map(|yardstick| yardstick.value));
        let summaries: Vec<Summary> = cells
            .iter()
            .map(|cell| Summary::new(&cell.runs, instance, yardstick))
            .collect();
        let progress = |cell| match yardstick.zip(target) {
            Some((yardstick, target)) => Progress::new(results, cell, yardstick, target),
            None => Ok(Progress::default()),
        };
        let standing = |(cell, summary): (&Cell, &Summary)| {
            let ranked =
                cell.is_started() || (cell.pending == 0 && results.missing == Missing::Last);
            ranked.then(|| Standing::new(summary, instance))
        };
        let standings: Vec<Option<Standing>> = cells.iter().zip(&summaries).map(standing).collect();
        let best_first: Option<Vec<_>> = standings
            .iter()
            .map(|standing| standing.map(Reverse))
            .collect();

        let challengers = || (0..cells.len()).filter(|&algorithm| algorithm != results.control);
        let pairs: Vec<[usize; 2]> = challengers()
            .map(|other| [other, results.control])
            .collect();
        let mut against_control = vec![None; cells.len()];
        for (algorithm, duel) in challengers().zip(duels(instance, cells, &pairs)) {
            against_control[algorithm] = duel;
        }
        Ok(Self {
            yardstick,
            target,
            progress: cells.par_iter().map(progress).collect::<Result<_, _>>()?,
            ranks: best_first.map(|standings| Ranks::new(&standings)),
            top: standings
                .iter()
                .flatten()
                .copied()
                .reduce(|a, b| if b > a { b } else { a }),
            summaries,
            standings,
            against_control,
            decimals: decimals(cells),
        })
    }

    /// Whether no algorithm ranks above this one, which has a feasible run.
    pub(crate) fn leads(&self, algorithm: usize) -> bool {
        self.summaries[algorithm].feasible > 0 && self.standings[algorithm] == self.top
    }

    /// The gap of an algorithm's mean, in per cent.
    pub(crate) fn gap(&self, algorithm: usize) -> Option<f64> {
        self.yardstick?.gap(self.summaries[algorithm].mean()?)
    }

    pub(crate) fn gap_of_best(&self, algorithm: usize) -> Option<f64> {
        self.yardstick?
            .gap(self.summaries[algorithm].values.as_ref()?.best)
    }

    /// A single result, as tables show it.
    pub(crate) fn show(&self, value: f64) -> String {
        text::fixed(value, self.decimals)
    }

    /// A median, which may lie half way between two results.
    pub(crate) fn show_median(&self, value: f64) -> String {
        text::fixed(value, self.decimals.max(1))
    }

    /// A mean or a deviation, as tables show it.
    pub(crate) fn show_mean(&self, value: f64) -> String {
        text::fixed(value, self.decimals.max(2))
    }
}

/// Tests pairs of algorithms as one family. A pair has no test unless both have two runs.
pub(crate) fn duels(
    instance: &Instance,
    cells: &[Cell],
    pairs: &[[usize; 2]],
) -> Vec<Option<Duel>> {
    let sample = |cell: &Cell| {
        let merit = |feasible, value: f64| {
            if feasible {
                instance.sign() * value
            } else {
                f64::NEG_INFINITY
            }
        };
        let mut sample: Vec<f64> = cell
            .runs
            .iter()
            .map(|run| merit(run.feasible, run.value))
            .collect();
        sample.sort_unstable_by(f64::total_cmp);
        sample
    };
    let samples: Vec<Vec<f64>> = cells.iter().map(sample).collect();
    let test = |&[a, b]: &[usize; 2]| {
        (samples[a].len() > 1 && samples[b].len() > 1)
            .then(|| mann_whitney::test(&samples[a], &samples[b]))
    };
    let tests: Vec<Option<RankSum>> = pairs.par_iter().map(test).collect();
    let p_values: Vec<f64> = tests.iter().flatten().map(|test| test.p_value).collect();
    let mut adjusted = stats::holm(&p_values).into_iter();
    tests
        .into_iter()
        .map(|test| {
            Some(Duel {
                test: test?,
                p_holm: adjusted.next()?,
            })
        })
        .collect()
}

/// As many as the results have, up to about six significant digits.
fn decimals(cells: &[Cell]) -> usize {
    let values = || {
        cells
            .iter()
            .flat_map(|cell| &cell.runs)
            .filter(|run| run.feasible)
            .map(|run| run.value)
    };
    let smallest = values()
        .map(f64::abs)
        .filter(|&size| size > 0.0)
        .reduce(f64::min);
    let most = text::decimals_for(smallest.unwrap_or(1.0), 6).clamp(2, 6);
    let suffice = |decimals: &usize| {
        let scale = 10.0_f64.powi(*decimals as i32);
        values().all(|value| (value * scale).round() / scale == value)
    };
    (0..most).find(suffice).unwrap_or(most)
}
