//! Raises the bound by moving the prices: L-BFGS on the smoothed dual.
//!
//! A price that holds a quantity in a range has a kink at zero. As in OWL-QN (Andrew and Gao, 2007),
//! it stays there until one side pays, and a step that would cross zero stops at it.

use std::collections::VecDeque;

use super::Dual;
use crate::alarm::Alarm;

/// The steps that are remembered.
const MEMORY: usize = 12;

/// Where a region holds no timetable the prices grow without end, and would overflow.
const MAX_PRICE: f64 = 1e5;

/// A step, and how the quantities fell along it.
struct Step {
    moved: Vec<f64>,
    fall: Vec<f64>,
    product: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(to: &mut [f64], factor: f64, other: &[f64]) {
    to.iter_mut()
        .zip(other)
        .for_each(|(to, other)| *to += factor * other);
}

impl Dual<'_> {
    /// Solves at most so many times, and stops once the bound is `enough`, or a step gains less than
    /// `trifle` several times. Returns the best bound on the way. A region that is a point has no
    /// prices of its own.
    pub fn ascend(&mut self, solves: usize, enough: f64, trifle: f64, alarm: Alarm<'_>) -> f64 {
        self.mediate();
        self.solve();
        let mut best = self.bound;
        let give = self.give();
        let (mut steps, mut scale) = (VecDeque::<Step>::new(), 0.5);
        let (mut left, mut idle) = (solves, 0);
        while left > 0 && best < enough && idle < 4 && !alarm.has_rung() {
            let slopes: Vec<f64> = (0..give.len())
                .map(|at| if give[at] > 0.0 { self.slope(at) } else { 0.0 })
                .collect();
            let direction = self.direction(&slopes, &give, scale, &steps);
            let promise = dot(&direction, &slopes);
            let (from, quantities, before) =
                (self.prices.clone(), self.quantities.clone(), self.smoothed);
            let mut length = 1.0;
            let gain = loop {
                self.step(&from, &direction, length);
                self.solve();
                left = left.saturating_sub(1);
                best = best.max(self.bound);
                let gain = self.smoothed - before;
                if gain > 0.0 || best >= enough {
                    break gain;
                }
                if promise <= 0.0 || length < 1e-6 || alarm.has_rung() || gain.is_nan() {
                    self.prices.copy_from_slice(&from);
                    self.solve();
                    break 0.0;
                }
                // To the top of the parabola with that slope and that gain.
                let linear = promise * length;
                length *= (0.5 * linear / (linear - gain)).clamp(0.05, 0.5);
            };
            idle = if gain < trifle { idle + 1 } else { 0 };
            if gain <= 0.0 && steps.is_empty() {
                break;
            } else if gain <= 0.0 {
                steps.clear();
                continue;
            }
            let moved: Vec<f64> = self
                .prices
                .iter()
                .zip(&from)
                .map(|(now, then)| now - then)
                .collect();
            let fall: Vec<f64> = (0..give.len())
                .map(|at| {
                    if moved[at] == 0.0 {
                        0.0
                    } else {
                        quantities[at] - self.quantities[at]
                    }
                })
                .collect();
            let product = dot(&moved, &fall);
            let weighed: f64 = fall
                .iter()
                .zip(&give)
                .map(|(fall, give)| fall * fall * give)
                .sum();
            if product > 1e-3 * gain && weighed > 0.0 {
                scale = (product / weighed).min(10.0 * scale);
                steps.truncate(MEMORY - 1);
                steps.push_front(Step {
                    moved,
                    fall,
                    product,
                });
            } else {
                steps.clear();
                scale = (4.0 * scale).min(1e6);
            }
        }
        best
    }

    /// The least that a price may be.
    fn floor(&self, price: usize) -> f64 {
        match price.checked_sub(self.relaxation.first_side() + 3) {
            Some(spread) => self.chord(spread)[1] - self.chord(spread)[0],
            None => f64::NEG_INFINITY,
        }
    }

    fn has_kink(&self, price: usize) -> bool {
        let [low, high] = self.range(price);
        low < high
    }

