//! Chooses flights by where they come from, where they go and who flies them.

use super::Flights;
use super::columns::Flight;
use super::flights::by_connection;
use crate::{Error, text};

/// A property of a flight that is a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// The origin's code.
    Origin,
    /// The destination's code.
    Destination,
    /// The airline's code.
    Airline,
    /// The origin's continent.
    Continent,
    /// The destination's catchment area.
    Area,
}

impl Field {
    fn noun(self) -> &'static str {
        match self {
            Self::Origin => "origin",
            Self::Destination => "destination",
            Self::Airline => "airline",
            Self::Continent => "continent",
            Self::Area => "area",
        }
    }

    fn of(self, flight: &Flight) -> usize {
        usize::from(match self {
            Self::Origin => flight.origin,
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
}

impl Filter {
    /// The flights in words, such as "flights with origin BRU or CDG, from capitals".
    pub fn description(&self) -> String {
        let named = |(field, names): &(Field, Vec<String>)| {
            format!("with {} {}", field.noun(), names.join(" or "))
        };
        let capital = self.capital.map(|wanted| {
            if wanted {
                "from capitals"
            } else {
                "not from capitals"
            }
            .to_owned()
        });
        let parts: Vec<String> = self.names.iter().map(named).chain(capital).collect();
        if parts.is_empty() {
            "all flights".to_owned()
        } else {
            format!("flights {}", parts.join(", "))
        }
    }
}

impl Flights {
    fn names(&self, field: Field) -> Vec<&str> {
        let list = match field {
            Field::Origin | Field::Destination => {
                return self
                    .network
                    .airports
                    .iter()
                    .map(|it| it.code.as_str())
                    .collect();
            }
            Field::Airline => &self.network.airlines,
            Field::Continent => &self.continents,
            Field::Area => &self.network.areas,
        };
        list.iter().map(String::as_str).collect()
    }

    /// For each name of a field, whether it is one of `wanted`.
    fn marks(&self, field: Field, wanted: &[impl AsRef<str>]) -> Vec<bool> {
        let wanted: Vec<String> = wanted
            .iter()
            .map(|name| text::trim(name.as_ref()).to_uppercase())
            .collect();
        self.names(field)
            .iter()
            .map(|name| !name.is_empty() && wanted.contains(&name.to_uppercase()))
            .collect()
    }

    /// Refuses a name that no flight has in this field.
    pub fn check_name(&self, field: Field, name: &str) -> Result<(), Error> {
        let marks = self.marks(field, &[name]);
        if self.flights.iter().any(|flight| marks[field.of(flight)]) {
            return Ok(());
        }
        let names = self.names(field);
        let mut used = vec![false; names.len()];
        for flight in &self.flights {
            used[field.of(flight)] = true;
        }
        let known: Vec<&str> = names
            .into_iter()
            .zip(used)
            .filter(|&(name, used)| used && !name.is_empty())
            .map(|it| it.0)
            .collect();
        let message = match known[..] {
            [] => format!("the flights have no column `{}` to filter by", field.noun()),
            _ => text::unknown(field.noun(), name, &known),
        };
        Err(Error::in_file(&self.source, message))
    }

    /// The index of each connection with a flight that matches, and the passengers of such flights.
    pub fn matching(&self, filter: &Filter) -> Result<Vec<(u32, f64)>, Error> {
        if filter.capital.is_some() && self.flights.iter().all(|flight| flight.capital.is_none()) {
            return Err(Error::in_file(
                &self.source,
                "the flights have no column `capital` to filter by",
            ));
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
            let message = format!(
                "the window has no {}",
                text::printable(&filter.description())
            );
            return Err(Error::in_file(&self.source, message));
        }
        Ok(found)
    }
}
