//! What fronts are measured by.

use serde::{Deserialize, Serialize};

use super::columns::Columns;
use super::point::oriented;
use super::{Goal, MAX_VALUE, Pareto, Point, Sorter, max_points, volume};
use crate::Error;

/// The objectives of one instance, with the points that its fronts are held against. All values are
/// in the problem's own signs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ObjectiveSpace {
    /// The objectives.
    pub goals: Vec<Goal>,
    /// The corner from which hypervolumes are measured.
    pub reference_point: Vec<f64>,
    /// The whole true front, or nothing if it is not known.
    pub exact_front: Vec<Vec<f64>>,
}

impl ObjectiveSpace {
    /// The most points of an exact front.
    pub const MAX_EXACT_POINTS: usize = 100_000;

    /// The reference point is the given one, or else lies beyond the exact front, or else is the
    /// problem's. So no run or algorithm can move it.
    pub fn new(
        problem: &Pareto,
        reference_point: Option<Vec<f64>>,
        exact_front: Vec<Vec<f64>>,
    ) -> Result<Self, Error> {
        let mut space = Self {
            goals: problem.goals().to_vec(),
            reference_point: vec![0.0; problem.goals().len()],
            exact_front,
        };
        space.check()?;
        space.reference_point = match reference_point {
            Some(given) => given,
            None if space.exact_front.is_empty() => problem.reference_point()?,
            None => Self::beyond(&space.goals, &space.exact_front),
        };
        space.check().map(|()| space)
    }

    /// Checks what the other methods rely on.
    pub fn check(&self) -> Result<(), Error> {
        Goal::check_all(&self.goals)?;
        check_point("the reference point", &self.reference_point, &self.goals)?;
        if self.exact_front.len() > Self::MAX_EXACT_POINTS {
            let most = Self::MAX_EXACT_POINTS;
            return Err(Error::new(format!(
                "an exact front has at most {most} points"
            )));
        }
        let check = |it: &Vec<f64>| check_point("a point of the exact front", it, &self.goals);
        self.exact_front.iter().try_for_each(check)
    }

    /// The point that lies a tenth of the range of these beyond their worst value in each objective.
    /// Where they all agree, it lies a tenth of their value beyond, and at least 1.
    pub(super) fn beyond(goals: &[Goal], points: &[Vec<f64>]) -> Vec<f64> {
        let side = |(at, goal): (usize, &Goal)| {
            let values = || points.iter().map(|it| goal.direction.orient(it[at]));
            let worst = values().reduce(f64::min).unwrap_or(0.0);
            let margin = match (values().fold(worst, f64::max) - worst) / 10.0 {
                tenth if tenth > 0.0 => tenth,
                _ => (worst.abs() / 10.0).max(1.0),
            };
            (goal.direction.orient(worst - margin) + 0.0).clamp(-MAX_VALUE, MAX_VALUE)
        };
        goals.iter().enumerate().map(side).collect()
    }

    /// The hypervolume of any points.
    pub fn hypervolume<'a>(&self, points: impl IntoIterator<Item = &'a Vec<f64>>) -> f64 {
        let points = points.into_iter().map(|it| oriented(&self.goals, it));
        let reference = oriented(&self.goals, &self.reference_point);
        volume(points, &reference, self.goals.len())
    }

    /// That of the exact front, if it is known, and small enough to take only seconds.
    pub fn exact_hypervolume(&self) -> Option<f64> {
        let most = match self.goals.len() {
            ..4 => Self::MAX_EXACT_POINTS,
            objectives @ 4..7 => 10 * max_points(objectives, 1),
            objectives => 3 * max_points(objectives, 1),
        };
        ((1..=most).contains(&self.exact_front.len())).then(|| self.hypervolume(&self.exact_front))
    }

    /// Whether a point is better than the reference point in every objective, and so has a volume.
    pub fn is_inside(&self, point: &[f64]) -> bool {
        let mut sides = self.goals.iter().zip(point).zip(&self.reference_point);
        sides.all(|((goal, &value), &corner)| goal.direction.better(value, corner))
    }

    /// IGD+ (Ishibuchi, Masuda, Tanigaki and Nojima, 2015): the mean, over the exact front, of the
    /// distance to the nearest of `points`, in which only shortfalls count. Both must have a point.
    pub fn igd_plus<'a>(&self, points: impl IntoIterator<Item = &'a Vec<f64>>) -> Option<f64> {
        let points = columns(&self.goals, points);
        let mut squares = vec![0.0; points.len()];
        let mut distance = |exact: &Vec<f64>| {
            vectorised!(|_isa| {
                squares.fill(0.0);
                for (column, wanted) in points.all().iter().zip(oriented(&self.goals, exact)) {
                    for (square, &value) in squares.iter_mut().zip(column) {
                        let shortfall = if value < wanted { wanted - value } else { 0.0 };
                        *square += shortfall * shortfall;
                    }
                }
                // The bits of floats from 0 up are in their order, and integers vectorise.
                let least = squares.iter().map(|it| it.to_bits()).min();
                least.map(|it| f64::from_bits(it).sqrt())
            })
        };
        let total: f64 = self
            .exact_front
            .iter()
            .map(&mut distance)
            .sum::<Option<_>>()?;
        (!self.exact_front.is_empty()).then(|| total / self.exact_front.len() as f64)
    }
}

pub(crate) fn check_point(what: &str, point: &[f64], goals: &[Goal]) -> Result<(), Error> {
    if point.len() != goals.len() {
        let names: Vec<&str> = goals.iter().map(|it| it.name.as_str()).collect();
        return Err(Error::new(format!(
            "{what} needs one number for each of the {} objectives ({}), and has {}",
            goals.len(),
            names.join(", "),
            point.len()
        )));
    }
    match point.iter().find(|it| it.is_nan() || it.abs() > MAX_VALUE) {
        Some(value) => Err(Error::new(format!(
            "{what} has the value {value:e}, and the limit is {MAX_VALUE:e}; use a larger unit"
        ))),
        None => Ok(()),
    }
}

fn columns<'a>(goals: &[Goal], points: impl IntoIterator<Item = &'a Vec<f64>>) -> Columns {
    let mut columns = Columns::new(goals.len());
    for point in points {
        columns.insert(columns.len(), &oriented(goals, point));
    }
    columns
}

/// For each point, the number of its layer of non-dominated points, from 0.
pub fn ranks<'a>(goals: &[Goal], points: impl IntoIterator<Item = &'a Vec<f64>>) -> Vec<usize> {
    let points = points.into_iter().map(|it| Point::new(goals, it, 0.0));
    let mut sorter = Sorter::default();
    sorter.sort(&points.collect::<Vec<_>>());
    sorter.ranks
}

/// The indices, rising, of at most `count` points of a front that stand for all of it.
pub fn spread_out<'a>(
    goals: &[Goal],
    points: impl IntoIterator<Item = &'a Vec<f64>>,
    count: usize,
) -> Vec<usize> {
    columns(goals, points).spread_out(count)
}
