//! The identity of work: what a seed and a stored result depend on.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};
use volery_engine::{Budget, ProblemSpec, Settings};

/// A SHA-256 content hash. It displays as hexadecimal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    /// The hash of a problem's kind and data.
    pub fn of_problem(spec: &ProblemSpec) -> Self {
        Self::of(&[spec.kind.as_bytes(), &spec.payload])
    }

    /// The hash of a list of byte strings, in which their boundaries count.
    pub fn of(parts: &[&[u8]]) -> Self {
        let mut hasher = Sha256::new();
        for part in parts {
            hasher.update((part.len() as u64).to_le_bytes());
            hasher.update(part);
        }
        Self(hasher.finalize().into())
    }

    fn prefix<const N: usize>(&self) -> [u8; N] {
        std::array::from_fn(|index| self.0[index])
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// Names a [`Job`] by everything that its results depend on, so it holds across campaigns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct JobKey(pub [u8; 16]);

/// One algorithm with its settings, on one instance, with one budget. Its runs count from 1.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Job {
    pub(crate) campaign_seed: u64,
    pub(crate) problem: Digest,
    pub(crate) algorithm: String,
    pub(crate) revision: u32,
    pub(crate) settings: Arc<Settings>,
    pub(crate) budget: Budget,
    pub(crate) target: Option<f64>,
    /// Of its problem, whose hash covers it.
    #[serde(default)]
    pub(crate) kind: String,
    #[serde(default = "first_revision")]
    pub(crate) problem_revision: u32,
    /// That of its instance, if that has several objectives.
    #[serde(default)]
    pub(crate) reference_point: Vec<f64>,
    #[serde(skip)]
    pub(crate) identity: OnceLock<(JobKey, u64)>,
}

pub(crate) fn first_revision() -> u32 {
    1
}

impl Job {
    /// The content hash of the instance.
    pub fn problem(&self) -> Digest {
        self.problem
    }

    /// The seed of its campaign.
    #[doc(hidden)]
    pub fn campaign_seed(&self) -> u64 {
        self.campaign_seed
    }

    /// The algorithm's name in the registry.
    pub fn algorithm(&self) -> &str {
        &self.algorithm
    }

    /// The algorithm's revision when the job was planned.
    pub fn revision(&self) -> u32 {
        self.revision
    }

    /// The revision of its kind of problem when the job was planned.
    pub fn problem_revision(&self) -> u32 {
        self.problem_revision
    }

    /// The value of every parameter.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What each run may spend.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// The value at which a run stops early.
    pub fn target(&self) -> Option<f64> {
        self.target
    }

    /// Whether a run gives the same result each time, which a budget in seconds does not.
    pub fn is_repeatable(&self) -> bool {
        !matches!(self.budget, Budget::Seconds(_))
    }

    /// The key of this job's results.
    pub fn key(&self) -> JobKey {
        self.identity().0
    }

    /// The seed of one run.
    ///
    /// It depends on the campaign's seed, the instance's content, the algorithm's name and its
    /// non-default settings, but not on the budget: a longer run starts as the shorter one did.
    /// It has 53 bits, so that R and JavaScript read it exactly.
    pub fn seed(&self, run: u32) -> u64 {
        // The output function of SplitMix64.
        let step = u64::from(run).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut z = self.identity().1.wrapping_add(step);
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (z ^ (z >> 31)) >> 11
    }

    /// Tells a job from the first release, which does not know it, the kind of its problem.
    #[doc(hidden)]
    #[must_use]
    pub fn on_kind(self, kind: &str) -> Self {
        Self {
            kind: kind.to_owned(),
            ..self
        }
    }

    /// The key that it would have if nothing had ever been revised.
    pub(crate) fn first_key(&self) -> JobKey {
        let first = Self {
            revision: 1,
            problem_revision: 1,
            identity: OnceLock::new(),
            ..self.clone()
        };
        first.key()
    }

    fn identity(&self) -> &(JobKey, u64) {
        self.identity.get_or_init(|| {
            let seeds = Digest::of(&[
                &self.campaign_seed.to_le_bytes(),
                &self.problem.0,
                self.algorithm.as_bytes(),
                self.settings.changed().as_bytes(),
            ]);
            let (unit, amount) = match self.budget {
                Budget::Iterations(count) => ("iterations", count),
                Budget::Evaluations(count) => ("evaluations", count),
                Budget::EvaluationsPerBit(count) => ("evaluations_per_bit", count),
                Budget::Seconds(seconds) => ("seconds", seconds.to_bits()),
            };
            let target = self.target.map(f64::to_le_bytes);
            // The first revision of a problem adds nothing, as it had no number at the time.
            let mut revisions = self.revision.to_le_bytes().to_vec();
            if self.problem_revision != 1 {
                revisions.extend(self.problem_revision.to_le_bytes());
            }
            let mut amounts = amount.to_le_bytes().to_vec();
            amounts.extend(self.reference_point.iter().flat_map(|it| it.to_le_bytes()));
            let key = Digest::of(&[
                &seeds.0,
                &revisions,
                unit.as_bytes(),
                &amounts,
                target.as_ref().map_or(&[], |bytes| bytes),
            ]);
            (JobKey(key.prefix()), u64::from_le_bytes(seeds.prefix()))
        })
    }
}
