//! Tables on the page.

use std::ops::Range;

use maud::{Markup, html};

use super::blocks::blocks;
use super::{Entry, Layout, Ornament, Table, Tone};
use crate::figure::labels::{BOLD, text_width};
use crate::figure::series::Series;
use crate::text::printable;

/// A matrix with more columns than this shows only signs, and its figures as tooltips.
const ROOMY_COLUMNS: usize = 13;
/// A longer table scrolls under its header.
const UNSCROLLED_ROWS: usize = 45;

// Lengths in pixels, which follow page.css.
/// What a window of 1,280 leaves for a table, inside a box with a scroll bar.
const ROOM: f64 = 1120.0;
const PADDING: f64 = 24.0;
const TIGHT_PADDING: f64 = 13.0;
/// The name of a row wraps beyond this width, and a word of a heading breaks beyond that.
const WIDEST_NAME: f64 = 288.0;
const WIDEST_WORD: f64 = 128.0;
const MARKER: f64 = 20.0;
const METER: f64 = 106.0;
/// The size of a cell's type, relative to that which `text_width` assumes.
const CELL_SCALE: f64 = 14.0 / 13.0;

impl Table {
    /// A table that is too wide for the page gets less padding, and then continues in a second block.
    pub fn html(&self) -> Markup {
        let matrix = self.layout == Layout::Matrix;
        let dense = matrix && self.header.len() > ROOMY_COLUMNS;
        let whole = self.rows.len() <= UNSCROLLED_ROWS;
        let widths = |padding: f64| -> Vec<f64> {
            (0..self.header.len())
                .map(|column| padding + self.width(column))
                .collect()
        };
        // Words wrap, and a dense matrix is made to fit.
        let is_elastic = dense || matches!(self.layout, Layout::Words(_));
        let tight = !is_elastic && widths(PADDING).iter().sum::<f64>() > ROOM;
        let blocks = match tight {
            true => blocks(&widths(TIGHT_PADDING), ROOM),
            false => std::iter::once(1..self.header.len()).collect(),
        };
        let row = |entries: &[Entry], block: &Range<usize>| {
            html! {
                tr {
                    (heading(&entries[0]))
                    @for column in block.clone() { (cell(&entries[column], self.holds_words(column), dense)) }
                }
            }
        };
        html! {
            figure {
                @for block in &blocks {
                    div.scroll.whole[whole].fit[matrix || block.len() < 4] tabindex="0" {
                        table.matrix[matrix].dense[dense].tight[tight] {
                            thead { tr {
                                @for column in [0].into_iter().chain(block.clone()) {
                                    @let name = printable(&self.header[column]);
                                    th.text[self.holds_words(column)].long[!dense && widest_word(&name) > WIDEST_WORD] scope="col" {
                                        @if dense { span title=(name) { (name) } } @else { (name) }
                                    }
                                }
                            } }
                            tbody { @for entries in &self.rows { (row(entries, block)) } }
                            @if !self.footer.is_empty() {
                                tfoot { @for entries in &self.footer { (row(entries, block)) } }
                            }
                        }
                    }
                }
                @if !self.caption.is_empty() {
                    figcaption {
                        (printable(&self.caption))
                        @if dense { " With so many algorithms, a cell shows its figures when the pointer rests on it." }
                    }
                }
            }
        }
    }

    /// A bound on the width of a column's content.
    fn width(&self, column: usize) -> f64 {
        let of_entry = |entry: &Entry| {
            let weight = if entry.tone == Tone::Best { BOLD } else { 1.0 };
            let text = match self.layout {
                Layout::Matrix if column > 0 && entry.tone == Tone::Quiet => {
                    widest_word(&entry.text)
                }
                _ => text_width(&entry.text),
            };
            let text = CELL_SCALE * weight * text;
            match entry.ornament {
                _ if column == 0 => MARKER + text.min(WIDEST_NAME),
                Ornament::Meter(_) => METER + text,
                _ => text.max(entry.detail.as_deref().map_or(0.0, text_width)),
            }
        };
        let heading = BOLD * widest_word(&self.header[column]).min(WIDEST_WORD);
        let rows = self.rows.iter().chain(&self.footer);
        rows.map(|row| of_entry(&row[column]))
            .fold(heading, f64::max)
    }
}

fn widest_word(text: &str) -> f64 {
    text.split(' ').map(text_width).fold(0.0, f64::max)
}

fn heading(entry: &Entry) -> Markup {
    let name = printable(&entry.text);
    html! {
        th scope="row" {
            @if let Ornament::Marker(colour) = entry.ornament {
                (Series { label: &name, colour }.swatch())
            }
            span { (name) }
        }
    }
}

fn cell(entry: &Entry, words: bool, dense: bool) -> Markup {
    let class = match entry.tone {
        _ if words => Some("text"),
        Tone::Plain => None,
        Tone::Best => Some("best"),
        Tone::Quiet => Some("quiet"),
        Tone::Win => Some("win"),
        Tone::Loss => Some("loss"),
    };
    let tooltip = match &entry.ornament {
        Ornament::Tooltip(tooltip) => Some(printable(tooltip)),
        _ => None,
    };
    html! {
        td class=[class] title=[tooltip] {
            @if let Ornament::Meter(share) = entry.ornament {
                span.meter style={ "--share:" ((100.0 * share).round()) "%" } {}
                span.reading { (printable(&entry.text)) }
            } @else if dense {
                (entry.text.chars().next().filter(|sign| "▲▼".contains(*sign)).unwrap_or(' '))
            } @else {
                (printable(&entry.text))
                @if let Some(detail) = &entry.detail { " " small { (printable(detail)) } }
            }
        }
    }
}
