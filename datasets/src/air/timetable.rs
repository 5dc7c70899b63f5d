//! A timetable as a table: `date,origin,destination,open`.

use std::fmt::Write;
use std::path::Path;

use volery_engine::Bits;
use volery_engine::air::{Connection, Network};

use super::{engine_date, facts};
use crate::table::{Column, DateOrder, Table, TableOptions, bare_key, boolean, key, parse_date};
use crate::{Error, text};

const COLUMNS: &[Column<'static>] = &[
    Column::required("date", &["day", "fecha"]),
    Column::required("origin", &["origen", "from"]),
    Column::required("destination", &["destino", "to"]),
    Column::required("open", &["keep", "kept", "status", "state", "decision"]),
];

/// The timetable with a row for each connection of the network.
pub fn timetable_csv(network: &Network, timetable: &Bits) -> String {
    let mut csv = String::from("date,origin,destination,open\n");
    for (index, connection) in network.connections.iter().enumerate() {
        // Airport codes need no quotes, and writing to a `String` cannot fail.
        let [origin, destination] = codes(network, connection);
        let _ = writeln!(
            csv,
            "{},{origin},{destination},{}",
            connection.date,
            u8::from(timetable.get(index))
        );
    }
    csv
}

/// Reads a timetable, which must decide every connection of the network, in any order.
pub fn read_timetable(
    path: &Path,
    network: &Network,
    options: &TableOptions,
) -> Result<Bits, Error> {
    Ok(read_timetable_with_notices(path, network, options)?.0)
}

/// Another name for [`timetable_csv`].
#[deprecated = "use `timetable_csv`"]
pub fn plan_csv(network: &Network, plan: &Bits) -> String {
    timetable_csv(network, plan)
}

/// Another name for [`read_timetable`].
#[deprecated = "use `read_timetable`"]
pub fn read_plan(path: &Path, network: &Network, options: &TableOptions) -> Result<Bits, Error> {
    read_timetable(path, network, options)
}

/// Also says what was left out of the table.
#[doc(hidden)]
pub fn read_timetable_with_notices(
    path: &Path,
    network: &Network,
    options: &TableOptions,
) -> Result<(Bits, Vec<String>), Error> {
    let table = Table::read(path, COLUMNS, options)?;
    let (origins, destinations) = (table.texts("origin")?, table.texts("destination")?);
    let find = |row: usize, date| {
        let [origin, destination] =
            [origins[row], destinations[row]].map(|code| spelling(network, code));
        network.find(engine_date(date), &origin, &destination)
    };
    let dates = table.dates("date").or_else(|error| {
        // Dates such as 03/04/2020 are settled if only one reading gives the network's connections.
        let cells = table.texts("date")?;
        let reading = |order| -> Option<Vec<_>> {
            let date = |row: usize| {
                parse_date(cells[row], Some(order))
                    .ok()
                    .filter(|&date| find(row, date).is_some())
            };
            (0..cells.len()).map(date).collect()
        };
        match (reading(DateOrder::DayFirst), reading(DateOrder::MonthFirst)) {
            (Some(dates), None) | (None, Some(dates)) if options.date_order.is_none() => Ok(dates),
            _ => Err(error),
        }
    })?;

    let mut timetable = Bits::zeros(network.connections.len());
    let mut decided_in: Vec<Option<usize>> = vec![None; timetable.len()];
    for (row, open) in decisions(&table)?.into_iter().enumerate() {
        let named = || {
            format!(
                "from {} to {} on {}",
                text::quote(origins[row]),
                text::quote(destinations[row]),
                dates[row]
            )
        };
        let index = find(row, dates[row]).ok_or_else(|| {
            table.error(row, format!("the scenario has no connection {}", named()))
        })?;
        if let Some(earlier) = decided_in[index]
            .replace(row)
            .filter(|_| timetable.get(index) != open)
        {
            let message = format!(
                "line {} says the opposite about the connection {}; remove one",
                table.line(earlier),
                named()
            );
            return Err(table.error(row, message));
        }
        timetable.set(index, open);
    }
    let mut undecided = network
        .connections
        .iter()
        .zip(decided_in)
        .filter(|(_, row)| row.is_none());
    let Some((first, _)) = undecided.next() else {
        return Ok((timetable, table.notices().to_vec()));
    };
    let [origin, destination] = codes(network, first);
    let others = match undecided.count() {
        0 => String::new(),
        count => format!(", nor for {count} more"),
    };
    let message = format!(
        "there is no row for the connection from {origin} to {destination} on {}{others}; \
         list every connection, with 0 in `open` to close it",
        first.date
    );
    Err(Error::in_file(path.display(), message))
}

/// The code by which the network knows an airport, which may be its other one.
fn spelling(network: &Network, code: &str) -> String {
    let is_listed = |code: &str| {
        network
            .airports
            .binary_search_by(|it| it.code.as_str().cmp(code))
            .is_ok()
    };
    let code = code.to_uppercase();
    if is_listed(&code) {
        return code;
    }
    let mut others = facts::airport(&code)
        .into_iter()
        .flat_map(|it| [it.iata, it.icao]);
    others
        .find(|other| is_listed(other))
        .map_or(code, str::to_owned)
}

/// Whether each row is open. Under a heading such as `status`, a 1 or a yes could mean either.
fn decisions(table: &Table) -> Result<Vec<bool>, Error> {
    let heading = table.header().cell(table.position("open")?).text;
    let says_open = matches!(bare_key(heading).as_str(), "open" | "keep" | "kept");
    let decision = |(row, cell): (usize, &str)| match key(cell).as_str() {
        "open" | "opened" | "keep" | "kept" | "abierto" | "abierta" => Ok(true),
        "closed" | "close" | "cancelled" | "canceled" | "cancel" | "stopped" | "stop"
        | "cerrado" | "cerrada" => Ok(false),
        _ => boolean(cell).filter(|_| says_open).ok_or_else(|| {
            let choices = if says_open {
                "write `open` or `closed`, or 1 or 0"
            } else {
                "write `open` or `closed`, or call the column `open`"
            };
            table.error(
                row,
                format!(
                    "in column {}, {} is neither open nor closed; {choices}",
                    text::quote(heading),
                    text::quote(cell)
                ),
            )
        }),
    };
    table
        .texts("open")?
        .into_iter()
        .enumerate()
        .map(decision)
        .collect()
}

fn codes<'a>(network: &'a Network, connection: &Connection) -> [&'a str; 2] {
    [connection.origin, connection.destination].map(|index| network.airport(index).code.as_str())
}
