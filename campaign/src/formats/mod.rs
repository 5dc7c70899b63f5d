//! Plans, jobs and records as bytes.
//!
//! [Format 1](format1) is positional, so it can gain no field. [Format 2](format2) is tagged. A
//! store is written in format 2. The network gets format 1 whenever that holds everything, so that
//! the first release's clients and workers still understand a coordinator.

mod format1;
mod format2;
#[cfg(test)]
mod tests;

use crate::record::{Head, Kind};
use crate::{Digest, Error, Job, Plan, RunRecord};

/// The format of a store. It is raised only for what an older reader must not pass over.
pub(crate) const FORMAT: u32 = 2;
const MAGIC: &[u8] = b"volery plan\n";

impl Plan {
    /// The hash of the whole plan, the file's text included.
    pub fn digest(&self) -> Digest {
        Digest::of(&[&self.encode()])
    }

    /// The plan as bytes, with a checksum, in the oldest format that holds all of it.
    pub fn encode(&self) -> Vec<u8> {
        match format1::holds(self) {
            true => sealed(1, |bytes| format1::encode_plan(self, bytes)),
            false => self.encode_for_store(),
        }
    }

    pub(crate) fn encode_for_store(&self) -> Vec<u8> {
        sealed(FORMAT, |bytes| format2::encode_plan(self, bytes))
    }

    /// Reads a plan in any format. Every index in it is in range and the campaign's limits hold.
    /// Before running a plan from elsewhere, [validate](Self::validate) it.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = |cause: &str| Error::Format(format!("the plan is damaged: {cause}"));
        let (format, body) = bytes
            .strip_prefix(MAGIC)
            .and_then(<[u8]>::split_first_chunk)
            .ok_or_else(|| damaged("it does not start as a plan does"))?;
        let decode = match u32::from_le_bytes(*format) {
            1 => format1::decode_plan,
            2 => format2::decode_plan,
            format => {
                return Err(Error::Format(format!(
                    "the plan has format {format}, and this version of Volery reads up to format \
                     {FORMAT}; use the version that wrote it"
                )));
            }
        };
        let (body, checksum) = body
            .split_last_chunk()
            .ok_or_else(|| damaged("it is cut short"))?;
        if crc32fast::hash(&bytes[..bytes.len() - 4]) != u32::from_le_bytes(*checksum) {
            return Err(damaged("its checksum is wrong"));
        }
        let mut plan = decode(body).map_err(|cause| damaged(&cause))?;
        // Neither format repeats in a job what its instance says.
        for planned in &mut plan.jobs {
            if let Some(instance) = plan.instances.get(planned.instance) {
                planned.job.kind = instance.spec.kind.clone();
                planned.job.problem_revision = instance.revision;
            }
        }
        plan.check_structure().map_err(|cause| damaged(&cause))?;
        Ok(plan)
    }
}

fn sealed(format: u32, add_body: impl FnOnce(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut bytes = add_body([MAGIC, &format.to_le_bytes()].concat());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

impl Job {
    /// The job as bytes, for a worker.
    // Format 1 and then what it lacks, which the first release does not read on to.
    pub fn encode(&self) -> Vec<u8> {
        format2::encode_job_additions(self, format1::encode_job(self))
    }

    /// The reverse of [`encode`](Self::encode).
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        format1::decode_job(bytes)
            .and_then(|(job, rest)| format2::decode_job_additions(job, rest))
            .map_err(|cause| Error::Format(format!("a job is damaged: {cause}")))
    }
}

impl RunRecord {
    /// The record as bytes, in the oldest format that holds all of it.
    pub fn encode(&self) -> Vec<u8> {
        match self.front.is_empty() {
            true => format1::encode_record(self, self.head().encode_onto(1, Vec::new())),
            false => self.encode_for_store(Vec::new()),
        }
    }

    pub(crate) fn encode_for_store(&self, bytes: Vec<u8>) -> Vec<u8> {
        format2::encode_record(self, self.head().encode_onto(FORMAT, bytes))
    }

    /// Reads a record in any format.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let decoded = Head::decode(bytes).and_then(|(head, format, body)| {
            let ((seconds, outcome), front) = match (head.kind, format) {
                (Kind::Requeued, _) => None,
                (kind, 1) => format1::decode_record(kind, body).zip(Some(Vec::new())),
                (kind, _) => format2::decode_record(kind, body),
            }?;
            Some(Self {
                job: head.job,
                run: head.run,
                seconds,
                outcome,
                front,
            })
        });
        decoded.ok_or_else(|| Error::Format("the record of a run is damaged".to_owned()))
    }
}
