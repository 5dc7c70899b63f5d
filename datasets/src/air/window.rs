//! The days that a scenario covers.

use std::collections::BTreeSet;

use chrono::{Datelike, NaiveDate};

use super::FlightOptions;
use crate::Error;

/// A window's first and last day.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub first: NaiveDate,
    pub last: NaiveDate,
    /// Whether a row holds the totals of a month, and is dated its first day.
    pub is_monthly: bool,
}

impl FlightOptions {
    pub(super) fn wants(&self, date: NaiveDate) -> bool {
        self.from.is_none_or(|from| from <= date) && self.to.is_none_or(|to| date <= to)
    }

    /// Refuses a window that is empty, or has a day that is not among `days`.
    pub(super) fn check_window(
        &self,
        source: &str,
        days: &BTreeSet<NaiveDate>,
        is_monthly: bool,
        lack: &str,
    ) -> Result<Span, Error> {
        let (Some(&first), Some(&last)) = (days.first(), days.last()) else {
            let message = "the folder has no day files, which are named like 2020-09-17.csv";
            return Err(Error::in_file(source, message).for_key("flights"));
        };
        let last = if is_monthly { month_end(last) } else { last };
        let (from, to) = (self.from.unwrap_or(first), self.to.unwrap_or(last));
        let fault = |key, message: String| Err(Error::in_file(source, message).for_key(key));
        if self.from.is_some() && self.to.is_some() && from > to {
            return Err(Error::new(format!(
                "the window is empty: `from` ({from}) is after `to` ({to})"
            ))
            .for_key("from"));
        }
        if is_monthly {
            check_whole_months(self.from, self.to)?;
        }
        if !days.iter().any(|&day| self.wants(day)) {
            let key = if to < first { "to" } else { "from" };
            let window = match (self.from, self.to) {
                (Some(_), Some(_)) => format!("from {from} to {to}"),
                (Some(_), None) => format!("from {from} on"),
                _ => format!("up to {to}"),
            };
            return fault(
                key,
                format!("the window {window} is empty; the flights run from {first} to {last}"),
            );
        }
        let mut window = from.iter_days().take_while(|&day| day <= to);
        match window
            .find(|day| !days.contains(day) && (!is_monthly || day.day() == 1))
            .filter(|_| !self.allow_missing_days)
        {
            None => Ok(Span {
                first: from,
                last: to,
                is_monthly,
            }),
            Some(day) => fault(
                if day < first {
                    "from"
                } else if day > last {
                    "to"
                } else {
                    "flights"
                },
                format!(
                    "there is {lack} for {} (the flights run from {first} to {last}); add the {}, \
                     narrow `from` and `to`, or set `allow_missing_days = true`",
                    if is_monthly {
                        format!("{}-{:02}", day.year(), day.month())
                    } else {
                        day.to_string()
                    },
                    if is_monthly { "month" } else { "day" }
                ),
            ),
        }
    }
}

pub(super) fn month_end(day: NaiveDate) -> NaiveDate {
    day.with_day(day.num_days_in_month().into()).unwrap_or(day)
}

/// Monthly totals do not say on which days the passengers flew.
pub(super) fn check_whole_months(
    from: Option<NaiveDate>,
    to: Option<NaiveDate>,
) -> Result<(), Error> {
    let ends = [
        ("from", from, from.and_then(|day| day.with_day(1))),
        ("to", to, to.map(month_end)),
    ];
    for (key, given, whole) in ends {
        if let Some((given, whole)) = given.zip(whole).filter(|(given, whole)| given != whole) {
            return Err(Error::new(format!(
                "`{key}` ({given}) cuts through a month, but the flights are monthly totals; write {whole}"
            ))
            .for_key(key));
        }
    }
    Ok(())
}
