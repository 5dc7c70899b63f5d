//! Flights, gathered into the connections that a timetable opens or closes.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The most connections that a network may have.
pub const MAX_CONNECTIONS: usize = 1_000_000;

/// The most airports, the most areas and the most airlines that a network may have.
pub const MAX_NAMES: usize = 20_000;

/// The largest amount, which keeps sums over a whole network far from overflow.
pub const MAX_AMOUNT: f64 = 1e100;

/// A day of the calendar. It prints as `2020-09-17`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Date {
    /// The year, up to 9999.
    pub year: u16,
    /// The month, from 1.
    pub month: u8,
    /// The day of the month, from 1.
    pub day: u8,
}

impl Date {
    fn exists(self) -> bool {
        let divides = |years| self.year.is_multiple_of(years);
        let days = match self.month {
            2 if divides(4) && (!divides(100) || divides(400)) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        self.year <= 9999 && (1..=days).contains(&self.day)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day } = self;
        write!(formatter, "{year:04}-{month:02}-{day:02}")
    }
}

/// A place on the globe, in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    /// North of the equator, from −90 to 90.
    pub latitude: f64,
    /// East of Greenwich, from −180 to 180.
    pub longitude: f64,
}

impl Position {
    /// The distance along the great circle, in radians.
    pub fn angle_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (1.0 - libm::cos(degrees.to_radians())) / 2.0;
        let narrowing =
            libm::cos(self.latitude.to_radians()) * libm::cos(other.latitude.to_radians());
        let total = haversine(other.latitude - self.latitude)
            + narrowing * haversine(other.longitude - self.longitude);
        2.0 * libm::asin(total.clamp(0.0, 1.0).sqrt())
    }
}

/// An origin, a destination, or both.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Airport {
    /// The code that flights and timetables use, such as `MAD`.
    pub code: String,
    /// The full name, or nothing.
    pub name: String,
    /// Where it is, if known.
    pub position: Option<Position>,
}

impl Airport {
    /// Whether the text can be a code. A code stands in a table without quotes, and is never a formula.
    pub fn is_code(text: &str) -> bool {
        text.len() <= 100
            && text.starts_with(char::is_alphanumeric)
            && !text.contains(|c: char| c.is_control() || ",;|\"".contains(c))
    }
}

/// What one airline carries on one connection.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Load {
    /// An index into [`Network::airlines`].
    pub airline: u16,
    /// The passengers of all its flights there.
    pub passengers: f64,
}

/// All flights from one airport to another on one day. Amounts are sums over those flights.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Connection {
    /// The day.
    pub date: Date,
    /// An index into [`Network::airports`].
    pub origin: u16,
    /// An index into [`Network::airports`].
    pub destination: u16,
    /// The destination's catchment area, an index into [`Network::areas`].
    pub area: u16,
    /// How many flights there are.
    pub flights: u32,
    /// Infected passengers expected at landing.
    pub risk: f64,
    /// Tourist and business spending at the destination.
    pub revenue: f64,
    /// Fees earned by the destination airport.
    pub fees: f64,
    /// The origin's connectivity index over its departures that day, once for each flight.
    pub connectivity: f64,
    /// The passengers of each airline that flies it, in the order of the airlines.
    pub loads: Vec<Load>,
}

impl Connection {
    /// The passengers of all its flights.
    pub fn passengers(&self) -> f64 {
        self.loads.iter().map(|load| load.passengers).sum()
    }
}

/// The connections of a period, with the names that they refer to.
///
/// Every list is sorted and free of repeats, so that the same flights always give the same bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Network {
    /// Whether a generator made the flights up.
    pub synthetic: bool,
    /// Origins and destinations, by code.
    pub airports: Vec<Airport>,
    /// The names of the catchment areas.
    pub areas: Vec<String>,
    /// The codes of the airlines.
    pub airlines: Vec<String>,
    /// By date, origin and destination. A timetable has one bit for each: 1 keeps it open.
    pub connections: Vec<Connection>,
}

impl Network {
    /// The airport that a connection's `origin` or `destination` refers to.
    pub fn airport(&self, index: u16) -> &Airport {
        &self.airports[usize::from(index)]
    }

    /// The index of the connection on a date between two airport codes.
    pub fn find(&self, date: Date, origin: &str, destination: &str) -> Option<usize> {
        let key = |connection: &Connection| {
            let code = |index| self.airport(index).code.as_str();
            (
                connection.date,
                code(connection.origin),
                code(connection.destination),
            )
        };
        self.connections
            .binary_search_by_key(&(date, origin, destination), key)
            .ok()
    }

    pub(super) fn validate(&self) -> Result<(), String> {
        if !(1..=MAX_CONNECTIONS).contains(&self.connections.len()) {
            return Err(format!(
                "a network needs 1 to {MAX_CONNECTIONS} connections, not {}",
                self.connections.len()
            ));
        }
        check_names("airports", self.airports.iter().map(|it| &it.code))?;
        check_names("areas", self.areas.iter())?;
        check_names("airlines", self.airlines.iter())?;
        for airport in &self.airports {
            if !Airport::is_code(&airport.code) {
                return Err(format!("{:?} is not an airport code", airport.code));
            }
            let on_globe = |at: Position| at.latitude.abs() <= 90.0 && at.longitude.abs() <= 180.0;
            if !airport.position.is_none_or(on_globe) {
                return Err(format!("airport {:?} is not on the globe", airport.code));
            }
        }
        let keys = self
            .connections
            .iter()
            .map(|it| (it.date, it.origin, it.destination));
        if !rising(keys) {
            return Err("connections must be sorted by date, origin and destination".into());
        }
        for (index, connection) in self.connections.iter().enumerate() {
            self.check(connection)
                .map_err(|fault| format!("connection {} {fault}", index + 1))?;
        }
        Ok(())
    }

    fn check(&self, connection: &Connection) -> Result<(), &'static str> {
        let Connection { loads, .. } = connection;
        let mut airlines = loads.iter().map(|load| usize::from(load.airline));
        let mut amounts = [
            connection.risk,
            connection.revenue,
            connection.fees,
            connection.connectivity,
        ]
        .into_iter()
        .chain(loads.iter().map(|load| load.passengers));
        if !connection.date.exists() {
            Err("has a date that does not exist")
        } else if loads.is_empty() || !rising(airlines.clone()) {
            Err("needs at least one airline, sorted and without repeats")
        } else if usize::from(connection.origin.max(connection.destination)) >= self.airports.len()
            || usize::from(connection.area) >= self.areas.len()
            || airlines.any(|airline| airline >= self.airlines.len())
        {
            Err("refers to an airport, area or airline that is not listed")
        } else if !amounts.all(is_amount) {
            Err("has an amount that is negative, too large or not a number")
        } else {
            Ok(())
        }
    }
}

pub(super) fn is_amount(value: f64) -> bool {
    (0.0..=MAX_AMOUNT).contains(&value)
}

pub(super) fn rising<T: PartialOrd>(values: impl Iterator<Item = T>) -> bool {
    values.is_sorted_by(|earlier, later| earlier < later)
}

fn check_names<'a>(
    what: &str,
    names: impl ExactSizeIterator<Item = &'a String>,
) -> Result<(), String> {
    if names.len() > MAX_NAMES {
        Err(format!("a network may have at most {MAX_NAMES} {what}"))
    } else if !rising(names) {
        Err(format!("{what} must be sorted and without repeats"))
    } else {
        Ok(())
    }
}
