//! Where airports are.

use std::collections::{BTreeSet, HashMap};

use volery_engine::air::{Airport, Position};

use super::amounts::cells;
use super::facts::{self, Country};
use super::headings::{self, Role};
use crate::table::{Column, Table, TableOptions};
use crate::text::quote;
use crate::{Error, Sources};

const CODE: Column<'static> = Column::required("iata", &["code", "airport", "iata code"]);
const COLUMNS: &[Column<'static>] = &[
    CODE,
    Column::required("latitude", &["lat", "latitude deg"]),
    Column::required("longitude", &["lon", "lng", "longitude deg"]),
];
const COUNTRY_HEADINGS: &[&str] = &["iso country", "country code"];
/// A table may give countries and no positions.
const COUNTRY_COLUMNS: &[Column<'static>] = &[CODE, Column::required("country", COUNTRY_HEADINGS)];
const DETAILS: &[Role] = &[
    ("name", &[]),
    ("city", &["municipality"]),
    ("country", COUNTRY_HEADINGS),
];

/// The city and country of an airport. What is unknown is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// The city that it serves.
    pub city: String,
    /// The country's two-letter ISO code.
    pub country: String,
    /// The country's name in English.
    pub country_name: String,
}

/// What the user's tables say of an airport.
#[derive(Debug, Default)]
struct Own {
    name: String,
    city: String,
    country: Option<&'static Country>,
    position: Option<Position>,
}

/// What is known of airports: from the flights, else from the table of airports, else built in.
#[derive(Debug, Default)]
pub(super) struct Atlas {
    in_flights: HashMap<String, Own>,
    in_table: HashMap<String, Own>,
    /// Made-up airports may have the codes of real ones.
    is_made_up: bool,
    /// Cells that should name a country, and do not.
    pub strange_countries: BTreeSet<String>,
}

/// The positions in two columns, which may both be absent or empty.
pub(super) fn positions(
    table: &Table,
    latitude: &str,
    longitude: &str,
) -> Result<Vec<Option<Position>>, Error> {
    let pairs = table
        .optional_numbers(latitude)?
        .into_iter()
        .zip(table.optional_numbers(longitude)?);
    let position = |(row, pair)| match pair {
        (None, None) => Ok(None),
        (Some(latitude @ -90.0..=90.0), Some(longitude @ -180.0..=180.0)) => Ok(Some(Position {
            latitude,
            longitude,
        })),
        _ => Err(table.error(
            row,
            format!(
                "a position needs `{latitude}` from -90 to 90 and `{longitude}` from -180 to 180"
            ),
        )),
    };
    pairs.enumerate().map(position).collect()
}

/// One spelling for both codes of an airport.
fn usual_code(code: &str) -> String {
    facts::airport(code).map_or_else(|| code.to_uppercase(), |known| known.iata.to_owned())
}

