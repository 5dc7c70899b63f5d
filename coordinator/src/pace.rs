//! Recent rates of progress.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

const SAMPLES: usize = 120;
const SPACING: Duration = Duration::from_secs(1);

/// The latest readings of a growing count, at least a second apart. They are counted, not aged, so
/// runs that take an hour each still give a rate.
#[derive(Default)]
pub(crate) struct Pace {
    samples: VecDeque<(Instant, u64)>,
}

impl Pace {
    /// Takes the first reading, unless there is one.
    pub(crate) fn start(&mut self, now: Instant, count: u64) {
        if self.samples.is_empty() {
            self.note(now, count);
        }
    }

    pub(crate) fn note(&mut self, now: Instant, count: u64) {
        if (self.samples.back()).is_none_or(|&(then, _)| now - then >= SPACING) {
            if self.samples.len() == SAMPLES {
                self.samples.pop_front();
            }
            self.samples.push_back((now, count));
        }
    }

    /// The growth a second since the reading that is `readings` old, or since the oldest.
    pub(crate) fn rate(&self, now: Instant, count: u64, readings: usize) -> f64 {
        match self
            .samples
            .get(self.samples.len().saturating_sub(readings))
        {
            Some(&sample) => slope(sample, (now, count)),
            None => 0.0,
        }
    }

    /// The rate between each reading and the next.
    pub(crate) fn history(&self) -> Vec<f64> {
        let pairs = self.samples.iter().zip(self.samples.iter().skip(1));
        pairs.map(|(&from, &to)| slope(from, to)).collect()
    }
}

fn slope(from: (Instant, u64), to: (Instant, u64)) -> f64 {
    to.1.saturating_sub(from.1) as f64 / (to.0 - from.0).as_secs_f64().max(1e-3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_runs_still_give_a_rate() {
        let start = Instant::now();
        let hours = |count: u64| start + Duration::from_secs(3600 * count);
        let mut pace = Pace::default();
        assert_eq!(pace.rate(start, 0, 60), 0.0);
        pace.note(start, 0);
        pace.note(hours(1), 1);
        assert_eq!(pace.rate(hours(2), 1, 60), 1.0 / 7200.0);
        assert_eq!(pace.history(), [1.0 / 3600.0]);
    }
}
