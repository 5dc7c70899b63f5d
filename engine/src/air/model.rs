//! A scenario as tables of fixed-point shares, ready for scoring.
//!
//! Integer sums do not depend on their order, so a timetable's score is the same bits whether it was
//! reached by a billion flips or computed afresh.

use std::ops::Range;

use super::constraint::constraints;
use super::{Connection, Constraint, Objective, PerObjective, Scenario};
use crate::Bits;

/// The whole of a quantity that is summed over the network.
pub(super) const WHOLE: i64 = 1 << 60;

/// The whole of one group's quantity. With at most 2^15 groups, a variance fits in an `i128`.
pub(super) const GROUP_WHOLE: i64 = 1 << 47;

/// A constraint is met if it is missed by less than this, so that rounding never refuses a timetable
/// that lies exactly on a limit.
pub(super) const TOLERANCE: f64 = 1e-12;

/// A row's part in the total of an area, an airline, an airport, a traffic rule or a period.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stake {
    pub group: u32,
    /// The group's place in [`Objective::SPREADS`], or 3 for a rule or a period.
    pub spread: u8,
    pub share: i64,
}

/// What closing one connection, or all those of one decision, changes.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub risk: i64,
    /// In the order of [`Objective::LOSSES`].
    pub losses: [i64; 4],
    /// Its first area, airline and airport, as in [`Objective::SPREADS`].
    pub groups: [u16; 3],
    pub shares: [i64; 3],
    /// Its further groups, in [`Model::stakes`].
    pub more: Range<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Model {
    pub rows: Vec<Row>,
    pub stakes: Vec<Stake>,
    /// Groups are numbered areas first, then airlines, airports, traffic rules and periods.
    pub spreads: [Range<usize>; 3],
    pub first_rule: usize,
    pub first_period: usize,
    pub group_count: usize,
    pub total_risk: i64,
    /// For each period, the sum of its stakes: about [`WHOLE`], or 0.
    pub period_risks: Vec<i64>,
    pub risk_reduction: f64,
    pub weights: PerObjective<f64>,
    /// The risk comes first.
    pub constraints: Vec<Constraint>,
    /// The rows that must stay open.
    pub fixed: Bits,
    /// The rows that must stay closed.
    pub banned: Bits,
}

impl Model {
    /// A row for each connection. The scenario must be valid.
    pub fn new(scenario: &Scenario) -> Self {
        let network = &scenario.network;
        let connections = &network.connections;
        let mut destinations: Vec<u16> = connections.iter().map(|it| it.destination).collect();
        destinations.sort_unstable();
        destinations.dedup();
        let first_airline = network.areas.len();
        let first_airport = first_airline + network.airlines.len();
        let first_rule = first_airport + destinations.len();
        let first_period = first_rule + scenario.minimum_traffic.len();
        let periods = &scenario.rules.periods;
        let group_count = first_period + periods.len();

        // Each connection's amounts by group: area, airport, airlines, traffic rules, period.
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
        for (index, connection) in (0..).zip(connections) {
            let period = periods.partition_point(|&first| first <= index);
            amounts.extend(
                (period.checked_sub(1)).map(|at| (index, first_period + at, connection.risk)),
            );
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
                spread: [first_airline, first_airport, first_rule]
                    .partition_point(|&it| it <= group) as u8,
                share: if group >= first_period {
                    (part(amount, totals[group]) * WHOLE as f64) as i64
                } else {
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

        let mut period_risks = vec![0; periods.len()];
        for stake in stakes.iter().filter(|it| it.group as usize >= first_period) {
            period_risks[stake.group as usize - first_period] += stake.share;
        }
        let [fixed, banned] = [&scenario.keep_open, &scenario.rules.keep_closed].map(|indices| {
            let mut marks = Bits::zeros(rows.len());
            indices.iter().for_each(|&it| marks.set(it as usize, true));
            marks
        });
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
            first_period,
            group_count,
            weights: scenario.weights,
            constraints: constraints(scenario, &period_risks),
            period_risks,
            fixed,
            banned,
        }
    }

    pub fn more_stakes(&self, row: &Row) -> &[Stake] {
        &self.stakes[row.more.start as usize..row.more.end as usize]
    }

    /// Every stake of a row.
    pub fn stakes(&self, row: &Row) -> impl Iterator<Item = Stake> {
        let own = [0, 1, 2].map(|spread| Stake {
            group: row.groups[spread].into(),
            spread: spread as u8,
            share: row.shares[spread],
        });
        own.into_iter().chain(self.more_stakes(row).iter().copied())
    }

    /// The indices of the rows that a timetable may open or close.
    pub fn free(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.rows.len()).filter(|&index| !self.fixed.get(index) && !self.banned.get(index))
    }

    /// The free connections, without those whose closing alone would break a constraint.
    pub fn closable(&self) -> impl Iterator<Item = usize> {
        let rooms = self
            .constraints
            .iter()
            .filter_map(|&it| Some((it, it.room()?)));
        let rooms: Vec<(Constraint, f64)> = rooms.collect();
        self.free().filter(move |&index| {
            let breaks = |&(constraint, room): &(Constraint, f64)| {
                self.effect(constraint, &self.rows[index]) > Some(room + TOLERANCE)
            };
            !rooms.iter().any(breaks)
        })
    }

    pub fn all_open(&self) -> Bits {
        let mut timetable = Bits::zeros(self.rows.len());
        timetable.words_mut().fill(u64::MAX);
        timetable.trim();
        timetable
    }

    /// Opens the rows that must stay open, and closes those that must stay closed.
    pub fn obey_rules(&self, bits: &mut Bits) {
        self.fixed.ones().for_each(|index| bits.set(index, true));
        self.banned.ones().for_each(|index| bits.set(index, false));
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
            ranked.banned.set(index, self.banned.get(origin as usize));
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
        let stake_in = |group: usize| {
            let stake = self
                .more_stakes(row)
                .iter()
                .find(|it| it.group as usize == group);
            stake.map_or(0, |stake| stake.share)
        };
        match constraint {
            Constraint::Risk(_) => Some(-share(row.risk)),
            Constraint::Traffic(rule, _) => Some(group_share(stake_in(self.first_rule + rule))),
            Constraint::PeriodRisk(period, _) => Some(-share(stake_in(self.first_period + period))),
            Constraint::Limit(objective, _) => Objective::LOSSES
                .iter()
                .position(|&loss| loss == objective)
                .map(|which| share(row.losses[which])),
            Constraint::Order(..) => None,
        }
    }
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
