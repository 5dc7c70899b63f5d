//! Dates that a table gives as a year, a month and perhaps a day.

use std::collections::HashMap;

use chrono::{Datelike, NaiveDate};

use crate::Error;
use crate::table::{Table, parse_date};
use crate::text::quote;

/// Whether the column taken for the date is the `day` of `year,month,day`.
pub(super) fn has_day_numbers(table: &Table) -> bool {
    let is_month = |heading: &&str| heading.eq_ignore_ascii_case("month");
    (table.has("month") || table.headers().iter().any(is_month))
        && table
            .cells("date")
            .is_ok_and(|cells| cells.iter().all(|cell| cell.len() <= 2))
}

pub(super) fn days_in_months(table: &Table, column: &str) -> Result<Vec<NaiveDate>, Error> {
    let date = |(row, (month, day)): (usize, (NaiveDate, i64))| {
        let date = u32::try_from(day).ok().and_then(|day| month.with_day(day));
        date.ok_or_else(|| table.error(row, format!("the month has no day {day}")))
    };
    months(table)?
        .into_iter()
        .zip(table.integers(column)?)
        .enumerate()
        .map(date)
        .collect()
}

/// The first day of each row's month.
pub(super) fn months(table: &Table) -> Result<Vec<NaiveDate>, Error> {
    let years = table
        .has("year")
        .then(|| table.integers("year"))
        .transpose()?;
    let mut seen = HashMap::new();
    let month = |(row, cell)| {
        let year = years.as_ref().map(|years: &Vec<i64>| years[row]);
        let month = *seen
            .entry((year, cell))
            .or_insert_with(|| month(year, cell));
        month.ok_or_else(|| {
            let of_year = year.map_or(String::new(), |year| format!(" of the year {year}"));
            table.error(row, format!(
                "{}{of_year} is not a month; write it like 2026-02, or as 2 beside a column `year` with 2026",
                quote(cell)
            ))
        })
    };
    table
        .texts("month")?
        .into_iter()
        .enumerate()
        .map(month)
        .collect()
}

fn month(year: Option<i64>, cell: &str) -> Option<NaiveDate> {
    let first = |year: &str, month: &str| {
        let date = parse_date(&format!("{year}-{month}-01"), None).ok();
        date.filter(|_| year.len() == 4)
    };
    // As in 2.00, which some programs make of every number.
    let whole = match cell.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.bytes().all(|byte| byte == b'0') => whole,
        _ => cell,
    };
    let alone = || match cell
        .split_once(['-', '/', ' ', '.'])
        .or(cell.split_once('M'))
    {
        Some((a, b)) => first(a, b).or_else(|| first(b, a)),
        None => cell
            .split_at_checked(4)
            .and_then(|(year, month)| first(year, month)),
    };
    // A spreadsheet turns 2026-02 into the month's first day.
    let dated = || parse_date(cell, None).ok().filter(|date| date.day() == 1);
    let date = year
        .and_then(|year| first(&year.to_string(), whole))
        .or_else(dated)
        .or_else(alone);
    date.filter(|date| year.is_none_or(|year| year == i64::from(date.year())))
}
