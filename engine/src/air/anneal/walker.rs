//! Metropolis moves on one timetable, with a price on each constraint in place of a wall.
//!
//! A fixed penalty traps the long-haul connections, each of which carries the risk of twenty
//! others. An augmented Lagrangian lets them flip, and its prices steer the timetable to the limits.

use super::groups::Groups;
use super::meter::Meter;
use super::price::{Price, marginal_ratio, scales};
use crate::air::model::Model;
use crate::air::tally::{Tally, violation_of};
use crate::air::{Constraint, Objective, PerObjective};
use crate::{Bits, Direction, Rng, Score, Search, Stop};

/// A move that costs more than this many temperatures is refused without a draw.
const HOPELESS: f64 = 12.0;
/// The share of its full step that a price takes after each pass. Whole steps overshoot.
const PRICE_STEP: f64 = 0.3;
const MAX_EXTRA_PASSES: usize = 10;
/// While the walker lands, each pass that misses a constraint stiffens it this much.
const STIFFENING: f64 = 1.25;
const MAX_STIFFNESS: f64 = 1e9;

/// The conditions at one point of a schedule.
#[derive(Clone, Copy, Debug)]
pub(in crate::air) struct RoundSettings {
    pub temperature: f64,
    /// Spreads are measured from these losses, not from their means, which draws the means there.
    pub anchors: Option<[f64; 3]>,
    /// Whether to insist on the constraints, and look at every timetable passed for a record.
    pub landing: bool,
    /// Whether the multipliers stand still, so that constraints only grow firmer.
    pub steady: bool,
}

/// The best timetable so far.
struct Record {
    timetable: Bits,
    score: Score,
    mean_losses: [f64; 3],
    prices: Vec<Price>,
}

pub(in crate::air) struct Walker<'a> {
    model: &'a Model,
    closable: Vec<u32>,
    groups: Groups,
    /// For each constraint, the stiffness at a firmness of 1.
    scales: Vec<f64>,
    tally: Tally<'a>,
    prices: Vec<Price>,
    round_settings: RoundSettings,
    energy: f64,
    /// The constraints before those of the periods. A move touches few periods, so their charge is
    /// kept up to date and not added up again.
    general: usize,
    /// For each period, the index of its constraint, or 0 if it has none.
    periods: Vec<usize>,
    period_charge: f64,
    /// The connections whose last flip had a chance.
    undecided: Vec<u32>,
    record: Record,
}

impl<'a> Walker<'a> {
    /// Starts at a timetable that closes connections by rising ratio.
    pub fn new(model: &'a Model, timetable: Bits) -> Self {
        let mut multipliers = vec![0.0; model.constraints.len()];
        multipliers[0] = marginal_ratio(model, &timetable);
        let closable = model.closable().map(|index| index as u32).collect();
        Self::among(model, timetable, closable, &multipliers)
    }

    /// Moves only some of the closable connections, and starts with a price on each constraint.
    pub fn among(
        model: &'a Model,
        timetable: Bits,
        closable: Vec<u32>,
        multipliers: &[f64],
    ) -> Self {
        let mut tally = Tally::new(model);
        tally.move_to(&timetable);
        let price = |&multiplier: &f64| Price {
            multiplier,
            stiffness: 1.0,
            half_give: 0.5,
        };
        let prices: Vec<Price> = multipliers.iter().map(price).collect();
        let mut periods = vec![0; model.period_risks.len()];
        for (index, constraint) in model.constraints.iter().enumerate() {
            if let Constraint::PeriodRisk(period, _) = *constraint {
                periods[period] = index;
            }
        }
        Self {
            model,
            general: prices.len() - periods.iter().filter(|&&it| it > 0).count(),
            periods,
            period_charge: 0.0,
            groups: Groups::new(model, &closable),
            closable,
            scales: scales(model),
            round_settings: RoundSettings {
                temperature: 0.0,
                anchors: None,
                landing: false,
                steady: false,
            },
            energy: 0.0,
            undecided: Vec::with_capacity(timetable.len()),
            record: Record {
                timetable,
                score: tally.score(),
                mean_losses: tally.mean_losses(),
                prices: prices.clone(),
            },
            tally,
            prices,
        }
    }

    pub fn has_choices(&self) -> bool {
        !self.closable.is_empty()
    }

    /// Goes back to the best timetable and its prices, and returns its groups' mean losses.
    pub fn restart(&mut self, firmness: f64) -> [f64; 3] {
        self.tally.move_to(&self.record.timetable);
        self.prices.copy_from_slice(&self.record.prices);
        for (price, scale) in self.prices.iter_mut().zip(&self.scales) {
            price.stiffness = scale * firmness;
            price.half_give = 0.5 / price.stiffness;
        }
        self.record.mean_losses
    }

    /// The best timetable so far, and its score.
    pub fn best(&self) -> (&Bits, Score) {
        (&self.record.timetable, self.record.score)
    }

    /// Tells the search of the best timetable.
    pub fn report(&self, search: &mut Search<'_>) {
        search.offer_scored(&self.record.timetable, self.record.score);
    }

