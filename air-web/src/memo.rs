//! Remembers the last few results of slow work.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use serde::Serialize;
use sha2::{Digest, Sha256};

/// What a lock guards here is whole between statements, so a panic elsewhere does not spoil it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// SHA-256, in hexadecimal.
pub(crate) fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

pub(crate) fn key_of(value: &impl Serialize) -> String {
    digest(&serde_json::to_vec(value).expect("keys are plain data"))
}

type Cell<T, E> = Arc<OnceLock<Result<Arc<T>, E>>>;

pub(crate) struct Memo<T, E> {
    capacity: usize,
    /// The latest first.
    cells: Mutex<VecDeque<(String, Cell<T, E>)>>,
}

impl<T, E: Clone> Memo<T, E> {
    pub fn new(capacity: usize) -> Self {
        let cells = Mutex::default();
        Self { capacity, cells }
    }

    /// Callers with one key wait for the first of them. A failure is not remembered.
    pub fn get(
        &self,
        key: &impl Serialize,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        let key = key_of(key);
        let cell = {
            let mut cells = lock(&self.cells);
            let known = cells
                .iter()
                .position(|it| it.0 == key)
                .and_then(|at| cells.remove(at));
            let cell = known.map(|it| it.1).unwrap_or_default();
            cells.push_front((key, Arc::clone(&cell)));
            cell
        };
        let made = cell.get_or_init(|| make().map(Arc::new)).clone();
        let mut cells = lock(&self.cells);
        cells.retain(|it| made.is_ok() || !Arc::ptr_eq(&it.1, &cell));
        cells.truncate(self.capacity);
        made
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_latest_successes() {
        let memo = Memo::<u8, ()>::new(2);
        let get = |key: u8, value| memo.get(&key, || value).map(|it| *it);
        assert_eq!(
            [get(1, Ok(10)), get(2, Ok(20)), get(3, Err(()))],
            [Ok(10), Ok(20), Err(())]
        );
        assert_eq!([get(1, Ok(11)), get(3, Ok(30))], [Ok(10), Ok(30)]);
        assert_eq!([get(1, Ok(12)), get(2, Ok(22))], [Ok(10), Ok(22)]);
    }
}
