//! Exact reductions: nodes whose best side follows from their neighbours' are taken out.

use super::graph::{Builder, Graph, Sides};
use super::groups::Groups;

/// A step copies the graph, so it must remove a node for this many nodes and edges that there are.
const SIZE_PER_REMOVAL: usize = 1000;
/// Replacing stars doubles the weights, which must leave room for sums of them.
const MAX_TOTAL_STRENGTH: i64 = 1 << 59;

/// A graph whose best cut gives the best cut of a larger one.
pub(super) struct Reduced {
    pub graph: Graph,
    steps: Vec<Step>,
}

enum Step {
    Joined(Groups),
    Starred(Stars),
}

impl Reduced {
    pub fn new(graph: Graph) -> Self {
        let (mut graph, mut steps) = (graph.without_spare_zeros(), Vec::new());
        loop {
            let least = 1 + (graph.nodes() + graph.edges()) / SIZE_PER_REMOVAL;
            let smaller = if let Some(groups) = followers(&graph, least) {
                let smaller = groups.contract(&graph);
                steps.push(Step::Joined(groups));
                smaller
            } else if let Some(stars) = Stars::find(&graph, least) {
                let smaller = stars.replace(&graph);
                steps.push(Step::Starred(stars));
                smaller
            } else {
                return Self { graph, steps };
            };
            graph = smaller.without_spare_zeros();
        }
    }

    /// The sides here of those in the graph that was reduced.
    pub fn project(&self, sides: Sides) -> Sides {
        let apply = |sides: Sides, step: &Step| match step {
            Step::Joined(groups) => (0..groups.len())
                .map(|it| sides[groups.first(it)])
                .collect(),
            Step::Starred(stars) => (stars.fates.iter().zip(sides))
                .filter_map(|(fate, side)| matches!(fate, Fate::Node(_)).then_some(side))
                .collect(),
        };
        self.steps.iter().fold(sides, apply)
    }

    /// The sides in the graph that was reduced.
    pub fn restore(&self, sides: &[bool]) -> Sides {
        let undo = |sides: Sides, step: &Step| match step {
            Step::Joined(groups) => groups.spread(&sides),
            Step::Starred(stars) => stars.restore(&sides),
        };
        self.steps.iter().rev().fold(sides.to_vec(), undo)
    }
}

/// Ties each node with an edge that outweighs all its others to that neighbour.
///
/// A node follows one neighbour at most, so a group is a tree, or else a lone ring of equal
/// weights. Leaving out any one tie of such a ring loses nothing.
fn followers(graph: &Graph, least: usize) -> Option<Groups> {
    let leader = |node| {
        let sizes = graph.weights(node).iter().map(|weight| weight.abs());
        let (most, total) =
            sizes.fold((0, 0), |(most, total), size| (size.max(most), total + size));
        let mut row = graph.row(node);
        (2 * most >= total).then(|| row.find(|(_, weight)| weight.abs() == most))?
    };
    let leaders: Vec<_> = (0..graph.nodes()).map(leader).collect();
    if leaders.iter().flatten().count() < least {
        return None;
    }
    let follows = |a: usize, b| leaders[a].is_some_and(|(leader, _)| leader == b);
    let ties = |a, b, weight| (follows(a, b) || follows(b, a)).then_some(weight > 0);
    Some(Groups::new(graph, ties))
}

/// Nodes with three neighbours at most, no two of them adjacent. The best that such a star adds to
/// a cut is what a triangle between its neighbours adds, and a constant.
struct Stars {
    fates: Vec<Fate>,
    /// The neighbours, by their new numbers, and the weights. A missing one weighs nothing.
    rays: Vec<[(u32, i64); 3]>,
}

#[derive(Clone, Copy)]
enum Fate {
    Node(u32),
    Star(u32),
}

impl Stars {
    fn find(graph: &Graph, least: usize) -> Option<Self> {
        let (mut fates, mut centres) = (Vec::with_capacity(graph.nodes()), Vec::new());
        for node in 0..graph.nodes() {
            let is_star = |(other, _)| matches!(fates.get(other), Some(&Fate::Star(_)));
            if graph.degree(node) <= 3 && !graph.row(node).any(is_star) {
                fates.push(Fate::Star(centres.len() as u32));
                centres.push(node);
            } else {
                fates.push(Fate::Node((node - centres.len()) as u32));
            }
        }
        let strengths = (0..graph.nodes()).map(|node| graph.strength(node));
        if centres.len() < least || strengths.sum::<i64>() > MAX_TOTAL_STRENGTH {
            return None;
        }
        let rays_of = |&centre: &usize| {
            let mut rays = [(0, 0); 3];
            for (ray, (other, weight)) in rays.iter_mut().zip(graph.row(centre)) {
                let (Fate::Node(number) | Fate::Star(number)) = fates[other];
                *ray = (number, weight);
            }
            rays
        };
        let rays = centres.iter().map(rays_of).collect();
        Some(Self { fates, rays })
    }

    /// The graph with triangles for stars, and all weights doubled.
    fn replace(&self, graph: &Graph) -> Graph {
        let mut builder = Builder::new(graph.nodes() - self.rays.len(), graph.edges());
        for (node, &fate) in self.fates.iter().enumerate() {
            let Fate::Node(own) = fate else { continue };
            let edges = |(other, weight): (usize, i64)| match self.fates[other] {
                Fate::Node(other) => [(other as usize, 2 * weight), (0, 0)],
                Fate::Star(star) => triangle_from(own, self.rays[star as usize]),
            };
            let row = graph.row(node).flat_map(edges);
            builder.push_row(row.filter(|&(_, weight)| weight != 0));
        }
        builder.finish()
    }

    fn restore(&self, sides: &[bool]) -> Sides {
        let side = |&fate: &Fate| match fate {
            Fate::Node(node) => sides[node as usize],
            Fate::Star(star) => {
                let rays = self.rays[star as usize].iter().filter(|ray| ray.1 != 0);
                let pull = |&(node, weight): &(u32, i64)| match sides[node as usize] {
                    true => -weight,
                    false => weight,
                };
                rays.map(pull).sum::<i64>() > 0
            }
        };
        self.fates.iter().map(side).collect()
    }
}

/// The two sides of a star's triangle that meet at `corner`, with twice their weights.
fn triangle_from(corner: u32, mut rays: [(u32, i64); 3]) -> [(usize, i64); 2] {
    let own = rays.iter().position(|ray| ray.0 == corner);
    rays.swap(0, own.unwrap_or(0));
    let [(_, a), (second, b), (third, c)] = rays;
    // What the star adds with its neighbours all on one side, and with each of them apart.
    let together = (a + b + c).max(0);
    let [a_apart, b_apart, c_apart] = [a.max(b + c), b.max(a + c), c.max(a + b)];
    [
        (second as usize, a_apart + b_apart - c_apart - together),
        (third as usize, a_apart + c_apart - b_apart - together),
    ]
}
