//! How algorithms are told apart: by colour, and for those who cannot rely on colour, by marker
//! and dash as well.

use super::labels::{fitted, text_width};
use super::svg::{Anchor, Figure};
use crate::text;

/// More colours than this cannot be told apart; further algorithms are grey.
pub const COLOURS: usize = 8;

const CLASSES: [&str; COLOURS] = ["s0", "s1", "s2", "s3", "s4", "s5", "s6", "s7"];
const MARKERS: [&str; COLOURS] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.6-3.6h7.2v7.2h-7.2z",
    "m0-5 4.8 8.4h-9.6z",
    "m0-5 5 5-5 5-5-5z",
    "m0 5 4.8-8.4h-9.6z",
    "m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z",
    "m5 0-8.4 4.8v-9.6z",
    "m-5 0 8.4 4.8v-9.6z",
];
/// The same at about half the size.
const DOTS: [&str; COLOURS] = [
    "m-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0-4.4 0",
    "m-2-2h4v4h-4z",
    "m0-3 2.8 5h-5.6z",
    "m0-3 3 3-3 3-3-3z",
    "m0 3 2.8-5h-5.6z",
    "m-1-3h2v2h2v2h-2v2h-2v-2h-2v-2h2z",
    "m3 0-5 2.8v-5.6z",
    "m-3 0 5 2.8v-5.6z",
];

/// The longest label in a figure; tooltips and tables hold the whole.
pub const LABEL_LENGTH: usize = 32;

/// An algorithm's look, the same in every figure.
#[derive(Clone, Copy)]
pub struct Series<'a> {
    pub label: &'a str,
    /// Its place in the palette, if it has one.
    pub colour: Option<usize>,
}

impl Series<'_> {
    pub fn class(self) -> &'static str {
        self.colour.map_or("rest", |colour| CLASSES[colour])
    }

    pub fn mark(self, figure: &mut Figure, at: (f64, f64)) {
        figure.shape("mark", at, MARKERS[self.colour.unwrap_or(0)]);
    }

    /// A small marker, for one of many points.
    pub fn dot(self, figure: &mut Figure, at: (f64, f64)) {
        figure.shape("mark", at, DOTS[self.colour.unwrap_or(0)]);
    }

    /// Its line, with markers that are staggered so that lines which coincide all stay visible.
    pub fn draw(self, figure: &mut Figure, points: &[(f64, f64)]) {
        figure.group(self.class(), self.label, |figure| {
            figure.path("line", points);
            if let Some(colour) = self.colour {
                let stride = (points.len() / 4).max(COLOURS);
                let skip = (colour * 3 % stride).min(points.len().saturating_sub(1));
                for &point in points.iter().rev().skip(skip).step_by(stride) {
                    self.mark(figure, point);
                }
            }
        });
    }

    /// Its marker alone, to stand beside its name in a table.
    pub fn swatch(self) -> maud::Markup {
        maud::html! {
            svg.plot width="12" height="12" aria-hidden="true" {
                path class={ "mark " (self.class()) } d={ "M6 6" (MARKERS[self.colour.unwrap_or(0)]) } {}
            }
        }
    }
}

/// A key that flows in rows under a plot.
pub struct Legend {
    entries: Vec<(Option<usize>, String, (f64, f64))>,
    pub height: f64,
}

impl Legend {
    const ROW: f64 = 20.0;
    const SAMPLE: f64 = 28.0;

    pub fn new<'a>(series: impl Iterator<Item = Series<'a>>, width: f64) -> Self {
        let (coloured, grey): (Vec<Series>, Vec<Series>) = series.partition(|s| s.colour.is_some());
        let room = width - Self::SAMPLE - 22.0;
        let named = coloured
            .iter()
            .map(|s| (s.colour, fitted(s.label, LABEL_LENGTH, room)));
        let rest = (!grey.is_empty()).then(|| (None, text::counted(grey.len(), "other")));
        let (mut x, mut y, mut entries) = (16.0, Self::ROW / 2.0, Vec::new());
        for (colour, label) in named.chain(rest) {
            let length = Self::SAMPLE + 6.0 + text_width(&label);
            if x + length > width && !entries.is_empty() {
                (x, y) = (16.0, y + Self::ROW);
            }
            entries.push((colour, label, (x, y)));
            x += length + 14.0;
        }
        Self {
            entries,
            height: y + Self::ROW,
        }
    }

    pub fn draw(&self, figure: &mut Figure, top: f64) {
        for (colour, label, (x, y)) in &self.entries {
            let (series, x, y) = (
                Series {
                    label,
                    colour: *colour,
                },
                *x,
                top + y,
            );
            figure.group(series.class(), label, |figure| {
                figure.path("line", &[(x, y), (x + Self::SAMPLE, y)]);
                if colour.is_some() {
                    series.mark(figure, (x + Self::SAMPLE / 2.0, y));
                }
                figure.text("label", (x + Self::SAMPLE + 6.0, y), Anchor::Start, label);
            });
        }
    }
}
