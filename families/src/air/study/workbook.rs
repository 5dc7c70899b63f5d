//! `plan.xlsx`: the order, every connection and the summary.
//!
//! Text is only ever written as a string, so that no name becomes a formula. Only the sheet of
//! connections has a timetable's headings, which is how a reader of timetables finds it.

use chrono::{Datelike, NaiveDate};
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError,
};
use volery_display::text::printable;

use super::countries::town;
use super::dates::day;
use super::questions::{Question, error_factors, ranking};
use super::{Costed, Study};
use crate::air::Case;
use crate::air::brief::{self, Subject, quantity::Quantity};
use crate::air::report::losses::{Account, Amounts};

/// Below the 32,767 characters that a cell holds, even if each takes two.
const MAX_CELL_LENGTH: usize = 16_000;

enum Cell {
    Text(String),
    Heading(String),
    Day(NaiveDate),
    Whole(f64),
    Fine(f64),
    Share(f64),
}

fn text(text: &str) -> Cell {
    Cell::Text(text.to_owned())
}

fn heading(text: &str) -> Cell {
    Cell::Heading(text.to_owned())
}

fn amount(quantity: Quantity, amounts: &Amounts) -> Cell {
    match quantity {
        Quantity::Infections => Cell::Fine(amounts.risk),
        _ => Cell::Whole(quantity.of(amounts)),
    }
}

/// A worksheet that is filled row by row.
struct Sheet<'a> {
    sheet: &'a mut Worksheet,
    row: u32,
    /// Of headings, days, whole numbers, fine numbers and shares.
    formats: [Format; 5],
}

