//! `[[scenarios]]`: air-traffic problems, from a campaign file and back from a plan.

mod aims;
mod background;
mod conflicts;
mod flights;
mod notices;
mod requirements;
mod rules;
mod schedule;

use serde::{Deserialize, Serialize};
use volery_datasets::text::quote;
use volery_datasets::{Reference, Sources};
use volery_engine::ProblemSpec;
use volery_engine::air::{Aim, AirTraffic, Objective, Position, Scenario};

pub use self::background::{Background, DecideBy, Place, Rule};
pub use self::conflicts::{Blamed, Clash, Conflict};
pub use self::flights::Window;
use self::notices::notices;
pub use self::requirements::{Requirement, name_connection, requirements};
use crate::{MAX_INSTANCE_BYTES, NamedProblem, Notes, Solved};
use volery_datasets::Error;
use volery_datasets::keys::{Entry, Field, RUN_KEYS, Values, suggest};

const KEYS: [&str; 4] = [
    "name",
    "risk_reduction_percent",
    "best_known",
    "reference_point",
];
/// The key of the notes that names the objectives whose columns the flights lack.
const UNKNOWN_OBJECTIVES: &str = "unknown_objectives";
/// The key of the notes that holds the [`Background`].
const BACKGROUND: &str = "background";
const MAX_REDUCTIONS: usize = 200;

/// A scenario, ready to score timetables.
pub struct Case {
    /// What results call it.
    pub name: String,
    /// Its network, weights and constraints.
    pub scenario: Scenario,
    /// The problem that it poses.
    pub problem: AirTraffic,
    /// The name of its entry, which a list of risk reductions shares.
    pub entry: String,
    /// The objectives whose columns the flights lack. Their values mean nothing.
    pub unknown: Vec<Objective>,
    /// What its user should be told about the flights and the keys.
    pub notices: Vec<String>,
    /// What a brief says of it.
    pub background: Background,
}

/// What only a report needs. Kept out of the problem, it changes no seed.
#[derive(Serialize, Deserialize)]
struct Labels {
    entry: String,
    airports: Vec<(String, Option<Position>)>,
}

impl Case {
    /// The scenario of this name in a campaign file, or its only one. No other entry's flights are read.
    pub fn find(
        file: &str,
        text: &str,
        name: Option<&str>,
        sources: &Sources,
    ) -> Result<Self, Error> {
        let campaign = Entry::parse(file, text)?;
        let (entry, level) = choose(file, &campaign, name)?;
        Self::read(entry, &level, sources)
    }

    /// The same, unless its rules contradict each other.
    pub fn find_workable(
        file: &str,
        text: &str,
        name: Option<&str>,
        sources: &Sources,
    ) -> Result<Self, Error> {
        let campaign = Entry::parse(file, text)?;
        let (entry, level) = choose(file, &campaign, name)?;
        Self::read(entry, &level, sources)?.workable(entry, level)
    }

    /// The scenario with these keys and one risk reduction, unless its rules contradict each other.
    pub fn from_keys(keys: &Values, sources: &Sources) -> Result<Self, Error> {
        let entry = keys.to_entry()?;
        let level = levels(&entry)?.swap_remove(0);
        Self::read(&entry, &level, sources)?.workable(&entry, level)
    }

    /// The scenario with these keys on flights that were read before, or what stands in its way.
    pub fn on_window(keys: &Values, window: &Window) -> Result<Result<Self, Conflict>, Error> {
        let entry = keys.to_entry()?;
        let level = levels(&entry)?.swap_remove(0);
        let (scenario, background) = pose_unchecked(&entry, window)?;
        if let Some(conflict) = conflicts::opposed(&scenario, &background) {
            return Ok(Err(conflict));
        }
        let case = Self::new(&entry, &level, window, (scenario, background))?;
        let (scenario, background, problem) = (&case.scenario, &case.background, &case.problem);
        let conflict = conflicts::broken_by_bans(scenario, background, problem).or_else(|| {
            conflicts::out_of_reach(
                level.percent,
                conflicts::reach(problem),
                scenario,
                background,
            )
        });
        Ok(conflict.map_or(Ok(case), Err))
    }

    fn read(entry: &Entry, level: &Level<'_>, sources: &Sources) -> Result<Self, Error> {
        let window = Window::read(entry, sources)?;
        Self::new(entry, level, &window, pose(entry, &window)?)
    }

    fn new(
        entry: &Entry,
        level: &Level<'_>,
        window: &Window,
        (mut scenario, background): (Scenario, Background),
    ) -> Result<Self, Error> {
        scenario.risk_reduction = level.percent / 100.0;
        Ok(Self {
            name: level.name.clone(),
            problem: AirTraffic::new(&scenario).map_err(|error| entry.error(error))?,
            entry: entry_name(entry)?,
            unknown: window.unknown_objectives(),
            notices: notices(entry, window, &scenario, &background)?,
            scenario,
            background,
        })
    }

