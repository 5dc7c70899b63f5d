//! The flights of a window, gathered into connections.

use std::cmp::Ordering;

use chrono::NaiveDate;
use volery_engine::air::{Connection, Load, Network, Objective, PerObjective};

use super::account::Account;
use super::airports::{Atlas, Place};
use super::columns::{Flight, Rows};
use super::window::Span;
use super::{engine_date, facts, oversize};
use crate::Error;

/// Flights, and the network of connections that they form. The order of the rows does not matter.
#[derive(Debug)]
pub struct Flights {
    /// How messages call the file or folder.
    pub(super) source: String,
    /// In the order of the connections, with the network's indices.
    pub(super) flights: Vec<Flight>,
    pub(super) continents: Vec<String>,
    pub(super) network: Network,
    lacking: PerObjective<Option<(String, &'static str)>>,
    pub(super) places: Vec<Place>,
    pub(super) span: Span,
    account: Account,
}

impl Flights {
    pub(super) fn gather(
        source: &str,
        rows: Rows,
        atlas: &Atlas,
        span: Span,
        account: Account,
    ) -> Result<Self, Error> {
        let (airports, airport_at) = sorted(rows.airports, |airport| &airport.code);
        let (airlines, airline_at) = sorted(rows.airlines.list, |name| name);
        let (areas, area_at) = sorted(rows.areas.list, |name| name);
        let (continents, continent_at) = sorted(rows.continents.list, |name| name);
        let mut flights = rows.flights;
        for flight in &mut flights {
            for (index, moved) in [
                (&mut flight.origin, &airport_at),
                (&mut flight.destination, &airport_at),
                (&mut flight.airline, &airline_at),
                (&mut flight.area, &area_at),
                (&mut flight.continent, &continent_at),
            ] {
                *index = moved[usize::from(*index)];
            }
        }
        flights.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        let connections: Vec<Connection> = by_connection(&flights).map(connection).collect();
        oversize::check(source, connections.len())?;
        let places = airports.iter().map(|it| atlas.place(&it.code)).collect();
        let network = Network {
            synthetic: rows.synthetic,
            airports,
            areas,
            airlines,
            connections,
        };
        let mut gathered = Self {
            source: source.to_owned(),
            flights,
            continents,
            network,
            lacking: rows.lacking,
            places,
            span,
            account,
        };
        gathered.describe_origins(atlas);
        Ok(gathered)
    }

    /// Built-in facts stand in for the columns `continent` and `capital`, where no row has them.
    fn describe_origins(&mut self, atlas: &Atlas) {
        if self.flights.iter().all(|flight| flight.capital.is_none()) {
            let airports = self.network.airports.iter();
            let capitals: Vec<_> = airports.map(|it| atlas.serves_capital(&it.code)).collect();
            for flight in &mut self.flights {
                flight.capital = capitals[usize::from(flight.origin)];
            }
        }
        if self.continents.iter().all(String::is_empty) {
            self.continents
                .extend(facts::CONTINENTS.map(|(code, _)| code.to_owned()));
            let index = |place: &Place| {
                let code = facts::country(&place.country).map_or("", |it| it.continent);
                self.continents
                    .iter()
                    .position(|it| it == code)
                    .unwrap_or(0) as u16
            };
            let continents: Vec<u16> = self.places.iter().map(index).collect();
            for flight in &mut self.flights {
                flight.continent = continents[usize::from(flight.origin)];
            }
        }
    }

    /// The connections, in the order of a timetable's bits.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// How many flights there are.
    pub fn count(&self) -> usize {
        self.flights.iter().map(|it| it.count as usize).sum()
    }

    /// What was left out, estimated or unknown.
    #[doc(hidden)]
    pub fn notices(&self) -> &[String] {
        &self.account.notices
    }

    /// Whole sentences on where the figures come from, for a reader who has not seen the files.
    #[doc(hidden)]
    pub fn assumptions(&self) -> Vec<String> {
        self.account.assumptions.clone()
    }

    /// Where each of the network's airports is.
    #[doc(hidden)]
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// Whether a connection is a route's month, dated its first day.
    #[doc(hidden)]
    pub fn is_monthly(&self) -> bool {
        self.span.is_monthly
    }

    /// The window's first and last day.
    #[doc(hidden)]
    pub fn days(&self) -> (NaiveDate, NaiveDate) {
        (self.span.first, self.span.last)
    }

    /// Refuses an objective whose column the flights lack.
    pub fn check_objective(&self, objective: Objective) -> Result<(), Error> {
        self.lacking[objective].as_ref().map_or(Ok(()), |(file, column)| {
            let message = format!("the objective `{objective}` needs a column `{column}`; add it, or leave the objective out");
            Err(Error::in_file(file, message))
        })
    }
}

pub(super) fn by_connection(flights: &[Flight]) -> impl Iterator<Item = &[Flight]> {
    flights.chunk_by(|a, b| (a.date, a.origin, a.destination) == (b.date, b.origin, b.destination))
}

fn connection(flights: &[Flight]) -> Connection {
    let sum = |flights: &[Flight], amount: fn(&Flight) -> f64| flights.iter().map(amount).sum();
    let load = |flights: &[Flight]| Load {
        airline: flights[0].airline,
        passengers: sum(flights, |it| it.passengers),
    };
    Connection {
        date: engine_date(flights[0].date),
        origin: flights[0].origin,
        destination: flights[0].destination,
        area: flights[0].area,
        flights: flights
            .iter()
            .fold(0, |sum, it| it.count.saturating_add(sum)),
        risk: sum(flights, |it| it.risk),
        revenue: sum(flights, |it| it.revenue),
        fees: sum(flights, |it| it.fees),
        connectivity: sum(flights, |it| it.connectivity),
        loads: flights
            .chunk_by(|a, b| a.airline == b.airline)
            .map(load)
            .collect(),
    }
}

/// The items in order, and where each went.
fn sorted<T>(items: Vec<T>, name: fn(&T) -> &String) -> (Vec<T>, Vec<u16>) {
    let mut numbered: Vec<(usize, T)> = items.into_iter().enumerate().collect();
    numbered.sort_by(|a, b| name(&a.1).cmp(name(&b.1)));
    let mut moved = vec![0; numbered.len()];
    for (to, (from, _)) in (0..).zip(&numbered) {
        moved[*from] = to;
    }
    (numbered.into_iter().map(|(_, item)| item).collect(), moved)
}
