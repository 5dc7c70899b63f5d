//! A progress bar on a terminal, and a line now and then in a log.

use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};

use crate::logs;

const LINE_EVERY: Duration = Duration::from_secs(10);

/// Shows progress until it is dropped.
pub(crate) struct Progress {
    unit: &'static str,
    bar: Option<ProgressBar>,
    last_line: Instant,
}

impl Progress {
    /// `unit` is what is counted, in the plural.
    pub(crate) fn new(unit: &'static str) -> Self {
        let bar = logs::is_watched().then(|| {
            let style =
                ProgressStyle::with_template("{elapsed_precise} {wide_bar:.cyan/blue} {msg}");
            ProgressBar::no_length().with_style(style.expect("the template is valid"))
        });
        Self {
            unit,
            bar,
            last_line: Instant::now(),
        }
    }

    pub(crate) fn update(&mut self, done: u64, total: u64, time_left: Option<Duration>) {
        let left = time_left.map_or(String::new(), |left| {
            format!(", about {} left", HumanDuration(left))
        });
        let text = format!(
            "{} of {} {}{left}",
            HumanCount(done),
            HumanCount(total),
            self.unit
        );
        if let Some(bar) = &self.bar {
            bar.set_length(total);
            bar.set_position(done);
            bar.set_message(text);
        } else if self.last_line.elapsed() >= LINE_EVERY {
            self.last_line = Instant::now();
            logs::note(text);
        }
    }

    /// Says something without tearing the bar.
    pub(crate) fn note(&self, message: impl std::fmt::Display) {
        match &self.bar {
            Some(bar) => bar.suspend(|| logs::note(message)),
            None => logs::note(message),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
