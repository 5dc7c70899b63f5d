//! The list of undominated partial packings that the dynamic programme carries from stage to stage.

use std::ops::{Add, Range};

use super::trail::Trail;

/// A thread is worth starting for this many states.
const STATES_PER_THREAD: usize = if cfg!(test) { 64 } else { 1 << 15 };
/// The states that are looked at to decide which to give up.
const SAMPLE: usize = 512;

/// A weight and a profit: of a bundle of items, of a change, or of a whole packing.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    pub weight: i64,
    pub profit: i64,
}

impl Add for Load {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            weight: self.weight + other.weight,
            profit: self.profit + other.profit,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub load: Load,
    pub trail: Trail,
}

/// The best that the undecided bundles can do for a state.
#[derive(Clone, Copy)]
pub(super) struct Outlook {
    pub capacity: i64,
    /// The best bundle that may still be added, and the worst that may still be removed.
    pub addition: Load,
    pub removal: Load,
}

impl Outlook {
    /// Stands for no bundle, so that a state that is too heavy reaches nothing.
    pub const NO_REMOVAL: Load = Load {
        weight: 0,
        profit: 1,
    };

    #[inline(always)]
    fn room_and_rate(&self, load: Load) -> (i64, Load) {
        let room = self.capacity - load.weight;
        (
            room,
            std::hint::select_unpredictable(room >= 0, self.addition, self.removal),
        )
    }

    /// Whether `load` could reach `target`, in exact arithmetic.
    #[inline(always)]
    pub fn may_reach(&self, load: Load, target: i64) -> bool {
        let (room, rate) = self.room_and_rate(load);
        i128::from(room) * i128::from(rate.profit)
            >= i128::from(target - load.profit) * i128::from(rate.weight)
    }

    /// The most that `load` could reach, give or take rounding, and then how near full it is.
    #[inline(always)]
    fn promise(&self, load: Load) -> (f64, i64) {
        let (room, rate) = self.room_and_rate(load);
        (
            load.profit as f64 + room as f64 * rate.profit as f64 / rate.weight as f64,
            -room.abs(),
        )
    }
}

/// States in order of rising weight, and so of rising profit.
pub(super) struct States {
    /// Only the first `len` count. The buffers never shrink, so they are cleared only once.
    current: Vec<State>,
    next: Vec<State>,
    len: usize,
    threads: usize,
}

impl States {
    /// The bytes taken for each state kept: two buffers, in which a stage may double the list.
    pub const BYTES_EACH: usize = 4 * size_of::<State>();

    pub fn new(first: Load, threads: usize) -> Self {
        Self {
            current: vec![State {
                load: first,
                trail: Trail::default(),
            }],
            next: Vec::new(),
            len: 1,
            threads,
        }
    }

