//! Chooses flights by where they come from, where they go and who flies them.

use chrono::NaiveDate;

use super::Flights;
use super::columns::Flight;
use super::flights::by_connection;
use super::window::check_whole_months;
use crate::{Error, text};

/// A property of a flight that is a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// The origin's code or name, or its city's.
    Origin,
    /// The destination's code or name, or its city's.
    Destination,
    /// The airline's code.
    Airline,
    /// The origin's continent.
    Continent,
    /// The destination's catchment area.
    Area,
    /// The origin's city.
    City,
    /// The origin's country.
    Country,
}

impl Field {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Origin => "origin",
            Self::Destination => "destination",
            Self::Airline => "airline",
            Self::Continent => "continent",
            Self::Area => "area",
            Self::City => "city",
            Self::Country => "country",
        }
    }

    pub(super) fn of(self, flight: &Flight) -> usize {
        usize::from(match self {
            Self::Origin | Self::City | Self::Country => flight.origin,
            Self::Destination => flight.destination,
            Self::Airline => flight.airline,
            Self::Continent => flight.continent,
            Self::Area => flight.area,
        })
    }
}

/// A flight matches if it meets every condition. Without conditions, all do.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Filter {
    /// Each field must be one of its names, in any letter case.
    pub names: Vec<(Field, Vec<String>)>,
    /// Whether the origin must serve a capital, or must not.
    pub capital: Option<bool>,
    /// The first day.
    pub from: Option<NaiveDate>,
    /// The last day.
    pub to: Option<NaiveDate>,
}

impl Filter {
    /// The flights in words, such as "flights with origin BRU or CDG, from capitals".
    pub fn description(&self) -> String {
        let named = |(field, names): &(Field, Vec<String>)| match field {
            Field::City | Field::Country => format!("from {}", names.join(" or ")),
            _ => format!("with {} {}", field.noun(), names.join(" or ")),
        };
        let capital = self.capital.map(|wanted| {
            if wanted {
                "from capitals"
            } else {
                "not from capitals"
            }
            .to_owned()
        });
        let days = match (self.from, self.to) {
            (Some(from), Some(to)) => Some(format!("from {from} to {to}")),
            (Some(from), None) => Some(format!("from {from} on")),
            (None, to) => to.map(|to| format!("up to {to}")),
        };
        let parts: Vec<String> = self
            .names
            .iter()
            .map(named)
            .chain(capital)
            .chain(days)
            .collect();
        if parts.is_empty() {
            "all flights".to_owned()
        } else {
            format!("flights {}", parts.join(", "))
        }
    }
}

impl Flights {
    /// The index of each connection with a flight that matches, and the passengers of such flights.
    pub fn matching(&self, filter: &Filter) -> Result<Vec<(u32, f64)>, Error> {
        if filter.capital.is_some() && self.flights.iter().all(|flight| flight.capital.is_none()) {
            return Err(Error::in_file(
                &self.source,
                "the flights have no column `capital` to filter by",
            ));
        }
        if self.span.is_monthly {
            check_whole_months(filter.from, filter.to)?;
        }
        let marks: Vec<(Field, Vec<bool>)> = filter
            .names
            .iter()
            .map(|(field, names)| (*field, self.marks(*field, names)))
            .collect();
        let matches = |flight: &&Flight| {
            filter
                .capital
                .is_none_or(|wanted| flight.capital == Some(wanted))
                && filter.from.is_none_or(|from| from <= flight.date)
                && filter.to.is_none_or(|to| flight.date <= to)
                && marks.iter().all(|(field, marks)| marks[field.of(flight)])
        };
        let carried = |(index, flights): (u32, &[Flight])| {
            Some((
                index,
                flights
                    .iter()
                    .filter(matches)
                    .map(|flight| flight.passengers)
                    .reduce(|sum, more| sum + more)?,
            ))
        };
        let found: Vec<(u32, f64)> = (0..)
            .zip(by_connection(&self.flights))
            .filter_map(carried)
            .collect();
        if found.is_empty() {
            let mut message = format!(
                "the window has no {}",
                text::printable(&filter.description())
            );
            if filter.from.or(filter.to).is_some() {
                message += &format!("; it runs from {} to {}", self.span.first, self.span.last);
            }
            return Err(Error::in_file(&self.source, message));
        }
        Ok(found)
    }
}
