//! The items by falling ratio of gain to weight, for each of some ways to weigh the objectives.

use super::Table;
use crate::algorithms::several::directions;
use crate::pareto::Values;

/// All rankings together hold about this many items, and take some tenths of a second to make.
const MAX_ENTRIES: usize = 1 << 21;
const MAX_RANKINGS: usize = 64;

pub(super) struct Ranking {
    /// What a unit of each objective's gains is worth.
    pub prices: Values,
    pub items: Vec<u32>,
    /// In the same order, each item's first weight. It is the largest number there is for an item
    /// that repair must not add, since it makes an objective worse.
    pub first_weights: Vec<i64>,
    /// How many items are worth more than nothing.
    pub worthwhile: usize,
    /// The worth of the best packing if one item could be cut and the capacities were pooled.
    pub bound: f64,
}

impl Ranking {
    pub fn worth(&self, gains: &[i64]) -> f64 {
        let terms = gains.iter().zip(self.prices);
        terms.map(|(&gain, price)| gain as f64 * price).sum()
    }
}

/// The first weighs all objectives alike.
pub(super) fn all(table: &Table) -> Vec<Ranking> {
    let (objectives, items) = (table.goals.len(), table.items);
    let size = |at: usize| {
        (0..items)
            .map(|item| table.row(item)[at].abs())
            .sum::<i64>()
    };
    let sizes: Vec<f64> = (0..objectives).map(|at| size(at).max(1) as f64).collect();
    let bulk = |item| {
        let weights = table.row(item)[objectives..].iter().zip(&table.capacities);
        (weights.map(|(&weight, &capacity)| weight as f64 / (capacity as f64).max(0.5))).sum()
    };
    let bulks: Vec<f64> = (0..items).map(bulk).collect();
    let count = (MAX_ENTRIES / items).clamp(objectives + 1, MAX_RANKINGS);
    let weighings = [[1.0 / objectives as f64; _]].into_iter();
    let rank = |weights: Values| {
        // A little of every objective breaks the ties of a single one.
        let price = |at: usize| {
            sizes
                .get(at)
                .map_or(0.0, |size| (weights[at] + 1e-6) / size)
        };
        ranking(table, std::array::from_fn(price), &bulks)
    };
    (weighings.chain(directions(count - 1, objectives)).map(rank)).collect()
}

fn ranking(table: &Table, prices: Values, bulks: &[f64]) -> Ranking {
    let mut ranking = Ranking {
        prices,
        items: Vec::with_capacity(table.items),
        first_weights: Vec::with_capacity(table.items),
        worthwhile: 0,
        bound: 0.0,
    };
    let ratio = |item: usize| ranking.worth(table.row(item)) / bulks[item].max(1e-100);
    let mut ratios: Vec<(f64, usize)> = (0..table.items).map(|it| (ratio(it), it)).collect();
    ratios.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let mut room = table.capacities.len() as f64;
    for (ratio, item) in ratios {
        ranking.items.push(item as u32);
        ranking.first_weights.push(match table.is_harmless(item) {
            true => table.row(item)[table.goals.len()],
            false => i64::MAX,
        });
        if ratio > 0.0 {
            let taken = bulks[item].max(1e-100).min(room);
            (ranking.bound, room) = (ranking.bound + ratio * taken, room - taken);
            ranking.worthwhile += 1;
        }
    }
    ranking
}
