//! The 0-1 knapsack, by dynamic programming over a core that grows from the break item.
//!
//! The programme, its bound on the number of items and its pairing of states with items outside
//! the core follow Pisinger (1997) and Martello, Pisinger and Toth (1999). It runs in passes that
//! keep ever more states, so a good answer comes early and memory stays within its cap. A pass
//! that gives states up remembers the most that they could have earned, as part of the bound.
//! Between passes come the methods for where it is weak: `subset_sum` and `envelopes`.

mod bundles;
mod envelopes;
mod history;
mod states;
mod subset_sum;
mod trail;

use std::ops::Range;

use self::bundles::Bundles;
use self::envelopes::Envelopes;
use self::history::History;
use self::states::{Load, Outlook, States};
use super::Resources;
use super::model::Model;
use super::progress::{Meter, Progress};
use super::relaxation::{Prices, Programme, Relaxation};

const FIRST_WIDTH: usize = if cfg!(test) { 8 } else { 1 << 9 };
const WIDTH_GROWTH: usize = 8;
const WORK_PER_STATE: u64 = 15;
/// The work of sorting a bundle, or of finding the state that suits it best.
const WORK_PER_BUNDLE: u64 = 100;

/// Searches until it has a proof, `meter` says no, or memory allows no wider pass. Every item must
/// have a profit and a weight and fit alone, and not all of them together.
pub(super) fn solve(model: &Model, resources: Resources, progress: &Progress, meter: &mut Meter) {
    let bundles = &Bundles::new(model);
    let total_profit = model.profits.iter().sum::<i64>() as f64;
    let mut solver = Solver {
        model,
        bundles,
        total_profit,
        resources,
        progress,
        has_counted: false,
    };
    solver.pack_greedily();
    let widest = (resources.memory / 3 * 2 / States::BYTES_EACH).max(2);
    let mut width = FIRST_WIDTH.min(widest);
    let is_subset_sum = subset_sum::applies(model);
    for passes in 0.. {
        let mut work = 0;
        let mut may_go_on = solver.pass(width, &mut |more| {
            work += more;
            meter(more)
        });
        if may_go_on && !progress.is_proved() {
            if is_subset_sum && passes == 0 {
                may_go_on = subset_sum::solve(model, resources.memory, progress, meter);
            } else if !is_subset_sum && passes > 0 && width < widest {
                let envelopes = Envelopes::new(bundles, model.capacities[0], resources, progress);
                may_go_on = envelopes.solve(width, work, meter);
            }
        }
        if !may_go_on || progress.is_proved() || width == widest {
            break;
        }
        width = if width * WIDTH_GROWTH * 2 > widest {
            widest
        } else {
            width * WIDTH_GROWTH
        };
    }
}

struct Solver<'a> {
    model: &'a Model,
    bundles: &'a Bundles,
    total_profit: f64,
    resources: Resources<'a>,
    progress: &'a Progress,
    has_counted: bool,
}

