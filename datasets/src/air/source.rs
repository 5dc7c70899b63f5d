//! Finds the tables of a window of days: in a data set, a folder of day files, or one file.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::layout::FlightTable;
use super::oversize::{Connections, LARGE};
use super::reader::Reader;
use super::{Flights, Outbreak, Synthetic};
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
    /// Keeps the flights that land in these countries from abroad. `anywhere` keeps all.
    #[doc(hidden)]
    pub into: Vec<String>,
    /// Columns, each with the heading that it has in the table. An empty one means that it has none.
    #[doc(hidden)]
    pub columns: Vec<(String, String)>,
    /// The same for the table of `cases`.
    #[doc(hidden)]
    pub case_columns: Vec<(String, String)>,
    /// A table of prevalence or of case counts, in place of the column `risk`.
    #[doc(hidden)]
    pub cases: Option<String>,
    /// A table of the countries' populations, for case counts.
    #[doc(hidden)]
    pub populations: Option<String>,
    /// For how long a new case counts; by default 14 days.
    #[doc(hidden)]
    pub infectious_days: Option<u32>,
    /// The prevalence of an origin without figures; by default the highest of the others.
    #[doc(hidden)]
    pub unknown_prevalence: Option<f64>,
    /// The share of seats that are taken, where passengers are estimated; by default 0.8.
    #[doc(hidden)]
    pub load_factor: Option<f64>,
    /// Leaves `cases` unread, for a caller that wants only the flights' names.
    #[doc(hidden)]
    pub names_only: bool,
}

impl Flights {
    /// Reads the data set [`SPAIN_2020`], a folder of day files, or one file with a date column.
    pub fn load(sources: &Sources, path: &str, options: &FlightOptions) -> Result<Self, Error> {
        let reader = Reader::new(sources, options)?;
        if sources.is_file(path) {
            let (file, bytes) = (sources.display(path), sources.read(path)?);
            if bytes.len() >= LARGE && options.keeps_every_row() {
                let day = date_in_name(&file, options);
                Connections::default().count(&file, &bytes, day, options)?;
            }
            read_file(&file, &bytes, reader)
        } else if let Some(files) = sources.list(path) {
            read_folder(sources, path, &files, reader)
        } else if path.eq_ignore_ascii_case(SPAIN_2020) {
            let folder = sources
                .locate_data(SPAIN_2020, "air/days")
                .map_err(|error| error.for_key("flights"))?;
            let (days, name) = (Sources::disk(""), folder.to_string_lossy());
            read_folder(&days, &name, &days.list(&name).unwrap_or_default(), reader)
        } else {
            let message = format!(
                "there is no such file or folder, and the only data set of flights is `{SPAIN_2020}`"
            );
            Err(Error::in_file(sources.display(path), message).for_key("flights"))
        }
    }

    /// The same flights as the generator's file gives.
    pub fn synthetic(network: &Synthetic, options: &FlightOptions) -> Result<Self, Error> {
        let options = FlightOptions {
            table: TableOptions::default(),
            airports: None,
            ..options.clone()
        };
        let reader = Reader::new(&Sources::uploads([]), &options)?;
        read_file("the synthetic network", network.csv().as_bytes(), reader)
    }
}

fn read_file(file: &str, bytes: &[u8], mut reader: Reader<'_>) -> Result<Flights, Error> {
    let options = reader.options;
    let day = date_in_name(file, options);
    let table = FlightTable::read(file, bytes, day.is_some(), options)?;
    let (dates, is_monthly) = table.dates(day)?;
    let days = dates.iter().copied().collect();
    let span = options.check_window(file, &days, is_monthly, "no flight")?;
    if reader.must_find_direction(&table) {
        reader.survey(&table)?;
        reader.find_direction(file)?;
    }
    reader.add(table, dates)?;
    reader.finish(file, span)
}

fn read_folder(
    sources: &Sources,
    folder: &str,
    files: &[String],
    mut reader: Reader<'_>,
) -> Result<Flights, Error> {
    let options = reader.options;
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
        } else if ![&options.airports, &options.cases, &options.populations]
            .into_iter()
            .flatten()
            .any(|other| split_path(other).1 == split_path(path).1)
        {
            return fault(
                "the name has no date; name it like 2020-09-17.csv, or move it out of the folder"
                    .into(),
            );
        }
    }
    let source = sources.display(folder);
    let span = options.check_window(&source, &days.keys().copied().collect(), false, "no file")?;

    days.retain(|&date, _| options.wants(date));
    let mut size = 0;
    let is_large = days.values().any(|path| {
        size += sources.read(path).map_or(0, |bytes| bytes.len());
        size >= LARGE
    });
    if is_large && options.keeps_every_row() {
        let mut connections = Connections::default();
        for (&date, path) in &days {
            connections.count(&source, &sources.read(path)?, Some(date), options)?;
        }
    }

    if let Some(path) = positions.filter(|_| options.airports.is_none()) {
        // The published table is not saved the way that the user's flights are.
        let published = path
            .ends_with(PUBLISHED_POSITIONS)
            .then(TableOptions::default);
        (reader.atlas).read(sources, &path, published.as_ref().unwrap_or(&options.table))?;
    }
    let read =
        |path: &str| FlightTable::read(&sources.display(path), &sources.read(path)?, true, options);
    for (&date, path) in &days {
        let table = read(path)?;
        if reader.must_find_direction(&table) {
            for path in days.values() {
                reader.survey(&read(path)?)?;
            }
            reader.find_direction(&source)?;
        }
        if table.table.has("date") && !table.has_day_numbers() {
            check_dates(&table.table, date)?;
        } else if table.dates(Some(date))?.0.iter().any(|&day| day != date) || table.is_monthly() {
            return Err(table.table.header_error(
                "a day file must hold the flights of its day; give monthly totals as one file",
            ));
        }
        let dates = vec![date; table.table.len()];
        reader.add(table, dates)?;
    }
    reader.finish(&source, span)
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
pub(super) fn date_in_name(path: &str, options: &FlightOptions) -> Option<NaiveDate> {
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
