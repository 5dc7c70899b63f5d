//! One part of the search space: its bound, and how it is split.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Dual, Region, Relaxation, disorders};
use crate::air::tally::Tally;
use crate::alarm::Alarm;
use crate::{Bits, Score};

/// A bound within this share of the best fitness proves it.
const CLOSE_ENOUGH: f64 = 1e-5;
/// More than any fitness.
pub(super) const IMPOSSIBLE: f64 = 1.001;
const MIN_SOFTNESS: f64 = 1e-6;
/// The effort for one node. Its children go on from its prices.
const SOLVES: usize = 25;
/// A region whose error is less than this share of the gap is not what keeps the gap open.
const MINOR: f64 = 0.03;

/// The bound at which a node can hold nothing better than a fitness.
pub(super) fn cutoff(fitness: Option<f64>) -> f64 {
    fitness.map_or(IMPOSSIBLE, |it| it * (1.0 - CLOSE_ENOUGH) - 1e-9)
}

/// The timetables in a region that obey some fixed decisions.
#[derive(Clone, Debug)]
pub(in crate::air) struct Node {
    pub(super) bound: f64,
    region: Region,
    fixings: Vec<(usize, bool)>,
    /// Where the ascent starts.
    prices: Arc<[f32]>,
    softness: f64,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// What has become of a node.
pub(in crate::air) struct Expansion {
    /// The node's bound when it was taken.
    pub(super) taken: f64,
    pub(super) children: Vec<Node>,
    /// Its bound, if it is not worth splitting.
    pub(super) settled: f64,
    /// The best timetable, if all were tried.
    pub found: Option<(Bits, Score)>,
}

impl Node {
    /// All timetables, unless the constraints on spreads leave none.
    pub(super) fn root(relaxation: &Relaxation<'_>, softness: f64) -> Option<Self> {
        Some(Self {
            bound: 0.0,
            region: Region::WHOLE.narrowed(relaxation.model)?,
            fixings: Vec::new(),
            prices: vec![0.0; relaxation.price_count()].into(),
            softness,
        })
    }

    /// About its memory, in words of four bytes.
    pub(super) fn words(&self) -> usize {
        self.prices.len() + 4 * self.fixings.len() + 64
    }

    /// Bounds the node, and splits it if it may still beat the fitness. The dual keeps its solution.
    pub fn expand(
        mut self,
        dual: &mut Dual<'_>,
        fitness: Option<f64>,
        alarm: Alarm<'_>,
    ) -> Expansion {
        let (taken, enough) = (self.bound, cutoff(fitness));
        (dual.region, dual.softness) = (self.region, self.softness);
        dual.fixings.clone_from(&self.fixings);
        dual.prices = self.prices.iter().map(|&it| it.into()).collect();
        let trifle = 1e-3 * (fitness.unwrap_or(taken) - taken).min(self.softness);
        self.bound = taken.max(dual.ascend(SOLVES, enough, trifle, alarm));
        self.prices = dual.prices.iter().map(|&it| it as f32).collect();
        let mut expansion = Expansion {
            taken,
            children: Vec::new(),
            settled: f64::INFINITY,
            found: None,
        };
        if self.bound >= enough {
            expansion.settled = self.bound;
        } else if let Some(rows) = self.last_rows(dual.relaxation) {
            expansion.found = self.try_all(dual.relaxation, &rows);
            expansion.settled = expansion
                .found
                .as_ref()
                .map_or(f64::INFINITY, |it| it.1.value);
        } else {
            let gap = (enough - self.bound).min(self.bound);
            expansion.children = self.split(dual, gap);
        }
        expansion
    }

    /// The rows that are not fixed, if they are few enough to try every setting.
    fn last_rows(&self, relaxation: &Relaxation<'_>) -> Option<Vec<usize>> {
        let columns = relaxation.columns.iter().enumerate();
        let free = columns
            .filter(|(at, it)| !it.is_copy && self.fixings.iter().all(|fixed| fixed.0 != *at));
        let rows: Vec<usize> = free
            .map(|it| it.1.row)
            .take(relaxation.tried_in_full + 1)
            .collect();
        (rows.len() <= relaxation.tried_in_full).then_some(rows)
    }

