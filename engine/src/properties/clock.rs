//! A clock that only work moves, so that tests of time do not depend on the machine's load.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
struct Clock {
    start: Instant,
    ticks: u64,
    cancel_at: Option<(u64, &'static AtomicBool)>,
}

thread_local! {
    static CLOCK: Cell<Option<Clock>> = const { Cell::new(None) };
}

/// The simulated time, within [`ticks_of`].
pub(crate) fn now() -> Option<Instant> {
    let clock = CLOCK.get()?;
    Some(clock.start + Duration::from_secs(clock.ticks))
}

/// Lets a second pass. Every call of a vectorised kernel does.
pub(crate) fn tick() {
    if let Some(mut clock) = CLOCK.get() {
        clock.ticks += 1;
        if let Some((_, flag)) = clock.cancel_at.filter(|&(at, _)| clock.ticks >= at) {
            flag.store(true, Ordering::Relaxed);
        }
        CLOCK.set(Some(clock));
    }
}

/// The simulated seconds that `work` takes, with a flag raised at the given one.
pub(crate) fn ticks_of(cancel_at: Option<(u64, &'static AtomicBool)>, work: impl FnOnce()) -> u64 {
    CLOCK.set(Some(Clock {
        start: Instant::now(),
        ticks: 0,
        cancel_at,
    }));
    work();
    CLOCK.take().unwrap().ticks
}
