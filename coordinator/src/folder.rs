//! The state folder: the cluster's only record.
//!
//! ```text
//! state.json                    the format's version, and the folder's id
//! lock                          held by the coordinator in charge
//! campaigns/<id>/campaign.json  what was asked of the campaign
//! campaigns/<id>/store/         its plan and journal, as in any result folder
//! scratch/<term>/               that coordinator's pulse and drafts; the next one removes it
//! ```
//!
//! A campaign enters and leaves `campaigns` by one rename, so it is there whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio_util::sync::CancellationToken;
use volery_queue::Claimant;

use crate::Error;
use crate::archive::Archive;
use crate::term::{Lock, SCRATCH, Term, random_name, sync_folder};

const FORMAT: u32 = 1;
const MARKER: &str = "state.json";
const CAMPAIGNS: &str = "campaigns";
const ORDERS: &str = "campaign.json";

#[derive(Serialize, Deserialize)]
struct Marker {
    format: u32,
    #[serde(default)]
    id: String,
}

impl Marker {
    /// `None` in a folder that is new.
    fn read(root: &Path) -> Result<Option<Self>, Error> {
        // In this order, in case another coordinator is setting the folder up just now.
        let is_used = [CAMPAIGNS, SCRATCH].map(|name| root.join(name).exists()) != [false; 2];
        if !root.join(MARKER).exists() {
            let why = "it has no state.json, so it is not a coordinator's. Name an empty folder";
            return if is_used {
                Err(refusal(root, why))
            } else {
                Ok(None)
            };
        }
        let marker: Self = read_json(&root.join(MARKER))?;
        if marker.format != FORMAT {
            let why = format!(
                "it has format {}, and this version of Volery reads format {FORMAT}. Use the \
                 version that wrote it",
                marker.format
            );
            return Err(refusal(root, why));
        }
        Ok(Some(marker))
    }

    fn create(root: &Path) -> Result<Self, Error> {
        let (format, id) = (FORMAT, random_name());
        let (marker, place) = (Self { format, id }, root.join(MARKER));
        let draft = place.with_added_extension("partial");
        write_json(&draft, &marker)?;
        fs::rename(&draft, &place).map_err(Error::disk(&place))?;
        sync_folder(root);
        Ok(marker)
    }
}

/// What should happen to a campaign's remaining runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum RequestedState {
    Run,
    Pause,
    Cancel,
}

/// What is stored of a campaign beside its plan and results.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Orders {
    /// It also tells the campaign from a deleted one with the same id.
    pub(crate) submitted_unix_microseconds: u64,
    pub(crate) priority: i32,
    #[serde(rename = "wish")]
    pub(crate) requested: RequestedState,
    pub(crate) reused_runs: u64,
}

impl Orders {
    pub(crate) fn read(campaign: &Path) -> Result<Self, Error> {
        read_json(&campaign.join(ORDERS))
    }

    pub(crate) fn write(&self, campaign: &Path, term: &Term) -> Result<(), Error> {
        term.put(&campaign.join(ORDERS), |draft| write_json(draft, self))
    }
}

/// A state folder that we are in charge of.
pub(crate) struct StateFolder {
    root: PathBuf,
    id: String,
    pub(crate) term: Arc<Term>,
}

impl StateFolder {
    /// Makes the folder if there is none, and refuses one that is not a coordinator's of our format.
    pub(crate) fn prepare(root: &Path) -> Result<(), Error> {
        fs::create_dir_all(root).map_err(|cause| refusal(root, cause))?;
        Marker::read(root).map(drop)
    }

    /// Takes charge, unless another coordinator is. `ended` is cancelled if another takes over.
    pub(crate) fn try_open(
        root: &Path,
        is_standby: bool,
        ended: CancellationToken,
    ) -> Result<Option<Self>, Error> {
        let Some(lock) = Lock::try_take(root).map_err(|cause| refusal(root, cause))? else {
            return Ok(None);
        };
        if let Some(cause) = &lock.failure {
            let why = format!("its file system has no locks ({cause}), so it can have no standby");
            if is_standby {
                return Err(refusal(root, why));
            }
            tracing::warn!("{}", refusal(root, why));
        }
        let Marker { id, .. } = Marker::read(root)?.map_or_else(|| Marker::create(root), Ok)?;
        let term = Arc::new(Term::begin(root, lock, ended)?);
        let campaigns = root.join(CAMPAIGNS);
        fs::create_dir_all(&campaigns).map_err(Error::disk(&campaigns))?;
        sync_folder(root);
        let root = root.to_owned();
        Ok(Some(Self { root, id, term }))
    }

    /// What we tell Redis. A copy of the folder has the same id, so that alone would not do.
    pub(crate) fn claimant(&self) -> Claimant {
        let term = self.term.name.clone();
        let place = self.place().unwrap_or_else(|_| term.clone());
        Claimant { term, place }
    }

