//! Remembers attempts to prove an optimum, so that none is made twice.

mod disk;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use volery_engine::{Attempt, Prover, Registry};

use self::disk::Folder;
use crate::limits::MAX_INSTANCES;
use crate::{Digest, Error, Instance};

/// The verdicts kept in memory: those of ten of the largest campaigns, in about 12 MB.
const MAX_REMEMBERED: usize = 10 * MAX_INSTANCES;
/// An attempt of less work, about two milliseconds', is not worth a file.
const WORK_WORTH_A_FILE: u64 = 2_000_000;

/// The optima that planners have proved or failed to prove. Any number of them may share it.
///
/// Only the solver's own verdicts get in, never a value from a campaign or an instance file.
#[derive(Default)]
pub struct Proofs {
    memory: Mutex<Memory>,
    folder: Option<Folder>,
}

#[derive(Default)]
struct Memory {
    verdicts: HashMap<Digest, Option<f64>>,
    oldest_first: VecDeque<Digest>,
    under_way: HashSet<Digest>,
    attempts: u64,
}

/// What came of asking for an optimum.
pub(super) enum Answer {
    /// The optimum, or `None` if the solver finds no proof.
    Verdict(Option<f64>),
    /// Another thread is at it. Ask again, since that one may be cancelled.
    UnderWay,
}

/// Names an attempt by all that it depends on. A prover shares its code with `auto`, for which the
/// golden pins force a new revision.
pub(super) fn key(registry: &Registry, instance: &Instance, prover: &dyn Prover) -> Digest {
    let (release, revisions) = (
        env!("CARGO_PKG_VERSION"),
        registry.revisions(&instance.spec.kind),
    );
    let prover = format!("{release} {revisions:?} {}", prover.limits());
    Digest::of(&[prover.as_bytes(), &instance.digest.0])
}

impl Proofs {
    /// Also keeps slow proofs in `folder`, for other processes. If it cannot, they are made again.
    pub fn in_folder(folder: PathBuf) -> Self {
        Self {
            memory: Mutex::default(),
            folder: Some(Folder(folder)),
        }
    }

    /// Those of the user's cache folder, if there is one.
    pub fn in_cache() -> Self {
        let folder = volery_datasets::cache_folder().map(|cache| cache.join("proofs"));
        folder.map(Self::in_folder).unwrap_or_default()
    }

    /// How often the solver has been started.
    pub fn attempts(&self) -> u64 {
        self.memory().attempts
    }

    /// The verdict of the attempt that has this [`key`]. It is made only if none is known.
    pub(super) fn optimum(
        &self,
        key: Digest,
        attempt: impl FnOnce() -> Result<Attempt, Error>,
    ) -> Result<Answer, Error> {
        let _claim = {
            let mut memory = self.memory();
            if let Some(&verdict) = memory.verdicts.get(&key) {
                return Ok(Answer::Verdict(verdict));
            }
            if !memory.under_way.insert(key) {
                return Ok(Answer::UnderWay);
            }
            Claim(self, key)
        };
        let verdict = match self.folder.as_ref().and_then(|folder| folder.read(key)) {
            Some(verdict) => verdict,
            None => self.attempt(key, attempt)?,
        };
        self.memory().remember(key, verdict);
        Ok(Answer::Verdict(verdict))
    }

    fn attempt(
        &self,
        key: Digest,
        attempt: impl FnOnce() -> Result<Attempt, Error>,
    ) -> Result<Option<f64>, Error> {
        self.memory().attempts += 1;
        let attempt = attempt()?;
        if let Some(folder) = &self.folder
            && attempt.work >= WORK_WORTH_A_FILE
        {
            folder.write(key, attempt.optimum);
        }
        Ok(attempt.optimum)
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Memory {
    fn remember(&mut self, key: Digest, verdict: Option<f64>) {
        if self.oldest_first.len() == MAX_REMEMBERED
            && let Some(oldest) = self.oldest_first.pop_front()
        {
            self.verdicts.remove(&oldest);
        }
        self.oldest_first.push_back(key);
        self.verdicts.insert(key, verdict);
    }
}

/// Frees a problem for other threads, however the attempt on it ends.
struct Claim<'a>(&'a Proofs, Digest);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.memory().under_way.remove(&self.1);
    }
}
