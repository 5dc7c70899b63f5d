//! What a timetable costs each destination, area, airline and origin.

use std::fmt::Write;

use volery_display::text::csv_field;
use volery_engine::Bits;
use volery_engine::air::{Airport, Connection, Network, Objective};

use super::percent;
use super::timetable::UNKNOWN;
use volery_display::table::{Entry, Ornament, Table, Tone};
use volery_display::text::{self, count};

/// The page lists this many of a kind, the largest first, and sums up the others.
const LISTED: usize = 40;

#[derive(Clone, Copy, Default)]
pub(in crate::air) struct Amounts {
    pub connections: f64,
    pub flights: f64,
    pub passengers: f64,
    pub revenue: f64,
    pub fees: f64,
    pub risk: f64,
}

/// What some connections carry, and the part that a timetable closes.
#[derive(Clone, Copy, Default)]
pub(in crate::air) struct Account {
    pub all: Amounts,
    pub lost: Amounts,
}

/// A code, a name and an account.
pub(in crate::air) type Group = (String, String, Account);

type Quantity = (&'static str, fn(&Amounts) -> f64);

const PASSENGERS: Quantity = ("Passengers lost", |it| it.passengers);
const REVENUE: Quantity = ("Revenue lost", |it| it.revenue);
const FEES: Quantity = ("Fees lost", |it| it.fees);
const RISK: Quantity = ("Risk removed", |it| it.risk);

/// The groups of one kind.
struct Kind {
    title: &'static str,
    /// The first is the one that the kind's spread is about.
    quantities: &'static [Quantity],
    /// The most passengers first.
    groups: Vec<Group>,
}

pub(in crate::air) struct Losses {
    pub total: Account,
    kinds: [Kind; 4],
    synthetic: bool,
    /// The titles of the quantities that the flights lack.
    unknown: Vec<&'static str>,
}

impl Amounts {
    pub fn of(connection: &Connection) -> Self {
        let &Connection {
            revenue,
            fees,
            risk,
            flights,
            ..
        } = connection;
        Self {
            connections: 1.0,
            flights: flights.into(),
            passengers: connection.passengers(),
            revenue,
            fees,
            risk,
        }
    }

    fn add(&mut self, more: Self) {
        self.connections += more.connections;
        self.flights += more.flights;
        self.passengers += more.passengers;
        self.revenue += more.revenue;
        self.fees += more.fees;
        self.risk += more.risk;
    }
}

impl Account {
    /// The account of the connections with these indices.
    pub fn of(network: &Network, timetable: &Bits, indices: impl Iterator<Item = usize>) -> Self {
        let mut account = Self::default();
        for index in indices {
            account.add(
                Amounts::of(&network.connections[index]),
                timetable.get(index),
            );
        }
        account
    }

    pub fn merge(&mut self, other: &Self) {
        self.all.add(other.all);
        self.lost.add(other.lost);
    }

    pub fn add(&mut self, amounts: Amounts, open: bool) {
        self.all.add(amounts);
        if !open {
            self.lost.add(amounts);
        }
    }

    pub fn loss(&self, quantity: fn(&Amounts) -> f64) -> f64 {
        if quantity(&self.all) > 0.0 {
            quantity(&self.lost) / quantity(&self.all)
        } else {
            0.0
        }
    }
}

impl Losses {
    pub fn new(network: &Network, timetable: &Bits, unknown: &[Objective]) -> Self {
        let listed =
            |code: &str, name: &str| (code.to_owned(), name.to_owned(), Account::default());
        let airports = || {
            network
                .airports
                .iter()
                .map(|Airport { code, name, .. }| listed(code, name))
                .collect()
        };
        let named = |names: &[String]| names.iter().map(|name| listed(name, "")).collect();
        let mut kinds = [
            Kind {
                title: "Airport",
                quantities: &[FEES, PASSENGERS, RISK],
                groups: airports(),
            },
            Kind {
                title: "Area",
                quantities: &[REVENUE, PASSENGERS, RISK],
                groups: named(&network.areas),
            },
            Kind {
                title: "Airline",
                quantities: &[PASSENGERS],
                groups: named(&network.airlines),
            },
            Kind {
                title: "Origin",
                quantities: &[PASSENGERS, REVENUE, RISK],
                groups: airports(),
            },
        ];
        let mut total = Account::default();
        for (connection, open) in network.connections.iter().zip(timetable.iter()) {
            let amounts = Amounts::of(connection);
            total.add(amounts, open);
            for (kind, group) in [
                (0, connection.destination),
                (1, connection.area),
                (3, connection.origin),
            ] {
                kinds[kind].groups[usize::from(group)].2.add(amounts, open);
            }
            for load in &connection.loads {
                let amounts = Amounts {
                    connections: 1.0,
                    passengers: load.passengers,
                    ..Amounts::default()
                };
                kinds[2].groups[usize::from(load.airline)]
                    .2
                    .add(amounts, open);
            }
        }
        for kind in &mut kinds {
            kind.groups.retain(|group| group.2.all.connections > 0.0);
            kind.groups
                .sort_by(|a, b| b.2.all.passengers.total_cmp(&a.2.all.passengers));
        }
        Self {
            total,
            kinds,
            synthetic: network.synthetic,
            unknown: [(Objective::Revenue, REVENUE.0), (Objective::Fees, FEES.0)]
                .into_iter()
                .filter_map(|(objective, title)| unknown.contains(&objective).then_some(title))
                .collect(),
        }
    }

    /// The destinations, areas, airlines and origins.
    pub fn into_groups(self) -> [Vec<Group>; 4] {
        self.kinds.map(|kind| kind.groups)
    }

    pub fn tables(&self) -> impl Iterator<Item = (String, Table)> {
        self.kinds.iter().map(|kind| {
            (
                format!("By {}", kind.title.to_lowercase()),
                kind.table(&self.unknown),
            )
        })
    }

    /// Every group. Revenue, fees and risk are not known by airline.
    pub fn csv(&self) -> String {
        let mut csv = String::from(
            "kind,code,name,connections,connections_closed,passengers,passengers_lost,revenue,revenue_lost,\
             fees,fees_lost,risk,risk_removed,synthetic\n",
        );
        for kind in &self.kinds {
            for (code, name, Account { all, lost }) in &kind.groups {
                // Writing to a `String` cannot fail.
                let _ = write!(
                    csv,
                    "{},{},{},{},{}",
                    kind.title.to_lowercase(),
                    csv_field(code),
                    csv_field(name),
                    all.connections,
                    lost.connections
                );
                for (at, (title, quantity)) in
                    [PASSENGERS, REVENUE, FEES, RISK].into_iter().enumerate()
                {
                    let known =
                        (at == 0 || kind.quantities.len() > 1) && !self.unknown.contains(&title);
                    let _ = if known {
                        write!(csv, ",{:.4},{:.4}", quantity(all), quantity(lost))
                    } else {
                        write!(csv, ",,")
                    };
                }
                let _ = writeln!(csv, ",{}", self.synthetic);
            }
        }
        csv
    }
}

impl Kind {
    fn table(&self, unknown: &[&str]) -> Table {
        let header = [self.title, "Passengers", "Connections closed"]
            .into_iter()
            .chain(self.quantities.iter().map(|it| it.0));
        let mut table = Table::new("", header);
        let row = |label: String, account: &Account| {
            let Account { all, lost } = account;
            let closed = format!(
                "{} of {}",
                count(lost.connections as u64),
                count(all.connections as u64)
            );
            let mut row = vec![
                Entry::new(label),
                Entry::new(count(all.passengers.round() as u64)),
                Entry::new(closed),
            ];
            row.extend(self.quantities.iter().map(|&(title, quantity)| {
                let loss = account.loss(quantity);
                match unknown.contains(&title) {
                    true => Entry::new(UNKNOWN).toned(Tone::Quiet),
                    false => Entry::new(percent(loss)).with(Ornament::Meter(loss)),
                }
            }));
            row
        };
        let (listed, others) = self.groups.split_at(self.groups.len().min(LISTED));
        table
            .rows
            .extend(listed.iter().map(|(code, name, account)| {
                row(format!("{code} {name}").trim_end().to_owned(), account)
            }));
        if !others.is_empty() {
            let mut sum = Account::default();
            for (.., account) in others {
                sum.merge(account);
            }
            table
                .rows
                .push(row(text::counted(others.len(), "other"), &sum));
            table.caption = "The largest by passengers. The scenario's file of losses in tables/ lists them all.".to_owned();
        }
        table
    }
}
