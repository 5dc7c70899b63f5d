//! Which bundles each state has changed, in about a bit for each state and stage.

use super::states::State;
use super::trail::Trail;

/// The stages that a state remembers by itself.
const RECENT_STAGES: usize = u32::BITS as usize;

pub(super) struct History {
    /// The bundle that each stage decided.
    stages: Vec<usize>,
    /// An entry comes after the one that it points to. The first is the empty trail.
    entries: Vec<Trail>,
    collect_at: usize,
    most_entries: usize,
}

impl History {
    /// A history that takes at most `memory` bytes.
    pub fn new(memory: usize) -> Self {
        let most_entries =
            (memory / (size_of::<Trail>() + size_of::<u32>())).min(u32::MAX as usize);
        Self {
            stages: Vec::new(),
            entries: vec![Trail::default()],
            collect_at: 0,
            most_entries,
        }
    }

    /// Begins the stage that decides `bundle`. Returns the bit that records a change to it, or
    /// nothing when memory has run out.
    pub fn begin_stage(&mut self, bundle: usize, states: &mut [State]) -> Option<u32> {
        let position = self.stages.len() % RECENT_STAGES;
        if position == 0 && !self.stages.is_empty() {
            if self.entries.len() + states.len() > self.collect_at {
                self.collect_garbage(states);
                let needed = self.entries.len() + states.len();
                if needed > self.most_entries {
                    return None;
                }
                self.collect_at = (2 * needed).min(self.most_entries);
            }
            for state in states {
                let earlier = self.entries.len() as u32;
                self.entries.push(std::mem::replace(
                    &mut state.trail,
                    Trail {
                        changes: 0,
                        earlier,
                    },
                ));
            }
        }
        self.stages.push(bundle);
        Some(1 << position)
    }

    /// The bundles in which a state differs from the first.
    pub fn changed_bundles(&self, mut trail: Trail) -> Vec<usize> {
        let mut bundles = Vec::new();
        for stages in self.stages.chunks(RECENT_STAGES).rev() {
            let changed = stages
                .iter()
                .enumerate()
                .filter(|(bit, _)| trail.changes >> bit & 1 == 1);
            bundles.extend(changed.map(|(_, &bundle)| bundle));
            trail = self.entries[trail.earlier as usize];
        }
        bundles
    }

    /// Removes the entries that no state leads to.
    fn collect_garbage(&mut self, states: &mut [State]) {
        // First a mark for each entry in use, then its new place.
        let mut places = vec![0u32; self.entries.len()];
        states
            .iter()
            .for_each(|state| places[state.trail.earlier as usize] = 1);
        for (index, entry) in self.entries.iter().enumerate().rev() {
            places[entry.earlier as usize] |= places[index];
        }
        places[0] = 0;
        let mut kept = 1;
        for index in 1..places.len() {
            if places[index] == 1 {
                let Trail { changes, earlier } = self.entries[index];
                self.entries[kept] = Trail {
                    changes,
                    earlier: places[earlier as usize],
                };
                places[index] = kept as u32;
                kept += 1;
            }
        }
        self.entries.truncate(kept);
        states
            .iter_mut()
            .for_each(|state| state.trail.earlier = places[state.trail.earlier as usize]);
    }
}
