//! Small groups, whose every setting is tried.
//!
//! An airline with one connection loses all or nothing. A relaxation that lets it lose half is far
//! too hopeful, so such groups get no price: their part of the spread is exact.

use std::ops::Range;

/// A group with at most this many free decisions is small.
pub(super) const MAX_MEMBERS: usize = 7;

/// An area, an airline or an airport.
#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub spread: usize,
    /// What it loses to the decisions that must stay closed.
    pub base: f64,
    /// The row and the share of each free decision, by rising row.
    pub members: Vec<(usize, f64)>,
}

/// The decisions of a small group, and every group that has no others.
pub(super) struct Cluster<'a> {
    pub rows: Vec<usize>,
    groups: Vec<&'a Group>,
}

/// A cluster, ready to be solved.
#[derive(Debug)]
pub(super) struct Block {
    pub columns: Range<usize>,
    /// For each set of closed members, its groups' part in each spread's mean loss, and then in
    /// each mean squared loss.
    pub settings: Vec<[f64; 6]>,
}

/// Groups without a free decision form the first cluster.
pub(super) fn clusters<'a>(mut small: Vec<&'a Group>, rows: usize) -> Vec<Cluster<'a>> {
    small.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
    let mut clusters = vec![Cluster {
        rows: Vec::new(),
        groups: Vec::new(),
    }];
    let mut homes: Vec<Vec<u32>> = vec![Vec::new(); rows];
    for group in small {
        let own: Vec<usize> = group.members.iter().map(|it| it.0).collect();
        let holds = |&at: &usize| own.iter().all(|row| clusters[at].rows.contains(row));
        let home = match own.first() {
            Some(&row) => homes[row].iter().map(|&at| at as usize).find(holds),
            None => Some(0),
        };
        if let Some(at) = home {
            clusters[at].groups.push(group);
        } else {
            own.iter()
                .for_each(|&row| homes[row].push(clusters.len() as u32));
            clusters.push(Cluster {
                rows: own,
                groups: vec![group],
            });
        }
    }
    clusters
}

impl Cluster<'_> {
    /// `per_group` turns a sum over a spread's groups into a mean.
    pub fn block(&self, first_column: usize, per_group: [f64; 3]) -> Block {
        let setting = |closed: usize| {
            let is_closed =
                |row| (self.rows.binary_search(&row)).is_ok_and(|at| closed >> at & 1 == 1);
            let mut moments = [0.0; 6];
            for group in &self.groups {
                let lost = group.members.iter().filter(|it| is_closed(it.0));
                let loss = group.base + lost.map(|it| it.1).sum::<f64>();
                moments[group.spread] += per_group[group.spread] * loss;
                moments[3 + group.spread] += per_group[group.spread] * loss * loss;
            }
            moments
        };
        Block {
            columns: first_column..first_column + self.rows.len(),
            settings: (0..1 << self.rows.len()).map(setting).collect(),
        }
    }
}

impl Block {
    /// The cost of each setting, given those of the moments and of closing each member.
    #[inline]
    pub fn costs<'a>(
        &self,
        rates: &[f64; 6],
        margins: &[f64],
        room: &'a mut [f64; 1 << MAX_MEMBERS],
    ) -> &'a mut [f64] {
        let costs = &mut room[..self.settings.len()];
        costs[0] = 0.0;
        for (at, margin) in margins[self.columns.clone()].iter().enumerate() {
            let (without, with) = costs.split_at_mut(1 << at);
            for (with, without) in with.iter_mut().zip(without) {
                *with = *without + margin;
            }
        }
        for (cost, moments) in costs.iter_mut().zip(&self.settings) {
            let pair = |at: usize| rates[at] * moments[at] + rates[at + 3] * moments[at + 3];
            *cost += pair(0) + pair(1) + pair(2);
        }
        costs
    }
}

/// How much more the best setting costs with a member closed than with it open.
pub(super) fn preference(costs: &[f64], member: usize) -> f64 {
    let mut best = [f64::INFINITY; 2];
    for (setting, &cost) in costs.iter().enumerate() {
        let side = &mut best[setting >> member & 1];
        *side = side.min(cost);
    }
    best[1] - best[0]
}
