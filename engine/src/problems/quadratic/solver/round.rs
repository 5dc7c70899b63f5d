//! One round of the search: anneal, join what the chains agree on, and anneal what is left.

use super::Host;
use super::chains::{self, CHAINS, Chains, Layout};
use super::cooling::Cooling;
use super::graph::{Graph, Sides};
use super::groups::{Groups, recombine};
use super::reduce::Reduced;
use crate::Rng;

/// Sweeps at no temperature, which end a cooling.
const QUENCHES: usize = 2;
/// Combining the chains costs about this many sweeps, so a shorter cooling goes without.
pub(super) const SWEEPS_TO_COMBINE: u64 = 200;
/// The share of a round's time that goes to its cooling. The smaller graphs have the rest.
const COOLING_SHARE: f64 = 0.8;
/// Joining nodes must leave fewer than this share of them, and gives a cooling of at most so many
/// sweeps for each that is left.
const JOINED_SHARE: f64 = 0.6;
const SWEEPS_PER_JOINED_NODE: u64 = 10;

/// How a round is to go.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// The most in each of its coolings.
    pub sweeps: u64,
    /// The host's progress by which it must be over.
    pub ends_at: f64,
    /// The share of the temperatures that it leaves out, from the hottest.
    pub skips: f64,
}

/// Does rounds on a graph that has edges.
pub(super) struct Annealer<'a> {
    graph: &'a Graph,
    chains: Box<dyn Chains>,
    cooling: Cooling,
}

impl<'a> Annealer<'a> {
    pub fn new(graph: &'a Graph, rng: &mut Rng) -> Option<Self> {
        (graph.edges() > 0).then(|| Self {
            graph,
            chains: chains::new(graph, Layout::fastest_for(graph), rng),
            cooling: Cooling::new(graph),
        })
    }

    /// The best cut that the round finds, or has found when the host ends it.
    pub fn round(&mut self, plan: Plan, rng: &mut Rng, host: &mut dyn Host) -> Sides {
        let (nodes, start) = (self.graph.nodes(), host.progress());
        let span = COOLING_SHARE * (plan.ends_at - start);
        let (mut sweeps, mut cooled) = (0, 0.0f64);
        self.chains.scatter(rng);
        while cooled < 1.0 && host.pay(nodes) {
            let temperature = self.cooling.at(plan.skips + (1.0 - plan.skips) * cooled);
            self.chains.sweep(temperature, rng);
            sweeps += 1;
            cooled = (sweeps as f64 / plan.sweeps as f64).max((host.progress() - start) / span);
        }
        for _ in (0..QUENCHES).take_while(|_| host.pay(nodes)) {
            self.chains.sweep(0.0, rng);
        }
        let (sides, cuts) = (self.chains.sides(), self.chains.cuts());
        let mut order = Vec::from_iter(0..CHAINS);
        order.sort_by_key(|&chain| -cuts[chain]);
        order.truncate(if sweeps < SWEEPS_TO_COMBINE {
            1
        } else {
            CHAINS
        });
        let side_in = |chain: usize| sides.iter().map(|all| all >> chain & 1 == 1).collect();
        let parents: Vec<Sides> = order.into_iter().map(side_in).collect();
        combine(self.graph, &parents, Plan { sweeps, ..plan }, rng, host)
    }
}

/// A cut as good as the first of up to sixteen `parents`, which come best first.
///
/// Neighbours on which the best parents agree are joined into one node, as in the genetic
/// renormalisation of Houdayer and Martin (1999). A flip in that smaller graph moves a whole group.
pub(super) fn combine(
    graph: &Graph,
    parents: &[Sides],
    plan: Plan,
    rng: &mut Rng,
    host: &mut dyn Host,
) -> Sides {
    let mut best = parents[0].clone();
    for parent in parents[1..].iter().take_while(|_| host.pay(graph.nodes())) {
        recombine(graph, &mut best, parent);
    }
    let counts = std::iter::successors(Some(parents.len()), |count| Some(count / 2));
    let groups = (counts.take_while(|&count| count > 1 && host.pay(graph.nodes())))
        .map(|count| agreed_by(graph, &parents[..count]))
        .find(|groups| (groups.len() as f64) < JOINED_SHARE * graph.nodes() as f64);
    if let Some(groups) = groups {
        let smaller = Reduced::new(groups.contract(graph));
        let nodes = smaller.graph.nodes();
        let plan = Plan {
            sweeps: plan.sweeps.min(SWEEPS_PER_JOINED_NODE * nodes as u64),
            skips: 0.0,
            ..plan
        };
        let sides = Annealer::new(&smaller.graph, rng)
            .map_or_else(|| vec![false; nodes], |mut it| it.round(plan, rng, host));
        recombine(graph, &mut best, &groups.spread(&smaller.restore(&sides)));
    }
    best
}

/// The groups of neighbours that each parent has as the first one does, or in its mirror image.
fn agreed_by(graph: &Graph, parents: &[Sides]) -> Groups {
    let first = &parents[0];
    let differences = |node: usize| {
        let differs = parents.iter().map(|parent| parent[node] != first[node]);
        differs.fold(0u16, |all, differs| all << 1 | u16::from(differs))
    };
    let differences: Vec<u16> = (0..graph.nodes()).map(differences).collect();
    Groups::new(graph, |a, b, _| {
        (differences[a] == differences[b]).then(|| first[a] != first[b])
    })
}
