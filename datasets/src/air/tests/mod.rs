//! Flights and case counts as they are published, and the filters that choose among them.

mod cases;
mod filters;
mod layouts;
mod preview;

use super::{FlightOptions, Flights};
use crate::{Error, Sources};

/// Reads `flights.csv` from among these files.
fn load(files: &[(&str, &str)], set: impl FnOnce(&mut FlightOptions)) -> Result<Flights, Error> {
    let path = |name: &str| files.iter().any(|it| it.0 == name).then(|| name.to_owned());
    let mut options = FlightOptions {
        cases: path("cases.csv"),
        populations: path("populations.csv"),
        airports: path("airports.csv"),
        ..FlightOptions::default()
    };
    set(&mut options);
    let files = files
        .iter()
        .map(|&(name, text)| (name.to_owned(), text.into()));
    Flights::load(&Sources::uploads(files), "flights.csv", &options)
}

/// Each connection as `2020-09-17 CDG-MAD 100`, with its passengers.
fn connections(flights: &Flights) -> Vec<String> {
    let network = flights.network();
    let code = |at| &network.airport(at).code;
    let connections = network.connections.iter();
    connections
        .map(|it| {
            format!(
                "{} {}-{} {}",
                it.date,
                code(it.origin),
                code(it.destination),
                it.passengers()
            )
        })
        .collect()
}

#[track_caller]
fn assert_noticed(flights: &Flights, parts: &[&str]) {
    let notices = flights.notices().join("\n");
    for part in parts {
        assert!(notices.contains(part), "{notices}\nlacks {part:?}");
    }
}
