//! Recognises a table of flights: in Volery's own layout, or as others publish them.

use chrono::NaiveDate;

use super::FlightOptions;
use super::columns::COLUMNS;
use super::headings::{self, Role};
use super::months::{days_in_months, has_day_numbers, months};
use crate::Error;
use crate::table::Table;
use crate::text::{self, quote};

/// The columns that a table in any layout may have.
const PLACES: &[Role] = &[
    ("origin_city", &["origin city name"]),
    ("origin_country", &["origin country code"]),
    ("origin_country_name", &[]),
    (
        "destination_city",
        &["destination city name", "dest city", "dest city name"],
    ),
    (
        "destination_country",
        &["destination country code", "dest country"],
    ),
    ("destination_country_name", &["dest country name"]),
];

const SEATS: &[Role] = &[
    ("seats", &["seats available", "asientos"]),
    (
        "aircraft",
        &["typecode", "ac type", "aircraft type", "equipment"],
    ),
];

/// What makes a row a flight. `unique carrier` goes before `carrier`, whose codes get reused.
const ESSENTIALS: &[Role] = &[
    (
        "date",
        &["flight date", "fl date", "fecha", "arrival date", "day"],
    ),
    (
        "origin",
        &[
            "origen",
            "from",
            "origin airport",
            "origin iata",
            "origin icao",
            "departure airport",
            "adep",
        ],
    ),
    (
        "destination",
        &[
            "destino",
            "to",
            "dest",
            "destination airport",
            "destination iata",
            "destination icao",
            "arrival airport",
            "ades",
        ],
    ),
    (
        "airline",
        &[
            "unique carrier",
            "op unique carrier",
            "companyia",
            "carrier",
            "airline code",
            "operator",
            "ac operator",
            "airline name",
            "unique carrier name",
            "carrier name",
        ],
    ),
    ("passengers", &["pasajeros", "pax"]),
];

const OTHERS: &[Role] = &[
    ("year", &[]),
    ("month", &["year month"]),
    ("day_of_month", &[]),
    ("callsign", &[]),
    ("flights", &["departures performed", "number of flights"]),
];

pub(super) fn roles() -> Vec<Role> {
    let mut roles = [ESSENTIALS, OTHERS, SEATS, PLACES].concat();
    for column in COLUMNS.iter().map(|column| column.spellings()) {
        if roles.iter().all(|role| role.0 != column.0) {
            roles.push(column);
        }
    }
    roles
}

/// The columns that can be given a heading.
pub fn column_names() -> Vec<&'static str> {
    roles().into_iter().map(|role| role.0).collect()
}

/// A table of flights.
pub(super) struct FlightTable {
    pub file: String,
    pub table: Table,
    /// Whether it has Volery's own layout, whose every row is a flight to decide on.
    pub is_plain: bool,
    /// Which headings were read, where several fitted.
    pub choices: Vec<String>,
}

impl FlightTable {
    /// `is_dated` says whether the file's name has a date.
    pub fn read(
        file: &str,
        bytes: &[u8],
        is_dated: bool,
        options: &FlightOptions,
    ) -> Result<Self, Error> {
        let mut refusal = None;
        if options.columns.is_empty() {
            match Table::from_bytes(file, bytes, COLUMNS, &options.table) {
                Ok(table) if has_day_numbers(&table) || !(is_dated || table.has("date")) => {}
                Ok(mut table) => {
                    headings::adopt(&mut table, PLACES);
                    if options.load_factor.is_some() {
                        headings::adopt(&mut table, SEATS);
                    }
                    return Ok(Self {
                        file: file.to_owned(),
                        table,
                        is_plain: true,
                        choices: Vec::new(),
                    });
                }
                Err(error) if error.is_about_header() => refusal = Some(error),
                Err(error) => return Err(with_advice(error)),
            }
        }
        let mut table = match (
            headings::read(
                file,
                bytes,
                &roles(),
                ("columns", &options.columns),
                &options.table,
            ),
            refusal,
        ) {
            (Ok(table), Some(refusal)) if !ESSENTIALS.iter().any(|role| table.has(role.0)) => {
                return Err(refusal.noting("`columns` can name other headings"));
            }
            (table, _) => table.map_err(with_advice)?,
        };
        check_essentials(&table, is_dated)?;
        table.leave_out_last_total()?;
        let is_open = |role: &&Role| options.columns.iter().all(|(name, _)| name != role.0);
        let choice = |role: &Role| {
            let others = Some(headings::passed_over(&table, role)).filter(|it| !it.is_empty())?;
            Some(format!(
                "`{}` is read from {}, not from {}; `columns` chooses another",
                role.0,
                table.heading(role.0).ok()?,
                text::list(others)
            ))
        };
        let choices = ESSENTIALS
            .iter()
            .filter(is_open)
            .filter_map(choice)
            .collect();
        Ok(Self {
            file: file.to_owned(),
            table,
            is_plain: false,
            choices,
        })
    }

    pub fn has_day_numbers(&self) -> bool {
        has_day_numbers(&self.table)
    }

    pub fn is_monthly(&self) -> bool {
        self.table.has("month") && !self.table.has("date") && !self.table.has("day_of_month")
    }

    /// Each row's date, and whether the rows are monthly totals. `day` is the date in the file's name.
    pub fn dates(&self, day: Option<NaiveDate>) -> Result<(Vec<NaiveDate>, bool), Error> {
        let table = &self.table;
        let dates = match day {
            _ if self.is_monthly() => months(table)?,
            _ if has_day_numbers(table) => days_in_months(table, "date")?,
            _ if table.has("date") => table.dates("date")?,
            _ if table.has("month") => days_in_months(table, "day_of_month")?,
            Some(day) => vec![day; table.len()],
            None => table.dates("date")?,
        };
        Ok((dates, self.is_monthly()))
    }
}

fn with_advice(error: Error) -> Error {
    match error.message().contains("could both be") {
        true => error.noting("or choose one with `columns`"),
        false => error,
    }
}

fn check_essentials(table: &Table, is_dated: bool) -> Result<(), Error> {
    let needs: [&[&str]; 5] = [
        &["origin"],
        &["destination"],
        &["airline", "callsign"],
        &["passengers", "seats", "aircraft"],
        &["date", "month"],
    ];
    let needs = needs[..if is_dated { 4 } else { 5 }].iter();
    let missing: Vec<_> = needs
        .filter(|names| !names.iter().any(|name| table.has(name)))
        .collect();
    let Some(first) = missing.first() else {
        return Ok(());
    };
    let describe = |names: &&&[&str]| match &names[1..] {
        [] => quote(names[0]),
        others => format!(
            "{} (or {})",
            quote(names[0]),
            text::list(others.iter().copied())
        ),
    };
    let message = format!(
        "the header has no column {}; it has {}. Name the heading, as in `columns = {{ {} = \"HEADING\" }}`",
        missing
            .iter()
            .map(describe)
            .collect::<Vec<_>>()
            .join(" and no column "),
        headings::present(table),
        first[0]
    );
    Err(table.header_error(message).for_key("columns"))
}
