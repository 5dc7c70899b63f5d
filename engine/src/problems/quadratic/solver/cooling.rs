//! Temperatures from a graph's own weights.

use super::graph::Graph;

/// The temperature as a share of the scale, at the start and at the end.
const HEAT: (f64, f64) = (0.33, 0.05);
/// The share of the nodes that have a larger scale than the last one.
const LAST_RANK: f64 = 0.9;

/// A node freezes at a temperature in step with its *scale*: the root of the sum of its squared
/// weights. So the cooling passes through the nodes' scales, from the largest down.
pub(super) struct Cooling {
    scales: Vec<f64>,
}

impl Cooling {
    pub fn new(graph: &Graph) -> Self {
        let scale = |node| {
            let squares = graph.weights(node).iter().map(|&it| it as f64 * it as f64);
            squares.sum::<f64>().sqrt()
        };
        let mut scales: Vec<f64> = (0..graph.nodes()).map(scale).collect();
        scales.sort_unstable_by(|a, b| b.total_cmp(a));
        Self { scales }
    }

    /// The temperature after this share of the way.
    pub fn at(&self, share: f64) -> f64 {
        let rank = LAST_RANK * share * self.scales.len() as f64;
        (HEAT.0 + (HEAT.1 - HEAT.0) * share) * self.scales[rank as usize]
    }
}
