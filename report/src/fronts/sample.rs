//! What a report keeps of the fronts on one instance.

use std::collections::HashSet;

use volery_display::figure::series::Series;
use volery_engine::pareto::{ObjectiveSpace, max_points, ranks};

use crate::Error;
use crate::analysis::Analysis;
use crate::results::each_record;

/// The runs of one algorithm that stay in memory to be drawn.
pub(super) const MAX_SURFACE_RUNS: usize = 100;

/// The values of each point.
pub(super) type Front = Vec<Vec<f64>>;

pub(super) struct Fronts<'a> {
    pub name: &'a str,
    pub space: &'a ObjectiveSpace,
    pub bits: usize,
    /// The best over all instances first.
    pub algorithms: Vec<OfAlgorithm<'a>>,
    /// Whether a run has a point that adds nothing to its hypervolume. With an exact front that is
    /// no concern: the reference point lies beyond all that matters.
    pub has_points_outside: bool,
    pub has_full_front: bool,
    pub beats_exact_front: bool,
}

pub(super) struct OfAlgorithm<'a> {
    pub series: Series<'a>,
    pub runs: usize,
    /// Over all its runs.
    pub points: usize,
    pub exact_points: usize,
    /// The IGD+ of each run that has a point.
    pub distances: Vec<f64>,
    /// Those of its first runs, if it is drawn.
    pub fronts: Vec<Front>,
    /// That of the run with the median hypervolume, or the lower of two.
    pub median: Front,
}

fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|it| (it + 0.0).to_bits()).collect()
}

impl<'a> Fronts<'a> {
    pub fn read(
        analysis: &'a Analysis,
        instance: usize,
        space: &'a ObjectiveSpace,
        is_drawn: bool,
    ) -> Result<Self, Error> {
        let (results, own) = (&analysis.results, &analysis.results.instances[instance]);
        let mut all = Self {
            name: &own.name,
            space,
            bits: own.planned.as_ref().map_or(1, |it| it.bits),
            algorithms: Vec::new(),
            has_points_outside: false,
            has_full_front: false,
            beats_exact_front: false,
        };
        let exact: HashSet<Vec<u64>> = space.exact_front.iter().map(|it| key(it)).collect();
        for &algorithm in &analysis.overall.order {
            let (cell, series) = (
                &results.cells(instance)[algorithm],
                analysis.series(algorithm),
            );
            let mut values: Vec<f64> = cell.feasible_values().collect();
            values.sort_by(f64::total_cmp);
            let median = values.get(values.len().saturating_sub(1) / 2).copied();
            let mut own = OfAlgorithm {
                series,
                runs: 0,
                points: 0,
                exact_points: 0,
                distances: Vec::new(),
                fronts: Vec::new(),
                median: Vec::new(),
            };
            each_record(&results.folders, &cell.origins, |record| {
                let Ok(outcome) = record.outcome else {
                    return Ok(());
                };
                let front: Front = record.front.into_iter().map(|it| it.values).collect();
                all.note(&front, &exact, &mut own);
                if is_drawn && series.colour.is_some() {
                    if own.median.is_empty() && Some(outcome.best.value) == median {
                        own.median.clone_from(&front);
                    }
                    own.fronts
                        .extend((own.runs <= MAX_SURFACE_RUNS).then_some(front));
                }
                Ok(())
            })?;
            all.algorithms.push(own);
        }
        Ok(all)
    }

    fn note(&mut self, front: &Front, exact: &HashSet<Vec<u64>>, own: &mut OfAlgorithm<'_>) {
        let space = self.space;
        own.runs += 1;
        own.points += front.len();
        self.has_full_front |= front.len() == max_points(space.goals.len(), self.bits);
        if exact.is_empty() {
            self.has_points_outside |= front.iter().any(|it| !space.is_inside(it));
            return;
        }
        own.distances.extend(space.igd_plus(front));
        let others: Vec<&Vec<f64>> = front
            .iter()
            .filter(|it| !exact.contains(&key(it)))
            .collect();
        own.exact_points += front.len() - others.len();
        // Any other point must be dominated by an exact one.
        let layers = ranks(
            &space.goals,
            others.iter().copied().chain(&space.exact_front),
        );
        self.beats_exact_front |= layers[..others.len()].contains(&0);
    }
}
