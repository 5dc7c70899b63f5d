//! The top of a file, with what the readers take each column for.

use serde::{Deserialize, Serialize};

use super::layout::{self, FlightTable};
use super::source::date_in_name;
use super::{FlightOptions, airports, cases, headings};
use crate::Error;
use crate::table::{Table, TableOptions, is_workbook, parse_date};
use crate::text::printable;

/// Of a text, only this much is read.
const MAX_TOP_BYTES: usize = 1 << 18;
const MAX_COLUMNS: usize = 200;
const MAX_SAMPLES: usize = 3;
const MAX_SAMPLE_CHARS: usize = 40;

/// What a scenario's file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Content {
    /// Flights: all of them, or those of one day.
    Flights,
    /// Prevalence or case counts.
    Cases,
    /// The countries' populations.
    Populations,
    /// Where airports are.
    Airports,
}

/// How a file's columns are understood.
#[derive(Debug, Serialize)]
pub struct Preview {
    /// Those that have a heading, but for `days` and `omitted`.
    pub columns: Vec<PreviewColumn>,
    /// The headings that are days with case counts under them.
    pub days: Vec<String>,
    /// How many unused columns are not listed.
    pub omitted: usize,
}

/// One column of a file.
#[derive(Debug, Serialize)]
pub struct PreviewColumn {
    /// As the file spells it.
    pub heading: String,
    /// What it is read as, if it is used.
    pub role: Option<String>,
    /// Its first different values.
    pub samples: Vec<String>,
}

impl Content {
    /// What a file's headings suggest, if anything.
    pub fn guess(file: &str, bytes: &[u8]) -> Option<Self> {
        let options = FlightOptions::default();
        let read = |content| read(file, bytes, content, &options).ok();
        if read(Self::Flights).is_some_and(|it| it.has("origin") || it.has("destination")) {
            return Some(Self::Flights);
        }
        let table = read(Self::Cases).filter(|it| it.has("country") || it.has("code"));
        let has = |name| table.as_ref().is_some_and(|it| it.has(name));
        let has_days = (table.iter().flat_map(Table::headers)).any(is_day);
        if has_days || ["prevalence", "total_cases", "new_cases"].map(has) != [false; 3] {
            Some(Self::Cases)
        } else if has("population") {
            Some(Self::Populations)
        } else if read(Self::Airports).is_some() {
            Some(Self::Airports)
        } else {
            table.map(|_| Self::Cases)
        }
    }
}

impl Preview {
    /// Succeeds even if columns are missing, so that its user can name them.
    pub fn new(
        file: &str,
        bytes: &[u8],
        content: Content,
        options: &FlightOptions,
    ) -> Result<Self, Error> {
        let table = read(file, bytes, content, options)?;
        let mut preview = Self {
            columns: Vec::new(),
            days: Vec::new(),
            omitted: 0,
        };
        for (at, heading) in table.headers().into_iter().enumerate() {
            let role = table.name_of(at).map(str::to_owned);
            if role.is_none() && content == Content::Cases && is_day(heading) {
                preview.days.push(printable(heading));
            } else if role.is_none() && preview.columns.len() >= MAX_COLUMNS {
                preview.omitted += 1;
            } else if !heading.is_empty() {
                preview.columns.push(PreviewColumn {
                    heading: printable(heading),
                    role,
                    samples: samples(&table, at),
                });
            }
        }
        Ok(preview)
    }
}

fn is_day(heading: &str) -> bool {
    use crate::table::DateOrder::{DayFirst, MonthFirst};
    [DayFirst, MonthFirst].map(|order| parse_date(heading, Some(order)).is_ok()) != [false; 2]
}

fn samples(table: &Table, column: usize) -> Vec<String> {
    let mut samples = Vec::new();
    for cell in table.rows().take(100).map(|row| row.cell(column).text) {
        let mut sample = printable(&cell.chars().take(MAX_SAMPLE_CHARS).collect::<String>());
        sample.extend(cell.chars().nth(MAX_SAMPLE_CHARS).map(|_| '…'));
        if !sample.is_empty() && !samples.contains(&sample) && samples.len() < MAX_SAMPLES {
            samples.push(sample);
        }
    }
    samples
}

fn read(
    file: &str,
    bytes: &[u8],
    content: Content,
    options: &FlightOptions,
) -> Result<Table, Error> {
    // The cut may fall within quotes.
    let top = top(bytes).and_then(|top| read_whole(file, top, content, options).ok());
    top.map_or_else(|| read_whole(file, bytes, content, options), Ok)
}

/// The first whole lines of a long text.
fn top(bytes: &[u8]) -> Option<&[u8]> {
    let start = bytes.get(..MAX_TOP_BYTES).filter(|_| !is_workbook(bytes))?;
    let end = start.iter().rposition(|&byte| byte == b'\n')? + 1;
    // In UTF-16 a line end has a second byte.
    bytes.get(..end + usize::from(end % 2 == 1 && bytes.get(end) == Some(&0)))
}

fn read_whole(
    file: &str,
    bytes: &[u8],
    content: Content,
    options: &FlightOptions,
) -> Result<Table, Error> {
    // A choice that fits no heading must not hide the headings to choose from.
    let loosely = |roles: &[headings::Role], chosen, saved: &TableOptions| {
        headings::read(file, bytes, roles, ("columns", chosen), saved)
            .or_else(|_| headings::read(file, bytes, roles, ("columns", &[]), saved))
    };
    match content {
        Content::Flights => {
            let is_dated = date_in_name(file, options).is_some();
            (FlightTable::read(file, bytes, is_dated, options).map(|it| it.table))
                .or_else(|_| loosely(&layout::roles(), &options.columns, &options.table))
        }
        Content::Airports => {
            airports::table(|columns| Table::from_bytes(file, bytes, columns, &options.table))
        }
        Content::Cases | Content::Populations => {
            let chosen = match content {
                Content::Cases => &options.case_columns[..],
                _ => &[],
            };
            let mut table = loosely(&cases::roles(), chosen, &options.table)
                .or_else(|_| loosely(&cases::roles(), chosen, &TableOptions::default()))?;
            cases::is_shares(&mut table, chosen);
            Ok(table)
        }
    }
}
