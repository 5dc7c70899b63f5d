//! Says what damage to a journal has cost.

use super::journal::HEADER;
use super::{Results, RunState};

/// Starts an entry that says how many damaged bytes have been told of. Earlier versions pass over it.
const NOTE: &[u8] = b"\x03";
const RUNS_NAMED: usize = 5;

/// The bytes of a journal that are in no intact frame.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Gaps {
    /// Between frames, where they stay for good.
    pub(super) inside: u64,
    /// After the last frame, where the next one will go.
    pub(super) after: u64,
    noted: u64,
}

impl Gaps {
    pub(super) fn untold(self) -> u64 {
        self.inside.saturating_sub(self.noted) + self.after
    }

    /// An entry after which these gaps count as told.
    pub(super) fn note(self) -> Vec<u8> {
        [NOTE, &self.inside.to_le_bytes()].concat()
    }

    /// Takes in an entry, if it is such a note.
    pub(super) fn read(&mut self, entry: &[u8]) {
        if let Some(Ok(bytes)) = entry.strip_prefix(NOTE).map(<[u8; 8]>::try_from) {
            (self.noted, self.after) = (u64::from_le_bytes(bytes), 0);
        }
    }
}

impl Results {
    /// What damage to the journal has cost, in words, until a writer has started to make up for it.
    /// The runs that it held count as missing.
    pub fn damage(&self) -> Option<String> {
        let (bytes, missing) = (self.gaps.untold(), self.missing_runs());
        if bytes == 0 || missing == 0 {
            return None;
        }
        let kept = self.done_runs() + self.failed_runs();
        let intact_bytes = self
            .end
            .saturating_sub(HEADER.len() as u64 + self.gaps.inside);
        let estimate = match kept {
            0 => missing,
            _ => bytes.div_ceil((intact_bytes / kept).max(1)),
        };
        // In an unfinished campaign, nothing tells a lost run from one that was never done.
        let loss = if missing > 2 * estimate + 1 {
            format!("about {estimate} results were lost with them")
        } else if missing == 1 {
            format!(
                "1 run was left without a result ({})",
                self.name_missing_runs()
            )
        } else {
            let named = self.name_missing_runs();
            format!("{missing} runs were left without a result ({named})")
        };
        Some(format!(
            "{} is damaged: {bytes} bytes cannot be read, and {loss}",
            self.path.display()
        ))
    }

    fn name_missing_runs(&self) -> String {
        let plan = self.plan();
        let missing = plan.cells.iter().flat_map(|cell| {
            let label = &plan.configurations[cell.configuration].label;
            let instance = &plan.instances[cell.instance].name;
            (self.runs(cell.job, RunState::Missing))
                .filter(|&run| run <= cell.runs)
                .map(move |run| format!("{label} on {instance}, run {run}"))
        });
        let mut names: Vec<_> = missing.take(RUNS_NAMED + 1).collect();
        if let Some(last) = names.get_mut(RUNS_NAMED) {
            *last = "and more".to_owned();
        }
        names.join("; ")
    }
}
