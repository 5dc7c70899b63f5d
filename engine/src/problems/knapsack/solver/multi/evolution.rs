//! A population of packings, in which tabu search improves each child.
//!
//! When a population stops changing it gives way to a new one of twice the size, so that short
//! searches converge quickly and long ones look widely.

use super::guide::Guide;
use super::packing::Packing;
use super::tabu::Tabu;
use crate::Rng;
use crate::problems::knapsack::solver::model::Model;
use crate::problems::knapsack::solver::progress::Progress;

const FIRST_POPULATION: usize = 32;
const MAX_POPULATION: usize = 1024;
/// A population is spent after this many fruitless children for each member.
const FRUITLESS_CHILDREN: usize = 2;
/// How far an item's place in the queue for the core may be stretched by chance.
const CORE_NOISE: f64 = 8.0;
/// The work of making a child and choosing its core, for each item.
const WORK_PER_ITEM: u64 = 100;

pub(super) struct Evolution<'a> {
    model: &'a Model,
    /// The one with the highest bound comes first.
    guides: &'a [Guide],
    rng: Rng,
    tabu: Tabu<'a>,
    members: Vec<Packing>,
    size: usize,
    fruitless: usize,
    child: Packing,
    improved: Packing,
    ranking: Ranking,
}

impl<'a> Evolution<'a> {
    pub fn new(model: &'a Model, guides: &'a [Guide], seed: u64) -> Self {
        Self {
            model,
            guides,
            rng: Rng::seeded(seed),
            tabu: Tabu::new(model),
            members: Vec::new(),
            size: FIRST_POPULATION,
            fruitless: 0,
            child: Packing::empty(model),
            improved: Packing::empty(model),
            ranking: Ranking::default(),
        }
    }

    /// Makes one child, improves it and gives it a place if it earns one. Returns the work done.
    pub fn step(&mut self, progress: &Progress) -> u64 {
        let (guide, parents) = if self.members.len() < self.size {
            self.sample(progress.best())
        } else {
            self.cross()
        };
        self.improved.copy_from(&self.child);
        self.improved.repair(self.model, self.ranking.items());

        // The core is where the parents differ, then where the relaxation is least sure.
        let (members, child, rng) = (&self.members, &self.child, &mut self.rng);
        self.ranking.rank(self.model.items(), |item| {
            if parents.is_some_and(|[a, b]| members[a].bits.get(item) != members[b].bits.get(item))
            {
                return 1.0 + rng.unit();
            }
            let support = if child.bits.get(item) {
                guide.leanings[item]
            } else {
                -guide.leanings[item]
            };
            -(support - 0.25).max(0.0) * (1.0 + CORE_NOISE * rng.unit()) - 0.01 * rng.unit()
        });
        self.tabu
            .choose_core(&self.child, self.ranking.items(), guide, &mut self.rng);
        let work = self.tabu.search(&mut self.child, &mut self.improved);
        progress.offer(self.improved.profit, self.improved.bits.ones());
        self.admit();
        work + (WORK_PER_ITEM + self.model.constraints() as u64) * self.model.items() as u64
    }

    /// Rounds one of the more hopeful relaxations at random.
    fn sample(&mut self, best: i64) -> (&'a Guide, Option<[usize; 2]>) {
        let halfway = best.midpoint(self.guides[0].bound);
        let hopeful = self
            .guides
            .iter()
            .filter(|guide| guide.bound >= halfway)
            .count();
        let guide = &self.guides[self.rng.below(hopeful.max(1))];
        self.ranking.rank(self.model.items(), |item| {
            guide.leanings[item] + self.rng.unit()
        });
        self.child
            .assign(self.model, self.ranking.items().take(guide.count));
        (guide, None)
    }

    /// Takes what two members share, and enough of the rest to match the first one's count.
    fn cross(&mut self) -> (&'a Guide, Option<[usize; 2]>) {
        let parents = [(); 2].map(|()| self.rng.below(self.members.len()));
        let [a, b] = parents.map(|parent| &self.members[parent].bits);
        let count = a.count_ones();
        let guide = self
            .guides
            .iter()
            .min_by_key(|guide| guide.count.abs_diff(count))
            .unwrap_or(&self.guides[0]);
        self.ranking.rank(self.model.items(), |item| {
            match (a.get(item), b.get(item)) {
                (true, true) => 2.0 + guide.leanings[item].max(0.0),
                (false, false) => -1.0 + guide.leanings[item].min(0.0),
                _ => self.rng.unit(),
            }
        });
        self.child
            .assign(self.model, self.ranking.items().take(count));
        (guide, Some(parents))
    }

    /// Puts the improved child in the place of the worst member, unless it is a copy or no better.
    fn admit(&mut self) {
        let child = &self.improved;
        if self.members.len() < self.size {
            return self.members.push(child.clone());
        }
        let is_new = !self
            .members
            .iter()
            .any(|member| member.profit == child.profit && member.bits == child.bits);
        self.fruitless += 1;
        let worst = self.members.iter_mut().min_by_key(|member| member.profit);
        if let Some(worst) = worst.filter(|worst| is_new && worst.profit < child.profit) {
            worst.copy_from(child);
            self.fruitless = 0;
        }
        if self.fruitless > FRUITLESS_CHILDREN * self.size {
            self.members.clear();
            (self.size, self.fruitless) = ((2 * self.size).min(MAX_POPULATION), 0);
        }
    }
}

/// The items in order of a falling key.
#[derive(Default)]
struct Ranking(Vec<u64>);

impl Ranking {
    fn rank(&mut self, items: usize, mut key: impl FnMut(usize) -> f64) {
        // A key's bits above its item's number make one integer, which sorts fastest.
        let entry = |item| {
            let bits = (key(item) as f32).to_bits();
            let falling = if bits >> 31 == 1 {
                bits
            } else {
                !bits & (u32::MAX >> 1)
            };
            u64::from(falling) << 32 | item as u64
        };
        self.0.clear();
        self.0.extend((0..items).map(entry));
        self.0.sort_unstable();
    }

    fn items(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        self.0.iter().map(|&entry| entry as u32 as usize)
    }
}
