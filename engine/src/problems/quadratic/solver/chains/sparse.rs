//! Chains in the lanes of a vector, which follow a graph's edges.

use super::lanes::{Lane, Vector};
use super::{CHAINS, Chains, Graph, Spins, Thresholds};
use crate::Rng;
use crate::simd::each_lane;

#[derive(Clone, Copy)]
struct Link<L> {
    node: u32,
    weight: L,
}

pub(super) struct Sparse<L: Lane, const KEEPS_FIELDS: bool> {
    spins: Spins<L>,
    /// The nodes' edges in the order of a sweep, and where those of each begin.
    links: Vec<Link<L>>,
    starts: Vec<u32>,
    fields: Vec<Vector<L>>,
}

impl<L: Lane, const KEEPS_FIELDS: bool> Sparse<L, KEEPS_FIELDS> {
    pub fn new(graph: &Graph, spins: Spins<L>) -> Self {
        let (mut links, mut starts) = (Vec::with_capacity(2 * graph.edges()), vec![0]);
        for &node in &spins.order {
            links.extend(graph.row(node as usize).map(|(other, weight)| Link {
                node: other as u32,
                weight: spins.rounded(weight),
            }));
            starts.push(links.len() as u32);
        }
        let kept = if KEEPS_FIELDS { graph.nodes() } else { 0 };
        Self {
            spins,
            links,
            starts,
            fields: vec![Vector([L::ZERO; CHAINS]); kept],
        }
    }

    #[inline(always)]
    fn sum_fields(&mut self) {
        for (node, links) in visits(&self.spins.order, &self.starts, &self.links) {
            self.fields[node].0 = gather(links, &self.spins.of_nodes);
        }
    }
}

#[inline(always)]
fn visits<'a, L>(
    order: &'a [u32],
    starts: &'a [u32],
    links: &'a [Link<L>],
) -> impl Iterator<Item = (usize, &'a [Link<L>])> {
    let ends = starts.windows(2);
    (order.iter().zip(ends))
        .map(|(&node, at)| (node as usize, &links[at[0] as usize..at[1] as usize]))
}

#[inline(always)]
fn gather<L: Lane>(links: &[Link<L>], spins: &[Vector<L>]) -> [L; CHAINS] {
    let mut field = [L::ZERO; CHAINS];
    for link in links {
        let spin = spins[link.node as usize].0;
        field = each_lane(|lane| field[lane].plus(spin[lane].times(link.weight)));
    }
    field
}

impl<L: Lane, const KEEPS_FIELDS: bool> Chains for Sparse<L, KEEPS_FIELDS> {
    fn scatter(&mut self, rng: &mut Rng) {
        vectorised!(|_isa| {
            self.spins.scatter(rng);
            if KEEPS_FIELDS {
                self.sum_fields();
            }
        });
    }

    fn sweep(&mut self, temperature: f64, rng: &mut Rng) {
        vectorised!(|_isa| {
            let temperature = temperature * self.spins.scale;
            let mut thresholds = Thresholds::<L>::new(&self.spins.draws, temperature, rng);
            let (spins, fields) = (&mut self.spins.of_nodes[..], &mut self.fields[..]);
            for (node, links) in visits(&self.spins.order, &self.starts, &self.links) {
                let spin = spins[node].0;
                let field = match KEEPS_FIELDS {
                    true => fields[node].0,
                    false => gather(links, spins),
                };
                let change = thresholds.decide(spin, field);
                spins[node].0 = each_lane(|lane| spin[lane].plus(change[lane]));
                if KEEPS_FIELDS && change != [L::ZERO; CHAINS] {
                    for link in links {
                        let field = &mut fields[link.node as usize].0;
                        let old = *field;
                        *field = each_lane(|lane| old[lane].plus(change[lane].times(link.weight)));
                    }
                }
            }
        });
    }

    fn sides(&self) -> Vec<u16> {
        self.spins.sides()
    }

    fn cuts(&mut self) -> [i64; CHAINS] {
        vectorised!(|_isa| {
            if !KEEPS_FIELDS {
                self.fields.clone_from(&self.spins.of_nodes);
                self.sum_fields();
            }
            self.spins.cuts(|node| self.fields[node].0)
        })
    }
}
