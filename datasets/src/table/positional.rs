//! Tables whose headings the reader cannot know, so that it must choose its columns by position.
//!
//! Where no known heading marks the header, it is the first row as wide as the rows of numbers.

use std::collections::{BTreeMap, HashSet};

use super::body::Body;
use super::grid::{Cell, Grid, Kind, Row};
use super::header::{self, Match, SEARCHED_ROWS, bare_key, key};
use super::number::{self, Evidence};
use super::totals::mentions_total;
use super::workbook::{UNCALCULATED, Workbook, is_workbook};
use super::{Column, Table, TableOptions, census, choose_separator, delimited, read_worksheet};
use crate::{Error, text};

/// No spreadsheet is wider.
const MAX_COLUMNS: usize = 1 << 14;
/// The shape of a table is judged by this many bytes at most, which hold a few of the widest rows.
const TOP_BYTES: usize = 2 << 20;

#[doc(hidden)]
impl Table {
    /// Reads a table and names none of its columns. `usual` columns help to find the header.
    pub fn with_any_columns(
        file: &str,
        bytes: &[u8],
        usual: &[Column<'_>],
        options: &TableOptions,
    ) -> Result<Self, Error> {
        text::check_size(file, bytes.len() as u64)?;
        let (mut grid, separator, header) = if is_workbook(bytes) {
            let (grid, header) = any_worksheet(file, bytes, usual, options.sheet.as_deref())?;
            (grid, None, header)
        } else {
            let (grid, separator, header) =
                any_delimited(file, &text::decode_data(file, bytes)?, usual)?;
            (grid, Some(separator), header)
        };
        let wanted = header::locate(file, grid.row(header), usual).unwrap_or_default();
        let body = Body::read(file, &mut grid, header, separator, &[], &wanted)?;
        let mut table = Self {
            file: file.to_owned(),
            grid,
            separator,
            header,
            body,
            columns: Vec::new(),
            options: options.clone(),
            notices: Vec::new(),
        };
        check_width(file, table.header(), table.width())?;
        // Results under an ordinary name may add up by chance.
        let (first, last) = (table.row(0), table.row(table.len() - 1));
        if last.texts().any(mentions_total) || last.filled().count() < first.filled().count() {
            table.leave_out_last_total()?;
        }
        Ok(table)
    }

    /// What a heading is recognised by: with its unit, and without.
    pub fn heading_keys(heading: &str) -> [String; 2] {
        [key(heading), bare_key(heading)]
    }

    /// Whether a cell is a number with either decimal mark.
    pub fn is_number(cell: &str) -> bool {
        !cell.is_empty() && number::evidence(cell) != Evidence::NotANumber
    }

    /// The number of columns, with or without a heading.
    pub fn width(&self) -> usize {
        self.rows()
            .map(Row::width)
            .fold(self.header().width(), usize::max)
    }

    /// The cell of a data row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.row(row).cell(column).text
    }

    /// Refuses a column in which a workbook has a formula without its result.
    pub fn check_formulas(&self, column: usize) -> Result<(), Error> {
        let uncalculated = self
            .rows()
            .position(|row| row.cell(column).is_uncalculated());
        uncalculated.map_or(Ok(()), |row| {
            Err(self.error(row, format!("in column {}, {UNCALCULATED}", column + 1)))
        })
    }

    /// An error that points at the header.
    pub fn layout_error(&self, message: impl Into<String>) -> Error {
        self.header_error(message)
    }

    /// Gives these names, and no others, to the columns at these positions.
    pub fn name_columns(&mut self, columns: &[(&str, usize)]) {
        self.columns = columns
            .iter()
            .map(|&(name, at)| (name.to_owned(), at))
            .collect();
    }

    /// Narrows the data to these rows, of which there must be one at least.
    pub fn keep_rows(&mut self, rows: &[usize]) {
        self.body.data = rows.iter().map(|&row| self.body.data[row]).collect();
    }

    /// The numbers that a named column has in these rows.
    pub fn numbers_in(&mut self, name: &str, rows: &[usize]) -> Result<Vec<f64>, Error> {
        let all = self.body.data.clone();
        self.keep_rows(rows);
        let numbers = self.numbers(name);
        self.body.data = all;
        numbers
    }

    /// Whether a column has a number that only one decimal mark can explain.
    pub fn shows_decimal_mark(&self, column: usize) -> bool {
        let mut cells = self.rows().map(|row| row.cell(column));
        cells.any(|cell| {
            !cell.is_numeric() && matches!(number::evidence(cell.text), Evidence::Shows(_))
        })
    }
}

/// How the top of a grid looks as a table. The greater is the likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    has_several_columns: bool,
    header_is_text: bool,
    /// Words in names would pass for columns, so spaces are the last separator to be believed.
    is_delimited: bool,
    numbers: usize,
    header: usize,
    /// R's `write.table` gives the column of row names no heading, not even an empty one.
    lacks_first_heading: bool,
}

