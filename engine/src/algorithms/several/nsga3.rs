//! NSGA-III: within the last layer, points near the least used reference lines go first.

use super::breeding::Breeder;
use super::directions::directions;
use super::generations::{Pool, Selection, evolve};
use crate::algorithms::Method;
use crate::pareto::{MAX_OBJECTIVES, Point, Values};
use crate::{Fidelity, Rng};

pub(super) const NSGA3: Method = Method {
    describe: || {
        let mut description = super::family("nsga3", "Non-dominated sorting genetic algorithm III", 100)
            .source("Deb and Jain 2014", Fidelity::Reconstruction)
            .doi("10.1109/TEVC.2013.2281535")
            .note("Follows the usual accounts, with the operators of `nsga2`. Copies of a point rank last.")
            .note("There is a reference line for each individual: the finest lattice that fits, and fixed random ones.");
        description.scores_generations = true;
        Breeder::describe(description)
    },
    run: |settings, search| {
        let niches = Niches::new(settings.count("population"), search.objectives());
        evolve(niches, settings, search)
    },
};

struct Niches {
    /// By objective: each line's unit vector.
    lines: Vec<Vec<f64>>,
    ideal: Values,
    /// For each objective, the point so far that lies nearest to its axis.
    extremes: Vec<Point>,
    /// For each line, the survivors at it.
    counts: Vec<usize>,
    projections: Vec<f64>,
    /// The last layer's members, each with its line and its squared distance from that.
    waiting: Vec<(usize, f64, usize)>,
    /// The same with the count of its line before it joins, and a lot.
    turns: Vec<(usize, u64, usize)>,
}

impl Niches {
    fn new(count: usize, objectives: usize) -> Self {
        let all = directions(count, objectives);
        let length = |it: &Values| it.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
        let column = |at: usize| all.iter().map(|it| it[at] / length(it)).collect();
        Self {
            lines: (0..objectives).map(column).collect(),
            ideal: [f64::NEG_INFINITY; _],
            extremes: Vec::new(),
            counts: vec![0; count],
            projections: vec![0.0; count],
            waiting: Vec::new(),
            turns: Vec::new(),
        }
    }

    fn shortfalls(&self, point: &Point) -> Values {
        std::array::from_fn(|at| match at < point.count {
            true => self.ideal[at] - point.all[at],
            false => 0.0,
        })
    }

    /// What shortfalls are multiplied by, so that the plane through the extremes meets each axis at
    /// 1. Where there is no such plane, the worst of `considered` stands in.
    fn normalise(&mut self, pool: &Pool<'_>, considered: &[usize]) -> Values {
        let objectives = self.lines.len();
        let points = || considered.iter().map(|&index| &pool.points[index]);
        for point in points() {
            self.ideal = std::array::from_fn(|at| self.ideal[at].max(point.all[at]));
        }
        let per_range: Values = std::array::from_fn(|at| {
            let range = points().fold(0.0, |range, it| (self.ideal[at] - it.all[at]).max(range));
            if range > 1e-100 { 1.0 / range } else { 1.0 }
        });
        self.extremes.resize(objectives, pool.points[considered[0]]);
        for axis in 0..objectives {
            let off_axis = |point: &Point| {
                let shares = self
                    .shortfalls(point)
                    .into_iter()
                    .zip(per_range)
                    .enumerate();
                shares.fold(0.0, |most: f64, (at, (shortfall, scale))| {
                    most.max(shortfall * scale * if at == axis { 1e-6 } else { 1.0 })
                })
            };
            let all = points().copied().chain([self.extremes[axis]]);
            let nearest = (all.map(|it| (off_axis(&it), it))).min_by(|a, b| a.0.total_cmp(&b.0));
            self.extremes[axis] = nearest.map_or(self.extremes[axis], |(_, point)| point);
        }
        let mut rows = [Values::default(); MAX_OBJECTIVES];
        for (row, extreme) in rows.iter_mut().zip(&self.extremes) {
            let shortfalls = self.shortfalls(extreme);
            *row = std::array::from_fn(|at| shortfalls[at] * per_range[at]);
        }
        // An intercept beyond the worst point would crowd all points at a few lines.
        plane(&mut rows[..objectives]).map_or(per_range, |plane| {
            std::array::from_fn(|at| per_range[at] * plane[at].max(1.0))
        })
    }

