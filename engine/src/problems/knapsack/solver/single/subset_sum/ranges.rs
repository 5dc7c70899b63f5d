//! The sums that some weights can make, as ranges of consecutive numbers.

use crate::problems::knapsack::solver::progress::Meter;

const WORK_PER_RANGE: u64 = 8;

/// Its lowest and its highest number.
type Range = (i64, i64);

pub(super) struct Sums {
    weights: Vec<i64>,
    /// The sums of no weight, of the first, of the first two and so on, each in rising order.
    stages: Vec<Vec<Range>>,
}

impl Sums {
    pub const BYTES_EACH: usize = size_of::<Range>();

    /// The sums up to `limit`, of as many of `weights` as `width` ranges have room for.
    pub fn new(weights: Vec<i64>, limit: i64, width: usize, meter: &mut Meter) -> Option<Self> {
        let (mut stages, mut held) = (vec![vec![(0, 0)]], 0);
        for &weight in &weights {
            let last = &stages[stages.len() - 1];
            if held + 2 * last.len() > width {
                break;
            }
            meter(WORK_PER_RANGE * (2 * last.len() as u64 + 8)).then_some(())?;
            let next = with_weight(last, weight, limit);
            held += next.len();
            stages.push(next);
        }
        Some(Self { weights, stages })
    }

    /// How many of the weights it has.
    pub fn items(&self) -> usize {
        self.stages.len() - 1
    }

    /// A sum of each, which together come nearest to `limit` from below.
    pub fn best_pair(&self, other: &Self, limit: i64, meter: &mut Meter) -> Option<(i64, i64)> {
        let (ours, mut theirs) = (&self.stages[self.items()], &other.stages[other.items()][..]);
        meter(WORK_PER_RANGE * (ours.len() + theirs.len()) as u64).then_some(())?;
        let mut best = (0, 0);
        for &(low, high) in ours.iter().take_while(|range| range.0 <= limit) {
            // Their first range starts at zero, so one always remains.
            while low + theirs[theirs.len() - 1].0 > limit {
                theirs = &theirs[..theirs.len() - 1];
            }
            let (their_low, their_high) = theirs[theirs.len() - 1];
            let own = high.min(limit - their_low);
            let pair = (own, their_high.min(limit - own));
            if pair.0 + pair.1 > best.0 + best.1 {
                best = pair;
            }
        }
        Some(best)
    }

    /// The places of weights that make `sum`, which must be one of the sums.
    pub fn subset(&self, mut sum: i64) -> impl Iterator<Item = usize> {
        (0..self.items()).rev().filter(move |&place| {
            let without = &self.stages[place];
            let range = without.get(without.partition_point(|range| range.1 < sum));
            let is_needed = range.is_none_or(|range| range.0 > sum);
            sum -= self.weights[place] * i64::from(is_needed);
            is_needed
        })
    }
}

fn with_weight(ranges: &[Range], weight: i64, limit: i64) -> Vec<Range> {
    let fitting = &ranges[..ranges.partition_point(|range| range.0 + weight <= limit)];
    let shifted = |&(low, high): &Range| (low + weight, limit.min(high + weight));
    let mut merged = Vec::with_capacity(ranges.len() + fitting.len());
    let (mut open, mut old, mut new) = (ranges[0], 1, 0);
    while old < ranges.len() || new < fitting.len() {
        let a = ranges.get(old).copied().unwrap_or((i64::MAX, 0));
        let b = fitting.get(new).map_or((i64::MAX, 0), shifted);
        let next = std::hint::select_unpredictable(a.0 < b.0, a, b);
        (old, new) = (old + usize::from(a.0 < b.0), new + usize::from(a.0 >= b.0));
        if next.0 <= open.1 + 1 {
            open.1 = open.1.max(next.1);
        } else {
            merged.push(std::mem::replace(&mut open, next));
        }
    }
    merged.push(open);
    merged.shrink_to_fit();
    merged
}
