//! A scenario as tables of fixed-point shares, ready for scoring.
//!
//! Integer sums do not depend on their order, so a timetable's score is the same bits whether it was
//! reached by a billion flips or computed afresh.

use std::ops::Range;

use super::{Connection, Objective, PerObjective, Scenario};
use crate::Bits;

/// The whole of a quantity that is summed over the network.
pub(super) const WHOLE: i64 = 1 << 60;

/// The whole of one group's quantity. With at most 2^15 groups, a variance fits in an `i128`.
pub(super) const GROUP_WHOLE: i64 = 1 << 47;

/// A constraint is met if it is missed by less than this, so that rounding never refuses a timetable
/// that lies exactly on a limit.
pub(super) const TOLERANCE: f64 = 1e-12;

/// A connection's part in the total of an area, an airline, an airport or a traffic rule.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stake {
    pub group: u32,
    pub share: i64,
}

/// What closing one connection changes.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub risk: i64,
    /// In the order of [`Objective::LOSSES`].
    pub losses: [i64; 4],
    /// Its area, first airline and airport, as in [`Objective::SPREADS`].
    pub groups: [u16; 3],
    pub shares: [i64; 3],
    /// Its further airlines and its traffic rules, in [`Model::stakes`].
    pub more: Range<u32>,
}

/// A requirement on a timetable, other than the connections that it must keep open.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Constraint {
    /// At most this share of the risk may remain.
    Risk(f64),
    /// At least this share must fly of the passengers of the rule with this index.
    Traffic(usize, f64),
    /// The objective must not exceed this value.
    Limit(Objective, f64),
    /// The first spread must not exceed the second.
    Order(Objective, Objective),
}

