//! Saved projects. Each is a folder:
//!
//! ```text
//! ID/project.json     its name and its scenario
//! ID/files/SHA256     what was uploaded; never changed
//! ID/plans/N.json     a plan, with the scenario that it was made for
//! ID/sweeps/N.json
//! ID/fronts/N.json
//! ```
//!
//! A file is in place before any record names it, and each record is replaced in one step. So
//! reading needs no lock.

mod disk;
mod files;
mod records;

use std::fmt;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

pub(crate) use self::files::Upload;
pub(crate) use self::records::{
    Before, Found, Front, FrontPoint, Numbered, Plan, Project, Row, State, Sweep, Timetable,
    fingerprint, now,
};
use crate::fault::Fault;
use crate::limits::MAX_PROJECTS;
use crate::memo::lock;

const PROJECT: &str = "project.json";
const FILES: &str = "files";
const FOLDERS: [&str; 4] = [FILES, "plans", "sweeps", "fronts"];

/// A project's address, and its folder's name: twelve hexadecimal digits, and so never a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Id(String);

impl TryFrom<String> for Id {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match text.len() == 12 && is_hexadecimal(&text) {
            true => Ok(Self(text)),
            false => Err("there is no such project"),
        }
    }
}

fn is_hexadecimal(text: &str) -> bool {
    text.bytes()
        .all(|it| matches!(it, b'0'..=b'9' | b'a'..=b'f'))
}

