//! Applies the statistics to a set of results.

pub(crate) mod groups;
pub(crate) mod instance;
pub(crate) mod overall;
pub(crate) mod progress;
mod standing;
pub(crate) mod summary;

use rayon::prelude::*;

use crate::Error;
use crate::results::{Cell, Results};
use crate::stats::exact::{Mean, Unit};
use instance::InstanceAnalysis;
use overall::Overall;
use volery_display::figure::series::{COLOURS, Series};

/// Every figure of a report.
pub(crate) struct Analysis {
    pub(crate) results: Results,
    /// In the order of `results.instances`.
    pub(crate) instances: Vec<InstanceAnalysis>,
    pub(crate) overall: Overall,
    /// Each algorithm's place in the palette.
    colours: Vec<Option<usize>>,
}

impl Analysis {
    pub(crate) fn new(results: Results) -> Result<Self, Error> {
        let mean = |cell: &Cell| Mean::of(cell.feasible_values());
        let means: Vec<Option<Mean>> = results.table.par_iter().map(mean).collect();
        let unit = Unit::common_to(means.iter().flatten());
        let instances = means
            .par_chunks(results.algorithms.len().max(1))
            .enumerate()
            .map(|(instance, means)| InstanceAnalysis::new(&results, instance, means, &unit))
            .collect::<Result<Vec<_>, _>>()?;
        let overall = Overall::new(&results, &instances);
        let mut coloured: Vec<usize> = overall.order.iter().copied().take(COLOURS).collect();
        // In the campaign's order, so that colours hold still while the ranking changes.
        coloured.sort_unstable();
        let colour = |algorithm| coloured.iter().position(|&other| other == algorithm);
        let colours = (0..results.algorithms.len()).map(colour).collect();
        Ok(Self {
            results,
            instances,
            overall,
            colours,
        })
    }

    pub(crate) fn label(&self, algorithm: usize) -> &str {
        &self.results.algorithms[algorithm].label
    }

    pub(crate) fn series(&self, algorithm: usize) -> Series<'_> {
        Series {
            label: self.label(algorithm),
            colour: self.colours[algorithm],
        }
    }

    /// Whether there is more than one algorithm.
    pub(crate) fn compares(&self) -> bool {
        self.results.algorithms.len() > 1
    }
}