impl<'a> Sheet<'a> {
    fn new(workbook: &'a mut Workbook, name: &str, widths: &[f64]) -> Result<Self, XlsxError> {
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

    fn add(&mut self, cells: impl IntoIterator<Item = Cell>) -> Result<(), XlsxError> {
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
    fn finish_table(self, columns: usize) -> Result<(), XlsxError> {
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

pub(super) fn bytes(study: &Study, case: &Case) -> Result<Vec<u8>, XlsxError> {
    let subject = Subject::new(case);
    let mut workbook = Workbook::new();
    // The time of writing would make the bytes differ from run to run.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    order(&mut workbook, study, &subject)?;
    connections(&mut workbook, study, &subject)?;
    summary(&mut workbook, study, &subject)?;
    workbook.save_to_buffer()
}

/// The origin's country, and the towns at both ends.
fn whereabouts(subject: &Subject<'_>, origin: u16, destination: u16) -> [Cell; 3] {
    let country = &subject.countries.all[subject.countries.of(origin)];
    [
        text(if country.known { &country.name } else { "" }),
        Cell::Text(town(subject.case, origin)),
        Cell::Text(town(subject.case, destination)),
    ]
}

fn order(workbook: &mut Workbook, study: &Study, subject: &Subject<'_>) -> Result<(), XlsxError> {
    let widths = [20., 22., 22., 9., 13., 12., 12., 13., 13., 13., 13., 13.];
    let mut sheet = Sheet::new(workbook, "Order", &widths)?;
    let mut headings = vec![
        "Country",
        "Origin city",
        "Destination city",
        "Origin",
        "Destination",
        "First day closed",
        "Last day closed",
    ];
    headings.extend(subject.quantities.iter().map(|it| it.loss_title()));
    sheet.add(headings.iter().map(|it| heading(it)))?;
    let (network, timetable) = (subject.network, &study.chosen.timetable);
    for route in subject.chapters(timetable).iter().flat_map(|it| &it.routes) {
        for span in route.when.spans(&subject.calendar) {
            let within = (route.connections.iter().copied()).filter(|&it| {
                (span.first..=span.last).contains(&day(network.connections[it].date))
            });
            let lost = Account::of(network, timetable, within).lost;
            let codes = [route.origin, route.destination].map(|it| text(&network.airport(it).code));
            sheet.add(
                (whereabouts(subject, route.origin, route.destination).into_iter())
                    .chain(codes)
                    .chain([span.first, span.last].map(Cell::Day))
                    .chain(subject.quantities.iter().map(|&it| amount(it, &lost))),
            )?;
        }
    }
    sheet.finish_table(headings.len())
}

fn connections(
    workbook: &mut Workbook,
    study: &Study,
    subject: &Subject<'_>,
) -> Result<(), XlsxError> {
    let widths = [
        12., 9., 13., 8., 20., 22., 22., 13., 13., 13., 13., 13., 16., 16.,
    ];
    let mut sheet = Sheet::new(workbook, "Connections", &widths)?;
    let mut headings = vec![
        "Date",
        "Origin",
        "Destination",
        "Open",
        "Country",
        "Origin city",
        "Destination city",
    ];
    headings.extend(subject.quantities.iter().map(|it| it.title()));
    let mut trials = vec![
        (
            "Share of other rankings that close it",
            study.found(Question::is_ranking),
        ),
        (
            "Share of risk errors that close it",
            study.found(Question::is_error),
        ),
    ];
    trials.retain(|it| !it.1.is_empty());
    headings.extend(trials.iter().map(|it| it.0));
    sheet.add(headings.iter().map(|it| heading(it)))?;
    for (index, connection) in subject.network.connections.iter().enumerate() {
        let code = |airport| text(&subject.network.airport(airport).code);
        let decision = [
            Cell::Day(day(connection.date)),
            code(connection.origin),
            code(connection.destination),
            Cell::Whole(study.chosen.timetable.get(index).into()),
        ];
        let amounts = Amounts::of(connection);
        let closing = |found: &[(Question, &Costed)]| {
            let closing = found.iter().filter(|it| !it.1.timetable.get(index));
            Cell::Share(closing.count() as f64 / found.len() as f64)
        };
        sheet.add(
            (decision.into_iter())
                .chain(whereabouts(
                    subject,
                    connection.origin,
                    connection.destination,
                ))
                .chain(subject.quantities.iter().map(|&it| amount(it, &amounts)))
                .chain(trials.iter().map(|it| closing(&it.1))),
        )?;
    }
    sheet.finish_table(headings.len())
}

fn summary(workbook: &mut Workbook, study: &Study, subject: &Subject<'_>) -> Result<(), XlsxError> {
    let mut sheet = Sheet::new(workbook, "Summary", &[46., 18., 18., 12.])?;
    let (
        case,
        Costed {
            total, evaluation, ..
        },
    ) = (subject.case, &study.chosen);
    sheet.add([heading(&case.name)])?;
    for line in study.headline(case).lines() {
        sheet.add([text(line.trim())])?;
    }
    sheet.add([])?;
    sheet.add(["", "On closed flights", "On all flights", "Share"].map(heading))?;
    for &quantity in &subject.quantities {
        sheet.add([
            text(quantity.title()),
            amount(quantity, &total.lost),
            amount(quantity, &total.all),
            Cell::Share(quantity.share(total)),
        ])?;
    }
    sheet.add([])?;
    sheet.add(
        [
            "What the overall cost counts",
            "Weight",
            "This plan",
            "Points",
        ]
        .map(heading),
    )?;
    for objective in ranking(&case.scenario.weights) {
        let (weight, value) = (
            case.scenario.weights[objective],
            evaluation.objectives[objective],
        );
        let points = Cell::Fine(100.0 * weight * value);
        sheet.add([
            text(brief::concern(objective)),
            Cell::Share(weight),
            Cell::Share(value),
            points,
        ])?;
    }
    let points =
        |title, fitness: f64| [text(title), text(""), text(""), Cell::Fine(100.0 * fitness)];
    sheet.add(points("Overall cost", evaluation.fitness))?;
    if let Some(bound) = study.bound {
        sheet.add(points(
            "No plan that meets the rules costs less than",
            bound,
        ))?;
    }
    let background = &case.background;
    let rules = background.rules.iter().map(|it| &it.description).collect();
    let assumptions: Vec<_> = background.assumptions.iter().collect();
    for (title, lines) in [("Rules", rules), ("Assumptions", assumptions)] {
        if !lines.is_empty() {
            sheet.add([])?;
            sheet.add([heading(title)])?;
            lines.iter().try_for_each(|line| sheet.add([text(line)]))?;
        }
    }
    errors(&mut sheet, study, subject)
}

/// The factor by which each trial multiplied each country's risk.
fn errors(sheet: &mut Sheet<'_>, study: &Study, subject: &Subject<'_>) -> Result<(), XlsxError> {
    let trials = study.error_trials();
    if trials.is_empty() {
        return Ok(());
    }
    let countries = &subject.countries;
    let factors: Vec<_> = trials
        .iter()
        .map(|&it| error_factors(it, countries))
        .collect();
    sheet.add([])?;
    let columns = trials
        .iter()
        .map(|&it| Cell::Heading(Question::Error(it).column()));
    sheet.add(
        ["Factors tried on the risk", "Code"]
            .map(heading)
            .into_iter()
            .chain(columns),
    )?;
    for (at, country) in countries.all.iter().enumerate() {
        let factors = factors.iter().map(|trial| Cell::Fine(trial[at]));
        sheet.add(
            [text(&country.name), text(&country.code)]
                .into_iter()
                .chain(factors),
        )?;
    }
    Ok(())
}
