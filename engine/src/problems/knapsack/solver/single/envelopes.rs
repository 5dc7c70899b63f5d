//! The programme from the heaviest bundle to the lightest and back, each way bounded by the other.
//!
//! Where weights come in clusters, packings cannot fill the capacity as the linear relaxation
//! does, and its bound prunes nothing. So a *relaxed* pass merges states of nearly the same weight
//! into one with their least weight and their greatest profit. What it leaves at each stage is an
//! *envelope*: no packing of those bundles earns more for its weight. A pass the other way gives
//! each state the best that the envelope can add, and drops it if that beats nothing.

use super::bundles::Bundles;
use super::history::History;
use super::states::{Load, Outlook, States};
use super::{Resources, WORK_PER_STATE};
use crate::problems::knapsack::solver::progress::{Meter, Progress};

/// An envelope is kept for one stage in this many at most.
const MIN_STRIDE: usize = 4;
/// A true pass is this many times narrower than a relaxed one, as it is better guided.
const NARROWING: usize = 16;
/// A state is merged and then checked, which is twice the work of a pass over the core.
const WORK: u64 = 2 * WORK_PER_STATE;

pub(super) struct Envelopes<'a> {
    bundles: &'a Bundles,
    capacity: i64,
    resources: Resources<'a>,
    progress: &'a Progress,
    /// The bundles that a better packing may change, in the order of the next pass.
    order: Vec<usize>,
    /// The load of the others.
    settled: Load,
    /// From the last relaxed pass: how many bundles at the end of `order` each covers, rising.
    envelopes: Vec<(usize, Vec<Load>)>,
}

impl<'a> Envelopes<'a> {
    pub fn new(
        bundles: &'a Bundles,
        capacity: i64,
        resources: Resources<'a>,
        progress: &'a Progress,
    ) -> Self {
        let is_settled = |&bundle: &usize| bundles.is_settled(bundle, capacity, progress.best());
        let (settled, mut order): (Vec<_>, Vec<_>) = (0..bundles.loads.len()).partition(is_settled);
        order.sort_by_key(|&bundle| -bundles.loads[bundle].weight);
        let packed = settled.into_iter().filter(|&it| it < bundles.fitting);
        Self {
            bundles,
            capacity,
            resources,
            progress,
            order,
            settled: packed.fold(Load::default(), |total, it| total + bundles.loads[it]),
            envelopes: Vec::new(),
        }
    }

    /// Goes each way once, and on while that narrows the gap. A relaxed pass has at most `width`
    /// states, and takes about `work`. Returns whether `meter` allows more.
    pub fn solve(mut self, width: usize, work: u64, meter: &mut Meter) -> bool {
        let width = width.min((2 * work / WORK) as usize / self.order.len().max(1) + 1);
        let progress = self.progress;
        let gap = || progress.bound() - progress.best();
        for round in 0.. {
            let before = gap();
            let beam = width.div_ceil(NARROWING);
            if self
                .relax(width, meter)
                .and_then(|()| self.search(beam, meter))
                .is_none()
            {
                return false;
            }
            if gap() == 0 || (round > 0 && gap() >= before - before / 4) {
                break;
            }
        }
        true
    }

    fn relax(&mut self, width: usize, meter: &mut Meter) -> Option<()> {
        let count = self.order.len();
        // The last pass's envelopes are still in use, and may be as large.
        let affordable = self.resources.memory / 4 / (width * size_of::<Load>());
        let stride = count.div_ceil(affordable.max(1)).max(MIN_STRIDE);
        let mut states = States::new(Load::default(), self.resources.threads);
        let mut envelopes = vec![(0, vec![Load::default()])];
        let (mut rest, mut reach) = (self.rest(), 0);
        for stage in 0..count {
            meter(WORK * (states.len() as u64 + 20)).then_some(())?;
            self.extend(&mut states, stage, 0, &mut rest);
            let envelope = self.envelope_after(stage).filter(|&(_, is_exact)| is_exact);
            let mut promise = self.promises(envelope.map(|it| it.0), rest.profit);
            let best = self.progress.best();
            states.retain(|load| promise(load) > best);
            if states.len() < width / 4 {
                reach /= 2;
            }
            states.merge_within(reach);
            while states.len() > width {
                reach += reach / 2 + 1;
                states.merge_within(reach);
            }
            if (stage + 1) % stride == 0 {
                envelopes.push((stage + 1, states.all().iter().map(|it| it.load).collect()));
            }
        }
        let most = states.all().last().map_or(0, |state| state.load.profit);
        self.progress.tighten(self.settled.profit + most);
        self.envelopes = envelopes;
        self.order.reverse();
        Some(())
    }

