//! The algorithms side by side on one instance.

use std::cmp::{Ordering, Reverse};

use rayon::prelude::*;

use super::progress::Progress;
use super::standing::Standing;
use super::summary::{Summary, Yardstick};
use crate::results::{Cell, Instance, Results};
use crate::stats::exact::{Mean, Unit};
use crate::stats::mann_whitney::{self, RankSum};
use crate::stats::noise::restore_ties_of_results;
use crate::stats::{self, Level, Ranks};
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
    /// An algorithm with the best standing.
    top: Option<usize>,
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
    is_significant: bool,
}

impl Duel {
    /// `Greater` for a significant win.
    pub(crate) fn verdict(self) -> Ordering {
        if self.is_significant {
            self.test.a12.total_cmp(&0.5)
        } else {
            Ordering::Equal
        }
    }
}

impl InstanceAnalysis {
    /// `means` are those of the instance's cells.
    pub(crate) fn new(
        results: &Results,
        index: usize,
        means: &[Option<Mean>],
        unit: &Unit,
    ) -> Result<Self, Error> {
        let (instance, cells) = (&results.instances[index], results.cells(index));
        let yardstick = Yardstick::new(instance, cells);
        let target = instance
            .target
            .or(yardstick.map(|yardstick| yardstick.value));
        let summaries: Vec<Summary> = cells
            .iter()
            .zip(means)
            .map(|(cell, mean)| Summary::new(&cell.runs, mean.as_ref(), instance, yardstick))
            .collect();
        let progress = |cell| match yardstick.zip(target) {
            Some((yardstick, target)) => Progress::new(results, cell, yardstick, target),
            None => Ok(Progress::default()),
        };
        let standing = |algorithm: usize| {
            let cell = &cells[algorithm];
            let mean = means[algorithm].as_ref().map(|mean| unit.measure(mean));
            let ranked =
                cell.is_started() || (cell.pending == 0 && results.missing == Missing::Last);
            ranked.then(|| Standing::new(&summaries[algorithm], mean, instance))
        };
        let mut standings: Vec<Option<Standing>> = (0..cells.len()).map(standing).collect();
        Standing::restore_ties(&mut standings);
        let best_first: Option<Vec<_>> = standings
            .iter()
            .map(|standing| standing.as_ref().map(Reverse))
            .collect();

        let challengers = || (0..cells.len()).filter(|&algorithm| algorithm != results.control);
        let pairs: Vec<[usize; 2]> = challengers()
            .map(|other| [other, results.control])
            .collect();
        let mut against_control = vec![None; cells.len()];
        for (algorithm, duel) in challengers().zip(duels(instance, cells, &pairs, results.level)) {
            against_control[algorithm] = duel;
        }
        Ok(Self {
            yardstick,
            target,
            progress: cells.par_iter().map(progress).collect::<Result<_, _>>()?,
            ranks: best_first.map(|standings| Ranks::new(&standings)),
            top: (0..cells.len()).reduce(|a, b| if standings[b] > standings[a] { b } else { a }),
            summaries,
            standings,
            against_control,
            decimals: decimals(cells),
        })
    }

    /// Whether no algorithm ranks above this one, which has a feasible run.
    pub(crate) fn leads(&self, algorithm: usize) -> bool {
        self.summaries[algorithm].feasible > 0
            && self
                .top
                .is_some_and(|top| self.standings[algorithm] == self.standings[top])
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
    level: Level,
) -> Vec<Option<Duel>> {
    if pairs.is_empty() {
        return Vec::new();
    }
    let sample = |cell: &Cell| {
        let merit = |feasible, value: f64| {
            if feasible {
                instance.sign() * value
            } else {
                f64::NEG_INFINITY
            }
        };
        let merits = cell.runs.iter().map(|run| merit(run.feasible, run.value));
        merits.collect()
    };
    let mut samples: Vec<Vec<f64>> = cells.iter().map(sample).collect();
    let merits = samples.iter_mut().flatten();
    restore_ties_of_results(merits.filter(|merit| merit.is_finite()).collect());
    for sample in &mut samples {
        sample.sort_unstable_by(f64::total_cmp);
    }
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
            let (test, p_holm) = (test?, adjusted.next()?);
            Some(Duel {
                test,
                p_holm,
                is_significant: level.is_significant(p_holm),
            })
        })
        .collect()
}

/// As many as the results have, up to about six significant digits.
fn decimals(cells: &[Cell]) -> usize {
    let values = || cells.iter().flat_map(Cell::feasible_values);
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
