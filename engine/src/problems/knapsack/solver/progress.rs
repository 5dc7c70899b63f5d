//! What a solver's threads share: the best packing so far and the lowest bound proved.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Told of each piece of work, in units of about a nanosecond. Returns whether to go on.
///
/// The amounts depend only on the knapsack, so a search that is stopped by them is repeatable.
pub(super) type Meter<'a> = dyn FnMut(u64) -> bool + 'a;

/// The state of a search, in the items and profits of its `Model`.
pub(super) struct Progress {
    best: AtomicI64,
    bound: AtomicI64,
    packing: Mutex<Vec<usize>>,
}

impl Progress {
    /// Starts from the empty packing.
    pub fn new(bound: i64) -> Self {
        Self {
            best: AtomicI64::new(0),
            bound: AtomicI64::new(bound),
            packing: Mutex::default(),
        }
    }

    #[inline(always)]
    pub fn best(&self) -> i64 {
        self.best.load(Relaxed)
    }

    pub fn bound(&self) -> i64 {
        self.bound.load(Relaxed).max(self.best())
    }

    pub fn is_proved(&self) -> bool {
        self.bound.load(Relaxed) <= self.best()
    }

    /// The items of the best packing.
    pub fn packing(&self) -> Vec<usize> {
        lock(&self.packing).clone()
    }

    /// Keeps a packing that fits, if it is the best so far.
    pub fn offer(&self, profit: i64, items: impl Iterator<Item = usize>) {
        if profit > self.best() {
            let mut packing = lock(&self.packing);
            if profit > self.best() {
                packing.clear();
                packing.extend(items);
                self.best.store(profit, Relaxed);
            }
        }
    }

    /// Records a proof that nothing better than the best so far earns more than `bound`.
    pub fn tighten(&self, bound: i64) {
        self.bound.fetch_min(bound, Relaxed);
    }
}

/// A thread that panics takes the whole search with it, so a poisoned lock needs no care.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs each task on a thread of its own, the first on this one. If the system refuses a thread,
/// the others take over its task.
pub(super) fn run_together(tasks: Vec<impl FnOnce() + Send>) {
    let helpers = tasks.len().saturating_sub(1);
    let tasks = Mutex::new(tasks.into_iter());
    let next = || lock(&tasks).next();
    let work = || std::iter::from_fn(next).for_each(|task| task());
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
}