    pub fn all(&mut self) -> &mut [State] {
        &mut self.current[..self.len]
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The most profitable state that weighs no more than `weight`.
    pub fn best_within(&self, weight: i64) -> Option<State> {
        let states = &self.current[..self.len];
        states[..states.partition_point(|state| state.load.weight <= weight)]
            .last()
            .copied()
    }

    /// Adds a copy of each state with `change` made and `bit` set, and keeps those that are
    /// undominated and may reach `target`.
    pub fn extend(&mut self, change: Load, bit: u32, outlook: &Outlook, target: i64) {
        let parts = self.parts();
        let states = &self.current[..self.len];
        let changed = |state: &State| State {
            load: state.load + change,
            trail: state.trail.with(bit),
        };
        let cuts: Vec<_> = (0..=parts)
            .map(|part| cut(states, change.weight, 2 * states.len() * part / parts))
            .collect();
        let places: Vec<_> = cuts
            .windows(2)
            .map(|ends| ends[0].0 + ends[0].1..ends[1].0 + ends[1].1)
            .collect();
        if self.next.len() < 2 * states.len() {
            self.next.resize(2 * states.len(), State::default());
        }
        self.len = fill_in_parallel(&mut self.next, &places, |part, out| {
            let ((mut old, mut new), (old_end, new_end)) = (cuts[part], cuts[part + 1]);
            let before = states[..old]
                .last()
                .copied()
                .into_iter()
                .chain(states[..new].last().map(changed));
            let mut top_profit = before
                .map(|state| state.load.profit)
                .max()
                .unwrap_or(i64::MIN);
            let mut kept = 0;
            let mut consider = |state: State| {
                out[kept] = state;
                kept += usize::from(
                    (state.load.profit > top_profit) & outlook.may_reach(state.load, target),
                );
                top_profit = top_profit.max(state.load.profit);
            };
            while old < old_end && new < new_end {
                let (a, b) = (states[old], changed(&states[new]));
                let old_first =
                    a.load.weight < b.load.weight + i64::from(a.load.profit >= b.load.profit);
                consider(std::hint::select_unpredictable(old_first, a, b));
                old += usize::from(old_first);
                new += usize::from(!old_first);
            }
            states[old..old_end].iter().copied().for_each(&mut consider);
            states[new..new_end]
                .iter()
                .map(changed)
                .for_each(&mut consider);
            kept
        });
        std::mem::swap(&mut self.current, &mut self.next);
    }

    /// Keeps the states for whose load `is_kept` holds, which is asked by rising weight.
    pub fn retain(&mut self, mut is_kept: impl FnMut(Load) -> bool) {
        let (states, mut kept) = (self.all(), 0);
        for index in 0..states.len() {
            states[kept] = states[index];
            kept += usize::from(is_kept(states[index].load));
        }
        self.len = kept;
    }

    /// Gives each state the profit of those that weigh up to `reach` more, which then go. What
    /// remains are no true packings, but dominate all that were there.
    pub fn merge_within(&mut self, reach: i64) {
        let (states, mut last) = (self.all(), 0);
        let Some(mut open) = states.first().map(|first| first.load.weight) else {
            return;
        };
        for index in 1..states.len() {
            let Load { weight, profit } = states[index].load;
            let is_apart = weight - open > reach;
            open = std::hint::select_unpredictable(is_apart, weight, open);
            last += usize::from(is_apart);
            states[last].load = Load {
                weight: open,
                profit,
            };
        }
        self.len = last + 1;
    }

    /// Gives up the least promising states until at most `width` remain. Returns the most that
    /// any of them promised.
    pub fn narrow(&mut self, width: usize, outlook: &Outlook) -> f64 {
        let mut given_up = 0.0f64;
        while self.len > width {
            let (len, parts) = (self.len, self.parts());
            let sample = self.all().iter().step_by(len.div_ceil(SAMPLE));
            let mut sample: Vec<_> = sample.map(|state| outlook.promise(state.load)).collect();
            let rank = sample.len() * (len - width * 7 / 8) / len;
            let by_promise =
                |a: &(f64, i64), b: &(f64, i64)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            let threshold = *sample.select_nth_unstable_by(rank, by_promise).1;
            let places: Vec<_> = (0..parts)
                .map(|part| len * part / parts..len * (part + 1) / parts)
                .collect();
            self.len = fill_in_parallel(&mut self.current, &places, |_, states| {
                let mut kept = 0;
                for index in 0..states.len() {
                    let (promise, fullness) = outlook.promise(states[index].load);
                    states[kept] = states[index];
                    kept += usize::from(
                        (promise > threshold.0)
                            | ((promise == threshold.0) & (fullness > threshold.1)),
                    );
                }
                kept
            });
            given_up = given_up.max(threshold.0);
        }
        given_up
    }

    /// The most that any state promises.
    pub fn highest_promise(&self, outlook: &Outlook) -> f64 {
        self.current[..self.len]
            .iter()
            .map(|state| outlook.promise(state.load).0)
            .fold(0.0, f64::max)
    }

    fn parts(&self) -> usize {
        (self.len / STATES_PER_THREAD).clamp(1, self.threads)
    }
}

/// How many of `states`, and of their copies made heavier by `shift`, lie below the lowest weight
/// that has at least `count` of the two together below it.
fn cut(states: &[State], shift: i64, count: usize) -> (usize, usize) {
    if count == 0 || count == 2 * states.len() {
        return (count / 2, count / 2);
    }
    let lighter = |weight| states.partition_point(|state| state.load.weight < weight);
    let mut low = states[0].load.weight + shift.min(0);
    let mut high = states[states.len() - 1].load.weight + shift.max(0) + 1;
    while low < high {
        let middle = low.midpoint(high - 1);
        if lighter(middle) + lighter(middle - shift) < count {
            low = middle + 1
        } else {
            high = middle
        }
    }
    (lighter(low), lighter(low - shift))
}

/// Gives each of the adjoining `places` of `buffer` to a thread, which returns how many states it
/// left at the start of its place. Then closes the gaps, and returns the total.
fn fill_in_parallel(
    buffer: &mut [State],
    places: &[Range<usize>],
    fill: impl Fn(usize, &mut [State]) -> usize + Sync,
) -> usize {
    if let [place] = places {
        return fill(0, &mut buffer[place.clone()]);
    }
    let mut counts = vec![0; places.len()];
    let mut rest = &mut *buffer;
    let mut tasks = Vec::with_capacity(places.len());
    for (part, (place, count)) in places.iter().zip(&mut counts).enumerate() {
        let (states, others) = rest.split_at_mut(place.len());
        rest = others;
        let fill = &fill;
        tasks.push(move || *count = fill(part, states));
    }
    crate::problems::knapsack::solver::progress::run_together(tasks);
    places.iter().zip(counts).fold(0, |total, (place, count)| {
        buffer.copy_within(place.start..place.start + count, total);
        total + count
    })
}