    /// One iteration: a flip of every connection, as many again among those that had a chance,
    /// and as many draws of a pair to swap. Each move tried is an evaluation.
    pub fn round(
        &mut self,
        round_settings: RoundSettings,
        search: &mut impl Meter,
    ) -> Result<(), Stop> {
        self.round_settings = round_settings;
        self.measure_afresh();
        self.undecided.clear();
        search.spend_on(self.closable.len(), |at, rng| {
            let index = self.closable[at];
            if self.attempt([index as usize], rng) {
                self.undecided.push(index);
            }
        })?;
        self.reprice();
        for _ in 0..self
            .closable
            .len()
            .checked_div(self.undecided.len())
            .unwrap_or(0)
            .min(MAX_EXTRA_PASSES)
        {
            search.spend_on(self.undecided.len(), |at, rng| {
                self.attempt([self.undecided[at] as usize], rng);
            })?;
            self.reprice();
        }
        for _ in 0..self.closable.len() {
            let Some(pair) = self.groups.pair(search.rng()) else {
                break;
            };
            if self.tally.open().get(pair[0]) != self.tally.open().get(pair[1]) {
                search.spend_one()?;
                self.attempt(pair, search.rng());
            }
        }
        Ok(())
    }

    /// Makes the move or not, and returns whether it had a chance.
    #[inline(always)]
    fn attempt<const N: usize>(&mut self, indices: [usize; N], rng: &mut Rng) -> bool {
        let period_charge = self.period_charge;
        for index in indices {
            if self.periods.is_empty() {
                self.tally.flip(index);
            } else {
                self.period_charge -= self.charge_of_periods(index);
                self.tally.flip(index);
                self.period_charge += self.charge_of_periods(index);
            }
        }
        let energy = self.measure();
        let (rise, temperature) = (energy - self.energy, self.round_settings.temperature);
        let hopeful = rise <= HOPELESS * temperature;
        if rise <= 0.0 || hopeful && rng.unit() < chance(rise / temperature) {
            self.energy = energy;
            if self.round_settings.landing {
                self.keep_if_best();
            }
        } else {
            self.period_charge = period_charge;
            for index in indices {
                self.tally.flip(index);
            }
        }
        hopeful
    }

    /// The fitness and the price of each constraint, apart from a constant.
    #[inline(always)]
    fn measure(&self) -> f64 {
        let mut objectives = self.tally.objectives();
        let mut energy = self.period_charge;
        for (&constraint, price) in self.model.constraints[..self.general]
            .iter()
            .zip(&self.prices)
        {
            energy += price.charge(self.tally.excess(constraint, &objectives));
        }
        if let Some(anchors) = self.round_settings.anchors {
            let means = self.tally.mean_losses();
            for (at, spread) in Objective::SPREADS.into_iter().enumerate() {
                let (deviation, offset) = (objectives[spread], means[at] - anchors[at]);
                objectives[spread] = (deviation * deviation + offset * offset).sqrt();
            }
        }
        energy + self.tally.fitness(&objectives)
    }

    fn measure_afresh(&mut self) {
        let charges = (self.general..self.prices.len()).map(|index| self.charge_of_period(index));
        self.period_charge = charges.fold(0.0, |sum, charge| sum + charge);
        self.energy = self.measure();
    }

    /// What the periods cost that a row has a stake in.
    fn charge_of_periods(&self, row: usize) -> f64 {
        let stakes = self.model.more_stakes(&self.model.rows[row]).iter();
        let periods =
            stakes.filter_map(|it| (it.group as usize).checked_sub(self.model.first_period));
        let constraints = periods
            .map(|period| self.periods[period])
            .filter(|&it| it > 0);
        constraints.map(|index| self.charge_of_period(index)).sum()
    }

    fn charge_of_period(&self, constraint: usize) -> f64 {
        let excess =
            (self.tally).excess(self.model.constraints[constraint], &PerObjective::default());
        self.prices[constraint].charge(excess)
    }

    fn reprice(&mut self) {
        self.keep_if_best();
        let objectives = self.tally.objectives();
        for (&constraint, price) in self.model.constraints.iter().zip(&mut self.prices) {
            let excess = self.tally.excess(constraint, &objectives);
            if !self.round_settings.steady {
                price.multiplier =
                    (price.multiplier + PRICE_STEP * price.stiffness * excess).max(0.0);
            }
            if self.round_settings.landing && violation_of(excess) > 0.0 {
                price.stiffness = (price.stiffness * STIFFENING).min(MAX_STIFFNESS);
                price.half_give = 0.5 / price.stiffness;
            }
        }
        self.measure_afresh();
    }

    fn keep_if_best(&mut self) {
        let score = self.tally.score();
        if score.beats(self.record.score, Direction::Minimise) {
            self.record.timetable.copy_from(self.tally.open());
            self.record.score = score;
            self.record.mean_losses = self.tally.mean_losses();
            if !self.round_settings.landing {
                // Landing inflates them.
                self.record.prices.copy_from_slice(&self.prices);
            }
        }
    }
}

/// Close to e^(−x), at a fraction of its cost.
#[inline(always)]
fn chance(x: f64) -> f64 {
    (0..4).fold(1.0 - x / 16.0, |power, _| power * power)
}
