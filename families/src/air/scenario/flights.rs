//! The keys that say which flights a scenario is about, and the filters that choose among them.

use std::sync::OnceLock;

use volery_datasets::Sources;
use volery_datasets::air::{self, Filter, FlightOptions, Flights, Matched, Outbreak, Synthetic};
use volery_datasets::table::parse_date;
use volery_engine::air::Objective;

use volery_datasets::Error;
use volery_datasets::keys::{Entry, Field, Values};

pub(super) const KEYS: [&str; 18] = [
    "flights",
    "synthetic",
    "from",
    "to",
    "allow_missing_days",
    "airports",
    "into",
    "columns",
    "load_factor",
    "cases",
    "case_columns",
    "populations",
    "infectious_days",
    "unknown_prevalence",
    "outbreak",
    "decimal",
    "date_order",
    "sheet",
];

/// Each key of a filter, in the plural and the singular.
const FILTER_KEYS: [([&str; 2], air::Field); 7] = [
    (["origins", "origin"], air::Field::Origin),
    (["destinations", "destination"], air::Field::Destination),
    (["cities", "city"], air::Field::City),
    (["countries", "country"], air::Field::Country),
    (["airlines", "airline"], air::Field::Airline),
    (["continents", "continent"], air::Field::Continent),
    (["areas", "area"], air::Field::Area),
];

enum Source {
    Path(Sources, String),
    Synthetic(Synthetic),
}

/// The flights of a scenario's days. Reading them is slow, and many scenarios can share them.
pub struct Window {
    pub(in crate::air) flights: Flights,
    /// The file or data set, for the report.
    pub(super) origin: String,
    source: Source,
    options: FlightOptions,
    /// Read only to tell a misspelt name from one that has no flight on these days.
    every_day: OnceLock<Option<Flights>>,
}

impl Source {
    fn load(&self, options: &FlightOptions) -> Result<Flights, volery_datasets::Error> {
        match self {
            Self::Path(sources, path) => Flights::load(sources, path, options),
            Self::Synthetic(network) => Flights::synthetic(network, options),
        }
    }
}

impl Window {
    /// Reads the flights that these keys of a scenario name. Other keys are ignored.
    pub fn from_keys(keys: &Values, sources: &Sources) -> Result<Self, Error> {
        Self::read(&keys.to_entry()?, sources)
    }

    /// How these keys would have the files read.
    pub fn options(keys: &Values) -> Result<FlightOptions, Error> {
        options(&keys.to_entry()?)
    }

    /// The flights that a rule's filter chooses, in words, and then what they amount to.
    pub fn explain(&self, rule: &Values) -> Result<(String, Matched), Error> {
        let (filter, _) = self.filter(&rule.to_entry()?, &["percent"])?;
        Ok((filter.description(), self.flights.explain(&filter)))
    }

    /// What was read.
    pub fn flights(&self) -> &Flights {
        &self.flights
    }

    pub(super) fn read(entry: &Entry, sources: &Sources) -> Result<Self, Error> {
        let options = options(entry)?;
        let (source, key) = match entry.get("synthetic") {
            None => (
                Source::Path(
                    sources.clone(),
                    entry
                        .require("flights", "\"spain-2020\"")?
                        .text()?
                        .to_owned(),
                ),
                "flights",
            ),
            Some(field) => match [
                "flights",
                "airports",
                "into",
                "columns",
                "cases",
                "load_factor",
            ]
            .into_iter()
            .find(|key| entry.get(key).is_some())
            {
                Some(other) => {
                    return Err(field.error(format!("give `{other}` or `synthetic`, not both")));
                }
                None => (Source::Synthetic(synthetic(field)?), "synthetic"),
            },
        };
        let flights = source
            .load(&options)
            .map_err(|error| entry.blame(key, &error))?;
        let origin = match &source {
            Source::Path(_, path) if flights.network().synthetic => format!("{path} (synthetic)"),
            Source::Path(_, path) => path.clone(),
            Source::Synthetic(_) => "synthetic".to_owned(),
        };
        Ok(Self {
            flights,
            origin,
            source,
            options,
            every_day: OnceLock::new(),
        })
    }

