//! One coordinator's time in charge of a state folder, and how another ends it.
//!
//! The holder of the file `lock` begins a term by making `scratch/<term>/pulse`, and by removing
//! every other term's folder. The system frees the lock when its holder dies. If the holder only
//! falls silent, a standby sees its pulse stop, and puts a new file in the lock's place.
//!
//! A silent holder may wake at any point in its work, so no check before a write could stop it.
//! Instead every change is a rename out of the term's folder or into it, which fails once that is
//! gone. The journals are the exception, and a successor swaps those in use for copies.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tokio_util::sync::CancellationToken;

use crate::Error;

pub(crate) const SCRATCH: &str = "scratch";
const LOCK: &str = "lock";
const PULSE: &str = "pulse";
const PULSE_PERIOD: Duration = Duration::from_millis(500);
pub(crate) const LOOK_PERIOD: Duration = Duration::from_millis(250);
/// Six seconds. Looks are counted, since a standby that was frozen itself has seen nothing.
const SILENT_LOOKS: u32 = 24;

/// The lock on a state folder. The system releases it when the process ends.
pub(crate) struct Lock {
    _file: File,
    /// Why it keeps nobody out, on a file system that has no locks.
    pub(crate) failure: Option<io::Error>,
}

impl Lock {
    /// `None` if another process has it.
    pub(crate) fn try_take(root: &Path) -> io::Result<Option<Self>> {
        // Windows cannot lock a file that is open only for appending.
        let file = (File::options().read(true).write(true))
            .create(true)
            .truncate(false)
            .open(root.join(LOCK))?;
        let failure = match file.try_lock() {
            Ok(()) => None,
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(cause)) => Some(cause),
        };
        Ok(Some(Self {
            _file: file,
            failure,
        }))
    }
}

pub(crate) struct Term {
    pub(crate) name: String,
    pub(crate) folder: PathBuf,
    /// Cancelled when the term is found to be over, or the coordinator stops.
    pub(crate) ended: CancellationToken,
    _lock: Lock,
    /// The pulse stops when this is dropped.
    _pulse: mpsc::Sender<()>,
}

impl Term {
    pub(crate) fn begin(root: &Path, lock: Lock, ended: CancellationToken) -> Result<Self, Error> {
        let (scratch, name) = (root.join(SCRATCH), random_name());
        let folder = scratch.join(&name);
        let pulse = folder.join(PULSE);
        // The first sweep makes room on a full disk. The second comes after our own folder is
        // there, so that of two terms that begin together at most one goes on.
        sweep(&scratch, &folder)
            .and_then(|()| fs::create_dir_all(&folder))
            .and_then(|()| File::create(&pulse))
            .and_then(|_| sweep(&scratch, &folder))
            .map_err(Error::disk(&scratch))?;

        let (sender, receiver) = mpsc::channel();
        let over = ended.clone();
        let keep_pulsing = move || {
            for count in 0u64.. {
                // Closing the file is what shows the change to another machine.
                let written = (File::options().write(true).open(&pulse))
                    .and_then(|mut file| file.write_all(&count.to_le_bytes()));
                if written.is_err() && !pulse.exists() {
                    over.cancel();
                }
                if receiver.recv_timeout(PULSE_PERIOD) != Err(RecvTimeoutError::Timeout) {
                    break;
                }
            }
        };
        (std::thread::Builder::new().spawn(keep_pulsing))
            .map_err(|cause| Error::Server(cause.to_string()))?;
        Ok(Self {
            name,
            folder,
            ended,
            _lock: lock,
            _pulse: sender,
        })
    }

    /// Succeeds only if no other term has begun.
    pub(crate) fn check(&self) -> Result<(), Error> {
        // Opening gets past a network file system's cache, but needs a free descriptor.
        let pulse = self.folder.join(PULSE);
        if File::open(&pulse).is_ok() || pulse.exists() {
            return Ok(());
        }
        self.ended.cancel();
        Err(Error::Replaced)
    }

    /// A new name in the term's folder.
    pub(crate) fn draft(&self) -> PathBuf {
        self.folder.join(random_name())
    }

    /// Has `fill` make a file or folder out of sight, and then puts it at `place` for good.
    pub(crate) fn put(
        &self,
        place: &Path,
        fill: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let draft = self.draft();
        // The check comes last, because `fill` may have made the term's folder anew.
        let put = fill(&draft)
            .and_then(|()| self.check())
            .and_then(|()| fs::rename(&draft, place).map_err(Error::disk(place)));
        match put {
            Ok(()) => sync_folder(place.parent().unwrap_or(place)),
            Err(_) => drop(remove(&draft)),
        }
        put
    }

    /// Removes a folder, all at once if the disk allows it.
    pub(crate) fn discard(&self, place: &Path) -> Result<(), Error> {
        self.check()?;
        let bin = self.draft();
        let doomed = match fs::rename(place, &bin) {
            Ok(()) => &bin,
            Err(_) if !place.exists() => return Ok(()),
            // Even a rename can fail on a full disk, which is when people delete.
            Err(_) => self.check().map(|()| place)?,
        };
        sync_folder(place.parent().unwrap_or(place));
        fs::remove_dir_all(doomed).map_err(Error::disk(doomed))
    }
}

/// A standby's watch on the pulse of whoever holds the lock.
#[derive(Default)]
pub(crate) struct Vigil {
    pulses: Vec<(OsString, Vec<u8>)>,
    silent_looks: u32,
}

impl Vigil {
    /// Takes one look, and frees the lock if its holder has been silent for long enough. A holder
    /// with no pulse at all, as in the first release, could not be shut out, and is left alone.
    pub(crate) fn look(&mut self, root: &Path) -> io::Result<()> {
        let terms = fs::read_dir(root.join(SCRATCH)).into_iter().flatten();
        let pulses = terms.flatten().filter_map(|term| {
            let pulse = fs::read(term.path().join(PULSE)).ok()?;
            (!pulse.is_empty()).then(|| (term.file_name(), pulse))
        });
        let pulses: Vec<_> = pulses.collect();
        if pulses.is_empty() || pulses != self.pulses {
            (self.pulses, self.silent_looks) = (pulses, 0);
            return Ok(());
        }
        self.silent_looks += 1;
        if self.silent_looks < SILENT_LOOKS {
            return Ok(());
        }
        self.silent_looks = 0;
        tracing::warn!("the coordinator in charge has fallen silent");
        remove(&root.join(LOCK))
    }
}

/// Removes everything in `scratch` but `own`.
fn sweep(scratch: &Path, own: &Path) -> io::Result<()> {
    let entries = fs::read_dir(scratch).into_iter().flatten();
    let paths = entries.map(|entry| entry.map(|entry| entry.path()));
    for path in paths.collect::<io::Result<Vec<_>>>()? {
        if path == own {
            continue;
        }
        // With one rename, its owner cannot commit a draft that is half removed.
        let bin = scratch.join(random_name());
        match fs::rename(&path, &bin) {
            Ok(()) => drop(remove(&bin)),
            Err(_) => remove(&path)?,
        }
    }
    Ok(())
}

fn remove(path: &Path) -> io::Result<()> {
    let removed = match path.is_dir() {
        true => fs::remove_dir_all(path),
        false => fs::remove_file(path),
    };
    removed.or_else(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Ok(()),
        _ => Err(cause),
    })
}

pub(crate) fn random_name() -> String {
    format!("{:016x}", rand::random::<u64>())
}

/// Makes a folder's entries durable, on the systems that can.
pub(crate) fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}
