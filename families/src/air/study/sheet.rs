//! Writes a worksheet. Text is only ever written as a string, so that no name becomes a formula.

use chrono::{Datelike, NaiveDate};
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};
use volery_display::text::printable;

/// Below the 32,767 characters that a cell holds, even if each takes two.
const MAX_CELL_LENGTH: usize = 16_000;

pub(super) enum Cell {
    Text(String),
    Heading(String),
    Day(NaiveDate),
    Whole(f64),
    Fine(f64),
    Share(f64),
}

pub(super) fn text(text: &str) -> Cell {
    Cell::Text(text.to_owned())
}

pub(super) fn heading(text: &str) -> Cell {
    Cell::Heading(text.to_owned())
}

/// A worksheet that is filled row by row.
pub(super) struct Sheet<'a> {
    sheet: &'a mut Worksheet,
    row: u32,
    /// Of headings, days, whole numbers, fine numbers and shares.
    formats: [Format; 5],
}

impl<'a> Sheet<'a> {
    pub fn new(workbook: &'a mut Workbook, name: &str, widths: &[f64]) -> Result<Self, XlsxError> {
        let sheet = workbook.add_worksheet().set_name(name)?;
        sheet.set_landscape().set_print_fit_to_pages(1, 0);
        for (column, &width) in (0..).zip(widths) {
            sheet.set_column_width(column, width)?;
        }
        let number = |format| Format::new().set_num_format(format);
        let heading = Format::new().set_bold().set_background_color(0xe8_edf2);
        let formats = [
            heading.set_text_wrap().set_align(FormatAlign::Top),
            number("yyyy-mm-dd").set_align(FormatAlign::Left),
            number("#,##0"),
            number("#,##0.000"),
            number("0.00%"),
        ];
        Ok(Self {
            sheet,
            row: 0,
            formats,
        })
    }

    pub fn add(&mut self, cells: impl IntoIterator<Item = Cell>) -> Result<(), XlsxError> {
        let (sheet, row) = (&mut *self.sheet, self.row);
        let [heading, date, whole, fine, share] = &self.formats;
        let safe =
            |text: &str| -> String { printable(text).chars().take(MAX_CELL_LENGTH).collect() };
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Text(text) => sheet.write_string(row, column, safe(&text)),
                Cell::Heading(text) => {
                    sheet.write_string_with_format(row, column, safe(&text), heading)
                }
                Cell::Day(day) => match excel_day(day) {
                    Ok(day) => sheet.write_datetime_with_format(row, column, day, date),
                    // Spreadsheets have no dates before 1900.
                    Err(_) => sheet.write_string(row, column, day.to_string()),
                },
                Cell::Whole(value) => sheet.write_number_with_format(row, column, value, whole),
                Cell::Fine(value) => sheet.write_number_with_format(row, column, value, fine),
                Cell::Share(value) => sheet.write_number_with_format(row, column, value, share),
            }?;
        }
        self.row += 1;
        Ok(())
    }

    /// Keeps the first row in view, with filters on this many columns.
    pub fn finish_table(self, columns: usize) -> Result<(), XlsxError> {
        self.sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        (self
            .sheet
            .autofilter(0, 0, self.row - 1, columns as u16 - 1))
        .map(drop)
    }
}

fn excel_day(day: NaiveDate) -> Result<ExcelDateTime, XlsxError> {
    ExcelDateTime::from_ymd(day.year() as u16, day.month() as u8, day.day() as u8)
}