/// The table of airports that `read` gives with the right columns.
pub(super) fn table(read: impl Fn(&[Column<'_>]) -> Result<Table, Error>) -> Result<Table, Error> {
    let mut table = read(COLUMNS).or_else(|error| {
        let countries = read(COUNTRY_COLUMNS).ok();
        countries.filter(|_| error.is_about_header()).ok_or(error)
    })?;
    headings::adopt(&mut table, DETAILS);
    Ok(table)
}

impl Atlas {
    /// Reads a table of airports.
    pub fn read(
        &mut self,
        sources: &Sources,
        path: &str,
        options: &TableOptions,
    ) -> Result<(), Error> {
        let table = table(|columns| sources.table(path, columns, options))?;
        let positions = positions(&table, "latitude", "longitude")?;
        let [names, cities, countries] =
            ["name", "city", "country"].map(|name| cells(&table, name).ok());
        for (row, code) in table.cells("iata")?.into_iter().enumerate() {
            let own = self.in_table.entry(usual_code(code)).or_default();
            own.position = own.position.or(positions[row]);
            for (known, cells) in [(&mut own.name, &names), (&mut own.city, &cities)] {
                if let Some(cells) = cells.as_ref().filter(|_| known.is_empty()) {
                    known.push_str(cells[row]);
                }
            }
            let country = countries.as_ref().map_or("", |cells| cells[row]);
            own.country = own.country.or(facts::country(country));
            if own.country.is_none() && !country.is_empty() {
                self.strange_countries.insert(country.to_owned());
            }
        }
        Ok(())
    }

    /// Notes the cities and countries in a table of flights. If `is_strict`, they must agree.
    pub fn learn(&mut self, table: &Table, is_strict: bool) -> Result<(), Error> {
        self.is_made_up |= table.has("origin_latitude")
            && table.optional_booleans("synthetic")?.contains(&Some(true));
        for end in ["origin", "destination"] {
            let columns = ["city", "country", "country_name"].map(|what| format!("{end}_{what}"));
            if !columns.iter().any(|name| table.has(name)) {
                continue;
            }
            let [cities, countries, names] = columns.map(|name| match cells(table, &name) {
                Err(_) if !is_strict => Ok(vec![""; table.len()]),
                cells => cells,
            });
            let (cities, countries, names) = (cities?, countries?, names?);
            let mut seen = BTreeSet::new();
            for (row, code) in table.cells(end)?.into_iter().enumerate() {
                if code.is_empty() || !seen.insert((code, cities[row], countries[row], names[row]))
                {
                    continue;
                }
                let own = self.in_flights.entry(usual_code(code)).or_default();
                if own.city.is_empty() {
                    // As in "Chicago, IL".
                    own.city
                        .extend(cities[row].split(',').next().map(str::trim));
                }
                let Some(country) =
                    facts::country(countries[row]).or_else(|| facts::country(names[row]))
                else {
                    let written = [countries[row], names[row]]
                        .into_iter()
                        .find(|it| !it.is_empty());
                    self.strange_countries.extend(written.map(str::to_owned));
                    continue;
                };
                let earlier = *own.country.get_or_insert(country);
                if is_strict && earlier != country {
                    return Err(table.error(row, format!(
                        "{} is in {} here but in {} in another row; give each airport one country",
                        quote(code), country.name, earlier.name
                    )));
                }
            }
        }
        Ok(())
    }

    fn own(&self, code: &str) -> impl Iterator<Item = &Own> {
        let code = usual_code(code);
        [self.in_flights.get(&code), self.in_table.get(&code)]
            .into_iter()
            .flatten()
    }

    fn built_in(&self, code: &str) -> Option<&'static facts::Airport> {
        facts::airport(code).filter(|_| !self.is_made_up)
    }

    pub fn country(&self, code: &str) -> Option<&'static Country> {
        let built_in = || facts::country_of(code).filter(|_| !self.is_made_up);
        self.own(code).find_map(|own| own.country).or_else(built_in)
    }

    pub fn serves_capital(&self, code: &str) -> Option<bool> {
        (self.built_in(code).map(|known| known.serves_capital))
            .or(self.country(code).and(Some(false)))
    }

    pub fn place(&self, code: &str) -> Place {
        let own = self
            .own(code)
            .map(|own| own.city.as_str())
            .find(|city| !city.is_empty());
        let city = own.or(self.built_in(code).map(|known| known.city));
        let country = self.country(code);
        Place {
            city: city.unwrap_or("").to_owned(),
            country: country.map_or("", |it| it.code).to_owned(),
            country_name: country.map_or("", |it| it.name).to_owned(),
        }
    }

    /// Gives an airport the name and position that the flights did not.
    pub fn complete(&self, airport: &mut Airport) {
        let known = self.built_in(&airport.code);
        let own = self.in_table.get(&usual_code(&airport.code));
        if airport.name.is_empty() {
            let name = own
                .map(|own| own.name.as_str())
                .filter(|name| !name.is_empty());
            airport.name.extend(name.or(known.map(|it| it.name)));
        }
        airport.position = (airport.position)
            .or(own.and_then(|own| own.position))
            .or_else(|| known?.position());
    }
}
