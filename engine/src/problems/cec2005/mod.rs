//! The 25 real functions of CEC 2005, with each variable encoded in bits.

mod basics;
mod definitions;
mod function;
mod math;
mod matrices;

use std::ops::RangeInclusive;
use std::sync::Arc;

use definitions::{COMPONENTS, Form, definition};
use function::{Function, Scratch};
use serde::{Deserialize, Serialize};

use crate::{Bits, Direction, Error, Kinds, Problem, ProblemSpec, Revisions, Rng, Score, Scorer};

const KIND: &str = "cec2005";

/// The 25 functions.
pub const CEC_2005: Kinds = Kinds {
    names: &[KIND],
    revisions: Revisions {
        problem: 1,
        auto: None,
    },
    build: |spec| Ok(Arc::new(spec.decode::<Cec2005Data>()?.build()?)),
};

/// How a variable's bits, the most significant first, give its step in the range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Encoding {
    /// A plain binary number.
    Binary,
    /// Reflected Gray code, in which neighbouring steps differ in one bit.
    Gray,
}

/// One CEC 2005 function, with its numbers as the official files have them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cec2005Data {
    /// From 1 to 25.
    pub function: usize,
    /// The number of variables.
    pub dimension: usize,
    /// The bits of each variable. All zeros and the last step are the ends of its range.
    pub bits_per_variable: usize,
    /// How those bits are read.
    pub encoding: Encoding,
    /// The centre, or a composition's ten.
    pub shifts: Vec<f64>,
    /// The matrix row by row, if there is one; F12's two, or a composition's ten, in turn.
    pub matrices: Vec<f64>,
}

impl Cec2005Data {
    /// The numbers of variables that the official shifts allow.
    pub const DIMENSIONS: RangeInclusive<usize> = 2..=100;
    /// The bits that a variable may have.
    pub const BITS_PER_VARIABLE: RangeInclusive<usize> = 1..=52;

    /// The problem in the form that is stored and sent.
    pub fn spec(&self) -> ProblemSpec {
        ProblemSpec::new(KIND, self)
    }

    /// A function's least value over the real numbers.
    pub fn minimum(function: usize) -> Option<f64> {
        definition(function).map(|definition| definition.bias)
    }

    /// The matrix of F3, F7, F8, F10, F11 or F14 where the official files have none: always the same.
    pub fn seeded_matrix(function: usize, dimension: usize) -> Option<Vec<f64>> {
        Self::DIMENSIONS
            .contains(&dimension)
            .then(|| matrices::seeded(function, dimension))?
    }

    /// The value at a real point, without noise.
    ///
    /// # Errors
    /// If the data is invalid, or the point has another dimension.
    pub fn value_at(&self, point: &[f64]) -> Result<f64, Error> {
        let function = self.build()?.function;
        if point.len() != self.dimension {
            return Err(Error::new(format!(
                "the point has {} variables, not {}",
                point.len(),
                self.dimension
            )));
        }
        let mut scratch = function.scratch();
        scratch.point.copy_from_slice(point);
        Ok(function.value(&mut scratch, 0.0))
    }

    pub(super) fn build(&self) -> Result<Cec2005, Error> {
        let invalid =
            |what: &str| Error::new(format!("the data of this CEC 2005 function has {what}"));
        let definition =
            definition(self.function).ok_or_else(|| invalid("a number outside 1 to 25"))?;
        if !Self::DIMENSIONS.contains(&self.dimension)
            || !Self::BITS_PER_VARIABLE.contains(&self.bits_per_variable)
        {
            return Err(invalid(
                "a dimension outside 2 to 100, or bits for a variable outside 1 to 52",
            ));
        }
        let (shifts, matrices) = match definition.form {
            Form::Shifted(_) => (1, 0),
            Form::Rotated(_) => (1, 1),
            Form::Trigonometric => (1, 2),
            Form::Composition(_) => (COMPONENTS, if self.function == 15 { 0 } else { COMPONENTS }),
        };
        if self.shifts.len() != shifts * self.dimension
            || self.matrices.len() != matrices * self.dimension * self.dimension
        {
            return Err(invalid("shifts or matrices of the wrong size"));
        }
        if !self
            .shifts
            .iter()
            .chain(&self.matrices)
            .all(|number| number.abs() <= 1e6)
        {
            return Err(invalid("a number that is not between -1e6 and 1e6"));
        }
        Ok(Cec2005 {
            function: Function::new(self, definition)?,
            variables: self.dimension,
            width: self.bits_per_variable,
            encoding: self.encoding,
        })
    }
}

pub(super) struct Cec2005 {
    function: Function,
    variables: usize,
    width: usize,
    encoding: Encoding,
}

impl Cec2005 {
    fn decode(&self, bits: &Bits, point: &mut [f64]) {
        let (low, high) = self.function.definition.range;
        let last_step = ((1_i64 << self.width) - 1) as f64;
        let words = bits.words();
        for (variable, x) in point.iter_mut().enumerate() {
            let (word, offset) = (variable * self.width / 64, variable * self.width % 64);
            let window = u128::from(words[word])
                | u128::from(words.get(word + 1).copied().unwrap_or(0)) << 64;
            let mut step = ((window >> offset) as u64).reverse_bits() >> (64 - self.width);
            if self.encoding == Encoding::Gray {
                step = [1, 2, 4, 8, 16, 32]
                    .iter()
                    .fold(step, |step, shift| step ^ step >> shift);
            }
            *x = low + (high - low) * (step as i64 as f64 / last_step);
        }
    }

    fn evaluate(&self, bits: &Bits, scratch: &mut Scratch, noise: f64) -> Score {
        self.decode(bits, &mut scratch.point);
        Score::feasible(self.function.value(scratch, noise))
    }
}

impl Problem for Cec2005 {
    fn bits(&self) -> usize {
        self.variables * self.width
    }

    fn direction(&self) -> Direction {
        Direction::Minimise
    }

    fn score(&self, bits: &Bits) -> Score {
        self.evaluate(bits, &mut self.function.scratch(), 0.0)
    }

    fn scorer(&self) -> Box<dyn Scorer + '_> {
        Box::new(Evaluator {
            problem: self,
            scratch: self.function.scratch(),
        })
    }
}

struct Evaluator<'a> {
    problem: &'a Cec2005,
    scratch: Scratch,
}

impl Scorer for Evaluator<'_> {
    fn score(&mut self, bits: &Bits, rng: &mut Rng) -> Score {
        let noise = if self.problem.function.is_noisy() {
            rng.normal().abs()
        } else {
            0.0
        };
        self.problem.evaluate(bits, &mut self.scratch, noise)
    }
}

#[cfg(test)]
mod tests;
