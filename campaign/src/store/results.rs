//! Reading a store: an index in memory, the records on disk.

use std::collections::HashMap;
use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::damage::Gaps;
use super::journal::{self, FRAME_HEAD, HEADER, HEADER_OF_FORMAT_1, Reader};
use super::{FOLDER, JOURNAL, PLAN};
use crate::record::{Head, Kind};
use crate::{Cell, Error, JobKey, Plan, RunRecord};

/// Where a run stands.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum RunState {
    /// It has no outcome.
    #[default]
    Missing,
    /// It has a result.
    Done,
    /// It ended without a result.
    Failed,
}

/// A run's state, and the frame that holds its record.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    offset: u64,
    length: u32,
    state: RunState,
}

#[derive(Debug, Clone, Default)]
struct JobIndex {
    /// By run number less one, as far as the last recorded run.
    slots: Vec<Slot>,
    done: u32,
    failed: u32,
}

/// A plan and the outcomes recorded for it at one moment.
///
/// It holds 16 bytes a run and reads records on demand. Threads can share it. A `job` is an index
/// into [`Plan::jobs`], and runs count from 1.
#[derive(Debug, Clone)]
pub struct Results {
    plan: Arc<Plan>,
    pub(super) path: PathBuf,
    pub(super) file: Arc<File>,
    /// Just after the last intact frame.
    pub(super) end: u64,
    pub(super) gaps: Gaps,
    pub(super) has_old_header: bool,
    by_key: HashMap<JobKey, usize>,
    jobs: Vec<JobIndex>,
    done: u64,
    failed: u64,
}

impl Results {
    /// Whether `dir` is a result folder.
    pub fn exists(dir: &Path) -> bool {
        dir.join(FOLDER).join(PLAN).is_file()
    }

    /// Reads the result folder `dir`. It takes no lock, so a campaign may be running in it.
    pub fn open(dir: &Path) -> Result<Self, Error> {
        Self::of_plan(dir, Arc::new(read_plan(dir)?))
    }

    /// What the journal in `dir` holds for `plan`, which need not be the stored one.
    pub fn of_plan(dir: &Path, plan: Arc<Plan>) -> Result<Self, Error> {
        let path = dir.join(FOLDER).join(JOURNAL);
        let file = File::open(&path).map_err(Error::io(&path))?;
        Self::index(plan, path, Arc::new(file))
    }

    pub(super) fn index(plan: Arc<Plan>, path: PathBuf, file: Arc<File>) -> Result<Self, Error> {
        let unreadable = Error::io(&path);
        let length = file.metadata().map_err(unreadable)?.len();
        let mut reader = Reader::new(&file, length);
        let header = reader.bytes(0, HEADER.len(), || 0).map_err(unreadable)?;
        let has_old_header = header == HEADER_OF_FORMAT_1;
        if header != HEADER && !has_old_header {
            return Err(Error::Format(format!(
                "{} is damaged, or from a later version of Volery",
                path.display()
            )));
        }
        let mut results = Self {
            by_key: plan
                .jobs
                .iter()
                .enumerate()
                .map(|(index, planned)| (planned.job.key(), index))
                .collect(),
            jobs: vec![JobIndex::default(); plan.jobs.len()],
            plan,
            path: path.clone(),
            file: Arc::clone(&file),
            end: HEADER.len() as u64,
            gaps: Gaps::default(),
            has_old_header,
            done: 0,
            failed: 0,
        };
        while let Some((offset, entry)) = reader.next(results.end).map_err(unreadable)? {
            results.gaps.inside += offset - results.end;
            if let Some((head, ..)) = Head::decode(entry) {
                results.apply(head, offset, FRAME_HEAD + entry.len());
            } else {
                results.gaps.read(entry);
            }
            results.end = offset + (FRAME_HEAD + entry.len()) as u64;
        }
        if !reader.is_unfinished(results.end).map_err(unreadable)? {
            results.gaps.after = length - results.end;
        }
        Ok(results)
    }

    /// The plan.
    pub fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    /// Runs with a result.
    pub fn done_runs(&self) -> u64 {
        self.done
    }

    /// Runs that ended without a result.
    pub fn failed_runs(&self) -> u64 {
        self.failed
    }

    /// Runs with no outcome.
    pub fn missing_runs(&self) -> u64 {
        self.plan.total_runs() - self.done - self.failed
    }

    /// The index of the job with this key.
    pub fn job_index(&self, key: JobKey) -> Option<usize> {
        self.by_key.get(&key).copied()
    }

    /// How many runs of a job are in a state.
    pub fn count(&self, job: usize, state: RunState) -> u32 {
        let index = &self.jobs[job];
        match state {
            RunState::Missing => self.plan.jobs[job].runs - index.done - index.failed,
            RunState::Done => index.done,
            RunState::Failed => index.failed,
        }
    }

    /// Where a run stands.
    pub fn state(&self, job: usize, run: u32) -> RunState {
        self.slot(job, run).state
    }