impl Constraint {
    /// How much closed connections may use up, if each uses a fixed amount.
    pub(super) fn room(self) -> Option<f64> {
        match self {
            Self::Traffic(_, share) => Some(1.0 - share),
            Self::Limit(objective, limit) if !objective.is_spread() => Some(limit),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Model {
    pub rows: Vec<Row>,
    pub stakes: Vec<Stake>,
    /// Groups are numbered areas first, then airlines, airports and traffic rules.
    pub spreads: [Range<usize>; 3],
    pub first_rule: usize,
    pub group_count: usize,
    pub total_risk: i64,
    pub risk_reduction: f64,
    pub weights: PerObjective<f64>,
    /// The risk comes first.
    pub constraints: Vec<Constraint>,
    pub fixed: Bits,
}

impl Model {
    /// The scenario must be valid.
    pub fn new(scenario: &Scenario) -> Self {
        let network = &scenario.network;
        let connections = &network.connections;
        let mut destinations: Vec<u16> = connections.iter().map(|it| it.destination).collect();
        destinations.sort_unstable();
        destinations.dedup();
        let first_airline = network.areas.len();
        let first_airport = first_airline + network.airlines.len();
        let first_rule = first_airport + destinations.len();
        let group_count = first_rule + scenario.minimum_traffic.len();

        // Each connection's amounts by group: area, airport, airlines, then traffic rules.
        let mut amounts: Vec<(u32, usize, f64)> = Vec::with_capacity(4 * connections.len());
        for (index, connection) in (0..).zip(connections) {
            let airport = destinations.partition_point(|&it| it < connection.destination);
            amounts.push((index, connection.area.into(), connection.revenue));
            amounts.push((index, first_airport + airport, connection.fees));
            amounts.extend(connection.loads.iter().map(|load| {
                let airline = first_airline + usize::from(load.airline);
                (index, airline, load.passengers)
            }));
        }
        for (group, rule) in (first_rule..).zip(&scenario.minimum_traffic) {
            amounts.extend(rule.passengers.iter().map(|it| (it.0, group, it.1)));
        }
        amounts.sort_by_key(|&(index, ..)| index);
        let mut totals = vec![0.0; group_count];
        for &(_, group, amount) in &amounts {
            totals[group] += amount;
        }

        let quantities: [fn(&Connection) -> f64; 5] = [
            |it| it.risk,
            |it| it.revenue,
            |it| it.fees,
            Connection::passengers,
            |it| it.connectivity,
        ];
        let sums = quantities.map(|quantity| connections.iter().map(quantity).sum::<f64>());
        let mut rows = Vec::with_capacity(connections.len());
        let mut stakes = Vec::new();
        for (connection, amounts) in connections.iter().zip(amounts.chunk_by(|a, b| a.0 == b.0)) {
            let stake = |&(_, group, amount): &(u32, usize, f64)| Stake {
                group: group as u32,
                share: {
                    // A rule's loss is rounded down, so that many small errors never break it.
                    let rounding = if group < first_rule { 0.5 } else { 0.0 };
                    (part(amount, totals[group]) * GROUP_WHOLE as f64 + rounding) as i64
                },
            };
            let [risk, losses @ ..] = [0, 1, 2, 3, 4]
                .map(|which| part(quantities[which](connection), sums[which]))
                .map(|part| (part * WHOLE as f64) as i64);
            let own = [&amounts[0], &amounts[2], &amounts[1]].map(stake);
            let start = stakes.len() as u32;
            stakes.extend(amounts[3..].iter().map(stake));
            rows.push(Row {
                risk,
                losses,
                groups: own.map(|stake| stake.group as u16),
                shares: own.map(|stake| stake.share),
                more: start..stakes.len() as u32,
            });
        }

        let mut fixed = Bits::zeros(rows.len());
        for &index in &scenario.keep_open {
            fixed.set(index as usize, true);
        }
        Self {
            total_risk: rows.iter().map(|row| row.risk).sum(),
            risk_reduction: scenario.risk_reduction,
            rows,
            stakes,
            spreads: [
                0..first_airline,
                first_airline..first_airport,
                first_airport..first_rule,
            ],
            first_rule,
            group_count,
            weights: scenario.weights,
            constraints: constraints(scenario),
            fixed,
        }
    }

    pub fn more_stakes(&self, row: &Row) -> &[Stake] {
        &self.stakes[row.more.start as usize..row.more.end as usize]
    }

    /// The indices of the connections that a timetable may close.
    pub fn free(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.rows.len()).filter(|&index| !self.fixed.get(index))
    }

    /// The free connections, without those whose closing alone would break a constraint.
    pub fn closable(&self) -> impl Iterator<Item = usize> {
        let breaks =
            |constraint: Constraint, row| match (constraint.room(), self.effect(constraint, row)) {
                (Some(room), Some(effect)) => effect > room + TOLERANCE,
                _ => false,
            };
        self.free().filter(move |&index| {
            !self
                .constraints
                .iter()
                .any(|&it| breaks(it, &self.rows[index]))
        })
    }

    pub fn all_open(&self) -> Bits {
        let mut timetable = Bits::zeros(self.rows.len());
        timetable.words_mut().fill(u64::MAX);
        timetable.trim();
        timetable
    }

    /// The most risk that may remain, in fixed point.
    pub fn allowed_risk(&self) -> i64 {
        ((1.0 - self.risk_reduction + TOLERANCE / 2.0) * WHOLE as f64) as i64
    }

    /// The same model with the connections most worth keeping first, and where each came from.
    pub fn by_falling_ratio(&self) -> (Self, Vec<u32>) {
        let mut ratios = vec![f64::INFINITY; self.rows.len()];
        self.free()
            .for_each(|index| ratios[index] = self.ratio(&self.rows[index]));
        let mut origins: Vec<u32> = (0..self.rows.len() as u32).collect();
        origins.sort_by(|&a, &b| ratios[b as usize].total_cmp(&ratios[a as usize]));
        let mut ranked = self.clone();
        for (index, &origin) in origins.iter().enumerate() {
            ranked.rows[index] = self.rows[origin as usize].clone();
            ranked.fixed.set(index, self.fixed.get(origin as usize));
        }
        (ranked, origins)
    }

    /// The weighted loss, spreads aside, of closing a connection.
    pub fn cost(&self, row: &Row) -> f64 {
        let weighted = |(objective, loss)| self.weights[objective] * share(loss);
        Objective::LOSSES
            .into_iter()
            .zip(row.losses)
            .map(weighted)
            .sum()
    }

    /// What closing a connection costs for each unit of risk that it removes.
    pub fn ratio(&self, row: &Row) -> f64 {
        if row.risk == 0 {
            f64::INFINITY
        } else {
            self.cost(row) / share(row.risk)
        }
    }

    /// How much closing a connection adds to a constraint's excess, unless that depends on the
    /// other connections.
    pub fn effect(&self, constraint: Constraint, row: &Row) -> Option<f64> {
        match constraint {
            Constraint::Risk(_) => Some(-share(row.risk)),
            Constraint::Traffic(rule, _) => {
                let group = (self.first_rule + rule) as u32;
                let stake = self.more_stakes(row).iter().find(|it| it.group == group);
                Some(stake.map_or(0.0, |stake| group_share(stake.share)))
            }
            Constraint::Limit(objective, _) => Objective::LOSSES
                .iter()
                .position(|&loss| loss == objective)
                .map(|which| share(row.losses[which])),
            Constraint::Order(..) => None,
        }
    }
}

fn constraints(scenario: &Scenario) -> Vec<Constraint> {
    let rules = scenario.minimum_traffic.iter().enumerate();
    let limits = scenario.limits.iter();
    let order = scenario.ordered_spreads.windows(2);
    std::iter::once(Constraint::Risk(1.0 - scenario.risk_reduction))
        .chain(rules.map(|(index, rule)| Constraint::Traffic(index, rule.share)))
        .chain(limits.filter_map(|(it, limit)| Some(Constraint::Limit(it, limit?))))
        .chain(order.map(|pair| Constraint::Order(pair[0], pair[1])))
        .collect()
}

fn part(amount: f64, total: f64) -> f64 {
    if total > 0.0 { amount / total } else { 0.0 }
}

pub(super) fn share(fixed_point: i64) -> f64 {
    fixed_point as f64 / WHOLE as f64
}

pub(super) fn group_share(fixed_point: i64) -> f64 {
    fixed_point as f64 / GROUP_WHOLE as f64
}
