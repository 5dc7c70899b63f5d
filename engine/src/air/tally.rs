//! The running sums of one timetable, which a flip updates in constant time.

use super::model::{GROUP_WHOLE, Model, Row, TOLERANCE, group_share, share};
use super::{Constraint, Objective, PerObjective};
use crate::bits::Ones;
use crate::{Bits, Incremental, Score};

/// Σ loss and Σ loss² over the groups of one spread.
#[derive(Clone, Copy, Debug, Default)]
struct Moments {
    sum: i64,
    squares: i128,
}

impl Moments {
    fn of(losses: &[i64]) -> Self {
        Self {
            sum: losses.iter().sum(),
            squares: losses.iter().map(|&it| i128::from(it).pow(2)).sum(),
        }
    }

    #[inline(always)]
    fn shift(&mut self, loss: &mut i64, change: i64) {
        self.sum += change;
        self.squares += i128::from(2 * *loss + change) * i128::from(change);
        *loss += change;
    }

    /// The standard deviation times the number of groups, in fixed point.
    #[inline(always)]
    fn scaled_deviation(self, groups: usize) -> f64 {
        // Exact, so nothing cancels when the spread is tiny. Converting by halves avoids a slow
        // library call.
        let variance = self.squares * groups as i128 - i128::from(self.sum).pow(2);
        let (high, low) = ((variance >> 62) as i64, variance as i64 & ((1 << 62) - 1));
        (high as f64 * (1_i64 << 62) as f64 + low as f64).sqrt()
    }
}

/// A timetable and its sums.
#[derive(Clone, Debug)]
pub(super) struct Tally<'a> {
    model: &'a Model,
    open: Bits,
    risk: i64,
    losses: [i64; 4],
    group_losses: Vec<i64>,
    moments: [Moments; 3],
    /// Turns a sum over a spread's groups into a mean.
    per_group: [f64; 3],
}

impl<'a> Tally<'a> {
    /// The timetable that closes only what it must.
    pub fn new(model: &'a Model) -> Self {
        let mut tally = Self::all_open(model);
        model.banned.ones().for_each(|index| tally.flip(index));
        tally
    }

    /// The timetable that closes nothing.
    pub fn all_open(model: &'a Model) -> Self {
        let per_group = |spread: usize| model.spreads[spread].len() as f64 * GROUP_WHOLE as f64;
        Self {
            model,
            open: model.all_open(),
            risk: model.total_risk,
            losses: [0; 4],
            group_losses: vec![0; model.group_count],
            moments: [Moments::default(); 3],
            per_group: [0, 1, 2].map(|spread| 1.0 / per_group(spread)),
        }
    }

    pub fn open(&self) -> &Bits {
        &self.open
    }

    /// Opens a closed connection or closes an open one, even one that must stay as it is.
    #[inline(always)]
    pub fn flip(&mut self, index: usize) {
        let model = self.model;
        let row = &model.rows[index];
        let signed = with_sign(self.open.get(index));
        self.open.flip(index);
        self.add_linear(row, signed);
        for spread in 0..3 {
            let loss = &mut self.group_losses[usize::from(row.groups[spread])];
            self.moments[spread].shift(loss, signed(row.shares[spread]));
        }
        for stake in model.more_stakes(row) {
            let loss = &mut self.group_losses[stake.group as usize];
            match self.moments.get_mut(usize::from(stake.spread)) {
                Some(moments) => moments.shift(loss, signed(stake.share)),
                None => *loss += signed(stake.share),
            }
        }
    }

    /// Moves to another timetable, at a cost that grows with the number of bits that differ.
    /// Connections that must stay open or closed do so whatever their bit says.
    #[inline(always)]
    pub fn move_to(&mut self, timetable: &Bits) {
        let model = self.model;
        for (at, (&word, &fixed)) in timetable
            .words()
            .iter()
            .zip(model.fixed.words())
            .enumerate()
        {
            let (from, to) = (
                self.open.words()[at],
                (word | fixed) & !model.banned.words()[at],
            );
            self.open.words_mut()[at] = to;
            for bit in Ones(from ^ to) {
                let row = &model.rows[64 * at + bit];
                let signed = with_sign(from >> bit & 1 == 1);
                self.add_linear(row, signed);
                for (&group, &share) in row.groups.iter().zip(&row.shares) {
                    self.group_losses[usize::from(group)] += signed(share);
                }
                for stake in model.more_stakes(row) {
                    self.group_losses[stake.group as usize] += signed(stake.share);
                }
            }
        }
        for (moments, groups) in self.moments.iter_mut().zip(&model.spreads) {
            *moments = Moments::of(&self.group_losses[groups.clone()]);
        }
    }

