//! How many are infected in each country: a table of prevalence, or a series of case counts.

mod populations;
mod series;
mod shares;
mod subjects;
mod totals;

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use self::subjects::{Subject, subjects};
use self::totals::Totals;
use super::FlightOptions;
use super::account::Account;
use super::facts::Country;
use super::headings::{self, Role};
use super::words::{grouped, listed};
use crate::sources::split_path;
use crate::table::{Table, TableOptions};
use crate::text::{printable, quote};
use crate::{Error, Sources};

/// The longest time for which a new case may count.
pub const MAX_INFECTIOUS_DAYS: u32 = 365;
const USUAL_INFECTIOUS_DAYS: u32 = 14;

const ROLES: &[Role] = &[
    (
        "country",
        &[
            "country region",
            "location",
            "country name",
            "entity",
            "país",
        ],
    ),
    ("code", &["iso code", "iso3", "iso2", "iso", "country code"]),
    ("province", &["province state"]),
    ("county", &["admin2"]),
    ("date", &["date reported", "day"]),
    ("total_cases", &["cumulative cases", "confirmed"]),
    ("new_cases", &[]),
    ("population", &[]),
];

type ByCountry<T> = BTreeMap<&'static Country, T>;

/// The share of a country's people who are infected.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Prevalence {
    pub share: f64,
    /// Whether a total fell by more than the new cases.
    pub has_fallen: bool,
    /// Whether an earlier total stood in for a missing one.
    pub has_gap: bool,
}

enum Figures {
    /// With how the table wrote them.
    Shares(ByCountry<f64>, &'static str),
    Counts(Totals),
}

/// The table that `cases` names.
pub(super) struct Cases {
    file: String,
    figures: Figures,
    populations: ByCountry<f64>,
    infectious_days: u32,
    notices: Vec<String>,
}

pub(super) fn roles() -> Vec<Role> {
    [ROLES, &[shares::ROLE]].concat()
}

/// The columns of `cases` that can be given a heading.
pub fn case_column_names() -> Vec<&'static str> {
    let names = roles().into_iter().map(|role| role.0);
    names.chain(shares::WITH_UNITS).collect()
}

/// Finds a column of prevalence under any heading, and says whether the table is one of shares.
pub(super) fn is_shares(table: &mut Table, chosen: &[(String, String)]) -> bool {
    let is_long = table.has("date") && (table.has("total_cases") || table.has("new_cases"));
    let is_refused = chosen.iter().any(|it| it.0 == shares::ROLE.0);
    shares::role(table).is_some() || (!is_long && !is_refused && shares::adopt(table))
}

/// Reads a table with a column of countries. `decimal`, `date_order` and `sheet` may be meant for
/// the flights alone, so a table that fails with them is tried without.
fn read_table<T>(
    sources: &Sources,
    path: &str,
    chosen: &[(String, String)],
    options: &TableOptions,
    read: impl Fn(Table, &TableOptions) -> Result<T, Error>,
) -> Result<T, Error> {
    let (file, bytes) = (sources.display(path), sources.read(path)?);
    let attempt = |options: &TableOptions| {
        let table = headings::read(&file, &bytes, &roles(), ("case_columns", chosen), options)?;
        if !table.has("country") && !table.has("code") {
            return Err(table.header_error(format!(
                "the header has no column `country` (or `location`, `Country/Region`, `iso_code`); it has {}",
                headings::present(&table)
            )));
        }
        read(table, options)
    };
    attempt(options).or_else(|error| match TableOptions::default() {
        plain if plain == *options => Err(error),
        plain => {
            attempt(&plain).map_err(|other| if error.line().is_some() { error } else { other })
        }
    })
}

fn check_options(options: &FlightOptions) -> Result<(), Error> {
    let fault = |key, fault: &str| Err(Error::new(format!("`{key}` {fault}")).for_key(key));
    let dependants = [
        ("populations", options.populations.is_some()),
        ("case_columns", !options.case_columns.is_empty()),
        ("infectious_days", options.infectious_days.is_some()),
        ("unknown_prevalence", options.unknown_prevalence.is_some()),
    ];
    if let Some((key, _)) = dependants
        .into_iter()
        .find(|it| it.1 && options.cases.is_none())
    {
        return fault(
            key,
            "means nothing without `cases`; add that, or remove this",
        );
    }
    let is_share = |it: &&(String, String)| it.0.starts_with(shares::ROLE.0) && !it.1.is_empty();
    if options.case_columns.iter().filter(is_share).count() > 1 {
        return fault("case_columns", "may name only one column of prevalence");
    }
    if let Some(share) = options
        .unknown_prevalence
        .filter(|&share| !(share > 0.0 && share <= 1.0))
    {
        return fault(
            "unknown_prevalence",
            &format!("must be above 0 and at most 1, not {share}; write 2% as 0.02"),
        );
    }
    if options
        .infectious_days
        .is_some_and(|days| !(1..=MAX_INFECTIOUS_DAYS).contains(&days))
    {
        return fault(
            "infectious_days",
            &format!("must be from 1 to {MAX_INFECTIOUS_DAYS}"),
        );
    }
    Ok(())
}

