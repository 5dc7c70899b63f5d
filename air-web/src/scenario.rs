//! A scenario as the pages edit it and projects store it, and the campaign keys that it stands for.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use volery_datasets::air::Content;
use volery_datasets::keys::{Values, check_name};
use volery_engine::air::Objective;

use crate::fault::Fault;
use crate::limits::{MAX_RULES, MAX_SECONDS};

/// Volery's own search, as a campaign names it.
pub(crate) const AUTO: &str = "auto";
/// The folder in which a campaign finds several files of flights.
pub(crate) const DAYS_FOLDER: &str = "days";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scenario {
    pub data: Data,
    pub settings: Settings,
}

/// Only the server writes this, so that no path comes from a browser.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Data {
    /// The public data set that stands in while there is no file of flights.
    pub set: Option<String>,
    pub files: Vec<File>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct File {
    pub name: String,
    pub content: Content,
    /// Its SHA-256, which is its name on the disk.
    pub digest: String,
    pub bytes: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    pub reading: Reading,
    pub reduction: f64,
    /// Empty for all that the flights support.
    pub ranking: Vec<String>,
    pub decide_by: Unit,
    pub period_days: u16,
    pub even_cut: bool,
    pub rules: Vec<Rule>,
    pub algorithm: String,
    pub seconds: f64,
}

/// The campaign keys that say how the files are read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Reading {
    pub from: Option<String>,
    pub to: Option<String>,
    pub into: Option<String>,
    pub allow_missing_days: Option<bool>,
    pub load_factor: Option<f64>,
    pub infectious_days: Option<u32>,
    pub unknown_prevalence: Option<f64>,
    pub decimal: Option<String>,
    pub date_order: Option<String>,
    pub sheet: Option<String>,
    /// An empty heading means that the table has no such column.
    pub columns: BTreeMap<String, String>,
    pub case_columns: BTreeMap<String, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Unit {
    Route,
    Origin,
    Country,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rule {
    pub effect: Effect,
    /// What the page calls its flights.
    pub label: String,
    pub names: BTreeMap<Kind, Vec<String>>,
    pub capital: Option<bool>,
    pub from: Option<String>,
    pub to: Option<String>,
    /// The passengers to keep, with [`Effect::MinimumTraffic`].
    pub percent: Option<f64>,
    /// Whether it was made on a plan.
    #[serde(default)]
    pub pinned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Effect {
    KeepOpen,
    KeepClosed,
    MinimumTraffic,
}

/// The keys of a filter that take names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Origins,
    Destinations,
    Cities,
    Countries,
    Continents,
    Airlines,
    Areas,
}

/// How one plan's scenario follows from another's.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Change {
    Pin(Rule),
    Unpin(Rule),
    Reduction(f64),
    Variant(Variant),
    /// A point of a front, with its cut.
    Picked(f64),
}

/// What a sweep varies.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Variant {
    pub reduction: f64,
    pub ranking: Vec<String>,
    pub period_days: u16,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            reading: Reading::default(),
            reduction: 50.0,
            ranking: Vec::new(),
            decide_by: Unit::Route,
            period_days: 1,
            even_cut: false,
            rules: Vec::new(),
            algorithm: AUTO.to_owned(),
            seconds: 10.0,
        }
    }
}

impl Settings {
    /// Refuses what no data could make right.
    pub fn check(&self) -> Result<(), Fault> {
        let is_ranked_once = |(at, name): (usize, &String)| {
            Objective::ALL.map(Objective::name).contains(&name.as_str())
                && !self.ranking[..at].contains(name)
        };
        let complaint = if !(0.0..=100.0).contains(&self.reduction) {
            "The reduction must be from 0 to 100%.".to_owned()
        } else if !(1..=366).contains(&self.period_days) {
            "A decision must hold for 1 to 366 days.".to_owned()
        } else if !(1.0..=MAX_SECONDS).contains(&self.seconds) {
            format!("A search may take 1 to {MAX_SECONDS} seconds.")
        } else if self.rules.len() > MAX_RULES {
            format!("A scenario may have {MAX_RULES} rules and pins. Remove one first.")
        } else if !self.ranking.iter().enumerate().all(is_ranked_once) {
            "The priorities must be known objectives, each named once.".to_owned()
        } else if let Some(fault) = self.rules.iter().find_map(|it| check_name(&it.label).err()) {
            format!("In a rule, {fault}.")
        } else {
            return Ok(());
        };
        Err(Fault::input(complaint))
    }

    pub fn apply(&mut self, change: &Change) {
        match change {
            Change::Pin(pin) | Change::Unpin(pin) => {
                self.rules
                    .retain(|it| !(it.pinned && it.names == pin.names));
                if matches!(change, Change::Pin(_)) {
                    self.rules.push(Rule {
                        pinned: true,
                        ..pin.clone()
                    });
                }
            }
            Change::Reduction(percent) | Change::Picked(percent) => self.reduction = *percent,
            Change::Variant(variant) => {
                (self.reduction, self.period_days) = (variant.reduction, variant.period_days);
                self.ranking.clone_from(&variant.ranking);
            }
        }
    }

