//! Mean ranks and Nemenyi's critical difference, in two forms.

use std::ops::RangeInclusive;

use super::axes::Scale;
use super::boxes::Rows;
use super::labels::{BOLD, text_width};
use super::series::{LABEL_LENGTH, Series};
use super::svg::{Anchor, Figure};
use crate::text;

const DESCRIPTION: &str = "Mean ranks and the critical difference";

/// Demšar's diagram. The algorithms come best first, each with its mean rank.
pub(crate) fn critical_difference(ranked: &[(Series, f64)], difference: f64) -> Figure {
    const AXIS: f64 = 62.0;
    const ROW: f64 = 22.0;
    let count = ranked.len() as f64;
    let labels: Vec<String> = ranked
        .iter()
        .map(|(series, _)| text::shortened(series.label, LABEL_LENGTH))
        .collect();
    let on_left = ranked.len().div_ceil(2);
    let margin = |labels: &[String]| {
        68.0 + labels
            .iter()
            .map(|label| BOLD * text_width(label))
            .fold(0.0, f64::max)
    };
    let (left, length) = (
        margin(&labels[..on_left]),
        (count * 24.0).clamp(440.0, 600.0),
    );
    // With few instances the critical difference is longer than the axis, and must still fit.
    let unit = length / (count - 1.0).max(difference);
    let x = |rank: f64| left + (rank - 1.0) * unit;
    let ranks: Vec<f64> = ranked.iter().map(|&(_, rank)| rank).collect();
    let bars = stacked(&ranks, cliques(&ranks, difference), 14.0 / unit);
    let levels = bars.iter().map(|(_, level)| level + 1).fold(0, usize::max);
    let first_row = AXIS + 26.0 + 8.0 * levels as f64;
    let width = (x(count) + margin(&labels[on_left..])).max(left + length + 10.0);
    let mut figure = Figure::new(width, first_row + ROW * on_left as f64, DESCRIPTION);

    let (start, end) = (x(1.0), x(1.0 + difference));
    figure.path(
        "thin",
        &[
            (start, 20.0),
            (start, 28.0),
            (start, 24.0),
            (end, 24.0),
            (end, 20.0),
            (end, 28.0),
        ],
    );
    figure.text(
        "tick",
        ((start + end) / 2.0, 12.0),
        Anchor::Middle,
        &format!("CD = {difference:.2}"),
    );
    figure.path("thin", &[(start, AXIS), (x(count), AXIS)]);
    let stride = [1, 2, 5, 10, 20]
        .into_iter()
        .find(|&stride| stride as f64 * unit >= 26.0)
        .unwrap_or(50);
    for rank in (1..=ranked.len())
        .filter(|&rank| rank == 1 || (rank % stride == 0 && (stride == 1 || rank > 2)))
    {
        figure.path(
            "thin",
            &[(x(rank as f64), AXIS - 6.0), (x(rank as f64), AXIS)],
        );
        figure.text(
            "tick",
            (x(rank as f64), AXIS - 16.0),
            Anchor::Middle,
            &rank.to_string(),
        );
    }
    for (place, (&(series, rank), label)) in ranked.iter().zip(&labels).enumerate() {
        let (row, edge, outward, anchor) = match place < on_left {
            true => (place, start, -1.0, Anchor::End),
            false => (ranked.len() - 1 - place, x(count), 1.0, Anchor::Start),
        };
        let y = first_row + ROW * row as f64;
        figure.group(series.class(), series.label, |figure| {
            figure.path(
                "thin",
                &[(x(rank), AXIS), (x(rank), y), (edge + outward * 12.0, y)],
            );
            series.mark(figure, (x(rank), AXIS));
            figure.text(
                "tick",
                (edge + outward * 17.0, y),
                anchor,
                &format!("{rank:.2}"),
            );
            figure.text(
                if rank == ranks[0] { "strong" } else { "label" },
                (edge + outward * 56.0, y),
                anchor,
                label,
            );
        });
    }
    for (clique, level) in bars {
        let y = AXIS + 15.0 + 8.0 * level as f64;
        figure.path(
            "bar",
            &[
                (x(ranks[*clique.start()]) - 3.0, y),
                (x(ranks[*clique.end()]) + 3.0, y),
            ],
        );
    }
    figure
}

/// Each mean rank with half the critical difference on either side, so that two algorithms differ
/// where their bars do not overlap. It suits narrow screens and long lists.
pub(crate) fn rank_intervals(ranked: &[(Series, f64)], difference: f64) -> Figure {
    let half = difference / 2.0;
    let (best, worst) = (ranked[0].1, ranked[ranked.len() - 1].1);
    let labels: Vec<&str> = ranked.iter().map(|(series, _)| series.label).collect();
    let scale = |most| Scale::linear(best - half, worst + half, most);
    let (mut figure, rows) = Rows::draw(&labels, scale, "Mean rank (lower is better)", DESCRIPTION);
    rows.guide(&mut figure, best + half, &format!("CD = {difference:.2}"));
    for (row, &(series, rank)) in ranked.iter().enumerate() {
        figure.group(series.class(), series.label, |figure| {
            figure.path(
                "thin",
                &[
                    (rows.x(rank - half), rows.y(row)),
                    (rows.x(rank + half), rows.y(row)),
                ],
            );
            series.mark(figure, (rows.x(rank), rows.y(row)));
        });
    }
    figure
}

/// The longest runs of rising ranks in which no two differ significantly.
fn cliques(ranks: &[f64], difference: f64) -> Vec<RangeInclusive<usize>> {
    let mut cliques: Vec<RangeInclusive<usize>> = Vec::new();
    for (first, rank) in ranks.iter().enumerate() {
        let last = ranks.partition_point(|other| other - rank < difference) - 1;
        if last > first && cliques.last().is_none_or(|clique| *clique.end() < last) {
            cliques.push(first..=last);
        }
    }
    cliques
}

/// Gives each clique the first level on which it stays `clearance` away from the others.
fn stacked(
    ranks: &[f64],
    cliques: Vec<RangeInclusive<usize>>,
    clearance: f64,
) -> Vec<(RangeInclusive<usize>, usize)> {
    let mut ends: Vec<f64> = Vec::new();
    let place = |clique: RangeInclusive<usize>| {
        let level = ends
            .iter()
            .position(|end| end + clearance < ranks[*clique.start()])
            .unwrap_or(ends.len());
        ends.resize(ends.len().max(level + 1), 0.0);
        ends[level] = ranks[*clique.end()];
        (clique, level)
    };
    cliques.into_iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_join_just_the_algorithms_that_do_not_differ() {
        let ranks = [1.0, 1.5, 2.2, 4.0, 6.0, 6.1];
        let found = cliques(&ranks, 1.0);
        assert_eq!(found, [0..=1, 1..=2, 4..=5]);
        assert_eq!(
            stacked(&ranks, found, 0.1),
            [(0..=1, 0), (1..=2, 1), (4..=5, 0)]
        );
    }
}
