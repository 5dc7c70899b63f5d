//! The keys that say what a scenario demands besides its reduction.

use std::collections::{BTreeSet, HashMap, HashSet};

use chrono::NaiveDate;
use volery_datasets::Error;
use volery_datasets::keys::{Entry, Field};
use volery_datasets::text::printable;
use volery_display::text::{counted, list, long_list};
use volery_engine::air::{
    Connection, Date, MAX_PERIODS, MAX_TRAFFIC_RULES, Objective, Scenario, TrafficRule,
};

use super::aims::{by_objective, check_columns, percent};
use super::background::{Background, DecideBy, Demand, Rule};
use super::flights::Window;

pub(super) const KEYS: [&str; 8] = [
    "keep_open",
    "keep_closed",
    "minimum_traffic",
    "limits",
    "ordered_spreads",
    "decide_by",
    "period_days",
    "even_cut",
];

const MAX_PERIOD_DAYS: u32 = 36_500;

/// Adds the entry's rules to the scenario, and describes them in its background.
pub(super) fn add(
    entry: &Entry,
    window: &Window<'_>,
    scenario: &mut Scenario,
    background: &mut Background,
) -> Result<(), Error> {
    background.rules = filtered(entry, window, scenario)?;
    background.hold(scenario, None);
    for (objective, field) in entry.optional("limits", by_objective)?.unwrap_or_default() {
        let limit = field.number()?;
        if !(0.0..=1.0).contains(&limit) {
            return Err(field.must_be("a share from 0 to 1, such as 0.3 for 30%"));
        }
        check_columns(window, objective, field)?;
        scenario.limits[objective] = Some(limit);
        let description = format!("Limit: {objective} at most {limit}");
        background
            .rules
            .push(plain(description, Demand::Limit(objective)));
    }
    if let Some(field) = entry.get("ordered_spreads")
        && field.boolean()?
    {
        scenario.ordered_spreads = ordered_spreads(field, scenario)?;
        let description = "Share most evenly the loss that ranks highest".to_owned();
        background.rules.push(plain(description, Demand::Order));
    }
    schedule(entry, scenario, background)
}

fn plain(description: String, demand: Demand) -> Rule {
    Rule {
        description,
        matched: String::new(),
        nearby: Vec::new(),
        demand,
    }
}

/// The rules that choose flights with a filter.
fn filtered(
    entry: &Entry,
    window: &Window<'_>,
    scenario: &mut Scenario,
) -> Result<Vec<Rule>, Error> {
    let mut rules = Vec::new();
    for key in ["keep_open", "keep_closed", "minimum_traffic"] {
        for table in entry.tables(key)? {
            let own: &[&str] = if key == "minimum_traffic" {
                &["percent"]
            } else {
                &[]
            };
            let (filter, passengers) = window.filter(table, own)?;
            let connections = || passengers.iter().map(|it| it.0).collect();
            let (verb, demand) = match key {
                "keep_open" => ("Keep open".to_owned(), Demand::Open(connections())),
                "keep_closed" => ("Keep closed".to_owned(), Demand::Closed(connections())),
                _ => {
                    let count = scenario.minimum_traffic.len();
                    if count == MAX_TRAFFIC_RULES {
                        return Err(table.error(format!(
                            "`minimum_traffic` may have at most {MAX_TRAFFIC_RULES} rules"
                        )));
                    }
                    let percent = percent(table.require("percent", "40")?)?;
                    scenario.minimum_traffic.push(TrafficRule {
                        description: filter.description(),
                        share: percent / 100.0,
                        passengers,
                    });
                    (
                        format!("Keep {percent}% of the passengers"),
                        Demand::Traffic(count),
                    )
                }
            };
            let matched = window.flights.explain(&filter);
            rules.push(Rule {
                description: format!("{verb}: {}", filter.description()),
                matched: matched.summary,
                nearby: matched.nearby,
                demand,
            });
        }
    }
    Ok(rules)
}

fn ordered_spreads(field: &Field, scenario: &Scenario) -> Result<Vec<Objective>, Error> {
    let weights = scenario.weights;
    let is_ranked = |&it: &Objective| it.is_spread() && weights[it] > 0.0;
    let mut spreads: Vec<Objective> = Objective::ALL.into_iter().filter(is_ranked).collect();
    spreads.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    if spreads.len() < 2
        || spreads
            .windows(2)
            .any(|pair| weights[pair[0]] == weights[pair[1]])
    {
        return Err(field.error("`ordered_spreads` needs two or three spreads that are ranked, or have different weights"));
    }
    Ok(spreads)
}

/// `decide_by`, `period_days` and `even_cut`.
fn schedule(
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
        background.rules.push(plain(description, Demand::Together));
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
            background.rules.push(plain(description, Demand::EvenCut));
        }
    }
    Ok(())
}

/// Where rules reach further, or less far, than their author may think.
pub(super) fn notices(scenario: &Scenario, background: &Background) -> Vec<String> {
    let mut notices = Vec::new();
    for rule in background.rules.iter().filter(|it| !it.nearby.is_empty()) {
        let name = |&index: &u16| {
            let airport = scenario.network.airport(index);
            match airport.name.as_str() {
                "" => airport.code.clone(),
                name => format!("{} ({name})", airport.code),
            }
        };
        let names: Vec<String> = rule.nearby.iter().map(name).collect();
        notices.push(printable(&format!(
            "the rule \"{}\" does not cover the nearby {}",
            rule.description,
            long_list(&names)
        )));
    }
    let decisions = &scenario.rules.decisions;
    for (key, named, state) in [
        ("keep_open", &scenario.keep_open, "open"),
        ("keep_closed", &scenario.rules.keep_closed, "closed"),
    ] {
        let held: HashSet<u32> = named
            .iter()
            .map(|&it| scenario.rules.decision(it))
            .collect();
        let all = decisions.iter().filter(|it| held.contains(it)).count();
        if all > named.len() {
            notices.push(format!(
                "`{key}` matches {} and keeps {} more {state}, because they share a decision",
                counted(named.len(), "connection"),
                all - named.len()
            ));
        }
    }
    if background.decide_by == DecideBy::Country {
        let origins: BTreeSet<u16> = scenario
            .network
            .connections
            .iter()
            .map(|it| it.origin)
            .collect();
        let lone = origins
            .into_iter()
            .filter(|&it| background.places[usize::from(it)].country.is_empty());
        let codes: Vec<&str> = lone
            .map(|it| scenario.network.airport(it).code.as_str())
            .collect();
        if !codes.is_empty() {
            notices.push(format!(
                "no country is known for {}, so each is decided by itself",
                list(codes)
            ));
        }
    }
    if background.monthly && !decisions.is_empty() && background.period_days > 28 {
        notices.push(
            "the flights are monthly totals, so each month belongs to the period of its first day"
                .to_owned(),
        );
    } else if background.monthly && background.period_days > 1 {
        notices.push(
            "the flights are monthly totals, so a decision holds for a whole month".to_owned(),
        );
    }
    notices
}

fn day_number(date: Date) -> i64 {
    let date = NaiveDate::from_ymd_opt(date.year.into(), date.month.into(), date.day.into());
    date.map_or(0, |date| date.to_epoch_days().into())
}