    fn workable(self, entry: &Entry, level: Level<'_>) -> Result<Self, Error> {
        if let Some(field) = entry.get(aims::OBJECTIVES) {
            return Err(field.error(
                "a scenario with `objectives` has a front, not one plan; `volery run` traces it and writes \
                 plans along it. For one plan, give a `risk_reduction_percent` and a `ranking` in their place",
            ));
        }
        refuse_conflicts(
            entry,
            &[level],
            &self.scenario,
            &self.background,
            &self.problem,
        )?;
        Ok(self)
    }

    /// The scenario without one of the background's rules.
    pub fn without_rule(&self, index: usize) -> Scenario {
        self.background.without(index, &self.scenario)
    }

    /// The scenario of a planned instance.
    pub(super) fn of(instance: &Solved<'_>) -> Result<Self, Error> {
        Self::of_spec(instance, instance.spec)
    }

    /// The same where the instance's spec holds the scenario's.
    pub(super) fn of_spec(instance: &Solved<'_>, spec: &ProblemSpec) -> Result<Self, Error> {
        let damaged = |error| {
            Error::new(format!(
                "the scenario {} is damaged: {error}",
                quote(instance.name)
            ))
            .of_kind(volery_engine::ErrorKind::Format)
        };
        let mut scenario = Scenario::from_spec(spec).map_err(damaged)?;
        let labels = postcard::from_bytes(instance.details).unwrap_or_else(|_| Labels {
            entry: instance.name.to_owned(),
            airports: Vec::new(),
        });
        for (airport, (name, position)) in scenario.network.airports.iter_mut().zip(labels.airports)
        {
            (airport.name, airport.position) = (name, position);
        }
        let problem = AirTraffic::new(&scenario).map_err(damaged)?;
        let notes = Notes::decode(instance.details);
        let is_unknown = |objective: &Objective| match &notes {
            Some(notes) => (notes
                .own
                .get(UNKNOWN_OBJECTIVES)
                .and_then(|names| names.as_array()))
            .is_some_and(|names| names.iter().any(|name| name == objective.name())),
            None => has_no_amounts(&scenario, *objective),
        };
        let airports = scenario.network.airports.len();
        let background = (notes.as_ref())
            .and_then(|notes| Background::deserialize(notes.own.get(BACKGROUND)?).ok())
            .filter(|it| it.fits(airports))
            .unwrap_or_else(|| Background::of(&scenario.network));
        Ok(Self {
            name: instance.name.to_owned(),
            background,
            unknown: Objective::ALL.into_iter().filter(is_unknown).collect(),
            notices: notes.map_or(Vec::new(), |notes| notes.interpretation.notices),
            scenario,
            problem,
            entry: labels.entry,
        })
    }
}

fn choose<'a>(
    file: &str,
    campaign: &'a Entry,
    name: Option<&str>,
) -> Result<(&'a Entry, Level<'a>), Error> {
    let mut all = Vec::new();
    for entry in campaign.tables(super::LIST)? {
        for level in levels(entry)? {
            if name.is_some_and(|name| level.name.to_lowercase() == name.trim().to_lowercase()) {
                return Ok((entry, level));
            }
            all.push((entry, level));
        }
    }
    if name.is_none() && all.len() == 1 {
        return Ok(all.swap_remove(0));
    }
    let names: Vec<&str> = all.iter().map(|it| it.1.name.as_str()).collect();
    let message = match name {
        Some(name) => format!(
            "there is no scenario {}; {}",
            quote(name),
            suggest(name, &names)
        ),
        None => format!("name a scenario with --scenario; {}", suggest("", &names)),
    };
    Err(Error::in_file(file, message))
}

/// The entry's scenario, with no risk reduction yet.
fn pose(entry: &Entry, window: &Window) -> Result<(Scenario, Background), Error> {
    let (scenario, background) = pose_unchecked(entry, window)?;
    match conflicts::opposed(&scenario, &background) {
        Some(conflict) => Err(at_bans(entry, &conflict)),
        None => Ok((scenario, background)),
    }
}

fn pose_unchecked(entry: &Entry, window: &Window) -> Result<(Scenario, Background), Error> {
    let network = window.flights.network();
    let mut background = Background::of_window(window);
    let mut scenario = Scenario::new(network.clone(), 0.0, aims::weights(entry, window)?);
    rules::add(entry, window, &mut scenario, &mut background)?;
    Ok((scenario, background))
}

/// For a conflict that is the same at every reduction.
fn at_bans(entry: &Entry, conflict: &Conflict) -> Error {
    let message = conflict.message("", 0.0);
    match entry.get("keep_closed") {
        Some(field) => field.error(message),
        None => entry.error(message),
    }
}

