//! Rows as the points of one subset. Where few values are possible, many rows are one point, and
//! merging them spares the work of all their ties.

use std::ops::Range;

use super::space::{Space, Subset};

/// With more combinations of values than this, equal rows are too rare to look for.
const MAX_COMBINATIONS: f64 = 1e12;

/// Rows of one fold and class that have the same values.
#[derive(Clone, Copy)]
pub(super) struct Point {
    /// The place of one of them.
    pub place: u32,
    pub fold: u32,
    pub rows: u32,
    /// Their class, or the sum of their amounts.
    pub target: f64,
}

/// By fold.
pub(super) struct Points {
    pub all: Vec<Point>,
    /// The point of each place, from the first of the parts.
    pub of_place: Vec<u32>,
}

impl Points {
    /// `parts` follow one another, and are numbered from `first_fold`.
    pub fn new(space: &Space, subset: &Subset, parts: &[Range<usize>], first_fold: usize) -> Self {
        let start = parts.first().map_or(0, |part| part.start);
        let places = parts.iter().map(Range::len).sum();
        let combinations: f64 = subset.columns(space).map(|it| it.levels as f64).product();
        let mut points = Self {
            all: Vec::with_capacity(places),
            of_place: (0..places as u32).collect(),
        };
        for (fold, part) in (first_fold as u32..).zip(parts) {
            let alone = |place: usize| Point {
                place: place as u32,
                fold,
                rows: 1,
                target: space.target[place],
            };
            if combinations > MAX_COMBINATIONS {
                points.all.extend(part.clone().map(alone));
                continue;
            }
            let mut last_hash = None;
            for (hash, place) in by_hash(space, subset, part.clone()) {
                let (next, may_match) = (alone(place), last_hash.replace(hash) == Some(hash));
                match points.all.last_mut().filter(|_| may_match) {
                    Some(last) if last.is_like(next, space, subset) => {
                        last.rows += 1;
                        if space.classes.is_none() {
                            last.target += next.target;
                        }
                    }
                    _ => points.all.push(next),
                }
                points.of_place[place - start] = points.all.len() as u32 - 1;
            }
        }
        points
    }
}

impl Point {
    fn is_like(self, other: Self, space: &Space, subset: &Subset) -> bool {
        (space.classes.is_none() || self.target == other.target)
            && space.distance(subset, self.place as usize, other.place as usize) == 0.0
    }
}

/// Places in an order that brings equal rows together and scatters near ones, as the shortlist likes.
fn by_hash(
    space: &Space,
    subset: &Subset,
    part: Range<usize>,
) -> impl Iterator<Item = (u32, usize)> {
    let class = |&target: &f64| space.classes.map_or(0, |_| target as u32);
    let mut hashes: Vec<u32> = space.target[part.clone()].iter().map(class).collect();
    for column in subset.columns(space) {
        for (hash, value) in hashes.iter_mut().zip(&column.rough[part.clone()]) {
            let mixed = (*hash ^ value.to_bits()).wrapping_mul(0x9e37_79b1);
            *hash = (mixed ^ (mixed >> 15)).wrapping_mul(0x85eb_ca6b);
        }
    }
    let key = |(hash, place): (u32, usize)| u64::from(hash) << 32 | place as u64;
    let mut keys: Vec<u64> = hashes.into_iter().zip(part).map(key).collect();
    keys.sort_unstable();
    (keys.into_iter()).map(|key| ((key >> 32) as u32, key as u32 as usize))
}
