//! Finds a sheet's separator, its width and its rows from the shape of the file alone.

use std::collections::BTreeMap;

use super::Expectation;
use crate::table::delimited::{self, Reader};
use crate::table::grid::{Grid, Row};
use crate::table::header::SEARCHED_ROWS;
use crate::table::workbook::{Workbook, is_workbook};
use crate::{Error, text};

/// The shape is judged by this many bytes at most, which hold a few of the widest rows.
const TOP_BYTES: usize = 8 << 20;

/// The cells of a file, and its separator unless it is a workbook.
pub(super) fn read(
    file: &str,
    bytes: &[u8],
    expected: &Expectation<'_>,
) -> Result<(Grid, Option<u8>), Error> {
    text::check_size(file, bytes.len() as u64)?;
    let check = |rows: usize, columns| {
        (expected.check_size)(rows, columns).map_err(|fault| Error::in_file(file, fault))
    };
    if is_workbook(bytes) {
        let mut workbook = Workbook::open(file, bytes)?;
        let name = workbook.only_filled_sheet(expected.options.sheet.as_deref())?;
        let most = expected.max_rows + 2 * SEARCHED_ROWS;
        let grid = workbook.read(&name, most)?;
        check(grid.len().saturating_sub(SEARCHED_ROWS), 0)?;
        return Ok((grid, None));
    }
    let text = text::decode_data(file, bytes)?;
    let is_arff = |line: &str| {
        line.get(..9)
            .is_some_and(|it| it.eq_ignore_ascii_case("@relation"))
    };
    if text::lines(&text).take(1000).any(is_arff) {
        return Err(Error::in_file(file, "this is Weka's ARFF; save it as CSV"));
    }
    let (separator, fields) = separator(&text);
    // Counting is quick, and a lower bound: titles and totals are among these rows.
    let (mut reader, mut rows) = (Reader::new(file, &text, separator), 0_usize);
    while let Some((row, cells)) = reader.skim() {
        rows += usize::from(cells > 1 && row.bytes().any(|byte| byte.is_ascii_alphanumeric()));
        check(
            rows.saturating_sub(SEARCHED_ROWS.min(rows / 10 + 2)),
            fields.saturating_sub(1),
        )?;
    }
    let mut grid = Grid::default();
    delimited::split(file, &text, separator, usize::MAX, &mut grid)?;
    Ok((grid, Some(separator)))
}

/// The separator that gives most rows the same number of cells, and that number.
fn separator(text: &str) -> (u8, usize) {
    let announced = delimited::announced_separator(text).filter(u8::is_ascii);
    let top = &text[..text.floor_char_boundary(TOP_BYTES)];
    let mut best = (b',', 1, 0);
    // Commas come late, since they may be decimal marks, and spaces last, since words have them.
    for separator in announced.map_or(b"\t;|, ".to_vec(), |it| vec![it]) {
        let mut reader = Reader::new("", top, separator);
        let rows = std::iter::from_fn(|| reader.skim()).filter(|(row, _)| !row.trim().is_empty());
        let counts: Vec<usize> = rows.take(SEARCHED_ROWS).map(|(_, cells)| cells).collect();
        let (fields, rows) = commonest(counts.iter().copied());
        if fields > 1 && rows > best.2 && (separator != b' ' || 2 * best.2 < counts.len()) {
            best = (separator, fields, rows);
        }
    }
    (best.0, best.1)
}

/// The largest of the commonest counts, and how often it occurs.
fn commonest(counts: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut seen = BTreeMap::new();
    counts.for_each(|count| *seen.entry(count).or_insert(0) += 1);
    seen.into_iter()
        .max_by_key(|&(_, times)| times)
        .unwrap_or((0, 0))
}

pub(super) struct Outline {
    /// Those of the grid that belong to the table, with any header.
    pub rows: Vec<u32>,
    pub width: usize,
    /// Whether the first of them lacks a cell, as R's header does above the names of the rows.
    pub has_row_names: bool,
    pub notices: Vec<String>,
}

/// `can_slip` is false for a worksheet, whose rows end at their last content.
pub(super) fn outline(file: &str, grid: &Grid, can_slip: bool) -> Result<Outline, Error> {
    let row = |at: u32| grid.row(at as usize);
    let is_remark = |row: Row<'_>| row.label().starts_with('#') && row.filled().count() == 1;
    let is_separator_line = |row: Row<'_>| row.line == 1 && row.label().starts_with("sep=");
    let mut rows: Vec<u32> = (0..grid.len() as u32).collect();
    rows.retain(|&at| !is_remark(row(at)) && !is_separator_line(row(at)));
    let top = || rows.iter().take(SEARCHED_ROWS).map(|&at| row(at));
    let (fields, _) = commonest(top().map(|row| row.fields));
    let usual = rows
        .iter()
        .map(|&at| row(at))
        .filter(|row| !can_slip || row.fields == fields);
    let width = usual.map(Row::width).max().unwrap_or(0);
    if width < 2 {
        let fault = match width {
            0 => "the table is empty",
            _ => "the table has only one column; separate its cells by commas, semicolons or tabs",
        };
        return Err(Error::in_file(file, fault));
    }
    let is_short = |row: Row<'_>| can_slip && row.fields < width;
    let names_columns = |row: Row<'_>| {
        row.fields + 1 == width && width > 2 && !row.texts().any(super::looks_numeric)
    };
    let is_title = |row: &Row<'_>| {
        (is_short(*row) && !names_columns(*row)) || (width > 2 && row.filled().count() == 1)
    };
    let titles = top().take_while(is_title).count().min(rows.len() - 1);
    let notices = match rows[..titles] {
        [] => None,
        [only] => Some(format!(
            "line {} is not as wide as the table, and was left out",
            row(only).line
        )),
        [first, .., last] => Some(format!(
            "lines {} to {} are not as wide as the table, and were left out",
            row(first).line,
            row(last).line
        )),
    };
    rows.drain(..titles);
    rows.retain(|&at| !(is_short(row(at)) && row(at).label().starts_with("# ")));
    let has_row_names = rows.first().is_some_and(|&at| is_short(row(at)));
    for row in rows
        .iter()
        .skip(usize::from(has_row_names))
        .map(|&at| row(at))
    {
        let fault = if is_short(row) {
            format!(
                "the row has {} of the table's {width} cells; complete it, or start it with # if it is a remark",
                row.fields
            )
        } else if row.width() > width {
            format!(
                "the row has {} cells but the table has {width}; put quotes around a name or number that holds the separator",
                row.width()
            )
        } else {
            continue;
        };
        return Err(Error::at_line(file, row.line, fault));
    }
    Ok(Outline {
        rows,
        width,
        has_row_names,
        notices: notices.into_iter().collect(),
    })
}
