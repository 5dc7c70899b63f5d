//! The tables of a comparison.

pub(crate) mod comparison;
pub(crate) mod results;

use rayon::prelude::*;
use volery_display::table::Table;

use crate::analysis::Analysis;
use results::Measure;

/// The tables that the page shows and `tables/` holds, built once for both.
pub(crate) struct Tables {
    pub(crate) ranking: Option<Table>,
    pub(crate) pairwise: Option<Table>,
    pub(crate) against_control: Option<Table>,
    pub(crate) results: Vec<(Measure, Table)>,
}

impl Tables {
    pub(crate) fn new(analysis: &Analysis) -> Self {
        let across =
            |&measure: &Measure| Some((measure, results::across_instances(analysis, measure)?));
        Self {
            ranking: (!analysis.instances.is_empty()).then(|| comparison::ranking(analysis)),
            pairwise: comparison::pairwise(analysis),
            against_control: comparison::against_control(analysis),
            results: Measure::ALL.par_iter().filter_map(across).collect(),
        }
    }

    /// Each table with the stem of its files' names.
    pub(crate) fn named(&self) -> Vec<(&'static str, &Table)> {
        let comparisons = [
            ("ranking", &self.ranking),
            ("pairwise", &self.pairwise),
            ("control", &self.against_control),
        ];
        let comparisons = comparisons
            .into_iter()
            .filter_map(|(name, table)| Some((name, table.as_ref()?)));
        comparisons
            .chain(
                self.results
                    .iter()
                    .map(|(measure, table)| (measure.names()[0], table)),
            )
            .collect()
    }
}
