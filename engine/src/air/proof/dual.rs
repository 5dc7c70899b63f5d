//! The bound that one set of prices gives.
//!
//! Let a spread have weight w, and let its mean M lie in [m₀, m₁] and itself, σ, in [s₀, s₁]. For
//! any A ≥ 0 and any β,
//!
//! ```text
//! wσ ≥ mean over the groups of [A(l − m₀)(l − m₁) + βl] − max(βm₀, βm₁) + min over s₀, s₁ of (ws − As²),
//! ```
//!
//! because that mean is Aσ² + A(M − m₀)(M − m₁) + βM, and ws − As² is concave. A large group's loss l
//! is cut loose from its decisions by a price, and so is each constraint. What remains is a sum of
//! terms that are each minimised exactly. A smoothed copy of it guides the ascent, and never enters
//! the bound.

use super::blocks::{MAX_MEMBERS, preference};
use super::{Region, Relaxation};

/// What it costs to go against a decision that a branch has fixed: more than any fitness.
const DISOBEDIENCE: f64 = 4.0;
/// A setting that costs this many temperatures more than the best has no weight.
const NEGLIGIBLE: f64 = 12.0;

/// The relaxed problem in a region, and its solution at the last prices.
pub(in crate::air) struct Dual<'a> {
    pub(super) relaxation: &'a Relaxation<'a>,
    pub region: Region,
    /// Columns that must be closed, or open.
    pub(super) fixings: Vec<(usize, bool)>,
    /// Times a column's size, the margin within which it is neither open nor closed.
    pub softness: f64,
    pub prices: Vec<f64>,
    /// What closing each column costs at the prices.
    pub(super) margins: Vec<f64>,
    /// How far each column is closed.
    pub(super) closed: Vec<f64>,
    /// For each price, the sum of its entries by `closed`.
    pub(super) totals: Vec<f64>,
    /// For each price, the quantity that it holds in its range.
    pub(super) quantities: Vec<f64>,
    /// The three mean losses, and the three mean squared losses.
    pub(super) moments: [f64; 6],
    /// No feasible timetable in the region has a lower fitness.
    pub bound: f64,
    pub(super) smoothed: f64,
    /// What the solution costs at the prices, beyond the bound.
    pub(super) blur: f64,
}

impl<'a> Dual<'a> {
    pub fn new(relaxation: &'a Relaxation<'a>) -> Self {
        let (columns, prices) = (relaxation.columns.len(), relaxation.price_count());
        Self {
            relaxation,
            region: Region::WHOLE,
            fixings: Vec::new(),
            softness: 1.0,
            prices: vec![0.0; prices],
            margins: vec![0.0; columns],
            closed: vec![0.0; columns],
            totals: vec![0.0; prices],
            quantities: vec![0.0; prices],
            moments: [0.0; 6],
            bound: 0.0,
            smoothed: 0.0,
            blur: 0.0,
        }
    }

    /// A at a price of zero: the slope of the chord of wσ over σ². Then the least that A may be.
    pub(super) fn chord(&self, spread: usize) -> [f64; 2] {
        let [low, high] = self.region.deviations[spread];
        let (weight, width) = (self.relaxation.weights[spread], (low + high).max(1e-4));
        [weight / width, 0.05 * weight.max(0.02) / width]
    }

    /// A, of the formula above.
    pub(super) fn curvature(&self, spread: usize) -> f64 {
        let [chord, least] = self.chord(spread);
        (chord + self.prices[self.relaxation.first_side() + 3 + spread]).max(least)
    }

    /// What each of the moments costs.
    fn rates(&self) -> [f64; 6] {
        let mut rates = [0.0; 6];
        for (spread, [low, high]) in self.region.means.into_iter().enumerate() {
            let tilt = self.prices[self.relaxation.first_side() + spread];
            rates[3 + spread] = self.curvature(spread);
            rates[spread] = tilt - rates[3 + spread] * (low + high);
        }
        rates
    }

    /// The range of a price's quantity.
    pub(super) fn range(&self, price: usize) -> [f64; 2] {
        let relaxation = self.relaxation;
        match price.checked_sub(relaxation.first_side()) {
            Some(side @ ..3) => self.region.means[side],
            Some(side) => self.region.deviations[side - 3].map(|it| it * it),
            None => (price.checked_sub(relaxation.groups.len()))
                .map_or([0.0; 2], |at| relaxation.ranges[at]),
        }
    }

