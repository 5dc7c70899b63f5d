//! Case counts: a column for each day as Johns Hopkins has them, or a row as Our World in Data does.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::totals::{Series, Totals};
use super::{ByCountry, Subject};
use crate::Error;
use crate::air::amounts::optional;
use crate::air::facts::Country;
use crate::air::headings;
use crate::table::{DateOrder, Table, parse_date};
use crate::text::quote;

/// The most days that a table may have as columns.
const MAX_DAYS: usize = 4000;
const MAX_CASES: f64 = 1e12;

/// A country and one of its provinces, which is empty for the country itself.
type Part<'a> = (&'static Country, &'a str);

fn part(subject: Subject<'_>) -> Option<Part<'_>> {
    match subject {
        Subject::Country(country) => Some((country, "")),
        Subject::Province(country, province) => Some((country, province)),
        Subject::Other | Subject::Unknown(_) => None,
    }
}

/// Provinces add up, unless the country has a row of its own: that is its mainland.
fn by_country(parts: BTreeMap<Part<'_>, Series>) -> ByCountry<Vec<Series>> {
    let mut countries: ByCountry<Vec<Series>> = ByCountry::new();
    let mut whole = None;
    for ((country, province), series) in parts.into_iter().filter(|it| !it.1.is_empty()) {
        if whole != Some(country) {
            countries.entry(country).or_default().push(series);
        }
        if province.is_empty() {
            whole = Some(country);
        }
    }
    countries
}

/// Finds the headings that are dates, and names those columns by them.
pub(super) fn adopt_days(
    table: &mut Table,
    order: Option<DateOrder>,
) -> Result<Vec<NaiveDate>, Error> {
    const ORDERS: [DateOrder; 2] = [DateOrder::MonthFirst, DateOrder::DayFirst];
    let headings = table.headers();
    let last_day = headings.len().min(MAX_DAYS + 100);
    let readings = |column: usize| {
        (
            column,
            ORDERS.map(|order| parse_date(headings[column], Some(order)).ok()),
        )
    };
    let dated: Vec<_> = (0..last_day)
        .map(readings)
        .filter(|it| it.1 != [None; 2])
        .collect();
    let Some(&(start, _)) = dated.first() else {
        return Err(table.header_error(format!(
            "the header has no column `prevalence`, no `date` with `total_cases` or `new_cases`, and no days as headings; it has {}",
            headings::present(table)
        )));
    };
    if dated.len() > MAX_DAYS || last_day < headings.len() {
        return Err(table.header_error(format!(
            "there are more than {MAX_DAYS} days; remove those that the flights do not need"
        )));
    }
    let is_stray = |column: &usize| {
        headings[*column].starts_with(|c: char| c.is_ascii_digit())
            && readings(*column).1 == [None; 2]
    };
    if let Some(column) = (start..last_day).find(is_stray) {
        return Err(table.header_error(format!(
            "the heading {} is not a date; write it like 2020-09-17",
            quote(headings[column])
        )));
    }
    let in_order = |at: usize| {
        let days: Vec<NaiveDate> = dated.iter().map(|it| it.1[at]).collect::<Option<_>>()?;
        (days.is_sorted_by(|a, b| a < b) || days.is_sorted_by(|a, b| a > b)).then_some(days)
    };
    let is_daily = |days: &[NaiveDate]| {
        days.windows(2)
            .all(|pair| (pair[1] - pair[0]).num_days().abs() == 1)
    };
    let days = match (in_order(0), in_order(1)) {
        (Some(days), None) | (None, Some(days)) => days,
        (Some(a), Some(b)) if a == b || (is_daily(&a) && !is_daily(&b)) => a,
        (Some(a), Some(b)) if is_daily(&b) && !is_daily(&a) => b,
        (Some(a), Some(_)) if order == Some(ORDERS[0]) => a,
        (Some(_), Some(b)) if order.is_some() => b,
        (Some(_), Some(_)) => {
            return Err(table.header_error(
                "nothing shows whether the headings start with the day or the month; set `date_order`, or write them like 2020-09-17",
            ));
        }
        (None, None) => {
            return Err(table.header_error(
                "the days in the header are repeated, out of order, or mix day-first with month-first, as when a \
                 spreadsheet has converted some; use the file as published, or write them like 2020-09-17",
            ));
        }
    };
    for (day, (column, _)) in days.iter().zip(dated) {
        table.adopt(day.to_string(), column);
    }
    Ok(days)
}

fn repeated(table: &Table, (country, province): Part<'_>, rows: [usize; 2]) -> Error {
    let name = if province.is_empty() {
        country.name.to_owned()
    } else {
        quote(province)
    };
    table.error(
        rows[1],
        format!(
            "line {} has these counts of {name} too; remove one",
            table.line(rows[0])
        ),
    )
}

fn span(days: &[NaiveDate]) -> (NaiveDate, NaiveDate) {
    days.iter()
        .fold((NaiveDate::MAX, NaiveDate::MIN), |(first, last), &day| {
            (first.min(day), last.max(day))
        })
}

pub(super) fn read_wide(
    table: &Table,
    subjects: &[Subject<'_>],
    days: &[NaiveDate],
) -> Result<Totals, Error> {
    let mut rows = BTreeMap::new();
    for (row, part) in subjects
        .iter()
        .enumerate()
        .filter_map(|(row, &it)| Some((row, part(it)?)))
    {
        if let Some(earlier) = rows.insert(part, row) {
            return Err(repeated(table, part, [earlier, row]));
        }
    }
    let mut days = days.to_vec();
    days.sort_unstable();
    let mut series = vec![Series::new(); rows.len()];
    for &day in &days {
        let totals = optional(table, &day.to_string(), MAX_CASES)?;
        for (series, &row) in series.iter_mut().zip(rows.values()) {
            series.extend(totals[row].map(|total| (day, total)));
        }
    }
    Ok(Totals {
        parts: by_country(rows.into_keys().zip(series).collect()),
        days: span(&days),
    })
}

pub(super) fn read_long(table: &Table, subjects: &[Subject<'_>]) -> Result<Totals, Error> {
    let dates = table.dates("date")?;
    // Corrections are published as negative new cases.
    let (totals, new) = (
        optional(table, "total_cases", MAX_CASES)?,
        table.optional_numbers("new_cases")?,
    );
    if let Some(row) = new
        .iter()
        .position(|it| it.is_some_and(|cases| cases.abs() > MAX_CASES))
    {
        return Err(table.error(row, format!("there are more than {MAX_CASES} new cases")));
    }
    let mut rows: BTreeMap<Part<'_>, Vec<usize>> = BTreeMap::new();
    for (row, part) in subjects
        .iter()
        .enumerate()
        .filter_map(|(row, &it)| Some((row, part(it)?)))
    {
        rows.entry(part).or_default().push(row);
    }
    let mut parts = BTreeMap::new();
    for (part, mut rows) in rows {
        rows.sort_by_key(|&row| dates[row]);
        if let Some(pair) = rows
            .windows(2)
            .find(|pair| dates[pair[0]] == dates[pair[1]])
        {
            return Err(repeated(table, part, [pair[0], pair[1]]));
        }
        // Without totals, the sum starts from an unknown count. Any but zero says so.
        let has_totals = rows.iter().any(|&row| totals[row].is_some());
        let mut series = Series::new();
        for row in rows {
            let previous = series
                .last()
                .map(|it| it.1)
                .or((!has_totals).then_some(1.0));
            let Some(total) =
                totals[row].or(previous.zip(new[row]).map(|(total, new)| total + new))
            else {
                continue;
            };
            if series.is_empty() {
                series.extend(dates[row].pred_opt().zip(new[row].map(|new| total - new)));
            }
            series.push((dates[row], total));
        }
        parts.insert(part, series);
    }
    Ok(Totals {
        parts: by_country(parts),
        days: span(&dates),
    })
}