    #[inline(always)]
    fn add_linear(&mut self, row: &Row, signed: impl Fn(i64) -> i64) {
        self.risk -= signed(row.risk);
        for (loss, &part) in self.losses.iter_mut().zip(&row.losses) {
            *loss += signed(part);
        }
    }

    /// The risk that remains, in fixed point.
    pub fn risk(&self) -> i64 {
        self.risk
    }

    /// The risk that another timetable leaves. `risks` is 0 where a connection is not free.
    #[inline(always)]
    pub fn risk_of(&self, timetable: &Bits, risks: &[i64]) -> i64 {
        let mut risk = self.risk;
        for ((&from, &to), risks) in self
            .open
            .words()
            .iter()
            .zip(timetable.words())
            .zip(risks.chunks(64))
        {
            for bit in Ones(from ^ to) {
                risk -= with_sign(from >> bit & 1 == 1)(risks[bit]);
            }
        }
        risk
    }

    /// The mean loss of the groups of each spread.
    pub fn mean_losses(&self) -> [f64; 3] {
        [0, 1, 2].map(|spread| self.moments[spread].sum as f64 * self.per_group[spread])
    }

    #[inline(always)]
    pub fn objectives(&self) -> PerObjective<f64> {
        let mut values = PerObjective::default();
        for (objective, loss) in Objective::LOSSES.into_iter().zip(self.losses) {
            values[objective] = share(loss);
        }
        for (spread, objective) in Objective::SPREADS.into_iter().enumerate() {
            let groups = self.model.spreads[spread].len();
            values[objective] =
                self.moments[spread].scaled_deviation(groups) * self.per_group[spread];
        }
        values
    }

    #[inline(always)]
    pub fn fitness(&self, objectives: &PerObjective<f64>) -> f64 {
        let weighted = |objective| self.model.weights[objective] * objectives[objective];
        let losses: f64 = Objective::LOSSES.map(weighted).iter().sum();
        losses + Objective::SPREADS.map(weighted).iter().sum::<f64>()
    }

    /// By how much the timetable misses a constraint; negative when there is room to spare.
    #[inline(always)]
    pub fn excess(&self, constraint: Constraint, objectives: &PerObjective<f64>) -> f64 {
        match constraint {
            Constraint::Risk(allowed) => share(self.risk) - allowed,
            Constraint::Traffic(rule, required) => {
                group_share(self.group_losses[self.model.first_rule + rule]) - (1.0 - required)
            }
            Constraint::Limit(objective, limit) => objectives[objective] - limit,
            Constraint::Order(lower, higher) => objectives[lower] - objectives[higher],
            Constraint::PeriodRisk(period, allowed) => {
                let closed = self.group_losses[self.model.first_period + period];
                share(self.model.period_risks[period] - closed) - allowed
            }
        }
    }

    pub fn score(&self) -> Score {
        let objectives = self.objectives();
        Score {
            value: self.fitness(&objectives),
            violation: self.violation(&self.model.constraints, &objectives),
        }
    }

    #[inline]
    pub fn violation_beyond_risk(&self) -> f64 {
        self.violation(&self.model.constraints[1..], &self.objectives())
    }

    #[inline(always)]
    pub fn violation(&self, constraints: &[Constraint], objectives: &PerObjective<f64>) -> f64 {
        constraints.iter().fold(0.0, |sum, &it| {
            sum + violation_of(self.excess(it, objectives))
        })
    }
}

impl Incremental for Tally<'_> {
    fn load(&mut self, bits: &Bits) {
        self.move_to(bits);
    }

    fn flip(&mut self, index: usize) {
        if !self.model.fixed.get(index) && !self.model.banned.get(index) {
            Tally::flip(self, index);
        }
    }

    fn score(&self) -> Score {
        Tally::score(self)
    }
}

#[inline(always)]
pub(super) fn violation_of(excess: f64) -> f64 {
    if excess > TOLERANCE { excess } else { 0.0 }
}

/// Closing adds a share to the losses and opening takes it away. No branch: it would be a coin toss.
#[inline(always)]
fn with_sign(closing: bool) -> impl Fn(i64) -> i64 + Copy {
    let mask = i64::from(closing) - 1;
    move |share| (share ^ mask) - mask
}
