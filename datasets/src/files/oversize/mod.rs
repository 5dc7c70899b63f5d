//! Refuses a text past a limit in one quick pass, where reading it would take seconds, and trying
//! each layout on it many more.
//!
//! The counts are lower bounds. A file that passes is held to the limits again as it is read.

#[cfg(test)]
mod tests;

use volery_engine::limits;

use super::scanner::{Scanner, is_prose, too_many_numbers};
use super::{InstanceFile, detect, items, quadratic};
use crate::table::MAX_CELLS;
use crate::{Error, Format};

/// A shorter text is read in no time.
const LARGE: usize = 2 << 20;
/// The start of a text, which shows its layout.
const TOP: usize = 256 << 10;

pub(super) fn check(file: &InstanceFile<'_>, text: &str) -> Result<(), Error> {
    if text.len() < LARGE {
        return Ok(());
    }
    let (name, options) = (&file.name, file.options);
    let top = &text[..text.floor_char_boundary(TOP)];
    let mut start = Scanner::new(name, top, options.table.decimal);
    let format = (options.format).or_else(|| detect::signature(file, text, &start));
    let may_be_quadratic = format.is_none_or(Format::is_quadratic);
    match format {
        Some(Format::Table) => return items::check_size(name, text, options),
        // Some of their numbers are never read, and their headers are checked at once.
        Some(Format::PisingerCsv | Format::Burkardt) => return Ok(()),
        _ if may_be_quadratic && quadratic::is_edge_table(text, &start) => {
            return quadratic::check_table_size(name, text);
        }
        _ => {}
    }

    start.skip_lines(is_prose);
    let mut widths = start.lines().map(|line| start.words(line).count());
    let [first, second] = [(); 2].map(|()| widths.next().unwrap_or(0));
    let (mut most_lines, mut most_nonzero) = (usize::MAX, usize::MAX);
    // A file of several problems starts with their number, and the limit is on each.
    if may_be_quadratic && (first > 1 || (format.is_some() && second != 2)) {
        most_lines = limits::TERMS + 1;
    }
    // The rows of a full matrix, perhaps below numbers that name its columns.
    if may_be_quadratic && (second > 1000 && (first > 1000 || format.is_some())) {
        most_nonzero = limits::TERMS + second;
    }
    let mut count = Count::default();
    for (line, number) in Lines::new(text, start.separator()).zip(1..) {
        count.add(line);
        if count.entry_lines > most_lines || count.nonzero > most_nonzero {
            return Err(Error::at_line(name, number, quadratic::too_many_entries()));
        }
        if count.numbers > MAX_CELLS {
            return Err(Error::at_line(name, number, too_many_numbers()));
        }
    }
    // With no `format`, the first number is a count of items if that many lines follow.
    if format.is_none()
        && let Ok(word) = start.word("")
        && word.parse().is_ok_and(|items: usize| {
            items > limits::BITS && count.entry_lines.abs_diff(items) <= 2
        })
    {
        start.count(word, "items", limits::BITS)?;
    }
    Ok(())
}

/// The first number of a line is left out, since it may be the name of a matrix's row.
#[derive(Default)]
struct Count {
    numbers: usize,
    nonzero: usize,
    entry_lines: usize,
}

impl Count {
    fn add(&mut self, line: Line) {
        self.numbers += line.numbers.saturating_sub(1);
        self.nonzero += line.nonzero.saturating_sub(1);
        self.entry_lines += usize::from(line.is_data && line.numbers > 1);
    }
}

#[derive(Clone, Copy, Default)]
struct Line {
    /// Whether it starts with a digit.
    is_data: bool,
    /// Words with a digit, and those with one other than 0.
    numbers: usize,
    nonzero: usize,
}

/// What a byte is, as flags. A digit other than 0 has the first two.
const DIGIT: u8 = 1;
const NONZERO: u8 = 2;
const IN_WORD: u8 = 4;
const ENDS_LINE: u8 = 8;

/// The lines of a text, each up to its comment.
struct Lines<'a> {
    rest: &'a [u8],
    kinds: [u8; 256],
}

impl<'a> Lines<'a> {
    fn new(text: &'a str, separator: char) -> Self {
        let kinds = std::array::from_fn(|byte| match byte as u8 {
            b'0' => IN_WORD | DIGIT,
            b'1'..=b'9' => IN_WORD | DIGIT | NONZERO,
            b'\n' | b'\r' | b'#' | b'%' | b'/' => ENDS_LINE,
            b' ' | b'\t' => 0,
            byte if char::from(byte) == separator => 0,
            _ => IN_WORD,
        });
        Self {
            rest: text.as_bytes(),
            kinds,
        }
    }
}

impl Iterator for Lines<'_> {
    type Item = Line;

    fn next(&mut self) -> Option<Line> {
        let first = self.rest.iter().find(|byte| !b" \t\"".contains(byte))?;
        let mut line = Line {
            is_data: first.is_ascii_digit(),
            ..Line::default()
        };
        // Without a branch for each word, which would be mispredicted.
        let (mut seen, mut at) = (0, 0);
        while let Some(&byte) = self.rest.get(at) {
            let kind = self.kinds[usize::from(byte)];
            if kind == ENDS_LINE {
                break;
            }
            let new = kind & !seen;
            line.numbers += usize::from(new & DIGIT);
            line.nonzero += usize::from(new & NONZERO != 0);
            seen = (seen | kind) * (kind / IN_WORD);
            at += 1;
        }
        let rest = &self.rest[at..];
        let end = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let rest = &rest[end.unwrap_or(rest.len())..];
        self.rest = (rest.strip_prefix(b"\r\n").or(rest.get(1..))).unwrap_or_default();
        Some(line)
    }
}
