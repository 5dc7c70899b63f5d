//! Splits delimited text into cells.
//!
//! The `csv` crate would read an unclosed quote as one long cell, swallowing the rows below it,
//! and does not see a quote that follows a space.

use std::borrow::Cow;

use super::grid::{Grid, Kind};
use crate::{Error, text};

/// The separators that are tried, in order. A space stands for any run of spaces and tabs.
pub(super) const SEPARATORS: [u8; 5] = *b",;\t| ";

/// The separator that a first line `sep=;` announces, as Excel reads it.
pub(super) fn announced_separator(text: &str) -> Option<u8> {
    match text::split_line(text).0.trim_matches('"').as_bytes() {
        [start @ .., b'=', separator] if start.eq_ignore_ascii_case(b"sep") => Some(*separator),
        _ => None,
    }
}

/// Appends rows to `grid` until it has `most_rows`, and returns a reader of the rest. After an
/// error it holds the rows before it.
pub(super) fn split<'a>(
    file: &'a str,
    text: &'a str,
    separator: u8,
    most_rows: usize,
    grid: &mut Grid,
) -> Result<Reader<'a>, Error> {
    let mut reader = Reader::new(file, text, separator);
    while !reader.is_done() && grid.len() < most_rows {
        let line = reader.line;
        loop {
            grid.push(file, &reader.field()?, Kind::Text)?;
            if !reader.pass_separator() {
                break;
            }
        }
        grid.end_row(line);
    }
    Ok(reader)
}

pub(super) struct Reader<'a> {
    file: &'a str,
    rest: &'a str,
    separator: u8,
    line: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(file: &'a str, text: &'a str, separator: u8) -> Self {
        Self {
            file,
            rest: text,
            separator,
            line: 1,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// Steps over a row, looking only at the cells that have a quote. Returns its text and its
    /// number of cells, or `None` at the end or at a fault.
    pub(super) fn skim(&mut self) -> Option<(&'a str, usize)> {
        let (row, mut cells) = (Some(self.rest).filter(|rest| !rest.is_empty())?, 1);
        loop {
            let bytes = self.rest.as_bytes();
            let end = memchr::memchr3(b'\n', b'\r', b'"', bytes).unwrap_or(bytes.len());
            let plain = &bytes[..end];
            cells += self.separators_in(plain);
            if bytes.get(end) == Some(&b'"') {
                let before = plain.iter().rposition(|&byte| self.ends_field(byte));
                self.rest = &self.rest[before.map_or(0, |at| at + 1)..];
                self.field().ok()?;
            } else {
                self.rest = &self.rest[end..];
            }
            let length = row.len() - self.rest.len();
            if !self.pass_separator() {
                return Some((&row[..length], cells));
            }
            cells += 1;
        }
    }

    fn separators_in(&self, plain: &[u8]) -> usize {
        match self.separator {
            b' ' => (plain.windows(2))
                .filter(|pair| !self.ends_field(pair[0]) && self.ends_field(pair[1]))
                .count(),
            separator => plain.iter().filter(|&&byte| byte == separator).count(),
        }
    }

    /// The first cell with content of a row that was skimmed, untrimmed.
    pub(super) fn label(&self, row: &'a str) -> Option<Cow<'a, str>> {
        let mut cells = Self::new(self.file, row, self.separator);
        loop {
            let cell = cells.field().ok()?;
            if !text::trim(&cell).is_empty() {
                return Some(cell);
            }
            cells.pass_separator().then_some(())?;
        }
    }

    /// Whether every cell of a row that was skimmed is a plain number.
    pub(super) fn is_all_numbers(&self, row: &str) -> bool {
        let mut cells = row.split(char::from(self.separator));
        cells.all(|cell| cell.trim().parse::<f64>().is_ok())
    }

    fn ends_field(&self, byte: u8) -> bool {
        byte == self.separator
            || matches!(byte, b'\n' | b'\r')
            || (self.separator, byte) == (b' ', b'\t')
    }

    /// Splits `text` where the current field ends.
    fn split_field(&self, text: &'a str) -> (&'a str, &'a str) {
        text.split_at(
            text.bytes()
                .position(|byte| self.ends_field(byte))
                .unwrap_or(text.len()),
        )
    }

    pub(super) fn field(&mut self) -> Result<Cow<'a, str>, Error> {
        let padding = |c| c == ' ' || (c == '\t' && self.separator != b'\t');
        let start = self.rest.trim_start_matches(padding);
        if let Some(inside) = start.strip_prefix('"') {
            let close = closing_quote(inside).ok_or_else(|| self.unclosed())?;
            let content = &inside[..close];
            let breaks = text::lines(&inside[..=close]).count() - 1;
            let (after, rest) = self.split_field(&inside[close + 1..]);
            if after.trim().is_empty() {
                self.rest = rest;
                self.line += breaks;
                return Ok(if content.contains('"') {
                    content.replace("\"\"", "\"").into()
                } else {
                    content.into()
                });
            }
            if breaks > 0 {
                return Err(self.unclosed());
            }
            // What is left is text that merely starts with a quotation, such as `"Big" box`.
        }
        let field;
        (field, self.rest) = self.split_field(start);
        Ok(field.into())
    }

    /// Steps over a separator, or over the line's end, for which it returns false.
    pub(super) fn pass_separator(&mut self) -> bool {
        match self.rest.as_bytes().first() {
            None | Some(b'\n' | b'\r') => {
                self.rest = text::split_line(self.rest).1;
                self.line += 1;
                false
            }
            Some(_) => {
                self.rest = &self.rest[1..];
                true
            }
        }
    }

    fn unclosed(&self) -> Error {
        let message = "a cell opens with a quote that is never closed; close or remove it";
        Error::at_line(self.file, self.line, message)
    }
}

fn closing_quote(inside: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + inside[from..].find('"')?;
        if !inside[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}
