//! Who flies a flight and how many are on board, where a table does not say.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::LazyLock;

use volery_engine::air::MAX_AMOUNT;

use super::account::Account;
use super::amounts::{amounts, cells, flight_counts, optional};
use super::words::{counted, listed, percent};
use crate::Error;
use crate::table::Table;
use crate::text::built_in_rows;

const USUAL_LOAD_FACTOR: f64 = 0.8;
/// The seats of an unknown aircraft in a table where none is known.
const USUAL_SEATS: f64 = 150.0;
/// The airline of a flight whose callsign names none.
const NO_AIRLINE: &str = "OTHER";

/// Typical seats by ICAO type designator. A freighter has none.
static SEATS: LazyLock<HashMap<&str, f64>> = LazyLock::new(|| {
    let types = |[seats, types]: [&'static str; 2]| {
        types
            .split(' ')
            .filter_map(move |name| Some((name, seats.parse().ok()?)))
    };
    built_in_rows(include_str!("../../data/aircraft.csv"))
        .flat_map(types)
        .collect()
});

static CARGO_AIRLINES: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    built_in_rows(include_str!("../../data/cargo-airlines.csv"))
        .map(|[code]| code)
        .collect()
});

/// Each row's airline.
pub(super) fn airlines(table: &Table) -> Result<Vec<&str>, Error> {
    if !table.has("callsign") {
        return table.texts("airline");
    }
    let pairs = cells(table, "airline")?
        .into_iter()
        .zip(table.cells("callsign")?);
    Ok(pairs
        .map(|(airline, callsign)| {
            if airline.is_empty() {
                prefix(callsign)
            } else {
                airline
            }
        })
        .collect())
}

/// An airline's callsign is three letters and a number. Others fly under their registration.
fn prefix(callsign: &str) -> &str {
    match callsign.as_bytes() {
        [a, b, c, b'0'..=b'9', ..] if [a, b, c].iter().all(|it| it.is_ascii_alphabetic()) => {
            &callsign[..3]
        }
        _ => NO_AIRLINE,
    }
}

/// Reads or estimates passengers, and counts what that took.
#[derive(Debug, Default)]
pub(super) struct Passengers {
    load_factor: Option<f64>,
    empty: usize,
    cargo: usize,
    from_seats: usize,
    from_types: usize,
    from_others: usize,
    unknown_types: BTreeSet<String>,
    without_airline: usize,
}

impl Passengers {
    pub fn new(load_factor: Option<f64>) -> Result<Self, Error> {
        match load_factor {
            Some(share) if !(share > 0.0 && share <= 1.0) => Err(Error::new(format!(
                "`load_factor` must be above 0 and at most 1, not {share}; write 80% as 0.8"
            ))
            .for_key("load_factor")),
            _ => Ok(Self {
                load_factor,
                ..Self::default()
            }),
        }
    }

    /// Each row's passengers, or `None` for a row to leave out.
    pub fn read(&mut self, table: &Table, keeps_empty: bool) -> Result<Vec<Option<f64>>, Error> {
        let mut passengers = match table.has("seats") || table.has("aircraft") {
            true => self.estimate(table)?,
            false => amounts(table, "passengers")?
                .into_iter()
                .map(Some)
                .collect(),
        };
        for count in passengers
            .iter_mut()
            .filter(|it| !keeps_empty && **it == Some(0.0))
        {
            *count = None;
            self.empty += 1;
        }
        if table.has("callsign") {
            let rows = airlines(table)?.into_iter().zip(&passengers);
            self.without_airline += rows
                .filter(|&(name, count)| name == NO_AIRLINE && count.is_some())
                .count();
        }
        Ok(passengers)
    }

