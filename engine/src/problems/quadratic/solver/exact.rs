//! Proofs for graphs whose connected parts are small, by a Russian-doll search.
//!
//! The best cut of the last node alone is found first, then that of the last two, and so on. With
//! the first nodes placed, the rest add no more than their own best cut and the better side of each
//! towards those placed, after Hartwig, Daske and Kobe (1984).

use super::graph::{Graph, Sides, sign};
use super::groups::Groups;

/// A larger part is not attempted.
const MAX_PART: usize = 128;

/// A search for the best cut, which can be paused.
pub(super) struct Proof<'a> {
    graph: &'a Graph,
    parts: Groups,
    /// How many parts are solved, and the search of the next.
    solved: usize,
    dolls: Option<Dolls>,
    sides: Sides,
}

impl<'a> Proof<'a> {
    pub fn new(graph: &'a Graph) -> Option<Self> {
        if (0..graph.nodes()).any(|node| graph.degree(node) >= MAX_PART) {
            return None;
        }
        let parts = Groups::new(graph, |_, _, _| Some(false));
        let is_small = (0..parts.len()).all(|part| parts.members(part).len() <= MAX_PART);
        is_small.then(|| Self {
            graph,
            parts,
            solved: 0,
            dolls: None,
            sides: vec![false; graph.nodes()],
        })
    }

    /// Places up to `steps` nodes. Returns the best cut once it is proved.
    pub fn advance(&mut self, mut steps: usize) -> Option<&Sides> {
        while self.solved < self.parts.len() {
            let members = self.parts.members(self.solved);
            let dolls = (self.dolls).get_or_insert_with(|| Dolls::new(self.graph, members));
            if !vectorised!(|_isa| dolls.advance(&mut steps)) {
                return None;
            }
            for (place, &node) in dolls.order.iter().enumerate() {
                self.sides[node] = dolls.best_sides >> place & 1 == 1;
            }
            (self.solved, self.dolls) = (self.solved + 1, None);
        }
        Some(&self.sides)
    }
}

/// The search of one part. Its value is the weight of the edges that are cut less that of the others.
struct Dolls {
    order: Vec<usize>,
    /// The weights between places in `order`, as a square.
    weights: Vec<i64>,
    /// The best value among the places from each on, once known.
    optima: Vec<i64>,
    /// The first place of the doll that is being searched, and the next to decide.
    first: usize,
    depth: usize,
    /// For each depth, what each later place adds on side 1 towards those before the depth.
    pulls: Vec<i64>,
    /// For each depth, the value among the places before it, and the sides tried there.
    values: Vec<i64>,
    tried: Vec<u8>,
    sides: u128,
    best_sides: u128,
}

impl Dolls {
    fn new(graph: &Graph, members: impl Iterator<Item = usize>) -> Self {
        let order = tightest_first(graph, members.collect());
        let size = order.len();
        let mut weights = vec![0; size * size];
        for (row, &node) in weights.chunks_exact_mut(size).zip(&order) {
            for (other, weight) in graph.row(node) {
                let place = order.iter().position(|&it| it == other);
                place.into_iter().for_each(|place| row[place] = weight);
            }
        }
        Self {
            order,
            weights,
            optima: vec![0; size + 1],
            first: size - 1,
            depth: size - 1,
            pulls: vec![0; size * (size + 1)],
            values: vec![0; size + 1],
            tried: vec![0; size + 1],
            sides: 0,
            best_sides: 0,
        }
    }

    /// Returns whether the whole part is solved.
    #[inline(always)]
    fn advance(&mut self, steps: &mut usize) -> bool {
        let size = self.order.len();
        while *steps > 0 {
            *steps -= 1;
            if self.depth == self.first {
                if self.first == 0 {
                    return true;
                }
                self.open_next_doll();
            }
            let depth = self.depth;
            if self.tried[depth] == 2 {
                self.depth -= 1;
                continue;
            }
            let (before, after) = self.pulls.split_at_mut((depth + 1) * size);
            let pulls = &before[depth * size..];
            let side = (pulls[depth] > 0) ^ (self.tried[depth] == 1);
            self.tried[depth] += 1;
            self.sides = self.sides & !(1 << depth) | u128::from(side) << depth;
            let value = self.values[depth] - sign(side) * pulls[depth];
            let weights = &self.weights[depth * size..][..size];
            let (mut bound, flip) = (value + self.optima[depth + 1], -i64::from(side));
            let later = after[..size].iter_mut().zip(pulls).zip(weights);
            for ((next, pull), weight) in later.skip(depth + 1) {
                *next = pull + ((weight ^ flip) - flip);
                bound += next.abs();
            }
            if bound <= self.optima[self.first] {
                continue;
            }
            if depth + 1 == size {
                (self.optima[self.first], self.best_sides) = (value, self.sides);
            } else {
                self.depth += 1;
                (self.values[depth + 1], self.tried[depth + 1]) = (value, 0);
            }
        }
        false
    }

    /// Adds a place, on side 0. The value to beat is that of the last doll's best, or its mirror.
    fn open_next_doll(&mut self) {
        let (size, first) = (self.order.len(), self.first - 1);
        let weights = &self.weights[first * size..][..size];
        let towards = |place: usize| -weights[place] * sign(self.best_sides >> place & 1 == 1);
        let added: i64 = (first + 1..size).map(towards).sum();
        self.best_sides = self.best_sides & !(1 << first) | u128::from(added < 0) << first;
        self.optima[first] = self.optima[first + 1] + added.abs();
        self.pulls[(first + 1) * size..][..size].copy_from_slice(weights);
        (self.first, self.depth, self.sides) = (first, first + 1, 0);
        (self.values[first + 1], self.tried[first + 1]) = (0, 0);
    }
}

/// Each next node is the one most strongly tied to those before it.
fn tightest_first(graph: &Graph, mut rest: Vec<usize>) -> Vec<usize> {
    let mut ties: Vec<i64> = rest.iter().map(|&node| graph.strength(node) / 4).collect();
    let mut order = Vec::with_capacity(rest.len());
    while let Some(tightest) = (0..rest.len()).max_by_key(|&place| ties[place]) {
        let node = rest.swap_remove(tightest);
        ties.swap_remove(tightest);
        for (other, weight) in graph.row(node) {
            let place = rest.iter().position(|&it| it == other);
            place.into_iter().for_each(|at| ties[at] += weight.abs());
        }
        order.push(node);
    }
    order
}
