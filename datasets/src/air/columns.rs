//! The columns of a flight table, read into flights.

use std::collections::HashMap;

use chrono::NaiveDate;
use volery_engine::air::{Airport, MAX_AMOUNT, MAX_NAMES, Objective, PerObjective};

use super::airports::positions;
use super::outbreak::{MAX_HOURS, Outbreak};
use crate::Error;
use crate::sources::split_path;
use crate::table::{Column, Table};
use crate::text::quote;

/// The English names, with the Spanish ones of the published files among the aliases.
pub(super) const COLUMNS: &[Column<'static>] = &[
    Column::optional("date", &["day", "flight date", "fecha"]),
    Column::required("origin", &["origen", "from"]),
    Column::required("destination", &["destino", "to"]),
    Column::required("airline", &["companyia", "carrier"]),
    Column::required("passengers", &["pasajeros", "pax"]),
    Column::optional("risk", &["sir"]),
    Column::optional("revenue", &["spending"]),
    Column::optional("tourist_spending", &["dineroT", "tourism spending"]),
    Column::optional("business_spending", &["dineroN"]),
    Column::optional("fees", &["tasas", "airport fees"]),
    Column::optional("area", &["areaInf", "catchment area"]),
    Column::optional("connectivity", &["conectividad", "connectivity index"]),
    Column::optional("departures", &["VuelosDesdeOrigen", "origin departures"]),
    Column::optional("continent", &["continente"]),
    Column::optional("capital", &[]),
    Column::optional("origin_name", &["origenNombre"]),
    Column::optional("destination_name", &["destinoNombre"]),
    Column::optional("origin_latitude", &[]),
    Column::optional("origin_longitude", &[]),
    Column::optional("destination_latitude", &[]),
    Column::optional("destination_longitude", &[]),
    Column::optional("duration_hours", &["hours"]),
    Column::optional("active_cases", &[]),
    Column::optional("population", &[]),
    Column::optional("immune_share", &[]),
    Column::optional("synthetic", &[]),
];

/// One row. Names are indices into the lists of [`Rows`].
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Flight {
    pub date: NaiveDate,
    pub origin: u16,
    pub destination: u16,
    pub airline: u16,
    pub area: u16,
    pub continent: u16,
    pub capital: Option<bool>,
    pub passengers: f64,
    pub risk: f64,
    pub revenue: f64,
    pub fees: f64,
    pub connectivity: f64,
}

/// Names in the order in which they were met. Letter case does not tell them apart.
#[derive(Debug, Default)]
pub(super) struct Names {
    pub list: Vec<String>,
    by_spelling: HashMap<String, u16>,
}

impl Names {
    pub fn index(&mut self, name: &str, is_code: bool) -> Option<u16> {
        if let Some(&index) = self.by_spelling.get(name) {
            return Some(index);
        }
        let upper = name.to_uppercase();
        let index = match self.by_spelling.get(&upper) {
            Some(&index) => index,
            None if self.list.len() == MAX_NAMES => return None,
            None => {
                self.list.push(if is_code {
                    upper.clone()
                } else {
                    name.to_owned()
                });
                self.list.len() as u16 - 1
            }
        };
        self.by_spelling
            .extend([(upper, index), (name.to_owned(), index)]);
        Some(index)
    }
}

