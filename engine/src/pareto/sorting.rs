//! Non-dominated sorting, by the method of Zhang, Tian, Cheng and Jin (2015): in lexicographic order
//! no point is dominated by a later one, so each joins the first layer that does not dominate it.

use super::Point;
use super::columns::Columns;
use super::point::in_order;

/// Keeps its memory from one sorting to the next.
#[derive(Default)]
pub(crate) struct Sorter {
    /// The feasible points in lexicographic order, and then the others by rising violation.
    pub order: Vec<usize>,
    /// For each point, the number of its layer, from 0. Equal points share one.
    pub ranks: Vec<usize>,
    layers: Vec<Columns>,
}

impl Sorter {
    /// Infeasible points follow all the others, with a layer for each size of violation.
    pub fn sort(&mut self, points: &[Point]) {
        self.order.clear();
        self.order.extend(0..points.len());
        self.order.sort_unstable_by(|&a, &b| {
            let by_violation = points[a].violation.total_cmp(&points[b].violation);
            (by_violation.then_with(|| in_order(&points[a].all, &points[b].all))).then(a.cmp(&b))
        });
        self.ranks.resize(points.len(), 0);
        self.layers.iter_mut().for_each(Columns::clear);
        vectorised!(|_isa| self.assign(points));
    }

    #[inline(always)]
    fn assign(&mut self, points: &[Point]) {
        let (mut used, mut last) = (0, None::<usize>);
        for &index in &self.order {
            let point = &points[index];
            let is_alike = |other: &Point| {
                other.violation == point.violation
                    && (!point.is_feasible() || other.all == point.all)
            };
            let twin = last.replace(index).filter(|&it| is_alike(&points[it]));
            if let Some(twin) = twin {
                self.ranks[index] = self.ranks[twin];
                continue;
            }
            let mut rank = used;
            if point.is_feasible() {
                let mut low = 0;
                while low < rank {
                    let middle = (low + rank) / 2;
                    match self.layers[middle].covers(self.layers[middle].len(), &point.all) {
                        true => low = middle + 1,
                        false => rank = middle,
                    }
                }
                if rank == self.layers.len() {
                    self.layers.push(Columns::new(point.count));
                }
                let layer = &mut self.layers[rank];
                layer.insert(layer.len(), &point.all);
            }
            used = used.max(rank + 1);
            self.ranks[index] = rank;
        }
    }
}
