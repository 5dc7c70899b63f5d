//! The risk of each flight, from the prevalence in the country that it comes from.

use std::collections::{BTreeSet, HashMap};

use chrono::NaiveDate;
use volery_engine::air::Airport;

use super::FlightOptions;
use super::account::Account;
use super::airports::Atlas;
use super::cases::{Cases, Prevalence};
use super::columns::{Flight, Rows};
use super::facts::Country;
use super::outbreak::{MAX_HOURS, Outbreak};
use super::window::{Span, month_end};
use super::words::{listed, percent};
use crate::Error;

pub(super) const EARTH_RADIUS_KM: f64 = 6371.0;
const CRUISE_KM_PER_HOUR: f64 = 800.0;
/// For taxiing, climbing and descending.
const EXTRA_HOURS: f64 = 0.5;

/// Where the risk comes from without `cases`.
pub(super) fn from_columns(options: &FlightOptions) -> String {
    match options.outbreak {
        None => "The infected passengers on each flight are those that the flight data gives as its risk.".to_owned(),
        Some(outbreak) => format!(
            "Passengers board as often infected as the flight data says that people at the origin are. {}",
            outbreak.description()
        ),
    }
}

/// The prevalence at the origins, and what was doubtful about it.
struct Origins<'a> {
    cases: &'a Cases,
    countries: BTreeSet<&'static Country>,
    is_monthly: bool,
    unknown_prevalence: Option<f64>,
    found: HashMap<(&'static str, NaiveDate), Option<Prevalence>>,
    highest: HashMap<NaiveDate, f64>,
}

impl Origins<'_> {
    fn prevalence(
        &mut self,
        country: &'static Country,
        date: NaiveDate,
    ) -> Result<Option<Prevalence>, Error> {
        if let Some(&found) = self.found.get(&(country.code, date)) {
            return Ok(found);
        }
        let last = if self.is_monthly {
            month_end(date)
        } else {
            date
        };
        let found = self.cases.prevalence(country, date, last)?;
        self.found.insert((country.code, date), found);
        Ok(found)
    }

    /// The prevalence of an origin without figures.
    fn stand_in(&mut self, date: NaiveDate) -> Result<f64, Error> {
        if let Some(known) = self.unknown_prevalence.or(self.highest.get(&date).copied()) {
            return Ok(known);
        }
        let mut highest = 0.0;
        for country in self.countries.clone() {
            highest = self
                .prevalence(country, date)?
                .map_or(highest, |it| it.share.max(highest));
        }
        self.highest.insert(date, highest);
        Ok(highest)
    }
}

