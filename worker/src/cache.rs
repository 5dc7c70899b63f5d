//! The problems that a worker has used lately, by content hash.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use tokio::sync::OnceCell;
use volery_engine::{Problem, ProblemSpec};

const MAX_BYTES: u64 = 256 << 20;
const MAX_PROBLEMS: usize = 256;

/// Each half is filled once, by the first task that needs it.
#[derive(Default)]
pub(crate) struct Cached {
    pub(crate) spec: OnceCell<ProblemSpec>,
    pub(crate) built: OnceLock<Result<Arc<dyn Problem>, String>>,
}

#[derive(Default)]
pub(crate) struct Cache {
    /// The hash, size and problem. The most recently used is first.
    entries: Mutex<VecDeque<(String, u64, Arc<Cached>)>>,
}

impl Cache {
    pub(crate) fn entry(&self, hash: &str, bytes: u64) -> Arc<Cached> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries.iter().position(|(known, ..)| known == hash);
        let entry = known.and_then(|place| entries.remove(place));
        let entry = entry.unwrap_or_else(|| (hash.to_owned(), bytes, Arc::default()));
        let cached = Arc::clone(&entry.2);
        entries.push_front(entry);

        let mut total = 0u64;
        let fitting = entries.iter().take_while(|(_, bytes, _)| {
            total = total.saturating_add(*bytes);
            total <= MAX_BYTES
        });
        let kept = fitting.count().clamp(1, MAX_PROBLEMS);
        entries.truncate(kept);
        cached
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_problem_makes_room() {
        let cache = Cache::default();
        let entry = |hash| cache.entry(hash, MAX_BYTES / 2);
        let (a, b) = (entry("a"), entry("b"));
        entry("a");
        entry("c");
        assert!(Arc::ptr_eq(&a, &entry("a")));
        assert!(!Arc::ptr_eq(&b, &entry("b")));
    }
}
