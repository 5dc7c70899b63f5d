//! What the nearest of a shortlist predict.
//!
//! Rows that tie for the last places share those places equally, so the order of the rows changes
//! nothing. A tied vote goes to the class that sorts first, as in scikit-learn.

use super::points::Point;
use super::space::{Space, Subset};

/// Squared distances tie within this share of their size. Equal ones differ by their rounding, as
/// 0.3 − 0.2 does from 0.2 − 0.1.
const TIE: f64 = 1e-9;

/// One thread's buffers.
pub(super) struct Vote<'a> {
    space: &'a Space,
    subset: &'a Subset,
    candidates: &'a [Point],
    neighbours: u32,
    /// Those of the list.
    distances: Vec<f64>,
    /// The smallest of them in rising order, each with its rows.
    nearest: Vec<(f64, u32)>,
    /// By class, and all zero between votes.
    tally: Vec<u32>,
}

/// The distances that tie for the last places, and how many rows take how many places.
struct Border {
    low: f64,
    high: f64,
    rows: u32,
    places: u32,
}

impl<'a> Vote<'a> {
    pub fn new(
        space: &'a Space,
        subset: &'a Subset,
        candidates: &'a [Point],
        neighbours: usize,
    ) -> Self {
        Self {
            space,
            subset,
            candidates,
            neighbours: neighbours as u32,
            distances: Vec::new(),
            nearest: Vec::with_capacity(neighbours + 1),
            tally: vec![0; space.classes.unwrap_or(0)],
        }
    }

    /// The class or the amount of the row at `place`. The list holds its neighbours and their ties.
    pub fn predict(&mut self, place: usize, list: &[u32]) -> f64 {
        let candidates = self.candidates;
        let points = list.iter().map(|&at| &candidates[at as usize]);
        if self.space.classes.is_some()
            && let Some(class) = self.without_distances(points.clone())
        {
            return class;
        }
        let border = self.border(place, points.clone());
        // In parts of which a whole vote has `border.rows`.
        let weighted = points
            .zip(&self.distances)
            .map(|(point, &distance)| match distance {
                _ if distance < border.low => (point, border.rows),
                _ if distance <= border.high => (point, border.places),
                _ => (point, 0),
            });
        if self.space.classes.is_some() {
            let votes = weighted.map(|(point, weight)| (point, weight * point.rows));
            return count(&mut self.tally, votes).class;
        }
        let (mut sum, mut whole) = (0.0, 0);
        for (point, weight) in weighted.filter(|&(_, weight)| weight > 0) {
            sum += point.target * f64::from(weight);
            whole += point.rows * weight;
        }
        sum / f64::from(whole)
    }

    /// The class that wins whichever rows of the list are the nearest, if there is one.
    fn without_distances<'p>(
        &mut self,
        points: impl Iterator<Item = &'p Point> + Clone,
    ) -> Option<f64> {
        let winner = count(&mut self.tally, points.map(|point| (point, point.rows)));
        let others = winner.all_votes - winner.votes;
        (winner.all_votes <= self.neighbours || 2 * others < self.neighbours)
            .then_some(winner.class)
    }

    fn border<'p>(
        &mut self,
        place: usize,
        points: impl Iterator<Item = &'p Point> + Clone,
    ) -> Border {
        let (space, subset, most) = (self.space, self.subset, self.neighbours as usize);
        let measure = |point: &Point| space.distance(subset, place, point.place as usize);
        self.distances.clear();
        self.distances.extend(points.clone().map(measure));
        self.nearest.clear();
        for (point, &distance) in points.clone().zip(&self.distances) {
            if self.nearest.len() < most || distance < self.nearest[most - 1].0 {
                let at = self.nearest.partition_point(|&(it, _)| it <= distance);
                self.nearest.insert(at, (distance, point.rows));
                self.nearest.truncate(most);
            }
        }
        // Where the other folds have too few rows, all of them vote.
        let (mut last, mut counted) = (0.0, 0);
        for &(distance, rows) in &self.nearest {
            if counted < self.neighbours {
                (last, counted) = (distance, counted + rows);
            }
        }
        let mut border = Border {
            low: last * (1.0 - TIE),
            high: last * (1.0 + TIE),
            rows: 0,
            places: counted.min(self.neighbours),
        };
        for (point, &distance) in points.zip(&self.distances) {
            if distance < border.low {
                border.places -= point.rows;
            } else if distance <= border.high {
                border.rows += point.rows;
            }
        }
        border
    }
}

struct Winner {
    class: f64,
    votes: u32,
    all_votes: u32,
}

fn count<'p>(tally: &mut [u32], votes: impl Iterator<Item = (&'p Point, u32)> + Clone) -> Winner {
    // The votes so far, above the class reversed: the largest has the most votes and the lowest code.
    let (mut leader, mut all_votes) = (0, 0);
    for (point, votes) in votes.clone() {
        let class = point.target as u32;
        tally[class as usize] += votes;
        all_votes += votes;
        leader = leader.max(u64::from(tally[class as usize]) << 32 | u64::from(!class));
    }
    votes.for_each(|(point, _)| tally[point.target as u32 as usize] = 0);
    Winner {
        class: f64::from(!(leader as u32)),
        votes: (leader >> 32) as u32,
        all_votes,
    }
}
