//! Scoring and repair of candidates. Repair needs a model whose rows are by falling ratio.
//!
//! The risk is a knapsack's capacity, and is repaired as one. The other constraints are then
//! mended by single flips.

use super::model::Model;
use super::tally::Tally;
use crate::bits::Ones;
use crate::packing::{Improved, Improvement, Ledger, Repair, one_capacity};
use crate::{Bits, Rng, Score, Scorer};

/// Beyond this, members share their tallies.
const MAX_TALLIES: usize = 256;

pub(super) struct RepairingScorer<'a> {
    model: &'a Model,
    /// At the last candidate of member `member`, whose place in `others` holds a spare meanwhile.
    tally: Tally<'a>,
    member: usize,
    /// Members differ from each other far more than each does from one move to the next.
    others: Vec<Tally<'a>>,
    /// Connections that are not free weigh nothing: the tally holds them whatever repair does.
    risks: Vec<i64>,
    /// For each word, the least and the greatest risk in it.
    ranges: Vec<(i64, i64)>,
    waiting: Vec<u32>,
}

impl<'a> RepairingScorer<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut risks = vec![0; model.rows.len()];
        model
            .free()
            .for_each(|index| risks[index] = model.rows[index].risk);
        let widen =
            |(least, greatest): (i64, i64), &risk: &i64| (least.min(risk), greatest.max(risk));
        let ranges = risks
            .chunks(64)
            .map(|word| word.iter().fold((i64::MAX, 0), widen))
            .collect();
        Self {
            model,
            tally: Tally::new(model),
            member: 0,
            others: vec![Tally::new(model)],
            waiting: Vec::with_capacity(risks.len()),
            risks,
            ranges,
        }
    }

    /// At the last candidate.
    pub fn tally(&self) -> &Tally<'a> {
        &self.tally
    }

    /// A repair that leaves a feasible candidate as it is, and opens nothing merely because it fits.
    pub fn make_feasible(&mut self, bits: &mut Bits, rng: &mut Rng) {
        if !self.score(bits, rng).is_feasible() {
            self.mend();
            bits.copy_from(self.tally.open());
        }
    }

    /// Opens what the other constraints need, and closes what they can spare until the risk is met
    /// again.
    fn mend(&mut self) {
        let (model, tally) = (self.model, &mut self.tally);
        let allowed = model.allowed_risk();
        let mut missed = tally.violation_beyond_risk();
        for index in model.free() {
            if missed == 0.0 {
                break;
            }
            if !tally.open().get(index) {
                flip_if(tally, index, &mut missed, |now, before| now < before);
            }
        }
        for index in model.free().rev() {
            let too_risky = tally.risk() > allowed;
            if !too_risky && missed == 0.0 {
                break;
            }
            if tally.open().get(index) {
                let helps = too_risky && self.risks[index] > 0;
                flip_if(tally, index, &mut missed, |now, before| {
                    now < before || helps && now == before
                });
            }
        }
    }

    /// Opens whatever fits.
    fn fill(&mut self) {
        let (model, tally) = (self.model, &mut self.tally);
        let (allowed, mut missed) = (model.allowed_risk(), tally.violation_beyond_risk());
        for index in model.free() {
            if self.risks[index] <= allowed - tally.risk() && !tally.open().get(index) {
                flip_if(tally, index, &mut missed, |now, before| now <= before);
            }
        }
    }
}

/// Keeps a flip if `accept` likes the violation beyond the risk, now and before.
#[inline]
fn flip_if(
    tally: &mut Tally<'_>,
    index: usize,
    missed: &mut f64,
    accept: impl Fn(f64, f64) -> bool,
) {
    tally.flip(index);
    let now = tally.violation_beyond_risk();
    if accept(now, *missed) {
        *missed = now;
    } else {
        tally.flip(index);
    }
}

impl Scorer for RepairingScorer<'_> {
    fn score(&mut self, bits: &Bits, _: &mut Rng) -> Score {
        vectorised!(|_isa| self.tally.move_to(bits));
        self.tally.score()
    }

    fn turn_to(&mut self, member: usize) {
        let member = member % MAX_TALLIES;
        while self.others.len() <= member {
            self.others.push(self.tally.clone());
        }
        std::mem::swap(&mut self.tally, &mut self.others[self.member]);
        std::mem::swap(&mut self.tally, &mut self.others[member]);
        self.member = member;
    }

    fn repair(&mut self, bits: &mut Bits, repair: Repair, rng: &mut Rng) -> Score {
        vectorised!(|_isa| {
            let room = self.model.allowed_risk() - self.tally.risk_of(bits, &self.risks);
            repair.apply(
                &mut Room {
                    risks: &self.risks,
                    ranges: &self.ranges,
                    room,
                },
                bits,
                rng,
            );
        });
        let score = self.score(bits, rng);
        if score.is_feasible() {
            return score;
        }
        self.mend();
        self.fill();
        bits.copy_from(self.tally.open());
        self.tally.score()
    }

    fn improve(&mut self, bits: &mut Bits, limits: Improvement, rng: &mut Rng) -> Improved {
        bits.copy_from(self.tally.open());
        let room = self.model.allowed_risk() - self.tally.risk();
        let mut room = Room {
            risks: &self.risks,
            ranges: &self.ranges,
            room,
        };
        let (tries, last_gain) = limits.apply(&mut room, bits, &mut self.waiting, rng);
        Improved {
            score: self.score(bits, rng),
            tries,
            last_gain,
        }
    }
}

/// The risk that a timetable may still take.
struct Room<'a> {
    risks: &'a [i64],
    ranges: &'a [(i64, i64)],
    room: i64,
}

impl Ledger for Room<'_> {
    one_capacity!(risks);

    #[inline(always)]
    fn fitting(&self, word: usize, candidates: u64) -> u64 {
        let (least, greatest) = self.ranges[word];
        if self.room < least {
            return 0;
        }
        if self.room >= greatest {
            return candidates;
        }
        let mut fitting = 0;
        for bit in Ones(candidates) {
            fitting |= u64::from(self.fits(word * 64 + bit)) << bit;
        }
        fitting
    }
}
