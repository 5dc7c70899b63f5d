//! A plan and its results on disk: the core of a result folder, and of a coordinator's state.
//!
//! `DIR/store` holds `plan`, which is replaced atomically, `journal`, which only grows, and
//! `lock`, which the one writer holds.

mod damage;
mod journal;
mod results;
mod takeover;
#[cfg(test)]
mod tests;

use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use results::{Results, RunState};

use crate::formats::FORMAT;
use crate::record::{Head, Kind};
use crate::{Error, Plan, RunRecord, write_atomically};

const FOLDER: &str = "store";
const PLAN: &str = "plan";
const JOURNAL: &str = "journal";
const LOCK: &str = "lock";

/// The one writer of a result folder. It dereferences to its [`Results`].
#[derive(Debug)]
pub struct Store {
    dir: PathBuf,
    results: Results,
    outdated_runs: u64,
    /// The system releases it when the process ends, however that happens.
    _lock: File,
}

impl Store {
    /// Makes `dir` the result folder of `plan`, or goes on with it. The plan is on disk on return.
    ///
    /// Without `force`, a folder that [belongs to something else](Self::check) is refused. With
    /// it, the plan is replaced and the stored results that it does not need are left unused.
    pub fn create(dir: &Path, plan: impl Into<Arc<Plan>>, force: bool) -> Result<Self, Error> {
        let plan = plan.into();
        let is_new = !Results::exists(dir);
        if is_new && !force {
            Self::check(dir, &plan)?;
        }
        let folder = dir.join(FOLDER);
        fs::create_dir_all(&folder).map_err(Error::io(dir))?;
        let lock = lock(dir)?;

        let encoded = plan.encode_for_store();
        let path = folder.join(PLAN);
        let is_same =
            fs::read(&path).is_ok_and(|stored| stored == encoded || stored == plan.encode());
        let outdated_runs = match is_same || force {
            true => 0,
            false => Self::count_outdated(dir, &plan)?,
        };
        let results = match open_journal(dir, &plan, || true) {
            Err(Error::Format(_)) if force => {
                let journal = folder.join(JOURNAL);
                fs::rename(&journal, journal.with_extension("unreadable"))
                    .map_err(Error::io(&journal))?;
                open_journal(dir, &plan, || true)
            }
            opened => opened,
        }?;
        if !is_same {
            write_durably(&path, &encoded)?;
        }
        if is_new {
            sync_folder(dir);
            sync_folder(&dir.join(".."));
        }
        Ok(Self {
            dir: dir.to_owned(),
            results,
            outdated_runs,
            _lock: lock,
        })
    }

    /// Opens a result folder with the plan that it has.
    pub fn open(dir: &Path) -> Result<Self, Error> {
        Self::open_if(dir, || true)
    }

    /// The same, but busy unless `is_ours` holds once the journal is open, and before it is changed.
    #[doc(hidden)]
    pub fn open_if(dir: &Path, is_ours: impl FnOnce() -> bool) -> Result<Self, Error> {
        let plan = Arc::new(results::read_plan(dir)?);
        let lock = lock(dir)?;
        Ok(Self {
            dir: dir.to_owned(),
            results: open_journal(dir, &plan, is_ours)?,
            outdated_runs: 0,
            _lock: lock,
        })
    }

    /// If `dir` has a writer, the files that it holds open. Replacing them, in this order, shuts it out.
    #[doc(hidden)]
    pub fn files_in_use(dir: &Path) -> Option<[PathBuf; 2]> {
        matches!(lock(dir), Err(Error::Busy(_)))
            .then(|| [JOURNAL, LOCK].map(|name| dir.join(FOLDER).join(name)))
    }

    /// Reads the journal afresh, to find what has been damaged since. Cursors stay valid.
    #[doc(hidden)]
    pub fn read_again(&mut self) -> Result<(), Error> {
        let (plan, file) = (Arc::clone(self.plan()), Arc::clone(&self.file));
        let mut results = Results::index(plan, self.path.clone(), file)?;
        results.gaps.inside += self.end.saturating_sub(results.end);
        results.gaps.after = 0;
        results.end = self.end;
        self.results = results;
        Ok(())
    }

    /// How many results of the folder's last plan this one has at a later revision, and so lacks.
    /// They stay in the journal.
    pub fn outdated_runs(&self) -> u64 {
        self.outdated_runs
    }

