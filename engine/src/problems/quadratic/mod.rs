//! QUBO and weighted MAX-CUT. A cut is a quadratic function too, so one evaluator serves both.
//!
//! Coefficients are integers, so that any number of flips ends at exactly the fresh value.

mod solver;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Bits, Direction, Error, Incremental, Kinds, Problem, ProblemSpec, Revisions, Score};
use crate::{Solver, limits};

const QUBO: &str = "qubo";
const ISING: &str = "ising";
const MAX_CUT: &str = "max-cut";

/// QUBO over bits or spins, and MAX-CUT.
pub const QUADRATIC: Kinds = Kinds {
    names: &[QUBO, ISING, MAX_CUT],
    revisions: Revisions {
        problem: 1,
        auto: Some(2),
    },
    build: |spec| {
        Ok(Arc::new(match spec.kind.as_str() {
            QUBO => spec.decode::<QuboData>()?.build(),
            ISING => spec.decode::<QuboData>()?.build_over_spins(),
            _ => spec.decode::<MaxCutData>()?.build(),
        }?))
    },
};

/// The sum of `q * x[i] * x[j]` over some terms. Decimals are scaled to whole numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct QuboData {
    /// The length of a solution.
    pub bits: usize,
    /// Each `(i, j, q)`, with bits counted from 0. A term with `i == j` is linear.
    pub terms: Vec<(u32, u32, i64)>,
    /// The decimal places of a `q`.
    pub decimals: u32,
    /// Whether the sum is minimised or maximised.
    pub direction: Direction,
}

/// Maximise the weight of the edges between the nodes that are 0 and those that are 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MaxCutData {
    /// The number of nodes, which is the length of a solution.
    pub nodes: usize,
    /// Each edge's two nodes, counted from 0, and its weight, which may be negative.
    pub edges: Vec<(u32, u32, i64)>,
    /// The decimal places of a weight.
    pub decimals: u32,
}

impl QuboData {
    /// The problem in the form that is stored and sent.
    pub fn spec(&self) -> ProblemSpec {
        ProblemSpec::new(QUBO, self)
    }

    pub(super) fn build(&self) -> Result<Quadratic, Error> {
        check(self.bits, &self.terms, self.decimals)?;
        Ok(Quadratic::new(
            self.bits,
            self.terms.iter().copied(),
            self.decimals,
            self.direction,
        ))
    }

    /// The same terms over spins, where a bit of 0 stands for −1 and a bit of 1 for +1.
    pub fn spin_spec(&self) -> ProblemSpec {
        ProblemSpec::new(ISING, self)
    }

    /// A spin is `2x - 1`.
    pub(super) fn build_over_spins(&self) -> Result<Quadratic, Error> {
        check(self.bits, &self.terms, self.decimals)?;
        let terms = self.terms.iter().flat_map(|&(a, b, weight)| {
            let both = if a == b { 6 } else { 4 };
            [
                (a, a, -2 * weight),
                (b, b, -2 * weight),
                (a, b, both * weight),
            ]
        });
        let at_zero = |&(a, b, weight): &(u32, u32, i64)| if a == b { -weight } else { weight };
        Ok(Quadratic {
            constant: self.terms.iter().map(at_zero).sum(),
            ..Quadratic::new(self.bits, terms, self.decimals, self.direction)
        })
    }
}

impl MaxCutData {
    /// The problem in the form that is stored and sent.
    pub fn spec(&self) -> ProblemSpec {
        ProblemSpec::new(MAX_CUT, self)
    }

    pub(super) fn build(&self) -> Result<Quadratic, Error> {
        check(self.nodes, &self.edges, self.decimals)?;
        let terms = self
            .edges
            .iter()
            .flat_map(|&(a, b, weight)| [(a, a, weight), (b, b, weight), (a, b, -2 * weight)]);
        Ok(Quadratic::new(
            self.nodes,
            terms,
            self.decimals,
            Direction::Maximise,
        ))
    }
}

fn check(bits: usize, terms: &[(u32, u32, i64)], decimals: u32) -> Result<(), Error> {
    limits::check_bits(bits)?;
    let total: u128 = terms
        .iter()
        .map(|&(.., weight)| u128::from(weight.unsigned_abs()))
        .sum();
    let fault = if terms.len() > limits::TERMS {
        format!(
            "there are more terms or edges than the limit of {}",
            limits::TERMS
        )
    } else if terms.iter().any(|&(a, b, _)| a.max(b) as usize >= bits) {
        format!("a term or edge has an index beyond the problem's {bits} bits")
    } else if total > 1 << 53 || decimals > 15 {
        "the weights, without their decimal points, come to more than 2^53; round them".into()
    } else {
        return Ok(());
    };
    Err(Error::new(fault))
}

/// Each bit's own coefficient, and its couplings in compressed rows.
pub(super) struct Quadratic {
    constant: i64,
    linear: Vec<i64>,
    row_starts: Vec<usize>,
    /// The other bit, and the coefficient. Each coupling is in both of its rows.
    couplings: Vec<(u32, i64)>,
    unit: f64,
    direction: Direction,
}

