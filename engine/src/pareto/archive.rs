//! The front of a run so far.

use super::columns::{Columns, remove_all};
use super::{Values, max_points};
use crate::Bits;

/// Feasible solutions of which none is as good as another in every objective, by falling first
/// objective. Of solutions with the same values, the first stays.
pub(crate) struct Archive {
    points: Columns,
    /// For each point, the place of its bits in `solutions`.
    places: Vec<usize>,
    solutions: Vec<Bits>,
    free_places: Vec<usize>,
    leaving: Vec<usize>,
    bits: usize,
    /// The most that a run reports. It holds up to twice as many, so that it is seldom thinned.
    most: usize,
}

impl Archive {
    pub fn new(objectives: usize, bits: usize) -> Self {
        Self {
            points: Columns::new(objectives),
            places: Vec::new(),
            solutions: Vec::new(),
            free_places: Vec::new(),
            leaving: Vec::new(),
            bits,
            most: max_points(objectives, bits),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn values(&self, index: usize) -> Values {
        self.points.get(index)
    }

    #[inline]
    pub fn bits(&self, index: usize) -> &Bits {
        &self.solutions[self.places[index]]
    }

    /// Whether a member is as good in every objective.
    #[inline]
    pub fn covers(&self, values: &Values) -> bool {
        let end = self.points.all()[0].partition_point(|&first| first >= values[0]);
        match self.points.all().len() {
            2 => self.points.covers(end, values),
            _ => vectorised!(|_isa| self.points.covers(end, values)),
        }
    }

    /// Adds a point that is not [covered](Self::covers), and returns the place for its bits.
    pub fn add(&mut self, values: &Values) -> &mut Bits {
        if self.len() >= 2 * self.most {
            let mut kept = self.reported().into_iter().peekable();
            self.leaving.clear();
            (self.leaving).extend((0..self.len()).filter(|it| kept.next_if_eq(it).is_none()));
            self.remove_leaving();
        }
        let start = self.points.all()[0].partition_point(|&first| first > values[0]);
        vectorised!(|_isa| self.points.list_covered(start, values, &mut self.leaving));
        self.remove_leaving();
        let place = self.free_places.pop().unwrap_or_else(|| {
            self.solutions.push(Bits::zeros(self.bits));
            self.solutions.len() - 1
        });
        self.points.insert(start, values);
        self.places.insert(start, place);
        &mut self.solutions[place]
    }

    /// The indices of the members that a run reports if it ends now.
    pub fn reported(&self) -> Vec<usize> {
        self.points.spread_out(self.most)
    }

    fn remove_leaving(&mut self) {
        (self.free_places).extend(self.leaving.iter().map(|&index| self.places[index]));
        self.points.remove(&self.leaving);
        remove_all(&mut self.places, &self.leaving);
    }
}
