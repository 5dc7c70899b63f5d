//! The one reader of tables with named columns: CSV, TSV and xlsx, however they were saved.
//!
//! Values are read a column at a time, because it takes the whole column to tell what `1,234` or
//! `03/04/2020` means. Where even that leaves it open, the error names the setting in
//! [`TableOptions`] that settles it.
//!
//! ```
//! use volery_datasets::table::{Column, Table, TableOptions};
//!
//! let columns = [Column::required("weight", &["mass"]), Column::optional("date", &[])];
//! let saved = "Stock list\r\n\r\nName;Mass (kg)\r\nanvil;1.234,5\r\n";
//! let table = Table::from_bytes("stock.csv", saved.as_bytes(), &columns, &TableOptions::default())?;
//! assert_eq!(table.numbers("weight")?, [1234.5]);
//! # Ok::<(), volery_datasets::Error>(())
//! ```

mod archive;
mod body;
mod census;
mod date;
mod delimited;
mod grid;
mod header;
pub(crate) mod number;
mod options;
mod positional;
pub(crate) mod sheet;
pub(crate) mod totals;
mod values;
mod workbook;

use std::path::Path;

use body::Body;
#[cfg(test)]
pub(crate) use census::check_cells;
pub(crate) use census::{LimitOf, RowLimit, check_rows, preview};
pub use date::parse_date;
use grid::Grid;
pub use grid::MAX_CELLS;
pub(crate) use grid::{Cell, Row};
pub use header::Column;
use header::{Match, SEARCHED_ROWS};
pub(crate) use header::{bare_key, key};
pub use options::{DateOrder, DecimalMark, TableOptions};
pub(crate) use values::boolean;
use workbook::Workbook;
pub(crate) use workbook::is_workbook;

use crate::{Error, text};

/// A table with at least one row of data. Rows are counted from 0, and columns are called by the
/// names of the [`Column`]s that were asked for.
#[derive(Debug)]
pub struct Table {
    file: String,
    grid: Grid,
    /// Absent for a worksheet.
    separator: Option<u8>,
    header: usize,
    body: Body,
    columns: Vec<(String, usize)>,
    options: TableOptions,
    notices: Vec<String>,
}

