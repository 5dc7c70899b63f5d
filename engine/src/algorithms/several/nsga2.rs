//! NSGA-II: within a layer, points with distant neighbours go first.

use super::breeding::Breeder;
use super::generations::{Pool, Selection, evolve};
use crate::algorithms::Method;
use crate::{Fidelity, Rng};

pub(super) const NSGA2: Method = Method {
    describe: || {
        let mut description = super::family(
            "nsga2",
            "Non-dominated sorting genetic algorithm II",
            100,
        )
        .source(
            "Deb, Pratap, Agarwal and Meyarivan 2002",
            Fidelity::Reconstruction,
        )
        .doi("10.1109/4235.996017")
        .note("Follows the usual accounts, with a uniform crossover. Copies of a point rank last.");
        description.scores_generations = true;
        Breeder::describe(description)
    },
    run: |settings, search| evolve(Crowding::default(), settings, search),
};

#[derive(Default)]
struct Crowding {
    /// For each member of the pool.
    distances: Vec<f64>,
    along: Vec<(f64, usize)>,
}

impl Crowding {
    /// The sum over the objectives of the gap between a point's two neighbours, over the range.
    fn measure(&mut self, pool: &Pool<'_>, layer: &[usize]) {
        let first = &pool.points[layer[0]];
        for at in (0..first.count).filter(|_| first.is_feasible()) {
            self.along.clear();
            (self.along).extend(layer.iter().map(|&it| (pool.points[it].all[at], it)));
            (self.along).sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let (best, worst) = (self.along[0], self.along[layer.len() - 1]);
            if best.0 > worst.0 {
                for near in self.along.windows(3) {
                    self.distances[near[1].1] += (near[0].0 - near[2].0) / (best.0 - worst.0);
                }
                (self.distances[best.1], self.distances[worst.1]) = (f64::INFINITY, f64::INFINITY);
            }
        }
    }
}

impl Selection for Crowding {
    fn survive(&mut self, pool: &Pool<'_>, ranked: &mut [usize], size: usize, _: &mut Rng) {
        self.distances.clear();
        self.distances.resize(pool.points.len(), 0.0);
        let mut room = size;
        for layer in ranked.chunk_by_mut(|&a, &b| pool.ranks[a] == pool.ranks[b]) {
            self.measure(pool, layer);
            if layer.len() >= room {
                let distances = &self.distances;
                layer.sort_unstable_by(|&a, &b| {
                    distances[b].total_cmp(&distances[a]).then(a.cmp(&b))
                });
                break;
            }
            room -= layer.len();
        }
    }

    #[inline]
    fn wins(&self, pool: &Pool<'_>, a: usize, b: usize) -> bool {
        (pool.ranks[b], self.distances[a]) > (pool.ranks[a], self.distances[b])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::tests::points;

    #[test]
    fn the_most_crowded_point_of_the_last_layer_is_dropped() {
        let points = points(&[
            [10.0, 0.0],
            [9.0, 10.0],
            [8.0, 30.0],
            [2.0, 80.0],
            [0.0, 100.0],
        ]);
        let pool = Pool {
            points: &points,
            ranks: &[0; 5],
        };
        let (mut crowding, mut ranked) = (Crowding::default(), [0, 1, 2, 3, 4]);
        crowding.survive(&pool, &mut ranked, 4, &mut Rng::seeded(1));
        assert_eq!(crowding.distances[1..4], [0.5, 1.4, 1.5]);
        assert_eq!(ranked, [0, 4, 3, 2, 1]);
        assert!(crowding.wins(&pool, 3, 2) && !crowding.wins(&pool, 2, 3));
    }
}
