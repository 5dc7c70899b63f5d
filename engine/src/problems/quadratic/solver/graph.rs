//! The one form that the solver works on: a graph whose cut is to be as heavy as possible.

/// The side of the cut that each node is on.
pub(super) type Sides = Vec<bool>;

/// Each edge is in the rows of both its ends. None is a loop, is listed twice or weighs nothing.
pub(super) struct Graph {
    starts: Vec<usize>,
    neighbours: Vec<u32>,
    weights: Vec<i64>,
}

impl Graph {
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn edges(&self) -> usize {
        self.neighbours.len() / 2
    }

    #[inline]
    pub fn weights(&self, node: usize) -> &[i64] {
        &self.weights[self.starts[node]..self.starts[node + 1]]
    }

    #[inline]
    pub fn degree(&self, node: usize) -> usize {
        self.weights(node).len()
    }

    /// The most that moving a node can change the cut by.
    pub fn strength(&self, node: usize) -> i64 {
        self.weights(node).iter().map(|weight| weight.abs()).sum()
    }

    /// A node's neighbours, with the weights of the edges to them.
    #[inline]
    pub fn row(&self, node: usize) -> impl Iterator<Item = (usize, i64)> + Clone {
        let neighbours = self.neighbours[self.starts[node]..].iter();
        (neighbours.zip(self.weights(node))).map(|(&other, &weight)| (other as usize, weight))
    }

    pub fn cut(&self, sides: &[bool]) -> i64 {
        let across = |(other, weight): (usize, i64)| weight * i64::from(!sides[other]);
        let ones = (0..self.nodes()).filter(|&node| sides[node]);
        ones.map(|node| self.row(node).map(across).sum::<i64>())
            .sum()
    }

    /// Divides the weights by the highest power of two that they share.
    pub fn without_spare_zeros(mut self) -> Self {
        let all = self.weights.iter().fold(0, |all, weight| all | weight);
        if all != 0 && all % 2 == 0 {
            let zeros = all.trailing_zeros();
            self.weights.iter_mut().for_each(|weight| *weight >>= zeros);
        }
        self
    }
}

/// −1 if `is_negative`, and otherwise 1.
#[inline(always)]
pub(super) fn sign(is_negative: bool) -> i64 {
    1 - 2 * i64::from(is_negative)
}

/// Makes a graph row by row, and adds up parallel edges. Each must be given from both ends.
pub(super) struct Builder {
    graph: Graph,
    /// For each node, one more than the last place where it is a neighbour.
    seen: Vec<u32>,
}

impl Builder {
    pub fn new(nodes: usize, edges: usize) -> Self {
        let mut starts = Vec::with_capacity(nodes + 1);
        starts.push(0);
        Self {
            graph: Graph {
                starts,
                neighbours: Vec::with_capacity(2 * edges),
                weights: Vec::with_capacity(2 * edges),
            },
            seen: vec![0; nodes],
        }
    }

    pub fn push_row(&mut self, row: impl Iterator<Item = (usize, i64)>) {
        let node = self.graph.nodes();
        let Graph {
            starts,
            neighbours,
            weights,
        } = &mut self.graph;
        let start = weights.len();
        // Copying the row whole and then merging in place is faster than a test before each push.
        let mut lists = (std::mem::take(neighbours), std::mem::take(weights));
        lists.extend(row.map(|(other, weight)| (other as u32, weight)));
        (*neighbours, *weights) = lists;
        let kept = merge(node, start, neighbours, weights, &mut self.seen);
        neighbours.truncate(kept);
        weights.truncate(kept);
        if weights[start..].contains(&0) {
            let mut kept = start;
            for place in start..weights.len() {
                self.seen[neighbours[place] as usize] = 0;
                (neighbours[kept], weights[kept]) = (neighbours[place], weights[place]);
                kept += usize::from(weights[place] != 0);
            }
            neighbours.truncate(kept);
            weights.truncate(kept);
        }
        starts.push(weights.len());
    }

    pub fn finish(self) -> Graph {
        self.graph
    }
}

/// Adds up the parallel edges from `start` on, and drops the loops. Returns the new length.
fn merge(
    node: usize,
    start: usize,
    neighbours: &mut [u32],
    weights: &mut [i64],
    seen: &mut [u32],
) -> usize {
    let mut kept = start;
    for place in start..neighbours.len() {
        let (other, weight) = (neighbours[place], weights[place]);
        match seen[other as usize] as usize {
            _ if other as usize == node => {}
            after if after > start => weights[after - 1] += weight,
            _ => {
                (neighbours[kept], weights[kept]) = (other, weight);
                kept += 1;
                seen[other as usize] = kept as u32;
            }
        }
    }
    kept
}
