//! Knapsacks in which profit equals weight. No packing dominates another there, and no bound is
//! better than the capacity, so the question is which sums can be made.

mod ranges;
mod residues;
mod table;

use self::ranges::Sums;
use crate::Rng;
use crate::problems::knapsack::solver::model::Model;
use crate::problems::knapsack::solver::progress::{Meter, Progress};

const FIRST_WIDTH: usize = if cfg!(test) { 4 } else { 1 << 14 };
const WIDTH_GROWTH: usize = 8;
/// A word of the table costs this many times less than a range of sums.
const WORDS_PER_RANGE: usize = 32;

pub(super) fn applies(model: &Model) -> bool {
    (0..model.items()).all(|item| model.profits[item] == model.weights(item)[0])
}

/// Searches until it has a proof or `memory` allows no more. Returns whether `meter` allows more.
pub(super) fn solve(model: &Model, memory: usize, progress: &Progress, meter: &mut Meter) -> bool {
    let (weights, rng) = (&model.profits[..], &mut Rng::seeded(1));
    let mut lightest_first = Vec::from_iter(0..weights.len());
    lightest_first.sort_by_key(|&item| weights[item]);
    progress.tighten(model.capacities[0]);
    pack_most_items(weights, &lightest_first, progress);
    let rising: Vec<i64> = lightest_first.iter().map(|&item| weights[item]).collect();
    let Some(obstacle) = residues::lower_bound(&rising, progress, rng, meter) else {
        return false;
    };
    // The few items that are no multiples of the rest's factor decide which sums can be made.
    let is_usual = |&item: &usize| weights[item] % obstacle == 0;
    let widest = memory / 2 / Sums::BYTES_EACH;
    let mut width = FIRST_WIDTH.min(widest);
    while !progress.is_proved() {
        let words = table::words(progress.bound());
        if words <= memory / table::BYTES_PER_WORD
            && (width == widest || words.saturating_mul(weights.len()) / WORDS_PER_RANGE <= width)
        {
            return table::solve(weights, progress, meter).is_some();
        }
        let few_fit = progress.bound() < weights.iter().sum::<i64>() / 8;
        let styles = [Style::Lightest, Style::AroundBest];
        for style in styles
            .into_iter()
            .chain(few_fit.then_some(Style::FewOfMany))
        {
            let mut order = lightest_first.clone();
            if style != Style::Lightest {
                rng.shuffle(&mut order);
            }
            order.sort_by_key(is_usual);
            let attempt = Attempt {
                weights,
                progress,
                width,
                style,
            };
            if !progress.is_proved() && attempt.run(&mut order, rng, meter).is_none() {
                return false;
            }
        }
        if width == widest {
            break;
        }
        width = widest.min(width * WIDTH_GROWTH);
    }
    true
}

/// Packs as many items as fit, and then trades each for the heaviest that does. If those are the
/// heaviest of all, nothing is better.
fn pack_most_items(weights: &[i64], lightest_first: &[usize], progress: &Progress) {
    let (mut order, mut room) = (lightest_first.to_vec(), progress.bound());
    let fits = |&&item: &&usize| {
        weights[item] <= room && {
            room -= weights[item];
            true
        }
    };
    let count = lightest_first.iter().take_while(fits).count();
    let mut end = order.len();
    for place in (0..count).rev() {
        let limit = room + weights[order[place]];
        let heavier = &lightest_first[place..end];
        end = place + heavier.partition_point(|&item| weights[item] <= limit) - 1;
        (order[place], room) = (lightest_first[end], limit - weights[lightest_first[end]]);
    }
    let total = |items: &[usize]| items.iter().map(|&item| weights[item]).sum();
    progress.offer(total(&order[..count]), order[..count].iter().copied());
    progress.tighten(total(&lightest_first[weights.len() - count..]));
}

/// How an attempt chooses its sets, and fixes the other items.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// The lightest, whose sums run together soonest. The others leave them half full.
    Lightest,
    /// Any, with the others as in the best packing.
    AroundBest,
    /// Any, with sums up to little more than half of the capacity, so that a set holds more items.
    FewOfMany,
}

/// Lists the sums of two sets of items, fixes the others, and takes the best pair of sums, after
/// Horowitz and Sahni (1974). It is a proof if no item is left to fix.
struct Attempt<'a> {
    weights: &'a [i64],
    progress: &'a Progress,
    /// The ranges that each set may take.
    width: usize,
    style: Style,
}

impl Attempt<'_> {
    fn run(&self, order: &mut [usize], rng: &mut Rng, meter: &mut Meter) -> Option<()> {
        let (weights, target) = (self.weights, self.progress.bound());
        let weights_of = |items: &[usize]| items.iter().map(|&it| weights[it]).collect::<Vec<_>>();
        let limit = match self.style {
            Style::FewOfMany => target - target / 5 * 2,
            _ => target,
        };
        let first = Sums::new(weights_of(order), limit, self.width, meter)?;
        let (first_items, rest) = order.split_at_mut(first.items());
        let second = Sums::new(weights_of(rest), limit, self.width, meter)?;
        let (second_items, rest) = rest.split_at_mut(second.items());

        let mut room = target;
        let mut packed = Vec::new();
        if self.style == Style::AroundBest {
            let mut is_free = vec![true; weights.len()];
            rest.iter().for_each(|&item| is_free[item] = false);
            packed = self.progress.packing();
            packed.retain(|&item| !is_free[item]);
            room -= weights_of(&packed).iter().sum::<i64>();
        } else {
            let sets = [&*first_items, second_items].concat();
            let half = weights_of(&sets).iter().sum::<i64>() / 2;
            rng.shuffle(rest);
            for &item in rest.iter() {
                if room - weights[item] >= half {
                    room -= weights[item];
                    packed.push(item);
                }
            }
        }
        let (a, b) = first.best_pair(&second, room, meter)?;
        packed.extend(first.subset(a).map(|place| first_items[place]));
        packed.extend(second.subset(b).map(|place| second_items[place]));
        let total = target - room + a + b;
        self.progress.offer(total, packed.into_iter());
        if rest.is_empty() && limit == target {
            self.progress.tighten(total);
        }
        Some(())
    }
}
