//! The keys that say what one decision covers, and for how long.

use std::collections::HashMap;

use chrono::NaiveDate;
use volery_datasets::Error;
use volery_datasets::keys::Entry;
use volery_engine::air::{Connection, Date, MAX_PERIODS, Scenario};

use super::background::{Background, DecideBy, Demand, Rule};

const MAX_PERIOD_DAYS: u32 = 36_500;

/// `decide_by`, `period_days` and `even_cut`.
pub(super) fn add(
    entry: &Entry,
    scenario: &mut Scenario,
    background: &mut Background,
) -> Result<(), Error> {
    const UNITS: [&str; 3] = ["route", "origin", "country"];
    let unit = entry
        .optional("decide_by", |field| field.choice("unit", &UNITS))?
        .unwrap_or(0);
    let days = entry
        .optional("period_days", |field| field.integer(1..=MAX_PERIOD_DAYS))?
        .unwrap_or(1);
    background.decide_by = [DecideBy::Route, DecideBy::Origin, DecideBy::Country][unit];
    background.period_days = days;
    let first_day = day_number(background.first_day);
    let period = |it: &Connection| (day_number(it.date) - first_day) / i64::from(days);
    let connections = &scenario.network.connections;

    // An airport whose country is unknown is decided by itself.
    let mut numbers = HashMap::new();
    let decision = |connection: &Connection| {
        let country = background.places[usize::from(connection.origin)]
            .country
            .as_str();
        let unit = match background.decide_by {
            DecideBy::Route => ("", connection.origin, connection.destination),
            DecideBy::Country if !country.is_empty() => (country, 0, 0),
            _ => ("", connection.origin, 0),
        };
        let next = numbers.len() as u32;
        *numbers.entry((period(connection), unit)).or_insert(next)
    };
    let decisions: Vec<u32> = connections.iter().map(decision).collect();
    let span = match days {
        ..=28 if background.monthly => "month".to_owned(),
        1 => "day".to_owned(),
        7 => "week".to_owned(),
        _ => format!("period of {days} days"),
    };
    if numbers.len() < connections.len() {
        scenario.rules.decisions = decisions;
        let unit = ["route", "origin airport", "country"][unit];
        let description = format!("Decide once for each {unit} and {span}");
        background
            .rules
            .push(Rule::plain(description, Demand::Together));
    }

    if let Some(field) = entry.get("even_cut")
        && field.boolean()?
    {
        let starts =
            |&at: &usize| at == 0 || period(&connections[at]) != period(&connections[at - 1]);
        let periods: Vec<u32> = (0..connections.len())
            .filter(starts)
            .map(|at| at as u32)
            .collect();
        if periods.len() > MAX_PERIODS {
            return Err(field.error(format!(
                "`even_cut` may have at most {MAX_PERIODS} periods, not {}; raise `period_days`, or narrow `from` and `to`",
                periods.len()
            )));
        }
        if periods.len() > 1 {
            scenario.rules.periods = periods;
            let description = format!("Reach the cut in each {span}");
            background
                .rules
                .push(Rule::plain(description, Demand::EvenCut));
        }
    }
    Ok(())
}

fn day_number(date: Date) -> i64 {
    let date = NaiveDate::from_ymd_opt(date.year.into(), date.month.into(), date.day.into());
    date.map_or(0, |date| date.to_epoch_days().into())
}
