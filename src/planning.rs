//! Shows what planning is doing, once it has taken long enough for someone to wonder.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::logs;
use crate::progress::Progress;

const QUIET: Duration = Duration::from_secs(1);
/// A single proof gives no news for seconds, and the bar's clock should move meanwhile.
const REFRESH: Duration = Duration::from_millis(250);

/// Calls `plan` with the function that a planner tells of its progress.
pub(crate) fn shown<T>(plan: impl FnOnce(&(dyn Fn(u64, u64) + Sync)) -> T) -> T {
    let (sender, counts) = mpsc::channel();
    std::thread::scope(|scope| {
        // Planning goes on unseen if the system refuses a thread.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || show(&counts));
        plan(&move |done, total| _ = sender.send((done, total)))
    })
}

/// Follows the counts of instances until their sender is dropped.
fn show(counts: &Receiver<(u64, u64)>) {
    let (started, mut latest) = (Instant::now(), None);
    let (mut has_spoken, mut progress) = (false, None);
    loop {
        match counts.recv_timeout(REFRESH) {
            Ok(count) => latest = Some(count),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        if started.elapsed() < QUIET {
            continue;
        }
        match latest {
            None if !has_spoken => logs::note("Planning: reading the instances."),
            Some((done, total)) if done < total => {
                let start = || {
                    logs::note(format!(
                        "Planning: proving the optima of instances that came without one; \
                         {done} of {total} instances are done."
                    ));
                    Progress::new("instances planned")
                };
                progress.get_or_insert_with(start).update(done, total, None);
            }
            _ => {}
        }
        has_spoken = true;
    }
}
