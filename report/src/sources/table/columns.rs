//! A table's columns, from which each role takes its own.

use std::collections::HashSet;

use volery_datasets::table::Table;
use volery_datasets::text::quote;

use super::vocabulary::{self as words, Role, is_gap};
use crate::sources::names::folded;
use volery_display::text;

#[derive(Clone)]
pub(super) struct Column {
    pub(super) at: usize,
    pub(super) heading: String,
    /// With the heading's unit, and without.
    keys: [String; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Empty,
    /// The rows' numbers, as R and pandas write them.
    Counter,
    Numbers,
    Text,
}

impl Column {
    pub(super) fn is(&self, words: &[&str]) -> bool {
        self.keys.iter().any(|key| words.contains(&key.as_str()))
    }

    pub(super) fn has_role(&self, role: &Role) -> bool {
        role.iter().any(|group| self.is(group))
    }

    /// Whether the heading is one of `words` and then a number.
    pub(super) fn is_numbered(&self, words: &[&str]) -> bool {
        let word = self.keys[1].trim_end_matches(|c: char| c.is_ascii_digit());
        word.len() < self.keys[1].len() && words.contains(&word)
    }

    /// Whether the heading names a quantity, and so neither an algorithm nor an instance.
    pub(super) fn is_quantity(&self) -> bool {
        let last_word = self
            .heading
            .split(|c: char| !c.is_alphanumeric())
            .rfind(|word| !word.is_empty());
        // `EP` is also evolutionary programming, and `GD` gradient descent.
        let is_short = self.is(&["ep", "gd"]);
        let lists = [
            words::EFFORTS,
            words::MINIMISED,
            words::MAXIMISED,
            words::SUMMARIES,
            words::EXTREMES,
        ];
        !is_short && lists.iter().chain(&words::VALUE).any(|list| self.is(list))
            || last_word
                .is_some_and(|word| words::COMPANIONS.contains(&word.to_lowercase().as_str()))
    }

    pub(super) fn cells<'a>(&self, table: &'a Table) -> impl Iterator<Item = &'a str> + use<'a> {
        let at = self.at;
        (0..table.len()).map(move |row| table.cell(row, at))
    }

    /// Its different values, in the order of first appearance.
    pub(super) fn distinct<'a>(&self, table: &'a Table) -> Vec<&'a str> {
        let mut seen = HashSet::new();
        self.cells(table)
            .filter(|cell| seen.insert(*cell))
            .collect()
    }

    /// Whether it has one value throughout, or is empty in places, and so names nothing.
    pub(super) fn is_remark(&self, table: &Table) -> bool {
        table.len() > 1 && self.distinct(table).len() == 1
            || self.at > 0 && self.cells(table).any(str::is_empty)
    }

    pub(super) fn is_whole(&self, table: &Table) -> bool {
        self.cells(table)
            .all(|cell| is_gap(cell) || cell.parse::<i64>().is_ok())
    }

    /// One number makes a column of numbers, so that a mistyped cell is reported and cannot hide
    /// its column. The first column, where names stand, needs a majority of them.
    pub(super) fn content(&self, table: &Table) -> Content {
        let filled = || self.cells(table).filter(|cell| !is_gap(cell));
        let is_figure = |cell: &str| {
            let start = cell.split(['%', '±', '(', '*']).next().unwrap_or(cell);
            Table::is_number(cell) || Table::is_number(start.trim())
        };
        let is_first =
            || (0..self.at).all(|at| (0..table.len()).all(|row| table.cell(row, at).is_empty()));
        let has_many_words = || {
            let words = filled().filter(|cell| !is_figure(cell)).count();
            2 * words >= filled().count() || words > 0 && self.heading.is_empty()
        };
        if filled().next().is_none() {
            Content::Empty
        } else if table.check_formulas(self.at).is_err() {
            Content::Numbers
        } else if !filled().any(is_figure) || (is_first() && has_many_words()) {
            Content::Text
        } else if (self.is(words::COUNTERS) || self.at == 0 && self.is(words::FIRST_COUNTERS))
            && self.is_whole(table)
            && self.distinct(table).len() == table.len()
        {
            Content::Counter
        } else {
            Content::Numbers
        }
    }

    /// The column in a message.
    pub(super) fn name(&self) -> String {
        match self.heading.as_str() {
            "" => format!("column {}", self.at + 1),
            heading => quote(heading),
        }
    }

    /// The column as a flag's value.
    pub(super) fn argument(&self) -> String {
        match self.heading.as_str() {
            "" => (self.at + 1).to_string(),
            heading if heading.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                text::shortened(heading, 60)
            }
            heading => format!("\"{}\"", text::printable(&text::shortened(heading, 60))),
        }
    }
}

pub(super) fn names<'a>(columns: impl IntoIterator<Item = &'a Column>) -> String {
    text::long_list(columns.into_iter().map(Column::name))
}

pub(super) fn all(table: &Table) -> Vec<Column> {
    let (headings, width) = (table.headers(), table.width());
    let column = |at: usize| {
        let heading = headings.get(at).copied().unwrap_or_default();
        Column {
            at,
            heading: heading.to_owned(),
            keys: Table::heading_keys(heading),
        }
    };
    let is_used = |column: &Column| {
        !column.heading.is_empty() || column.cells(table).any(|cell| !cell.is_empty())
    };
    (0..width).map(column).filter(is_used).collect()
}

/// The columns that a flag's value could mean: by the closest spelling, or else by number.
pub(super) fn called<'a>(columns: &'a [Column], name: &str) -> Vec<&'a Column> {
    let (fold, [key, _]) = (folded(name), Table::heading_keys(name));
    let tests: [&dyn Fn(&Column) -> bool; 4] = [
        &|column| column.heading == name.trim(),
        &|column| folded(&column.heading) == fold,
        &|column| !key.is_empty() && column.keys.contains(&key),
        &|column| name.parse() == Ok(column.at + 1),
    ];
    let mut found = tests
        .iter()
        .map(|test| columns.iter().filter(|it| test(it)).collect::<Vec<_>>());
    found.find(|found| !found.is_empty()).unwrap_or_default()
}

/// Removes the columns whose headings fit these groups of a [`Role`] best.
pub(super) fn take_best(free: &mut Vec<Column>, groups: &[&[&str]]) -> Vec<Column> {
    let rank = |column: &Column| {
        let fits = groups
            .iter()
            .flat_map(|group| column.keys.iter().map(|key| group.contains(&key.as_str())));
        fits.zip(0..).find_map(|(fits, rank)| fits.then_some(rank))
    };
    let best: Option<usize> = free.iter().filter_map(rank).min();
    free.extract_if(.., |column| best.is_some() && rank(column) == best)
        .collect()
}

/// Whether the table has Volery's own headings for all four roles.
pub(super) fn has_own_layout(columns: &[Column]) -> bool {
    let has = |role: &Role| {
        columns
            .iter()
            .any(|column| column.is(role[0]) || column.is(role[1]))
    };
    [words::INSTANCE, words::ALGORITHM, words::RUN, words::VALUE]
        .iter()
        .all(has)
}
