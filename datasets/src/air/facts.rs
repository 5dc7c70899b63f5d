//! Built-in facts on airports and countries. `data/README.md` credits their sources.

use std::collections::HashMap;
use std::sync::LazyLock;

use volery_engine::air::Position;

use super::words::fold;
use crate::text::built_in_rows;

pub(super) const CREDIT: &str = "Facts on airports and countries that the files do not give come from \
    airportsdata (Mike Borsetti and mwgg, MIT licence) and GeoNames (geonames.org, CC BY 4.0), with corrections.";

pub(super) const CONTINENTS: [(&str, &str); 7] = [
    ("AF", "Africa"),
    ("AN", "Antarctica"),
    ("AS", "Asia"),
    ("EU", "Europe"),
    ("NA", "North America"),
    ("OC", "Oceania"),
    ("SA", "South America"),
];

/// A country or territory with an ISO code. Countries sort by name.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Country {
    pub name: &'static str,
    pub code: &'static str,
    long_code: &'static str,
    pub continent: &'static str,
    pub population: u64,
    other_names: &'static str,
}

/// An airport with an IATA code.
#[derive(Debug)]
pub(super) struct Airport {
    pub iata: &'static str,
    pub icao: &'static str,
    pub name: &'static str,
    pub city: &'static str,
    country: &'static str,
    degrees: [&'static str; 2],
    pub serves_capital: bool,
    /// IATA's code for a city with several airports.
    pub city_code: &'static str,
    other_city_names: &'static str,
}

impl Airport {
    pub fn position(&self) -> Option<Position> {
        Some(Position {
            latitude: self.degrees[0].parse().ok()?,
            longitude: self.degrees[1].parse().ok()?,
        })
    }

    pub fn city_names(&self) -> impl Iterator<Item = &'static str> {
        [self.city]
            .into_iter()
            .chain(self.other_city_names.split_terminator('|'))
    }
}

pub(super) static COUNTRIES: LazyLock<Vec<Country>> = LazyLock::new(|| {
    let country = |[code, long_code, name, continent, population, other_names]: [&'static str;
                       6]| Country {
        name,
        code,
        long_code,
        continent,
        population: population.parse().unwrap_or(0),
        other_names,
    };
    built_in_rows(include_str!("../../data/countries.csv"))
        .map(country)
        .collect()
});

static COUNTRY_NAMES: LazyLock<HashMap<String, &Country>> = LazyLock::new(|| {
    let spellings = |country: &'static Country| {
        let names = [country.code, country.long_code, country.name].into_iter();
        names
            .chain(country.other_names.split_terminator('|'))
            .map(move |name| (fold(name), country))
    };
    COUNTRIES.iter().flat_map(spellings).collect()
});

/// In the order of their IATA codes.
pub(super) static AIRPORTS: LazyLock<Vec<Airport>> = LazyLock::new(|| {
    let airport = |row: [&'static str; 10]| {
        let [
            iata,
            icao,
            name,
            city,
            country,
            latitude,
            longitude,
            capital,
            city_code,
            other_city_names,
        ] = row;
        Airport {
            iata,
            icao,
            name,
            city,
            country,
            degrees: [latitude, longitude],
            serves_capital: !capital.is_empty(),
            city_code,
            other_city_names,
        }
    };
    built_in_rows(include_str!("../../data/airports.csv"))
        .map(airport)
        .collect()
});

static ICAO_CODES: LazyLock<HashMap<&str, &Airport>> =
    LazyLock::new(|| AIRPORTS.iter().map(|it| (it.icao, it)).collect());

/// The country of each field that has no IATA code.
static AIRFIELDS: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    built_in_rows(include_str!("../../data/airfields.csv"))
        .flat_map(|[country, codes]| codes.split(' ').map(move |code| (code, country)))
        .collect()
});

/// The country with this name or ISO code.
pub(super) fn country(name: &str) -> Option<&'static Country> {
    let by_code = COUNTRIES.binary_search_by(|it| it.code.cmp(name)).ok();
    by_code
        .map(|at| &COUNTRIES[at])
        .or_else(|| COUNTRY_NAMES.get(&fold(name)).copied())
}

/// The airport with this IATA or ICAO code.
pub(super) fn airport(code: &str) -> Option<&'static Airport> {
    match code.len() {
        3 => {
            let code = code.to_ascii_uppercase();
            Some(&AIRPORTS[AIRPORTS.binary_search_by(|it| it.iata.cmp(&code)).ok()?])
        }
        4 => ICAO_CODES.get(code.to_ascii_uppercase().as_str()).copied(),
        _ => None,
    }
}

/// The country of the airport or airfield with this code.
pub(super) fn country_of(code: &str) -> Option<&'static Country> {
    match airport(code) {
        Some(airport) => country(airport.country),
        None if code.len() == 4 => country(AIRFIELDS.get(code.to_ascii_uppercase().as_str())?),
        None => None,
    }
}
