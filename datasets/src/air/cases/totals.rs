//! Cumulative cases by country and day.

use chrono::{Days, NaiveDate};

use super::ByCountry;
use crate::air::facts::Country;

/// The running total on each day that has one, in order.
pub(super) type Series = Vec<(NaiveDate, f64)>;

pub(super) struct Totals {
    /// A country has one series, or one for each of its provinces.
    pub parts: ByCountry<Vec<Series>>,
    /// The first and last day of the table.
    pub days: (NaiveDate, NaiveDate),
}

/// The total on a day, and whether an earlier day's stands in for it.
fn total(series: &Series, day: NaiveDate) -> Option<(f64, bool)> {
    if series.last()?.0 < day {
        return None;
    }
    match series[..series.partition_point(|it| it.0 <= day)].last() {
        Some(&(known, total)) => Some((total, known != day)),
        None => (series[0].1 == 0.0).then_some((0.0, false)),
    }
}

impl Totals {
    pub fn has(&self, country: &Country) -> bool {
        self.parts.contains_key(country)
    }

    /// The new cases of the `days` that end with `day`, and whether the counts have a gap there.
    pub fn new_cases(
        &self,
        country: &Country,
        day: NaiveDate,
        days: u32,
    ) -> Result<Option<(f64, bool)>, String> {
        let Some(parts) = self.parts.get(country) else {
            return Ok(None);
        };
        let before = day.checked_sub_days(Days::new(days.into())).unwrap_or(day);
        let sum = parts.iter().try_fold((0.0, false), |sum, series| {
            let (start, end) = (total(series, before)?, total(series, day)?);
            Some((sum.0 + end.0 - start.0, sum.1 || start.1 || end.1))
        });
        let (first, last) = self.days;
        if day < first || day > last || (sum.is_none() && before < first) {
            return Err(format!(
                "the counts run from {first} to {last}, but the prevalence on {day} needs them from {before} \
                 to that day; use counts of those days or a table of `country,prevalence`, or change `from` and `to`"
            ));
        }
        Ok(sum)
    }
}
