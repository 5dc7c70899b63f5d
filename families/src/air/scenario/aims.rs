//! The keys that say what a scenario values and what it demands.

use volery_engine::air::{MAX_TRAFFIC_RULES, Objective, PerObjective, Scenario, TrafficRule};

use super::flights::Window;
use volery_datasets::Error;
use volery_datasets::keys::{Entry, Field};

pub(super) const KEYS: [&str; 6] = [
    "ranking",
    "weights",
    "keep_open",
    "minimum_traffic",
    "limits",
    "ordered_spreads",
];

/// The entry's scenario, with no risk reduction yet.
pub(super) fn scenario(entry: &Entry, window: &Window<'_>) -> Result<Scenario, Error> {
    let mut scenario = Scenario::new(
        window.flights.network().clone(),
        0.0,
        weights(entry, window)?,
    );
    for table in entry.tables("keep_open")? {
        let (_, matches) = window.filter(table, &[])?;
        scenario
            .keep_open
            .extend(matches.iter().map(|&(connection, _)| connection));
        scenario.keep_open.sort_unstable();
        scenario.keep_open.dedup();
    }
    for table in entry.tables("minimum_traffic")? {
        if scenario.minimum_traffic.len() == MAX_TRAFFIC_RULES {
            return Err(table.error(format!(
                "`minimum_traffic` may have at most {MAX_TRAFFIC_RULES} rules"
            )));
        }
        let (filter, passengers) = window.filter(table, &["percent"])?;
        let share = percent(table.require("percent", "40")?)? / 100.0;
        scenario.minimum_traffic.push(TrafficRule {
            description: filter.description(),
            share,
            passengers,
        });
    }
    for (objective, field) in entry.optional("limits", by_objective)?.unwrap_or_default() {
        let limit = field.number()?;
        if !(0.0..=1.0).contains(&limit) {
            return Err(field.must_be("a share from 0 to 1, such as 0.3 for 30%"));
        }
        check_columns(window, objective, field)?;
        scenario.limits[objective] = Some(limit);
    }
    if let Some(field) = entry.get("ordered_spreads")
        && field.boolean()?
    {
        let weights = scenario.weights;
        let spreads = &mut scenario.ordered_spreads;
        spreads.extend(
            Objective::ALL
                .into_iter()
                .filter(|&it| it.is_spread() && weights[it] > 0.0),
        );
        spreads.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        if spreads.len() < 2
            || spreads
                .windows(2)
                .any(|pair| weights[pair[0]] == weights[pair[1]])
        {
            return Err(field.error("`ordered_spreads` needs two or three spreads that are ranked, or have different weights"));
        }
    }
    Ok(scenario)
}

pub(super) fn percent(field: &Field) -> Result<f64, Error> {
    let percent = field
        .number()
        .ok()
        .filter(|percent| (0.0..=100.0).contains(percent));
    percent
        .map(f64::abs)
        .ok_or_else(|| field.must_be("a number from 0 to 100"))
}

/// Warns of percentages that look like shares. In a list that goes past 1, they are fine steps.
pub(super) fn share_notice(field: &Field) -> Result<Option<String>, Error> {
    let percents = field.each(percent)?;
    let is_fraction = |percent: &&f64| percent.fract() != 0.0;
    let doubtful = percents
        .iter()
        .find(is_fraction)
        .filter(|_| percents.iter().all(|&it| it <= 1.0));
    Ok(doubtful.map(|&percent| {
        let meaning = if percent == 0.5 {
            "half a per cent".to_owned()
        } else {
            format!("{percent}%, less than one per cent")
        };
        let share = (percent * 1e8).round() / 1e6;
        format!(
            "`{} = {percent}` means {meaning}; for {share}%, write {share}",
            field.key()
        )
    }))
}

fn weights(entry: &Entry, window: &Window<'_>) -> Result<PerObjective<f64>, Error> {
    let Some(explicit) = entry.get("weights") else {
        let mut ranking = Vec::new();
        for field in entry
            .require("ranking", r#"["revenue", "passengers", "fees"]"#)?
            .some()?
        {
            let objective =
                Objective::ALL[field.choice("objective", &Objective::ALL.map(Objective::name))?];
            if ranking.contains(&objective) {
                return Err(field.error(format!("`{objective}` is ranked twice")));
            }
            check_columns(window, objective, field)?;
            ranking.push(objective);
        }
        return Ok(PerObjective::from_ranking(&ranking));
    };
    if entry.get("ranking").is_some() {
        return Err(explicit.error("give `ranking` or `weights`, not both"));
    }
    let mut weights = PerObjective::default();
    for (objective, field) in by_objective(explicit)? {
        weights[objective] = field.number()?;
        if !(0.0..=1e12).contains(&weights[objective]) {
            return Err(field.must_be("a weight from 0 to 1e12"));
        }
        if weights[objective] > 0.0 {
            check_columns(window, objective, field)?;
        }
    }
    if weights.iter().all(|(_, weight)| weight == 0.0) {
        return Err(explicit.error(
            "`weights` needs a weight above 0, as in `weights = { revenue = 2, fees = 1 }`",
        ));
    }
    Ok(weights.normalized())
}

/// The values of a table whose keys are objectives.
fn by_objective(field: &Field) -> Result<Vec<(Objective, &Field)>, Error> {
    let table = field.table()?;
    table.allow(&Objective::ALL.map(Objective::name))?;
    Ok(Objective::ALL
        .into_iter()
        .filter_map(|it| Some((it, table.get(it.name())?)))
        .collect())
}

fn check_columns(window: &Window<'_>, objective: Objective, field: &Field) -> Result<(), Error> {
    window
        .flights
        .check_objective(objective)
        .map_err(|error| field.error(error))
}
