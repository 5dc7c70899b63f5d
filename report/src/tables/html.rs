//! Tables on the page.

use maud::{Markup, html};

use super::{Entry, Layout, Ornament, Table, Tone};
use crate::plots::series::Series;
use crate::text::printable;

/// A matrix with more columns than this shows only signs, and its figures as tooltips.
const ROOMY_COLUMNS: usize = 13;
/// A longer table scrolls under its header.
const UNSCROLLED_ROWS: usize = 45;

impl Table {
    pub(crate) fn html(&self) -> Markup {
        let matrix = self.layout == Layout::Matrix;
        let dense = matrix && self.header.len() > ROOMY_COLUMNS;
        let whole = self.rows.len() <= UNSCROLLED_ROWS;
        let row = |entries: &[Entry]| {
            html! {
                tr {
                    @for (column, entry) in entries.iter().enumerate() {
                        @if column == 0 { (heading(entry)) }
                        @else { (cell(entry, self.holds_words(column), dense)) }
                    }
                }
            }
        };
        html! {
            figure {
                div.scroll.whole[whole].fit[matrix || self.header.len() < 5] tabindex="0" {
                    table.matrix[matrix].dense[dense] {
                        thead { tr {
                            @for (column, name) in self.header.iter().enumerate() {
                                th.text[self.holds_words(column)] scope="col" {
                                    @if dense { span { (printable(name)) } } @else { (printable(name)) }
                                }
                            }
                        } }
                        tbody { @for entries in &self.rows { (row(entries)) } }
                        @if !self.footer.is_empty() {
                            tfoot { @for entries in &self.footer { (row(entries)) } }
                        }
                    }
                }
                @if !self.caption.is_empty() { figcaption { (printable(&self.caption)) } }
            }
        }
    }
}

fn heading(entry: &Entry) -> Markup {
    let name = printable(&entry.text);
    let tooltip = (name.len() > 16).then_some(&name);
    html! {
        th scope="row" {
            @if let Ornament::Marker(colour) = entry.ornament {
                (Series { label: &name, colour }.swatch())
            }
            span title=[tooltip] { (name) }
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
