//! Branch and bound, in slices that any thread can take up.
//!
//! Each root fixes the number of items packed, which tightens the relaxation a great deal
//! (Vimont, Boussier and Vasquez, 2008). A slice dives depth first from one open branch, and hands
//! back what it has not finished.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Mutex;

use super::packing::Packing;
use crate::Bits;
use crate::problems::knapsack::solver::progress::{Meter, Progress, lock};
use crate::problems::knapsack::solver::relaxation::{Prices, Programme, Relaxation};

const INTEGRALITY_TOLERANCE: f64 = 1e-6;
const MIN_SLICE: u64 = 500_000;
/// A cell of a tableau, and its share of what describes the variables.
const BYTES_PER_CELL: usize = 12;

/// A part of the search space.
pub(super) struct Branch {
    pub count: RangeInclusive<usize>,
    pub taken: Bits,
    pub free: Bits,
    pub bound: i64,
}

/// The branches that are still to be searched.
pub(super) struct Frontier {
    branches: Mutex<Branches>,
    /// Beyond this many, the branches closest to being closed go first, so that the rest shrink.
    crowded_at: usize,
}

#[derive(Default)]
struct Branches {
    /// By bound, then by age.
    open: BTreeMap<(i64, u64), Branch>,
    /// The bounds of those that threads are searching.
    busy: Vec<i64>,
    added: u64,
}

impl Frontier {
    /// `roots` must cover every packing that could beat the best so far.
    pub fn new(roots: Vec<Branch>, memory: usize, progress: &Progress) -> Self {
        let words = roots.first().map_or(0, |root| root.free.words().len());
        let bytes_each = 2 * (size_of::<Branch>() + 32 + words * size_of::<u64>());
        let frontier = Self {
            branches: Mutex::default(),
            crowded_at: memory / bytes_each,
        };
        frontier.hand_back(None, roots, progress);
        frontier
    }

    fn take(&self) -> Option<Branch> {
        let mut branches = lock(&self.branches);
        let is_crowded = branches.open.len() > self.crowded_at;
        let (_, branch) = if is_crowded {
            branches.open.pop_first()
        } else {
            branches.open.pop_last()
        }?;
        branches.busy.push(branch.bound);
        Some(branch)
    }

    /// Replaces a branch that was taken with what remains of it, and publishes the bound.
    fn hand_back(&self, bound: Option<i64>, remains: Vec<Branch>, progress: &Progress) {
        let mut branches = lock(&self.branches);
        for branch in remains {
            branches.added += 1;
            let key = (branch.bound, branches.added);
            branches.open.insert(key, branch);
        }
        if let Some(index) = branches.busy.iter().position(|&busy| Some(busy) == bound) {
            branches.busy.swap_remove(index);
        }
        while branches
            .open
            .first_entry()
            .is_some_and(|entry| entry.key().0 <= progress.best())
        {
            branches.open.pop_first();
        }
        let open = branches.open.last_key_value().map(|(key, _)| key.0);
        progress.tighten(branches.busy.iter().copied().chain(open).max().unwrap_or(0));
    }
}

/// A branch with its tableau.
struct Node {
    relaxation: Relaxation,
    taken: Bits,
    bound: i64,
}

/// One thread's means of searching branches.
pub(super) struct Diver<'a> {
    programme: &'a Programme<'a>,
    /// The first `depth` are open. The rest are kept for their memory.
    stack: Vec<Node>,
    depth: usize,
    prices: Prices,
    memory: usize,
}

impl<'a> Diver<'a> {
    pub fn new(programme: &'a Programme<'a>, memory: usize) -> Self {
        Self {
            programme,
            stack: Vec::new(),
            depth: 0,
            prices: Prices::default(),
            memory,
        }
    }

