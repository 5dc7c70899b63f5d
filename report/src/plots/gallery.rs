//! The figures of a report, drawn once for both the page and `plots/`.

use rayon::prelude::*;

use super::{boxes, curves, ranking};
use crate::analysis::Analysis;
use crate::analysis::progress::{Curve, Pooled};
use volery_display::figure::series::Series;
use volery_display::figure::svg::Figure;
use volery_display::text;

/// A browser slows down on more than this, so further instances appear only in the tables.
const MAX_DETAILED_INSTANCES: usize = 400;
const MAX_DETAILED_CELLS: usize = 10_000;

pub(crate) struct Gallery {
    /// The critical-difference diagram, and its narrow form.
    pub(crate) ranking: Option<[Figure; 2]>,
    /// Each with the number of instances that it covers.
    pub(crate) convergence: Option<(Figure, usize)>,
    pub(crate) attainment: Option<(Figure, usize)>,
    /// For the first instances.
    pub(crate) instances: Vec<InstanceFigures>,
}

pub(crate) struct InstanceFigures {
    pub(crate) convergence: Option<Figure>,
    pub(crate) boxes: Option<Figure>,
}

impl Gallery {
    pub(crate) fn new(analysis: &Analysis) -> Self {
        let overall = &analysis.overall;
        let convergence = analysis
            .pooled_convergence()
            .filter(|pooled| pooled.instances > 1)
            .and_then(|pooled| {
                let figure = curves::convergence(
                    &styled(analysis, &pooled),
                    "Convergence over all instances",
                    "Gap (%)",
                )?;
                Some((figure, pooled.instances))
            });
        let attainment = analysis.pooled_attainment().map(|pooled| {
            (
                curves::attainment(&styled(analysis, &pooled)),
                pooled.instances,
            )
        });
        let most = MAX_DETAILED_INSTANCES.min(MAX_DETAILED_CELLS / overall.order.len().max(1));
        let detailed = (0..analysis.instances.len().min(most)).into_par_iter();
        Self {
            ranking: Self::ranking(analysis),
            convergence,
            attainment,
            instances: detailed.map(|index| of_instance(analysis, index)).collect(),
        }
    }

    /// The mean ranks for a wide screen and for a narrow one, if Friedman's test applies.
    pub(crate) fn ranking(analysis: &Analysis) -> Option<[Figure; 2]> {
        let overall = &analysis.overall;
        let ranked = |&algorithm: &usize| {
            Some((
                analysis.series(algorithm),
                overall.records[algorithm].mean_rank?,
            ))
        };
        let ranked: Vec<_> = overall.order.iter().filter_map(ranked).collect();
        overall.friedman.map(|_| {
            [
                ranking::critical_difference(&ranked, &overall.groups),
                ranking::rank_intervals(&ranked, &overall.groups),
            ]
        })
    }

    /// Each figure with its path in the result folder.
    pub(crate) fn files<'a>(&'a self, analysis: &Analysis) -> Vec<(String, &'a Figure)> {
        let mut files = Vec::new();
        let mut add = |name: &str, figure: Option<&'a Figure>| {
            files.extend(figure.map(|f| (format!("plots/{name}.svg"), f)))
        };
        add(
            "critical-difference",
            self.ranking.as_ref().map(|[wide, _]| wide),
        );
        add(
            "rank-intervals",
            self.ranking.as_ref().map(|[_, narrow]| narrow),
        );
        add(
            "convergence",
            self.convergence.as_ref().map(|(figure, _)| figure),
        );
        add("ecdf", self.attainment.as_ref().map(|(figure, _)| figure));
        let stems = text::file_stems(
            analysis
                .results
                .instances
                .iter()
                .map(|instance| instance.name.as_str()),
        );
        for (figures, stem) in self.instances.iter().zip(stems) {
            add(&format!("convergence-{stem}"), figures.convergence.as_ref());
            add(&format!("box-{stem}"), figures.boxes.as_ref());
        }
        files
    }
}

fn styled<'a, T>(analysis: &'a Analysis, pooled: &'a Pooled<T>) -> Vec<(Series<'a>, &'a Curve<T>)> {
    pooled
        .curves
        .iter()
        .map(|(algorithm, curve)| (analysis.series(*algorithm), curve))
        .collect()
}

fn of_instance(analysis: &Analysis, index: usize) -> InstanceFigures {
    let (instance, row) = (
        &analysis.results.instances[index],
        &analysis.instances[index],
    );
    let order = || analysis.overall.order.iter().copied();
    let convergence = row.yardstick.and_then(|yardstick| {
        let curve = |algorithm: usize| {
            (
                analysis.series(algorithm),
                &row.progress[algorithm].convergence,
            )
        };
        let curves: Vec<_> = order()
            .map(curve)
            .filter(|(_, curve)| !curve.is_empty())
            .collect();
        let title = match yardstick.kind.name() {
            kind if yardstick.value == 0.0 => format!("Distance to the {kind}"),
            kind => format!("Gap to the {kind} (%)"),
        };
        curves::convergence(
            &curves,
            &format!("Convergence on {}", instance.name),
            &title,
        )
    });
    let sample = |algorithm: usize| {
        (
            analysis.series(algorithm),
            row.summaries[algorithm]
                .values
                .as_ref()
                .map(|values| &values.distribution),
        )
    };
    let samples: Vec<_> = order()
        .filter(|&algorithm| row.summaries[algorithm].runs > 0)
        .map(sample)
        .collect();
    let reference = instance.reference.map(|(value, kind)| (value, kind.name()));
    let title = format!(
        "{} ({} is better)",
        instance.objectives().map_or("Result", |_| "Hypervolume"),
        if instance.sign() > 0.0 {
            "higher"
        } else {
            "lower"
        }
    );
    let boxes = boxes::boxes(
        &samples,
        reference,
        &title,
        &format!("Results on {}", instance.name),
    );
    InstanceFigures { convergence, boxes }
}
