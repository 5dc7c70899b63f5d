//! Box plots, lying on their sides so that any number of long names fits.

use super::WIDTH;
use crate::stats::Distribution;
use volery_display::figure::axes::Scale;
use volery_display::figure::labels::{fitted, text_width};
use volery_display::figure::series::{LABEL_LENGTH, Series};
use volery_display::figure::svg::{Anchor, Figure};

/// Rows named by algorithm over one horizontal scale.
pub(super) struct Rows {
    scale: Scale,
    left: f64,
    right: f64,
    pitch: f64,
    count: usize,
}

impl Rows {
    const TOP: f64 = 22.0;

    /// Draws the names, grid and axis. `scale` is given the most ticks that fit.
    pub(super) fn draw(
        labels: &[&str],
        scale: impl Fn(usize) -> Scale,
        title: &str,
        description: &str,
    ) -> (Figure, Self) {
        let labels: Vec<String> = labels
            .iter()
            .map(|label| fitted(label, LABEL_LENGTH, WIDTH / 2.0))
            .collect();
        let left = 16.0
            + labels
                .iter()
                .map(|label| text_width(label))
                .fold(0.0, f64::max);
        let tick_width = scale(4).widest_tick();
        let right = WIDTH - 8.0 - tick_width / 2.0;
        let scale = scale((((right - left) / (tick_width + 14.0)) as usize).clamp(2, 8));
        let pitch = (220.0 / labels.len() as f64).clamp(18.0, 44.0);
        let rows = Self {
            scale,
            left,
            right,
            pitch,
            count: labels.len(),
        };
        let bottom = rows.bottom();
        let mut figure = Figure::new(WIDTH, bottom + 46.0, description);
        for (tick, label) in &rows.scale.ticks {
            figure.path(
                "grid",
                &[(rows.x(*tick), Self::TOP), (rows.x(*tick), bottom)],
            );
            figure.text(
                "tick",
                (rows.x(*tick), bottom + 13.0),
                Anchor::Middle,
                label,
            );
        }
        figure.path("axis", &[(left, bottom), (right, bottom)]);
        figure.text(
            "label",
            ((left + right) / 2.0, bottom + 33.0),
            Anchor::Middle,
            title,
        );
        for (row, label) in labels.iter().enumerate() {
            figure.text("label", (left - 10.0, rows.y(row)), Anchor::End, label);
        }
        (figure, rows)
    }

    pub(super) fn x(&self, value: f64) -> f64 {
        self.left + self.scale.share(value) * (self.right - self.left)
    }

    pub(super) fn y(&self, row: usize) -> f64 {
        Self::TOP + self.pitch * (row as f64 + 0.5)
    }

    fn bottom(&self) -> f64 {
        Self::TOP + self.pitch * self.count as f64
    }

    /// A dashed line across all rows, named at its top.
    pub(super) fn guide(&self, figure: &mut Figure, value: f64, name: &str) {
        let x = self.x(value);
        figure.path("guide", &[(x, Self::TOP - 3.0), (x, self.bottom())]);
        let half = text_width(name) / 2.0;
        figure.text(
            "tick",
            (x.min(WIDTH - half).max(half), 9.0),
            Anchor::Middle,
            name,
        );
    }
}

/// A box for each algorithm that has a feasible run. `reference` is a named value to mark.
pub(crate) fn boxes(
    samples: &[(Series, Option<&Distribution>)],
    reference: Option<(f64, &str)>,
    title: &str,
    description: &str,
) -> Option<Figure> {
    let extremes = || {
        let drawn = samples.iter().filter_map(|(_, distribution)| *distribution);
        drawn
            .flat_map(|box_| box_.whiskers.iter().chain(&box_.outliers))
            .copied()
    };
    let (mut low, mut high) = (extremes().reduce(f64::min)?, extremes().reduce(f64::max)?);
    // A reference far from all results would squeeze the boxes into lines.
    let near = |&(value, _): &(f64, &str)| {
        low == high || (low - value).max(value - high) <= 2.0 * (high - low)
    };
    let reference = reference.filter(near);
    if let Some((value, _)) = reference {
        (low, high) = (low.min(value), high.max(value));
    }
    let labels: Vec<&str> = samples.iter().map(|(series, _)| series.label).collect();
    let (mut figure, rows) = Rows::draw(
        &labels,
        |most| Scale::linear(low, high, most),
        title,
        description,
    );
    if let Some((value, name)) = reference {
        rows.guide(&mut figure, value, name);
    }
    let half = (rows.pitch * 0.3).min(9.0);
    for (row, (series, distribution)) in samples.iter().enumerate() {
        let y = rows.y(row);
        let Some(distribution) = distribution else {
            figure.text(
                "tick",
                (rows.left + 4.0, y),
                Anchor::Start,
                "no feasible run",
            );
            continue;
        };
        let [lower, median, upper] = distribution.quartiles.map(|value| rows.x(value));
        let [first, last] = distribution.whiskers.map(|value| rows.x(value));
        figure.group(series.class(), series.label, |figure| {
            figure.path("thin", &[(first, y), (lower, y)]);
            figure.path("thin", &[(upper, y), (last, y)]);
            figure.rectangle("box", (lower, y - half), upper - lower, 2.0 * half);
            figure.rectangle("mark", (median - 1.3, y - half), 2.6, 2.0 * half);
            for &outlier in &distribution.outliers {
                figure.shape(
                    "thin",
                    (rows.x(outlier), y),
                    "m-2 0a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
                );
            }
        });
    }
    Some(figure)
}