    /// The best feasible timetable that obeys the fixings, in any region.
    fn try_all(&self, relaxation: &Relaxation<'_>, rows: &[usize]) -> Option<(Bits, Score)> {
        let mut tally = Tally::new(relaxation.model);
        let closed = self.fixings.iter().filter(|it| it.1);
        for column in closed
            .map(|it| &relaxation.columns[it.0])
            .filter(|it| !it.is_copy)
        {
            tally.flip(column.row);
        }
        let mut best: Option<(Bits, Score)> = None;
        // A Gray code: each setting is one flip from the last.
        for step in 0..1_usize << rows.len() {
            if let Some(&row) = rows.get(step.trailing_zeros() as usize) {
                tally.flip(row);
            }
            let score = tally.score();
            if score.is_feasible() && best.as_ref().is_none_or(|best| score.value < best.1.value) {
                best = Some((tally.open().clone(), score));
            }
        }
        best
    }

    /// Removes whatever holds the bound down most: the region's size, a decision that is half
    /// made, or the smoothing.
    fn split(mut self, dual: &Dual<'_>, gap: f64) -> Vec<Self> {
        let relaxation = dual.relaxation;
        let at = [dual.means(), dual.deviations()].concat();
        let (side, error) = self.worst_side(dual, &at);
        let (column, doubt) = self.worst_column(dual);
        if dual.blur > (2.0 * error.max(doubt)).max(0.1 * gap) {
            self.softness = (0.6 * self.softness).max(MIN_SOFTNESS);
        }
        let mut halves = [self.clone(), self];
        for (half, child) in halves.iter_mut().enumerate() {
            if error <= doubt.max(MINOR * gap).max(1e-12) {
                let row = relaxation.columns[column].row;
                let copies = (relaxation.singles..relaxation.columns.len())
                    .filter(|&other| other != column && relaxation.columns[other].row == row);
                child
                    .fixings
                    .extend(copies.chain([column]).map(|it| (it, half == 1)));
            } else {
                let range = child.region.side(side);
                range[half] =
                    (range[0].midpoint(range[1])).midpoint(at[side].clamp(range[0], range[1]));
            }
        }
        let narrowed = |node: Self| {
            Some(Self {
                region: node.region.narrowed(relaxation.model)?,
                ..node
            })
        };
        halves.into_iter().filter_map(narrowed).collect()
    }

    /// The side of the region that costs the bound most at the solution `at`, and about how much.
    fn worst_side(&mut self, dual: &Dual<'_>, at: &[f64]) -> (usize, f64) {
        let in_use = dual.relaxation.spreads_in_use();
        let disorders = disorders(dual.relaxation.model, dual.deviations());
        let errors = (0..6).filter(|side| in_use[side % 3]).map(|side| {
            let [low, high] = *self.region.side(side);
            let width = high - low;
            let curvature = dual.curvature(side % 3).max(dual.chord(side % 3)[0]);
            // A solution at the edge has no error, but its neighbours have.
            let area = ((at[side] - low) * (high - at[side])).max(0.0) + 0.075 * width * width;
            // Only a narrower range shuts out a solution whose spreads are in the wrong order.
            let disorder = side
                .checked_sub(3)
                .map_or(0.0, |spread| disorders[spread].min(width));
            (side, curvature * area + disorder * width.sqrt())
        });
        errors.fold((0, 0.0), larger)
    }

    /// The free column whose fixing may raise the bound most, and about how much.
    fn worst_column(&self, dual: &Dual<'_>) -> (usize, f64) {
        let mut is_free = vec![true; dual.closed.len()];
        self.fixings.iter().for_each(|it| is_free[it.0] = false);
        let doubts = (0..is_free.len()).filter(|&at| is_free[at]).map(|at| {
            let (closed, size) = (dual.closed[at], dual.relaxation.columns[at].size);
            // Where no decision is half made, a large one is as good as any.
            let mut doubt = 1e-9 * size;
            if 0.0 < closed && closed < 1.0 {
                let lumpiness = self.bound * size * (0.03 + 10.0 * size);
                doubt += closed * (1.0 - closed) * (0.3 * dual.stiffness(at) + lumpiness);
            }
            (at, doubt)
        });
        doubts.fold((0, -1.0), larger)
    }
}

fn larger(a: (usize, f64), b: (usize, f64)) -> (usize, f64) {
    if b.1 > a.1 { b } else { a }
}
