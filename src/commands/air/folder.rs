//! The folder of one plan. A list of checksums tells what a command wrote from what somebody has
//! edited or put there, which is never replaced unasked.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use volery_campaign::{Error, write_atomically};

use crate::Failure;

pub(super) const SCENARIO_FILE: &str = "scenario.toml";
const FILES: [&str; 5] = [
    "plan.csv",
    "plan.xlsx",
    "brief.html",
    "alternatives.csv",
    SCENARIO_FILE,
];
const LIST: &str = ".plan-files";
const LIST_HEADER: &str = "volery plan files 1";

pub(super) struct Folder {
    root: PathBuf,
    /// The checksum of each file that is as it was written.
    own: BTreeMap<&'static str, u32>,
}

impl Folder {
    /// Writes nothing yet.
    pub(super) fn open(root: &Path, with_scenario: bool, force: bool) -> Result<Self, Failure> {
        if root.exists() && !root.is_dir() {
            return Err(Failure::input(format!(
                "{} is a file; a plan needs a folder",
                root.display()
            )));
        }
        let list = fs::read_to_string(root.join(LIST)).unwrap_or_default();
        let mut own = BTreeMap::new();
        for name in FILES.into_iter().filter(|name| root.join(name).exists()) {
            let checksum = fs::read(root.join(name)).map(|bytes| crc32fast::hash(&bytes));
            match checksum
                .ok()
                .filter(|&it| list.lines().any(|listed| listed == line(name, it)))
            {
                Some(checksum) => _ = own.insert(name, checksum),
                None if force || name == SCENARIO_FILE && !with_scenario => {}
                None => {
                    return Err(Failure::input(format!(
                        "{} was edited, or is not from this command, and would be lost; choose another folder, or add --force",
                        root.join(name).display()
                    )));
                }
            }
        }
        Ok(Self {
            root: root.to_owned(),
            own,
        })
    }

    /// Makes the folder, so that a search is not spent on one that cannot be written.
    pub(super) fn create(&self) -> Result<(), Failure> {
        fs::create_dir_all(&self.root).map_err(|cause| {
            Failure::work(format!("cannot make {}: {cause}", self.root.display()))
        })?;
        self.write_list()
    }

    /// Removes an earlier plan's files, so that none is taken for part of the next.
    pub(super) fn clear(&mut self, except: Option<&Path>) {
        let kept = except.and_then(|path| path.canonicalize().ok());
        self.own.retain(|name, _| {
            let path = self.root.join(name);
            path.canonicalize().ok() == kept || fs::remove_file(path).is_err()
        });
    }

    pub(super) fn write(&mut self, name: &'static str, bytes: &[u8]) -> Result<(), Failure> {
        write_file(&self.root.join(name), bytes)?;
        self.own.insert(name, crc32fast::hash(bytes));
        self.write_list()
    }

    fn write_list(&self) -> Result<(), Failure> {
        let lines = self
            .own
            .iter()
            .map(|(name, &checksum)| line(name, checksum) + "\n");
        let list = format!("{LIST_HEADER}\n{}", lines.collect::<String>());
        write_file(&self.root.join(LIST), list.as_bytes())
    }
}

fn line(name: &str, checksum: u32) -> String {
    format!("{checksum:08x} {name}")
}

pub(super) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let failure = |cause| Error::Io {
        path: path.to_owned(),
        cause,
    };
    Ok(write_atomically(path, |file| {
        file.write_all(bytes).map_err(failure)
    })?)
}
