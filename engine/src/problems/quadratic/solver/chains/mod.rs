//! Sixteen annealing chains that go through a graph's nodes in step.
//!
//! One comparison decides a node's flip in all of them. The weights may be rounded to fit the
//! lanes. That only steers the search: what it finds is measured on the graph itself.

mod dense;
mod lanes;
mod sparse;

use self::dense::Dense;
use self::lanes::{Lane, Vector};
use self::sparse::Sparse;
use super::graph::Graph;
use crate::Rng;
use crate::simd::each_lane;

pub(super) const CHAINS: usize = 16;
/// The exponential draws that thresholds are read from, at a random offset.
const DRAWS: usize = 2048;
/// Nodes are visited by their degree within stretches of this many. That makes the loops over
/// their edges predictable, and keeps to nearby memory.
const STRETCH: usize = 256;
/// Narrow lanes serve if no more than a tenth of the weights are rounded to less than this.
const SHARP: f64 = 32.0;

/// Chains in any layout, with lanes of either width.
pub(super) trait Chains {
    /// Puts each node on a random side in each chain.
    fn scatter(&mut self, rng: &mut Rng);

    /// Tries each node once. A flip is taken if it loses no more than `temperature` times an
    /// exponential draw.
    fn sweep(&mut self, temperature: f64, rng: &mut Rng);

    /// For each node, its side in chain `i` as bit `i`.
    fn sides(&self) -> Vec<u16>;

    /// Each chain's cut by the rounded weights, but for a factor and a constant.
    fn cuts(&mut self) -> [i64; CHAINS];
}

/// How the local fields are kept. All give the same flips.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Layout {
    /// Summed from the neighbours at each visit, with no branch at all.
    Gathered,
    /// Updated along the edges when any chain flips.
    Linked,
    /// Updated by a row of the matrix for each chain that flips.
    Dense,
}

impl Layout {
    pub fn fastest_for(graph: &Graph) -> Self {
        match 2 * graph.edges() / graph.nodes() {
            0..16 => Self::Gathered,
            degree if degree < (graph.nodes() / 3).max(64) => Self::Linked,
            _ => Self::Dense,
        }
    }
}

pub(super) fn new(graph: &Graph, layout: Layout, rng: &mut Rng) -> Box<dyn Chains> {
    let mut strengths: Vec<i64> = (0..graph.nodes()).map(|it| graph.strength(it)).collect();
    let anchor = anchor(&strengths);
    anchor.into_iter().for_each(|node| strengths[node] = 0);
    let strongest = strengths.into_iter().fold(1, i64::max);
    let narrow = scale::<i16>(strongest);
    let is_blurred = |weight: &&i64| (weight.abs() as f64 * narrow) < SHARP;
    let blurred = (0..graph.nodes()).map(|it| graph.weights(it).iter().filter(is_blurred).count());
    if narrow >= 1.0 || blurred.sum::<usize>() < graph.edges() / 5 {
        Spins::<i16>::new(graph, narrow, anchor, rng).with_fields(graph, layout)
    } else {
        Spins::<i32>::new(graph, scale::<i32>(strongest), anchor, rng).with_fields(graph, layout)
    }
}

/// A node that outweighs the others by far, such as the one for a QUBO's linear terms. It never
/// moves, which loses nothing as a cut equals its mirror image, so its field need not fit a lane.
fn anchor(strengths: &[i64]) -> Option<usize> {
    let strongest = (0..strengths.len()).max_by_key(|&node| strengths[node])?;
    let mut others = (0..strengths.len()).filter(|&node| node != strongest);
    (others.all(|node| strengths[node] < strengths[strongest] / 2)).then_some(strongest)
}

/// What weights are multiplied by. It is a whole number, and so exact, wherever that fits.
fn scale<L: Lane>(strongest: i64) -> f64 {
    match L::MAX_FIELD / strongest as f64 {
        exact @ 1.0.. => exact.floor(),
        // Rounding to the nearest can double a small weight.
        rounded => rounded / 2.0,
    }
}

/// What every layout has. A node's *field* is the sum of its neighbours' spins times their weights.
/// Times its own spin, that is the gain of a flip.
struct Spins<L: Lane> {
    /// Each is 1 or −1.
    of_nodes: Vec<Vector<L>>,
    /// The nodes but the anchor, in the order of a sweep.
    order: Vec<u32>,
    /// The part of each node's field that the anchor makes, at a spin of 1.
    anchored: Vec<L>,
    scale: f64,
    draws: Vec<L::Draw>,
}

