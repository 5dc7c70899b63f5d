//! Results on their way from the threads to the disk, within a bound in bytes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::RunRecord;

/// With this much unsaved, runs wait for the disk.
const MAX_BYTES: usize = 16 << 20;
/// A save is asked for at half of that, so that no run waits while the disk keeps up.
const SAVE_AT: usize = MAX_BYTES / 2;
/// Nothing wakes a waiting thread when the campaign is cancelled, so it looks this often.
const LOOK_EVERY: Duration = Duration::from_millis(20);

#[derive(Default)]
pub(super) struct Unsaved {
    batch: Mutex<Batch>,
    taken: Condvar,
}

#[derive(Default)]
struct Batch {
    records: Vec<RunRecord>,
    bytes: usize,
}

impl Unsaved {
    /// Adds a record, and returns when there is room for more or `cancel` is set.
    pub(super) fn push(&self, record: RunRecord, cancel: &AtomicBool, ask_to_save: impl FnOnce()) {
        let mut batch = self.batch();
        let before = batch.bytes;
        batch.bytes += record.memory();
        batch.records.push(record);
        if before < SAVE_AT && batch.bytes >= SAVE_AT {
            ask_to_save();
        }
        while batch.bytes >= MAX_BYTES && !cancel.load(Ordering::Relaxed) {
            let woken = self.taken.wait_timeout(batch, LOOK_EVERY);
            batch = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    pub(super) fn take(&self) -> Vec<RunRecord> {
        let batch = std::mem::take(&mut *self.batch());
        self.taken.notify_all();
        batch.records
    }

    fn batch(&self) -> MutexGuard<'_, Batch> {
        self.batch.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
