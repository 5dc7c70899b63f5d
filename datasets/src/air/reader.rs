//! Turns tables into flights: chooses their rows, fills in what they lack, and says what it did.

use std::collections::BTreeSet;

use chrono::NaiveDate;

use super::account::Account;
use super::airports::Atlas;
use super::cases::Cases;
use super::columns::{Derived, Rows};
use super::direction::{self, Direction, Ends};
use super::layout::FlightTable;
use super::passengers::{self, Passengers};
use super::window::Span;
use super::words::listed;
use super::{FlightOptions, Flights, facts, risk};
use crate::sources::split_path;
use crate::table::Table;
use crate::text::quote;
use crate::{Error, Sources};

pub(super) struct Reader<'a> {
    pub options: &'a FlightOptions,
    pub atlas: Atlas,
    cases: Option<Cases>,
    /// Absent while every row is kept as it is.
    direction: Option<Direction>,
    routes: BTreeSet<Ends>,
    passengers: Passengers,
    rows: Rows,
    account: Account,
}

impl<'a> Reader<'a> {
    pub fn new(sources: &Sources, options: &'a FlightOptions) -> Result<Self, Error> {
        let mut atlas = Atlas::default();
        if let Some(path) = &options.airports {
            (atlas.read(sources, path, &options.table))
                .map_err(|error| error.for_key("airports"))?;
        }
        let direction = (!options.into.is_empty()).then(|| Direction::named(&options.into));
        Ok(Self {
            options,
            atlas,
            direction: direction.transpose()?,
            routes: BTreeSet::new(),
            passengers: Passengers::new(options.load_factor)?,
            cases: if options.names_only {
                None
            } else {
                Cases::read(sources, options)?
            },
            rows: Rows::default(),
            account: Account::default(),
        })
    }

    /// Whether every table must be [surveyed](Self::survey) before this one is added.
    pub fn must_find_direction(&self, table: &FlightTable) -> bool {
        self.direction.is_none() && !table.is_plain
    }

    /// Notes between which countries a table's flights go.
    pub fn survey(&mut self, table: &FlightTable) -> Result<(), Error> {
        self.atlas.learn(&table.table, true)?;
        self.routes
            .extend(direction::ends(&table.table, &self.atlas)?);
        Ok(())
    }

    pub fn find_direction(&mut self, source: &str) -> Result<(), Error> {
        if !self.rows.flights.is_empty() {
            let message = "the day files differ in their layout; set `into` to the country whose arrivals are planned";
            return Err(Error::in_file(source, message).for_key("into"));
        }
        self.direction = Some(Direction::inferred(source, &self.routes)?);
        Ok(())
    }

    pub fn add(&mut self, flights: FlightTable, mut dates: Vec<NaiveDate>) -> Result<(), Error> {
        let FlightTable {
            file,
            mut table,
            is_plain,
            choices,
        } = flights;
        let noted = |notice| format!("in {}, {notice}", quote(split_path(&file).1));
        for notice in table.notices().iter().map(noted).chain(choices) {
            if !self.account.notices.contains(&notice) {
                self.account.notices.push(notice);
            }
        }
        let is_strict = self.direction.is_some() || self.options.cases.is_some();
        self.atlas.learn(&table, is_strict)?;
        if let Some(direction) = &mut self.direction {
            let (origins, destinations) = (table.cells("origin")?, table.cells("destination")?);
            let ends = direction::ends(&table, &self.atlas)?;
            let is_kept = |row: usize| {
                self.options.wants(dates[row])
                    && direction.keeps([origins[row], destinations[row]], ends[row])
            };
            let kept: Vec<bool> = (0..table.len()).map(is_kept).collect();
            if !retain(&mut table, &mut dates, &kept) {
                return Ok(());
            }
        } else if self.cases.is_some() {
            self.routes.extend(direction::ends(&table, &self.atlas)?);
        }
        let passengers = self.passengers.read(&table, self.direction.is_none())?;
        let kept: Vec<bool> = passengers.iter().map(Option::is_some).collect();
        if !retain(&mut table, &mut dates, &kept) {
            return Ok(());
        }
        let derived = Derived {
            dates: &dates,
            airlines: &passengers::airlines(&table)?,
            passengers: &passengers.into_iter().flatten().collect::<Vec<_>>(),
            prefers_iata: !is_plain,
        };
        self.rows.add(&file, &table, &derived, self.options)
    }

    pub fn finish(mut self, source: &str, span: Span) -> Result<Flights, Error> {
        let mut account = Account::default();
        if let Some(direction) = &self.direction {
            direction.report(&mut account);
        } else if direction::goes_both_ways(&self.routes) {
            account.notices.push(
                "some flights are domestic or outbound, and count as bringing infections in; \
                 `into` keeps only the arrivals from abroad"
                    .to_owned(),
            );
        }
        self.passengers.report(&mut account);
        if self.rows.flights.is_empty() {
            let message = format!(
                "no flight is left: {}. Check `into`, or set it to \"anywhere\"",
                account.notices.join("; ")
            );
            return Err(Error::in_file(source, message).for_key("into"));
        }
        if span.is_monthly {
            account.assumptions.push(
                "The flights are monthly totals, so a route is open or closed for a whole month."
                    .to_owned(),
            );
        }
        for airport in &mut self.rows.airports {
            self.atlas.complete(airport);
        }
        match &self.cases {
            Some(cases) => risk::from_cases(
                &mut self.rows,
                &self.atlas,
                cases,
                span,
                self.options,
                &mut self.account,
            )?,
            None => self
                .account
                .assumptions
                .push(risk::from_columns(self.options)),
        }
        self.account.notices.extend(account.notices);
        self.account.assumptions.extend(account.assumptions);
        if !self.rows.synthetic {
            self.report_places();
        }
        Flights::gather(source, self.rows, &self.atlas, span, self.account)
    }

    fn report_places(&mut self) {
        if !self.atlas.strange_countries.is_empty() {
            let names = listed(self.atlas.strange_countries.iter().map(|name| quote(name)));
            self.account.notices.push(format!(
                "no country is called {names}, so the built-in country of such airports is used; write ISO codes"
            ));
        }
        let codes = self.rows.airports.iter().map(|it| it.code.as_str());
        let unknown: BTreeSet<&str> = codes
            .filter(|code| self.atlas.country(code).is_none())
            .collect();
        if !unknown.is_empty() {
            self.account.report(
                format!(
                    "the country of {} is unknown, so no rule on countries applies there",
                    listed(unknown)
                ),
                "an `airports` table with `iata,country` gives it",
            );
        }
        self.account.assumptions.push(facts::CREDIT.to_owned());
    }
}

/// Keeps the marked rows. Says whether there are any; if not, the table is of no further use.
fn retain(table: &mut Table, dates: &mut Vec<NaiveDate>, kept: &[bool]) -> bool {
    let mut marks = kept.iter();
    dates.retain(|_| marks.next() == Some(&true));
    if !dates.is_empty() {
        table.retain_rows(|row| kept[row]);
    }
    !dates.is_empty()
}
