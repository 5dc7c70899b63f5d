//! What a listing could be, judged by what it holds.

use super::listing::{Entry, Listing};
use crate::Format;

/// How much a list of pairs without weights is like a graph, as against a knapsack's items.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::files) enum Likeness {
    /// Many of its numbers are beyond its nodes.
    None,
    /// It could be one, but nothing says so.
    Faint,
    /// It is a valid graph of mostly unused nodes, or like a graph but for loops, repeats or a stray number.
    Fair,
    /// Items would hardly be like this by chance.
    Certain,
}

impl Listing {
    /// The formats under which the file makes a problem worth posing. `has_direction` is whether the
    /// user has set one, which only a QUBO has.
    pub(in crate::files) fn plausible_formats(&self, has_direction: bool) -> Vec<Format> {
        // A graph seldom has loops, and a QUBO without a negative term is solved by all 0s or all 1s.
        let is_function = has_direction
            || (self.entries.iter().any(Entry::is_diagonal)
                && self.entries.iter().any(|entry| entry.weight.units < 0));
        let repeats_pairs = || self.pairs() < self.entries.len();
        match () {
            () if self.is_in_series => vec![Format::Bqp],
            () if self.is_unweighted => vec![Format::MaxCut],
            () if !is_function || self.is_full => vec![Format::MaxCut, Format::Qubo, Format::Bqp],
            () if self.is_half => vec![Format::Bqp],
            () if repeats_pairs() => vec![Format::Qubo],
            () => vec![Format::Qubo, Format::Bqp],
        }
    }

    /// `None` for a listing with weights, which no list of items resembles.
    pub(in crate::files) fn likeness(&self) -> Option<Likeness> {
        let size = self.size.filter(|_| self.is_unweighted)?;
        let indices = self.indices();
        if self.is_mirrored() {
            return Some(Likeness::Certain);
        }
        let used = indices.partition_point(|&index| index <= size);
        let share = used as f64 / size as f64;
        let strays = self
            .entries
            .iter()
            .filter(|entry| entry.pair()[1] > size)
            .count();
        let is_ordered = self
            .entries
            .iter()
            .all(|entry| entry.ends[0] <= entry.ends[1])
            || self.entries.is_sorted_by_key(|entry| entry.ends[0]);
        let reaches_top = indices
            .last()
            .is_some_and(|&highest| 10 * highest >= 9 * size);
        // A few items fall into order by chance, but seldom have a 1, and hardly ever a 0.
        let is_methodical =
            indices[0] == 0 || (is_ordered && (indices[0] == 1 || self.entries.len() >= 8));
        let is_spread = share >= 0.8 || (is_methodical && (share >= 0.5 || reaches_top));
        let is_tidy = strays == 0
            && self.pairs() == self.entries.len()
            && !self.entries.iter().any(Entry::is_diagonal);
        Some(match () {
            () if indices.len() == size && strays > 0 => Likeness::Faint,
            () if strays > 0 && !(is_spread && strays <= 1 + self.entries.len() / 20) => {
                Likeness::None
            }
            () if is_spread && is_tidy => Likeness::Certain,
            () if is_tidy || (is_spread && is_ordered) => Likeness::Fair,
            () => Likeness::Faint,
        })
    }
}
