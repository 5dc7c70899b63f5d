//! A timetable as an order: what closes and when, in as few lines as say it exactly.

use std::collections::BTreeMap;

use volery_engine::Bits;
use volery_engine::air::{Date, Network};

use super::countries::{Countries, Country, airport_label};
use super::dates::{Calendar, Span};
use crate::air::Case;
use crate::air::report::losses::Account;

/// The closures of flights from one country.
pub(in crate::air) struct Chapter<'a> {
    pub country: &'a Country,
    pub account: Account,
    pub routes: Vec<Route>,
    /// Those of one origin are together.
    pub lines: Vec<Line>,
}

/// A route of which something closes.
pub(in crate::air) struct Route {
    pub origin: u16,
    pub destination: u16,
    pub when: When,
    /// Open or closed, by date.
    pub connections: Vec<usize>,
}

/// Routes that close on the same dates.
pub(in crate::air) struct Line {
    /// None for all the country's airports.
    pub origin: Option<u16>,
    /// Empty for all of them.
    pub destinations: Vec<u16>,
    pub when: When,
    /// The connections that it closes.
    pub closed: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::air) enum When {
    Throughout,
    /// A span may include days without a flight, but never a flight that stays open.
    During(Vec<Span>),
}

struct Clerk<'a> {
    network: &'a Network,
    timetable: &'a Bits,
    calendar: Calendar,
}

/// The countries of which anything closes, the most risk removed first.
pub(in crate::air) fn chapters<'a>(
    case: &Case,
    countries: &'a Countries,
    timetable: &Bits,
) -> Vec<Chapter<'a>> {
    let clerk = Clerk {
        network: &case.scenario.network,
        timetable,
        calendar: Calendar::new(case),
    };
    let mut chapters: Vec<_> = (countries.all.iter())
        .filter(|it| clerk.closes_any(&it.connections))
        .map(|it| clerk.chapter(case, it))
        .collect();
    chapters.sort_by(|a, b| b.account.lost.risk.total_cmp(&a.account.lost.risk));
    chapters
}

impl Clerk<'_> {
    fn closes_any(&self, connections: &[usize]) -> bool {
        self.closed(connections).next().is_some()
    }

    fn closed(&self, connections: &[usize]) -> impl Iterator<Item = usize> {
        (connections.iter().copied()).filter(|&it| !self.timetable.get(it))
    }

    fn chapter<'a>(&self, case: &Case, country: &'a Country) -> Chapter<'a> {
        let mut origins: BTreeMap<u16, Vec<usize>> = BTreeMap::new();
        for &index in &country.connections {
            let origin = self.network.connections[index].origin;
            origins.entry(origin).or_default().push(index);
        }
        let mut origins: Vec<_> = origins.into_iter().collect();
        origins.sort_by_cached_key(|it| airport_label(case, it.0));
        let (mut routes, mut lines) = (Vec::new(), Vec::new());
        for (origin, connections) in origins.iter().filter(|it| self.closes_any(&it.1)) {
            let own = self.routes(case, *origin, connections);
            let whole = self.as_one(Some(*origin), connections);
            match whole.filter(|_| own.len() > 1) {
                Some(line) => lines.push(line),
                None => lines.extend(self.by_dates(&own)),
            }
            routes.extend(own);
        }
        if let Some(line) = self.as_one(None, &country.connections)
            && lines.len() > 1
        {
            lines = vec![line];
        }
        let connections = country.connections.iter().copied();
        Chapter {
            country,
            account: Account::of(self.network, self.timetable, connections),
            routes,
            lines,
        }
    }

    fn routes(&self, case: &Case, origin: u16, connections: &[usize]) -> Vec<Route> {
        let mut destinations: BTreeMap<u16, Vec<usize>> = BTreeMap::new();
        for &index in connections {
            let destination = self.network.connections[index].destination;
            destinations.entry(destination).or_default().push(index);
        }
        let route = |(destination, connections): (u16, Vec<usize>)| {
            // A rule with dates can split a period.
            let when = (self.when(&connections, Calendar::period))
                .or_else(|| self.when(&connections, Calendar::days))?;
            Some(Route {
                origin,
                destination,
                when,
                connections,
            })
        };
        let mut routes: Vec<_> = (destinations.into_iter())
            .filter(|it| self.closes_any(&it.1))
            .filter_map(route)
            .collect();
        routes.sort_by_cached_key(|it| airport_label(case, it.destination));
        routes
    }

    /// One line for all these connections, if they open and close together.
    fn as_one(&self, origin: Option<u16>, connections: &[usize]) -> Option<Line> {
        Some(Line {
            origin,
            destinations: Vec::new(),
            when: self.when(connections, Calendar::period)?,
            closed: self.closed(connections).collect(),
        })
    }

    /// None if some of the connections are open and others closed within one step.
    fn when(&self, connections: &[usize], step: fn(&Calendar, Date) -> Span) -> Option<When> {
        let mut steps: Vec<(Span, bool)> = Vec::new();
        for &index in connections {
            let span = step(&self.calendar, self.network.connections[index].date);
            let open = self.timetable.get(index);
            match steps.last() {
                Some(last) if last.0 == span && last.1 != open => return None,
                Some(last) if last.0 == span => {}
                _ => steps.push((span, open)),
            }
        }
        if steps.iter().all(|step| !step.1) {
            return Some(When::Throughout);
        }
        let closed = steps.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1);
        let spans = closed.map(|run| Span {
            first: run[0].0.first,
            last: run[run.len() - 1].0.last,
        });
        Some(When::During(spans.collect()))
    }

    /// The routes of one origin, gathered by their dates.
    fn by_dates(&self, routes: &[Route]) -> Vec<Line> {
        let mut lines: BTreeMap<&When, Line> = BTreeMap::new();
        for route in routes {
            let line = lines.entry(&route.when).or_insert_with(|| Line {
                origin: Some(route.origin),
                destinations: Vec::new(),
                when: route.when.clone(),
                closed: Vec::new(),
            });
            line.destinations.push(route.destination);
            line.closed.extend(self.closed(&route.connections));
        }
        lines.into_values().collect()
    }
}

impl When {
    pub fn text(&self, calendar: &Calendar) -> String {
        match self {
            Self::Throughout => "throughout".to_owned(),
            Self::During(spans) => calendar.text(spans),
        }
    }

    pub fn spans<'a>(&'a self, calendar: &'a Calendar) -> &'a [Span] {
        match self {
            Self::Throughout => std::slice::from_ref(&calendar.window),
            Self::During(spans) => spans,
        }
    }
}
