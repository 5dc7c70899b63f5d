//! Simulated annealing over single flips, which finds its own temperatures.
//!
//! The schedule is given as the share of losing flips to accept. The temperature is steered
//! towards that share, so the scale of the objective does not matter.

use crate::{Bits, Direction, Incremental, Search, Stop};

/// The shares of the budget at which the first climb and each cooling end.
const FIRST_CLIMB_ENDS: f64 = 0.1;
const COOLINGS_END: [f64; 2] = [0.2, 1.0];
/// A cooling accepts this share of losses at first, and ends by accepting none.
const FIRST_ACCEPTANCE: f64 = 0.25;
/// No cooling takes more sweeps than this, since restarts then do more good.
const MAX_COOLING_SWEEPS: f64 = 100_000.0;
/// A loss of this many temperatures is refused without a draw.
const HOPELESS: f64 = 16.0;

pub(super) fn run(
    mut state: Box<dyn Incremental + '_>,
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    let start = search.best().cloned();
    let current = start.unwrap_or_else(|| Bits::random(search.bits(), search.rng()));
    search.spend(1)?;
    search.offer(&current);
    state.load(&current);
    let direction = search.problem().direction();
    let value = direction.orient(state.score().value);
    let mut walk = Walk {
        state,
        direction,
        best: current.clone(),
        current,
        value,
        best_value: value,
        is_at_new_best: false,
        offered: value,
    };

    // Flips that lose nothing solve the easy problems, plateaus included.
    let mut tally = walk.sweep(0.0, search)?;
    while tally.moves > 0 && search.progress() < FIRST_CLIMB_ENDS {
        tally = walk.sweep(0.0, search)?;
    }
    let hottest = tally.total_loss / f64::from(tally.losses.max(1));
    loop {
        let start = search.progress();
        let end = COOLINGS_END
            .into_iter()
            .find(|&end| end > start)
            .unwrap_or(f64::INFINITY);
        let (mut temperature, mut sweeps, mut cooled) = (hottest, 0.0, 0.0f64);
        while cooled < 1.0 {
            let wanted = FIRST_ACCEPTANCE * (1.0 - cooled) * (1.0 - cooled) * (1.0 - cooled);
            let tally = walk.sweep(temperature, search)?;
            let (wanted, accepted) = (
                wanted * f64::from(tally.losses),
                f64::from(tally.losses_accepted),
            );
            temperature *= 1.0 + 0.3 * (wanted - accepted) / (wanted + accepted + 10.0);
            // Losses that were never seen before the first cooling must still be able to heat it.
            temperature = temperature.max(1e-3 * tally.total_loss / f64::from(tally.losses.max(1)));
            sweeps += 1.0;
            cooled = ((search.progress() - start) / (end - start)).max(sweeps / MAX_COOLING_SWEEPS);
        }
    }
}

struct Walk<'a> {
    state: Box<dyn Incremental + 'a>,
    direction: Direction,
    current: Bits,
    value: f64,
    best: Bits,
    best_value: f64,
    /// `best` is copied only when the walk is about to leave it.
    is_at_new_best: bool,
    /// The best value that the search has been told of.
    offered: f64,
}

/// What happened in a sweep.
#[derive(Default)]
struct Tally {
    moves: u32,
    losses: u32,
    losses_accepted: u32,
    total_loss: f64,
}

impl Walk<'_> {
    /// Tries each bit once.
    fn sweep(&mut self, temperature: f64, search: &mut Search<'_>) -> Result<Tally, Stop> {
        search.next_iteration()?;
        let mut tally = Tally::default();
        search.spend_on(search.bits(), |index, rng| {
            let value = self
                .direction
                .orient(self.state.score_if_flipped(index).value);
            let loss = self.value - value;
            let accept = if loss > 0.0 {
                let accept =
                    loss < HOPELESS * temperature && rng.unit() < libm::exp(-loss / temperature);
                tally.losses += 1;
                tally.losses_accepted += u32::from(accept);
                tally.total_loss += loss;
                accept
            } else {
                // Taking every level flip in a fixed order would go round in circles.
                loss < 0.0 || (value.is_finite() && rng.chance(0.5)) || !self.value.is_finite()
            };
            if accept {
                if loss > 0.0 {
                    self.keep_best();
                }
                self.state.flip(index);
                self.current.flip(index);
                self.value = value;
                tally.moves += 1;
                if value > self.best_value || self.best_value.is_nan() {
                    (self.best_value, self.is_at_new_best) = (value, true);
                }
            }
        })?;
        self.keep_best();
        if self.best_value.total_cmp(&self.offered).is_ne() {
            self.offered = self.best_value;
            search.offer(&self.best);
        }
        Ok(tally)
    }

    fn keep_best(&mut self) {
        if std::mem::take(&mut self.is_at_new_best) {
            self.best.copy_from(&self.current);
        }
    }
}
