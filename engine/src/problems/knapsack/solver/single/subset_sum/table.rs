//! A bit for each sum up to the capacity, which settles any instance that it has room for.

use crate::problems::knapsack::solver::progress::{Meter, Progress};

/// Finding the items takes two tables.
pub(super) const BYTES_PER_WORD: usize = 2 * size_of::<u64>();

pub(super) fn words(limit: i64) -> usize {
    usize::try_from(limit / 64 + 1).unwrap_or(usize::MAX)
}

/// Finds and proves the optimum, unless `meter` says no.
pub(super) fn solve(weights: &[i64], progress: &Progress, meter: &mut Meter) -> Option<()> {
    // With the light items first, most of the table is still empty for most of the time.
    let mut items: Vec<Item> = weights.iter().map(|&it| it as usize).zip(0..).collect();
    items.sort_unstable();
    let table = sums(&items, progress.bound() as usize, meter)?;
    let last = table.iter().rposition(|&word| word != 0)?;
    let best = 64 * last + table[last].ilog2() as usize;
    drop(table);
    progress.tighten(best as i64);
    if !progress.is_proved() {
        let mut packed = Vec::new();
        find(&items, best, &mut packed, meter)?;
        progress.offer(best as i64, packed.into_iter());
    }
    Some(())
}

/// A weight and its item's number.
type Item = (usize, usize);

fn sums(items: &[Item], limit: usize, meter: &mut Meter) -> Option<Vec<u64>> {
    let (mut table, mut reach) = (vec![0u64; limit / 64 + 1], 0);
    table[0] = 1;
    for &(weight, _) in items.iter().filter(|item| item.0 <= limit) {
        reach = limit.min(reach + weight);
        let (skip, shift) = (weight / 64, weight % 64);
        let used = &mut table[..=reach / 64];
        meter((used.len() - skip) as u64).then_some(())?;
        for word in (skip + 1..used.len()).rev() {
            let (high, low) = (used[word - skip], used[word - skip - 1]);
            used[word] |= high << shift | low >> 1 >> (63 - shift);
        }
        used[skip] |= used[0] << shift;
    }
    table[limit / 64] &= u64::MAX >> (63 - limit % 64);
    Some(table)
}

/// Adds items that make `sum`, which they can, by finding what each half of them gives to it.
fn find(items: &[Item], sum: usize, packed: &mut Vec<usize>, meter: &mut Meter) -> Option<()> {
    if sum == 0 || items.len() == 1 {
        packed.extend(items.iter().filter(|_| sum > 0).map(|item| item.1));
        return Some(());
    }
    let (light, heavy) = items.split_at(items.len() / 2);
    let (ours, theirs) = (sums(light, sum, meter)?, sums(heavy, sum, meter)?);
    // Bit `i` of this is whether theirs has the sum `top - i`.
    let falling_from = |top: usize| {
        let below = (top / 64).checked_sub(1).map_or(0, |word| theirs[word]);
        (theirs[top / 64] << (63 - top % 64) | below >> 1 >> (top % 64)).reverse_bits()
    };
    let share = ours.iter().enumerate().find_map(|(index, word)| {
        let both = word & falling_from(sum - 64 * index);
        (both != 0).then(|| 64 * index + both.trailing_zeros() as usize)
    })?;
    drop((ours, theirs));
    find(light, share, packed, meter)?;
    find(heavy, sum - share, packed, meter)
}
