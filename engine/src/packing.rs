//! Repair and improvement, for any problem whose bits pack items stored by falling ratio.

use crate::alarm::Alarm;
use crate::bits::{Ones, nth_one};
use crate::rng::Geometric;
use crate::{Bits, Rng, Score};

/// A random choice scans the solution. From this many words, a look at the alarm is cheap beside it.
const LONG: usize = 64;

/// The room left by one solution, as repair changes it. Packing an item never makes room.
pub(crate) trait Ledger {
    fn is_overweight(&self) -> bool;
    fn pack(&mut self, item: usize);
    fn unpack(&mut self, item: usize);
    fn fits(&self, item: usize) -> bool;

    /// Those of the `candidates`, the items of one word, that would each fit.
    #[inline(always)]
    fn fitting(&self, word: usize, candidates: u64) -> u64 {
        let mut fitting = 0;
        for bit in Ones(candidates) {
            fitting |= u64::from(self.fits(word * 64 + bit)) << bit;
        }
        fitting
    }

    /// A shortcut: unpacks the items of one word together, if it is still overweight without them.
    #[inline(always)]
    fn unpack_all(&mut self, _word: usize, _packed: u64) -> bool {
        false
    }

    /// A ledger that knows its instruction set may have a faster way.
    #[inline(always)]
    fn nth_one(&self, word: u64, rank: usize) -> usize {
        nth_one(word, rank)
    }

    /// A shortcut: true only if no item from this word on can fit.
    #[inline(always)]
    fn is_full_from(&self, _word: usize) -> bool {
        false
    }
}

/// The required methods of a [`Ledger`] that has one capacity, of which `room` is left.
macro_rules! one_capacity {
    ($weights:ident) => {
        #[inline(always)]
        fn is_overweight(&self) -> bool {
            self.room < 0
        }

        #[inline(always)]
        fn pack(&mut self, item: usize) {
            self.room -= self.$weights[item];
        }

        #[inline(always)]
        fn unpack(&mut self, item: usize) {
            self.room += self.$weights[item];
        }

        #[inline(always)]
        fn fits(&self, item: usize) -> bool {
            self.$weights[item] <= self.room
        }
    };
}
pub(crate) use one_capacity;

/// Drops items until the solution is feasible, then adds items until none fits. Each is the worst or
/// best by ratio or, with some probability, a random one.
#[derive(Clone, Copy, Debug)]
pub struct Repair<'a> {
    /// How many choices go by ratio before the next random one.
    streak: Geometric,
    alarm: Alarm<'a>,
}

impl<'a> Repair<'a> {
    pub(crate) fn new(randomness: f64) -> Self {
        Self {
            streak: Geometric::new(randomness),
            alarm: Alarm::NEVER,
        }
    }

    /// Once `alarm` rings, the remaining choices go by ratio. Random ones could take minutes.
    pub(crate) fn until(self, alarm: Alarm<'a>) -> Self {
        Self { alarm, ..self }
    }

    #[inline(always)]
    fn next_streak(&self, words: usize, rng: &mut Rng) -> usize {
        if words >= LONG && self.alarm.has_rung() {
            return usize::MAX;
        }
        self.streak.draw(rng)
    }

    #[inline(always)]
    pub(crate) fn apply(self, ledger: &mut impl Ledger, bits: &mut Bits, rng: &mut Rng) {
        // The count is memoryless, so what dropping leaves of it serves for adding.
        let mut streak = self.streak.draw(rng);
        self.drop_items(ledger, bits.words_mut(), &mut streak, rng);
        self.add_items(ledger, bits, streak, rng);
    }

    #[inline(always)]
    fn drop_items(
        self,
        ledger: &mut impl Ledger,
        words: &mut [u64],
        streak: &mut usize,
        rng: &mut Rng,
    ) {
        let mut end = words.len();
        while end > 0 && ledger.is_overweight() {
            let last = end - 1;
            let mut packed = words[last];
            let count = packed.count_ones() as usize;
            if count <= *streak && ledger.unpack_all(last, packed) {
                *streak -= count;
                packed = 0;
            }
            while packed != 0 && *streak > 0 && ledger.is_overweight() {
                let bit = packed.ilog2() as usize;
                ledger.unpack(last * 64 + bit);
                packed ^= 1 << bit;
                *streak -= 1;
            }
            words[last] = packed;
            if packed == 0 {
                end = last;
            } else if ledger.is_overweight() {
                let item = random_one(ledger, &words[..end], rng);
                ledger.unpack(item);
                words[item / 64] ^= 1 << (item % 64);
                *streak = self.next_streak(words.len(), rng);
            }
        }
    }

