//! Refuses too many connections as soon as they are counted, before the tables are read in full.

use chrono::NaiveDate;
use volery_engine::air::MAX_CONNECTIONS;

use super::FlightOptions;
use super::columns::{COLUMNS, Names};
use crate::table::{self, parse_date};
use crate::{Error, text};

/// Tables of fewer bytes than this hardly have so many rows, and are quick to read.
pub(super) const LARGE: usize = 16 * MAX_CONNECTIONS;
/// The connections that are noted before their repeats are removed.
const ROOM: usize = MAX_CONNECTIONS + MAX_CONNECTIONS / 8;

/// The connections that the tables certainly have. Faults in them are left to the full reading.
#[derive(Default)]
pub(super) struct Connections {
    airports: Names,
    /// With repeats, which are removed now and then: sorting is several times faster than hashing.
    seen: Vec<(NaiveDate, u16, u16)>,
}

impl FlightOptions {
    /// Whether rows can be counted before it is known where their airports are.
    pub(super) fn keeps_every_row(&self) -> bool {
        self.into.is_empty() && self.columns.is_empty()
    }
}

impl Connections {
    /// Adds the rows of a table. `day` is the date of those that have none.
    pub(super) fn count(
        &mut self,
        source: &str,
        bytes: &[u8],
        day: Option<NaiveDate>,
        options: &FlightOptions,
    ) -> Result<(), Error> {
        if table::is_workbook(bytes) {
            return Ok(());
        }
        let mut last_date = (String::new(), None);
        let mut connection = |[date, origin, destination]: [Option<&str>; 3]| {
            if let Some(cell) = date.filter(|&cell| cell != last_date.0) {
                last_date = (
                    cell.to_owned(),
                    parse_date(cell, options.table.date_order).ok(),
                );
            }
            let date = date
                .map_or(day, |_| last_date.1)
                .filter(|&date| options.wants(date))?;
            let [origin, destination] =
                [origin?, destination?].map(|code| self.airports.index(code, true));
            Some((date, origin?, destination?))
        };
        let names = ["date", "origin", "destination"];
        table::preview(&text::decode(bytes), COLUMNS, names, |cells| {
            self.seen.extend(connection(cells));
            self.seen.len() < ROOM || distinct(&mut self.seen) <= MAX_CONNECTIONS
        });
        if self.seen.len() <= MAX_CONNECTIONS {
            return Ok(());
        }
        check(source, distinct(&mut self.seen))
    }
}

fn distinct<T: Ord>(items: &mut Vec<T>) -> usize {
    // The stable sort makes use of the part that is in order already.
    items.sort();
    items.dedup();
    items.len()
}

pub(super) fn check(source: &str, connections: usize) -> Result<(), Error> {
    if connections > MAX_CONNECTIONS {
        let message = format!(
            "there are more connections than the limit of {MAX_CONNECTIONS}; narrow `from` and `to`"
        );
        return Err(Error::in_file(source, message).for_key("flights"));
    }
    Ok(())
}