impl Solver<'_> {
    fn pack_greedily(&self) {
        let (mut total, mut added) = (self.bundles.fitting_load, Vec::new());
        for (bundle, load) in self
            .bundles
            .loads
            .iter()
            .enumerate()
            .skip(self.bundles.fitting)
        {
            if total.weight + load.weight <= self.model.capacities[0] {
                total = total + *load;
                added.push(bundle);
            }
        }
        self.progress
            .offer(total.profit, self.bundles.items_after(&added));
    }

    /// One run of the programme with at most `width` states. Returns whether `meter` allows more.
    fn pass(&mut self, width: usize, meter: &mut Meter) -> bool {
        let count = self.bundles.loads.len();
        let mut states = States::new(self.bundles.fitting_load, self.resources.threads);
        let mut history = History::new(self.resources.memory / 3);
        let mut core = self.bundles.fitting..self.bundles.fitting;
        let mut outlook = self.outlook(&mut core);
        self.bound_by(states.highest_promise(&outlook));
        let sweep_work = WORK_PER_BUNDLE * count as u64;
        let (mut given_up, mut work_since_sweep, mut adding) = (0.0f64, 0, false);
        let mut may_go_on = meter(sweep_work);
        while may_go_on && states.len() > 0 && core.len() < count && !self.progress.is_proved() {
            adding = core.start == 0 || (!adding && core.end < count);
            let bundle = if adding { core.end } else { core.start - 1 };
            self.pair(&states, &history, bundle..bundle + 1);
            let Some(bit) = history.begin_stage(bundle, states.all()) else {
                break;
            };
            core = core.start.min(bundle)..core.end.max(bundle + 1);
            outlook = self.outlook(&mut core);
            let mut work = WORK_PER_STATE * (states.len() as u64 + 20);
            states.extend(
                self.bundles.change(bundle),
                bit,
                &outlook,
                self.progress.best() + 1,
            );
            given_up = given_up.max(states.narrow(width, &outlook));

            work_since_sweep += work;
            if work_since_sweep > 3 * sweep_work {
                self.pair(&states, &history, (0..core.start).chain(core.end..count));
                self.bound_by_count();
                (work, work_since_sweep) = (work + sweep_work, 0);
            }
            may_go_on = meter(work);
        }
        self.bound_by(given_up.max(states.highest_promise(&outlook)));
        may_go_on
    }

    /// Widens `core` over the bundles that no better packing can change, and looks beyond it.
    fn outlook(&self, core: &mut Range<usize>) -> Outlook {
        let (bundles, capacity) = (self.bundles, self.model.capacities[0]);
        let is_settled = |bundle| bundles.is_settled(bundle, capacity, self.progress.best());
        while core.start > 0 && is_settled(core.start - 1) {
            core.start -= 1;
        }
        while core.end < bundles.loads.len() && is_settled(core.end) {
            core.end += 1;
        }
        Outlook {
            capacity,
            addition: bundles.loads.get(core.end).copied().unwrap_or(Load {
                weight: 1,
                profit: 0,
            }),
            removal: bundles.loads[..core.start]
                .last()
                .copied()
                .unwrap_or(Outlook::NO_REMOVAL),
        }
    }

    /// Offers the best packing that is a state with one of `bundles` changed.
    fn pair(&self, states: &States, history: &History, bundles: impl Iterator<Item = usize>) {
        let pairs = bundles.filter_map(|bundle| {
            let change = self.bundles.change(bundle);
            let state = states.best_within(self.model.capacities[0] - change.weight)?;
            Some((state.load.profit + change.profit, state.trail, bundle))
        });
        let best = pairs
            .max_by_key(|pair| pair.0)
            .filter(|pair| pair.0 > self.progress.best());
        if let Some((profit, trail, bundle)) = best {
            let mut changed = history.changed_bundles(trail);
            changed.push(bundle);
            self.progress
                .offer(profit, self.bundles.items_after(&changed));
        }
    }

    /// Publishes a state's promise as a bound, with a margin for the roundings in it.
    fn bound_by(&self, promise: f64) {
        let margin = 8.0 * f64::EPSILON * (self.total_profit + promise);
        self.progress.tighten((promise + margin) as i64);
    }

    /// A packing has either no more items than fit in order, or more. The better of the two
    /// relaxations is often exact when profits follow weights closely.
    fn bound_by_count(&mut self) {
        if std::mem::replace(&mut self.has_counted, true) {
            return;
        }
        let programme = Programme::new(self.model, self.resources.alarm);
        let mut prices = Prices::default();
        let fitting = self.bundles.fitting_items(self.model);
        let [fewer, more] = [0..=fitting, fitting + 1..=self.model.items()].map(|count| {
            Relaxation::new(&programme, &count, |_| None).solve(
                &programme,
                self.progress.best() + 1,
                &mut prices,
            );
            prices.bound as i64
        });
        self.progress.tighten(fewer.max(more));
    }
}

/// The core finds every small optimum first, and would hide envelopes that cut too much.
#[cfg(test)]
pub(super) fn by_envelopes(model: &Model, width: usize, resources: Resources) -> Progress {
    let (bundles, progress) = (Bundles::new(model), Progress::new(i64::MAX));
    let envelopes = Envelopes::new(&bundles, model.capacities[0], resources, &progress);
    envelopes.solve(width, 1 << 40, &mut |_| true);
    progress
}
