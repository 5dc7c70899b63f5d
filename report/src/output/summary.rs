//! `summary.csv`: a row for each instance and algorithm, at full precision.

use std::fmt::Write;

use volery_display::text::csv_field;

use crate::analysis::Analysis;
use crate::analysis::summary::Values;

const HEADER: &str = "instance,algorithm,mean,deviation,best,worst,median,gap,hits,time,runs,failed,feasible_share,\
                      evaluations,rank,reference,target,ert,ert_1_percent\n";

pub(super) fn csv(analysis: &Analysis) -> String {
    let results = &analysis.results;
    let labels: Vec<String> = results
        .algorithms
        .iter()
        .map(|algorithm| csv_field(&algorithm.label))
        .collect();
    let mut out = String::from(HEADER);
    for (index, (instance, row)) in results
        .instances
        .iter()
        .zip(&analysis.instances)
        .enumerate()
    {
        let name = csv_field(&instance.name);
        let reference = instance.reference.map(|(value, _)| value);
        for (algorithm, cell) in results
            .cells(index)
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.is_started())
        {
            let (summary, progress) = (&row.summaries[algorithm], &row.progress[algorithm]);
            let value = |pick: fn(&Values) -> f64| summary.values.as_ref().map(pick);
            let figures = [
                summary.mean(),
                summary.values.as_ref().and_then(|values| values.deviation),
                value(|values| values.best),
                value(|values| values.worst),
                value(|values| values.distribution.quartiles[1]),
                // Without the page's footnote, a gap to the best run would pass for one to the optimum.
                reference.and(row.gap(algorithm)),
                reference.and(Some(summary.hits as f64)),
                summary.seconds,
                Some(summary.runs as f64),
                Some(cell.failed as f64),
                summary.feasible_share(),
                summary.evaluations,
                row.ranks.as_ref().map(|ranks| ranks.of[algorithm]),
                reference,
                row.target,
                progress.ert,
                progress.ert_near,
            ];
            out.extend([&name, ",", &labels[algorithm]]);
            for figure in figures {
                out.push(',');
                if let Some(figure) = figure.filter(|figure| figure.is_finite()) {
                    let _ = write!(out, "{}", figure + 0.0);
                }
            }
            out.push('\n');
        }
    }
    out
}
