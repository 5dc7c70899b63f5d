//! The interpreter's lock, and Ctrl-C, during native work.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Builder;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use volery::engine::{Settings, Value};

pub const LOOK_EVERY: Duration = Duration::from_millis(50);
/// Up to these sizes, the work between two calls of Python takes microseconds.
const MAX_LIGHT_BITS: usize = 4096;
const MAX_LIGHT_POPULATION_BITS: usize = 1 << 18;

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether a run should release the lock between its calls of Python. A light one must not: beside
/// a busy thread, getting it back takes five milliseconds each time.
pub fn is_heavy(bits: usize, settings: &Settings) -> bool {
    bits > MAX_LIGHT_BITS || population_bits(bits, settings) > MAX_LIGHT_POPULATION_BITS
}

pub fn population_bits(bits: usize, settings: &Settings) -> usize {
    match settings.get("population") {
        Some(&Value::Integer(size)) => bits.saturating_mul(size.unsigned_abs() as usize),
        _ => bits,
    }
}

pub fn released_if<T: Send>(py: Python<'_>, is_heavy: bool, work: impl FnOnce() -> T + Send) -> T {
    if is_heavy { py.detach(work) } else { work() }
}

/// Does `work` on another thread, while this one waits without the lock and calls `poll` now and
/// then. An exception from a signal or from `poll` raises the work's flag, and comes back with
/// whatever the work then returns.
pub fn watched<T: Send>(
    py: Python<'_>,
    mut poll: impl FnMut(Python<'_>) -> PyResult<()> + Send,
    work: impl FnOnce(&AtomicBool) -> T + Send,
) -> PyResult<(T, Option<PyErr>)> {
    let cancel = &AtomicBool::new(false);
    let wait = || {
        std::thread::scope(|scope| {
            let (is_working, end) = mpsc::channel::<()>();
            let worker = Builder::new()
                .stack_size(8 << 20)
                .spawn_scoped(scope, move || {
                    let _is_working = is_working;
                    work(cancel)
                })?;
            let mut exception = None;
            while exception.is_none()
                && end.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout)
            {
                exception = Python::attach(|py| py.check_signals().and_then(|()| poll(py))).err();
            }
            cancel.store(true, Ordering::Relaxed);
            Ok((
                worker.join().unwrap_or_else(|panic| resume_unwind(panic)),
                exception,
            ))
        })
    };
    py.detach(wait)
}

/// [`watched`] for work on rayon's threads. The pool is its own, as the global one would be dead in
/// a process that the user forks later.
pub fn in_pool<T: Send>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&AtomicBool) -> T + Send,
) -> PyResult<(T, Option<PyErr>)> {
    let pool = (rayon::ThreadPoolBuilder::new().num_threads(threads).build()).map_err(|error| {
        PyRuntimeError::new_err(format!("cannot start {threads} threads: {error}"))
    })?;
    watched(py, |_| Ok(()), |cancel| pool.install(|| work(cancel)))
}

/// Python's own counts ignore a container's quota.
#[pyfunction]
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// For work that is worth nothing once it is interrupted.
pub fn whole<T>((done, exception): (T, Option<PyErr>)) -> PyResult<T> {
    exception.map_or(Ok(done), Err)
}
