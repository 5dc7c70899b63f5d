//! A population of packings, in which tabu search improves each child.
//!
//! When a population stops changing it gives way to a new one of twice the size, so that short
//! searches converge quickly and long ones look widely.

use super::guide::Guide;
use super::packing::Packing;
use super::tabu::Tabu;
use crate::bits::Ones;
use crate::problems::knapsack::solver::model::Model;
use crate::problems::knapsack::solver::progress::Progress;
use crate::{Bits, Rng};

const FIRST_POPULATION: usize = 24;
const MAX_POPULATION: usize = 1024;
/// A population is spent after this many fruitless children for each member.
const FRUITLESS_CHILDREN: usize = 8;
/// This many of the most doubtful items are offered to every core, and the next by this chance.
const ALWAYS_OFFERED: usize = 20;
const OFFER_CHANCE: f64 = 0.45;
/// The work of rounding a relaxation, for each item.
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
    /// The first candidates for the core.
    queue: Vec<usize>,
    offered: Bits,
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
            queue: Vec::new(),
            offered: Bits::zeros(model.items()),
        }
    }

    /// Makes one child, improves it and gives it a place if it earns one. Returns the work done.
    pub fn step(&mut self, progress: &Progress) -> u64 {
        self.queue.clear();
        if self.members.len() < self.size {
            self.found(progress)
        } else {
            self.breed(progress)
        }
    }

    /// Adds a member, from a random rounding of one of the more hopeful relaxations.
    fn found(&mut self, progress: &Progress) -> u64 {
        let halfway = progress.best().midpoint(self.guides[0].bound);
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
        self.improved.copy_from(&self.child);
        self.improved.repair(self.model, self.ranking.items());
        let work = self.improve(guide);
        progress.offer(self.improved.profit, self.improved.bits.ones());
        self.members.push(self.improved.clone());
        work + (WORK_PER_ITEM + self.model.constraints() as u64) * self.model.items() as u64
    }

    /// Looks near a cross of two members for a new packing that beats the worst, and replaces that.
    fn breed(&mut self, progress: &Progress) -> u64 {
        let guide = self.cross();
        let profits = self.members.iter().map(|member| member.profit);
        let (floor, worst) = profits.zip(0..).min().unwrap_or_default();
        self.improved.copy_from(&self.members[worst]);
        let work = self.improve(guide);
        let child = &self.improved;
        let is_copy = |member: &Packing| member.profit == child.profit && member.bits == child.bits;
        self.fruitless += 1;
        if child.profit > floor && !self.members.iter().any(is_copy) {
            progress.offer(child.profit, child.bits.ones());
            self.members[worst].copy_from(child);
            self.fruitless = 0;
        }
        if self.fruitless > FRUITLESS_CHILDREN * self.size {
            self.members.clear();
            (self.size, self.fruitless) = ((2 * self.size).min(MAX_POPULATION), 0);
        }
        work + (self.model.items() + self.queue.len() * self.model.constraints()) as u64
    }

    /// Takes one member, and exchanges half of its own items for as many of another's. Queues the
    /// items in which the two differ.
    fn cross(&mut self) -> &'a Guide {
        let [a, b] = [(); 2].map(|()| &self.members[self.rng.below(self.members.len())]);
        self.child.copy_from(a);
        self.queue.extend(differences(&a.bits, &b.bits));
        self.rng.shuffle(&mut self.queue);
        let own = self.queue.iter().filter(|&&item| a.bits.get(item)).count();
        let mut left = [(own.min(self.queue.len() - own) + self.rng.below(2)) / 2; 2];
        for &item in &self.queue {
            let left = &mut left[usize::from(a.bits.get(item))];
            if *left > 0 {
                *left -= 1;
                self.child.flip(self.model, item);
            }
        }
        let count = a.bits.count_ones();
        let nearest = (self.guides.iter()).min_by_key(|guide| guide.count.abs_diff(count));
        nearest.unwrap_or(&self.guides[0])
    }

    /// Searches from the child. The core has the queued items, then those in which the child goes
    /// against the relaxation, and then a sample of where that is least sure.
    fn improve(&mut self, guide: &Guide) -> u64 {
        let (rng, offered, queued) = (&mut self.rng, &mut self.offered, self.queue.len());
        self.queue
            .extend(differences(&self.child.bits, &guide.favoured));
        rng.shuffle(&mut self.queue[queued..]);
        let doubtful = guide.by_doubt.iter().map(|&item| item as usize);
        let sample = (doubtful.clone().enumerate())
            .filter(|&(rank, _)| rank < ALWAYS_OFFERED || rng.chance(OFFER_CHANCE))
            .map(|(_, item)| item);
        offered.words_mut().fill(0);
        let candidates = self.queue.iter().copied().chain(sample).chain(doubtful);
        let unique = candidates.filter(|&item| {
            let is_new = !offered.get(item);
            offered.set(item, true);
            is_new
        });
        self.tabu.choose_core(&self.child, unique);
        (self.tabu).search(&mut self.child, &mut self.improved, guide, &mut self.rng)
    }
}

fn differences<'a>(a: &'a Bits, b: &'a Bits) -> impl Iterator<Item = usize> + 'a {
    let words = a.words().iter().zip(b.words()).enumerate();
    words.flat_map(|(word, (a, b))| Ones(a ^ b).map(move |bit| word * 64 + bit))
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
