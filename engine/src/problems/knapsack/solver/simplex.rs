//! The dual simplex method on a dense tableau, for programmes whose variables all lie in boxes.
//!
//! Every variable is measured from the bound it last rested on, so a non-basic variable is always
//! zero and can only rise, and a basic one can only be too low. Nothing here is trusted for a
//! proof: callers take the duals and work out a bound from the original numbers.

/// Columns are padded to a multiple of this, so that their loops have no scalar tail.
const LANES: usize = 8;
const FEASIBILITY_TOLERANCE: f64 = 1e-9;
const MIN_PIVOT: f64 = 1e-9;
/// The ratio test picks this many breakpoints one at a time before it sorts the rest.
const PICKS_BEFORE_SORTING: usize = 8;

/// An item, or the slack of a row.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    /// The number of the item or of the row.
    pub index: usize,
    pub is_slack: bool,
    /// Whether it is measured downwards from its upper bound.
    pub from_above: bool,
    /// The distance between its bounds.
    pub range: f64,
}

impl Variable {
    /// Whether this is an item that may still be taken or left.
    pub fn is_free_item(&self) -> bool {
        !self.is_slack && self.range > 0.0
    }
}

/// Space that the pivots of any tableau can reuse.
#[derive(Default)]
pub(super) struct Scratch {
    breakpoints: Vec<(f64, usize)>,
    column: Vec<f64>,
}

/// `basic[r] = values[r] - Σ column(c)[r] · non_basic[c]`, with the objective as one more row.
#[derive(Default)]
pub(super) struct Tableau {
    basic: Vec<Variable>,
    non_basic: Vec<Variable>,
    values: Vec<f64>,
    cells: Vec<f64>,
    /// A row that cannot be satisfied, and the price that says so.
    impossible: Option<(usize, f64)>,
}

impl Tableau {
    /// Starts with every item taken. `rows` gives each slack's value at that point and its range,
    /// and `constant` is added to the objective.
    pub fn new(rows: &[(f64, f64)], constant: f64) -> Self {
        let mut values = vec![0.0; (rows.len() + 1).next_multiple_of(LANES)];
        let mut basic = Vec::with_capacity(rows.len());
        for (index, &(slack, range)) in rows.iter().enumerate() {
            values[index] = slack;
            basic.push(Variable {
                index,
                is_slack: true,
                from_above: false,
                range,
            });
        }
        values[rows.len()] = constant;
        Self {
            basic,
            values,
            ..Self::default()
        }
    }

