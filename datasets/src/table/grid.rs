//! Rows of cells, as a file has them, in one allocation.

use crate::Error;
use crate::text::{self, MAX_FILE_BYTES};

/// The most cells that a table may have.
pub const MAX_CELLS: usize = 32_000_000;

pub(super) fn too_large(file: &str) -> Error {
    let message = format!(
        "the table is larger than the limit of {MAX_CELLS} cells and {} MiB of text",
        MAX_FILE_BYTES >> 20
    );
    Error::in_file(file, message)
}

/// Whether a cell is one of `labels`, alone or as in `Capacity: 50`.
pub(super) fn is_label(cell: &str, labels: &[&str]) -> bool {
    let label = || cell.split([':', '=']).next().unwrap_or("");
    !labels.is_empty() && labels.contains(&super::bare_key(label()).as_str())
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cell<'a> {
    pub text: &'a str,
    pub kind: Kind,
}

/// How a file stored a cell.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Text,
    /// A workbook's number, whose point is a decimal point in any locale.
    Number,
    /// A workbook's formula without its result.
    Uncalculated,
}

impl Cell<'_> {
    pub fn is_numeric(self) -> bool {
        self.kind == Kind::Number
    }

    pub fn is_uncalculated(self) -> bool {
        self.kind == Kind::Uncalculated
    }
}

#[derive(Debug, Default)]
pub(super) struct Grid {
    text: String,
    cell_ends: Vec<u32>,
    kinds: Vec<Kind>,
    /// Each row's line, and the end of its cells.
    rows: Vec<(u32, u32)>,
}

impl Grid {
    /// Adds a cell to the unfinished row.
    pub fn push(&mut self, file: &str, cell: &str, kind: Kind) -> Result<(), Error> {
        if self.cell_ends.len() >= MAX_CELLS || self.text.len() + cell.len() > MAX_FILE_BYTES {
            return Err(too_large(file));
        }
        self.text.push_str(text::trim(cell));
        self.cell_ends.push(self.text.len() as u32);
        self.kinds.push(kind);
        Ok(())
    }

    /// Finishes a row, and forgets it if it is empty.
    pub fn end_row(&mut self, line: usize) {
        let first = self.first_cell(self.rows.len());
        if self.cell_start(first) == self.text.len() {
            self.cell_ends.truncate(first);
            self.kinds.truncate(first);
        } else {
            self.rows.push((line as u32, self.cell_ends.len() as u32));
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let (line, end) = self.rows[index];
        let first = self.first_cell(index);
        Row {
            grid: self,
            first,
            fields: end as usize - first,
            line: line as usize,
        }
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1)
            .map_or(0, |before| self.rows[before].1 as usize)
    }

    fn cell_start(&self, cell: usize) -> usize {
        cell.checked_sub(1)
            .map_or(0, |before| self.cell_ends[before] as usize)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    grid: &'a Grid,
    first: usize,
    /// How many cells the row has, empty ones included.
    pub fields: usize,
    pub line: usize,
}

impl<'a> Row<'a> {
    /// A cell, which is empty beyond the row's end.
    pub fn cell(self, column: usize) -> Cell<'a> {
        if column >= self.fields {
            return Cell::default();
        }
        let (grid, at) = (self.grid, self.first + column);
        let text = &grid.text[grid.cell_start(at)..grid.cell_ends[at] as usize];
        Cell {
            text,
            kind: grid.kinds[at],
        }
    }

    pub fn texts(self) -> impl Iterator<Item = &'a str> {
        (0..self.fields).map(move |column| self.cell(column).text)
    }

    /// The cells that are not empty, each with its column.
    pub fn filled(self) -> impl Iterator<Item = (usize, Cell<'a>)> {
        (0..self.fields)
            .map(move |at| (at, self.cell(at)))
            .filter(|(_, cell)| !cell.text.is_empty())
    }

    /// The first cell that is not empty.
    pub fn label(self) -> &'a str {
        self.filled().next().map_or("", |(_, cell)| cell.text)
    }

    /// Whether the first cell is one of `labels`.
    pub fn is_labelled(self, labels: &[&str]) -> bool {
        is_label(self.label(), labels)
    }

    /// What follows the colon in a first cell such as `Capacity: 50`.
    pub fn value_in_label(self) -> Option<Cell<'a>> {
        let text = text::trim(self.label().split_once([':', '='])?.1);
        (!text.is_empty()).then_some(Cell {
            text,
            kind: Kind::Text,
        })
    }

    /// How many cells there are up to the last that is not empty.
    pub fn width(self) -> usize {
        (0..self.fields)
            .rfind(|&column| !self.cell(column).text.is_empty())
            .map_or(0, |last| last + 1)
    }
}
