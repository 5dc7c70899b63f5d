//! The entries of a graph or matrix as its file lists them, before they are given a meaning.

use volery_engine::limits;

use crate::Error;
use crate::decimal::Decimal;
use crate::files::scanner::Scanner;

#[derive(Debug, Default)]
pub(in crate::files) struct Listing {
    /// The number of nodes or variables, if the file states it.
    pub(super) size: Option<usize>,
    /// Whether the layout counts from 0. Otherwise an index of 0 shows that the file does.
    pub(super) from_zero: bool,
    pub(super) entries: Vec<Entry>,
    /// Whether entries come without weights, and count 1 each.
    pub(super) is_unweighted: bool,
    /// Whether an entry off the diagonal stands for its mirror image too.
    pub(super) is_half: bool,
    /// Whether the header counts a pair once, however often it is listed.
    pub(super) counts_pairs: bool,
    /// Whether the file starts with its number of problems, as only OR-Library's do.
    pub(super) is_in_series: bool,
    /// Whether the file spells out its zeros, so that its form says nothing of its meaning.
    pub(super) is_full: bool,
    /// Whether variables are −1 or +1.
    pub(super) has_spins: bool,
    pub(super) notices: Vec<String>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub ends: [usize; 2],
    pub weight: Decimal,
    pub line: usize,
}

impl Entry {
    pub fn is_diagonal(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    /// The ends, the lower first.
    pub fn pair(&self) -> [usize; 2] {
        let [a, b] = self.ends;
        [a.min(b), a.max(b)]
    }
}

impl Listing {
    /// Adds the entry on the scanner's line. `weight` is empty if it has none.
    pub(super) fn push(
        &mut self,
        scanner: &mut Scanner<'_>,
        [a, b, weight]: [&str; 3],
    ) -> Result<(), Error> {
        if self.entries.is_empty() {
            self.is_unweighted = weight.is_empty();
        }
        match (self.is_unweighted, weight.is_empty()) {
            (false, true) => return Err(scanner.error("the weight is missing")),
            (true, false) => {
                return Err(scanner.error("this edge has a weight, but the first has none"));
            }
            _ => {}
        }
        let ends = [scanner.index(a, "an index")?, scanner.index(b, "an index")?];
        let weight = if weight.is_empty() {
            1.into()
        } else {
            scanner.number(weight)?
        };
        self.add(scanner, ends, weight)
    }

    pub(super) fn add(
        &mut self,
        scanner: &Scanner<'_>,
        ends: [usize; 2],
        weight: Decimal,
    ) -> Result<(), Error> {
        if self.entries.len() == limits::TERMS {
            return Err(scanner.error(too_many_entries()));
        }
        let line = scanner.line();
        self.entries.push(Entry { ends, weight, line });
        Ok(())
    }

    pub(super) fn off_diagonal(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| !entry.is_diagonal())
    }

    /// Every index that an entry has, in rising order.
    pub(super) fn indices(&self) -> Vec<usize> {
        distinct(self.entries.iter().flat_map(|entry| entry.ends))
    }

    /// How many different pairs there are, the diagonal included.
    pub(super) fn pairs(&self) -> usize {
        distinct(self.entries.iter().map(Entry::pair)).len()
    }

    /// Whether there are entries off the diagonal, and each is also listed the other way round.
    pub(super) fn is_mirrored(&self) -> bool {
        let side = |upper: bool| {
            let mut side: Vec<_> = self
                .off_diagonal()
                .filter(|entry| (entry.ends[0] < entry.ends[1]) == upper)
                .map(|entry| (entry.pair(), entry.weight.units, entry.weight.decimals))
                .collect();
            side.sort_unstable();
            side
        };
        let upper = side(true);
        !upper.is_empty() && upper == side(false)
    }

    /// Whether a header's count of entries is right. Some count an edge once and list it both ways.
    pub(super) fn check_count(
        &mut self,
        scanner: &Scanner<'_>,
        stated: usize,
    ) -> Result<(), Error> {
        let found = self.entries.len();
        if found < stated {
            return Err(scanner.ended(&format!("entry {} of {stated}", found + 1)));
        }
        if found > stated {
            let both_ways = self.is_mirrored() && (found == 2 * stated || self.pairs() == stated);
            self.counts_pairs = !both_ways && self.is_unweighted && self.pairs() == stated;
            if !both_ways && !self.counts_pairs {
                return Err(scanner.error_at(
                    self.entries[stated].line,
                    format!("the file goes on after the {stated} entries that its header counts, to {found}; correct the count, or remove the rest"),
                ));
            }
        }
        Ok(())
    }
}

pub(in crate::files) fn too_many_entries() -> String {
    format!("there are more entries than the limit of {}", limits::TERMS)
}

pub(super) fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
