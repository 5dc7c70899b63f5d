//! What a brief says of a scenario, and a search does not need.

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};
use volery_engine::air::{Date, Network, Objective, Scenario};

use super::flights::Window;

/// It is kept with a campaign's plan as JSON, so a new field needs a default.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Background {
    /// The file or data set of the flights.
    pub source: String,
    /// In the order of the network's airports.
    pub places: Vec<Place>,
    /// Whether each connection is a whole month, dated its first day.
    pub monthly: bool,
    /// The window's first day, from which periods are counted.
    pub first_day: Date,
    /// The window's last day.
    pub last_day: Date,
    /// What one decision covers.
    pub decide_by: DecideBy,
    /// How long it holds.
    pub period_days: u32,
    /// Whole sentences on where the figures come from.
    pub assumptions: Vec<String>,
    /// What is asked besides the reduction.
    pub rules: Vec<Rule>,
}

/// Where an airport is. What is not known is empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Place {
    /// The city that it serves.
    pub city: String,
    /// The two letters of its country.
    pub country: String,
    /// That country's name.
    pub country_name: String,
}

/// What one decision covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DecideBy {
    /// The flights from one airport to another.
    Route,
    /// All flights from an airport.
    Origin,
    /// All flights from a country.
    Country,
}

/// One thing that is asked of a timetable.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rule {
    /// Such as "Keep open: flights with origin BRU or CDG".
    pub description: String,
    /// The flights that its filter matched, in words; empty without a filter.
    pub matched: String,
    /// The airports near those that it names, which it does not cover.
    pub nearby: Vec<u16>,
    pub(super) demand: Demand,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Demand {
    Open(Vec<u32>),
    Closed(Vec<u32>),
    /// An index into the scenario's rules of minimum traffic.
    Traffic(usize),
    Limit(Objective),
    Order,
    EvenCut,
    /// Decisions cover more than one connection.
    Together,
}

impl Rule {
    /// A rule without a filter.
    pub(super) fn plain(description: String, demand: Demand) -> Self {
        Self {
            description,
            matched: String::new(),
            nearby: Vec::new(),
            demand,
        }
    }
}

impl Background {
    /// All that the network itself tells. It must have a connection.
    pub(super) fn of(network: &Network) -> Self {
        let connections = &network.connections;
        Self {
            source: String::new(),
            places: vec![Place::default(); network.airports.len()],
            monthly: false,
            first_day: connections[0].date,
            last_day: connections[connections.len() - 1].date,
            decide_by: DecideBy::Route,
            period_days: 1,
            assumptions: Vec::new(),
            rules: Vec::new(),
        }
    }

    /// All that the flights tell.
    pub(super) fn of_window(window: &Window) -> Self {
        let flights = &window.flights;
        let date = |day: NaiveDate| Date {
            year: day.year().clamp(0, 9999) as u16,
            month: day.month() as u8,
            day: day.day() as u8,
        };
        let places = flights.places().iter().cloned().map(|it| Place {
            city: it.city,
            country: it.country,
            country_name: it.country_name,
        });
        Self {
            source: file_name(&window.origin),
            places: places.collect(),
            monthly: flights.is_monthly(),
            first_day: date(flights.days().0),
            last_day: date(flights.days().1),
            assumptions: flights.assumptions(),
            ..Self::of(flights.network())
        }
    }

    /// Whether its indices are those of a network with so many airports.
    pub(super) fn fits(&self, airports: usize) -> bool {
        let mut nearby = self.rules.iter().flat_map(|rule| &rule.nearby);
        self.places.len() == airports
            && self.period_days > 0
            && nearby.all(|&it| usize::from(it) < airports)
    }

    /// Sets the connections that must stay open and closed by all rules but one.
    pub(super) fn hold(&self, scenario: &mut Scenario, except: Option<usize>) {
        let (mut open, mut closed) = (Vec::new(), Vec::new());
        for (at, rule) in self.rules.iter().enumerate() {
            match &rule.demand {
                _ if except == Some(at) => {}
                Demand::Open(connections) => open.extend(connections),
                Demand::Closed(connections) => closed.extend(connections),
                _ => {}
            }
        }
        for list in [&mut open, &mut closed] {
            list.sort_unstable();
            list.dedup();
        }
        (scenario.keep_open, scenario.rules.keep_closed) = (open, closed);
    }

    /// The scenario without the rule at an index.
    pub(super) fn without(&self, index: usize, scenario: &Scenario) -> Scenario {
        let mut freer = scenario.clone();
        match self.rules[index].demand {
            Demand::Open(_) | Demand::Closed(_) => self.hold(&mut freer, Some(index)),
            Demand::Traffic(rule) => {
                if rule < freer.minimum_traffic.len() {
                    freer.minimum_traffic.remove(rule);
                }
            }
            Demand::Limit(objective) => freer.limits[objective] = None,
            Demand::Order => freer.ordered_spreads.clear(),
            Demand::EvenCut => freer.rules.periods.clear(),
            Demand::Together => freer.rules.decisions.clear(),
        }
        freer
    }
}

/// A brief is passed on, and its readers have no use for the author's folders.
fn file_name(path: &str) -> String {
    let name = std::path::Path::new(path).file_name();
    name.map_or(path.into(), |name| name.to_string_lossy())
        .into_owned()
}