    fn estimate(&mut self, table: &Table) -> Result<Vec<Option<f64>>, Error> {
        let mut passengers = optional(table, "passengers", MAX_AMOUNT)?;
        if !passengers.contains(&None) {
            return Ok(passengers);
        }
        let (seats, flights) = (optional(table, "seats", MAX_AMOUNT)?, flight_counts(table)?);
        let upper = |cells: Vec<&str>| cells.into_iter().map(str::to_uppercase).collect::<Vec<_>>();
        let (types, airlines) = (upper(cells(table, "aircraft")?), upper(airlines(table)?));
        let typical = |row: usize| SEATS.get(types[row].as_str()).copied();
        let is_cargo = |row: usize| {
            CARGO_AIRLINES.contains(airlines[row].as_str()) || typical(row) == Some(0.0)
        };

        // The sizes of each airline's known aircraft, and under `None` those of all.
        let mut fleets: HashMap<Option<&str>, Vec<f64>> = HashMap::new();
        for row in (0..table.len()).filter(|&row| !is_cargo(row) && flights[row] > 0) {
            let size = seats[row]
                .map(|seats| seats / f64::from(flights[row]))
                .or(typical(row));
            for fleet in [Some(airlines[row].as_str()), None] {
                fleets
                    .entry(fleet)
                    .or_default()
                    .extend(size.filter(|&size| size > 0.0));
            }
        }
        fleets
            .values_mut()
            .for_each(|sizes| sizes.sort_by(f64::total_cmp));
        let median = |fleet| {
            fleets
                .get(&fleet)
                .and_then(|sizes| sizes.get(sizes.len() / 2))
                .copied()
        };

        let load_factor = self.load_factor.unwrap_or(USUAL_LOAD_FACTOR);
        for (row, passengers) in passengers
            .iter_mut()
            .enumerate()
            .filter(|it| it.1.is_none())
        {
            let flights = f64::from(flights[row]);
            let (seats, count) = match (seats[row], typical(row)) {
                (Some(seats), _) => (seats, &mut self.from_seats),
                _ if is_cargo(row) => {
                    self.cargo += 1;
                    continue;
                }
                (_, Some(size)) => (size * flights, &mut self.from_types),
                _ => {
                    let name = Some(types[row].as_str()).filter(|name| !name.is_empty());
                    self.unknown_types
                        .insert(name.unwrap_or("(empty)").to_owned());
                    let size = median(Some(airlines[row].as_str())).or(median(None));
                    (size.unwrap_or(USUAL_SEATS) * flights, &mut self.from_others)
                }
            };
            *count += usize::from(seats > 0.0);
            *passengers = Some(seats * load_factor);
        }
        Ok(passengers)
    }

    pub fn report(&self, account: &mut Account) {
        let rows = |count| counted(count, "row");
        let taken = percent(self.load_factor.unwrap_or(USUAL_LOAD_FACTOR));
        let advice = if self.load_factor.is_none() {
            "`load_factor` sets that share"
        } else {
            ""
        };
        let facts = [
            (
                self.empty,
                format!(
                    "the plan leaves out {} without passengers, such as cargo flights",
                    rows(self.empty)
                ),
                "",
            ),
            (
                self.cargo,
                format!(
                    "the plan leaves out {} of freighters and cargo airlines",
                    rows(self.cargo)
                ),
                "",
            ),
            (
                self.from_seats,
                format!(
                    "the passengers of {} are estimated as {taken} of the seats",
                    rows(self.from_seats)
                ),
                advice,
            ),
            (
                self.from_types,
                format!(
                    "the passengers of {} are estimated as {taken} of the typical seats of the aircraft type",
                    rows(self.from_types)
                ),
                advice,
            ),
            (
                self.from_others,
                format!(
                    "the passengers of {} with an unknown aircraft type are estimated as {taken} of the median seats \
                 of the airline's other flights, or else of all, or else of {USUAL_SEATS}: {}",
                    rows(self.from_others),
                    listed(&self.unknown_types)
                ),
                "",
            ),
            (
                self.without_airline,
                format!(
                    "the airline {NO_AIRLINE} stands for {} whose callsign names none",
                    rows(self.without_airline)
                ),
                "",
            ),
        ];
        for (_, fact, advice) in facts.into_iter().filter(|it| it.0 > 0) {
            account.report(fact, advice);
        }
        if self.load_factor.is_some() && self.from_seats + self.from_types + self.from_others == 0 {
            (account.notices)
                .push("`load_factor` is not used, as no passengers had to be estimated".to_owned());
        }
    }
}
