//! Points by objective, so that one point is held against many at once.

use super::{MAX_OBJECTIVES, Values};
use crate::simd::LANES;

#[derive(Clone, Debug)]
pub(super) struct Columns {
    columns: [Vec<f64>; MAX_OBJECTIVES],
    objectives: usize,
}

impl Columns {
    pub fn new(objectives: usize) -> Self {
        Self {
            columns: Default::default(),
            objectives,
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.columns[0].len()
    }

    #[inline(always)]
    pub fn all(&self) -> &[Vec<f64>] {
        &self.columns[..self.objectives]
    }

    #[inline]
    pub fn get(&self, index: usize) -> Values {
        let mut values = Values::default();
        for (value, column) in values.iter_mut().zip(self.all()) {
            *value = column[index];
        }
        values
    }

    pub fn clear(&mut self) {
        self.columns.iter_mut().for_each(Vec::clear);
    }

    #[inline]
    pub fn insert(&mut self, index: usize, values: &Values) {
        for (column, &value) in self.columns[..self.objectives].iter_mut().zip(values) {
            column.insert(index, value);
        }
    }

    /// Removes the points at these indices, which rise.
    pub fn remove(&mut self, indices: &[usize]) {
        for column in &mut self.columns[..self.objectives] {
            remove_all(column, indices);
        }
    }

    /// Whether a point before `end` is as good in every objective. The points must be by falling
    /// first objective, with none dominated, and those before `end` as good in the first.
    #[inline(always)]
    pub fn covers(&self, mut end: usize, values: &Values) -> bool {
        if self.objectives == 2 {
            return end > 0 && self.columns[1][end - 1] >= values[1];
        }
        // The nearest in the first objective are the likeliest.
        while end >= LANES {
            end -= LANES;
            if self.any_in_block(end, values, 1.0) {
                return true;
            }
        }
        let others = || self.all().iter().zip(values).skip(1);
        (0..end).any(|index| others().fold(true, |all, (column, &it)| all & (column[index] >= it)))
    }

    /// Lists the points from `start` on that `values` is as good as, under the same order.
    #[inline(always)]
    pub fn list_covered(&self, start: usize, values: &Values, covered: &mut Vec<usize>) {
        let is_covered = |&index: &usize| {
            (self.all().iter().zip(values)).all(|(column, &value)| value >= column[index])
        };
        covered.clear();
        if self.objectives == 2 {
            return covered.extend((start..self.len()).take_while(is_covered));
        }
        for first in (start..self.len()).step_by(LANES) {
            let end = self.len().min(first + LANES);
            if end < first + LANES || self.any_in_block(first, values, -1.0) {
                covered.extend((first..end).filter(is_covered));
            }
        }
    }

    /// Whether one of sixteen points is as good, or with a `sign` of −1 as bad, in all objectives but
    /// the first. A difference of two floats has the exact sign.
    #[inline(always)]
    fn any_in_block(&self, first: usize, values: &Values, sign: f64) -> bool {
        let mut least = [f64::INFINITY; LANES];
        for (column, &value) in self.all().iter().zip(values).skip(1) {
            for (least, &own) in least.iter_mut().zip(&column[first..first + LANES]) {
                let lead = (own - value) * sign;
                *least = if lead < *least { lead } else { *least };
            }
        }
        least.iter().fold(false, |any, &lead| any | (lead >= 0.0))
    }

    /// The indices, rising, of `count` points that stand for all. The best in each objective come
    /// first. Each further one is the point that leads the chosen ones by most, as a share of an
    /// objective's range.
    pub fn spread_out(&self, count: usize) -> Vec<usize> {
        if self.len() <= count {
            return (0..self.len()).collect();
        }
        let scale = |column: &Vec<f64>| {
            let least = column.iter().copied().fold(f64::INFINITY, f64::min);
            1.0 / (column[place_of_most(column)] - least).max(1e-300)
        };
        let scales: Vec<f64> = self.all().iter().map(scale).collect();
        let mut ends = self.all().iter().map(|column| place_of_most(column));
        let (mut gaps, mut leads) = (vec![f64::INFINITY; self.len()], vec![0.0; self.len()]);
        let mut chosen = Vec::with_capacity(count);
        while chosen.len() < count {
            let end = ends.find(|&end| gaps[end] >= 0.0);
            let next = end.unwrap_or_else(|| place_of_most(&gaps));
            vectorised!(|_isa| {
                leads.fill(0.0);
                for (column, &scale) in self.all().iter().zip(&scales) {
                    let own = column[next];
                    for (most, &value) in leads.iter_mut().zip(column) {
                        let lead = (value - own) * scale;
                        *most = if lead > *most { lead } else { *most };
                    }
                }
                for (gap, &lead) in gaps.iter_mut().zip(&leads) {
                    *gap = if lead < *gap { lead } else { *gap };
                }
            });
            gaps[next] = -1.0;
            chosen.push(next);
        }
        chosen.sort_unstable();
        chosen
    }
}

/// The first, if several are equal.
fn place_of_most(numbers: &[f64]) -> usize {
    let mut most = (0, f64::NEG_INFINITY);
    for (place, &number) in numbers.iter().enumerate() {
        if number > most.1 {
            most = (place, number);
        }
    }
    most.0
}

/// Removes the items at these indices, which rise.
pub(super) fn remove_all<T: Copy>(items: &mut Vec<T>, indices: &[usize]) {
    for (gone, &index) in indices.iter().enumerate() {
        let end = indices.get(gone + 1).copied().unwrap_or(items.len());
        items.copy_within(index + 1..end, index - gone);
    }
    items.truncate(items.len() - indices.len());
}
