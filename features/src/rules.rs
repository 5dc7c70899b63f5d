//! Which subsets are allowed, and their fitness.

use volery_engine::{Bits, Error, Repairer, Rng, Score};

use crate::Protocol;

pub(crate) struct Rules {
    pub keep: Bits,
    /// The features that are not constant. A subset without one is as good as empty.
    pub varying: Bits,
    pub max_features: usize,
    /// Whether every candidate is repaired before it is scored.
    pub is_constrained: bool,
    error_weight: f64,
    /// A fitness above that of any subset that is scored.
    worst: f64,
}

impl Rules {
    /// No error is above `ceiling`. Without one, the empty set is ruled out as a constraint.
    pub fn new(
        protocol: &Protocol,
        mut varying: Bits,
        ceiling: Option<f64>,
    ) -> Result<Self, Error> {
        let features = varying.len();
        if varying.count_ones() == 0 {
            (0..features).for_each(|at| varying.set(at, true));
        }
        if protocol.keep.iter().any(|&at| at >= features) {
            return Err(Error::new("`keep` names a feature that the table lacks"));
        }
        if !(protocol.error_weight > 0.0 && protocol.error_weight <= 1.0) {
            return Err(Error::new("`error_weight` must be above 0, and at most 1"));
        }
        let mut keep = Bits::zeros(features);
        protocol.keep.iter().for_each(|&at| keep.set(at, true));
        let (kept, max_features) = (keep.count_ones(), protocol.max_features.unwrap_or(features));
        if max_features < kept.max(1) {
            return Err(Error::new(format!(
                "`max_features` is {max_features}, but a subset needs {}; raise it",
                kept.max(1)
            )));
        }
        // If the limit leaves only these, they are the answer however little they say.
        if max_features == kept {
            keep.ones().for_each(|at| varying.set(at, true));
        }
        Ok(Self {
            keep,
            varying,
            max_features: max_features.min(features),
            is_constrained: max_features < features || ceiling.is_none(),
            error_weight: protocol.error_weight,
            worst: ceiling.unwrap_or(0.0).max(1.0) + 1.0,
        })
    }

    pub fn add_kept(&self, bits: &mut Bits) {
        self.keep.ones().for_each(|at| bits.set(at, true));
    }

    pub fn is_empty(&self, bits: &Bits) -> bool {
        let mut words = bits.words().iter().zip(self.varying.words());
        words.all(|(chosen, varying)| chosen & varying == 0)
    }

    pub fn fitness(&self, error: f64, features: usize) -> f64 {
        let share = features as f64 / self.keep.len() as f64;
        self.error_weight * error + (1.0 - self.error_weight) * share
    }

    /// `error` is asked only of a subset that is allowed, with the kept features added.
    pub fn score<E>(
        &self,
        bits: &Bits,
        error: impl FnOnce(&Bits) -> Result<f64, E>,
    ) -> Result<Score, E> {
        let mut chosen = bits.clone();
        self.add_kept(&mut chosen);
        let (features, is_empty) = (chosen.count_ones(), self.is_empty(&chosen));
        let excess = features.saturating_sub(self.max_features);
        if excess == 0 && !is_empty {
            return Ok(Score::feasible(self.fitness(error(&chosen)?, features)));
        }
        Ok(Score {
            value: self.worst,
            violation: (excess + usize::from(is_empty && self.is_constrained)) as f64,
        })
    }
}

/// Its choices are always random. Dropping the features that say least alone would lose those that
/// matter only together.
impl Repairer for Rules {
    fn repair(&self, bits: &mut Bits, _: f64, rng: &mut Rng) -> Result<(), Error> {
        let mut free: Vec<usize> = bits.ones().filter(|&at| !self.keep.get(at)).collect();
        self.add_kept(bits);
        let room = self.max_features - self.keep.count_ones();
        let mut drop_one = |bits: &mut Bits, rng: &mut Rng| {
            bits.set(free.swap_remove(rng.below(free.len())), false);
        };
        for _ in room..bits.count_ones() - self.keep.count_ones() {
            drop_one(bits, rng);
        }
        if self.is_empty(bits) {
            if bits.count_ones() == self.max_features {
                drop_one(bits, rng);
            }
            let added = self
                .varying
                .ones()
                .nth(rng.below(self.varying.count_ones()));
            added.into_iter().for_each(|at| bits.set(at, true));
        }
        Ok(())
    }

    fn is_required(&self) -> bool {
        true
    }
}
