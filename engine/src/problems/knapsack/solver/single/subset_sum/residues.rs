//! Bounds from divisibility. If most weights leave the same remainder by some number, their sums
//! leave only a few remainders, and the capacity may have none of them.

use std::collections::{BTreeMap, BTreeSet};

use crate::Rng;
use crate::problems::knapsack::solver::model::common_factor;
use crate::problems::knapsack::solver::progress::{Meter, Progress};

/// Divisors are the common factors of this many samples, of this many weights each.
const SAMPLES: usize = 16;
const SAMPLE: usize = 6;
/// A divisor is given up if the weights leave more remainders than this, or their sums do.
const MAX_KINDS: usize = 64;
const MAX_REMAINDERS: usize = 1 << 15;
const WORK_PER_REMAINDER: u64 = 30;

/// Lowers the bound to a number that the sums' remainders allow. Returns the divisor that lowered
/// it first, or 1, unless `meter` says no. The weights must rise.
pub(super) fn lower_bound(
    weights: &[i64],
    progress: &Progress,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<i64> {
    let mut divisors = BTreeSet::new();
    for _ in 0..SAMPLES {
        let sample = [(); SAMPLE].map(|()| weights[rng.below(weights.len())]);
        let differences = sample.map(|weight| (weight - sample[0]).abs());
        divisors.extend([sample, differences].map(|numbers| common_factor(numbers.iter())));
    }
    let mut obstacle = 1;
    for &divisor in divisors.range(2..).rev() {
        let (bound, mut work) = (progress.bound(), weights.len() as u64);
        let shortfall = remainders(weights, divisor, bound, &mut work).and_then(|remainders| {
            let shortfall = |remainder: i64| (bound - remainder).rem_euclid(divisor);
            remainders.into_iter().map(shortfall).min()
        });
        meter(WORK_PER_REMAINDER * work).then_some(())?;
        if let Some(shortfall @ 1..) = shortfall {
            progress.tighten(bound - shortfall);
            obstacle = if obstacle == 1 { divisor } else { obstacle };
        }
    }
    Some(obstacle)
}

fn remainders(weights: &[i64], divisor: i64, limit: i64, work: &mut u64) -> Option<Vec<i64>> {
    let mut kinds = BTreeMap::new();
    for weight in weights {
        // Of each kind, only so many count as fit together.
        let (count, total) = kinds.entry(weight % divisor).or_insert((0u64, 0));
        *total += weight;
        *count += u64::from(*total <= limit);
        (kinds.len() <= MAX_KINDS).then_some(())?;
    }
    let mut sums = vec![0];
    for (remainder, (mut count, _)) in kinds {
        // Bundles of 1, 2, 4 and so on make up any number of copies.
        let mut size = 1;
        while count > 0 {
            size = size.min(count);
            let step = (i128::from(remainder) * i128::from(size) % i128::from(divisor)) as i64;
            let shifted: Vec<i64> = sums.iter().map(|sum| (sum + step) % divisor).collect();
            sums.extend(shifted);
            sums.sort();
            sums.dedup();
            *work += sums.len() as u64;
            (sums.len() <= MAX_REMAINDERS).then_some(())?;
            (count, size) = (count - size, 2 * size);
        }
    }
    Some(sums)
}
