//! Reads a text of numbers, keeping track of its lines.

use crate::decimal::Decimal;
use crate::table::number::{self, Evidence};
use crate::table::{DecimalMark, MAX_CELLS};
use crate::{Error, text};

/// A position in a file. Nothing is reserved on a header's word, so memory follows the content.
#[derive(Debug, Clone)]
pub(super) struct Scanner<'a> {
    file: &'a str,
    /// What is left of the current line, and the lines after it.
    current: &'a str,
    rest: &'a str,
    line: usize,
    lines_passed: usize,
    /// What separates numbers besides spaces.
    separator: char,
    /// Absent if the file does not show it.
    mark: Option<DecimalMark>,
    numbers_read: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(file: &'a str, text: &'a str, mark: Option<DecimalMark>) -> Self {
        let mut scanner = Self {
            file,
            current: "",
            rest: text,
            line: 1,
            lines_passed: 0,
            separator: ' ',
            mark,
            numbers_read: 0,
        };
        if text.contains([',', ';']) {
            scanner.separator = scanner.find_separator();
            scanner.mark = mark.or_else(|| scanner.find_mark());
        }
        scanner
    }

    fn find_separator(&self) -> char {
        let lines: Vec<&str> = self
            .lines()
            .filter(|line| !is_prose(line))
            .take(1000)
            .collect();
        let is_spaced = |line: &&str| {
            line.split(',')
                .any(|cell| cell.split_whitespace().nth(1).is_some())
        };
        // Every row of a matrix may start with its name.
        let named_rows = || lines.is_empty() && self.lines().take(2).all(|line| line.contains(';'));
        if lines.iter().any(|line| line.contains(';')) || named_rows() {
            ';'
        } else if lines.iter().any(is_spaced) {
            ' '
        } else {
            ','
        }
    }

    fn find_mark(&self) -> Option<DecimalMark> {
        let words = self
            .lines()
            .filter(|line| line.contains([',', '.']))
            .filter(|line| {
                !is_prose(line) || (self.separator == ';' && line.matches(';').count() > 1)
            })
            .flat_map(|line| self.words(line));
        words
            .map(number::evidence)
            .find_map(|evidence| match evidence {
                Evidence::Shows(mark) => Some(mark),
                _ => None,
            })
    }

    /// For a file with one number to a line, where a comma separates nothing.
    pub fn single_column(file: &'a str, text: &'a str, mark: Option<DecimalMark>) -> Self {
        let mut scanner = Self {
            separator: ' ',
            ..Self::new(file, text, mark)
        };
        scanner.mark = mark.or_else(|| scanner.find_mark());
        scanner
    }

    /// The lines ahead that are neither empty nor comments.
    pub fn lines(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut ahead = self.clone();
        std::iter::from_fn(move || ahead.next_line())
    }

    pub fn words(&self, mut line: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let separator = self.separator;
        std::iter::from_fn(move || split_word(&mut line, separator))
    }

    /// The rest of the current line, or else the next that has content.
    pub fn next_line(&mut self) -> Option<&'a str> {
        self.advance().then(|| std::mem::take(&mut self.current))
    }

    /// The same, if it passes `test`.
    pub fn next_line_if(&mut self, test: impl Fn(&str) -> bool) -> Option<&'a str> {
        (self.advance() && test(self.current)).then(|| std::mem::take(&mut self.current))
    }

    /// Whether a line has commas or semicolons between its cells.
    pub fn has_separator(&self, line: &str) -> bool {
        self.separator != ' ' && line.contains(self.separator)
    }

    /// Moves on until the current line has content. Returns false at the end of the file.
    fn advance(&mut self) -> bool {
        while self.at_line_end() {
            if self.rest.is_empty() {
                return false;
            }
            (self.current, self.rest) = text::split_line(self.rest);
            self.current = without_comment(self.current);
            self.lines_passed += 1;
            if !self.at_line_end() {
                self.line = self.lines_passed;
            }
        }
        true
    }

    pub fn at_line_end(&self) -> bool {
        self.current.chars().all(|c| is_gap(c, self.separator))
    }

    /// Steps over the lines ahead that pass `test`.
    pub fn skip_lines(&mut self, test: impl Fn(&str) -> bool) {
        while self.advance() && test(text::trim(self.current)) {
            self.current = "";
        }
    }

    /// The words of the next line, of which there must be `least` to `N`. Absent ones are empty.
    pub fn row<const N: usize>(
        &mut self,
        least: usize,
        expected: impl Fn() -> String,
    ) -> Result<[&'a str; N], Error> {
        let line = self.next_line().ok_or_else(|| self.ended(&expected()))?;
        let mut words = self.words(line);
        let row: [&str; N] = std::array::from_fn(|_| words.next().unwrap_or(""));
        if row[least - 1].is_empty() || words.next().is_some() {
            return Err(self.error(format!(
                "expected {}, but found {}",
                expected(),
                text::quote(text::trim(line))
            )));
        }
        Ok(row)
    }

    /// The next word, on whichever line.
    pub fn word(&mut self, expected: &str) -> Result<&'a str, Error> {
        self.advance();
        split_word(&mut self.current, self.separator).ok_or_else(|| self.ended(expected))
    }

    /// The next `count` weights or capacities, on however many lines.
    pub fn amounts(&mut self, count: usize, what: &str) -> Result<Vec<Decimal>, Error> {
        self.several(count, what, Self::amount)
    }

    /// The next `count` profits, on however many lines.
    pub fn profits(&mut self, count: usize) -> Result<Vec<Decimal>, Error> {
        self.several(count, "profits", Self::profit)
    }

    fn several(
        &mut self,
        count: usize,
        what: &str,
        read: fn(&mut Self, &str) -> Result<Decimal, Error>,
    ) -> Result<Vec<Decimal>, Error> {
        let mut numbers = Vec::new();
        while numbers.len() < count {
            let word = self.word("").map_err(|_| {
                self.ended(&format!(
                    "number {} of the {count} {what}",
                    numbers.len() + 1
                ))
            })?;
            numbers.push(read(self, word)?);
        }
        Ok(numbers)
    }

    /// A word of the current line as a number.
    pub fn number(&mut self, word: &str) -> Result<Decimal, Error> {
        self.numbers_read += 1;
        if self.numbers_read > MAX_CELLS {
            return Err(self.error(too_many_numbers()));
        }
        if let Ok(units) = word.parse::<i64>() {
            return Ok(units.into());
        }
        // `1.234` is what programs write; `1,234` is a person's, and could be either.
        if self.mark.is_none()
            && word.contains(',')
            && number::evidence(word) == Evidence::Ambiguous
        {
            return Err(self.error(number::ambiguity(word)));
        }
        Decimal::read(word, self.mark.unwrap_or(DecimalMark::Point))
            .map_err(|fault| self.error(fault))
    }

    pub fn profit(&mut self, word: &str) -> Result<Decimal, Error> {
        self.number(word)?
            .profit()
            .map_err(|fault| self.error(format!("{} {fault}", text::quote(word))))
    }

    /// A weight or capacity.
    pub fn amount(&mut self, word: &str) -> Result<Decimal, Error> {
        self.number(word)?
            .amount()
            .map_err(|fault| self.error(format!("{} {fault}", text::quote(word))))
    }

    /// A whole number from 0.
    pub fn index(&mut self, word: &str, what: &str) -> Result<usize, Error> {
        let index = self
            .number(word)?
            .whole()
            .and_then(|index| usize::try_from(index).ok());
        index.ok_or_else(|| {
            self.error(format!(
                "{what} must be a whole number from 0, not {}",
                text::quote(word)
            ))
        })
    }

    /// A number of `things`, from 1 to `limit`.
    pub fn count(&mut self, word: &str, things: &str, limit: usize) -> Result<usize, Error> {
        match self.index(word, &format!("the number of {things}"))? {
            0 => Err(self.error(format!(
                "the number of {things} is 0, and must be at least 1"
            ))),
            count if count > limit => Err(self.error(format!(
                "{count} {things} are more than the limit of {limit}"
            ))),
            count => Ok(count),
        }
    }

    /// Checks that no more data follows. A closing remark may.
    pub fn finish(&mut self, after: &str) -> Result<(), Error> {
        self.skip_lines(|line| !line.contains(|c: char| c.is_ascii_digit()));
        match self.next_line() {
            None => Ok(()),
            Some(line) => {
                let found = text::quote(text::trim(line));
                Err(self.error(format!("the file goes on with {found} after {after}; correct the count in its header, or remove the rest")))
            }
        }
    }

    pub fn separator(&self) -> char {
        self.separator
    }

    pub fn line(&self) -> usize {
        self.line
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.error_at(self.line, message)
    }

    pub fn error_at(&self, line: usize, message: impl Into<String>) -> Error {
        Error::at_line(self.file, line, message)
    }

    pub fn ended(&self, expected: &str) -> Error {
        self.error(format!(
            "the file ends before {expected}; it is truncated, or its header claims too much"
        ))
    }
}