impl Table {
    /// Reads the table in a file. Its content, not its name, decides how.
    pub fn read(
        path: &Path,
        columns: &[Column<'_>],
        options: &TableOptions,
    ) -> Result<Self, Error> {
        Self::from_bytes(
            &path.display().to_string(),
            &text::read_bytes(path)?,
            columns,
            options,
        )
    }

    /// Reads a table in memory. `file` names it in messages.
    pub fn from_bytes(
        file: &str,
        bytes: &[u8],
        columns: &[Column<'_>],
        options: &TableOptions,
    ) -> Result<Self, Error> {
        let mut table = Self::with_labelled_rows(file, bytes, columns, options, &[], None)?;
        table.leave_out_last_total()?;
        Ok(table)
    }

    /// Sets aside the rows that start with one of `labels`, and leaves totals to the caller.
    /// A worksheet that is plainly past `limit` is refused unread; for a text, see [`check_rows`].
    pub(crate) fn with_labelled_rows(
        file: &str,
        bytes: &[u8],
        columns: &[Column<'_>],
        options: &TableOptions,
        labels: &[&str],
        limit: Option<LimitOf<'_>>,
    ) -> Result<Self, Error> {
        text::check_size(file, bytes.len() as u64)?;
        let (mut grid, separator, header) = if is_workbook(bytes) {
            let (grid, header) =
                read_worksheet(file, bytes, columns, options.sheet.as_deref(), limit)?;
            (grid, None, header)
        } else {
            let (grid, separator, header) =
                read_delimited(file, &text::decode_data(file, bytes)?, columns)?;
            (grid, Some(separator), header)
        };
        if grid.len() == 0 {
            return Err(Error::in_file(file, "the table is empty"));
        }
        let columns = header::locate(file, grid.row(header), columns)?;
        let mut body = Body::read(file, &mut grid, header, separator, labels, &columns)?;
        let is_labelled = |&row: &u32| grid.row(row as usize).is_labelled(labels);
        body.labelled.extend((0..header as u32).filter(is_labelled));
        Ok(Self {
            file: file.to_owned(),
            grid,
            separator,
            header,
            body,
            columns,
            options: options.clone(),
            notices: Vec::new(),
        })
    }

    /// The number of data rows.
    #[expect(clippy::len_without_is_empty, reason = "a table is never empty")]
    pub fn len(&self) -> usize {
        self.body.data.len()
    }

    /// Whether the table has this one of the columns that were asked for.
    pub fn has(&self, name: &str) -> bool {
        self.columns.iter().any(|(known, _)| known == name)
    }

    /// The header as the file spells it.
    pub fn headers(&self) -> Vec<&str> {
        self.header().texts().collect()
    }

    /// What the reader did that its user should be told, such as leaving out a row of totals.
    #[doc(hidden)]
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The line on which a data row starts.
    pub fn line(&self, row: usize) -> usize {
        self.row(row).line
    }

    /// An error that points at a data row.
    pub fn error(&self, row: usize, message: impl Into<String>) -> Error {
        Error::at_line(&self.file, self.line(row), message)
    }

    pub(crate) fn header_error(&self, message: impl Into<String>) -> Error {
        Error::at_line(&self.file, self.header().line, message)
    }

    /// Gives a name to a column that was not asked for.
    pub(crate) fn adopt(&mut self, name: String, column: usize) {
        self.columns.push((name, column));
    }

    /// Calls these columns by these names, in place of those that were asked for.
    pub(crate) fn rename(&mut self, columns: Vec<(String, usize)>) {
        self.columns = columns;
    }

    /// Whether a column was asked for or adopted.
    pub(crate) fn is_used(&self, column: usize) -> bool {
        self.name_of(column).is_some()
    }

    pub(crate) fn name_of(&self, column: usize) -> Option<&str> {
        let found = self.columns.iter().find(|&&(_, used)| used == column);
        found.map(|(name, _)| name.as_str())
    }

    /// The notice that names the columns with content that were neither asked for nor adopted.
    pub(crate) fn ignored_columns(&self) -> Option<String> {
        let mut has_content = Vec::new();
        for (column, _) in self.rows().flat_map(Row::filled) {
            has_content.resize(has_content.len().max(column + 1), false);
            has_content[column] = true;
        }
        let ignored: Vec<String> = (0..has_content.len())
            .filter(|&column| has_content[column] && !self.is_used(column))
            .map(|column| match self.header().cell(column).text {
                "" => format!("(column {}, which has no heading)", column + 1),
                heading => heading.to_owned(),
            })
            .collect();
        let list = text::list(ignored.iter().map(String::as_str));
        match ignored.len() {
            0 => None,
            1 => Some(format!("the column {list} was ignored")),
            _ => Some(format!("the columns {list} were ignored")),
        }
    }

    /// A column's heading as the file spells it, quoted for a message.
    pub(crate) fn heading(&self, name: &str) -> Result<String, Error> {
        Ok(text::quote(self.header().cell(self.position(name)?).text))
    }

    pub(crate) fn labelled_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.body
            .labelled
            .iter()
            .map(|&row| self.grid.row(row as usize))
    }

    pub(crate) fn header(&self) -> Row<'_> {
        self.grid.row(self.header)
    }

    pub(crate) fn position(&self, name: &str) -> Result<usize, Error> {
        let found = self.columns.iter().find(|(known, _)| known == name);
        found.map(|&(_, column)| column).ok_or_else(|| {
            self.header_error(format!("the header has no column {}", text::quote(name)))
        })
    }

    /// Keeps the data rows whose numbers pass `test`, of which there must be one.
    pub(crate) fn retain_rows(&mut self, test: impl Fn(usize) -> bool) {
        let mut rows = 0..;
        self.body.data.retain(|_| rows.next().is_some_and(&test));
    }

    pub(crate) fn row(&self, row: usize) -> Row<'_> {
        self.grid.row(self.body.data[row] as usize)
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.body
            .data
            .iter()
            .map(|&row| self.grid.row(row as usize))
    }
}

