//! What one evaluation of several objectives finds.

use super::{Goal, MAX_OBJECTIVES};

/// A number for each objective, of which larger is better. The spare ones are zero.
pub(crate) type Values = [f64; MAX_OBJECTIVES];

/// A candidate as an algorithm sees it: larger is better in every objective, whatever its direction.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub(crate) all: Values,
    pub(crate) count: usize,
    pub(crate) violation: f64,
}

impl Point {
    /// Stands for a violation that is not a number, or for such a value.
    pub(crate) const BROKEN: f64 = 1e100;

    /// From values in the problem's own signs.
    #[inline]
    pub(crate) fn new(goals: &[Goal], values: &[f64], violation: f64) -> Self {
        let all = oriented(goals, values);
        let is_usable =
            all.iter().all(|it| it.is_finite()) && (0.0..=Self::BROKEN).contains(&violation);
        Self {
            all: if is_usable { all } else { Values::default() },
            count: goals.len(),
            violation: if is_usable { violation } else { Self::BROKEN },
        }
    }

    /// The objectives, with the minimised ones negated.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.all[..self.count]
    }

    /// How far the constraints are broken: zero if they all hold, otherwise positive.
    #[inline]
    pub fn violation(&self) -> f64 {
        self.violation
    }

    #[inline]
    pub(crate) fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }

    /// Whether it has the smaller violation or, if both are feasible, is better in an objective and
    /// worse in none.
    #[inline]
    pub fn dominates(&self, other: &Self) -> bool {
        if self.is_feasible() && other.is_feasible() {
            return covers(&self.all, &other.all, MAX_OBJECTIVES) && self.all != other.all;
        }
        self.violation < other.violation
    }
}

/// Negates the minimised values, which is its own reverse.
#[inline]
pub(crate) fn oriented(goals: &[Goal], values: &[f64]) -> Values {
    let mut all = Values::default();
    for ((out, goal), &value) in all.iter_mut().zip(goals).zip(values) {
        // Adding zero turns −0 into 0, so that equal values sort together.
        *out = goal.direction.orient(value) + 0.0;
    }
    all
}

/// Whether `a` is as good as `b` in each of the first `count` objectives.
#[inline(always)]
pub(crate) fn covers(a: &Values, b: &Values, count: usize) -> bool {
    (a[..count].iter().zip(b)).fold(true, |all, (a, b)| all & (a >= b))
}

/// The better one first, by the first objective in which they differ.
#[inline]
pub(crate) fn in_order(a: &Values, b: &Values) -> std::cmp::Ordering {
    b.partial_cmp(a).unwrap_or(std::cmp::Ordering::Equal)
}
