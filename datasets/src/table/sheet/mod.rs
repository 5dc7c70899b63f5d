//! A table of which every column is wanted, and which may have no header.

mod header;
mod shape;

use super::DecimalMark;
use super::TableOptions;
use super::grid::{Cell, Grid, Row};
use super::number::{self, Evidence};
use super::totals::{is_total, left_out};
use super::workbook::UNCALCULATED;
use crate::{Error, text};

/// Refuses a table that has at least this many rows and columns.
pub(crate) type SizeCheck<'a> = &'a dyn Fn(usize, usize) -> Result<(), String>;

/// What a reader knows of its table beforehand.
pub(crate) struct Expectation<'a> {
    pub options: &'a TableOptions,
    /// Whether it has a header, if the user has said so.
    pub has_header: Option<bool>,
    /// Names that the user gave to columns.
    pub headings: &'a [&'a str],
    pub is_missing: &'a dyn Fn(&str) -> bool,
    pub max_rows: usize,
    pub check_size: SizeCheck<'a>,
}

/// At least one row of data, and two columns.
pub(crate) struct Sheet {
    file: String,
    grid: Grid,
    /// Absent for a worksheet.
    pub separator: Option<u8>,
    /// As the file spells them.
    pub headings: Option<Vec<String>>,
    pub width: usize,
    pub decimal: DecimalMark,
    rows: Vec<u32>,
    pub notices: Vec<String>,
}

impl Sheet {
    pub fn read(file: &str, bytes: &[u8], expected: &Expectation<'_>) -> Result<Self, Error> {
        let (grid, separator) = shape::read(file, bytes, expected)?;
        let outline = shape::outline(file, &grid, separator.is_some())?;
        let mut sheet = Self {
            file: file.to_owned(),
            grid,
            separator,
            headings: None,
            width: outline.width,
            decimal: DecimalMark::Point,
            rows: outline.rows,
            notices: outline.notices,
        };
        sheet.take_header(expected, outline.has_row_names)?;
        sheet.leave_out_total();
        if sheet.rows.is_empty() {
            return Err(Error::in_file(file, "there are no rows below the header"));
        }
        (expected.check_size)(sheet.len(), sheet.width).map_err(|it| Error::in_file(file, it))?;
        let is_uncalculated = |row: &Row<'_>| row.filled().any(|(_, it)| it.is_uncalculated());
        if let Some(row) = sheet.rows().find(is_uncalculated) {
            return Err(Error::at_line(file, row.line, UNCALCULATED));
        }
        sheet.decimal = match expected.options.decimal {
            Some(mark) => mark,
            None => sheet.decimal_mark()?,
        };
        Ok(sheet)
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, row: usize) -> Row<'_> {
        self.grid.row(self.rows[row] as usize)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|row| self.row(row))
    }

    /// A cell's number, which may be infinite. `12%` is 0.12, as a spreadsheet stores it.
    pub fn number(&self, cell: Cell<'_>) -> Option<f64> {
        match cell.text.strip_suffix('%').map(text::trim) {
            Some(text) => {
                let digits = number::standard(text, self.decimal)?;
                format!("{digits}e-2").parse().ok()
            }
            None => number::value(cell, self.decimal),
        }
    }

    pub fn error(&self, row: usize, message: impl Into<String>) -> Error {
        Error::at_line(&self.file, self.row(row).line, message)
    }

    fn leave_out_total(&mut self) {
        let Some(last) = self.len().checked_sub(1).filter(|&last| last > 0) else {
            return;
        };
        let label = self.row(last).cell(0).text;
        if is_total(label) && self.rows().take(last).all(|row| row.cell(0).text != label) {
            self.notices.push(left_out(self.row(last)));
            self.rows.pop();
        }
    }

    /// The mark that most of the first numbers show. Failing that, `1.234` between commas or spaces
    /// is what programs write.
    fn decimal_mark(&self) -> Result<DecimalMark, Error> {
        const ENOUGH: usize = 1000;
        let (mut points, mut commas, mut doubt) = (0, 0, None);
        let is_programmed = matches!(self.separator, Some(b',' | b' '));
        for (at, row) in self.rows().enumerate() {
            for (_, cell) in row.filled().filter(|(_, cell)| !cell.is_numeric()) {
                match number::evidence(cell.text.trim_end_matches(['%', ' '])) {
                    Evidence::Shows(DecimalMark::Point) => points += 1,
                    Evidence::Shows(DecimalMark::Comma) => commas += 1,
                    Evidence::Ambiguous if cell.text.contains(',') || !is_programmed => {
                        doubt.get_or_insert((at, cell.text));
                    }
                    _ => {}
                }
            }
            if points + commas >= ENOUGH {
                break;
            }
        }
        match doubt {
            Some((row, text)) if points == commas => {
                Err(self.error(row, number::ambiguity(text)).for_key("decimal"))
            }
            _ if commas > points => Ok(DecimalMark::Comma),
            _ => Ok(DecimalMark::Point),
        }
    }
}

/// Whether a cell would be a number with either decimal mark.
pub(crate) fn looks_numeric(text: &str) -> bool {
    let digits = text.trim_end_matches(['%', ' ']);
    !digits.is_empty() && number::evidence(digits) != Evidence::NotANumber
}
