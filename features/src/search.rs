//! `auto` on features: climbs that drop, add and swap, from starts of every size.
//!
//! Features that matter only together give a climb no slope. A random subset of a few features
//! tries many pairs at once and has little noise to hide them in, so starts are the best of such
//! samples, and of the features that say most alone. No subset is scored twice, and
//! the search ends when it has scored them all.
//!
//! For a front, each step of a climb is followed by two small changes to subsets on that front.

use std::collections::HashMap;

use volery_engine::{Bits, Rng, Search, Solver, Stop};

use crate::rules::Rules;

const EVALUATIONS_PER_ITERATION: u64 = 100;
const MAX_REMEMBERED: usize = 1 << 22;
/// A small budget must leave something for the climbs.
const MAX_SHARE_OF_A_SAMPLE: f64 = 0.3;
/// A climb from more features than this is slow, and is made only from the best start.
const MAX_OF_A_WORSE_START: usize = 500;
/// How many ends of climbs are kept as parents.
const PEAKS: usize = 8;

impl Solver for Rules {
    fn search(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        explore(self, Vec::new(), 0, search)
    }
}

/// `ranking` has the features from the most promising, or is empty if nothing is known of them.
/// One climb starts from up to `leaders` of its first.
pub(crate) fn explore(
    rules: &Rules,
    mut ranking: Vec<usize>,
    leaders: usize,
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    let is_free = |&at: &usize| rules.varying.get(at) && !rules.keep.get(at);
    let free: Vec<usize> = (0..rules.keep.len()).filter(is_free).collect();
    ranking.retain(is_free);
    Explorer {
        room: (rules.max_features - rules.keep.count_ones()).min(free.len()),
        free,
        ranking,
        rules,
        search,
        known: HashMap::new(),
        scored: 0,
    }
    .run(leaders)
}

/// A subset with its fitness, of which higher is better.
type Scored = (Bits, f64);

struct Explorer<'a, 'b> {
    rules: &'a Rules,
    search: &'a mut Search<'b>,
    /// The features that it may choose, and how many of them at once.
    free: Vec<usize>,
    room: usize,
    ranking: Vec<usize>,
    /// Fitness by a subset's hash.
    known: HashMap<u64, f64>,
    scored: u64,
}

impl Explorer<'_, '_> {
    fn run(&mut self, leaders: usize) -> Result<(), Stop> {
        let effort = self.free.len().clamp(10, 200);
        let given = self.search.best().cloned();
        let fullest = self.random_subset(self.room);
        let mut starts = vec![self.score(fullest)?];
        starts.extend(given.map(|bits| self.score(bits)).transpose()?);
        starts.extend(self.best_of_leaders(leaders)?);
        starts.push(self.best_of_sample(4 * effort)?);
        starts.sort_by(|a, b| a.1.total_cmp(&b.1));
        let best = starts[starts.len() - 1].1;
        starts.retain(|(bits, fitness)| {
            *fitness == best || bits.count_ones() <= MAX_OF_A_WORSE_START
        });

        let (mut peaks, mut in_order) = (Vec::<Scored>::new(), Some(Vec::new()));
        while in_order.is_some() {
            let scored_before = self.scored;
            let start = match starts.pop() {
                Some(start) => start,
                None if self.search.rng().chance(0.25) => self.best_of_sample(effort)?,
                None => {
                    let child = self.child(&peaks);
                    self.score(child)?
                }
            };
            let peak = self.climb(start, 2 * effort)?;
            if peaks.iter().all(|(bits, _)| *bits != peak.0) {
                peaks.insert(peaks.partition_point(|it| it.1 >= peak.1), peak);
                peaks.truncate(PEAKS);
            }
            // When chance finds little that is new, the rest are taken in order.
            while self.scored < scored_before + effort as u64 / 2
                && let Some(picks) = in_order.take()
            {
                self.score(self.subset(picks.iter().map(|&at| self.free[at])))?;
                in_order = next_combination(picks, self.free.len(), self.room);
            }
        }
        Ok(())
    }

    fn score(&mut self, mut bits: Bits) -> Result<Scored, Stop> {
        self.rules.add_kept(&mut bits);
        if self.rules.is_empty(&bits) {
            return Ok((bits, f64::NEG_INFINITY));
        }
        let key = hash(&bits);
        if let Some(&fitness) = self.known.get(&key) {
            return Ok((bits, fitness));
        }
        if self.scored.is_multiple_of(EVALUATIONS_PER_ITERATION) {
            self.search.next_iteration()?;
        }
        self.scored += 1;
        let fitness = match self.search.objectives() {
            1 => self.search.evaluate(&mut bits)?,
            _ => {
                let negated_error = self.search.measure(&mut bits)?.values()[0];
                -self.rules.fitness(-negated_error, bits.count_ones())
            }
        };
        if self.known.len() == MAX_REMEMBERED {
            self.known.clear();
        }
        self.known.insert(key, fitness);
        Ok((bits, fitness))
    }

    fn subset(&self, features: impl Iterator<Item = usize>) -> Bits {
        let mut bits = self.rules.keep.clone();
        features.for_each(|at| bits.set(at, true));
        bits
    }

    fn random_subset(&mut self, size: usize) -> Bits {
        // Floyd's method, whose work does not grow with the features that are left out.
        let mut bits = self.rules.keep.clone();
        for last in self.free.len() - size..self.free.len() {
            let drawn = self.free[self.search.rng().below(last + 1)];
            bits.set(
                if bits.get(drawn) {
                    self.free[last]
                } else {
                    drawn
                },
                true,
            );
        }
        bits
    }