    /// Searches one open branch for a while. Returns whether there was one.
    pub fn slice(&mut self, frontier: &Frontier, progress: &Progress, meter: &mut Meter) -> bool {
        let Some(branch) = frontier.take() else {
            return false;
        };
        let fixed = |item| (!branch.free.get(item)).then(|| branch.taken.get(item));
        let relaxation = Relaxation::new(self.programme, &branch.count, fixed);
        let deepest = self.memory / (relaxation.tableau.size() * BYTES_PER_CELL);
        self.stack.truncate(deepest);
        let root = Node {
            relaxation,
            taken: branch.taken,
            bound: branch.bound,
        };
        match self.stack.first_mut() {
            Some(first) => *first = root,
            None => self.stack.push(root),
        }
        self.depth = 1;

        // The first node starts from nothing, and the slice must be long enough to repay that.
        let mut work = self.visit(progress) + 50 * self.programme.model.items() as u64;
        let mut allowance = MIN_SLICE.max(10 * work);
        while meter(work) && work < allowance && (1..deepest).contains(&self.depth) {
            allowance -= work;
            work = self.visit(progress);
        }
        let remains = self.stack[..self.depth].iter().map(|node| {
            let mut free = Bits::zeros(self.programme.model.items());
            node.relaxation
                .tableau
                .levels()
                .for_each(|(item, _)| free.set(item, true));
            Branch {
                count: branch.count.clone(),
                taken: node.taken.clone(),
                free,
                bound: node.bound,
            }
        });
        frontier.hand_back(Some(branch.bound), remains.collect(), progress);
        true
    }

    /// Closes the top node, or splits it in two.
    fn visit(&mut self, progress: &Progress) -> u64 {
        let (model, target) = (self.programme.model, progress.best() + 1);
        let node = &mut self.stack[self.depth - 1];
        if node.bound < target || node.relaxation.is_overfull() {
            self.depth -= 1;
            return 0;
        }
        let work = node
            .relaxation
            .solve(self.programme, target, &mut self.prices);
        let margin = self.prices.bound - target as f64;
        if margin < 0.0 {
            self.depth -= 1;
            return work;
        }
        node.bound = node.bound.min(self.prices.bound as i64);
        for (column, &reduced) in self.prices.reduced_profits.iter().enumerate().rev() {
            if reduced.abs() > margin {
                node.fix_non_basic(self.programme, column, reduced > 0.0);
            }
        }

        let tableau = &node.relaxation.tableau;
        let basic =
            || (0..tableau.basic().len()).filter(|&row| tableau.basic()[row].is_free_item());
        let doubt = |row: usize| 0.5 - (tableau.level(row) - 0.5).abs();
        let row = basic().max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)));
        if row.is_none_or(|row| doubt(row) < INTEGRALITY_TOLERANCE) {
            let mut packing = Packing::empty(model);
            let chosen = tableau
                .levels()
                .filter(|&(_, level)| level > 0.5)
                .map(|(item, _)| item);
            packing.assign(model, node.taken.ones().chain(chosen));
            if packing.is_feasible() {
                progress.offer(packing.profit, packing.bits.ones());
            }
        }
        // Even a whole solution is split unless its bound closes it: the tableau proves nothing.
        if let Some(row) = row {
            let first = tableau.level(row) > 0.5;
            let programme = self.programme;
            self.split(first, |node, taken| node.fix_basic(programme, row, taken));
        } else if let Some(column) = tableau
            .non_basic()
            .iter()
            .position(|variable| variable.is_free_item())
        {
            let (first, programme) = (tableau.non_basic()[column].from_above, self.programme);
            self.split(first, |node, taken| {
                node.fix_non_basic(programme, column, taken)
            });
        } else {
            self.depth -= 1;
        }
        work
    }

    /// Replaces the top node with its two children, the one that is fixed as `first` on top.
    fn split(&mut self, first: bool, fix: impl Fn(&mut Node, bool)) {
        if self.stack.len() == self.depth {
            let taken = Bits::zeros(self.programme.model.items());
            self.stack.push(Node {
                relaxation: Relaxation::default(),
                taken,
                bound: 0,
            });
        }
        let (open, spare) = self.stack.split_at_mut(self.depth);
        let (parent, child) = (&mut open[self.depth - 1], &mut spare[0]);
        child.relaxation.copy_from(&parent.relaxation);
        child.taken.copy_from(&parent.taken);
        child.bound = parent.bound;
        fix(parent, !first);
        fix(child, first);
        self.depth += 1;
    }
}

impl Node {
    fn fix_basic(&mut self, programme: &Programme, row: usize, taken: bool) {
        self.taken
            .set(self.relaxation.tableau.basic()[row].index, taken);
        self.relaxation.fix_basic(programme.model, row, taken);
    }

    fn fix_non_basic(&mut self, programme: &Programme, column: usize, taken: bool) {
        self.taken
            .set(self.relaxation.tableau.non_basic()[column].index, taken);
        self.relaxation
            .fix_non_basic(programme.model, column, taken);
    }
}