    /// The nearest line, which is the one with the longest projection, and the squared distance.
    #[inline(always)]
    fn associate(&mut self, point: &Point, scales: &Values) -> (usize, f64) {
        let (shortfalls, mut square) = (self.shortfalls(point), 0.0);
        self.projections.fill(0.0);
        for ((column, shortfall), scale) in self.lines.iter().zip(shortfalls).zip(scales) {
            let share = shortfall * scale;
            square += share * share;
            for (projection, unit) in self.projections.iter_mut().zip(column) {
                *projection += unit * share;
            }
        }
        // The bits of floats from 0 up are in their order, and integers vectorise.
        let longest = self.projections.iter().map(|it| it.to_bits()).max();
        let line = (self.projections.iter()).position(|it| Some(it.to_bits()) == longest);
        let line = line.unwrap_or(0);
        (
            line,
            square - self.projections[line] * self.projections[line],
        )
    }
}

/// The coefficients of the plane on which each row's product with them is 1, if all are positive.
fn plane(rows: &mut [Values]) -> Option<Values> {
    let (size, mut sides) = (rows.len(), [1.0; MAX_OBJECTIVES]);
    for at in 0..size {
        let pivot = (at..size).max_by(|&a, &b| rows[a][at].abs().total_cmp(&rows[b][at].abs()))?;
        rows.swap(at, pivot);
        sides.swap(at, pivot);
        let own = Some(rows[at]).filter(|own| own[at].abs() > 1e-9)?;
        for other in (0..size).filter(|&other| other != at) {
            let times = rows[other][at] / own[at];
            rows[other] = std::array::from_fn(|column| rows[other][column] - times * own[column]);
            sides[other] -= times * sides[at];
        }
    }
    (0..size).for_each(|at| sides[at] /= rows[at][at]);
    (sides.iter().all(|it| (1e-9..1e6).contains(it))).then_some(sides)
}

impl Selection for Niches {
    fn survive(&mut self, pool: &Pool<'_>, ranked: &mut [usize], size: usize, rng: &mut Rng) {
        let last = pool.ranks[ranked[size - 1]];
        let start = ranked.partition_point(|&it| pool.ranks[it] < last);
        let end = ranked.partition_point(|&it| pool.ranks[it] <= last);
        if end == size
            || !ranked[..end]
                .iter()
                .all(|&it| pool.points[it].is_feasible())
        {
            return;
        }
        let scales = self.normalise(pool, &ranked[..end]);
        self.counts.fill(0);
        self.waiting.clear();
        vectorised!(|_isa| {
            for (place, &index) in ranked[..end].iter().enumerate() {
                let (line, distance) = self.associate(&pool.points[index], &scales);
                match place < start {
                    true => self.counts[line] += 1,
                    false => self.waiting.push((line, distance, index)),
                }
            }
        });
        // Taking from a least used line again and again comes to giving each member its turn at its
        // line, and taking by turn. An empty line takes its nearest first; all else is by lot.
        (self.waiting).sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.turns.clear();
        for queue in self.waiting.chunk_by_mut(|a, b| a.0 == b.0) {
            let count = self.counts[queue[0].0];
            rng.shuffle(&mut queue[usize::from(count == 0)..]);
            let turns = (count..).zip(&*queue);
            (self.turns).extend(turns.map(|(turn, it)| (turn, rng.next_u64(), it.2)));
        }
        self.turns.sort_unstable();
        for (place, turn) in ranked[start..end].iter_mut().zip(&self.turns) {
            *place = turn.2;
        }
    }

    /// Feasible parents are drawn at random.
    #[inline]
    fn wins(&self, pool: &Pool<'_>, a: usize, b: usize) -> bool {
        pool.points[a].violation < pool.points[b].violation
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::tests::points;

    #[test]
    fn each_line_gets_its_nearest_point_whatever_the_units() {
        let shares = [1.0, 0.95, 0.9, 0.55, 0.48, 0.1, 0.0];
        let points = points(&shares.map(|share| [1000.0 * share, 7.0 - share]));
        let pool = Pool {
            points: &points,
            ranks: &[0; 7],
        };
        let mut ranked = [0, 1, 2, 3, 4, 5, 6];
        Niches::new(3, 2).survive(&pool, &mut ranked, 3, &mut Rng::seeded(1));
        ranked[..3].sort_unstable();
        assert_eq!(ranked[..3], [0, 4, 6]);
    }

    #[test]
    fn the_plane_passes_through_the_extremes_unless_they_coincide() {
        let row = |a, b| [a, b, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        let found = plane(&mut [row(0.25, 0.125), row(0.0, 0.25)]).unwrap();
        assert_eq!(found[..2], [2.0, 4.0]);
        assert_eq!(plane(&mut [row(0.5, 0.5), row(0.5, 0.5)]), None);
    }
}
