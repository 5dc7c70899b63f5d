//! Tells the caller of a run how it is going.

use std::ops::ControlFlow;

use super::Search;
use crate::{Bits, Score};

/// A run so far, as [`run_watched`](crate::run_watched) shows it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Snapshot<'a> {
    /// The best solution.
    pub bits: &'a Bits,
    /// Its score, with any noise.
    pub best: Score,
    /// Candidates scored.
    pub evaluations: u64,
    /// Candidates scored when the best was found.
    pub evaluations_to_best: u64,
    /// Iterations begun.
    pub iterations: u64,
    /// The share of the budget spent, from 0 to 1.
    pub progress: f64,
}

pub(crate) type Watcher<'a> = Box<dyn FnMut(Snapshot<'_>) -> ControlFlow<()> + 'a>;

impl<'a> Search<'a> {
    pub(crate) fn watch(&mut self, watcher: Watcher<'a>) {
        self.watcher = Some(watcher);
    }

    #[cold]
    pub(super) fn tell_watcher(&mut self) {
        let (progress, so_far) = (self.progress(), &self.so_far);
        let snapshot = Snapshot {
            bits: &so_far.bits,
            best: so_far.best,
            evaluations: so_far.evaluations,
            evaluations_to_best: so_far.evaluations_to_best,
            iterations: so_far.iterations,
            progress,
        };
        if so_far.evaluations_to_best > 0
            && let Some(watcher) = &mut self.watcher
            && watcher(snapshot).is_break()
        {
            self.evaluation_limit = self.evaluations();
            self.watcher = None;
        }
    }
}
