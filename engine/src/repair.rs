//! Repair and EIS for a problem whose scorer has neither, from the abilities that it offers.

use crate::packing::{Improved, Improvement, Repair};
use crate::{Bits, Error, Handling, Items, Problem, Rng, Score, Scorer};

/// Makes candidates feasible.
pub trait Repairer {
    /// Changes `bits` until no constraint is broken, or as few as can be.
    ///
    /// `randomness` is the share of its choices to make at random, from `rng`. It is 0 under
    /// `greedy-repair`, and the parameter `repair_randomness` under `repair`.
    ///
    /// # Errors
    /// To fail the run, with the reason.
    fn repair(&self, bits: &mut Bits, randomness: f64, rng: &mut Rng) -> Result<(), Error>;

    /// Whether it is part of the problem, so that every algorithm uses it whatever its default.
    #[doc(hidden)]
    fn is_required(&self) -> bool {
        false
    }

    /// Whether it draws from `rng`. If not, a population can be repaired and scored in one batch.
    #[doc(hidden)]
    fn is_random(&self) -> bool {
        true
    }
}

/// A scorer that can do what `handling` asks of it.
pub(crate) fn scorer_for(
    problem: &dyn Problem,
    handling: Handling,
    randomness: f64,
) -> Box<dyn Scorer + '_> {
    let scorer = problem.scorer();
    if !handling.changes_candidates() || problem.repairs_in_scorer() {
        return scorer;
    }
    match (problem.repairer(), problem.items()) {
        (Some(repairer), _) if handling != Handling::Eis => Box::new(WithRepairer {
            scorer,
            repairer,
            randomness,
            failure: None,
        }),
        (_, Some(items)) => Box::new(WithItems::new(scorer, items)),
        _ => scorer,
    }
}

struct WithRepairer<'a> {
    scorer: Box<dyn Scorer + 'a>,
    repairer: &'a dyn Repairer,
    randomness: f64,
    failure: Option<Error>,
}

impl Scorer for WithRepairer<'_> {
    fn score(&mut self, bits: &Bits, rng: &mut Rng) -> Score {
        self.scorer.score(bits, rng)
    }

    fn failure(&mut self) -> Option<Error> {
        self.failure.take().or_else(|| self.scorer.failure())
    }

    fn is_plain(&self) -> bool {
        self.scorer.is_plain()
    }

    fn repair(&mut self, bits: &mut Bits, _: Repair, rng: &mut Rng) -> Score {
        match self.repairer.repair(bits, self.randomness, rng) {
            Ok(()) => self.score(bits, rng),
            Err(error) => {
                self.failure = Some(error);
                Score::INVALID
            }
        }
    }
}

/// Packs a copy of each candidate as a knapsack would, and leaves the scoring to the problem.
struct WithItems<'a> {
    scorer: Box<dyn Scorer + 'a>,
    packer: Box<dyn Scorer + 'a>,
    order: &'a [u32],
    sorted: Bits,
    last: Score,
}

impl<'a> WithItems<'a> {
    fn new(scorer: Box<dyn Scorer + 'a>, items: &'a Items) -> Self {
        Self {
            scorer,
            packer: items.sorted().scorer(),
            order: items.by_falling_ratio(),
            sorted: Bits::zeros(items.by_falling_ratio().len()),
            last: Score::INVALID,
        }
    }
}

impl Scorer for WithItems<'_> {
    fn score(&mut self, bits: &Bits, rng: &mut Rng) -> Score {
        self.last = self.scorer.score(bits, rng);
        self.last
    }

    fn failure(&mut self) -> Option<Error> {
        self.scorer.failure()
    }

    fn repair(&mut self, bits: &mut Bits, repair: Repair, rng: &mut Rng) -> Score {
        self.sorted.gather(bits, self.order);
        self.packer.repair(&mut self.sorted, repair, rng);
        bits.scatter(&self.sorted, self.order);
        self.score(bits, rng)
    }

    fn improve(&mut self, bits: &mut Bits, limits: Improvement, rng: &mut Rng) -> Improved {
        self.sorted.gather(bits, self.order);
        self.packer.score(&self.sorted, rng);
        let improved = self.packer.improve(&mut self.sorted, limits, rng);
        // The try that packed the last item is counted, and pays for this score.
        if improved.last_gain > 0 {
            bits.scatter(&self.sorted, self.order);
            self.score(bits, rng);
        }
        Improved {
            score: self.last,
            ..improved
        }
    }
}