pub(super) fn too_many_numbers() -> String {
    format!("the file has more numbers than the limit of {MAX_CELLS}")
}

/// Whether a line is a title or a remark, and not a line of numbers with a fault in it.
pub(super) fn is_prose(line: &str) -> bool {
    let line = text::trim(line).trim_start_matches('"');
    let word = line
        .split(|c: char| !c.is_alphabetic())
        .next()
        .unwrap_or("");
    !word.is_empty()
        && !["nan", "inf", "infinity"]
            .iter()
            .any(|number| word.eq_ignore_ascii_case(number))
}

fn without_comment(line: &str) -> &str {
    if line.trim_start().starts_with('%') {
        return "";
    }
    let line = line.split_once('#').map_or(line, |(data, _)| data);
    line.split_once("//").map_or(line, |(data, _)| data)
}

fn is_gap(c: char, separator: char) -> bool {
    !c.is_ascii_digit()
        && (c.is_whitespace() || c == separator || matches!(c, '"' | '\u{feff}' | '\u{200b}'))
}

fn split_word<'a>(line: &mut &'a str, separator: char) -> Option<&'a str> {
    let start = line.trim_start_matches(|c| is_gap(c, separator));
    let word;
    (word, *line) = start.split_at(start.find(|c| is_gap(c, separator)).unwrap_or(start.len()));
    (!word.is_empty()).then_some(word)
}
