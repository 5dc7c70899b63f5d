//! The state folder: the cluster's only record.
//!
//! ```text
//! state.json                    the format's version, and the folder's id
//! lock                          held by the one coordinator
//! campaigns/<id>/campaign.json  what was asked of the campaign
//! campaigns/<id>/store/         its plan and journal, as in any result folder
//! scratch/                      campaigns on their way in or out; emptied at every start
//! ```
//!
//! A campaign enters and leaves `campaigns` by one rename, so it is there whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use volery_campaign::write_atomically;

use crate::Error;

const FORMAT: u32 = 1;
const MARKER: &str = "state.json";
const CAMPAIGNS: &str = "campaigns";
const SCRATCH: &str = "scratch";
const ORDERS: &str = "campaign.json";

#[derive(Serialize, Deserialize)]
struct Marker {
    format: u32,
    #[serde(default)]
    id: String,
}

/// What should happen to a campaign's remaining runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Wish {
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
    pub(crate) wish: Wish,
    pub(crate) reused_runs: u64,
}

impl Orders {
    pub(crate) fn read(campaign: &Path) -> Result<Self, Error> {
        read_json(&campaign.join(ORDERS))
    }

    pub(crate) fn write(&self, campaign: &Path) -> Result<(), Error> {
        write_json(campaign, ORDERS, self)
    }
}

pub(crate) struct StateFolder {
    root: PathBuf,
    id: String,
    _lock: File,
}

impl StateFolder {
    pub(crate) fn open(root: &Path) -> Result<Self, Error> {
        let refuse = |why: &str| Error::Settings(format!("--state {}: {why}", root.display()));
        fs::create_dir_all(root).map_err(|cause| refuse(&cause.to_string()))?;
        let is_new = !root.join(MARKER).exists();
        if is_new
            && [CAMPAIGNS, SCRATCH]
                .iter()
                .any(|name| root.join(name).exists())
        {
            return Err(refuse(
                "it has no state.json, so it is not a coordinator's. Name an empty folder",
            ));
        }
        let lock = (File::options().append(true).create(true))
            .open(root.join("lock"))
            .map_err(|cause| refuse(&cause.to_string()))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(refuse("another coordinator is using it"));
        }
        if is_new {
            let id = random_name();
            write_json(root, MARKER, &Marker { format: FORMAT, id })?;
        }
        let Marker { format, id } = read_json(&root.join(MARKER))?;
        if format != FORMAT {
            return Err(refuse(&format!(
                "it has format {format}, and this version of Volery reads format {FORMAT}. Use \
                 the version that wrote it"
            )));
        }
        let _ = fs::remove_dir_all(root.join(SCRATCH));
        for folder in [CAMPAIGNS, SCRATCH].map(|name| root.join(name)) {
            fs::create_dir_all(&folder).map_err(Error::disk(&folder))?;
        }
        sync_folder(root);
        Ok(Self {
            root: root.to_owned(),
            id,
            _lock: lock,
        })
    }

    pub(crate) fn id(&self) -> &str {
        &self.id
    }

    pub(crate) fn campaign(&self, id: &str) -> PathBuf {
        self.root.join(CAMPAIGNS).join(id)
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
        let (draft, place) = (self.scratch(), self.campaign(id));
        let added =
            fill(&draft).and_then(|()| fs::rename(&draft, &place).map_err(Error::disk(&place)));
        let _ = fs::remove_dir_all(&draft);
        sync_folder(&self.root.join(CAMPAIGNS));
        added
    }

    pub(crate) fn remove(&self, id: &str) -> Result<(), Error> {
        let (place, bin) = (self.campaign(id), self.scratch());
        // Even a rename can fail on a full disk, which is when people delete.
        let doomed = match fs::rename(&place, &bin) {
            Ok(()) => bin,
            Err(_) if !place.exists() => return Ok(()),
            Err(_) => place,
        };
        sync_folder(&self.root.join(CAMPAIGNS));
        fs::remove_dir_all(&doomed).map_err(Error::disk(&doomed))
    }

    fn scratch(&self) -> PathBuf {
        self.root.join(SCRATCH).join(random_name())
    }
}

fn random_name() -> String {
    format!("{:016x}", rand::random::<u64>())
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let damaged = |cause: &dyn std::error::Error| {
        Error::Damaged(format!("cannot read {}: {cause}", path.display()))
    };
    let bytes = fs::read(path).map_err(|cause| damaged(&cause))?;
    serde_json::from_slice(&bytes).map_err(|cause| damaged(&cause))
}

fn write_json(folder: &Path, name: &str, value: &impl Serialize) -> Result<(), Error> {
    let path = folder.join(name);
    write_atomically(&path, |file| {
        let text = serde_json::to_string_pretty(value).map_err(std::io::Error::from);
        text.and_then(|text| file.write_all((text + "\n").as_bytes()))
            .and_then(|()| file.sync_all())
            .map_err(|cause| volery_campaign::Error::Io {
                path: path.clone(),
                cause,
            })
    })?;
    sync_folder(folder);
    Ok(())
}

/// Makes a folder's entries durable, on the systems that can.
fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}
