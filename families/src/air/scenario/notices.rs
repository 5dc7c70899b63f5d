//! What the author of a scenario should be told.

use std::collections::{BTreeSet, HashSet};

use volery_datasets::Error;
use volery_datasets::keys::Entry;
use volery_datasets::text::{printable, quote};
use volery_display::text::{counted, list, long_list};
use volery_engine::air::Scenario;

use super::background::{Background, DecideBy};
use super::flights::Window;
use super::{aims, entry_name};

pub(super) fn notices(
    entry: &Entry,
    window: &Window,
    scenario: &Scenario,
    background: &Background,
) -> Result<Vec<String>, Error> {
    let mut notices = window.flights.notices().to_vec();
    notices.extend(of_rules(scenario, background));
    let rules = entry.tables("minimum_traffic")?;
    let percents = rules.into_iter().filter_map(|rule| rule.get("percent"));
    for field in entry
        .get("risk_reduction_percent")
        .into_iter()
        .chain(percents)
    {
        if let Some(notice) = aims::share_notice(field)? {
            notices.push(format!(
                "in the scenario {}, {notice}",
                quote(&entry_name(entry)?)
            ));
        }
    }
    Ok(notices)
}

/// Where rules reach further, or less far, than their author may think.
fn of_rules(scenario: &Scenario, background: &Background) -> Vec<String> {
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