pub(super) fn from_cases(
    rows: &mut Rows,
    atlas: &Atlas,
    cases: &Cases,
    span: Span,
    options: &FlightOptions,
    account: &mut Account,
) -> Result<(), Error> {
    let countries: Vec<_> = rows
        .airports
        .iter()
        .map(|it| atlas.country(&it.code))
        .collect();
    let country_of = |flight: &Flight| countries[usize::from(flight.origin)];
    let mut origins = Origins {
        cases,
        countries: rows.flights.iter().filter_map(country_of).collect(),
        is_monthly: span.is_monthly,
        unknown_prevalence: options.unknown_prevalence,
        found: HashMap::new(),
        highest: HashMap::new(),
    };
    let [mut unknown, mut fallen, mut gaps, mut healthy] = [const { BTreeSet::new() }; 4];
    let (mut shares, mut has_figures, mut unprotected) = (Vec::new(), false, None);
    for flight in &rows.flights {
        let country = country_of(flight);
        let name = country.map_or(&*rows.airports[usize::from(flight.origin)].code, |it| {
            it.name
        });
        let found = country
            .map(|it| origins.prevalence(it, flight.date))
            .transpose()?
            .flatten();
        shares.push(match found {
            Some(found) => {
                has_figures = true;
                fallen.extend(found.has_fallen.then_some(name));
                gaps.extend(found.has_gap.then_some(name));
                healthy.extend((found.share == 0.0 && !found.has_fallen).then_some(name));
                found.share
            }
            None => {
                unknown.insert(name);
                let share = origins.stand_in(flight.date)?;
                unprotected = unprotected.or((share == 0.0).then_some((name, flight.date)));
                share
            }
        });
    }
    if !has_figures {
        return Err(cases.error(format!(
            "there are no figures for any origin of the flights, which are {}; name countries in English or by ISO code",
            listed(unknown)
        )));
    }
    if let Some((name, date)) = unprotected {
        return Err(cases.error(format!(
            "there are no figures for {} on {date}, and no other origin has cases then; add them, or set `unknown_prevalence`",
            listed([name])
        )));
    }

    cases.describe(&origins.countries, span.is_monthly, account);
    if !unknown.is_empty() {
        let (given, advice) = match options.unknown_prevalence {
            Some(share) => (format!("a prevalence of {}", percent(share)), ""),
            None => (
                "the highest prevalence among the other origins".to_owned(),
                "add them to `cases`, or set `unknown_prevalence`",
            ),
        };
        account.report(
            format!(
                "flights from {} lack figures, and are given {given}",
                listed(unknown)
            ),
            advice,
        );
    }
    let doubts = [
        (
            fallen,
            "the total of cases falls in",
            ", so on some days the prevalence there is zero and flights carry no risk",
        ),
        (
            gaps,
            "the case counts have gaps for",
            ", where the last total before the gap is used",
        ),
        (
            healthy,
            "the prevalence is zero on some or all days in",
            ", whose flights then carry no risk",
        ),
    ];
    for (names, before, after) in doubts.into_iter().filter(|it| !it.0.is_empty()) {
        account.report(format!("{before} {}{after}", listed(names)), "");
    }
    if let Some(outbreak) = options.outbreak {
        spread_on_board(rows, &mut shares, outbreak, account)?;
    }
    for (flight, share) in rows.flights.iter_mut().zip(shares) {
        flight.risk = flight.passengers * share;
    }
    Ok(())
}

/// Turns the shares that are infected at take-off into those at landing.
fn spread_on_board(
    rows: &Rows,
    shares: &mut [f64],
    outbreak: Outbreak,
    account: &mut Account,
) -> Result<(), Error> {
    let ends = |flight: &Flight| {
        [flight.origin, flight.destination].map(|at| &rows.airports[usize::from(at)])
    };
    let by_distance = |[from, to]: [&Airport; 2]| {
        let distance = from.position?.angle_to(to.position?) * EARTH_RADIUS_KM;
        Some((EXTRA_HOURS + distance / CRUISE_KM_PER_HOUR).min(MAX_HOURS))
    };
    let flights = || rows.flights.iter().zip(&rows.cabins);
    let hours: Vec<_> = flights()
        .map(|(flight, cabin)| cabin.hours.or_else(|| by_distance(ends(flight))))
        .collect();
    let longest = hours.iter().flatten().copied().reduce(f64::max).ok_or_else(|| {
        Error::new("`outbreak` needs each flight's duration; add a column `duration_hours`, or positions in `airports`").for_key("outbreak")
    })?;
    let mut unplaced = BTreeSet::new();
    for (((flight, cabin), share), hours) in flights().zip(shares).zip(hours) {
        if hours.is_none() {
            unplaced.extend(
                ends(flight)
                    .into_iter()
                    .filter(|it| it.position.is_none())
                    .map(|it| &it.code),
            );
        }
        *share = outbreak.infected_at_landing(*share, cabin.immune_share, hours.unwrap_or(longest));
    }
    account.assumptions.push(outbreak.description());
    if rows.cabins.iter().all(|cabin| cabin.immune_share == 0.0) {
        account
            .assumptions
            .push("No passenger is taken to be immune.".to_owned());
    }
    if rows.cabins.iter().any(|cabin| cabin.hours.is_none()) {
        account.report(
            format!("durations are estimated from the distance, at {CRUISE_KM_PER_HOUR} km/h plus {EXTRA_HOURS} hours"),
            "a column `duration_hours` gives them",
        );
    }
    if !unplaced.is_empty() {
        account.report(format!("flights at {}, whose position is unknown, are taken to last as long as the longest", listed(unplaced)), "");
    }
    Ok(())
}
