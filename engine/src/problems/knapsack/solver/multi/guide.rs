//! What the relaxation says about the packings with a given number of items.

use crate::Bits;
use crate::problems::knapsack::solver::relaxation::{Prices, Programme, Relaxation};

/// Reduced profits are measured against that of the item this far from the margin.
const SCALE_RANK: usize = 60;
/// Excess costs well below its price, which keeps the tabu search at the profit that it aims for.
const PRICE_PENALTY: f64 = 0.07;
/// Each constraint also gets this share of what all are worth, until their shares reach the limit.
const EVEN_PENALTY: f64 = 0.023;
const MAX_EVEN_PENALTIES: f64 = 0.7;

pub(super) struct Guide {
    /// The number of items in the relaxation's solution, rounded down.
    pub count: usize,
    pub bound: i64,
    pub reduced_profits: Vec<f64>,
    /// How much the relaxation wants each item: between -1 and 1 for those in doubt.
    pub leanings: Vec<f64>,
    /// The items, from the one that the relaxation is least sure of.
    pub by_doubt: Vec<u32>,
    /// The items that it leans towards.
    pub favoured: Bits,
    /// The profit that the tabu search would give up to remove a unit of excess from each constraint.
    pub penalties: Vec<f64>,
}

impl Guide {
    /// Reads a relaxation that has been solved.
    pub fn new(programme: &Programme, relaxation: &Relaxation, prices: &Prices) -> Self {
        let model = programme.model;
        let reduced_profits: Vec<f64> = (0..model.items())
            .map(|item| programme.reduced_profit(item, &prices.duals))
            .collect();
        let mut sizes: Vec<f64> = reduced_profits
            .iter()
            .map(|reduced| reduced.abs())
            .collect();
        let scale = sizes
            .select_nth_unstable_by(SCALE_RANK.min(model.items() - 1), f64::total_cmp)
            .1
            .max(1e-3);
        let mut leanings: Vec<f64> = reduced_profits
            .iter()
            .map(|reduced| reduced / scale)
            .collect();
        let mut count = 1e-6;
        for (item, level) in relaxation.tableau.levels() {
            let level = level.clamp(0.0, 1.0);
            leanings[item] += (level - 0.5) / 2.0;
            count += level;
        }

        // A constraint that the relaxation leaves slack must count too, so each gets an even share
        // of what all are worth on top of its own price.
        let rows = prices
            .duals
            .iter()
            .zip(programme.row_totals())
            .take(model.constraints());
        let worth = rows.clone().map(|(dual, total)| dual * total).sum::<f64>();
        let share = worth.max(programme.total_profit() / 10.0)
            * EVEN_PENALTY.min(MAX_EVEN_PENALTIES / model.constraints() as f64);
        let penalties = rows
            .map(|(dual, total)| PRICE_PENALTY * dual + share / total)
            .collect();
        let mut by_doubt: Vec<u32> = (0..model.items() as u32).collect();
        let certainty = |item: u32| leanings[item as usize].abs();
        by_doubt.sort_by(|&a, &b| certainty(a).total_cmp(&certainty(b)));
        Self {
            by_doubt,
            favoured: leanings.iter().map(|&leaning| leaning > 0.0).collect(),
            count: (count as usize).min(model.items()),
            bound: prices.bound as i64,
            reduced_profits,
            leanings,
            penalties,
        }
    }
}
