//! Ctrl-C for the commands that compute on this machine.

use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A flag that the first Ctrl-C from now on sets. A second one ends the process.
pub(crate) fn flag() -> &'static AtomicBool {
    // Without a handler Ctrl-C ends the process at once, which a store survives too.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    });
    &INTERRUPTED
}
