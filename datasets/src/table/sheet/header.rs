//! Tells a header from a first row of data.

use std::collections::HashSet;

use super::{Expectation, Sheet, looks_numeric};
use crate::table::grid::Row;
use crate::table::header::key;
use crate::{Error, text};

/// About this many cells below the first row are compared with it.
const COMPARED_CELLS: usize = 200_000;

/// What one column says of its first cell.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    /// A word above numbers.
    Heading,
    /// A word above a few other words, which may also be a rare category.
    Stranger,
    /// A word that stands below too.
    Repeated,
    /// A number like those below.
    Number,
    /// A number far from them, such as a year or a wavelength.
    Outlier,
    Nothing,
}

impl Sheet {
    /// Moves the first row to `headings` if it is a header. Where that is open, a notice says so.
    pub(super) fn take_header(
        &mut self,
        expected: &Expectation<'_>,
        has_row_names: bool,
    ) -> Result<(), Error> {
        if has_row_names && expected.has_header == Some(false) {
            return Err(self.error(0, "the row has one cell fewer than the others; complete it"));
        }
        if self.rows.is_empty() {
            return Ok(());
        }
        let (is_header, doubt) = match expected.has_header {
            Some(stated) => (stated, None),
            None if has_row_names => (true, None),
            None => self.judge_first_row(expected),
        };
        let (first, opposite) = (self.grid.row(self.rows[0] as usize), !is_header);
        self.notices.extend(doubt.map(|doubt| {
            let (line, role) = (first.line, if is_header { "the header" } else { "data" });
            format!("line {line} was taken as {role}, although {doubt}; if that is wrong, set `header` to {opposite}")
        }));
        if !is_header {
            return Ok(());
        }
        let cells = has_row_names.then_some("").into_iter().chain(first.texts());
        let mut headings: Vec<String> = cells.map(str::to_owned).collect();
        headings.resize(self.width, String::new());
        // NumPy writes its header as a remark.
        if let Some(rest) = headings[0]
            .strip_prefix("# ")
            .filter(|it| !it.starts_with("of "))
        {
            headings[0] = rest.to_owned();
        }
        self.headings = Some(headings);
        self.rows.remove(0);
        // A row of data may well equal a header of numbers.
        if first.texts().all(|it| it.is_empty() || looks_numeric(it)) {
            return Ok(());
        }
        let before = self.len();
        (self.rows).retain(|&at| !self.grid.row(at as usize).texts().eq(first.texts()));
        if before > self.len() {
            let count = text::counted(before - self.len(), "row");
            self.notices.push(format!(
                "the header is repeated in {count}; the repeats were left out"
            ));
        }
        Ok(())
    }

    /// Whether it is a header, and what speaks against that answer.
    fn judge_first_row(&self, expected: &Expectation<'_>) -> (bool, Option<&'static str>) {
        let first = self.row(0);
        let others = self.rows().filter(|row| !row.texts().eq(first.texts()));
        let others: Vec<Row<'_>> = others.take((COMPARED_CELLS / self.width).max(20)).collect();
        let sign = |column| sign(first, &others, column, expected.is_missing);
        let signs: Vec<Sign> = (0..self.width).map(sign).collect();
        let count = |sign| signs.iter().filter(|&&it| it == sign).count();
        let (outliers, repeated) = (count(Sign::Outlier), count(Sign::Repeated));
        let (numbers, words) = (
            count(Sign::Number) + outliers,
            count(Sign::Heading) + count(Sign::Stranger),
        );
        let names = expected.headings.iter().filter(|it| !looks_numeric(it));
        let names: HashSet<String> = names.map(|name| key(name)).collect();
        let is_repeated = || self.rows().skip(1).any(|row| row.texts().eq(first.texts()));
        let has_numbers = (numbers > 0).then_some("it holds numbers");
        match () {
            () if count(Sign::Heading) > numbers + repeated => {
                (true, has_numbers.filter(|_| 3 * numbers > self.width))
            }
            () if !names.is_empty() && first.texts().any(|it| names.contains(&key(it))) => {
                (true, None)
            }
            () if numbers > 0 && is_repeated() => (false, None),
            () if counts_columns(first, self.width) => (true, has_numbers),
            () if outliers > 2 && 2 * outliers > numbers => (true, has_numbers),
            () if repeated > words => (false, None),
            () if words > 0 && count(Sign::Number) > 3 * (words + outliers) => {
                (false, Some("it has a word that no other row has"))
            }
            () if words > repeated => (true, has_numbers),
            () if numbers + repeated > 0 => (false, None),
            () => (true, Some("nothing sets it apart from the other rows")),
        }
    }
}

fn sign(
    first: Row<'_>,
    others: &[Row<'_>],
    column: usize,
    is_missing: &dyn Fn(&str) -> bool,
) -> Sign {
    let own = first.cell(column).text;
    let below = others.iter().map(|row| row.cell(column).text);
    let below: Vec<&str> = below.filter(|cell| !is_missing(cell)).collect();
    let numbers = || below.iter().filter(|cell| looks_numeric(cell)).count();
    match () {
        () if is_missing(own) => Sign::Nothing,
        () if looks_numeric(own) && is_outlier(own, &below) => Sign::Outlier,
        () if looks_numeric(own) => Sign::Number,
        () if below.contains(&own) => Sign::Repeated,
        () if 2 * numbers() > below.len() => Sign::Heading,
        () if below.is_empty() => Sign::Nothing,
        () if 2 * below.iter().collect::<HashSet<_>>().len() <= below.len() => Sign::Stranger,
        () => Sign::Nothing,
    }
}

/// Whether a number lies further outside the others than their range is wide.
fn is_outlier(own: &str, others: &[&str]) -> bool {
    // The decimal mark is not known yet, and a rough value will do.
    let value = |text: &str| text.replace(',', ".").parse::<f64>().ok();
    let values = || others.iter().filter_map(|text| value(text));
    match (
        value(own),
        values().reduce(f64::min),
        values().reduce(f64::max),
    ) {
        (Some(own), Some(low), Some(high)) if others.len() >= 10 && low < high => {
            own < low - (high - low) || own > high + (high - low)
        }
        _ => false,
    }
}

/// Whether a row is 0, 1, 2 and so on, as pandas heads columns that have no names. The index before
/// them and the target after them may have other headings.
fn counts_columns(row: Row<'_>, width: usize) -> bool {
    let cells: Vec<&str> = row
        .texts()
        .take(width - 1)
        .skip_while(|it| it.is_empty())
        .collect();
    let counts_from =
        |start: usize| (cells.iter().zip(start..)).all(|(it, at)| *it == at.to_string());
    cells.len() >= 4 && (counts_from(0) || counts_from(1))
}
