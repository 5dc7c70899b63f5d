//! The keys that say what a scenario demands besides its reduction.

use std::collections::BTreeSet;

use volery_datasets::Error;
use volery_datasets::air::Filter;
use volery_datasets::keys::{Entry, Field};
use volery_display::text::counted;
use volery_engine::air::{MAX_CONNECTIONS, MAX_TRAFFIC_RULES, Objective, Scenario, TrafficRule};

use super::aims::{by_objective, check_columns, percent};
use super::background::{Background, Demand, Rule};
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

/// Further rules under one key are described as one, and so are those past a million matches.
const MAX_SEPARATE_RULES: usize = 100;

/// Adds the entry's rules to the scenario, and describes them in its background.
pub(super) fn add(
    entry: &Entry,
    window: &Window,
    scenario: &mut Scenario,
    background: &mut Background,
) -> Result<(), Error> {
    background.rules = held(entry, window, "keep_open", "Keep open", Demand::Open)?;
    (background.rules).extend(held(
        entry,
        window,
        "keep_closed",
        "Keep closed",
        Demand::Closed,
    )?);
    (background.rules).extend(minimum_traffic(entry, window, scenario)?);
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
            .push(Rule::plain(description, Demand::Limit(objective)));
    }
    if let Some(field) = entry.get("ordered_spreads")
        && field.boolean()?
    {
        scenario.ordered_spreads = ordered_spreads(field, scenario)?;
        let description = "Share most evenly the loss that ranks highest".to_owned();
        background
            .rules
            .push(Rule::plain(description, Demand::Order));
    }
    super::schedule::add(entry, scenario, background)
}

/// One rule for each filter under `keep_open` or `keep_closed`.
fn held(
    entry: &Entry,
    window: &Window,
    key: &str,
    verb: &str,
    demand: fn(Vec<u32>) -> Demand,
) -> Result<Vec<Rule>, Error> {
    let (mut rules, mut listed) = (Vec::new(), 0);
    let (tables, mut rest) = (entry.tables(key)?, BTreeSet::new());
    for table in &tables {
        let (filter, passengers) = window.filter(table, &[])?;
        let connections = passengers.iter().map(|it| it.0);
        listed += passengers.len();
        if rules.len() < MAX_SEPARATE_RULES && listed <= MAX_CONNECTIONS {
            rules.push(filtered(
                window,
                verb,
                &filter,
                demand(connections.collect()),
            ));
        } else {
            rest.extend(connections);
        }
    }
    if rules.len() < tables.len() {
        let description = format!(
            "{verb}: the flights of {}",
            counted(tables.len() - rules.len(), "further rule")
        );
        rules.push(Rule::plain(description, demand(rest.into_iter().collect())));
    }
    Ok(rules)
}

fn minimum_traffic(
    entry: &Entry,
    window: &Window,
    scenario: &mut Scenario,
) -> Result<Vec<Rule>, Error> {
    let mut rules = Vec::new();
    for table in entry.tables("minimum_traffic")? {
        if rules.len() == MAX_TRAFFIC_RULES {
            return Err(table.error(format!(
                "`minimum_traffic` may have at most {MAX_TRAFFIC_RULES} rules"
            )));
        }
        let (filter, passengers) = window.filter(table, &["percent"])?;
        let percent = percent(table.require("percent", "40")?)?;
        scenario.minimum_traffic.push(TrafficRule {
            description: filter.description(),
            share: percent / 100.0,
            passengers,
        });
        let verb = format!("Keep {percent}% of the passengers");
        rules.push(filtered(
            window,
            &verb,
            &filter,
            Demand::Traffic(rules.len()),
        ));
    }
    Ok(rules)
}

fn filtered(window: &Window, verb: &str, filter: &Filter, demand: Demand) -> Rule {
    let matched = window.flights.explain(filter);
    Rule {
        description: format!("{verb}: {}", filter.description()),
        matched: matched.summary,
        nearby: matched.nearby,
        demand,
    }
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
