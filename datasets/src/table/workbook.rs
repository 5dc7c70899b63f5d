//! Reads the cells of an xlsx workbook.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Cursor};
use std::panic::{self, AssertUnwindSafe};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::{self, NumberRows};
use super::grid::{Grid, Kind};
use crate::{Error, text};

/// So many rows that start with a word are allowed to be capacities, remarks or headers.
const DOUBTFUL_ROWS: usize = 1000;

pub(super) const UNCALCULATED: &str = "the cell is a formula that was never calculated; open the \
    workbook in a spreadsheet program, recalculate it and save it, or write the value in its place";

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(super) struct Workbook<'a> {
    file: &'a str,
    xlsx: Xlsx<Cursor<&'a [u8]>>,
    /// Whether a formula's result of 0 or nothing is only a stand-in.
    awaits_calculation: bool,
    number_rows: HashMap<String, NumberRows>,
}

impl<'a> Workbook<'a> {
    pub fn open(file: &'a str, bytes: &'a [u8]) -> Result<Self, Error> {
        let number_rows = archive::survey(file, bytes)?;
        let xlsx = guarded(file, || {
            Xlsx::new(Cursor::new(bytes)).map_err(|cause| damaged(file, cause))
        })?;
        Ok(Self {
            file,
            xlsx,
            awaits_calculation: awaits_calculation(bytes),
            number_rows,
        })
    }

    /// At least this many rows of data are below the last row of `top`, the sheet's header.
    pub fn least_data_rows(&self, sheet: &str, top: &Grid) -> usize {
        let rows = self.number_rows.get(sheet).copied().unwrap_or_default();
        // A date is stored as a number too.
        let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        let above = (0..top.len()).filter(|&row| {
            let mut cells = top.row(row).filled();
            cells.next().is_some_and(|(_, cell)| has_digit(cell.text))
        });
        (rows.starting_with_one + rows.starting_otherwise.saturating_sub(DOUBTFUL_ROWS))
            .saturating_sub(above.count())
    }

    /// The sheet called `wanted`, or else all visible ones.
    pub fn sheets(&self, wanted: Option<&str>) -> Result<Vec<String>, Error> {
        let sheets = self
            .xlsx
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let Some(wanted) = wanted else {
            let visible = sheets.filter(|sheet| sheet.visible == SheetVisible::Visible);
            return Ok(visible.map(|sheet| sheet.name.clone()).collect());
        };
        let names: Vec<&str> = sheets.map(|sheet| sheet.name.as_str()).collect();
        let plain = |name: &str| name.trim().to_lowercase();
        match names.iter().find(|name| plain(name) == plain(wanted)) {
            Some(&name) => Ok(vec![name.to_owned()]),
            None => Err(Error::in_file(
                self.file,
                text::unknown("sheet", wanted, &names),
            )),
        }
    }

    /// The sheet called `wanted`, or else the one visible sheet that has content.
    pub fn only_filled_sheet(&mut self, wanted: Option<&str>) -> Result<String, Error> {
        let mut filled = Vec::new();
        for name in self.sheets(wanted)?.into_iter().take(256) {
            if self.read(&name, 1)?.len() > 0 {
                filled.push(name);
            }
        }
        let message = match &filled[..] {
            [name] => return Ok(name.clone()),
            [] => "the table is empty".to_owned(),
            names => format!(
                "the sheets {} all have content; set `sheet` to the one to read",
                text::list(names.iter().map(String::as_str))
            ),
        };
        Err(Error::in_file(self.file, message))
    }

    /// Reads cell by cell, since a sheet's stated range can be far larger than its content.
    pub fn read(&mut self, sheet: &str, most_rows: usize) -> Result<Grid, Error> {
        let file = self.file;
        guarded(file, || {
            let mut cells = self
                .xlsx
                .worksheet_cells_reader(sheet)
                .map_err(|cause| damaged(file, cause))?;
            let mut grid = Grid::default();
            let (mut row, mut next_column) = (0, 0);
            while let Some(cell) = cells
                .next_cell_with_formula_metadata()
                .map_err(|cause| damaged(file, cause))?
            {
                let spelled = if cell.formula.is_some()
                    && is_stand_in(&cell.value, self.awaits_calculation)
                {
                    Some(("=formula".to_owned(), Kind::Uncalculated))
                } else {
                    spell(&cell.value)
                };
                let Some((content, kind)) = spelled else {
                    continue;
                };
                let (cell_row, column) = cell.pos;
                if (cell_row, column) < (row, next_column) || column >= 1 << 14 {
                    return Err(damaged(file, "its cells are out of order"));
                }
                if cell_row > row {
                    grid.end_row(row as usize + 1);
                    (row, next_column) = (cell_row, 0);
                    if grid.len() >= most_rows {
                        break;
                    }
                }
                for _ in next_column..column {
                    grid.push(file, "", Kind::Text)?;
                }
                grid.push(file, &content, kind)?;
                next_column = column + 1;
            }
            grid.end_row(row as usize + 1);
            Ok(grid)
        })
    }
}

/// Libraries that write workbooks cannot calculate. They set `fullCalcOnLoad`, which a spreadsheet
/// program clears when it saves.
fn awaits_calculation(bytes: &[u8]) -> bool {
    let settings = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()
    };
    settings().is_some_and(|xml| {
        xml.split("fullCalcOnLoad").skip(1).any(|after| {
            after
                .trim_start_matches(['=', ' ', '"', '\''])
                .starts_with(['1', 't'])
        })
    })
}

/// Whether a formula's stored result stands in for one that nobody worked out.
fn is_stand_in(result: &DataRef<'_>, awaits_calculation: bool) -> bool {
    match result {
        DataRef::Empty => true,
        _ if !awaits_calculation => false,
        DataRef::Int(number) => *number == 0,
        DataRef::Float(number) => *number == 0.0,
        DataRef::DateTime(moment) => moment.as_f64() == 0.0,
        DataRef::String(text) => text.is_empty(),
        _ => false,
    }
}

fn spell(value: &DataRef<'_>) -> Option<(String, Kind)> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => (number.to_string(), Kind::Number),
        DataRef::Float(number) => (number.to_string(), Kind::Number),
        DataRef::Bool(truth) => (truth.to_string(), Kind::Text),
        DataRef::SharedString(text) => ((*text).to_owned(), Kind::Text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.clone(), Kind::Text)
        }
        DataRef::Error(error) => (error.to_string(), Kind::Text),
        DataRef::DateTime(moment) => {
            // A time is stored in days; as a bare number it would pass for hours.
            let days = moment.as_f64();
            if moment.is_duration() || !(1.0..3e6).contains(&days) {
                let seconds = (days * 86_400.0).round() as i64;
                (
                    format!(
                        "{}:{:02}:{:02}",
                        seconds / 3600,
                        seconds / 60 % 60,
                        seconds % 60
                    ),
                    Kind::Text,
                )
            } else {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                (format!("{year:04}-{month:02}-{day:02}"), Kind::Text)
            }
        }
    })
}

/// calamine indexes with numbers from the file, so a damaged one can make it panic.
fn guarded<T>(file: &str, read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged(file, "it is damaged")))
}

pub(super) fn damaged(file: &str, cause: impl Display) -> Error {
    let cause: String = text::printable(&cause.to_string())
        .chars()
        .take(200)
        .collect();
    Error::in_file(
        file,
        format!("cannot be read as an xlsx workbook ({cause}); save it again as .xlsx or CSV"),
    )
}
