//! Scores that a costly function has given before.

use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use volery::engine::{Bits, Score};

use crate::lock::locked;

/// Past this, new scores are not kept.
const MAX_BYTES: usize = 256 << 20;
/// What an entry takes besides its words, with the table's spare room.
const ENTRY_BYTES: usize = 128;

#[derive(Default)]
pub struct Memory(Mutex<HashMap<Bits, Score>>);

impl Memory {
    /// The scores of `candidates`. `score` gets each unknown one once.
    pub fn recall<E>(
        &self,
        candidates: &[Bits],
        score: impl FnOnce(&[Bits]) -> Result<Vec<Score>, E>,
    ) -> Result<Vec<Score>, E> {
        let unknown: Vec<Bits> = {
            let (known, mut seen) = (locked(&self.0), HashSet::new());
            let new = candidates
                .iter()
                .filter(|&bits| !known.contains_key(bits) && seen.insert(bits));
            new.cloned().collect()
        };
        let scores = if unknown.is_empty() {
            Vec::new()
        } else {
            score(&unknown)?
        };
        let fresh: HashMap<_, _> = unknown.into_iter().zip(scores).collect();
        let mut known = locked(&self.0);
        let find = |bits| fresh.get(bits).or_else(|| known.get(bits)).copied();
        let scores = candidates.iter().filter_map(find).collect();
        let each = ENTRY_BYTES
            + candidates
                .first()
                .map_or(0, |bits| size_of_val(bits.words()));
        let room = (MAX_BYTES / each).saturating_sub(known.len());
        known.extend(fresh.into_iter().take(room));
        Ok(scores)
    }
}
