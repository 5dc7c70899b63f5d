//! Refuses an oversized text table by counting, before any cell is stored.
//!
//! Every count here is a lower bound, so no table within the limits is refused. One that passes a
//! limit only by its doubtful rows is refused later, when it has been read.

use std::borrow::Cow;

use super::delimited::{self, Reader};
use super::grid::{self, Grid, MAX_CELLS, Row};
use super::header;
use super::{Column, choose_separator};
use crate::{Error, text};

/// The most rows of data that a reader takes, and what it says of more.
pub(crate) struct RowLimit {
    pub rows: usize,
    pub message: String,
}

/// The limit on the rows below these headings, or why there may be none at all.
pub(crate) type LimitOf<'a> = &'a dyn Fn(&[&str]) -> Result<RowLimit, String>;

/// Refuses a text with more than [`MAX_CELLS`] cells.
pub(crate) fn check_cells(file: &str, text: &str, separator: u8) -> Result<(), Error> {
    if text.len() < MAX_CELLS {
        return Ok(());
    }
    let (mut reader, mut total) = (Reader::new(file, text, separator), 0);
    while let Some((row, cells)) = reader.skim() {
        if has_content(row) {
            total += cells;
        }
        if total > MAX_CELLS {
            return Err(grid::too_large(file));
        }
    }
    Ok(())
}

/// Refuses a table with `columns` that has too many rows, not counting those with one of `labels`.
pub(crate) fn check_rows(
    file: &str,
    text: &str,
    columns: &[Column<'_>],
    labels: &[&str],
    limit_of: LimitOf<'_>,
) -> Result<(), Error> {
    let Some(Top { grid, mut reader }) = Top::of(file, text, columns) else {
        return Ok(());
    };
    let header = grid.row(grid.len() - 1);
    let (limit, heading) = (row_limit(file, header, limit_of)?, header.label());
    let is_numeric = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let (mut rows, mut line) = (0, reader.line());
    while let Some((row, _)) = reader.skim() {
        let is_data = (is_numeric(row) && !is_numeric(heading))
            || reader.label(row).is_some_and(|label| {
                let label = text::trim(&label);
                !label.starts_with('#') && label != heading && !grid::is_label(label, labels)
            });
        let may_be_totals = reader.is_done() && !reader.is_all_numbers(row);
        rows += usize::from(is_data && !may_be_totals);
        if rows > limit.rows {
            return Err(Error::at_line(file, line, limit.message));
        }
        line = reader.line();
    }
    Ok(())
}

pub(super) fn row_limit(file: &str, header: Row<'_>, of: LimitOf<'_>) -> Result<RowLimit, Error> {
    of(&header.texts().collect::<Vec<_>>())
        .map_err(|fault| Error::at_line(file, header.line, fault))
}

/// Shows `visit` the cells of the columns called `names`, row by row, until it returns false. A
/// column that the table lacks gives `None`. Rows that are not as wide as the header are left out.
pub(crate) fn preview<const N: usize>(
    text: &str,
    columns: &[Column<'_>],
    names: [&str; N],
    mut visit: impl FnMut([Option<&str>; N]) -> bool,
) -> Option<()> {
    let Top { grid, mut reader } = Top::of("", text, columns)?;
    let header = grid.row(grid.len() - 1);
    let located = header::locate("", header, columns).ok()?;
    let places = names.map(|name| Some(located.iter().find(|(known, _)| known == name)?.1));
    while !reader.is_done() {
        let (mut cells, mut column) = ([const { None::<Cow<'_, str>> }; N], 0);
        loop {
            let field = reader.field().ok()?;
            if let Some(wanted) = places.iter().position(|&place| place == Some(column)) {
                cells[wanted] = Some(field);
            }
            column += 1;
            if !reader.pass_separator() {
                break;
            }
        }
        if column == header.fields {
            visit(cells.each_ref().map(|cell| cell.as_deref().map(text::trim))).then_some(())?;
        }
    }
    Some(())
}

/// The rows of a table down to its header, and a reader of the rest.
struct Top<'a> {
    grid: Grid,
    reader: Reader<'a>,
}

impl<'a> Top<'a> {
    /// `None` if no header has the required `columns`, which is for the table's reader to explain.
    fn of(file: &'a str, text: &'a str, columns: &[Column<'_>]) -> Option<Self> {
        let (separator, header) = choose_separator(text, columns);
        header.complete.then_some(())?;
        let (mut grid, rows) = (Grid::default(), header.row + 1);
        let reader = delimited::split(file, text, separator, rows, &mut grid).ok()?;
        (grid.len() == rows).then_some(Self { grid, reader })
    }
}

/// A row without content is dropped, however many separators it has.
fn has_content(row: &str) -> bool {
    row.bytes().any(|byte| byte.is_ascii_alphanumeric())
}