impl Cases {
    pub fn read(sources: &Sources, options: &FlightOptions) -> Result<Option<Self>, Error> {
        check_options(options)?;
        let Some(path) = &options.cases else {
            return Ok(None);
        };
        let read =
            |table, saved: &TableOptions| Self::of(sources.display(path), table, saved, options);
        let mut cases = read_table(sources, path, &options.case_columns, &options.table, read)
            .map_err(|error| error.for_key("cases"))?;
        if let Some(path) = &options.populations {
            let given = read_table(sources, path, &[], &options.table, |table, _| {
                table.position("population")?;
                populations::read(&table, &subjects(&table)?)
            });
            cases
                .populations
                .extend(given.map_err(|error| error.for_key("populations"))?);
        }
        Ok(Some(cases))
    }

    fn of(
        file: String,
        mut table: Table,
        saved: &TableOptions,
        options: &FlightOptions,
    ) -> Result<Self, Error> {
        let is_long = table.has("date") && (table.has("total_cases") || table.has("new_cases"));
        let is_shares = is_shares(&mut table, &options.case_columns);
        let days = match is_long || is_shares {
            true => Vec::new(),
            false => series::adopt_days(&mut table, saved.date_order)?,
        };
        let subjects = subjects(&table)?;
        let mut notices = Vec::new();
        let mut populations = ByCountry::new();
        let figures = if is_shares {
            if options.infectious_days.is_some() || options.populations.is_some() {
                notices.push("`infectious_days` and `populations` are not used, as `cases` gives the prevalence itself".to_owned());
            }
            shares::read(&table, &subjects, &options.case_columns)?
        } else {
            populations = populations::read(&table, &subjects)?;
            Figures::Counts(match is_long {
                true => series::read_long(&table, &subjects)?,
                false => series::read_wide(&table, &subjects, &days)?,
            })
        };
        let unknown = subjects.iter().filter_map(|subject| match subject {
            Subject::Unknown(name) => Some(*name),
            _ => None,
        });
        let unknown: BTreeSet<&str> = unknown.collect();
        if !unknown.is_empty() {
            notices.push(format!(
                "in {}, no country is called {}, so those rows are not used; write ISO codes",
                quote(split_path(&file).1),
                listed(unknown.into_iter().map(quote))
            ));
        }
        Ok(Self {
            file,
            figures,
            populations,
            infectious_days: options.infectious_days.unwrap_or(USUAL_INFECTIOUS_DAYS),
            notices,
        })
    }

    pub fn error(&self, message: String) -> Error {
        Error::in_file(&self.file, message).for_key("cases")
    }

    /// The mean over the days from `first` to `last`, if the country has figures for them all.
    pub fn prevalence(
        &self,
        country: &'static Country,
        first: NaiveDate,
        last: NaiveDate,
    ) -> Result<Option<Prevalence>, Error> {
        let totals = match &self.figures {
            Figures::Shares(shares, _) => {
                return Ok(shares.get(country).map(|&share| Prevalence {
                    share,
                    ..Prevalence::default()
                }));
            }
            Figures::Counts(totals) => totals,
        };
        let people = self
            .populations
            .get(country)
            .copied()
            .unwrap_or(country.population as f64);
        let (mut mean, mut days) = (Prevalence::default(), 0.0);
        for day in first.iter_days().take_while(|&day| day <= last) {
            let found = totals
                .new_cases(country, day, self.infectious_days)
                .map_err(|fault| self.error(fault))?;
            let Some((cases, has_gap)) = found.filter(|_| people > 0.0) else {
                return Ok(None);
            };
            if cases > people {
                return Err(self.error(format!(
                    "{} has {} new cases up to {day}, among {} people; check the counts and the population",
                    country.name, grouped(cases), grouped(people)
                )));
            }
            mean.share += cases.max(0.0) / people;
            mean.has_fallen |= cases < 0.0;
            mean.has_gap |= has_gap;
            days += 1.0;
        }
        mean.share /= days;
        Ok(Some(mean))
    }

    /// Says where the risk of flights from these countries comes from.
    pub fn describe(
        &self,
        origins: &BTreeSet<&'static Country>,
        is_monthly: bool,
        account: &mut Account,
    ) {
        let file = printable(split_path(&self.file).1);
        account.notices.extend(self.notices.iter().cloned());
        account.assumptions.push(
            "Passengers are taken to be as often infected as the people of the country that their flight \
             leaves from, wherever their journey began.".to_owned(),
        );
        let totals = match &self.figures {
            Figures::Shares(_, unit) => {
                account.assumptions.push(format!(
                    "That prevalence is read from {file}, {unit}, and is the same on every day."
                ));
                return;
            }
            Figures::Counts(totals) => totals,
        };
        account.assumptions.push(format!(
            "That prevalence is the new cases of the last {} days in {file}, over the population{}. Cases that were never reported are not counted.",
            self.infectious_days,
            if is_monthly { ", averaged over the days of the month" } else { "" }
        ));
        let counted: Vec<_> = origins.iter().filter(|it| totals.has(it)).collect();
        let built_in: Vec<_> = counted
            .iter()
            .filter(|it| !self.populations.contains_key(**it))
            .map(|it| it.name)
            .collect();
        if built_in.len() == counted.len() {
            account
                .assumptions
                .push("The populations are those of GeoNames.".to_owned());
        } else if !built_in.is_empty() {
            account.report(
                format!(
                    "the files give no population for {}, so that of GeoNames is used",
                    listed(built_in)
                ),
                "",
            );
        }
    }
}
