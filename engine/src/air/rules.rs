//! What makes a timetable one that can be ordered: bans, coarser decisions and an even cut.

use serde::{Deserialize, Serialize};

use super::network::rising;
use super::scenario::are_indices;

/// The most periods that may each have a risk limit.
pub const MAX_PERIODS: usize = 400;

/// Additions to the paper's model. The default adds nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rules {
    /// The indices of the connections that every timetable must close, rising.
    pub keep_closed: Vec<u32>,
    /// For each connection, the decision that opens or closes it. Decisions are numbered from 0 in
    /// the order of their first connections. If it is empty, each connection is a decision.
    pub decisions: Vec<u32>,
    /// The first connection of each period in which the reduction must hold, rising from 0. If it
    /// is empty, only the whole risk is limited.
    pub periods: Vec<u32>,
}

impl Rules {
    /// The decision that opens or closes a connection.
    pub fn decision(&self, connection: u32) -> u32 {
        *self
            .decisions
            .get(connection as usize)
            .unwrap_or(&connection)
    }

    pub(super) fn check(&self, connections: usize, keep_open: &[u32]) -> Result<(), String> {
        let mut count = 0;
        let numbered = self.decisions.iter().all(|&decision| {
            count += u32::from(decision == count);
            decision < count
        });
        if !are_indices(self.keep_closed.iter().copied(), connections) {
            return Err("the connections to keep closed must exist and be listed in order".into());
        } else if !numbered || ![0, connections].contains(&self.decisions.len()) {
            return Err("each connection needs a decision, numbered in order from 0".into());
        } else if self.periods.len() > MAX_PERIODS {
            return Err(format!("a cut may have at most {MAX_PERIODS} periods"));
        } else if self.periods.first().is_some_and(|&first| first > 0)
            || !rising(self.periods.iter())
            || self.periods.last() >= Some(&(connections as u32))
        {
            return Err("periods must start at connections, in order from the first".into());
        }
        let mut open = vec![false; connections];
        for &connection in keep_open {
            open[self.decision(connection) as usize] = true;
        }
        match (self.keep_closed.iter()).find(|&&it| open[self.decision(it) as usize]) {
            Some(index) => Err(format!(
                "connection {} must stay both open and closed",
                index + 1
            )),
            None => Ok(()),
        }
    }
}