    /// The rules under one key, each with its place among all.
    pub fn rules_with(&self, effect: Effect) -> impl Iterator<Item = (usize, &Rule)> {
        self.rules
            .iter()
            .enumerate()
            .filter(move |it| it.1.effect == effect)
    }
}

impl Effect {
    pub const ALL: [Self; 3] = [Self::KeepOpen, Self::KeepClosed, Self::MinimumTraffic];

    pub fn key(self) -> &'static str {
        match self {
            Self::KeepOpen => "keep_open",
            Self::KeepClosed => "keep_closed",
            Self::MinimumTraffic => "minimum_traffic",
        }
    }
}

fn with(keys: Values, key: &str, value: Option<impl Serialize>) -> Values {
    value
        .into_iter()
        .fold(keys, |keys, value| keys.set(key, value))
}

impl Rule {
    pub fn keys(&self) -> Values {
        let mut keys = Values::new();
        for (kind, names) in &self.names {
            keys = keys.set(&format!("{kind:?}").to_lowercase(), names);
        }
        keys = with(keys, "capital", self.capital);
        keys = with(keys, "from", self.from.as_ref());
        keys = with(keys, "to", self.to.as_ref());
        with(
            keys,
            "percent",
            self.percent
                .filter(|_| self.effect == Effect::MinimumTraffic),
        )
    }
}

impl Data {
    pub fn with(&self, content: Content) -> impl Iterator<Item = &File> {
        self.files.iter().filter(move |it| it.content == content)
    }

    /// The path by which a campaign names a file.
    pub fn path(&self, file: &File) -> String {
        match file.content == Content::Flights && self.with(Content::Flights).count() > 1 {
            true => format!("{DAYS_FOLDER}/{}", file.name),
            false => file.name.clone(),
        }
    }

    pub fn flights(&self) -> Option<&str> {
        match self.with(Content::Flights).collect::<Vec<_>>()[..] {
            [] => self.set.as_deref(),
            [file] => Some(&file.name),
            _ => Some(DAYS_FOLDER),
        }
    }
}

impl Scenario {
    /// Those that say which flights there are, and their risk.
    pub fn window_keys(&self, mut keys: Values) -> Values {
        let (data, reading) = (&self.data, &self.settings.reading);
        let name = |content| data.with(content).next().map(|it| &it.name);
        let headings = |headings: &BTreeMap<String, String>| {
            let heading =
                |keys: Values, (role, heading): (&String, &String)| match heading.is_empty() {
                    true => keys.set(role, false),
                    false => keys.set(role, heading),
                };
            (!headings.is_empty()).then(|| headings.iter().fold(Values::new(), heading))
        };
        keys = with(keys, "flights", data.flights());
        for (key, text) in [
            ("airports", name(Content::Airports)),
            ("from", reading.from.as_ref()),
            ("to", reading.to.as_ref()),
            ("into", reading.into.as_ref()),
            ("decimal", reading.decimal.as_ref()),
            ("date_order", reading.date_order.as_ref()),
            ("sheet", reading.sheet.as_ref()),
        ] {
            keys = with(keys, key, text);
        }
        keys = with(keys, "allow_missing_days", reading.allow_missing_days);
        keys = with(keys, "load_factor", reading.load_factor);
        keys = with(keys, "columns", headings(&reading.columns));
        keys = with(keys, "populations", name(Content::Populations));
        // The page shows the fields for case counts only while there are any.
        if let Some(cases) = name(Content::Cases) {
            keys = keys.set("cases", cases);
            keys = with(keys, "case_columns", headings(&reading.case_columns));
            keys = with(keys, "infectious_days", reading.infectious_days);
            keys = with(keys, "unknown_prevalence", reading.unknown_prevalence);
        }
        keys
    }

    /// A whole entry of `[[scenarios]]`.
    pub fn keys(&self, name: &str) -> Values {
        let settings = &self.settings;
        let mut keys = (self.window_keys(Values::new().set("name", name)))
            .set("risk_reduction_percent", settings.reduction)
            .set("decide_by", settings.decide_by)
            .set("period_days", settings.period_days)
            .set("even_cut", settings.even_cut);
        keys = with(
            keys,
            "ranking",
            Some(&settings.ranking).filter(|it| !it.is_empty()),
        );
        for effect in Effect::ALL {
            let rules: Vec<_> = settings.rules_with(effect).map(|it| it.1.keys()).collect();
            keys = with(keys, effect.key(), Some(rules).filter(|it| !it.is_empty()));
        }
        keys
    }
}
