//! Mean ranks and the groups that the pairwise test cannot tell apart, in two forms.

use super::boxes::Rows;
use crate::analysis::groups::Groups;
use volery_display::figure::axes::Scale;
use volery_display::figure::labels::{BOLD, text_width};
use volery_display::figure::series::{LABEL_LENGTH, Series};
use volery_display::figure::svg::{Anchor, Figure};
use volery_display::text;

const DESCRIPTION: &str = "Mean ranks, and the algorithms that do not differ significantly";

/// Demšar's diagram with the pairwise test's groups. The algorithms come best first, each with its mean rank.
pub(crate) fn critical_difference(ranked: &[(Series, f64)], groups: &Groups) -> Figure {
    const AXIS: f64 = 30.0;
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
    let unit = length / (count - 1.0);
    let x = |rank: f64| left + (rank - 1.0) * unit;
    let ranks: Vec<f64> = ranked.iter().map(|&(_, rank)| rank).collect();
    let stems = spread(
        ranks.iter().map(|&rank| x(rank)).collect(),
        left,
        left + length,
    );
    let (joins, levels) = stacked(groups, |place| stems[place]);
    let first_row = AXIS + 33.0 + 8.0 * levels as f64;
    let width = x(count) + margin(&labels[on_left..]);
    let mut figure = Figure::new(width, first_row + ROW * on_left as f64, DESCRIPTION);

    let start = x(1.0);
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
                &[
                    (x(rank), AXIS),
                    (stems[place], AXIS + 14.0),
                    (stems[place], y),
                    (edge + outward * 12.0, y),
                ],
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
    for join in joins {
        let y = AXIS + 22.0 + 8.0 * join.level as f64;
        join.draw(&mut figure, ranked, |x| (x, y));
    }
    figure
}

/// Moves rising positions apart within `start..=end`, so that it is plain which ones a bar covers.
fn spread(mut positions: Vec<f64>, start: f64, end: f64) -> Vec<f64> {
    let gap = ((end - start) / positions.len() as f64).min(14.0);
    let mut least = start;
    for position in &mut positions {
        *position = position.max(least);
        least = *position + gap;
    }
    let mut most = end;
    for position in positions.iter_mut().rev() {
        *position = position.min(most);
        most = *position - gap;
    }
    positions
}

/// The same with a row for each algorithm, which suits narrow screens and long lists.
pub(crate) fn rank_intervals(ranked: &[(Series, f64)], groups: &Groups) -> Figure {
    let labels: Vec<&str> = ranked.iter().map(|(series, _)| series.label).collect();
    let scale = |most| Scale::linear(1.0, ranked.len() as f64, most);
    let (mut figure, rows) = Rows::draw(&labels, scale, "Mean rank (lower is better)", DESCRIPTION);
    for (row, &(series, rank)) in ranked.iter().enumerate() {
        figure.group(series.class(), series.label, |figure| {
            series.mark(figure, (rows.x(rank), rows.y(row)));
        });
    }
    let (joins, levels) = stacked(groups, |place| rows.y(place));
    for join in joins {
        let x = figure.width + 4.0 + 8.0 * join.level as f64;
        join.draw(&mut figure, ranked, |y| (x, y));
    }
    figure.width += 8.0 * levels as f64;
    figure
}

/// A bar or a link, placed along the ranking.
struct Join {
    places: [usize; 2],
    ends: [f64; 2],
    is_bar: bool,
    level: usize,
}

impl Join {
    fn draw(
        &self,
        figure: &mut Figure,
        ranked: &[(Series, f64)],
        point: impl Fn(f64) -> (f64, f64),
    ) {
        let ([first, last], [start, end]) = (self.places, self.ends);
        let label = |place: usize| ranked[place].0.label;
        if self.is_bar {
            figure.group(
                "group",
                &text::long_list((first..=last).map(label)),
                |figure| {
                    figure.path("bar", &[point(start - 3.0), point(end + 3.0)]);
                },
            );
        } else {
            figure.group("pair", &text::list(self.places.map(label)), |figure| {
                figure.path("guide", &self.ends.map(&point));
                for end in self.ends {
                    figure.shape("mark", point(end), "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0");
                }
            });
        }
    }
}

/// Puts each join on the first level where it stays clear of the others, and counts the levels.
fn stacked(groups: &Groups, position: impl Fn(usize) -> f64) -> (Vec<Join>, usize) {
    const CLEARANCE: f64 = 14.0;
    let bars = groups
        .bars
        .iter()
        .map(|bar| ([*bar.start(), *bar.end()], true));
    let mut reaches: Vec<f64> = Vec::new();
    let place = |(places, is_bar): ([usize; 2], bool)| {
        let ends = places.map(&position);
        let free = reaches.iter().position(|reach| reach + CLEARANCE < ends[0]);
        let level = free.unwrap_or(reaches.len());
        reaches.resize(reaches.len().max(level + 1), 0.0);
        reaches[level] = ends[1];
        Join {
            places,
            ends,
            is_bar,
            level,
        }
    };
    let joins = bars
        .chain(groups.links.iter().map(|&link| (link, false)))
        .map(place)
        .collect();
    (joins, reaches.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_that_overlap_get_levels_of_their_own() {
        let groups = Groups {
            bars: vec![0..=1, 1..=2, 4..=5],
            links: vec![[0, 4]],
            unlinked: 0,
        };
        let (joins, levels) = stacked(&groups, |place| 20.0 * place as f64);
        let found: Vec<usize> = joins.iter().map(|join| join.level).collect();
        assert_eq!((found, levels), (vec![0, 1, 0, 2], 3));
    }
}
