//! Chooses a type size and an arrangement in which a table fits a page of the `article` class.

use std::ops::Range;

use super::Sheet;
use super::characters::width;
use crate::table::blocks::blocks;
use crate::table::{Entry, Tone};

/// In points, as are all lengths here.
const PAGE_WIDTH: f64 = 345.0;
const PAGE_HEIGHT: f64 = 548.0;
/// A block's rules, and the space above it.
const BLOCK_HEIGHT: f64 = 22.5;
const BOLD: f64 = 1.16;

#[derive(Clone, Copy)]
pub(super) struct Size {
    pub(super) command: &'static str,
    /// On either side of a column.
    pub(super) padding: f64,
    digit: f64,
    line: f64,
}

const FOOTNOTE: Size = Size {
    command: "footnotesize",
    padding: 4.0,
    digit: 4.25,
    line: 9.5,
};
const SCRIPT: Size = Size {
    command: "scriptsize",
    padding: 2.5,
    digit: 3.99,
    line: 8.0,
};
const TINY: Size = Size {
    command: "fontsize{5}{5.5}\\selectfont",
    padding: 2.0,
    digit: 3.41,
    line: 5.5,
};

pub(super) struct Fit {
    pub(super) size: Size,
    /// Whether deviations and the like go on a second line.
    pub(super) is_stacked: bool,
    pub(super) blocks: Vec<Range<usize>>,
    /// Where nothing fits one float, each block is cut into floats of this many rows.
    pub(super) rows_in_float: Option<usize>,
}

impl Fit {
    /// The fewest blocks in one float, in the smallest type only if need be; else several floats.
    pub(super) fn of(sheet: &Sheet<'_>) -> Self {
        let table = sheet.table;
        let caption = 6.0 + 12.0 * (5.0 * (width(&sheet.caption) + 9.0) / PAGE_WIDTH + 0.5).ceil();
        let has_details = |row: &&Vec<Entry>| row.iter().any(|entry| entry.detail.is_some());
        let (lines, second_lines) = (
            1 + table.rows.len() + table.footer.len(),
            table.rows.iter().filter(has_details).count(),
        );
        let fits = |fit: &Self| {
            let lines = lines + if fit.is_stacked { second_lines } else { 0 };
            let block = BLOCK_HEIGHT + fit.size.line * lines as f64;
            caption + block * fit.blocks.len() as f64 <= PAGE_HEIGHT
        };
        let widths = [false, true].map(|is_stacked| sheet.widths(is_stacked));
        let arranged = |size: Size, is_stacked: bool| {
            let in_points = |digits: &f64| digits * size.digit + 2.0 * size.padding;
            let widths: Vec<f64> = widths[usize::from(is_stacked)]
                .iter()
                .map(in_points)
                .collect();
            let blocks = blocks(&widths, PAGE_WIDTH + 2.0 * size.padding);
            Self {
                size,
                is_stacked,
                blocks,
                rows_in_float: None,
            }
        };
        let in_sizes = |sizes: &'static [Size]| {
            sizes
                .iter()
                .flat_map(|&size| [false, true].map(|it| arranged(size, it)))
        };
        let fewest_blocks = |sizes| {
            in_sizes(sizes)
                .filter(fits)
                .min_by_key(|fit| fit.blocks.len())
        };
        fewest_blocks(&[FOOTNOTE, SCRIPT])
            .or_else(|| fewest_blocks(&[TINY]))
            .unwrap_or_else(|| {
                let lines = ((PAGE_HEIGHT - caption - BLOCK_HEIGHT) / FOOTNOTE.line) as usize;
                let rows = lines.saturating_sub(1 + table.footer.len()).max(1);
                Self {
                    rows_in_float: Some(rows),
                    ..arranged(FOOTNOTE, false)
                }
            })
    }
}

impl Sheet<'_> {
    /// Each column's, in digits.
    fn widths(&self, is_stacked: bool) -> Vec<f64> {
        let of_entry = |entry: &Entry, column: usize| {
            let weight = if entry.tone == Tone::Best { BOLD } else { 1.0 };
            let [text, detail] = self.texts(entry, column);
            let (text, detail) = (weight * width(&text), width(&detail));
            match is_stacked || detail == 0.0 {
                true => text.max(detail),
                false => text + width(" ") + detail,
            }
        };
        let of_column = |column: usize| {
            let rows = self.table.rows.iter().chain(&self.table.footer);
            rows.map(|row| of_entry(&row[column], column))
                .fold(width(&self.heading(column)), f64::max)
        };
        (0..self.table.header.len()).map(of_column).collect()
    }
}