impl fmt::Display for Id {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

pub(crate) struct Store {
    root: PathBuf,
    writing: Mutex<()>,
    /// Keeps a second server out, which would not share `writing`.
    _held: File,
}

impl Store {
    pub fn open(root: &Path) -> Result<Self, String> {
        let place = root.display();
        let unusable = |cause| {
            format!("cannot keep projects in {place}: {cause}; name another folder with --projects")
        };
        fs::create_dir_all(root).map_err(unusable)?;
        let held = File::create(root.join(".lock")).map_err(unusable)?;
        held.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => format!(
                "another `volery air serve` is using {place}; open that one, or name another folder with --projects"
            ),
            TryLockError::Error(cause) => unusable(cause),
        })?;
        for name in disk::names(root)
            .iter()
            .filter(|it| it.starts_with(disk::UNFINISHED))
        {
            let path = root.join(name);
            let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        }
        Ok(Self {
            root: root.to_owned(),
            writing: Mutex::new(()),
            _held: held,
        })
    }

    fn folder(&self, id: &Id) -> PathBuf {
        self.root.join(&id.0)
    }

    /// A folder that is removed when it is dropped, or at the next start.
    pub fn scratch(&self) -> Result<TempDir, Fault> {
        Ok(tempfile::Builder::new()
            .prefix(disk::UNFINISHED)
            .tempdir_in(&self.root)?)
    }

    pub fn ids(&self) -> Vec<Id> {
        let ids = disk::names(&self.root)
            .into_iter()
            .filter_map(|it| it.try_into().ok());
        ids.filter(|id| self.folder(id).join(PROJECT).exists())
            .collect()
    }

    pub fn project(&self, id: &Id) -> Result<Project, Fault> {
        disk::read(&self.folder(id).join(PROJECT), "project")
    }

    /// The project, unless it has changed since its user saw `revision`.
    pub fn project_at(&self, id: &Id, revision: u64) -> Result<Project, Fault> {
        let project = self.project(id)?;
        if project.revision != revision {
            let message = "This project was changed in another tab, or by someone else.";
            return Err(Fault::new(StatusCode::CONFLICT, message));
        }
        Ok(project)
    }

    /// Makes a project with these files.
    pub fn create(&self, project: Project, uploads: &[Upload]) -> Result<Id, Fault> {
        self.build(project, |folder| {
            uploads
                .iter()
                .try_for_each(|it| it.place(&folder.join(FILES)))
        })
    }

    pub fn copy(&self, id: &Id, name: String) -> Result<Id, Fault> {
        let project = Project {
            name,
            ..self.project(id)?
        };
        self.check_room(disk::size(&self.folder(id).join(FILES)))?;
        self.build(project, |copy| {
            for part in FOLDERS {
                for name in disk::names(&self.folder(id).join(part)) {
                    let [from, to] = [&self.folder(id), copy].map(|it| it.join(part).join(&name));
                    if part == "sweeps"
                        && disk::read::<Sweep>(&from, "sweep").is_ok_and(|it| it.campaign.is_some())
                    {
                        // Its campaign is the original's to cancel.
                        continue;
                    }
                    // Nothing is ever changed in place, so the two can share their bytes.
                    fs::hard_link(&from, &to).or_else(|_| fs::copy(&from, &to).map(drop))?;
                }
            }
            Ok(())
        })
    }

    fn build(
        &self,
        mut project: Project,
        fill: impl FnOnce(&Path) -> Result<(), Fault>,
    ) -> Result<Id, Fault> {
        let _writing = lock(&self.writing);
        if self.ids().len() >= MAX_PROJECTS {
            return Err(Fault::input(format!(
                "The server keeps at most {MAX_PROJECTS} projects. Delete one first."
            )));
        }
        let draft = self.scratch()?;
        FOLDERS
            .iter()
            .try_for_each(|it| fs::create_dir(draft.path().join(it)))?;
        fill(draft.path())?;
        (project.revision, project.changed) = (1, now());
        disk::write(&self.root, &draft.path().join(PROJECT), &project)?;
        let id = Id(format!("{:012x}", rand::random::<u64>() >> 16));
        disk::rename(draft.path(), &self.folder(&id))?;
        Ok(id)
    }

    /// A project that cannot be read has no revision to check.
    pub fn delete(&self, id: &Id, revision: u64) -> Result<(), Fault> {
        let bin = self.scratch()?;
        let _writing = lock(&self.writing);
        match self.project_at(id, revision) {
            Err(fault) if fault.status != StatusCode::UNPROCESSABLE_ENTITY => Err(fault),
            _ => Ok(disk::rename(&self.folder(id), &bin.path().join("project"))?),
        }
    }

    /// Changes a project that is still at `revision`.
    pub fn update(
        &self,
        id: &Id,
        revision: u64,
        change: impl FnOnce(&mut Project) -> Result<(), Fault>,
    ) -> Result<Project, Fault> {
        let _writing = lock(&self.writing);
        let old = self.project_at(id, revision)?;
        let mut project = old.clone();
        change(&mut project)?;
        // A new plan alone gives another tab nothing to overwrite.
        if (&project.name, &project.scenario) != (&old.name, &old.scenario) {
            project.revision = revision.wrapping_add(1);
        }
        project.changed = now();
        disk::write(&self.root, &self.folder(id).join(PROJECT), &project)?;
        if (old.scenario.data.files.iter()).any(|it| !project.scenario.data.files.contains(it)) {
            self.remove_unused_files(id);
        }
        Ok(project)
    }

    fn records<T: Numbered>(&self, id: &Id) -> PathBuf {
        self.folder(id).join(format!("{}s", T::NOUN))
    }

    fn path<T: Numbered>(&self, id: &Id, number: u32) -> PathBuf {
        self.records::<T>(id).join(format!("{number}.json"))
    }

    /// Rising.
    pub fn numbers<T: Numbered>(&self, id: &Id) -> Vec<u32> {
        let names = disk::names(&self.records::<T>(id)).into_iter();
        let mut numbers: Vec<u32> = names
            .filter_map(|it| it.strip_suffix(".json")?.parse().ok())
            .collect();
        numbers.sort_unstable();
        numbers
    }

    pub fn get<T: Numbered>(&self, id: &Id, number: u32) -> Result<T, Fault> {
        disk::read(&self.path::<T>(id, number), T::NOUN)
    }

    pub fn check_count<T: Numbered>(&self, id: &Id) -> Result<(), Fault> {
        match self.numbers::<T>(id).len() < T::MOST {
            true => Ok(()),
            false => Err(Fault::input(format!(
                "A project keeps at most {} {}s. Delete one first.",
                T::MOST,
                T::NOUN
            ))),
        }
    }

    /// Gives a record the next number, and makes a change to the project with it.
    pub fn add<T: Numbered>(
        &self,
        id: &Id,
        revision: u64,
        record: &T,
        change: impl FnOnce(&mut Project) -> Result<(), Fault>,
    ) -> Result<(Project, u32), Fault> {
        let mut number = 0;
        let project = self.update(id, revision, |project| {
            self.check_count::<T>(id)?;
            change(project)?;
            // The record is written first, so a crash may have left the counter behind.
            let last = self
                .numbers::<T>(id)
                .pop()
                .unwrap_or(0)
                .max(*T::counter(project));
            number = last.saturating_add(1);
            *T::counter(project) = number;
            // Archives and version control drop empty folders.
            fs::create_dir_all(self.records::<T>(id))?;
            Ok(disk::write(
                &self.root,
                &self.path::<T>(id, number),
                record,
            )?)
        })?;
        Ok((project, number))
    }

    /// Replaces a record, unless it has been deleted.
    pub fn replace<T: Numbered>(&self, id: &Id, number: u32, record: &T) -> Result<(), Fault> {
        let (_writing, path) = (lock(&self.writing), self.path::<T>(id, number));
        match path.exists() {
            true => Ok(disk::write(&self.root, &path, record)?),
            false => Err(Fault::missing(T::NOUN)),
        }
    }

    pub fn remove<T: Numbered>(&self, id: &Id, number: u32) -> Result<(), Fault> {
        let (_writing, path) = (lock(&self.writing), self.path::<T>(id, number));
        if !path.exists() {
            return Err(Fault::missing(T::NOUN));
        }
        fs::remove_file(path)?;
        self.remove_unused_files(id);
        Ok(())
    }
}
