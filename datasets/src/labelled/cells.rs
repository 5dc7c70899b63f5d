//! Reads columns as numbers or as categories.

use std::collections::{HashMap, HashSet};

use volery_features::{Feature, limits};

use super::names::Columns;
use super::spellings::{composed, twins};
use crate::table::Cell;
use crate::table::sheet::{Sheet, looks_numeric};
use crate::{Error, text};

/// A column with more different numbers than this, and few words, is a measurement with faults.
const MAX_CODES: usize = 10;
const MAX_SPELLING_NOTICES: usize = 5;

/// The rows of a sheet that have a target, counted from 0.
pub(super) struct Cells<'a> {
    sheet: &'a Sheet,
    pub columns: &'a Columns<'a>,
    is_missing: &'a dyn Fn(&str) -> bool,
    rows: Vec<usize>,
}

/// What a column holds.
pub(super) enum Content {
    /// NaN where one is missing.
    Numbers(Vec<f64>),
    Words,
    /// Mostly numbers, but not in this row.
    Mixed {
        row: usize,
        is_measurement: bool,
    },
}

impl<'a> Cells<'a> {
    pub fn of_labelled_rows(
        sheet: &'a Sheet,
        columns: &'a Columns<'a>,
        label: usize,
        is_missing: &'a dyn Fn(&str) -> bool,
        notices: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let target = |row: usize| sheet.row(row).cell(label).text;
        let (unlabelled, rows): (Vec<_>, Vec<_>) =
            (0..sheet.len()).partition(|&row| is_missing(target(row)));
        let called = columns.called(label);
        if rows.is_empty() {
            let fault =
                format!("the target, {called}, is empty; set `label` to the column to predict");
            return Err(Error::in_file(columns.file, fault).for_key("label"));
        }
        if let Some(&first) = unlabelled.first() {
            let word = unlabelled
                .iter()
                .map(|&row| target(row))
                .find(|it| !it.is_empty());
            let advice = word.map(|word| {
                format!(
                    "; if {} is a class, set `missing` without it",
                    text::quote(word)
                )
            });
            notices.push(format!(
                "{called} is missing in {}, first on line {}, and such rows were left out{}",
                text::counted(unlabelled.len(), "row"),
                sheet.row(first).line,
                advice.unwrap_or_default()
            ));
        }
        Ok(Self {
            sheet,
            columns,
            is_missing,
            rows,
        })
    }

    pub fn lines(&self) -> Vec<usize> {
        (self.rows.iter().map(|&row| self.sheet.row(row).line)).collect()
    }