    #[cfg(unix)]
    fn place(&self) -> io::Result<String> {
        use std::os::unix::fs::MetadataExt;
        let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id")?;
        let marker = self.root.join(MARKER).metadata()?;
        let (device, inode) = (marker.dev(), marker.ino());
        Ok(format!("{}/{}/{device}/{inode}", self.id, boot.trim()))
    }

    #[cfg(not(unix))]
    fn place(&self) -> io::Result<String> {
        Ok(format!("{}/{}", self.id, self.term.name))
    }

    pub(crate) fn archive(&self, id: &str) -> Archive {
        Archive::new(self.campaign(id), Arc::clone(&self.term))
    }

    pub(crate) fn campaign_ids(&self) -> Result<Vec<String>, Error> {
        let folder = self.root.join(CAMPAIGNS);
        let entries = fs::read_dir(&folder).map_err(Error::disk(&folder))?;
        let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let is_id = |name: &String| name.bytes().all(|byte| byte.is_ascii_hexdigit());
        Ok(names.filter(is_id).collect())
    }

    /// Has `fill` make a campaign's folder out of sight, and then puts it in its place.
    pub(crate) fn add(
        &self,
        id: &str,
        fill: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.term.put(&self.campaign(id), fill)
    }

    pub(crate) fn remove(&self, id: &str) -> Result<(), Error> {
        self.term.discard(&self.campaign(id))
    }

    fn campaign(&self, id: &str) -> PathBuf {
        self.root.join(CAMPAIGNS).join(id)
    }
}

pub(crate) fn refusal(root: &Path, why: impl std::fmt::Display) -> Error {
    Error::Settings(format!("--state {}: {why}", root.display()))
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let damaged = |cause: &dyn std::error::Error| {
        Error::Damaged(format!("cannot read {}: {cause}", path.display()))
    };
    let bytes = fs::read(path).map_err(|cause| damaged(&cause))?;
    serde_json::from_slice(&bytes).map_err(|cause| damaged(&cause))
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), Error> {
    let write = || {
        let mut file = File::create(path)?;
        file.write_all((serde_json::to_string_pretty(value)? + "\n").as_bytes())?;
        file.sync_all()
    };
    write().map_err(Error::disk(path))
}

#[cfg(test)]
mod tests {
    use volery_campaign::{Planner, RunRecord, Sources, Store};
    use volery_engine::Registry;

    use super::*;
    use crate::term::Vigil;

    fn open(root: &Path) -> Option<StateFolder> {
        StateFolder::try_open(root, true, CancellationToken::new()).unwrap()
    }

    fn add(folder: &StateFolder, id: &str, meanwhile: impl FnOnce()) -> Result<(), Error> {
        let text = "runs = 9\nbudget.evaluations = 9\nalgorithms = [{ name = \"bpso\" }]\n\
                    problems = [{ suite = \"max-ones\", sizes = [9] }]";
        let plan = Planner::new(&Registry::builtin(), &Sources::uploads([])).plan("c", text)?;
        folder.add(id, |draft| {
            meanwhile();
            Ok(Store::create(draft, plan, false).map(drop)?)
        })
    }

    fn fail(store: &mut Store, run: u32) {
        let record = RunRecord::failure(store.plan().jobs[0].job.key(), run, "no");
        assert_eq!(store.append(&[record]).unwrap(), 1);
    }

    /// No check comes between the takeover and these writes, as when a process wakes.
    #[test]
    fn a_replaced_coordinator_changes_nothing_wherever_it_wakes() {
        let root = tempfile::tempdir().unwrap();
        let root = root.path();
        let old = open(root).unwrap();
        add(&old, "a", || ()).unwrap();
        add(&old, "b", || ()).unwrap();
        let old_store = old.archive("a").open().unwrap();
        fail(&mut old_store.write(), 1);
        assert!(open(root).is_none());

        let mut new = None;
        let take_over = || {
            // These looks come faster than any pulse.
            let mut vigil = Vigil::default();
            while new.is_none() {
                vigil.look(root).unwrap();
                new = open(root);
            }
        };
        assert!(matches!(add(&old, "c", take_over), Err(Error::Replaced)));
        let new = new.unwrap();
        let archive = new.archive("a");
        archive.shut_out_others().unwrap();
        fail(&mut archive.open().unwrap().write(), 2);

        fail(&mut old_store.write(), 3);
        fail(&mut old_store.write(), 4);
        let orders = Orders {
            submitted_unix_microseconds: 0,
            priority: 0,
            requested: RequestedState::Cancel,
            reused_runs: 0,
        };
        assert!(orders.write(&old.campaign("a"), &old.term).is_err());
        assert!(old.remove("b").is_err() && old.archive("b").open().is_err());
        assert!(old.term.ended.is_cancelled() && new.term.check().is_ok());

        let store = archive.open().unwrap();
        let failed = volery_campaign::RunState::Failed;
        assert_eq!(store.read().runs(0, failed).collect::<Vec<_>>(), [1, 2]);
        assert_eq!(new.campaign_ids().unwrap().len(), 2);
        assert!(Orders::read(&new.campaign("a")).is_err());
    }
}
