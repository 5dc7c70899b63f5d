//! The multidimensional knapsack: an evolution finds packings while branch and bound lowers the
//! bound. Each thread does both, and they share the best packing and the open branches.

mod evolution;
mod exchanges;
mod guide;
mod packing;
mod tabu;
mod tree;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use self::evolution::Evolution;
use self::guide::Guide;
use self::packing::Packing;
use self::tree::{Branch, Diver, Frontier};
use super::Resources;
use super::model::Model;
use super::progress::{Meter, Progress};
use super::relaxation::{Prices, Programme, Relaxation};
use crate::{Bits, Rng};

/// Counts of items this near the relaxation's get a root and a guide each.
const NEAR_COUNTS: usize = 4;
/// The tree may work this much beyond its share, which is enough to finish most small knapsacks.
const TREE_HEAD_START: f64 = 3e6;

/// Searches until it has a proof or `meter` says no. Only this thread's work is metered.
pub(super) fn solve(
    model: &Model,
    resources: Resources,
    seed: u64,
    progress: &Progress,
    meter: &mut Meter,
) {
    let programme = Programme::new(model, resources.alarm);
    let Some((guides, roots)) = survey(&programme, progress, meter) else {
        return;
    };
    let frontier = Frontier::new(roots, resources.memory / 2, progress);
    let team = Team {
        programme: &programme,
        guides,
        frontier,
        progress,
        first_bound: progress.bound(),
        memory_each: resources.memory / 2 / resources.threads,
    };
    let (mut seeds, is_over) = (Rng::seeded(seed), AtomicBool::new(false));
    let own_seed = seeds.next_u64();
    std::thread::scope(|scope| {
        for _ in 1..resources.threads {
            let (seed, team, is_over) = (seeds.next_u64(), &team, &is_over);
            // The search needs no particular number of threads, so it goes on if one is refused.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                team.work(seed, &mut |_| !is_over.load(Relaxed))
            });
        }
        team.work(own_seed, meter);
        is_over.store(true, Relaxed);
    });
}

/// Solves the relaxation, rounds it, and then solves it again for each likely count of items.
fn survey(
    programme: &Programme,
    progress: &Progress,
    meter: &mut Meter,
) -> Option<(Vec<Guide>, Vec<Branch>)> {
    let (model, mut prices) = (programme.model, Prices::default());
    let mut relaxation = Relaxation::whole(programme);
    let work = relaxation.solve(programme, 0, &mut prices);
    let whole = Guide::new(programme, &relaxation, &prices);
    progress.tighten(whole.bound);
    let mut order: Vec<usize> = (0..model.items()).collect();
    order.sort_by(|&a, &b| whole.leanings[b].total_cmp(&whole.leanings[a]));
    let mut packing = Packing::empty(model);
    packing.repair(model, order.iter().copied());
    progress.offer(packing.profit, packing.bits.ones());
    meter(work).then_some(())?;

    let near = (whole.count + 1).saturating_sub(NEAR_COUNTS).max(1)
        ..=(whole.count + NEAR_COUNTS).min(model.items());
    let far = [1..=near.start() - 1, near.end() + 1..=model.items()];
    let mut free = Bits::zeros(model.items());
    (0..model.items()).for_each(|item| free.set(item, true));
    let (mut guides, mut roots) = (Vec::new(), Vec::new());
    for count in near
        .map(|count| count..=count)
        .chain(far)
        .filter(|count| !count.is_empty())
    {
        relaxation = Relaxation::new(programme, &count, |_| None);
        meter(relaxation.solve(programme, progress.best() + 1, &mut prices)).then_some(())?;
        let bound = whole.bound.min(prices.bound as i64);
        if bound > progress.best() {
            guides.push(Guide::new(programme, &relaxation, &prices));
            roots.push(Branch {
                count,
                taken: Bits::zeros(model.items()),
                free: free.clone(),
                bound,
            });
        }
    }
    guides.sort_by_key(|guide| std::cmp::Reverse(guide.bound));
    Some((guides, roots))
}

/// What the threads share.
struct Team<'a> {
    programme: &'a Programme<'a>,
    guides: Vec<Guide>,
    frontier: Frontier,
    progress: &'a Progress,
    first_bound: i64,
    memory_each: usize,
}

impl Team<'_> {
    fn work(&self, seed: u64, meter: &mut Meter) {
        let mut evolution = Evolution::new(self.programme.model, &self.guides, seed);
        let mut diver = Diver::new(self.programme, self.memory_each);
        let (mut tree_work, mut evolution_work, mut may_go_on) = (0, 0, true);
        while may_go_on && !self.progress.is_proved() {
            let work = evolution.step(self.progress);
            evolution_work += work;
            may_go_on = meter(work);
            while may_go_on && (tree_work as f64) < self.tree_allowance(evolution_work) {
                let mut tree_meter = |work| {
                    tree_work += work;
                    may_go_on = meter(work);
                    may_go_on
                };
                if !diver.slice(&self.frontier, self.progress, &mut tree_meter) {
                    break;
                }
            }
        }
    }

    /// The more of the first gap the tree has closed, the likelier a proof, and the larger its share.
    fn tree_allowance(&self, evolution_work: u64) -> f64 {
        let (best, bound) = (self.progress.best(), self.progress.bound());
        let closed = (self.first_bound - bound) as f64 / (self.first_bound - best).max(1) as f64;
        let share = (0.04 + 4.0 * closed * closed).min(0.8);
        TREE_HEAD_START + evolution_work as f64 * share / (1.0 - share)
    }
}

/// The evolution finds every small optimum first, and would hide a tree that cuts too much.
#[cfg(test)]
pub(super) fn optimum_by_tree(model: &Model, memory: usize) -> i64 {
    let programme = Programme::new(model, crate::alarm::Alarm::NEVER);
    let progress = Progress::new(i64::MAX);
    let (_, roots) = survey(&programme, &progress, &mut |_| true).unwrap();
    let (frontier, mut diver) = (
        Frontier::new(roots, memory, &progress),
        Diver::new(&programme, memory),
    );
    while diver.slice(&frontier, &progress, &mut |_| true) {}
    assert!(progress.is_proved());
    progress.best()
}
