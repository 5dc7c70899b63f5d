//! The keys that say what a scenario values.

use volery_engine::air::{Aim, Objective, PerObjective};
use volery_engine::pareto::Goal;

use super::flights::Window;
use volery_datasets::Error;
use volery_datasets::keys::{Entry, Field};

pub(super) const KEYS: [&str; 3] = ["ranking", "weights", OBJECTIVES];
pub(super) const OBJECTIVES: &str = "objectives";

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

impl Window {
    /// The objectives that the flights support, in the model's order. A loss leads, even without
    /// figures on money: a spread alone is least when everything closes.
    pub fn default_ranking(&self) -> Vec<Objective> {
        let is_known = |&objective: &Objective| self.flights.check_objective(objective).is_ok();
        let mut ranking: Vec<Objective> = Objective::ALL.into_iter().filter(is_known).collect();
        if ranking.first() != Some(&Objective::Revenue) {
            ranking.sort_by_key(|&objective| objective != Objective::Passengers);
        }
        ranking
    }
}

pub(super) fn weights(entry: &Entry, window: &Window) -> Result<PerObjective<f64>, Error> {
    let Some(explicit) = entry.get("weights") else {
        let Some(listed) = entry.get("ranking") else {
            return Ok(PerObjective::from_ranking(&window.default_ranking()));
        };
        let mut ranking = Vec::new();
        for field in listed.some()? {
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

/// The objectives of a front, each with its field. There are none unless the entry asks for one.
pub(super) fn listed(entry: &Entry) -> Result<Vec<(Aim, &Field)>, Error> {
    let Some(list) = entry.get(OBJECTIVES) else {
        return Ok(Vec::new());
    };
    let (all, names): (Vec<Aim>, Vec<&str>) = Aim::all().map(|it| (it, it.name())).unzip();
    let aims = list.some()?.iter();
    let aims = aims.map(|field| Ok((all[field.choice("objective", &names)?], field)));
    let aims: Vec<(Aim, &Field)> = aims.collect::<Result<_, Error>>()?;
    let goals: Vec<Goal> = aims.iter().map(|it| Goal::minimise(it.0.name())).collect();
    Goal::check_all(&goals).map_err(|fault| list.error(fault))?;
    Ok(aims)
}

/// The same, once the flights are known to support them.
pub(super) fn of_front(entry: &Entry, window: &Window) -> Result<Vec<Aim>, Error> {
    let supported = |(aim, field)| match aim {
        Aim::Cost(objective) => check_columns(window, objective, field).map(|()| aim),
        _ => Ok(aim),
    };
    listed(entry)?.into_iter().map(supported).collect()
}

/// Says that a front does not use the entry's weights.
pub(super) fn unused_notice(entry: &Entry, aims: &[Aim]) -> Option<String> {
    let key = entry.get("ranking").or(entry.get("weights"))?.key();
    (!aims.is_empty() && !aims.contains(&Aim::Fitness)).then(|| {
        format!("`{key}` changes nothing on this front, as `fitness` is not among its `objectives`")
    })
}

/// The values of a table whose keys are objectives.
pub(super) fn by_objective(field: &Field) -> Result<Vec<(Objective, &Field)>, Error> {
    let table = field.table()?;
    table.allow(&Objective::ALL.map(Objective::name))?;
    Ok(Objective::ALL
        .into_iter()
        .filter_map(|it| Some((it, table.get(it.name())?)))
        .collect())
}

pub(super) fn check_columns(
    window: &Window,
    objective: Objective,
    field: &Field,
) -> Result<(), Error> {
    window
        .flights
        .check_objective(objective)
        .map_err(|error| field.error(error))
}
