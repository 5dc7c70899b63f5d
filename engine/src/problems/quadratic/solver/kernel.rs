//! From a quadratic function of bits to a graph, and from its cuts back to bits.

use super::graph::{Builder, Graph, Sides};
use super::reduce::Reduced;
use crate::problems::quadratic::Quadratic;
use crate::{Bits, Direction};

/// A problem as the cut of a graph, reduced.
pub(super) struct Kernel(Reduced);

impl Kernel {
    /// A bit is 1 where its node is on the other side than one more node. A product of two bits is
    /// then half of their sum, less a half if they differ.
    pub fn new(problem: &Quadratic) -> Self {
        let bits = problem.linear.len();
        let towards = if problem.direction == Direction::Maximise {
            1
        } else {
            -1
        };
        let own_weight = |bit: usize| {
            let coupled: i64 = problem.row(bit).iter().map(|&(_, weight)| weight).sum();
            towards * (2 * problem.linear[bit] + coupled)
        };
        let own: Vec<i64> = (0..bits).map(own_weight).collect();
        let mut builder = Builder::new(bits + 1, problem.couplings.len() / 2 + bits);
        for (bit, &own) in own.iter().enumerate() {
            let row = problem.row(bit).iter();
            let edges = row.map(|&(other, weight)| (other as usize, -towards * weight));
            builder.push_row(edges.chain((own != 0).then_some((bits, own))));
        }
        builder.push_row(own.into_iter().enumerate());
        Self(Reduced::new(builder.finish()))
    }

    pub fn graph(&self) -> &Graph {
        &self.0.graph
    }

    pub fn sides(&self, bits: &Bits) -> Sides {
        self.0.project(bits.iter().chain([false]).collect())
    }

    pub fn bits(&self, sides: &[bool]) -> Bits {
        let mut sides = self.0.restore(sides);
        let zero = sides.pop();
        sides.into_iter().map(|side| Some(side) != zero).collect()
    }
}
