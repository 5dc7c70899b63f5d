//! A selection with two objectives: its error, and its number of features.

use volery_engine::pareto::{Goal, Meter, Objectives};
use volery_engine::{Bits, Error, Problem, Repairer, Rng, Solver};

use crate::Selection;
use crate::selection::Remembering;

/// Their names, in their order.
pub const OBJECTIVES: [&str; 2] = ["error", "features"];

/// The same question on the same split, with no weight between the two.
pub struct SelectionFront(Selection);

impl Selection {
    /// Its front.
    pub fn into_front(self) -> SelectionFront {
        SelectionFront(self)
    }

    /// `error` is asked only of a subset that is allowed, with the kept features added.
    fn measure_by(&self, bits: &Bits, values: &mut [f64], error: impl FnOnce(&Bits) -> f64) -> f64 {
        let (rules, mut chosen) = (&self.rules, bits.clone());
        rules.add_kept(&mut chosen);
        let features = chosen.count_ones();
        let violation =
            features.saturating_sub(rules.max_features) + usize::from(rules.is_empty(&chosen));
        values[0] = if violation == 0 { error(&chosen) } else { 1.0 };
        values[1] = features as f64;
        violation as f64
    }
}

impl Objectives for SelectionFront {
    fn bits(&self) -> usize {
        self.0.bits()
    }

    fn goals(&self) -> Vec<Goal> {
        OBJECTIVES.map(Goal::minimise).into()
    }

    fn measure(&self, bits: &Bits, values: &mut [f64]) -> Result<f64, Error> {
        Ok(self.0.measure_by(bits, values, |it| self.0.cv_error(it)))
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        Some(&self.0.rules)
    }

    /// An error of 1 is every class wrong, or for amounts no better than their mean.
    fn reference_point(&self) -> Option<Vec<f64>> {
        Some(vec![1.1, self.0.rules.max_features as f64 + 1.0])
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(&self.0)
    }

    fn meter(&self) -> Option<Box<dyn Meter + '_>> {
        Some(Box::new(Remembering::new(&self.0)))
    }

    fn for_run(&self, seed: u64, run: u32) -> Option<Box<dyn Objectives>> {
        Some(Box::new(Self(self.0.of_run(seed, run))))
    }

    fn normalise(&self, bits: &mut Bits) {
        self.0.normalise(bits);
    }
}

impl Meter for Remembering<'_> {
    fn measure(
        &mut self,
        bits: &mut Bits,
        repair: Option<f64>,
        rng: &mut Rng,
        values: &mut [f64],
    ) -> Result<f64, Error> {
        let selection = self.selection;
        if let Some(randomness) = repair {
            selection.rules.repair(bits, randomness, rng)?;
        }
        Ok(selection.measure_by(bits, values, |chosen| self.error(chosen)))
    }
}