    #[inline(always)]
    fn add_items(
        self,
        ledger: &mut impl Ledger,
        bits: &mut Bits,
        mut streak: usize,
        rng: &mut Rng,
    ) {
        // Room only shrinks, so an item that was passed over never fits later.
        for word in 0..bits.words().len() {
            if ledger.is_full_from(word) {
                return;
            }
            let mut fitting = ledger.fitting(word, bits.zeros_in(word));
            while fitting != 0 {
                let item = if streak > 0 {
                    streak -= 1;
                    word * 64 + fitting.trailing_zeros() as usize
                } else {
                    streak = self.next_streak(bits.words().len(), rng);
                    random_fitting(ledger, bits, word, rng)
                };
                ledger.pack(item);
                bits.set(item, true);
                fitting = ledger.fitting(word, fitting & !bits.words()[word]);
            }
        }
    }
}

/// A uniform choice among the ones, of which there is at least one.
#[inline(always)]
fn random_one(ledger: &impl Ledger, words: &[u64], rng: &mut Rng) -> usize {
    let mut total = 0;
    for word in words {
        total += word.count_ones() as usize;
    }
    let (mut rank, mut index) = (rng.below(total), 0);
    // The first step is too likely either way for a branch.
    let first = words[0].count_ones() as usize;
    (rank, index) = std::hint::select_unpredictable(
        rank >= first,
        (rank.wrapping_sub(first), 1),
        (rank, index),
    );
    while rank >= words[index].count_ones() as usize {
        rank -= words[index].count_ones() as usize;
        index += 1;
    }
    index * 64 + ledger.nth_one(words[index], rank)
}

/// A uniform choice among the unpacked items that fit, the first of which is in word `from`.
#[inline(always)]
fn random_fitting(ledger: &impl Ledger, bits: &Bits, from: usize, rng: &mut Rng) -> usize {
    let (mut seen, mut chosen) = (0, (from, 0));
    for word in from..bits.words().len() {
        let fitting = ledger.fitting(word, bits.zeros_in(word));
        let count = fitting.count_ones() as usize;
        seen += count;
        if count > 0 && rng.below(seen) < count {
            chosen = (word, fitting);
        }
    }
    let (word, fitting) = chosen;
    word * 64 + ledger.nth_one(fitting, rng.below(fitting.count_ones() as usize))
}

/// EIS: tries the unpacked items by falling ratio, the best of them in a random order.
#[derive(Clone, Copy, Debug)]
pub struct Improvement {
    pub(crate) shuffled: usize,
    pub(crate) tries: u64,
}

/// What EIS made of a candidate.
#[derive(Clone, Copy, Debug)]
pub struct Improved {
    pub(crate) score: Score,
    pub(crate) tries: u64,
    /// The try that packed the last item.
    pub(crate) last_gain: u64,
}

impl Improvement {
    /// Returns the tries made, and the one that packed the last item.
    #[inline(always)]
    pub(crate) fn apply(
        self,
        ledger: &mut impl Ledger,
        bits: &mut Bits,
        waiting: &mut Vec<u32>,
        rng: &mut Rng,
    ) -> (u64, u64) {
        let (mut tries, mut last_gain) = (0, 0);
        waiting.clear();
        for word in 0..self.shuffled.div_ceil(64) {
            let head =
                bits.zeros_in(word) & u64::MAX >> (word * 64 + 64).saturating_sub(self.shuffled);
            waiting.extend(Ones(head).map(|bit| (word * 64 + bit) as u32));
        }
        while tries < self.tries && !waiting.is_empty() {
            let item = waiting.swap_remove(rng.below(waiting.len())) as usize;
            tries += 1;
            if ledger.fits(item) {
                ledger.pack(item);
                bits.set(item, true);
                last_gain = tries;
            }
        }
        for word in self.shuffled / 64..bits.words().len() {
            if tries == self.tries {
                break;
            }
            let mut tried =
                bits.zeros_in(word) & u64::MAX << self.shuffled.saturating_sub(word * 64);
            if u64::from(tried.count_ones()) > self.tries - tries {
                tried &= (1 << nth_one(tried, (self.tries - tries) as usize)) - 1;
            }
            let mut fitting = ledger.fitting(word, tried);
            while fitting != 0 {
                let bit = fitting.trailing_zeros() as usize;
                ledger.pack(word * 64 + bit);
                bits.set(word * 64 + bit, true);
                last_gain = tries + u64::from((tried << (63 - bit)).count_ones());
                fitting = ledger.fitting(word, fitting & (fitting - 1));
            }
            tries += u64::from(tried.count_ones());
        }
        (tries, last_gain)
    }
}