fn refuse_conflicts(
    entry: &Entry,
    levels: &[Level<'_>],
    scenario: &Scenario,
    background: &Background,
    problem: &AirTraffic,
) -> Result<(), Error> {
    if let Some(conflict) = conflicts::broken_by_bans(scenario, background, problem) {
        return Err(at_bans(entry, &conflict));
    }
    let reach = conflicts::reach(problem);
    for level in levels {
        if let Some(conflict) = conflicts::out_of_reach(level.percent, reach, scenario, background)
        {
            return Err(level
                .field
                .error(conflict.message(&level.name, level.percent)));
        }
    }
    Ok(())
}

/// In a plan without notes, only its zeros show that a column was absent.
fn has_no_amounts(scenario: &Scenario, objective: Objective) -> bool {
    scenario
        .network
        .connections
        .iter()
        .all(|it| match objective {
            Objective::Revenue | Objective::RevenueSpread => it.revenue == 0.0,
            Objective::Fees | Objective::FeeSpread => it.fees == 0.0,
            Objective::Connectivity => it.connectivity == 0.0,
            _ => false,
        })
}

/// One of an entry's risk reductions.
struct Level<'a> {
    name: String,
    percent: f64,
    field: &'a Field,
}

fn entry_name(entry: &Entry) -> Result<String, Error> {
    entry.require("name", "\"half\"")?.name()
}

fn levels(entry: &Entry) -> Result<Vec<Level<'_>>, Error> {
    entry.allow(
        &[
            &KEYS[..],
            &flights::KEYS,
            &aims::KEYS,
            &rules::KEYS,
            &RUN_KEYS,
        ]
        .concat(),
    )?;
    let name = entry_name(entry)?;
    let risk = aims::listed(entry)?
        .into_iter()
        .find(|it| it.0 == Aim::Risk);
    if let (Some((_, field)), None) = (risk, entry.get("risk_reduction_percent")) {
        return Ok(vec![Level {
            name,
            percent: 0.0,
            field,
        }]);
    }
    let list = entry.require("risk_reduction_percent", "50")?;
    let fields = list.some()?;
    if fields.len() > MAX_REDUCTIONS {
        return Err(list.error(format!(
            "an entry may have at most {MAX_REDUCTIONS} risk reductions"
        )));
    }
    let mut levels: Vec<Level<'_>> = Vec::new();
    for field in fields {
        let percent = aims::percent(field)?;
        if levels.iter().any(|level| level.percent == percent) {
            return Err(field.error(format!("the risk reduction {percent} is listed twice")));
        }
        let name = if fields.len() == 1 {
            name.clone()
        } else {
            format!("{name}-{percent}")
        };
        volery_datasets::keys::check_name(&name).map_err(|fault| field.error(fault))?;
        levels.push(Level {
            name,
            percent,
            field,
        });
    }
    Ok(levels)
}

/// One instance for each of the entry's risk reductions.
pub(crate) fn instances(entry: &Entry, sources: &Sources) -> Result<Vec<NamedProblem>, Error> {
    let levels = levels(entry)?;
    let best_known = entry.optional("best_known", |field| match field.each(Field::number)? {
        values if values.len() == levels.len() => Ok(values),
        _ => Err(field.error("`best_known` needs one value for each risk reduction")),
    })?;
    let window = Window::read(entry, sources)?;
    let (mut scenario, background) = pose(entry, &window)?;
    let problem = AirTraffic::new(&scenario).map_err(|error| entry.error(error))?;
    refuse_conflicts(entry, &levels, &scenario, &background, &problem)?;
    drop(problem);
    let aims = aims::of_front(entry, &window)?;
    let mut notices = notices(entry, &window, &scenario, &background)?;
    notices.extend(aims::unused_notice(entry, &aims));

    let airports = scenario
        .network
        .airports
        .iter_mut()
        .map(|it| (std::mem::take(&mut it.name), it.position.take()));
    let labels = Labels {
        entry: entry_name(entry)?,
        airports: airports.collect(),
    };
    let mut notes = Notes::default();
    notes.interpretation.notices = notices;
    let unknown = window.unknown_objectives().into_iter().map(Objective::name);
    (notes.own).insert(UNKNOWN_OBJECTIVES.to_owned(), unknown.collect());
    let background = serde_json::to_value(background).expect("a background has only plain data");
    (notes.own).insert(BACKGROUND.to_owned(), background);
    let encoded = postcard::to_stdvec(&labels).expect("labels have only plain data");
    if levels.len() * scenario.spec().payload.len() > MAX_INSTANCE_BYTES {
        return Err(entry.error(format!(
            "these scenarios would pass the limit of {} MiB of instance data; list fewer risk reductions",
            MAX_INSTANCE_BYTES >> 20
        )));
    }
    let load = |(at, level): (usize, Level<'_>)| {
        scenario.risk_reduction = level.percent / 100.0;
        let spec = match aims.is_empty() {
            true => scenario.spec(),
            false => super::front::spec(&scenario, &aims),
        };
        NamedProblem {
            aliases: vec![labels.entry.clone()],
            reference: best_known.as_ref().map(|values| Reference {
                value: values[at],
                optimal: false,
            }),
            origin: window.origin.clone(),
            notes: Some(notes.clone()),
            for_report: encoded.clone(),
            ..NamedProblem::new(&level.name, spec)
        }
    };
    Ok(levels.into_iter().enumerate().map(load).collect())
}
