//! Finds the tables of a window of days: in a data set, a folder of day files, or one file.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use super::columns::{COLUMNS, Rows};
use super::oversize::{Connections, LARGE};
use super::{Flights, Outbreak, Synthetic, airports};
use crate::sources::split_path;
use crate::table::{Table, TableOptions, parse_date};
use crate::{Error, Sources, text};

/// The name of the published flights into Spain in September 2020.
pub const SPAIN_2020: &str = "spain-2020";

const PUBLISHED_POSITIONS: &str = "coordenadasAeropuertos.csv";
const TABLE_ENDINGS: [&str; 4] = ["csv", "tsv", "xlsx", "xls"];

/// Which flights to read, and how.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FlightOptions {
    /// The first day; by default the first in the data.
    pub from: Option<NaiveDate>,
    /// The last day; by default the last in the data.
    pub to: Option<NaiveDate>,
    /// Whether a day without flights is expected.
    pub allow_missing_days: bool,
    /// Computes each flight's risk, in place of the column `risk`.
    pub outbreak: Option<Outbreak>,
    /// A table of airports' positions.
    pub airports: Option<String>,
    /// Settles what the tables leave open.
    pub table: TableOptions,
}

impl FlightOptions {
    pub(super) fn wants(&self, date: NaiveDate) -> bool {
        self.from.is_none_or(|from| from <= date) && self.to.is_none_or(|to| date <= to)
    }

    /// Refuses a window that is empty, or has a day that is not among `days`.
    fn check_window(
        &self,
        source: &str,
        days: &BTreeSet<NaiveDate>,
        lack: &str,
    ) -> Result<(), Error> {
        let (Some(&first), Some(&last)) = (days.first(), days.last()) else {
            let message = "the folder has no day files, which are named like 2020-09-17.csv";
            return Err(Error::in_file(source, message).for_key("flights"));
        };
        let (from, to) = (self.from.unwrap_or(first), self.to.unwrap_or(last));
        let fault = |key, message: String| Err(Error::in_file(source, message).for_key(key));
        if self.from.is_some() && self.to.is_some() && from > to {
            return Err(Error::new(format!(
                "the window is empty: `from` ({from}) is after `to` ({to})"
            ))
            .for_key("from"));
        }
        if !days.iter().any(|&day| self.wants(day)) {
            let key = if to < first { "to" } else { "from" };
            let window = match (self.from, self.to) {
                (Some(_), Some(_)) => format!("from {from} to {to}"),
                (Some(_), None) => format!("from {from} on"),
                _ => format!("up to {to}"),
            };
            return fault(
                key,
                format!("the window {window} is empty; the flights run from {first} to {last}"),
            );
        }
        let mut window = from.iter_days().take_while(|&day| day <= to);
        match window
            .find(|day| !days.contains(day))
            .filter(|_| !self.allow_missing_days)
        {
            None => Ok(()),
            Some(day) => fault(
                if day < first {
                    "from"
                } else if day > last {
                    "to"
                } else {
                    "flights"
                },
                format!(
                    "there is {lack} for {day} (the flights run from {first} to {last}); add the day, \
                     narrow `from` and `to`, or set `allow_missing_days = true`"
                ),
            ),
        }
    }
}

impl Flights {
    /// Reads the data set [`SPAIN_2020`], a folder of day files, or one file with a date column.
    pub fn load(sources: &Sources, path: &str, options: &FlightOptions) -> Result<Self, Error> {
        let mut flights = if sources.is_file(path) {
            let (file, bytes) = (sources.display(path), sources.read(path)?);
            if bytes.len() >= LARGE {
                let day = date_in_name(&file, options);
                Connections::default().count(&file, &bytes, day, options)?;
            }
            read_file(&file, &bytes, options)?
        } else if let Some(files) = sources.list(path) {
            read_folder(sources, path, &files, options)?
        } else if path.eq_ignore_ascii_case(SPAIN_2020) {
            let folder = sources
                .locate_data(SPAIN_2020, "air/days")
                .map_err(|error| error.for_key("flights"))?;
            let (days, name) = (Sources::disk(""), folder.to_string_lossy());
            read_folder(&days, &name, &days.list(&name).unwrap_or_default(), options)?
        } else {
            let message = format!(
                "there is no such file or folder, and the only data set of flights is `{SPAIN_2020}`"
            );
            return Err(Error::in_file(sources.display(path), message).for_key("flights"));
        };
        if let Some(path) = &options.airports {
            airports::locate(flights.airports_mut(), sources, path, &options.table)
                .map_err(|error| error.for_key("airports"))?;
        }
        Ok(flights)
    }

    /// The same flights as the generator's file gives.
    pub fn synthetic(network: &Synthetic, options: &FlightOptions) -> Result<Self, Error> {
        let options = FlightOptions {
            table: TableOptions::default(),
            ..options.clone()
        };
        read_file("the synthetic network", network.csv().as_bytes(), &options)
    }
}