/// The flights of one or more tables.
#[derive(Debug, Default)]
pub(super) struct Rows {
    pub flights: Vec<Flight>,
    pub codes: Names,
    /// In the order of `codes`.
    pub airports: Vec<Airport>,
    pub airlines: Names,
    pub areas: Names,
    pub continents: Names,
    pub synthetic: bool,
    /// For each objective that cannot be computed, a file and the column that it lacks.
    pub lacking: PerObjective<Option<(String, &'static str)>>,
    pub notices: Vec<String>,
    area_of: HashMap<u16, u16>,
}

impl Rows {
    /// Adds the rows whose date is wanted. The other rows are checked all the same.
    pub fn add(
        &mut self,
        file: &str,
        table: &Table,
        dates: &[NaiveDate],
        is_wanted: impl Fn(NaiveDate) -> bool,
        outbreak: Option<Outbreak>,
    ) -> Result<(), Error> {
        self.note_absent_columns(file, table);
        let noted = |notice| format!("in {}, {notice}", quote(split_path(file).1));
        self.notices.extend(table.notices().iter().map(noted));
        let (origins, destinations) = (table.texts("origin")?, table.texts("destination")?);
        let airlines = table.texts("airline")?;
        let areas = if table.has("area") {
            table.texts("area")?
        } else {
            destinations.clone()
        };
        let continents = cells(table, "continent")?;
        let capitals = table.optional_booleans("capital")?;
        let passengers = amounts(table, "passengers")?;
        let risks = risks(table, &passengers, outbreak)?;
        let (revenues, fees) = (revenues(table)?, amounts(table, "fees")?);
        let connectivities = connectivities(table)?;
        let names = [
            cells(table, "origin_name")?,
            cells(table, "destination_name")?,
        ];
        let places = [
            positions(table, "origin_latitude", "origin_longitude")?,
            positions(table, "destination_latitude", "destination_longitude")?,
        ];
        self.synthetic |= table.optional_booleans("synthetic")?.contains(&Some(true));

        for row in (0..table.len()).filter(|&row| is_wanted(dates[row])) {
            let too_many =
                |what: &str| table.error(row, format!("there are more than {MAX_NAMES} {what}"));
            let mut ends = [0; 2];
            for (end, code) in [origins[row], destinations[row]].into_iter().enumerate() {
                ends[end] = self
                    .codes
                    .index(code, true)
                    .ok_or_else(|| too_many("airports"))?;
                let airport = self
                    .airport(ends[end])
                    .map_err(|fault| table.error(row, fault))?;
                if airport.name.is_empty() {
                    airport.name.push_str(names[end][row]);
                }
                airport.position = airport.position.or(places[end][row]);
            }
            let area = self
                .areas
                .index(areas[row], false)
                .ok_or_else(|| too_many("areas"))?;
            let known = *self.area_of.entry(ends[1]).or_insert(area);
            if known != area {
                return Err(table.error(row, format!(
                    "{} is in the area {} here but in {} in an earlier row; give each destination one area",
                    quote(destinations[row]),
                    quote(areas[row]),
                    quote(&self.areas.list[usize::from(known)])
                )));
            }
            self.flights.push(Flight {
                date: dates[row],
                origin: ends[0],
                destination: ends[1],
                airline: self
                    .airlines
                    .index(airlines[row], true)
                    .ok_or_else(|| too_many("airlines"))?,
                area,
                continent: self
                    .continents
                    .index(continents[row], true)
                    .ok_or_else(|| too_many("continents"))?,
                capital: capitals[row],
                passengers: passengers[row],
                risk: risks[row],
                revenue: revenues[row],
                fees: fees[row],
                connectivity: connectivities[row],
            });
        }
        Ok(())
    }

    fn airport(&mut self, index: u16) -> Result<&mut Airport, String> {
        let index = usize::from(index);
        if index == self.airports.len() {
            let code = self.codes.list[index].clone();
            if !Airport::is_code(&code) {
                return Err(format!(
                    "{} is not an airport code, which starts with a letter or digit and has no commas, semicolons or quotes",
                    quote(&code)
                ));
            }
            self.airports.push(Airport {
                code,
                name: String::new(),
                position: None,
            });
        }
        Ok(&mut self.airports[index])
    }

    fn note_absent_columns(&mut self, file: &str, table: &Table) {
        let needs = [
            (Objective::Revenue, "revenue"),
            (Objective::RevenueSpread, "revenue"),
            (Objective::RevenueSpread, "area"),
            (Objective::Fees, "fees"),
            (Objective::FeeSpread, "fees"),
            (Objective::Connectivity, "connectivity"),
        ];
        for (objective, column) in needs {
            if !(table.has(column) || column == "revenue" && table.has("tourist_spending")) {
                self.lacking[objective].get_or_insert_with(|| (file.to_owned(), column));
            }
        }
    }
}

fn cells<'a>(table: &'a Table, name: &str) -> Result<Vec<&'a str>, Error> {
    if table.has(name) {
        table.cells(name)
    } else {
        Ok(vec![""; table.len()])
    }
}

