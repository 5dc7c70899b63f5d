//! What ends work from outside: a cancel flag, and a time.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Lets work deep inside a run or a proof find out that it should end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alarm<'a> {
    pub cancel: Option<&'a AtomicBool>,
    pub deadline: Option<Instant>,
}

impl Alarm<'_> {
    pub const NEVER: Self = Self {
        cancel: None,
        deadline: None,
    };

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// With a deadline this reads the clock, which costs as much as a small evaluation.
    #[inline]
    pub fn has_rung(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| now() >= deadline)
    }
}

/// The clock of every budget in seconds, which tests replace.
#[inline]
pub(crate) fn now() -> Instant {
    #[cfg(test)]
    if let Some(simulated) = crate::properties::clock::now() {
        return simulated;
    }
    Instant::now()
}
