//! What a project's folder holds. These are stored for good: a new field needs a default.

use std::time::SystemTime;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use volery_engine::Bits;
use volery_engine::air::Network;
use volery_families::air::explore::Totals;

use crate::limits::{MAX_PLANS, MAX_SWEEPS};
use crate::memo::digest;
use crate::scenario::{Change, Scenario, Variant};

/// Seconds since 1970.
pub(crate) fn now() -> u64 {
    SystemTime::UNIX_EPOCH
        .elapsed()
        .map_or(0, |it| it.as_secs())
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Project {
    pub name: String,
    /// Rises with each change. A request names the one that it saw, and is refused if that is old.
    pub revision: u64,
    pub changed: u64,
    /// The last numbers given. None is given twice, so that an address keeps its meaning.
    pub last_plan: u32,
    pub last_sweep: u32,
    #[serde(default)]
    pub last_front: u32,
    pub scenario: Scenario,
}

/// A record of which a project has several.
pub(crate) trait Numbered: Serialize + DeserializeOwned {
    const NOUN: &str;
    const MOST: usize;

    fn counter(project: &mut Project) -> &mut u32;
    fn scenario(&self) -> &Scenario;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub created: u64,
    pub scenario: Scenario,
    /// The [`fingerprint`] of its connections.
    pub connections: String,
    pub state: State,
    pub best: Option<Found>,
    /// Rises with each better timetable.
    pub improvements: u32,
    /// No timetable within the rules has a lower fitness.
    pub bound: f64,
    /// Spent searching, over all its searches.
    pub seconds: f64,
    /// What the nearest timetable breaks, if none was found.
    pub breaks: Vec<String>,
    /// The plan that was on the page when this one was asked for, as it then stood.
    pub before: Option<Before>,
    pub change: Option<Change>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum State {
    Searching,
    Finished,
    Stopped,
    /// The server ended during the search.
    Interrupted,
    /// It is proved that no timetable meets the rules.
    Impossible,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Found {
    pub timetable: Timetable,
    pub totals: Totals,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Before {
    pub number: u32,
    pub totals: Totals,
    /// Whether the two fitnesses have the same flights and weights.
    pub comparable: bool,
    /// How many it had.
    pub rules: usize,
    /// If it has the same connections.
    pub timetable: Option<Timetable>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sweep {
    pub created: u64,
    pub scenario: Scenario,
    pub connections: String,
    pub runs: u32,
    /// Its id on the cluster, until the results are here.
    pub campaign: Option<String>,
    /// The runs that were cancelled or failed.
    pub missing_runs: u64,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Row {
    pub variant: Variant,
    /// Why it was not run.
    pub problem: Option<String>,
    pub best: Option<Found>,
}

/// The trade-off between two aims.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Front {
    pub created: u64,
    pub scenario: Scenario,
    pub connections: String,
    /// By their names in a campaign file.
    pub aims: [String; 2],
    pub points: Vec<FrontPoint>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FrontPoint {
    /// For each aim.
    pub values: Vec<f64>,
    /// The cut of its plan, in per cent.
    pub reduction: f64,
    pub found: Found,
}

impl Numbered for Front {
    const NOUN: &str = "front";
    /// Each new one removes the older ones.
    const MOST: usize = usize::MAX;

    fn counter(project: &mut Project) -> &mut u32 {
        &mut project.last_front
    }

    fn scenario(&self) -> &Scenario {
        &self.scenario
    }
}

impl Numbered for Plan {
    const NOUN: &str = "plan";
    const MOST: usize = MAX_PLANS;

    fn counter(project: &mut Project) -> &mut u32 {
        &mut project.last_plan
    }

    fn scenario(&self) -> &Scenario {
        &self.scenario
    }
}

impl Numbered for Sweep {
    const NOUN: &str = "sweep";
    const MOST: usize = MAX_SWEEPS;

    fn counter(project: &mut Project) -> &mut u32 {
        &mut project.last_sweep
    }

    fn scenario(&self) -> &Scenario {
        &self.scenario
    }
}

/// Changes if a timetable's bits would mean other connections.
pub(crate) fn fingerprint(network: &Network) -> String {
    let mut bytes = Vec::new();
    for airport in &network.airports {
        bytes.extend(airport.code.bytes().chain([0]));
    }
    for it in &network.connections {
        bytes.extend([it.date.month, it.date.day]);
        bytes.extend(
            [it.date.year, it.origin, it.destination]
                .map(u16::to_le_bytes)
                .as_flattened(),
        );
    }
    digest(&bytes)
}

/// Written as its length and Base64, with the first connection in the lowest bit of the first byte.
#[derive(Clone, Debug)]
pub(crate) struct Timetable(pub Bits);

impl Serialize for Timetable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bytes: Vec<u8> = self
            .0
            .words()
            .iter()
            .flat_map(|it| it.to_le_bytes())
            .collect();
        (self.0.len(), BASE64_STANDARD.encode(bytes)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Timetable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (length, text) = <(usize, String)>::deserialize(deserializer)?;
        let bytes = BASE64_STANDARD.decode(text).map_err(Error::custom)?;
        let words = bytes.as_chunks().0.iter().map(|it| u64::from_le_bytes(*it));
        let bits = Bits::from_words(length, words.collect());
        bits.map(Self)
            .ok_or_else(|| Error::custom("a timetable has the wrong length"))
    }
}