    /// The result folder.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Records outcomes, and returns how many were new. They are on disk on return; after an
    /// error none of them counts, and the call can be repeated.
    ///
    /// The first result of a run wins, and replaces a failure. A record that is not of this plan,
    /// or whose solution has the wrong length, is ignored.
    pub fn append(&mut self, records: &[RunRecord]) -> Result<usize, Error> {
        let mut buffer = Vec::new();
        let mut frames = Vec::with_capacity(records.len());
        for record in records.iter().filter(|record| self.accepts(record)) {
            let start = buffer.len();
            buffer = journal::frame(buffer, |bytes| record.encode_for_store(bytes));
            match buffer.len() - start {
                length if length <= journal::MAX_ENTRY => frames.push((record.head(), length)),
                _ => buffer.truncate(start),
            }
        }
        self.commit(&buffer, &frames)
    }

    /// Whether [`append`](Self::append) would record this.
    pub fn accepts(&self, record: &RunRecord) -> bool {
        self.changed_by(record.head()).is_some_and(|job| {
            let instance = &self.plan().instances[self.plan().jobs[job].instance];
            record.outcome.as_ref().map_or(true, |outcome| {
                outcome.bits.len() == instance.bits
                    && instance.admits(&record.front, outcome.best.is_feasible())
            })
        })
    }

    /// Makes every failed run missing again, and returns how many there were.
    pub fn requeue_failed(&mut self) -> Result<usize, Error> {
        let mut buffer = Vec::new();
        let mut frames = Vec::new();
        for (job, planned) in self.plan().jobs.iter().enumerate() {
            for run in self.runs(job, RunState::Failed) {
                let head = Head {
                    kind: Kind::Requeued,
                    job: planned.job.key(),
                    run,
                };
                let start = buffer.len();
                buffer = journal::frame(buffer, |bytes| head.encode_onto(FORMAT, bytes));
                frames.push((head, buffer.len() - start));
            }
        }
        self.commit(&buffer, &frames)
    }

    fn commit(&mut self, buffer: &[u8], frames: &[(Head, usize)]) -> Result<usize, Error> {
        if frames.is_empty() {
            return Ok(0);
        }
        if self.has_old_header {
            write_at(&self.file, journal::HEADER, 0).map_err(Error::io(&self.path))?;
            self.results.has_old_header = false;
        }
        if self.gaps.untold() > 0 {
            let note = self.gaps.note();
            let frame = journal::frame(Vec::new(), |head| [&head[..], &note].concat());
            self.write(&frame)?;
            self.results.end += frame.len() as u64;
            self.results.gaps.read(&note);
        }
        self.write(buffer)?;
        let results = &mut self.results;
        let mut changed = 0;
        for &(head, length) in frames {
            changed += usize::from(results.apply(head, results.end, length));
            results.end += length as u64;
        }
        Ok(changed)
    }

    fn write(&self, bytes: &[u8]) -> Result<(), Error> {
        write_at(&self.file, bytes, self.end).map_err(|cause| {
            // Should this fail too, the next write starts at the same place.
            let _ = self.file.set_len(self.end);
            Error::io(&self.path)(cause)
        })
    }
}

impl Deref for Store {
    type Target = Results;

    fn deref(&self) -> &Results {
        &self.results
    }
}

fn write_at(mut file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(bytes)?;
    file.sync_data()
}

fn lock(dir: &Path) -> Result<File, Error> {
    let path = dir.join(FOLDER).join(LOCK);
    let file = File::options()
        .create(true)
        .truncate(false)
        .write(true)
        .open(&path)
        .map_err(Error::io(&path))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Error::Busy(dir.to_owned())),
        // Some network file systems have no locks, which is no reason to refuse the work.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

/// Opens the journal for writing, and cuts off a frame that a crash left unfinished.
fn open_journal(
    dir: &Path,
    plan: &Arc<Plan>,
    is_ours: impl FnOnce() -> bool,
) -> Result<Results, Error> {
    let path = dir.join(FOLDER).join(JOURNAL);
    let failed = Error::io(&path);
    let is_blank = match path.metadata() {
        Ok(file) => file.len() < journal::HEADER.len() as u64,
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => true,
        Err(cause) => return Err(failed(cause)),
    };
    if is_blank {
        write_durably(&path, journal::HEADER)?;
    }
    let file = File::options()
        .read(true)
        .write(true)
        .open(&path)
        .map_err(failed)?;
    if !is_ours() {
        return Err(Error::Busy(dir.to_owned()));
    }
    let results = Results::index(Arc::clone(plan), path.clone(), Arc::new(file))?;
    if results.file.metadata().map_err(failed)?.len() > results.end {
        results.file.set_len(results.end).map_err(failed)?;
    }
    Ok(results)
}

fn write_durably(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write_atomically(path, |file| {
        file.write_all(bytes)
            .and_then(|()| file.sync_all())
            .map_err(Error::io(path))
    })?;
    path.parent().map(sync_folder);
    Ok(())
}

/// Makes a folder's entries durable, on the systems that can.
fn sync_folder(dir: &Path) {
    let _ = File::open(dir).and_then(|folder| folder.sync_all());
}