    /// The filter in a table that may also have `other_keys`, and the passengers that it matches
    /// on each connection.
    pub(super) fn filter(
        &self,
        table: &Entry,
        other_keys: &[&str],
    ) -> Result<(Filter, Vec<(u32, f64)>), Error> {
        table.allow(
            &[
                FILTER_KEYS.map(|it| it.0).as_flattened(),
                &["capital", "from", "to"],
                other_keys,
            ]
            .concat(),
        )?;
        let mut filter = Filter::default();
        filter.capital = table.optional("capital", Field::boolean)?;
        let order = self.options.table.date_order;
        let date = |key| table.optional(key, |field| field.parsed(|text| parse_date(text, order)));
        (filter.from, filter.to) = (date("from")?, date("to")?);
        for (keys, field) in FILTER_KEYS {
            let mut names = Vec::new();
            for list in keys.into_iter().filter_map(|key| table.get(key)) {
                names.extend(list.each(|name| self.known_name(field, name))?);
            }
            if !names.is_empty() {
                filter.names.push((field, names));
            }
        }
        let passengers = self
            .flights
            .matching(&filter)
            .map_err(|error| table.error(error))?;
        Ok((filter, passengers))
    }

    /// The objectives whose columns the flights lack.
    pub fn unknown_objectives(&self) -> Vec<Objective> {
        let is_unknown = |&objective: &Objective| self.flights.check_objective(objective).is_err();
        Objective::ALL.into_iter().filter(is_unknown).collect()
    }

    fn known_name(&self, field: air::Field, written: &Field) -> Result<String, Error> {
        let name = written.name()?;
        let flies_on_other_days = || {
            let every_day = self.every_day.get_or_init(|| {
                let mut options = self.options.clone();
                (options.from, options.to, options.allow_missing_days) = (None, None, true);
                // The case counts need not cover the other days.
                options.names_only = true;
                self.source.load(&options).ok()
            });
            every_day
                .as_ref()
                .is_some_and(|flights| flights.check_name(field, &name).is_ok())
        };
        match self.flights.check_name(field, &name) {
            Err(error) if !flies_on_other_days() => Err(written.error(error)),
            _ => Ok(name),
        }
    }
}

fn options(entry: &Entry) -> Result<FlightOptions, Error> {
    let mut options = FlightOptions::default();
    options.table = entry.table_options()?;
    let order = options.table.date_order;
    let date = |key| entry.optional(key, |field| field.parsed(|text| parse_date(text, order)));
    (options.from, options.to) = (date("from")?, date("to")?);
    options.allow_missing_days = entry
        .optional("allow_missing_days", Field::boolean)?
        .unwrap_or(false);
    let path = |key| Ok::<_, Error>(entry.optional(key, Field::text)?.map(str::to_owned));
    options.airports = path("airports")?;
    options.cases = path("cases")?;
    options.populations = path("populations")?;
    options.into = entry
        .optional("into", |field| field.each(Field::name))?
        .unwrap_or_default();
    options.columns = columns(entry, "columns", &air::column_names())?;
    options.case_columns = columns(entry, "case_columns", &air::case_column_names())?;
    options.load_factor = entry.optional("load_factor", Field::number)?;
    options.unknown_prevalence = entry.optional("unknown_prevalence", Field::number)?;
    options.infectious_days = entry.optional("infectious_days", |field| {
        field.integer(1..=air::MAX_INFECTIOUS_DAYS)
    })?;
    options.outbreak = entry.optional("outbreak", outbreak)?;

    Ok(options)
}

/// The heading for each column under a key. `false` says that the table has no such column.
fn columns(entry: &Entry, key: &str, names: &[&str]) -> Result<Vec<(String, String)>, Error> {
    let Some(table) = entry.optional(key, Field::table)? else {
        return Ok(Vec::new());
    };
    table.allow(names)?;
    let pair = |field: &Field| match field.boolean() {
        Ok(false) => Ok((field.key().to_owned(), String::new())),
        _ => Ok((field.key().to_owned(), field.name()?)),
    };
    table.fields().iter().map(pair).collect()
}

fn outbreak(field: &Field) -> Result<Outbreak, Error> {
    let table = field.table()?;
    table.allow(&["beta_per_hour", "gamma_per_hour"])?;
    let beta = table.require("beta_per_hour", "0.2")?.number()?;
    let gamma = table.require("gamma_per_hour", "0.004")?.number()?;
    Outbreak::new(beta, gamma).map_err(|error| field.error(error))
}

fn synthetic(field: &Field) -> Result<Synthetic, Error> {
    let table = field.table()?;
    table.allow(&["connections", "days", "seed"])?;
    let connections = table
        .require("connections", "2000")?
        .integer(1..=Synthetic::MAX_CONNECTIONS)?;
    let days = table.optional("days", |field| field.integer(1..=Synthetic::MAX_DAYS))?;
    let seed = table
        .optional("seed", |field| field.integer(0..=u64::MAX))?
        .unwrap_or(1);
    Synthetic::new(connections, days, seed).map_err(|error| field.error(error))
}