    /// The runs of a job that are in a state, in order.
    pub fn runs(&self, job: usize, state: RunState) -> impl Iterator<Item = u32> + '_ {
        let count = self.count(job, state) as usize;
        (1..=self.plan.jobs[job].runs)
            .filter(move |&run| self.state(job, run) == state)
            .take(count)
    }

    /// The record of a run, unless it is missing.
    pub fn record(&self, job: usize, run: u32) -> Result<Option<RunRecord>, Error> {
        self.read(job, run, run).next().transpose()
    }

    /// The records of a cell in the order of their runs, failures included.
    pub fn records(&self, cell: &Cell) -> impl Iterator<Item = Result<RunRecord, Error>> + use<'_> {
        self.read(cell.job, 1, cell.runs)
    }

    /// The records of runs `first` to `last` of a job in order, failures included.
    pub fn read(
        &self,
        job: usize,
        first: u32,
        last: u32,
    ) -> impl Iterator<Item = Result<RunRecord, Error>> + use<'_> {
        let slots = &self.jobs[job].slots;
        let slots = &slots[..slots.len().min(last as usize)];
        let mut reader = Reader::new(&self.file, self.end);
        let recorded = (first.max(1) as usize - 1..slots.len())
            .filter(|&at| slots[at].state != RunState::Missing);
        recorded.map(move |at| {
            let Slot { offset, length, .. } = slots[at];
            let frame = reader.bytes(offset, length as usize, || stretch(&slots[at..]));
            let entry = journal::entry(frame.map_err(Error::io(&self.path))?);
            RunRecord::decode(entry.ok_or_else(|| self.changed())?)
        })
    }

    /// Records in the order in which they were stored, for streaming: about `max_bytes` of those
    /// after `cursor`, and the cursor to go on from. Start at 0. None means that there are no more.
    ///
    /// A failure that has since been requeued or replaced is left out. Cursors outlast a restart.
    /// A record that has been damaged since the journal was opened is an error.
    pub fn since(&self, cursor: u64, max_bytes: usize) -> Result<(Vec<RunRecord>, u64), Error> {
        let mut cursor = cursor.clamp(HEADER.len() as u64, self.end);
        let mut reader = Reader::new(&self.file, self.end);
        let (mut records, mut bytes) = (Vec::new(), 0);
        while bytes < max_bytes.max(1) {
            let next = reader.next(cursor).map_err(Error::io(&self.path))?;
            if self.has_record_in(cursor..next.map_or(self.end, |(offset, _)| offset)) {
                return Err(self.changed());
            }
            let Some((offset, entry)) = next else { break };
            cursor = offset + (FRAME_HEAD + entry.len()) as u64;
            let slot = Head::decode(entry)
                .and_then(|(head, ..)| Some(self.slot(self.job_index(head.job)?, head.run)));
            if slot.is_some_and(|slot| slot.state != RunState::Missing && slot.offset == offset) {
                bytes += entry.len();
                records.push(RunRecord::decode(entry)?);
            }
        }
        Ok((records, cursor))
    }

    /// The cursor after every record so far: see [`since`](Self::since).
    pub fn cursor(&self) -> u64 {
        self.end
    }

    fn has_record_in(&self, stretch: Range<u64>) -> bool {
        let mut slots = self.jobs.iter().flat_map(|job| &job.slots);
        !stretch.is_empty()
            && slots.any(|slot| slot.state != RunState::Missing && stretch.contains(&slot.offset))
    }

    fn changed(&self) -> Error {
        Error::Format(format!(
            "{} changed while it was being read",
            self.path.display()
        ))
    }

    fn slot(&self, job: usize, run: u32) -> Slot {
        let slots = &self.jobs[job].slots;
        slots
            .get((run as usize).wrapping_sub(1))
            .copied()
            .unwrap_or_default()
    }

    /// The index of the job whose run an entry would change. A result is final; a failure gives
    /// way to a result, or is withdrawn.
    pub(super) fn changed_by(&self, head: Head) -> Option<usize> {
        let job = self.job_index(head.job)?;
        let changes = matches!(
            (self.state(job, head.run), head.kind),
            (RunState::Missing, Kind::Done | Kind::Failed)
                | (RunState::Failed, Kind::Done | Kind::Requeued)
        );
        (changes && (1..=self.plan.jobs[job].runs).contains(&head.run)).then_some(job)
    }

    /// Enters a frame in the index, and says whether it changed a run.
    pub(super) fn apply(&mut self, head: Head, offset: u64, length: usize) -> bool {
        let Some(job) = self.changed_by(head) else {
            return false;
        };
        let index = &mut self.jobs[job];
        if index.slots.len() < head.run as usize {
            index.slots.resize(head.run as usize, Slot::default());
        }
        let slot = &mut index.slots[head.run as usize - 1];
        if slot.state == RunState::Failed {
            index.failed -= 1;
            self.failed -= 1;
        }
        let state = match head.kind {
            Kind::Done => {
                index.done += 1;
                self.done += 1;
                RunState::Done
            }
            Kind::Failed => {
                index.failed += 1;
                self.failed += 1;
                RunState::Failed
            }
            Kind::Requeued => RunState::Missing,
        };
        *slot = Slot {
            offset,
            length: length as u32,
            state,
        };
        true
    }
}

/// How many bytes from the first slot's frame are worth one read, because the next runs lie there.
fn stretch(slots: &[Slot]) -> usize {
    const GAP: u64 = 16 << 10;
    let start = slots[0].offset;
    let mut end = start;
    for slot in slots.iter().take(1024) {
        if slot.offset < start || slot.offset > end + GAP {
            break;
        }
        end = end.max(slot.offset + u64::from(slot.length));
    }
    (end - start) as usize
}

pub(super) fn read_plan(dir: &Path) -> Result<Plan, Error> {
    if !Results::exists(dir) {
        return Err(Error::Input(format!(
            "{} is not a result folder: it has no {FOLDER}/{PLAN}. Name the folder that was given to --out",
            dir.display()
        )));
    }
    let path = dir.join(FOLDER).join(PLAN);
    let bytes = std::fs::read(&path).map_err(Error::io(&path))?;
    Plan::decode(&bytes).map_err(|error| Error::Format(format!("{}: {error}", path.display())))
}
