//! Finds the header row and the wanted columns in it.

use super::grid::{Grid, Row};
use super::number::{self, Evidence};
use crate::{Error, text};

/// How many rows are searched for the header.
pub(super) const SEARCHED_ROWS: usize = 100;

/// A column that a reader wants, and the other names that it may have.
///
/// Names match whatever their letter case, accents, spaces and punctuation, and a unit in brackets
/// is ignored: `Weight (kg)` is `weight`.
#[derive(Debug, Clone, Copy)]
pub struct Column<'a> {
    pub(super) name: &'a str,
    aliases: &'a [&'a str],
    required: bool,
}

impl<'a> Column<'a> {
    /// A column without which the table is refused.
    pub const fn required(name: &'a str, aliases: &'a [&'a str]) -> Self {
        Self {
            name,
            aliases,
            required: true,
        }
    }

    /// A column that may be absent.
    pub const fn optional(name: &'a str, aliases: &'a [&'a str]) -> Self {
        Self {
            name,
            aliases,
            required: false,
        }
    }

    /// Its name, and its aliases.
    pub(crate) fn spellings(&self) -> (&'a str, &'a [&'a str]) {
        (self.name, self.aliases)
    }

    /// The headings that fit best: the column's own name goes before an alias, and either goes
    /// before the same with a unit.
    fn candidates(&self, headings: &[Heading]) -> Vec<usize> {
        let name = key(self.name);
        let aliases: Vec<String> = self.aliases.iter().map(|alias| key(alias)).collect();
        let rank = |heading: &Heading| {
            [
                heading.whole == name,
                heading.bare == name,
                aliases.contains(&heading.whole),
                aliases.contains(&heading.bare),
            ]
            .iter()
            .position(|&fits| fits)
        };
        let Some(best) = headings.iter().filter_map(rank).min() else {
            return Vec::new();
        };
        (0..headings.len())
            .filter(|&at| rank(&headings[at]) == Some(best))
            .collect()
    }
}

/// A name in lower case, without accents and without anything but letters and digits.
pub(crate) fn key(name: &str) -> String {
    let unaccented = |c| match c {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ñ' => 'n',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        _ => c,
    };
    name.chars()
        .map(text::narrow)
        .flat_map(char::to_lowercase)
        .map(unaccented)
        .filter(|c| c.is_alphanumeric())
        .collect()
}

/// The [`key`] of a name without its unit.
pub(crate) fn bare_key(name: &str) -> String {
    key(name.split(['(', '[', '（']).next().unwrap_or(name))
}

struct Heading {
    whole: String,
    bare: String,
}

fn headings(row: Row<'_>) -> Vec<Heading> {
    // No spreadsheet is wider, and a long line of numbers should not cost a key for each.
    row.texts()
        .take(1 << 14)
        .map(|name| Heading {
            whole: key(name),
            bare: bare_key(name),
        })
        .collect()
}

/// The row of a grid that is most like the header.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Match {
    pub row: usize,
    /// Whether it has every required column.
    pub complete: bool,
    pub columns: usize,
}

impl Match {
    pub fn find(grid: &Grid, columns: &[Column<'_>]) -> Self {
        let mut best = Self::default();
        for row in 0..grid.len().min(SEARCHED_ROWS) {
            let headings = headings(grid.row(row));
            let (present, absent): (Vec<&Column<'_>>, Vec<_>) = columns
                .iter()
                .partition(|column| !column.candidates(&headings).is_empty());
            let complete = !present.is_empty() && absent.iter().all(|column| !column.required);
            let found = Self {
                row,
                complete,
                columns: present.len(),
            };
            if found.beats(best) {
                best = found;
            }
            if best.columns == columns.len() {
                break;
            }
        }
        best
    }

    pub fn beats(self, other: Self) -> bool {
        (self.complete, self.columns) > (other.complete, other.columns)
    }
}

/// The position of each wanted column that the header has.
pub(super) fn locate(
    file: &str,
    header: Row<'_>,
    columns: &[Column<'_>],
) -> Result<Vec<(String, usize)>, Error> {
    let headings = headings(header);
    let mut located = Vec::new();
    let mut missing = Vec::new();
    for column in columns {
        match column.candidates(&headings)[..] {
            [] if column.required => missing.push(describe(column)),
            [] => {}
            [only] => located.push((column.name.to_owned(), only)),
            [first, second, ..] => {
                let message = format!(
                    "columns {} ({}) and {} ({}) could both be `{}`; rename or remove one",
                    first + 1,
                    text::quote(header.cell(first).text),
                    second + 1,
                    text::quote(header.cell(second).text),
                    column.name
                );
                return Err(Error::at_line(file, header.line, message));
            }
        }
    }
    if missing.is_empty() {
        return Ok(located);
    }
    let is_number = |text: &str| number::evidence(text) != Evidence::NotANumber;
    if located.is_empty() && header.filled().any(|(_, cell)| is_number(cell.text)) {
        let required = columns.iter().filter(|column| column.required);
        let message = format!(
            "the table has no header, for its first line holds numbers; add a line that names the columns, among them {}",
            text::list(required.map(|column| column.name))
        );
        return Err(Error::at_line(file, header.line, message));
    }
    let message = format!(
        "the header has no column {}; it has {}",
        missing.join(" and no column "),
        text::list(header.filled().map(|(_, cell)| cell.text))
    );
    Err(Error::at_line(file, header.line, message))
}

fn describe(column: &Column<'_>) -> String {
    match column.aliases {
        [] => text::quote(column.name),
        aliases => format!(
            "{} (or {})",
            text::quote(column.name),
            text::list(aliases.iter().copied().take(4))
        ),
    }
}
