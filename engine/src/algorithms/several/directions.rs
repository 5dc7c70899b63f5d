//! Directions in the space of the objectives, and how near a point comes to the best along one.

use crate::Rng;
use crate::pareto::{Point, Values};

/// `count` sets of weights that add up to 1: the finest lattice of Das and Dennis (1998) that fits,
/// and then fixed random ones. With many objectives a lattice has few, and all on its faces.
pub(crate) fn directions(count: usize, objectives: usize) -> Vec<Values> {
    let size = |steps: usize| (1..objectives).fold(1, |size, more| size * (steps + more) / more);
    let steps = (1..).take_while(|&steps| size(steps) <= count).last();
    let mut all = Vec::with_capacity(count);
    if let Some(steps) = steps {
        lattice(&mut Values::default(), objectives, steps, steps, &mut all);
    }
    let mut rng = Rng::seeded(1);
    all.resize_with(count, || random_direction(objectives, &mut rng));
    all
}

fn lattice(weights: &mut Values, open: usize, left: usize, steps: usize, all: &mut Vec<Values>) {
    for taken in if open == 1 { left } else { 0 }..=left {
        weights[open - 1] = taken as f64 / steps as f64;
        match open {
            1 => all.push(*weights),
            _ => lattice(weights, open - 1, left - taken, steps, all),
        }
    }
}

/// Uniform over the weights that add up to 1.
pub(crate) fn random_direction(objectives: usize, rng: &mut Rng) -> Values {
    let mut weights = Values::default();
    weights[..objectives].fill_with(|| 1e-12 - libm::log(1.0 - rng.unit()));
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
}

/// The best value and the range of each objective, by which objectives in any units are compared.
pub(crate) struct Scales {
    best: Values,
    per_range: Values,
    objectives: usize,
}

impl Scales {
    /// Keeps a direction along one objective from being blind to the others.
    const LEAST_WEIGHT: f64 = 1e-3;

    pub fn new(objectives: usize) -> Self {
        Self {
            best: [f64::NEG_INFINITY; _],
            per_range: [1.0; _],
            objectives,
        }
    }

    #[inline]
    pub fn see(&mut self, point: &Point) {
        if point.is_feasible() {
            for (best, &value) in self.best.iter_mut().zip(point.values()) {
                *best = best.max(value);
            }
        }
    }

    /// Takes the ranges from the best so far to the worst of these.
    pub fn fit(&mut self, points: &[Point]) {
        points.iter().for_each(|point| self.see(point));
        for at in 0..self.objectives {
            let feasible = points.iter().filter(|it| it.is_feasible());
            let range = feasible.fold(0.0, |range, it| (self.best[at] - it.all[at]).max(range));
            if range > 1e-100 {
                self.per_range[at] = 1.0 / range;
            }
        }
    }

    /// The violation, and then the largest weighted shortfall from the best: Tchebycheff's measure,
    /// with a little of the sum to break ties. Less is better.
    #[inline]
    pub fn shortfall(&self, point: &Point, weights: &Values) -> (f64, f64) {
        if !point.is_feasible() {
            return (point.violation, 0.0);
        }
        let (mut most, mut sum) = (0.0, 0.0);
        for (at, &value) in point.values().iter().enumerate() {
            let weight = weights[at] + Self::LEAST_WEIGHT;
            let own = (self.best[at] - value) * self.per_range[at] * weight;
            (most, sum) = (if own > most { own } else { most }, sum + own);
        }
        (0.0, most + 0.01 * sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directions_are_as_many_as_asked_and_have_every_axis_if_they_can() {
        for (count, objectives) in [(2, 2), (100, 2), (91, 3), (100, 8), (3, 8), (2000, 8)] {
            let all = directions(count, objectives);
            let axes = all.iter().filter(|it| it.contains(&1.0)).count();
            assert_eq!(all.len(), count);
            assert_eq!(axes, if count < objectives { 0 } else { objectives });
            assert!((all.iter()).all(|it| (it.iter().sum::<f64>() - 1.0).abs() < 1e-12));
        }
        // Twelve steps in three objectives are the 91 of the NSGA-III paper.
        let is_twelfths = |it: &Values| {
            it.iter()
                .all(|w| ((w * 12.0).round() - w * 12.0).abs() < 1e-9)
        };
        assert!(directions(91, 3).iter().all(is_twelfths));
    }
}