impl Shape {
    fn of(grid: &Grid, usual: &[Column<'_>], separator: Option<u8>) -> Option<Self> {
        let numbers = |row: Row<'_>| {
            let is_number = |cell: Cell<'_>| cell.is_uncalculated() || Table::is_number(cell.text);
            row.filled().filter(|&(_, cell)| is_number(cell)).count()
        };
        let rows = || (0..grid.len()).map(|index| grid.row(index));
        let data = || rows().filter(|&row| numbers(row) > 0);
        let width = commonest(data().map(Row::width))?;
        let filled = commonest(data().map(|row| row.filled().count()))?;
        let lacks_first_heading = |index: usize| {
            let (header, mut names) = (grid.row(index), HashSet::new());
            let is_named = |row: Row<'_>| {
                row.fields == header.fields + 1
                    && numbers(row) > 0
                    && names.insert(row.cell(0).text.to_owned())
            };
            separator.is_some()
                && header.width() > 1
                && header.width() + 1 == width
                && index + 1 < grid.len()
                && rows().skip(index + 1).all(is_named)
        };
        let is_wide = |&index: &usize| {
            let row = grid.row(index);
            let named = row.filled().count();
            let gives_way_to = |next: Row<'_>| {
                numbers(next) == 0
                    && (row.label().starts_with('#') || next.filled().count() > named)
            };
            let spans = row.width() >= width || (named > 1 && row.fields >= width);
            named + 1 >= filled
                && (spans || lacks_first_heading(index))
                && !rows().nth(index + 1).is_some_and(gives_way_to)
        };
        let known = Match::find(grid, usual);
        let header = match known.columns {
            2.. => known.row,
            _ => (0..grid.len()).find(is_wide)?,
        };
        Some(Self {
            has_several_columns: width > 1,
            header_is_text: numbers(grid.row(header)) == 0,
            is_delimited: separator != Some(b' '),
            numbers: rows().map(numbers).sum(),
            header,
            lacks_first_heading: lacks_first_heading(header),
        })
    }
}

/// The largest of the values that occur most often.
fn commonest(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    Some(counts.into_iter().max_by_key(|&(_, count)| count)?.0)
}

fn check_width(file: &str, header: Row<'_>, width: usize) -> Result<(), Error> {
    if width > MAX_COLUMNS {
        let message = format!(
            "the table has more than {MAX_COLUMNS} columns; give each result a row of its own"
        );
        return Err(Error::at_line(file, header.line, message));
    }
    Ok(())
}

fn no_numbers(file: &str) -> Error {
    let message = format!(
        "its first {SEARCHED_ROWS} rows hold no table of numbers; give it a header, and put each number in a cell of its own, with no unit"
    );
    Error::in_file(file, message)
}

fn any_delimited(file: &str, text: &str, usual: &[Column<'_>]) -> Result<(Grid, u8, usize), Error> {
    let start = &text[..text.floor_char_boundary(TOP_BYTES)];
    let start = match start.rfind(['\n', '\r']) {
        Some(end) if start.len() < text.len() && end > TOP_BYTES / 2 => &start[..end],
        _ => start,
    };
    let top_with = |separator| {
        let mut top = Grid::default();
        // A fault is reported when the whole text is split.
        let _ = delimited::split(file, start, separator, SEARCHED_ROWS, &mut top);
        top
    };
    let shape_with = |&separator: &u8| {
        Some((
            Shape::of(&top_with(separator), usual, Some(separator))?,
            separator,
        ))
    };
    let (separator, known) = choose_separator(text, usual);
    let (separator, header, lacks_first_heading) = if known.complete {
        let lacks = shape_with(&separator).is_some_and(|(shape, _)| shape.lacks_first_heading);
        (separator, known.row, lacks)
    } else {
        let announced = delimited::announced_separator(text).filter(u8::is_ascii);
        let separators = announced.as_slice().iter().chain(&delimited::SEPARATORS);
        let (shape, separator) = separators
            .rev()
            .filter_map(shape_with)
            .filter(|(shape, _)| shape.is_delimited || shape.header_is_text)
            .max_by_key(|&(shape, _)| shape)
            .ok_or_else(|| no_numbers(file))?;
        (separator, shape.header, shape.lacks_first_heading)
    };
    let top = top_with(separator);
    if header < top.len() {
        check_width(file, top.row(header), top.row(header).width())?;
    }
    census::check_cells(file, text, separator)?;
    let mut grid = Grid::default();
    delimited::split(file, text, separator, usize::MAX, &mut grid)?;
    if lacks_first_heading {
        grid = with_first_heading(file, &grid, header)?;
    }
    Ok((grid, separator, header))
}

fn with_first_heading(file: &str, grid: &Grid, header: usize) -> Result<Grid, Error> {
    let mut mended = Grid::default();
    for index in 0..grid.len() {
        let row = grid.row(index);
        for cell in (index == header)
            .then_some("")
            .into_iter()
            .chain(row.texts())
        {
            mended.push(file, cell, Kind::Text)?;
        }
        mended.end_row(row.line);
    }
    Ok(mended)
}

fn any_worksheet(
    file: &str,
    bytes: &[u8],
    usual: &[Column<'_>],
    sheet: Option<&str>,
) -> Result<(Grid, usize), Error> {
    let mut workbook = Workbook::open(file, bytes)?;
    let mut tables = Vec::new();
    for name in workbook.sheets(sheet)?.into_iter().take(256) {
        let top = workbook.read(&name, SEARCHED_ROWS)?;
        if Match::find(&top, usual).complete {
            return read_worksheet(file, bytes, usual, sheet, None);
        }
        tables.extend(Shape::of(&top, usual, None).map(|shape| (name, shape)));
    }
    match &tables[..] {
        [] => Err(no_numbers(file)),
        [(name, shape)] => Ok((workbook.read(name, usize::MAX)?, shape.header)),
        _ => {
            let names = text::list(tables.iter().map(|(name, _)| name.as_str()));
            let message =
                format!("the sheets {names} all have numbers; name the one to read with --sheet");
            Err(Error::in_file(file, message))
        }
    }
}
