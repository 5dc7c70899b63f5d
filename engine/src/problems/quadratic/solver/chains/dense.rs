//! Chains on a full matrix. Most flips are of one or two chains, so each has its own row of fields,
//! and the vectors run along the nodes.

use super::lanes::{Lane, Vector};
use super::{CHAINS, Chains, Graph, Spins, Thresholds};
use crate::Rng;
use crate::simd::each_lane;

pub(super) struct Dense<L: Lane> {
    spins: Spins<L>,
    /// The vectors in a row. It is odd, so that the chains' fields do not compete for the cache.
    width: usize,
    /// A row for each node, and one for each chain.
    weights: Vec<Vector<L>>,
    fields: Vec<Vector<L>>,
}

impl<L: Lane> Dense<L> {
    pub fn new(graph: &Graph, spins: Spins<L>) -> Self {
        let (width, zeros) = (
            graph.nodes().div_ceil(CHAINS) | 1,
            Vector([L::ZERO; CHAINS]),
        );
        let mut weights = vec![zeros; width * graph.nodes()];
        for (node, row) in weights.chunks_exact_mut(width).enumerate() {
            for (other, weight) in graph.row(node) {
                row[other / CHAINS].0[other % CHAINS] = spins.rounded(weight);
            }
        }
        Self {
            spins,
            width,
            weights,
            fields: vec![zeros; width * CHAINS],
        }
    }
}

#[inline(always)]
fn field_of<L: Lane>(node: usize, fields: &[Vector<L>], width: usize) -> [L; CHAINS] {
    each_lane(|chain| fields[chain * width + node / CHAINS].0[node % CHAINS])
}

/// Adds a node's weights to each chain's fields, so many times.
#[inline(always)]
fn add<L: Lane>(weights: &[Vector<L>], times: [L; CHAINS], fields: &mut [Vector<L>]) {
    let mut chains = (0..CHAINS).fold(0u16, |set, it| set | u16::from(times[it] != L::ZERO) << it);
    while chains != 0 {
        let chain = chains.trailing_zeros() as usize;
        chains &= chains - 1;
        for (field, weight) in fields[chain * weights.len()..].iter_mut().zip(weights) {
            let (old, weight) = (field.0, weight.0);
            field.0 = each_lane(|lane| old[lane].plus(weight[lane].times(times[chain])));
        }
    }
}

impl<L: Lane> Chains for Dense<L> {
    fn scatter(&mut self, rng: &mut Rng) {
        self.fields.fill(Vector([L::ZERO; CHAINS]));
        vectorised!(|_isa| {
            self.spins.scatter(rng);
            for (row, spin) in (self.weights.chunks_exact(self.width)).zip(&self.spins.of_nodes) {
                add(row, spin.0, &mut self.fields);
            }
        });
    }

    fn sweep(&mut self, temperature: f64, rng: &mut Rng) {
        vectorised!(|_isa| {
            let (temperature, width) = (temperature * self.spins.scale, self.width);
            let mut thresholds = Thresholds::<L>::new(&self.spins.draws, temperature, rng);
            for node in self.spins.order.iter().map(|&node| node as usize) {
                let spin = self.spins.of_nodes[node].0;
                let change = thresholds.decide(spin, field_of(node, &self.fields, width));
                if change != [L::ZERO; CHAINS] {
                    self.spins.of_nodes[node].0 = each_lane(|lane| spin[lane].plus(change[lane]));
                    add(
                        &self.weights[node * width..][..width],
                        change,
                        &mut self.fields,
                    );
                }
            }
        });
    }

    fn sides(&self) -> Vec<u16> {
        self.spins.sides()
    }

    fn cuts(&mut self) -> [i64; CHAINS] {
        (self.spins).cuts(|node| field_of(node, &self.fields, self.width))
    }
}