fn read_file(file: &str, bytes: &[u8], options: &FlightOptions) -> Result<Flights, Error> {
    let table = Table::from_bytes(file, bytes, COLUMNS, &options.table)?;
    let dates = match date_in_name(file, options) {
        Some(date) if !table.has("date") => vec![date; table.len()],
        _ => table.dates("date")?,
    };
    options.check_window(file, &dates.iter().copied().collect(), "no flight")?;
    let mut rows = Rows::default();
    rows.add(
        file,
        &table,
        &dates,
        |date| options.wants(date),
        options.outbreak,
    )?;
    drop(table);
    Flights::gather(file, rows)
}

fn read_folder(
    sources: &Sources,
    folder: &str,
    files: &[String],
    options: &FlightOptions,
) -> Result<Flights, Error> {
    let mut days: BTreeMap<NaiveDate, &str> = BTreeMap::new();
    let mut positions =
        Some(format!("{folder}/../{PUBLISHED_POSITIONS}")).filter(|path| sources.is_file(path));
    for path in files {
        let name = text::trim(split_path(path).1).to_lowercase();
        let (stem, ending) = name.rsplit_once('.').unwrap_or((&name, ""));
        let date = date_in_name(path, options);
        // Hidden files, and the locks of spreadsheet programs.
        if name.starts_with(['.', '~'])
            || !(TABLE_ENDINGS.contains(&ending) || ending == "txt" && date.is_some())
        {
            continue;
        }
        let fault = |message: String| {
            Err(Error::in_file(sources.display(path), message).for_key("flights"))
        };
        if let Some(date) = date {
            if let Some(other) = days.insert(date, path).filter(|_| options.wants(date)) {
                return fault(format!(
                    "{} is for {date} too; remove one",
                    text::quote(split_path(other).1)
                ));
            }
        } else if stem == "airports" || name.eq_ignore_ascii_case(PUBLISHED_POSITIONS) {
            positions = Some(path.clone());
        } else if options
            .airports
            .as_deref()
            .is_none_or(|airports| split_path(airports).1 != split_path(path).1)
        {
            return fault(
                "the name has no date; name it like 2020-09-17.csv, or move it out of the folder"
                    .into(),
            );
        }
    }
    let source = sources.display(folder);
    options.check_window(&source, &days.keys().copied().collect(), "no file")?;

    days.retain(|&date, _| options.wants(date));
    let mut size = 0;
    let is_large = days.values().any(|path| {
        size += sources.read(path).map_or(0, |bytes| bytes.len());
        size >= LARGE
    });
    if is_large {
        let mut connections = Connections::default();
        for (&date, path) in &days {
            connections.count(&source, &sources.read(path)?, Some(date), options)?;
        }
    }

    let mut rows = Rows::default();
    for (&date, path) in &days {
        let table = sources.table(path, COLUMNS, &options.table)?;
        if table.has("date") {
            check_dates(&table, date)?;
        }
        rows.add(
            &sources.display(path),
            &table,
            &vec![date; table.len()],
            |_| true,
            options.outbreak,
        )?;
    }
    let mut flights = Flights::gather(&source, rows)?;
    if let Some(path) = positions.filter(|_| options.airports.is_none()) {
        // The published table is not saved the way that the user's flights are.
        let published = path
            .ends_with(PUBLISHED_POSITIONS)
            .then(TableOptions::default);
        airports::locate(
            flights.airports_mut(),
            sources,
            &path,
            published.as_ref().unwrap_or(&options.table),
        )?;
    }
    Ok(flights)
}

/// The file's name settles what 03/04/2020 means.
fn check_dates(table: &Table, date: NaiveDate) -> Result<(), Error> {
    use crate::table::DateOrder::{DayFirst, MonthFirst};
    let agrees = |cell: &&str| {
        [DayFirst, MonthFirst]
            .into_iter()
            .any(|order| parse_date(cell, Some(order)) == Ok(date))
    };
    let cells = table.texts("date")?;
    match cells.iter().position(|cell| !agrees(cell)) {
        Some(row) => Err(table.error(
            row,
            format!(
                "the date {} is not the {date} of the file's name",
                text::quote(cells[row])
            ),
        )),
        None => Ok(()),
    }
}

/// The date that a file's name is, or holds as in `flights-2020-09-17.csv`.
fn date_in_name(path: &str, options: &FlightOptions) -> Option<NaiveDate> {
    let name = split_path(path).1;
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let stem = text::trim(stem).replace('_', "-");
    let joined = stem.replace(char::is_whitespace, "-");
    let held = (0..joined.len())
        .filter_map(|start| joined.get(start..start + 10))
        .find_map(|part| {
            let is_iso = part.bytes().enumerate().all(|(at, byte)| {
                if at == 4 || at == 7 {
                    byte == b'-'
                } else {
                    byte.is_ascii_digit()
                }
            });
            part.parse().ok().filter(|_| is_iso)
        });
    // A bare number would pass for a spreadsheet's count of days.
    held.or_else(|| {
        parse_date(&stem, options.table.date_order)
            .ok()
            .filter(|_| stem.len() >= 8)
    })
}
