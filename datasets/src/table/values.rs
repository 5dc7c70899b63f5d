//! A table's columns as typed values.

use chrono::NaiveDate;

use super::date::Readings;
use super::grid::{Cell, Row};
use super::header::key;
use super::number::{self, Evidence};
use super::workbook::UNCALCULATED;
use super::{DecimalMark, Table};
use crate::decimal::Decimal;
use crate::{Error, text};

impl Table {
    /// A column's cells, trimmed. Some may be empty.
    pub fn cells(&self, name: &str) -> Result<Vec<&str>, Error> {
        let column = self.position(name)?;
        self.check_calculated(column)?;
        Ok(self.rows().map(|row| row.cell(column).text).collect())
    }

    /// A column's cells, none of them empty.
    pub fn texts(&self, name: &str) -> Result<Vec<&str>, Error> {
        let cells = self.cells(name)?.into_iter();
        self.complete(
            name,
            cells
                .map(|text| Some(text).filter(|text| !text.is_empty()))
                .collect(),
        )
    }

    /// A column of finite numbers.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>, Error> {
        self.complete(name, self.optional_numbers(name)?)
    }

    /// A column of finite numbers, with `None` for an empty cell and throughout for an absent column.
    pub fn optional_numbers(&self, name: &str) -> Result<Vec<Option<f64>>, Error> {
        self.numeric(name, |number| {
            number
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .ok_or("is too large")
        })
    }

    /// A column of whole numbers. `12.0` is one.
    pub fn integers(&self, name: &str) -> Result<Vec<i64>, Error> {
        let whole = |number: &str| {
            Decimal::parse(number)?
                .whole()
                .ok_or("is not a whole number")
        };
        self.complete(name, self.numeric(name, whole)?)
    }

    /// A column of exact decimals, with `None` for an empty cell.
    pub(crate) fn decimals(&self, name: &str) -> Result<Vec<Option<Decimal>>, Error> {
        self.numeric(name, Decimal::parse)
    }

    /// A column of profits, with `None` for an empty cell.
    pub(crate) fn profits(&self, name: &str) -> Result<Vec<Option<Decimal>>, Error> {
        self.numeric(name, |number| Decimal::parse(number)?.profit())
    }

    /// A column of weights or capacities, with `None` for an empty cell.
    pub(crate) fn amounts(&self, name: &str) -> Result<Vec<Option<Decimal>>, Error> {
        self.numeric(name, |number| Decimal::parse(number)?.amount())
    }

    /// An amount from a row outside the data, written like the table's other numbers.
    pub(crate) fn amount_in(&self, cell: Cell<'_>, line: usize) -> Result<Decimal, Error> {
        if cell.is_uncalculated() {
            return Err(Error::at_line(&self.file, line, UNCALCULATED));
        }
        let mark = match number::evidence(cell.text) {
            _ if cell.is_numeric() => DecimalMark::Point,
            Evidence::Shows(mark) => self.options.decimal.unwrap_or(mark),
            Evidence::Ambiguous => self
                .options
                .decimal
                .or_else(|| self.implied_mark(cell.text))
                .ok_or_else(|| Error::at_line(&self.file, line, number::ambiguity(cell.text)))?,
            Evidence::Neutral | Evidence::NotANumber => DecimalMark::Point,
        };
        let amount = Decimal::read(cell.text, mark).and_then(|number| {
            number
                .amount()
                .map_err(|fault| format!("{} {fault}", text::quote(cell.text)))
        });
        amount.map_err(|fault| Error::at_line(&self.file, line, fault))
    }

    /// A column of dates.
    pub fn dates(&self, name: &str) -> Result<Vec<NaiveDate>, Error> {
        let texts = self.texts(name)?;
        let column = self.position(name)?;
        let mut readings: Vec<Readings> = Vec::with_capacity(texts.len());
        for (row, text) in texts.iter().enumerate() {
            let repeated = readings.last().filter(|_| texts[row - 1] == *text).copied();
            readings.push(repeated.unwrap_or_else(|| Readings::of(text)));
        }
        let shown = readings
            .iter()
            .enumerate()
            .find_map(|(row, date)| Some((row, date.shows()?)));
        let order = self.options.date_order.or(shown.map(|(_, order)| order));
        let resolve = |(row, date): (usize, &Readings)| {
            date.resolve(texts[row], order).map_err(|fault| {
                let error = self.cell_error(row, column, &fault);
                match (self.options.date_order, shown, date.shows()) {
                    (Some(_), _, Some(_)) => error.noting("which `date_order` sets"),
                    (None, Some((first, _)), Some(_)) => {
                        error.noting(format_args!("which line {} has", self.line(first)))
                    }
                    _ => error,
                }
            })
        };
        readings.iter().enumerate().map(resolve).collect()
    }

    /// A column of true and false, also as 1 and 0, yes and no, or a spreadsheet's own language.
    pub fn booleans(&self, name: &str) -> Result<Vec<bool>, Error> {
        self.complete(name, self.optional_booleans(name)?)
    }

    /// Like [`booleans`](Self::booleans), with `None` for an empty cell and throughout for an absent column.
    pub fn optional_booleans(&self, name: &str) -> Result<Vec<Option<bool>>, Error> {
        let Ok(column) = self.position(name) else {
            return Ok(vec![None; self.len()]);
        };
        self.check_calculated(column)?;
        let read = |(row, cells): (usize, Row<'_>)| match cells.cell(column).text {
            "" => Ok(None),
            text => boolean(text).map(Some).ok_or_else(|| {
                self.cell_error(
                    row,
                    column,
                    &format!("{} is neither true nor false", text::quote(text)),
                )
            }),
        };
        self.rows().enumerate().map(read).collect()
    }

    pub(crate) fn complete<T>(&self, name: &str, values: Vec<Option<T>>) -> Result<Vec<T>, Error> {
        let column = self.position(name)?;
        let present = |(row, value): (usize, Option<T>)| {
            value.ok_or_else(|| self.cell_error(row, column, "the cell is empty"))
        };
        values.into_iter().enumerate().map(present).collect()
    }

    fn numeric<T>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, &'static str>,
    ) -> Result<Vec<Option<T>>, Error> {
        let Ok(column) = self.position(name) else {
            return Ok(self.rows().map(|_| None).collect());
        };
        self.check_calculated(column)?;
        let (mark, shown_on) = self.decimal_mark(column)?;
        let read = |(row, cells): (usize, Row<'_>)| {
            let cell = cells.cell(column);
            if cell.text.is_empty() {
                return Ok(None);
            }
            let fault = |fault: &str| {
                self.cell_error(row, column, &format!("{} {fault}", text::quote(cell.text)))
            };
            match (number::standard_cell(cell, mark), shown_on) {
                (Some(number), _) => parse(&number).map(Some).map_err(fault),
                (None, _)
                    if cell.is_numeric() || number::evidence(cell.text) == Evidence::NotANumber =>
                {
                    Err(fault("is not a number"))
                }
                (None, Some(line)) => Err(fault(&format!(
                    "does not have a decimal {mark}, as line {line} has; write all numbers one way"
                ))),
                (None, None) => Err(fault(&format!(
                    "does not have a decimal {mark}, which `decimal` sets"
                ))),
            }
        };
        self.rows().enumerate().map(read).collect()
    }

    fn check_calculated(&self, column: usize) -> Result<(), Error> {
        let is_uncalculated = |row: Row<'_>| row.cell(column).is_uncalculated();
        match self.rows().position(is_uncalculated) {
            Some(row) => Err(self.cell_error(row, column, UNCALCULATED)),
            None => Ok(()),
        }
    }

    /// The column's decimal mark, and the line that shows it if one does.
    fn decimal_mark(&self, column: usize) -> Result<(DecimalMark, Option<usize>), Error> {
        if let Some(mark) = self.options.decimal {
            return Ok((mark, None));
        }
        let mut ambiguous: Option<(usize, &str)> = None;
        for (row, text) in self.written_cells(column) {
            match number::evidence(text) {
                Evidence::Shows(mark) => return Ok((mark, Some(self.line(row)))),
                Evidence::Ambiguous
                    if ambiguous
                        .is_none_or(|(_, seen)| !seen.contains(',') && text.contains(',')) =>
                {
                    ambiguous = Some((row, text));
                }
                _ => {}
            }
        }
        let Some((row, text)) = ambiguous else {
            return Ok((DecimalMark::Point, None));
        };
        let mark = self
            .implied_mark(text)
            .ok_or_else(|| self.cell_error(row, column, &number::ambiguity(text)))?;
        Ok((mark, None))
    }

    /// The mark on which the other columns of numbers agree. Failing that, `1.234` between commas
    /// or spaces is what programs write, and has a decimal point.
    fn implied_mark(&self, ambiguous: &str) -> Option<DecimalMark> {
        let shown_in = |column: usize| {
            let mut evidence = self
                .written_cells(column)
                .map(|(_, text)| number::evidence(text));
            match evidence
                .find(|evidence| matches!(evidence, Evidence::Shows(_) | Evidence::NotANumber))
            {
                Some(Evidence::Shows(mark)) => Some(mark),
                _ => None,
            }
        };
        let mut shown = self
            .columns
            .iter()
            .filter_map(|&(_, column)| shown_in(column));
        match shown.next() {
            Some(mark) => shown.all(|other| other == mark).then_some(mark),
            None => (matches!(self.separator, Some(b',' | b' ')) && !ambiguous.contains(','))
                .then_some(DecimalMark::Point),
        }
    }

    /// The cells of a column that are text, each with its row.
    fn written_cells(&self, column: usize) -> impl Iterator<Item = (usize, &str)> {
        let cells = self.rows().map(move |row| row.cell(column)).enumerate();
        cells
            .filter(|(_, cell)| !cell.is_numeric())
            .map(|(row, cell)| (row, cell.text))
    }

    fn cell_error(&self, row: usize, column: usize, fault: &str) -> Error {
        self.error(
            row,
            format!(
                "in column {}, {fault}",
                text::quote(self.header().cell(column).text)
            ),
        )
    }
}

pub(crate) fn boolean(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => return Some(true),
        "false" | "0" => return Some(false),
        _ if text.contains(|c: char| c.is_numeric() || c == '/') => {
            let number = [DecimalMark::Point, DecimalMark::Comma]
                .into_iter()
                .find_map(|mark| {
                    Decimal::read(text, mark)
                        .ok()?
                        .whole()
                        .filter(|bit| (0..=1).contains(bit))
                });
            return number.map(|bit| bit == 1);
        }
        _ => {}
    }
    match key(text).as_str() {
        "true" | "t" | "yes" | "y" | "on" | "si" | "ja" | "oui" | "verdadero" | "wahr" | "vrai"
        | "vero" | "verdadeiro" | "waar" => Some(true),
        "false" | "f" | "no" | "n" | "off" | "nein" | "non" | "falso" | "falsch" | "faux"
        | "onwaar" => Some(false),
        _ => None,
    }
}