    /// `None` for each that is missing.
    fn column(&self, column: usize) -> impl Iterator<Item = Option<Cell<'a>>> {
        let cells = (self.rows.iter()).map(move |&row| self.sheet.row(row).cell(column));
        cells.map(|cell| Some(cell).filter(|cell| !(self.is_missing)(cell.text)))
    }

    /// The cells that are not missing.
    pub fn words(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.column(column).flatten().map(|cell| cell.text)
    }

    /// An error that quotes a cell.
    pub fn fault(&self, row: usize, column: usize, fault: &str) -> Error {
        let (cell, called) = (self.quoted(row, column), self.columns.called(column));
        (self.sheet).error(self.rows[row], format!("in {called}, {cell} {fault}"))
    }

    fn quoted(&self, row: usize, column: usize) -> String {
        text::quote(self.sheet.row(self.rows[row]).cell(column).text)
    }

    pub fn content(&self, column: usize) -> Result<Content, Error> {
        let (mut numbers, mut words) = (Vec::with_capacity(self.rows.len()), Vec::new());
        for (row, cell) in self.column(column).enumerate() {
            let number = cell.map_or(Some(f64::NAN), |cell| self.sheet.number(cell));
            match (number, cell) {
                (Some(number), _) if number.abs() > limits::NUMBER => {
                    return Err(self.fault(
                        row,
                        column,
                        &format!("is past the limit of {:e}", limits::NUMBER),
                    ));
                }
                // Adding zero turns −0 into 0.
                (Some(number), _) => numbers.push(number + 0.0),
                (None, cell) => words.extend(cell.map(|cell| (row, cell.text))),
            }
        }
        let Some(&(row, _)) = words.first() else {
            return Ok(Content::Numbers(numbers));
        };
        if words.iter().all(|(_, word)| looks_numeric(word)) {
            let mark = self.sheet.decimal;
            let fault = format!(
                "does not have a decimal {mark}, as the table has; write all numbers one way"
            );
            return Err(self.fault(row, column, &fault));
        }
        numbers.retain(|it| !it.is_nan());
        let distinct: HashSet<u64> = numbers.iter().map(|it| it.to_bits()).collect();
        let spellings: HashSet<&str> = words.iter().map(|&(_, word)| word).collect();
        let is_measurement = distinct.len() > MAX_CODES
            && (numbers.len() >= 9 * words.len() || spellings.len() <= 2);
        Ok(match is_measurement || numbers.len() > words.len() {
            true => Content::Mixed {
                row,
                is_measurement,
            },
            false => Content::Words,
        })
    }

    /// A code for each row. All missing cells share one, and so do `1` and `1.0` among numbers.
    fn codes(&self, column: usize, content: &Content) -> Vec<u32> {
        match content {
            Content::Numbers(numbers) => numbered(numbers.iter().map(|it| it.to_bits())),
            _ => numbered(
                self.column(column)
                    .map(|cell| cell.map(|it| composed(it.text))),
            ),
        }
    }

    pub fn groups(&self, column: usize) -> Result<Vec<u32>, Error> {
        match self.column(column).position(|cell| cell.is_none()) {
            Some(row) => Err(self.fault(row, column, "names no group; give each row one")),
            // As text, since a long number would be rounded.
            None => Ok(self.codes(column, &Content::Words)),
        }
    }

    /// `categorical` has rising places among `columns`.
    pub fn features(
        &self,
        columns: &[usize],
        categorical: &[usize],
        notices: &mut Vec<String>,
    ) -> Result<Vec<Feature>, Error> {
        let (mut features, mut mixed, mut misspelt) = (Vec::new(), Vec::new(), Vec::new());
        let (mut missing, mut with_gaps) = (0, Vec::new());
        for (at, &column) in columns.iter().enumerate() {
            let gaps = self.column(column).filter(Option::is_none).count();
            missing += gaps;
            with_gaps.extend((gaps > 0).then(|| self.columns.name(column)));
            let content = self.content(column)?;
            if !matches!(content, Content::Numbers(_)) && misspelt.len() < MAX_SPELLING_NOTICES {
                misspelt.extend(twins(&self.columns.called(column), self.words(column)));
            }
            features.push(match content {
                _ if categorical.binary_search(&at).is_ok() => Feature::Categories(self.codes(column, &content)),
                Content::Numbers(numbers) => Feature::Numbers(numbers),
                Content::Mixed { row, is_measurement: true } => {
                    let fault = "is not a number; correct it, list it in `missing`, or name the column in `categorical` or `ignore`";
                    return Err(self.fault(row, column, fault));
                }
                Content::Mixed { row, .. } => {
                    mixed.push((row, column));
                    Feature::Categories(self.codes(column, &content))
                }
                Content::Words => Feature::Categories(self.codes(column, &content)),
            });
        }
        notices.append(&mut misspelt);
        if let Some(&(row, column)) = mixed.first() {
            notices.push(format!(
                "numbers stand beside words in {}, as {} on line {}, so they were read as categories; list in `missing` any word that marks a gap",
                text::list(mixed.iter().map(|&(_, at)| self.columns.name(at))),
                self.quoted(row, column),
                self.sheet.row(self.rows[row]).line
            ));
        }
        if missing > 0 {
            notices.push(format!(
                "{} missing, in {}; a missing number counts as the median of the search's rows, and a missing category as one of its own",
                if missing == 1 { "1 cell is".to_owned() } else { format!("{missing} cells are") },
                text::list(with_gaps)
            ));
        }
        Ok(features)
    }
}

/// Numbers the values in the order in which they first appear.
fn numbered<T: std::hash::Hash + Eq>(values: impl Iterator<Item = T>) -> Vec<u32> {
    let mut codes = HashMap::new();
    let code = |value| {
        let next = codes.len() as u32;
        *codes.entry(value).or_insert(next)
    };
    values.map(code).collect()
}