impl Quadratic {
    fn new(
        bits: usize,
        terms: impl Iterator<Item = (u32, u32, i64)> + Clone,
        decimals: u32,
        direction: Direction,
    ) -> Self {
        let mut linear = vec![0; bits];
        let mut row_starts = vec![0; bits + 1];
        for (a, b, weight) in terms.clone() {
            if a == b {
                linear[a as usize] += weight;
            } else {
                row_starts[a as usize] += 1;
                row_starts[b as usize] += 1;
            }
        }
        for row in 0..bits {
            row_starts[row + 1] += row_starts[row];
        }
        // Each row is filled from its end, which leaves its start behind.
        let mut couplings = vec![(0, 0); row_starts[bits]];
        for (a, b, weight) in terms.filter(|(a, b, _)| a != b) {
            for (row, other) in [(a, b), (b, a)] {
                row_starts[row as usize] -= 1;
                couplings[row_starts[row as usize]] = (other, weight);
            }
        }
        Self {
            constant: 0,
            linear,
            row_starts,
            couplings,
            unit: 10_i64.pow(decimals) as f64,
            direction,
        }
    }

    fn row(&self, bit: usize) -> &[(u32, i64)] {
        &self.couplings[self.row_starts[bit]..self.row_starts[bit + 1]]
    }

    fn scored(&self, total: i64) -> Score {
        Score::feasible((self.constant + total) as f64 / self.unit)
    }
}

impl Problem for Quadratic {
    fn bits(&self) -> usize {
        self.linear.len()
    }

    fn direction(&self) -> Direction {
        self.direction
    }

    fn score(&self, bits: &Bits) -> Score {
        let coupled = |bit| {
            self.row(bit)
                .iter()
                .map(|&(other, weight)| weight * i64::from(bits.get(other as usize)))
                .sum::<i64>()
        };
        self.scored(
            bits.ones()
                .map(|bit| 2 * self.linear[bit] + coupled(bit))
                .sum::<i64>()
                / 2,
        )
    }

    fn solver(&self) -> Option<&dyn Solver> {
        Some(self)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental + '_>> {
        Some(Box::new(Fields {
            problem: self,
            bits: Bits::zeros(self.bits()),
            fields: self.linear.clone(),
            total: 0,
        }))
    }
}

/// Knows what each bit adds by being 1, so a trial flip is free and a real one costs its couplings.
struct Fields<'a> {
    problem: &'a Quadratic,
    bits: Bits,
    fields: Vec<i64>,
    total: i64,
}

impl Fields<'_> {
    fn sign_of_flip(&self, index: usize) -> i64 {
        if self.bits.get(index) { -1 } else { 1 }
    }

    fn add(&mut self, index: usize, sign: i64) {
        self.total += sign * self.fields[index];
        for &(other, weight) in self.problem.row(index) {
            self.fields[other as usize] += sign * weight;
        }
    }
}

impl Incremental for Fields<'_> {
    fn load(&mut self, bits: &Bits) {
        self.bits.copy_from(bits);
        self.fields.copy_from_slice(&self.problem.linear);
        self.total = 0;
        bits.ones().for_each(|index| self.add(index, 1));
    }

    fn flip(&mut self, index: usize) {
        self.add(index, self.sign_of_flip(index));
        self.bits.flip(index);
    }

    fn score(&self) -> Score {
        self.problem.scored(self.total)
    }

    fn score_if_flipped(&mut self, index: usize) -> Score {
        self.problem
            .scored(self.total + self.sign_of_flip(index) * self.fields[index])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Registry, Rng};

    #[test]
    fn fresh_and_incremental_scores_follow_the_definitions() {
        let (mut rng, size) = (Rng::seeded(1), 77);
        let mut term = |_| {
            (
                rng.below(size) as u32,
                rng.below(size) as u32,
                rng.below(2001) as i64 - 1000,
            )
        };
        let terms: Vec<_> = (0..600).map(&mut term).collect();
        let qubo = QuboData {
            bits: size,
            terms: terms.clone(),
            decimals: 2,
            direction: Direction::Minimise,
        };
        let cut = MaxCutData {
            nodes: size,
            edges: terms.clone(),
            decimals: 2,
        };
        let both: fn(bool, bool, bool) -> i64 = |a, b, _| (a && b).into();
        for (spec, factor) in [
            (qubo.spec(), both),
            (cut.spec(), |a, b, _| (a != b).into()),
            (
                qubo.spin_spec(),
                |a, b, is_linear| if a == (b || is_linear) { 1 } else { -1 },
            ),
        ] {
            let problem = Registry::builtin().build(&spec).unwrap();
            let (mut scorer, mut state) = (problem.scorer(), problem.incremental().unwrap());
            let mut bits = Bits::zeros(size);
            for _ in 0..200 {
                state.load(&bits);
                for _ in 0..rng.below(3 * size) {
                    let index = rng.below(size);
                    bits.flip(index);
                    let foreseen = state.score_if_flipped(index);
                    state.flip(index);
                    assert_eq!(foreseen, state.score());
                }
                let value = |&(a, b, weight): &(u32, u32, i64)| {
                    weight * factor(bits.get(a as usize), bits.get(b as usize), a == b)
                };
                let expected = Score::feasible(terms.iter().map(value).sum::<i64>() as f64 / 100.0);
                assert_eq!(
                    [
                        problem.score(&bits),
                        state.score(),
                        scorer.score(&bits, &mut rng)
                    ],
                    [expected; 3]
                );
            }
        }
    }

    #[test]
    fn invalid_data_is_refused() {
        for (nodes, edge, decimals) in [
            (0, (0, 0, 1), 0),
            (usize::MAX, (0, 1, 1), 0),
            (2, (0, 2, 1), 0),
            (2, (0, 1, i64::MIN), 0),
            (2, (0, 1, 1), 99),
        ] {
            assert!(
                MaxCutData {
                    nodes,
                    edges: vec![edge],
                    decimals
                }
                .build()
                .is_err()
            );
        }
    }
}
