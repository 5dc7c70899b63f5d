//! The columns of a flight table, read into flights.

use std::collections::HashMap;

use chrono::NaiveDate;
use volery_engine::air::{Airport, MAX_NAMES, Objective, PerObjective};

use super::FlightOptions;
use super::airports::positions;
use super::amounts::{amounts, cabins, cells, connectivities, flight_counts, revenues, risks};
use super::facts;
use crate::Error;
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
    /// How many flights the row stands for.
    pub count: u32,
}

/// What the outbreak model needs to know of a flight whose prevalence comes from `cases`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cabin {
    pub hours: Option<f64>,
    pub immune_share: f64,
}

/// What has been worked out for each row of a table.
pub(super) struct Derived<'a> {
    pub dates: &'a [NaiveDate],
    pub airlines: &'a [&'a str],
    pub passengers: &'a [f64],
    /// Whether ICAO codes give way to IATA's.
    pub prefers_iata: bool,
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
    /// In the order of `flights`, with both `cases` and `outbreak`.
    pub cabins: Vec<Cabin>,
    area_of: HashMap<u16, u16>,
}

impl Rows {
    /// Adds the rows whose date is wanted. The other rows are checked all the same.
    pub fn add(
        &mut self,
        file: &str,
        table: &Table,
        derived: &Derived<'_>,
        options: &FlightOptions,
    ) -> Result<(), Error> {
        self.note_absent_columns(file, table);
        let Derived {
            dates,
            airlines,
            passengers,
            prefers_iata,
        } = *derived;
        let (mut origins, mut destinations) = (table.texts("origin")?, table.texts("destination")?);
        if prefers_iata {
            for code in origins.iter_mut().chain(&mut destinations) {
                *code = facts::airport(code).map_or(*code, |known| known.iata);
            }
        }
        let areas = if table.has("area") {
            table.texts("area")?
        } else {
            destinations.clone()
        };
        let continents = cells(table, "continent")?;
        let capitals = table.optional_booleans("capital")?;
        let counts = flight_counts(table)?;
        let (risks, cabins) = match (&options.cases, options.outbreak) {
            (None, outbreak) => (risks(table, passengers, outbreak)?, Vec::new()),
            (Some(_), None) => (vec![0.0; table.len()], Vec::new()),
            (Some(_), Some(_)) => (vec![0.0; table.len()], cabins(table)?),
        };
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

        for row in (0..table.len()).filter(|&row| options.wants(dates[row])) {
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
                connectivity: connectivities[row] * f64::from(counts[row]),
                count: counts[row],
            });
            self.cabins.extend(cabins.get(row));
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
