//! The columns of a flight table that hold numbers, checked.

use volery_engine::air::MAX_AMOUNT;

use super::columns::Cabin;
use super::outbreak::{MAX_HOURS, Outbreak};
use crate::Error;
use crate::table::Table;
use crate::text::quote;

/// The most flights that one row may stand for.
const MAX_FLIGHTS: f64 = 100_000.0;

pub(super) fn cells<'a>(table: &'a Table, name: &str) -> Result<Vec<&'a str>, Error> {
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

/// The same where cells may be empty, and the column absent.
pub(super) fn optional(table: &Table, name: &str, most: f64) -> Result<Vec<Option<f64>>, Error> {
    let values = table.optional_numbers(name)?;
    let filled = values.iter().map(|value| value.unwrap_or(0.0)).collect();
    let checked = check_range(table, name, filled, most)?;
    Ok(values
        .iter()
        .zip(checked)
        .map(|(value, checked)| value.and(Some(checked)))
        .collect())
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
pub(super) fn amounts(table: &Table, name: &str) -> Result<Vec<f64>, Error> {
    if table.has(name) {
        bounded(table, name, MAX_AMOUNT)
    } else {
        Ok(vec![0.0; table.len()])
    }
}

pub(super) fn revenues(table: &Table) -> Result<Vec<f64>, Error> {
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

pub(super) fn connectivities(table: &Table) -> Result<Vec<f64>, Error> {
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

pub(super) fn risks(
    table: &Table,
    passengers: &[f64],
    outbreak: Option<Outbreak>,
) -> Result<Vec<f64>, Error> {
    let Some(outbreak) = outbreak else {
        if table.has("risk") {
            return amounts(table, "risk");
        }
        return Err(table.header_error(
            "the header has no column `risk`; add it, give `cases` a table of `country,prevalence` or \
             of case counts, or let the scenario compute it with \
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

/// How many flights each row stands for.
pub(super) fn flight_counts(table: &Table) -> Result<Vec<u32>, Error> {
    if !table.has("flights") {
        return Ok(vec![1; table.len()]);
    }
    bounded(table, "flights", MAX_FLIGHTS)?;
    Ok(table
        .integers("flights")?
        .into_iter()
        .map(|count| count as u32)
        .collect())
}

pub(super) fn cabins(table: &Table) -> Result<Vec<Cabin>, Error> {
    let immune = match table.has("immune_share") {
        true => bounded(table, "immune_share", 1.0)?,
        false => vec![0.0; table.len()],
    };
    let hours = optional(table, "duration_hours", MAX_HOURS)?.into_iter();
    Ok(hours
        .zip(immune)
        .map(|(hours, immune_share)| Cabin {
            hours,
            immune_share,
        })
        .collect())
}
