//! A model as the columns and prices of its dual.

use std::ops::Range;

use super::blocks::{Block, Group, MAX_MEMBERS, clusters};
use crate::air::model::{Model, TOLERANCE, group_share, share};
use crate::air::tally::Tally;
use crate::air::{Constraint, Objective};

/// A free decision, or a copy of one that is in several blocks. It is 1 when closed.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub row: usize,
    pub is_copy: bool,
    pub cost: f64,
    /// How much of the network it is. Sizes add up to about 1.
    pub size: f64,
    /// In [`Relaxation::entries`].
    pub entries: Range<usize>,
}

/// What closing a column adds to the quantity that has a price.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub price: u32,
    pub amount: f64,
}

/// Two columns of one decision, each as its block and its place there. A price makes them agree.
#[derive(Debug)]
pub(super) struct Link {
    pub price: usize,
    pub ends: [(usize, usize); 2],
}

/// Prices stand in this order: large groups, linear constraints, links, and then the region's three
/// means and three deviations.
#[derive(Debug)]
pub(in crate::air) struct Relaxation<'a> {
    pub model: &'a Model,
    /// With so few decisions left, trying every setting is quicker than bounding them.
    pub tried_in_full: usize,
    /// Those that are in no block come first.
    pub(super) columns: Vec<Column>,
    pub(super) singles: usize,
    pub(super) entries: Vec<Entry>,
    pub(super) blocks: Vec<Block>,
    pub(super) links: Vec<Link>,
    /// The spread of each large group, and what it loses in any case.
    pub(super) groups: Vec<(usize, f64)>,
    /// The range in which the quantity of each constraint and each link must lie.
    pub(super) ranges: Vec<[f64; 2]>,
    /// The model's index of each of those constraints.
    pub(super) constraints: Vec<usize>,
    pub(super) base_cost: f64,
    pub(super) weights: [f64; 3],
    /// One over the number of a spread's groups, or 0 if nothing depends on that spread.
    pub(super) per_group: [f64; 3],
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Model) -> Self {
        let free: Vec<usize> = model.closable().collect();
        let weights = Objective::SPREADS.map(|it| model.weights[it]);
        let per_group = [0, 1, 2].map(|spread| match matters(model, spread) {
            true => 1.0 / model.spreads[spread].len() as f64,
            false => 0.0,
        });
        let all = groups(model, &free);
        let (small, large): (Vec<&Group>, Vec<&Group>) = (all.iter())
            .filter(|group| per_group[group.spread] > 0.0)
            .partition(|group| group.members.len() <= MAX_MEMBERS);

        let mut entries: Vec<(usize, Entry)> = Vec::new();
        for (price, group) in (0..).zip(&large) {
            entries.extend(
                group
                    .members
                    .iter()
                    .map(|&(row, amount)| (row, Entry { price, amount })),
            );
        }
        let (constraints, mut ranges) = linear_constraints(model, &free, large.len(), &mut entries);

        // A copy's entries stand under a row that the model does not have.
        let clusters = clusters(small, model.rows.len());
        let mut homes = vec![None; model.rows.len()];
        let (mut members, mut links) = (Vec::new(), Vec::new());
        for (block, cluster) in clusters.iter().enumerate() {
            for (place, &row) in cluster.rows.iter().enumerate() {
                let home = *homes[row].get_or_insert((block, place));
                let key = if home.0 == block {
                    row
                } else {
                    model.rows.len() + links.len()
                };
                if key != row {
                    let price = large.len() + ranges.len();
                    let entry = |amount| Entry {
                        price: price as u32,
                        amount,
                    };
                    entries.extend([(row, entry(1.0)), (key, entry(-1.0))]);
                    links.push(Link {
                        price,
                        ends: [home, (block, place)],
                    });
                    ranges.push([0.0; 2]);
                }
                members.push((row, key));
            }
        }
        entries.sort_by_key(|it| it.0);
        let mut starts = vec![0; model.rows.len() + links.len() + 1];
        entries.iter().for_each(|it| starts[it.0 + 1] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);

        let mut order: Vec<(usize, usize)> = (free.iter())
            .filter(|&&row| homes[row].is_none())
            .map(|&row| (row, row))
            .collect();
        // Loops of one length, one after the other, are what a processor predicts.
        order.sort_by_key(|&(row, _)| starts[row + 1] - starts[row]);
        let singles = order.len();
        order.extend(members);
        let mut placed = Vec::with_capacity(entries.len());
        let column = |&(row, key): &(usize, usize)| {
            let first = placed.len();
            placed.extend(entries[starts[key]..starts[key + 1]].iter().map(|it| it.1));
            let amounts = &model.rows[row];
            let even = 1.0 / model.rows.len() as f64;
            Column {
                row,
                is_copy: key != row,
                cost: if key == row { model.cost(amounts) } else { 0.0 },
                size: (share(amounts.risk) + share(amounts.losses[2]) + even) / 3.0,
                entries: first..placed.len(),
            }
        };
        let columns = order.iter().map(column).collect();
        let mut next = singles;
        let blocks = clusters.iter().map(|cluster| {
            next += cluster.rows.len();
            cluster.block(next - cluster.rows.len(), per_group)
        });
        Self {
            model,
            tried_in_full: 16,
            columns,
            singles,
            entries: placed,
            blocks: blocks.collect(),
            links,
            groups: large.iter().map(|it| (it.spread, it.base)).collect(),
            ranges,
            constraints,
            base_cost: model
                .banned
                .ones()
                .map(|row| model.cost(&model.rows[row]))
                .sum(),
            weights,
            per_group,
        }
    }

    /// The place of the first price on a side of the region.
    pub(super) fn first_side(&self) -> usize {
        self.groups.len() + self.ranges.len()
    }

    pub fn price_count(&self) -> usize {
        self.first_side() + 6
    }

    /// Whether the fitness or a constraint depends on each spread.
    pub fn spreads_in_use(&self) -> [bool; 3] {
        self.per_group.map(|it| it > 0.0)
    }
}