/// Whether some row near the top of a text has all the required `columns`.
pub(crate) fn has_header(text: &str, columns: &[Column<'_>]) -> bool {
    choose_separator(text, columns).1.complete
}

/// The separator under which some row is most like the header, and that row.
fn choose_separator(text: &str, columns: &[Column<'_>]) -> (u8, Match) {
    let announced = delimited::announced_separator(text).filter(u8::is_ascii);
    let separators = announced.as_slice().iter().chain(&delimited::SEPARATORS);
    let top = &text[..text.floor_char_boundary(1 << 18)];
    let mut best: Option<(u8, Match)> = None;
    for &separator in separators {
        let mut grid = Grid::default();
        // A fault below the header is reported when the whole text is split.
        let _ = delimited::split("", top, separator, SEARCHED_ROWS, &mut grid);
        let found = Match::find(&grid, columns);
        // The words of a title, or of headings such as "net weight", would pass for columns.
        let credible =
            separator != b' ' || (found.complete && best.is_none_or(|(_, best)| best.columns == 0));
        if credible && best.is_none_or(|(_, best)| found.beats(best)) {
            best = Some((separator, found));
        }
    }
    match best {
        Some(best) if best.1.columns > 0 || announced.is_some() => best,
        _ => (likeliest_separator(top), Match::default()),
    }
}

/// Where no heading is known, the separator with which a message can best quote the first line.
fn likeliest_separator(text: &str) -> u8 {
    let line = text::lines(text)
        .find(|line| !text::trim(line).is_empty())
        .unwrap_or("");
    let is_numbers = line
        .split_whitespace()
        .all(|word| word.parse::<f64>().is_ok());
    let found = b"\t;|,"
        .iter()
        .find(|&separator| line.as_bytes().contains(separator));
    found
        .copied()
        .unwrap_or(if is_numbers { b' ' } else { b',' })
}

fn read_delimited(
    file: &str,
    text: &str,
    columns: &[Column<'_>],
) -> Result<(Grid, u8, usize), Error> {
    let (separator, header) = choose_separator(text, columns);
    census::check_cells(file, text, separator)?;
    let mut grid = Grid::default();
    delimited::split(file, text, separator, usize::MAX, &mut grid)?;
    Ok((grid, separator, header.row))
}

fn read_worksheet(
    file: &str,
    bytes: &[u8],
    columns: &[Column<'_>],
    sheet: Option<&str>,
    limit: Option<LimitOf<'_>>,
) -> Result<(Grid, usize), Error> {
    let mut workbook = Workbook::open(file, bytes)?;
    let mut sheets = Vec::new();
    for name in workbook.sheets(sheet)?.into_iter().take(256) {
        let found = Match::find(&workbook.read(&name, SEARCHED_ROWS)?, columns);
        sheets.push((name, found));
    }
    let complete: Vec<&str> = sheets
        .iter()
        .filter(|(_, found)| found.complete)
        .map(|(name, _)| name.as_str())
        .collect();
    if complete.len() > 1 {
        let message = format!(
            "the sheets {} all have the columns; set `sheet` to the one to read",
            text::list(complete)
        );
        return Err(Error::in_file(file, message));
    }
    let best = sheets
        .iter()
        .reduce(|best, sheet| if sheet.1.beats(best.1) { sheet } else { best });
    let (name, header) =
        best.ok_or_else(|| Error::in_file(file, "the workbook has no visible sheet"))?;
    if let Some(limit_of) = limit.filter(|_| header.complete) {
        let top = workbook.read(name, header.row + 1)?;
        let limit = census::row_limit(file, top.row(header.row), limit_of)?;
        if workbook.least_data_rows(name, &top) > limit.rows {
            return Err(Error::in_file(file, limit.message));
        }
    }
    Ok((workbook.read(name, usize::MAX)?, header.row))
}

/// A worksheet without a header as text, with a line for each row and tabs between its cells.
pub(crate) fn worksheet_text(
    file: &str,
    bytes: &[u8],
    sheet: Option<&str>,
) -> Result<String, Error> {
    let mut workbook = Workbook::open(file, bytes)?;
    let name = &workbook.only_filled_sheet(sheet)?;
    let grid = workbook.read(name, usize::MAX)?;
    let (mut text, mut line) = (String::new(), 1);
    for row in (0..grid.len()).map(|row| grid.row(row)) {
        // A sheet has at most 2^20 rows, whatever a damaged one says.
        text.extend((line..row.line.min(1 << 20)).map(|_| '\n'));
        for cell in (0..row.width()).map(|column| row.cell(column)) {
            if cell.is_uncalculated() {
                return Err(Error::at_line(file, row.line, workbook::UNCALCULATED));
            }
            text.extend([&cell.text.replace(char::is_whitespace, "_"), "\t"]);
        }
        text.push('\n');
        line = row.line + 1;
    }
    Ok(text)
}

#[cfg(test)]
mod tests;
