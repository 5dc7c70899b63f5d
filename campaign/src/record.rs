//! The outcome of one run, and the head that its bytes start with.

use volery_engine::Outcome;
use volery_engine::pareto::FrontPoint;

use crate::JobKey;

/// The longest reason for a failure that is kept.
const MAX_REASON_CHARS: usize = 1000;

/// How one run ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RunRecord {
    /// The job.
    pub job: JobKey,
    /// The run's number, from 1.
    pub run: u32,
    /// Wall-clock time.
    pub seconds: f64,
    /// What it found, or why it failed.
    pub outcome: Result<Outcome, String>,
    /// With several objectives, its front. The outcome's value is then that front's hypervolume.
    pub front: Vec<FrontPoint>,
}

impl RunRecord {
    /// A run that ended without a result: it panicked, was refused or killed its process.
    pub fn failure(job: JobKey, run: u32, reason: &str) -> Self {
        let reason = reason.chars().take(MAX_REASON_CHARS).collect();
        Self {
            job,
            run,
            seconds: 0.0,
            outcome: Err(reason),
            front: Vec::new(),
        }
    }

    /// About how many bytes the record takes in memory.
    #[doc(hidden)]
    pub fn memory(&self) -> usize {
        let of_point = |it: &FrontPoint| {
            size_of_val(it) + size_of_val(it.bits.words()) + size_of_val(&it.values[..])
        };
        size_of::<Self>()
            + self.front.iter().map(of_point).sum::<usize>()
            + match &self.outcome {
                Ok(outcome) => size_of_val(outcome.bits.words()) + size_of_val(&outcome.trace[..]),
                Err(reason) => reason.len(),
            }
    }

    pub(crate) fn head(&self) -> Head {
        let kind = if self.outcome.is_ok() {
            Kind::Done
        } else {
            Kind::Failed
        };
        Head {
            kind,
            job: self.job,
            run: self.run,
        }
    }
}

/// What an entry of the journal says about a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Done,
    Failed,
    /// Withdraws an earlier failure. It has no body.
    Requeued,
}

/// What the first byte of an entry stands for: its kind, and the format of its body. A 3 starts a
/// note of damage.
const FIRST_BYTES: [(u8, Kind, u32); 6] = [
    (0, Kind::Done, 1),
    (1, Kind::Failed, 1),
    (2, Kind::Requeued, 1),
    (4, Kind::Done, 2),
    (5, Kind::Failed, 2),
    (6, Kind::Requeued, 2),
];

/// The start of an entry. It has a fixed layout, so that an index is built without decoding.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Head {
    pub(crate) kind: Kind,
    pub(crate) job: JobKey,
    pub(crate) run: u32,
}

impl Head {
    pub(crate) fn encode_onto(&self, format: u32, mut bytes: Vec<u8>) -> Vec<u8> {
        let first = FIRST_BYTES
            .iter()
            .find(|it| (it.1, it.2) == (self.kind, format));
        bytes.push(first.expect("every kind has a byte in every format").0);
        bytes.extend_from_slice(&self.job.0);
        bytes.extend_from_slice(&self.run.to_le_bytes());
        bytes
    }

    /// The head, and the format and bytes of the body.
    pub(crate) fn decode(bytes: &[u8]) -> Option<(Self, u32, &[u8])> {
        let (first, rest) = bytes.split_first()?;
        let &(_, kind, format) = FIRST_BYTES.iter().find(|it| it.0 == *first)?;
        let (job, rest) = rest.split_first_chunk()?;
        let (run, body) = rest.split_first_chunk()?;
        let (job, run) = (JobKey(*job), u32::from_le_bytes(*run));
        Some((Self { kind, job, run }, format, body))
    }
}