    /// Adds a taken item, whose profit must not be negative.
    pub fn push_item(&mut self, index: usize, profit: f64, weights: impl Iterator<Item = f64>) {
        let end = self.cells.len() + self.values.len();
        self.cells.extend(weights.map(|weight| -weight));
        self.cells.push(profit);
        self.cells.resize(end, 0.0);
        self.values[self.basic.len()] += profit;
        self.non_basic.push(Variable {
            index,
            is_slack: false,
            from_above: true,
            range: 1.0,
        });
    }

    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.basic.clone_from(&other.basic);
        self.non_basic.clone_from(&other.non_basic);
        self.values.clone_from(&other.values);
        self.cells.clone_from(&other.cells);
        self.impossible = other.impossible;
    }

    pub fn basic(&self) -> &[Variable] {
        &self.basic
    }

    pub fn non_basic(&self) -> &[Variable] {
        &self.non_basic
    }

    /// The numbers that one pivot touches.
    pub fn size(&self) -> usize {
        self.cells.len() + self.values.len()
    }

    /// The level of the item that is basic in `row`, between 0 and 1 once solved.
    pub fn level(&self, row: usize) -> f64 {
        if self.basic[row].from_above {
            1.0 - self.values[row]
        } else {
            self.values[row]
        }
    }

    /// Each free item and its level.
    pub fn levels(&self) -> impl Iterator<Item = (usize, f64)> {
        let basic = self
            .basic
            .iter()
            .enumerate()
            .map(|(row, variable)| (variable, self.level(row)));
        let non_basic = self
            .non_basic
            .iter()
            .map(|variable| (variable, f64::from(variable.from_above)));
        let free = basic
            .chain(non_basic)
            .filter(|(variable, _)| variable.is_free_item());
        free.map(|(variable, level)| (variable.index, level))
    }

    /// Writes the price of each row.
    #[inline(always)]
    pub fn duals(&self, duals: &mut [f64]) {
        let signed =
            |variable: &Variable, cost: f64| if variable.from_above { -cost } else { cost };
        duals.fill(0.0);
        for (variable, column) in self.columns().filter(|(variable, _)| variable.is_slack) {
            duals[variable.index] = signed(variable, column[self.basic.len()]);
        }
        if let Some((row, price)) = self.impossible.filter(|&(row, _)| self.basic[row].is_slack) {
            duals[self.basic[row].index] = signed(&self.basic[row], price);
        }
    }

    /// Fixes the item that is basic in `row`. It leaves the tableau when it leaves the basis.
    pub fn fix_basic(&mut self, row: usize, taken: bool) {
        if self.basic[row].from_above != taken {
            self.mirror_row(row);
        }
        self.basic[row].range = 0.0;
    }

    /// Fixes the item of `column` and removes it. The last column takes its place.
    #[inline(always)]
    pub fn fix_non_basic(&mut self, column: usize, taken: bool) {
        if self.non_basic[column].from_above != taken {
            self.flip(column);
        }
        self.remove(column);
    }

    /// Pivots until the optimum, an objective below `cutoff`, `most_pivots` or `must_stop`. Returns
    /// the pivots made. Wherever it stops, the duals give a bound.
    #[inline(always)]
    pub fn solve(
        &mut self,
        cutoff: f64,
        most_pivots: usize,
        must_stop: impl Fn() -> bool,
        scratch: &mut Scratch,
    ) -> usize {
        for pivots in 0..most_pivots {
            if self.values[self.basic.len()] < cutoff || self.impossible.is_some() || must_stop() {
                return pivots;
            }
            let Some(row) = self.leaving_row(scratch) else {
                return pivots;
            };
            if self.values[row] > 0.0 {
                self.mirror_row(row);
            }
            match self.entering_column(row, scratch) {
                Ok(column) => self.pivot(row, column, scratch),
                Err(last_breakpoint) => self.price_out(row, last_breakpoint, cutoff),
            }
        }
        most_pivots
    }

    #[inline(always)]
    fn columns(&self) -> impl Iterator<Item = (&Variable, &[f64])> {
        self.non_basic
            .iter()
            .zip(self.cells.chunks_exact(self.values.len()))
    }

    /// The steepest edge: the largest excess for the length of its row.
    #[inline(always)]
    fn leaving_row(&self, scratch: &mut Scratch) -> Option<usize> {
        let excess = |row: usize| (-self.values[row]).max(self.values[row] - self.basic[row].range);
        let violated = (0..self.basic.len()).filter(|&row| excess(row) > FEASIBILITY_TOLERANCE);
        let mut first_two = violated.clone();
        let first = first_two.next()?;
        if first_two.next().is_none() {
            return Some(first);
        }
        let lengths = &mut scratch.column;
        lengths.clear();
        lengths.resize(self.values.len(), 1.0);
        for (_, column) in self.columns().filter(|(variable, _)| variable.is_slack) {
            combine(lengths, column, |length, cell| length + cell * cell);
        }
        let steepness = |row: usize| excess(row) * excess(row) / lengths[row];
        violated.max_by(|&a, &b| steepness(a).total_cmp(&steepness(b)))
    }

    /// The long-step ratio test, which flips every variable that is used up before `row` is met.
    /// If they all are, the error holds the last breakpoint.
    #[inline(always)]
    fn entering_column(&mut self, row: usize, scratch: &mut Scratch) -> Result<usize, f64> {
        let (rows, stride) = (self.basic.len(), self.values.len());
        let breakpoints = &mut scratch.breakpoints;
        breakpoints.resize(self.non_basic.len(), (0.0, 0));
        let mut count = 0;
        for (index, (variable, column)) in self.columns().enumerate() {
            breakpoints[count] = (column[rows] / -column[row], index);
            count += usize::from((column[row] < -MIN_PIVOT) & (variable.range > 0.0));
        }
        let mut last = 0.0;
        for pick in 0..count {
            let rest = &mut breakpoints[pick..count];
            if pick < PICKS_BEFORE_SORTING {
                let (mut least, mut least_ratio) = (0, f64::INFINITY);
                for (index, &(ratio, _)) in rest.iter().enumerate() {
                    if ratio < least_ratio {
                        (least, least_ratio) = (index, ratio);
                    }
                }
                rest.swap(0, least);
            } else if pick == PICKS_BEFORE_SORTING {
                rest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            }
            let (ratio, column) = rest[0];
            let rise = -self.cells[column * stride + row] * self.non_basic[column].range;
            if self.values[row] + rise >= -FEASIBILITY_TOLERANCE {
                return Ok(column);
            }
            self.flip(column);
            last = ratio;
        }
        Err(last)
    }

    #[inline(always)]
    fn pivot(&mut self, row: usize, entering: usize, scratch: &mut Scratch) {
        let stride = self.values.len();
        let place = entering * stride..(entering + 1) * stride;
        let inverse = 1.0 / self.cells[place.start + row];
        let factors = &mut scratch.column;
        factors.clear();
        factors.extend(self.cells[place.clone()].iter().map(|cell| cell * inverse));
        factors[row] = 1.0 - inverse;

        // The leaving variable's column is a unit vector until it is eliminated like the rest.
        self.cells[place.clone()].fill(0.0);
        self.cells[place.start + row] = 1.0;
        for column in self.cells.chunks_exact_mut(stride) {
            let multiple = column[row];
            combine(column, factors, |cell, factor| cell - multiple * factor);
        }
        let multiple = self.values[row];
        combine(&mut self.values, factors, |value, factor| {
            value - multiple * factor
        });

        std::mem::swap(&mut self.basic[row], &mut self.non_basic[entering]);
        let left = self.non_basic[entering];
        if !left.is_slack && !left.is_free_item() {
            self.remove(entering);
        }
    }

    /// Raises the price of a row that nothing can satisfy until the objective is well below
    /// `cutoff`, so that infeasibility needs no certificate of its own.
    fn price_out(&mut self, row: usize, last_breakpoint: f64, cutoff: f64) {
        let rows = self.basic.len();
        let fall = 2.0 * (self.values[rows] - cutoff) + 1.0;
        let price = last_breakpoint.max(fall / -self.values[row]);
        for column in self.cells.chunks_exact_mut(self.values.len()) {
            column[rows] += price * column[row];
        }
        self.values[rows] += price * self.values[row];
        self.impossible = Some((row, price));
    }

    /// Moves a non-basic variable to its other bound.
    #[inline(always)]
    fn flip(&mut self, column: usize) {
        let stride = self.values.len();
        let variable = &mut self.non_basic[column];
        let cells = &mut self.cells[column * stride..][..stride];
        combine(&mut self.values, cells, |value, cell| {
            value - cell * variable.range
        });
        cells.iter_mut().for_each(|cell| *cell = -*cell);
        variable.from_above = !variable.from_above;
    }

    /// Measures a basic variable from its other bound.
    #[inline(always)]
    fn mirror_row(&mut self, row: usize) {
        let variable = &mut self.basic[row];
        variable.from_above = !variable.from_above;
        self.values[row] = variable.range - self.values[row];
        for column in self.cells.chunks_exact_mut(self.values.len()) {
            column[row] = -column[row];
        }
    }

    #[inline(always)]
    fn remove(&mut self, column: usize) {
        let stride = self.values.len();
        let last = self.cells.len() - stride;
        self.cells.copy_within(last.., column * stride);
        self.cells.truncate(last);
        self.non_basic.swap_remove(column);
    }
}

/// Replaces each number of a padded column with `operation` of it and its partner in `other`.
#[inline(always)]
fn combine(target: &mut [f64], other: &[f64], operation: impl Fn(f64, f64) -> f64) {
    let (target, other) = (
        target.as_chunks_mut::<LANES>().0,
        other.as_chunks::<LANES>().0,
    );
    for (target, other) in target.iter_mut().zip(other) {
        let (old, other) = (*target, *other);
        *target = std::array::from_fn(|lane| operation(old[lane], other[lane]));
    }
}