    /// Solves the relaxed problem at the prices.
    pub fn solve(&mut self) {
        let relaxation = self.relaxation;
        let rates = self.rates();
        let mut exact = relaxation.base_cost + self.find_margins();
        (self.moments, self.blur) = ([0.0; 6], 0.0);
        let mut smoothing = 0.0;
        for (at, column) in relaxation.columns[..relaxation.singles].iter().enumerate() {
            let (margin, width) = (self.margins[at], self.softness * column.size);
            exact += if margin < 0.0 { margin } else { 0.0 };
            let mut closed = f64::from(u8::from(margin < 0.0));
            if margin.abs() < width {
                closed = 0.5 - 0.5 * margin / width;
                let doubt = closed.min(1.0 - closed);
                smoothing += width * doubt * doubt;
                self.blur += margin.abs() * doubt;
            }
            self.close(at, closed);
        }
        let [best, softened] = self.solve_blocks(&rates);
        exact += best;
        smoothing += softened;

        // The size of the terms, which limits their rounding errors.
        let mut mass = 1.0 + self.fixings.len() as f64 * DISOBEDIENCE;
        for (at, &(spread, base)) in relaxation.groups.iter().enumerate() {
            let (price, part) = (self.prices[at], relaxation.per_group[spread]);
            let (linear, square) = (part * rates[spread] - price, part * rates[3 + spread]);
            let loss = -0.5 * linear / square;
            exact += 0.5 * linear * loss + price * base;
            mass += (linear * loss).abs() + price.abs();
            self.quantities[at] = base + self.totals[at] - loss;
            self.moments[spread] += part * loss;
            self.moments[3 + spread] += part * loss * loss;
        }
        let sides = relaxation.first_side();
        let held = |price: f64, [low, high]: [f64; 2]| price * if price < 0.0 { low } else { high };
        for (at, &range) in (relaxation.groups.len()..).zip(&relaxation.ranges) {
            exact -= held(self.prices[at], range);
            mass += 2.0 * self.prices[at].abs();
            self.quantities[at] = self.totals[at];
        }
        for spread in (0..3).filter(|&it| relaxation.per_group[it] > 0.0) {
            let (means @ [low, high], square) = (self.region.means[spread], rates[3 + spread]);
            let ends = self.region.deviations[spread]
                .map(|it| (relaxation.weights[spread] - square * it) * it);
            exact += square * low * high - held(self.prices[sides + spread], means)
                + ends[0].min(ends[1]);
            mass += 4.0 * square + rates[spread].abs();
            let mean = self.moments[spread];
            self.quantities[sides + spread] = mean;
            self.quantities[sides + 3 + spread] =
                self.moments[3 + spread] - (low + high) * mean + low * high;
        }
        let terms =
            relaxation.entries.len() + relaxation.model.rows.len() + self.prices.len() + 10_000;
        self.bound = exact - 4.0 * f64::EPSILON * terms as f64 * mass;
        self.smoothed = exact - smoothing;
    }

    /// Returns the constant that the fixings add.
    fn find_margins(&mut self) -> f64 {
        let relaxation = self.relaxation;
        for (margin, column) in self.margins.iter_mut().zip(&relaxation.columns) {
            let entries = relaxation.entries[column.entries.clone()].iter();
            *margin = entries.fold(column.cost, |sum, it| {
                sum + self.prices[it.price as usize] * it.amount
            });
        }
        let mut constant = 0.0;
        for &(column, closed) in &self.fixings {
            self.margins[column] += if closed { -DISOBEDIENCE } else { DISOBEDIENCE };
            constant += if closed { DISOBEDIENCE } else { 0.0 };
        }
        constant
    }

    #[inline(always)]
    fn close(&mut self, column: usize, closed: f64) {
        let change = closed - self.closed[column];
        if change != 0.0 {
            self.closed[column] = closed;
            for entry in &self.relaxation.entries[self.relaxation.columns[column].entries.clone()] {
                self.totals[entry.price as usize] += change * entry.amount;
            }
        }
    }

    /// The sum of the blocks' least costs, and what smoothing takes off it.
    fn solve_blocks(&mut self, rates: &[f64; 6]) -> [f64; 2] {
        let relaxation = self.relaxation;
        let mut room = [0.0; 1 << MAX_MEMBERS];
        let mut sums = [0.0; 2];
        for block in &relaxation.blocks {
            let sizes = relaxation.columns[block.columns.clone()]
                .iter()
                .map(|it| it.size);
            let temperature = 0.5 * self.softness * sizes.fold(1.0, f64::min);
            let costs = block.costs(rates, &self.margins, &mut room);
            let least = costs.iter().fold(
                f64::INFINITY,
                |least, &it| if it < least { it } else { least },
            );
            let (mut total, mut blur, mut closed, mut moments) =
                (0.0, 0.0, [0.0; MAX_MEMBERS], [0.0; 6]);
            for (setting, cost) in costs.iter().map(|cost| cost - least).enumerate() {
                if cost < NEGLIGIBLE * temperature {
                    let weight = if cost > 0.0 {
                        libm::exp(-cost / temperature)
                    } else {
                        1.0
                    };
                    total += weight;
                    blur += weight * cost;
                    (0..MAX_MEMBERS)
                        .for_each(|at| closed[at] += weight * (setting >> at & 1) as f64);
                    (0..6).for_each(|at| moments[at] += weight * block.settings[setting][at]);
                }
            }
            sums[0] += least;
            if total > 1.0 {
                sums[1] += temperature * libm::log(total);
            }
            let total = total.max(1.0);
            self.blur += blur / total;
            (0..6).for_each(|at| self.moments[at] += moments[at] / total);
            for (column, closed) in block.columns.clone().zip(closed) {
                self.close(column, closed / total);
            }
        }
        sums
    }

    /// Gives each link the price at which its two blocks are equally keen. Their wishes can differ
    /// by thousands of the ascent's steps.
    pub(super) fn mediate(&mut self) {
        let (relaxation, rates) = (self.relaxation, self.rates());
        if relaxation.links.is_empty() {
            return;
        }
        self.find_margins();
        let mut room = [0.0; 1 << MAX_MEMBERS];
        for link in relaxation.links.iter().chain(relaxation.links.iter().rev()) {
            let [own, copy] = link.ends.map(|(block, place)| {
                preference(
                    relaxation.blocks[block].costs(&rates, &self.margins, &mut room),
                    place,
                )
            });
            let change = (copy - own) / 2.0;
            self.prices[link.price] += change;
            for ((block, place), sign) in link.ends.into_iter().zip([1.0, -1.0]) {
                self.margins[relaxation.blocks[block].columns.start + place] += sign * change;
            }
        }
    }
}
