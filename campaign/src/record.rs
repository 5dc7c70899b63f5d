//! The outcome of one run, and its bytes.

use volery_engine::Outcome;

use crate::{Error, JobKey};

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
        }
    }

    /// About how many bytes the record takes in memory.
    #[doc(hidden)]
    pub fn memory(&self) -> usize {
        size_of::<Self>()
            + match &self.outcome {
                Ok(outcome) => size_of_val(outcome.bits.words()) + size_of_val(&outcome.trace[..]),
                Err(reason) => reason.len(),
            }
    }

    /// The record as bytes, for the network and the journal.
    pub fn encode(&self) -> Vec<u8> {
        self.encode_onto(Vec::new())
    }

    pub(crate) fn encode_onto(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        self.head().encode_onto(&mut bytes);
        match &self.outcome {
            Ok(outcome) => postcard::to_extend(&(self.seconds, outcome), bytes),
            Err(reason) => postcard::to_extend(&(self.seconds, reason), bytes),
        }
        .expect("a record has only plain data")
    }

    /// The reverse of [`encode`](Self::encode).
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let decoded = Head::decode(bytes).and_then(|(head, body)| {
            let (seconds, outcome) = match head.kind {
                Kind::Done => {
                    postcard::from_bytes(body).map(|(seconds, found)| (seconds, Ok(found)))
                }
                Kind::Failed => {
                    postcard::from_bytes(body).map(|(seconds, why)| (seconds, Err(why)))
                }
                Kind::Requeued => return None,
            }
            .ok()?;
            Some(Self {
                job: head.job,
                run: head.run,
                seconds,
                outcome,
            })
        });
        decoded.ok_or_else(|| Error::Format("the record of a run is damaged".to_owned()))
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
    Done = 0,
    Failed = 1,
    /// Withdraws an earlier failure. It has no body.
    Requeued = 2,
}

/// The start of an entry. It has a fixed layout, so that an index is built without decoding.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Head {
    pub(crate) kind: Kind,
    pub(crate) job: JobKey,
    pub(crate) run: u32,
}

impl Head {
    pub(crate) fn encode_onto(&self, bytes: &mut Vec<u8>) {
        bytes.push(self.kind as u8);
        bytes.extend_from_slice(&self.job.0);
        bytes.extend_from_slice(&self.run.to_le_bytes());
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (&kind, rest) = bytes.split_first()?;
        let kind = *[Kind::Done, Kind::Failed, Kind::Requeued].get(usize::from(kind))?;
        let (job, rest) = rest.split_first_chunk()?;
        let (run, body) = rest.split_first_chunk()?;
        Some((
            Self {
                kind,
                job: JobKey(*job),
                run: u32::from_le_bytes(*run),
            },
            body,
        ))
    }
}
