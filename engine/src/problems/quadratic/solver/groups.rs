//! Groups of nodes that change sides together, and the smaller graph that they make.

use super::graph::{Builder, Graph, Sides, sign};

/// Each node's group, and whether it is on the other side than the group's first node.
pub(super) struct Groups {
    places: Vec<(u32, bool)>,
    /// The nodes, group by group.
    members: Vec<u32>,
    starts: Vec<u32>,
}

impl Groups {
    /// The groups that the edges for which `ties` holds connect. It is given both ends and the
    /// weight, and answers whether the ends are to be on opposite sides. Where ties contradict
    /// each other, the first met counts.
    pub fn new(graph: &Graph, ties: impl Fn(usize, usize, i64) -> Option<bool>) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut places = vec![(UNSEEN, false); graph.nodes()];
        let (mut members, mut starts) = (Vec::with_capacity(graph.nodes()), vec![0]);
        for first in 0..graph.nodes() {
            if places[first].0 != UNSEEN {
                continue;
            }
            let (group, mut next) = (starts.len() as u32 - 1, members.len());
            places[first] = (group, false);
            members.push(first as u32);
            while let Some(&node) = members.get(next) {
                let (node, is_opposite) = (node as usize, places[node as usize].1);
                for (other, weight) in graph.row(node) {
                    if places[other].0 == UNSEEN
                        && let Some(differs) = ties(node, other, weight)
                    {
                        places[other] = (group, is_opposite ^ differs);
                        members.push(other as u32);
                    }
                }
                next += 1;
            }
            starts.push(members.len() as u32);
        }
        Self {
            places,
            members,
            starts,
        }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn first(&self, group: usize) -> usize {
        self.members[self.starts[group] as usize] as usize
    }

    pub fn members(&self, group: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let places = self.starts[group] as usize..self.starts[group + 1] as usize;
        self.members[places].iter().map(|&node| node as usize)
    }

    /// The graph with a node for each group. Its cuts differ by a constant from those that
    /// [`spread`](Self::spread) makes of them.
    pub fn contract(&self, graph: &Graph) -> Graph {
        let mut builder = Builder::new(self.len(), 0);
        for group in 0..self.len() {
            builder.push_row(self.members(group).flat_map(|node| {
                graph.row(node).map(move |(other, weight)| {
                    let (group, is_opposite) = self.places[other];
                    let turned = is_opposite != self.places[node].1;
                    (group as usize, weight * sign(turned))
                })
            }));
        }
        builder.finish()
    }

    /// The nodes' sides, from their groups'.
    pub fn spread(&self, sides: &[bool]) -> Sides {
        let side = |&(group, is_opposite): &(u32, bool)| sides[group as usize] ^ is_opposite;
        self.places.iter().map(side).collect()
    }
}

/// Gives `ours` the parts of `theirs` that are better, which makes it as good as either.
///
/// The nodes where the two differ fall into connected parts, and each part can take the better
/// side by itself. So can the parts where they agree, since a cut equals its mirror image.
pub(super) fn recombine(graph: &Graph, ours: &mut [bool], theirs: &[bool]) {
    let differs: Vec<bool> = ours.iter().zip(theirs).map(|(a, b)| a != b).collect();
    let parts = Groups::new(graph, |a, b, _| (differs[a] == differs[b]).then_some(false));
    let (mut gains, mut totals) = (vec![0; parts.len()], [0; 2]);
    for node in (0..graph.nodes()).filter(|&node| differs[node]) {
        for (other, weight) in graph.row(node) {
            let gain = weight * sign(ours[node] != ours[other]) * i64::from(!differs[other]);
            gains[parts.places[node].0 as usize] += gain;
            gains[parts.places[other].0 as usize] += gain;
        }
    }
    let kind = |part: usize| differs[parts.first(part)];
    for (part, gain) in gains.iter().enumerate() {
        totals[usize::from(kind(part))] += gain.max(&0);
    }
    let better = totals[1] >= totals[0];
    for part in (0..parts.len()).filter(|&part| gains[part] > 0 && kind(part) == better) {
        parts.members(part).for_each(|node| ours[node] ^= true);
    }
}
