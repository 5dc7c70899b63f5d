//! The flights of a window, gathered into connections.

use std::cmp::Ordering;

use volery_engine::air::{Airport, Connection, Load, Network, Objective, PerObjective};

use super::columns::{Flight, Rows};
use super::{engine_date, oversize};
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
    notices: Vec<String>,
}

impl Flights {
    pub(super) fn gather(source: &str, rows: Rows) -> Result<Self, Error> {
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
        let network = Network {
            synthetic: rows.synthetic,
            airports,
            areas,
            airlines,
            connections,
        };
        Ok(Self {
            source: source.to_owned(),
            flights,
            continents,
            network,
            lacking: rows.lacking,
            notices: rows.notices,
        })
    }

    /// The connections, in the order of a timetable's bits.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// How many flights there are.
    pub fn count(&self) -> usize {
        self.flights.len()
    }

    /// What was left out of the tables.
    #[doc(hidden)]
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    pub(super) fn airports_mut(&mut self) -> &mut [Airport] {
        &mut self.network.airports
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
        flights: flights.len() as u32,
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