    /// Of the subsets that have only the first few of the ranking.
    fn best_of_leaders(&mut self, most: usize) -> Result<Option<Scored>, Stop> {
        let (mut best, mut size) = (None::<Scored>, 1);
        while size <= most.min(self.room).min(self.ranking.len()) {
            let scored = self.score(self.subset(self.ranking[..size].iter().copied()))?;
            best = best.filter(|best| best.1 >= scored.1).or(Some(scored));
            size += size.div_ceil(3);
        }
        Ok(best)
    }

    fn best_of_sample(&mut self, count: usize) -> Result<Scored, Stop> {
        let mut best = (self.rules.keep.clone(), f64::NEG_INFINITY);
        let end = self.search.progress() + MAX_SHARE_OF_A_SAMPLE;
        for _ in 0..count {
            if self.search.progress() > end {
                break;
            }
            let size = of_any_scale(self.search.rng(), self.room);
            let subset = self.random_subset(size);
            let scored = self.score(subset)?;
            if scored.1 > best.1 {
                best = scored;
            }
        }
        Ok(best)
    }

    /// Ends after `patience` moves in a row without a gain.
    fn climb(&mut self, mut current: Scored, patience: usize) -> Result<Scored, Stop> {
        let mut fruitless = 0;
        while fruitless < patience {
            let (rng, mut moved) = (self.search.rng(), current.0.clone());
            let size = current.0.count_ones();
            // One feature among thousands changes too little to be seen.
            let count = heavy_tailed(rng, size.div_ceil(2)).max(of_any_scale(rng, size / 16));
            let (drops, adds) = [(count, 0), (0, count), (count, count)][rng.below(3)];
            self.change(&mut moved, drops, adds);
            let moved = self.score(moved)?;
            fruitless = if moved.1 > current.1 {
                0
            } else {
                fruitless + 1
            };
            if moved.1 >= current.1 {
                current = moved;
            }
            self.change_front()?;
        }
        Ok(current)
    }

    /// With one objective there is no front, and it does nothing.
    fn change_front(&mut self) -> Result<(), Stop> {
        for _ in 0..self.search.front_len().min(2) {
            let (count, rng) = (self.search.front_len(), self.search.rng());
            let (drops, adds) = [(1, 0), (0, 1), (1, 1), (2, 1), (2, 2)][rng.below(5)];
            let drawn = rng.below(count);
            let mut bits = self.search.front_member(drawn).0.clone();
            self.change(&mut bits, drops, adds);
            self.score(bits)?;
        }
        Ok(())
    }

    /// A cross of two peaks, the better ones more often, with a few features swapped.
    fn child(&mut self, peaks: &[Scored]) -> Bits {
        let rng = self.search.rng();
        let mut parent = || &peaks[rng.below(peaks.len()).min(rng.below(peaks.len()))].0;
        let (mut child, other) = (parent().clone(), parent());
        for &at in &self.free {
            if child.get(at) != other.get(at) && rng.chance(0.5) {
                child.flip(at);
            }
        }
        let (drops, adds) = (rng.below(3), rng.below(3));
        self.change(&mut child, drops, adds);
        child
    }

    /// Adds and drops random features, and drops more where the limit needs it. Half of those that
    /// it adds are drawn by their rank.
    fn change(&mut self, bits: &mut Bits, drops: usize, adds: usize) {
        let is_free = |&at: &usize| self.rules.varying.get(at) && !self.rules.keep.get(at);
        let mut inside: Vec<usize> = bits.ones().filter(is_free).collect();
        let mut adds = adds.min(self.free.len() - inside.len()).min(self.room);
        let drops = drops.max((inside.len() + adds).saturating_sub(self.room));
        let rng = self.search.rng();
        while adds > 0 {
            let drawn = match !self.ranking.is_empty() && rng.chance(0.5) {
                true => self.ranking[of_any_scale(rng, self.ranking.len()) - 1],
                false => self.free[rng.below(self.free.len())],
            };
            adds -= usize::from(!bits.get(drawn));
            bits.set(drawn, true);
        }
        for _ in 0..drops.min(inside.len()) {
            bits.set(inside.swap_remove(rng.below(inside.len())), false);
        }
    }
}

/// From 1 to `most`, with each doubling as likely as the next. It is 0 if `most` is.
fn of_any_scale(rng: &mut Rng, most: usize) -> usize {
    let least = 1 << rng.below(most.max(1).ilog2() as usize + 1);
    (least + rng.below(least.min((most + 1).saturating_sub(least)))).min(most)
}

/// At least k with probability 1/k², up to `most`.
fn heavy_tailed(rng: &mut Rng, most: usize) -> usize {
    ((1.0 / (1.0 - rng.unit()).sqrt()) as usize).min(most.max(1))
}

/// One to one for up to 64 features.
fn hash(bits: &Bits) -> u64 {
    bits.words().iter().fold(0, |hash, word| {
        let mixed = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ (mixed >> 32)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed ^ (mixed >> 29)
    })
}

/// The next choice of up to `most` numbers below `of`: by size, and then as in a dictionary.
fn next_combination(mut picks: Vec<usize>, of: usize, most: usize) -> Option<Vec<usize>> {
    let size = picks.len();
    let Some(at) = (0..size).rfind(|&at| picks[at] < of - size + at) else {
        return (size < most).then(|| (0..=size).collect());
    };
    let first = picks[at] + 1;
    (picks[at..].iter_mut().zip(first..)).for_each(|(pick, next)| *pick = next);
    Some(picks)
}
