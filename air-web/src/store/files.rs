//! The files that users upload. They are stored under their checksums, never their names.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use axum::http::StatusCode;
use tempfile::NamedTempFile;
use volery_datasets::air::Content;
use volery_datasets::keys::check_name;
use volery_datasets::text::quote;

use super::{FILES, Front, Id, Numbered, Plan, Project, Store, Sweep, disk, is_hexadecimal};
use crate::campaign::CAMPAIGN_FILE;
use crate::fault::Fault;
use crate::limits::{MAX_FILE_BYTES, MAX_FILES, MAX_PROJECT_BYTES, MAX_STORE_BYTES};
use crate::memo::digest;
use crate::scenario::{DAYS_FOLDER, Data, File};

/// A file that is on the disk, and in no project yet.
pub(crate) struct Upload {
    pub file: File,
    staged: NamedTempFile,
}

impl Upload {
    /// A name ends up in archives, where it must be one file beside the campaign.
    pub fn check_name(name: &str) -> Result<(), Fault> {
        check_name(name).map_err(|fault| Fault::input(format!("Rename the file: {fault}.")))?;
        let is_taken = [CAMPAIGN_FILE, DAYS_FOLDER]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(name));
        if is_taken || name.contains(['/', '\\']) || name.starts_with(['.', '~']) {
            return Err(Fault::input(format!(
                "A table cannot be called {}. Rename it, without slashes and without a dot or tilde at the start.",
                quote(name)
            )));
        }
        Ok(())
    }

    pub(super) fn place(&self, folder: &Path) -> Result<(), Fault> {
        fs::create_dir_all(folder)?;
        Ok(disk::rename(
            self.staged.path(),
            &folder.join(&self.file.digest),
        )?)
    }
}

fn too_large(message: String) -> Result<(), Fault> {
    Err(Fault::new(StatusCode::PAYLOAD_TOO_LARGE, message))
}

impl Store {
    pub(super) fn check_room(&self, bytes: u64) -> Result<(), Fault> {
        let used: u64 = self
            .ids()
            .iter()
            .map(|id| disk::size(&self.folder(id).join(FILES)))
            .sum();
        match used + bytes <= MAX_STORE_BYTES {
            true => Ok(()),
            false => too_large(format!(
                "All projects together may have {} GiB of files. Delete a project first.",
                MAX_STORE_BYTES >> 30
            )),
        }
    }

    /// Refuses a file by its size alone, before it is sent.
    pub fn check_size(&self, id: &Id, bytes: u64) -> Result<(), Fault> {
        if bytes > MAX_FILE_BYTES {
            return too_large(format!(
                "A file may have {} MiB. Cut it down to the days that you need.",
                MAX_FILE_BYTES >> 20
            ));
        }
        if disk::size(&self.folder(id).join(FILES)) + bytes > MAX_PROJECT_BYTES {
            return too_large(format!(
                "A project may have {} MiB of files, with those that its plans were made from. Delete some, or start another project.",
                MAX_PROJECT_BYTES >> 20
            ));
        }
        self.check_room(bytes)
    }

    pub fn stage(&self, name: &str, content: Content, bytes: &[u8]) -> Result<Upload, Fault> {
        let file = File {
            name: name.to_owned(),
            content,
            digest: digest(bytes),
            bytes: bytes.len() as u64,
        };
        Ok(Upload {
            file,
            staged: disk::stage(&self.root, bytes)?,
        })
    }

    /// Adds a file, in place of any with its name.
    pub fn add_file(&self, id: &Id, revision: u64, upload: &Upload) -> Result<Project, Fault> {
        self.update(id, revision, |project| {
            let data = &mut project.scenario.data;
            data.files.retain(|it| it.name != upload.file.name);
            if data.files.len() >= MAX_FILES {
                return Err(Fault::input(format!(
                    "A project may have {MAX_FILES} files. Join the day files into one."
                )));
            }
            self.check_size(id, upload.file.bytes)?;
            data.files.push(upload.file.clone());
            data.files.sort_by(|a, b| a.name.cmp(&b.name));
            upload.place(&self.folder(id).join(FILES))
        })
    }

    pub fn read_file(&self, id: &Id, file: &File) -> Result<Vec<u8>, Fault> {
        let path = self.folder(id).join(FILES).join(&file.digest);
        let bytes = is_hexadecimal(&file.digest)
            .then(|| fs::read(path).ok())
            .flatten();
        bytes.filter(|it| digest(it) == file.digest).ok_or_else(|| {
            Fault::input(format!(
                "The server's copy of {} is missing or damaged. Add the file again.",
                quote(&file.name)
            ))
        })
    }

    /// Each file under the path by which a campaign names it.
    pub fn read_files(&self, id: &Id, data: &Data) -> Result<Vec<(String, Vec<u8>)>, Fault> {
        data.files
            .iter()
            .map(|it| Ok((data.path(it), self.read_file(id, it)?)))
            .collect()
    }

    /// The caller holds the lock. If any record cannot be read, every file stays.
    pub(super) fn remove_unused_files(&self, id: &Id) {
        let used = || {
            let mut files = self.project(id)?.scenario.data.files;
            files.extend(self.files_of::<Plan>(id)?);
            files.extend(self.files_of::<Sweep>(id)?);
            files.extend(self.files_of::<Front>(id)?);
            Ok::<HashSet<_>, Fault>(files.into_iter().map(|it| it.digest).collect())
        };
        let (Ok(used), folder) = (used(), self.folder(id).join(FILES)) else {
            return;
        };
        for name in disk::names(&folder)
            .into_iter()
            .filter(|it| !used.contains(it))
        {
            let _ = fs::remove_file(folder.join(name));
        }
    }

    fn files_of<T: Numbered>(&self, id: &Id) -> Result<Vec<File>, Fault> {
        let mut files = Vec::new();
        for number in self.numbers::<T>(id) {
            files.extend_from_slice(&self.get::<T>(id, number)?.scenario().data.files);
        }
        Ok(files)
    }
}