impl<L: Lane> Spins<L> {
    fn new(graph: &Graph, scale: f64, anchor: Option<usize>, rng: &mut Rng) -> Self {
        let mobile = (0..graph.nodes()).filter(|&node| Some(node) != anchor);
        let mut order: Vec<u32> = mobile.map(|node| node as u32).collect();
        // In a grid, the next node would wait for the last one's flip.
        let key = |&node: &u32| (graph.degree(node as usize), node % 4, node);
        (order.chunks_mut(STRETCH)).for_each(|stretch| stretch.sort_unstable_by_key(key));
        let mut anchored = vec![L::ZERO; graph.nodes()];
        for (node, weight) in anchor.into_iter().flat_map(|anchor| graph.row(anchor)) {
            anchored[node] = L::round(weight as f64 * scale);
        }
        let mut draws = Vec::with_capacity(DRAWS + CHAINS);
        vectorised!(|isa| {
            let mut uniform = rng.draws(isa);
            while draws.len() < DRAWS + CHAINS {
                let exponential = -(1.0 - uniform.unit()).ln();
                draws.extend(exponential.block().0.map(L::draw));
            }
        });
        Self {
            of_nodes: vec![Vector([L::spin(false); CHAINS]); graph.nodes()],
            order,
            anchored,
            scale,
            draws,
        }
    }

    fn with_fields(self, graph: &Graph, layout: Layout) -> Box<dyn Chains> {
        match layout {
            Layout::Gathered => Box::new(Sparse::<L, false>::new(graph, self)),
            Layout::Linked => Box::new(Sparse::<L, true>::new(graph, self)),
            Layout::Dense => Box::new(Dense::new(graph, self)),
        }
    }

    fn rounded(&self, weight: i64) -> L {
        L::round(weight as f64 * self.scale)
    }

    #[inline(always)]
    fn scatter(&mut self, rng: &mut Rng) {
        for &node in &self.order {
            let sides = rng.next_u64() as u16;
            self.of_nodes[node as usize].0 = each_lane(|lane| L::spin(sides & 1 << lane != 0));
        }
    }

    fn sides(&self) -> Vec<u16> {
        let sides = |spins: &Vector<L>| {
            let side = |lane: usize| u16::from(spins.0[lane] < L::ZERO) << lane;
            (0..CHAINS).fold(0, |sides, lane| sides | side(lane))
        };
        self.of_nodes.iter().map(sides).collect()
    }

    /// An edge counts from both ends, so the anchor's count twice from their other end.
    #[inline(always)]
    fn cuts(&self, field: impl Fn(usize) -> [L; CHAINS]) -> [i64; CHAINS] {
        let mut cuts = [0; CHAINS];
        for node in self.order.iter().map(|&node| node as usize) {
            let (spin, field, anchored) = (self.of_nodes[node].0, field(node), self.anchored[node]);
            cuts = each_lane(|lane| {
                let [own, again] = [field[lane], anchored].map(|it| it.times(spin[lane]).into());
                cuts[lane] - own - again
            });
        }
        cuts
    }
}

/// The thresholds of one sweep.
struct Thresholds<'a, L: Lane> {
    draws: &'a [L::Draw],
    heat: L::Heat,
    offsets: u64,
}

impl<'a, L: Lane> Thresholds<'a, L> {
    #[inline(always)]
    fn new(draws: &'a [L::Draw], temperature: f64, rng: &mut Rng) -> Self {
        Self {
            draws: &draws[..DRAWS + CHAINS],
            heat: L::heat(temperature),
            offsets: rng.next_u64() | 1,
        }
    }

    /// What the next node's spins change by.
    #[inline(always)]
    fn decide(&mut self, spin: [L; CHAINS], field: [L; CHAINS]) -> [L; CHAINS] {
        // The high bits of a multiplicative congruence are random enough for an offset.
        self.offsets = self.offsets.wrapping_mul(0xd134_2543_de82_ef95);
        let draws = &self.draws[(self.offsets >> (64 - DRAWS.ilog2())) as usize..][..CHAINS];
        each_lane(|lane| L::change(spin[lane], field[lane], draws[lane], self.heat))
    }
}
