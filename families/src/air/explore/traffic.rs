//! Every connection of a window, with the names of its places.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use volery_display::text::printable;
use volery_engine::air::{Connection, Objective};

use crate::air::Window;
use crate::air::study::countries::town_of;

/// It is written in columns, which halves a large network's size.
#[derive(Serialize)]
pub struct Traffic {
    airports: Vec<Airport>,
    airlines: Vec<String>,
    areas: Vec<String>,
    /// The days that have flights.
    days: Vec<String>,
    monthly: bool,
    /// The origin and the destination of each.
    routes: Vec<[u16; 2]>,
    /// The airlines of each route.
    carriers: Vec<BTreeSet<u16>>,
    connections: Columns,
}

#[derive(Serialize)]
struct Airport {
    code: String,
    name: String,
    /// The city as filters know it, or nothing.
    city: String,
    /// What to call it on a map.
    town: String,
    country: String,
    country_name: String,
    /// Longitude and latitude.
    position: Option<[f64; 2]>,
}

/// In the order of a timetable's bits. What the flights do not tell is absent.
#[derive(Serialize)]
struct Columns {
    day: Vec<u32>,
    route: Vec<u32>,
    infections: Vec<f64>,
    passengers: Vec<f64>,
    flights: Option<Vec<u32>>,
    spending: Option<Vec<f64>>,
    fees: Option<Vec<f64>>,
}

impl Traffic {
    /// The traffic of these flights.
    pub fn new(window: &Window) -> Self {
        let (flights, network) = (&window.flights, window.flights.network());
        let connections = &network.connections;
        let ends = |it: &Connection| [it.origin, it.destination];
        let mut carriers: BTreeMap<_, BTreeSet<u16>> = BTreeMap::new();
        for connection in connections {
            let airlines = connection.loads.iter().map(|it| it.airline);
            carriers
                .entry(ends(connection))
                .or_default()
                .extend(airlines);
        }
        let routes: Vec<_> = carriers.keys().copied().collect();
        let days = || connections.chunk_by(|a, b| a.date == b.date);
        let amounts = |of: fn(&Connection) -> f64| connections.iter().map(of).collect();
        let has = |objective| flights.check_objective(objective).is_ok();
        let names = |names: &[String]| names.iter().map(|it| printable(it)).collect();
        let airports = network.airports.iter().zip(flights.places());
        Self {
            airports: airports
                .map(|(airport, place)| Airport {
                    code: printable(&airport.code),
                    name: printable(&airport.name),
                    city: printable(&place.city),
                    town: town_of(&place.city, &airport.name),
                    country: place.country.clone(),
                    country_name: place.country_name.clone(),
                    position: airport.position.map(|it| [it.longitude, it.latitude]),
                })
                .collect(),
            airlines: names(&network.airlines),
            // Without a column of areas, each destination is its own.
            areas: if has(Objective::RevenueSpread) {
                names(&network.areas)
            } else {
                Vec::new()
            },
            days: days().map(|day| day[0].date.to_string()).collect(),
            monthly: flights.is_monthly(),
            connections: Columns {
                day: (0..)
                    .zip(days())
                    .flat_map(|(at, day)| day.iter().map(move |_| at))
                    .collect(),
                route: (connections.iter())
                    .map(|it| routes.partition_point(|&route| route < ends(it)) as u32)
                    .collect(),
                infections: amounts(|it| it.risk),
                passengers: amounts(Connection::passengers),
                flights: (!flights.is_monthly())
                    .then(|| connections.iter().map(|it| it.flights).collect()),
                spending: has(Objective::Revenue).then(|| amounts(|it| it.revenue)),
                fees: has(Objective::Fees).then(|| amounts(|it| it.fees)),
            },
            routes,
            carriers: carriers.into_values().collect(),
        }
    }
}
