//! Branch and bound, lowest bound first.

use std::collections::BinaryHeap;

use super::Relaxation;
use super::node::{Expansion, IMPOSSIBLE, Node, cutoff};

/// The memory of the open nodes together, in words of four bytes: 256 MiB.
const MAX_WORDS: usize = 1 << 26;

/// Every feasible timetable is in a node that is open, taken or settled.
pub(in crate::air) struct Tree {
    open: BinaryHeap<Node>,
    /// The bounds of the nodes that threads are working on.
    taken: Vec<f64>,
    /// The lowest bound of the nodes that were dropped.
    settled: f64,
}

impl Tree {
    pub fn new(relaxation: &Relaxation<'_>, softness: f64) -> Self {
        Self {
            open: Node::root(relaxation, softness).into_iter().collect(),
            taken: Vec::new(),
            settled: f64::INFINITY,
        }
    }

    /// No feasible timetable has a lower fitness. It is infinite if there is none.
    pub fn bound(&self) -> f64 {
        let open = self.open.peek().map(|node| node.bound);
        let least = self
            .taken
            .iter()
            .copied()
            .chain(open)
            .fold(self.settled, f64::min);
        if least >= IMPOSSIBLE {
            f64::INFINITY
        } else {
            least
        }
    }

    /// Whether nothing better than the fitness is left to find.
    pub fn proves(&self, fitness: Option<f64>) -> bool {
        self.bound() >= cutoff(fitness)
    }

    /// The node to work on, unless none is worth it or the memory is used up.
    pub fn take(&mut self, fitness: Option<f64>) -> Option<Node> {
        let node = self.open.peek()?;
        if node.bound >= cutoff(fitness) || self.open.len() * node.words() > MAX_WORDS {
            return None;
        }
        self.taken.push(node.bound);
        self.open.pop()
    }

    pub fn put(&mut self, expansion: Expansion) {
        self.open.extend(expansion.children);
        self.settled = self.settled.min(expansion.settled);
        if let Some(at) = self.taken.iter().position(|&it| it == expansion.taken) {
            self.taken.swap_remove(at);
        }
    }
}