fn matters(model: &Model, spread: usize) -> bool {
    let objective = Objective::SPREADS[spread];
    let concerns = |constraint: &Constraint| match *constraint {
        Constraint::Limit(limited, _) => limited == objective,
        Constraint::Order(lower, higher) => lower == objective || higher == objective,
        _ => false,
    };
    model.weights[objective] > 0.0 || model.constraints.iter().any(concerns)
}

fn groups(model: &Model, free: &[usize]) -> Vec<Group> {
    let mut groups = vec![Group::default(); model.first_rule];
    for (spread, range) in model.spreads.iter().enumerate() {
        groups[range.clone()]
            .iter_mut()
            .for_each(|it| it.spread = spread);
    }
    for row in free.iter().copied().chain(model.banned.ones()) {
        for stake in model
            .stakes(&model.rows[row])
            .filter(|it| it.spread < 3 && it.share > 0)
        {
            let (group, amount) = (&mut groups[stake.group as usize], group_share(stake.share));
            if model.banned.get(row) {
                group.base += amount;
            } else {
                group.members.push((row, amount));
            }
        }
    }
    groups
}

/// The index and the range of each linear constraint, whose quantity is what the free decisions add
/// to its excess.
fn linear_constraints(
    model: &Model,
    free: &[usize],
    first_price: usize,
    entries: &mut Vec<(usize, Entry)>,
) -> (Vec<usize>, Vec<[f64; 2]>) {
    let bans = Tally::new(model);
    let objectives = bans.objectives();
    let by_period = (model.constraints.iter()).any(|it| matches!(it, Constraint::PeriodRisk(..)));
    let (mut indices, mut ranges) = (Vec::new(), Vec::new());
    // The periods' limits imply the one on the whole risk.
    for (index, &constraint) in model.constraints.iter().enumerate().skip(by_period.into()) {
        if model.effect(constraint, &model.rows[0]).is_none() {
            continue;
        }
        let price = (first_price + ranges.len()) as u32;
        for &row in free {
            let amount = model
                .effect(constraint, &model.rows[row])
                .filter(|&it| it != 0.0);
            entries.extend(amount.map(|amount| (row, Entry { price, amount })));
        }
        indices.push(index);
        ranges.push([-2.0, 2.0 * TOLERANCE - bans.excess(constraint, &objectives)]);
    }
    (indices, ranges)
}