/// A column of numbers from 0 to `most`.
fn bounded(table: &Table, name: &str, most: f64) -> Result<Vec<f64>, Error> {
    check_range(table, name, table.numbers(name)?, most)
}

fn check_range(
    table: &Table,
    name: &str,
    mut values: Vec<f64>,
    most: f64,
) -> Result<Vec<f64>, Error> {
    for (row, value) in values.iter_mut().enumerate() {
        if !(0.0..=most).contains(value) {
            let fault = match *value {
                ..0.0 => "is negative".to_owned(),
                _ if most == MAX_AMOUNT => "is too large".to_owned(),
                _ => format!("is more than {most}"),
            };
            let heading = table.heading(name)?;
            let cell = quote(table.cells(name)?[row]);
            return Err(table.error(row, format!("in column {heading}, {cell} {fault}")));
        }
        // A spreadsheet's −0 would change the scenario's bytes.
        *value = value.abs();
    }
    Ok(values)
}

/// A column of amounts; zeros if it is absent.
fn amounts(table: &Table, name: &str) -> Result<Vec<f64>, Error> {
    if table.has(name) {
        bounded(table, name, MAX_AMOUNT)
    } else {
        Ok(vec![0.0; table.len()])
    }
}

fn revenues(table: &Table) -> Result<Vec<f64>, Error> {
    if !table.has("tourist_spending") && !table.has("business_spending") {
        return amounts(table, "revenue");
    }
    let tourists = bounded(table, "tourist_spending", MAX_AMOUNT)?;
    let business = bounded(table, "business_spending", MAX_AMOUNT)?;
    Ok(tourists
        .iter()
        .zip(business)
        .map(|(tourists, business)| tourists + business)
        .collect())
}

fn connectivities(table: &Table) -> Result<Vec<f64>, Error> {
    const UNKNOWN: f64 = -1.0;
    if !table.has("connectivity") {
        return Ok(vec![0.0; table.len()]);
    }
    let indices = table.numbers("connectivity")?.into_iter();
    let known = indices
        .map(|index| if index == UNKNOWN { 0.0 } else { index })
        .collect();
    let indices = check_range(table, "connectivity", known, MAX_AMOUNT)?;
    let departures = bounded(table, "departures", MAX_AMOUNT)?;
    let per_flight = |row: usize| match (indices[row], departures[row]) {
        (0.0, _) => Ok(0.0),
        (_, ..1.0) => Err(table.error(
            row,
            "the origin has less than one departure, but this flight is one",
        )),
        (index, departures) => Ok(index / departures),
    };
    (0..table.len()).map(per_flight).collect()
}

fn risks(table: &Table, passengers: &[f64], outbreak: Option<Outbreak>) -> Result<Vec<f64>, Error> {
    let Some(outbreak) = outbreak else {
        if table.has("risk") {
            return amounts(table, "risk");
        }
        return Err(table.header_error(
            "the header has no column `risk`; add it, or let the scenario compute it with \
             `outbreak = { beta_per_hour = ..., gamma_per_hour = ... }`",
        ));
    };
    let needed = |name: &str, most: f64| match table.has(name) {
        true => bounded(table, name, most),
        false => Err(table.header_error(format!(
            "the header has no column `{name}`, which `outbreak` needs"
        ))),
    };
    let hours = needed("duration_hours", MAX_HOURS)?;
    let (cases, people) = (
        needed("active_cases", MAX_AMOUNT)?,
        needed("population", MAX_AMOUNT)?,
    );
    let immune = needed("immune_share", 1.0)?;
    let risk = |row: usize| {
        let infected = cases[row] / people[row];
        if people[row] == 0.0 {
            Err(table.error(row, "the population is 0"))
        } else if infected + immune[row] > 1.0 + 1e-12 {
            Err(table.error(
                row,
                "the active cases and the immune share add up to more than the population",
            ))
        } else {
            Ok(passengers[row] * outbreak.infected_at_landing(infected, immune[row], hours[row]))
        }
    };
    (0..table.len()).map(risk).collect()
}