    /// A true pass, which keeps the `beam` most promising states at each envelope.
    fn search(&self, beam: usize, meter: &mut Meter) -> Option<()> {
        let mut states = States::new(Load::default(), self.resources.threads);
        let mut history = History::new(self.resources.memory / 6);
        let (mut rest, mut given_up, mut promises) = (self.rest(), 0, Vec::new());
        for (stage, &bundle) in self.order.iter().enumerate() {
            meter(WORK * (states.len() as u64 + 20)).then_some(())?;
            let begun = history.begin_stage(bundle, states.all());
            let Some(bit) = begun.filter(|_| !self.progress.is_proved()) else {
                return Some(());
            };
            self.extend(&mut states, stage, bit, &mut rest);
            let (envelope, is_exact) = self.envelope_after(stage).unzip();
            let is_exact = is_exact == Some(true);
            let most = if is_exact { beam } else { beam * NARROWING };
            if !is_exact && states.len() <= most {
                continue;
            }
            // Among equal promises, the one that rests least on the envelope is the better.
            let mut promise = self.promises(envelope, rest.profit);
            promises.clear();
            promises.extend((states.all().iter()).map(|it| (promise(it.load), it.load.profit)));
            let mut least = (if is_exact { self.progress.best() } else { -1 }, i64::MAX);
            if let Some(rank) = states.len().checked_sub(most + 1) {
                least = least.max(*promises.clone().select_nth_unstable(rank).1);
                given_up = given_up.max(if is_exact { least.0 } else { i64::MAX });
            }
            let mut promises = promises.iter();
            states.retain(|_| promises.next() > Some(&least));
        }
        if let Some(state) = states.all().last() {
            let mut changed = history.changed_bundles(state.trail);
            // Changes count from the bundles that fit, and this pass began without them.
            changed.extend(self.order.iter().filter(|&&it| it < self.bundles.fitting));
            let profit = self.settled.profit + state.load.profit;
            (self.progress).offer(profit, self.bundles.items_after(&changed));
        }
        self.progress.tighten(given_up);
        Some(())
    }

    fn rest(&self) -> Rest {
        let loads = || self.order.iter().map(|&bundle| self.bundles.loads[bundle]);
        Rest {
            profit: loads().map(|load| load.profit).sum(),
            surplus: loads().map(|load| self.surplus(load)).sum(),
        }
    }

    /// What a load earns above the break bundle's rate, times that bundle's weight.
    fn surplus(&self, load: Load) -> i128 {
        let rate = self.bundles.loads[self.bundles.fitting];
        let times = |a: i64, b: i64| i128::from(a) * i128::from(b);
        (times(load.profit, rate.weight) - times(rate.profit, load.weight)).max(0)
    }

    /// Decides one more bundle, and keeps the states that the linear relaxation does not rule out.
    fn extend(&self, states: &mut States, stage: usize, bit: u32, rest: &mut Rest) {
        let load = self.bundles.loads[self.order[stage]];
        rest.profit -= load.profit;
        rest.surplus -= self.surplus(load);
        let outlook = Outlook {
            capacity: self.capacity - self.settled.weight,
            addition: self.bundles.loads[self.bundles.fitting],
            removal: Outlook::NO_REMOVAL,
        };
        let surplus = (rest.surplus / i128::from(outlook.addition.weight)) as i64 + 1;
        let target = self.progress.best() + 1 - self.settled.profit - surplus;
        states.extend(load, bit, &outlook, target);
    }

    /// The first envelope that covers the bundles after `stage`, and whether it covers no others.
    /// One that does is only a hint: it may have dropped the packings that go without those.
    fn envelope_after(&self, stage: usize) -> Option<(&[Load], bool)> {
        let left = self.order.len() - stage - 1;
        let first = self.envelopes.partition_point(|it| it.0 < left);
        let (covered, envelope) = self.envelopes.get(first)?;
        Some((envelope, *covered == left))
    }

    /// The most that states reach with `envelope` or, at best, `most` more. It must be asked by
    /// rising weight.
    fn promises(&self, mut envelope: Option<&[Load]>, most: i64) -> impl FnMut(Load) -> i64 {
        let capacity = self.capacity - self.settled.weight;
        move |load| {
            let added = envelope.as_mut().map_or(Some(most), |envelope| {
                while let [lighter @ .., last] = envelope
                    && last.weight > capacity - load.weight
                {
                    *envelope = lighter;
                }
                envelope.last().map(|last| last.profit.min(most))
            });
            added.map_or(0, |added| self.settled.profit + load.profit + added)
        }
    }
}

/// Totals of the bundles that a pass has not decided.
struct Rest {
    profit: i64,
    surplus: i128,
}
