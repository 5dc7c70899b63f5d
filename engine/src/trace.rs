//! A run's convergence, in bounded space.

use serde::{Deserialize, Serialize};

/// The best value after some evaluations.
///
/// A trace starts at evaluation 1, feasible or not. Its later points are feasible improvements: the
/// first, and the last of each eighth of a doubling of the evaluations. So a point is at most 12.5%
/// later than an improvement that it stands for, and a trace has under 500 points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracePoint {
    /// Evaluations spent when the value was found.
    pub evaluations: u64,
    /// The objective.
    pub value: f64,
    /// False only at evaluation 1.
    pub feasible: bool,
}

pub(crate) const MAX_POINTS: usize = 500;

/// Adds an improvement to a trace.
pub(crate) fn record(trace: &mut Vec<TracePoint>, point: TracePoint) {
    match trace.as_mut_slice() {
        [.., last] if last.evaluations == point.evaluations => *last = point,
        [.., _] if !point.feasible => {}
        [.., before, last]
            if before.feasible && bucket(last.evaluations) == bucket(point.evaluations) =>
        {
            *last = point;
        }
        _ => trace.push(point),
    }
}

/// The count, rounded down to four significant bits.
fn bucket(evaluations: u64) -> u64 {
    let dropped = 60u32.saturating_sub(evaluations.leading_zeros());
    evaluations >> dropped << dropped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_stays_bounded_and_keeps_its_ends() {
        let mut trace = Vec::new();
        let times = std::iter::successors(Some(1u64), |time| time.checked_add(1 + time / 1000));
        let mut last = 0;
        for evaluations in times {
            let feasible = evaluations >= 70;
            record(
                &mut trace,
                TracePoint {
                    evaluations,
                    value: 0.0,
                    feasible,
                },
            );
            last = evaluations;
        }
        assert!(trace.len() < MAX_POINTS, "{}", trace.len());
        assert_eq!((trace[0].evaluations, trace[1].evaluations), (1, 70));
        assert_eq!(trace.last().unwrap().evaluations, last);
    }
}