    /// How fast the smoothed bound rises with a price, or 0 if neither way is uphill.
    fn slope(&self, at: usize) -> f64 {
        let [left, right] = self.range(at).map(|end| self.quantities[at] - end);
        match self.prices[at] {
            price if price <= self.floor(at) && price >= 0.0 => right.max(0.0),
            price if price <= self.floor(at) => left.max(0.0),
            0.0 => right.max(0.0) + left.min(0.0),
            ..0.0 => left,
            _ => right,
        }
    }

    fn direction(
        &self,
        slopes: &[f64],
        give: &[f64],
        scale: f64,
        steps: &VecDeque<Step>,
    ) -> Vec<f64> {
        let mut direction = slopes.to_vec();
        let mut factors = [0.0; MEMORY];
        for (step, factor) in steps.iter().zip(&mut factors) {
            *factor = dot(&step.moved, &direction) / step.product;
            add(&mut direction, -*factor, &step.fall);
        }
        direction
            .iter_mut()
            .zip(give)
            .for_each(|(it, give)| *it *= scale * give);
        for (step, factor) in steps.iter().zip(factors).rev() {
            let back = dot(&step.fall, &direction) / step.product;
            add(&mut direction, factor - back, &step.moved);
        }
        for (at, (way, &slope)) in direction
            .iter_mut()
            .zip(slopes)
            .enumerate()
            .skip(self.relaxation.groups.len())
        {
            let is_held =
                self.prices[at] <= self.floor(at) || self.prices[at] == 0.0 && self.has_kink(at);
            if give[at] == 0.0 || is_held && *way * slope <= 0.0 {
                *way = 0.0;
            }
        }
        direction
    }

    fn step(&mut self, from: &[f64], direction: &[f64], length: f64) {
        for ((price, before), way) in self.prices.iter_mut().zip(from).zip(direction) {
            let change = if way.is_finite() { length * way } else { 0.0 };
            *price = (before + change).clamp(-MAX_PRICE, MAX_PRICE);
        }
        for (at, &before) in from.iter().enumerate().skip(self.relaxation.groups.len()) {
            if self.prices[at] * before < 0.0 && self.has_kink(at) {
                self.prices[at] = 0.0;
            }
            self.prices[at] = self.prices[at].max(self.floor(at));
        }
    }

    /// For each price, about how far it must move to change its quantity by 1. It is 0 for a price
    /// that must not move.
    fn give(&self) -> Vec<f64> {
        let relaxation = self.relaxation;
        let mut bends = vec![0.0; self.prices.len()];
        for (at, column) in relaxation.columns.iter().enumerate() {
            let width = self.softness * column.size;
            // Wider than the smoothing itself: columns near a tie will reach it on the way.
            let bend = if at < relaxation.singles {
                let distance = self.margins[at] / (2.0 * width);
                0.25 / (width * (1.0 + distance * distance))
            } else {
                (0.02 + 2.0 * self.closed[at] * (1.0 - self.closed[at])) / width
            };
            for entry in &relaxation.entries[column.entries.clone()] {
                bends[entry.price as usize] += bend * entry.amount * entry.amount;
            }
        }
        for (bend, &(spread, _)) in bends.iter_mut().zip(&relaxation.groups) {
            *bend += 0.5 / (self.curvature(spread) * relaxation.per_group[spread]);
        }
        for (spread, [low, high]) in self.region.deviations.into_iter().enumerate() {
            if relaxation.per_group[spread] > 0.0 && low < high {
                let (side, curvature) = (relaxation.first_side() + spread, self.curvature(spread));
                bends[side] = 0.5 / curvature;
                bends[side + 3] = 0.25 * (low + high) * (low + high) / curvature;
            }
        }
        // A constraint that no free decision touches may be broken beyond repair.
        let constraints = relaxation.groups.len()..relaxation.first_side();
        bends[constraints]
            .iter_mut()
            .for_each(|bend| *bend = bend.max(1e-3));
        bends
            .iter()
            .map(|&bend| if bend > 0.0 { 1.0 / bend } else { 0.0 })
            .collect()
    }
}
