//! Where files come from.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::table::{Column, Table, TableOptions};
use crate::{Error, downloads, text};

/// Opens the files that a campaign names, and the public data.
///
/// A server uses [`uploads`](Self::uploads), so that it opens no path that a client names. Public
/// data has fixed paths, and is looked for in the folder `VOLERY_DATA` and then in the
/// [download cache](cache_folder).
#[derive(Debug, Clone)]
pub struct Sources {
    files: Files,
    data_folder: Option<PathBuf>,
    cache_folder: Option<PathBuf>,
    pipes: Arc<Mutex<BTreeMap<PathBuf, Arc<Reading>>>>,
}

type Reading = OnceLock<Result<Vec<u8>, Error>>;

#[derive(Debug, Clone)]
enum Files {
    Disk(PathBuf),
    Uploads(Arc<BTreeMap<String, Vec<u8>>>),
}

/// The folder that downloads go to: `VOLERY_CACHE`, or `volery` in the user's cache folder.
pub fn cache_folder() -> Option<PathBuf> {
    folder_in("VOLERY_CACHE").or_else(|| Some(dirs::cache_dir()?.join("volery")))
}

fn folder_in(variable: &str) -> Option<PathBuf> {
    std::env::var_os(variable)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

impl Sources {
    /// Files on disk, with relative paths starting from `folder`.
    pub fn disk(folder: impl Into<PathBuf>) -> Self {
        Self::of(Files::Disk(folder.into()))
    }

    /// Only these files, each with the path by which a campaign names it.
    pub fn uploads(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Self {
        let files = files
            .into_iter()
            .map(|(path, bytes)| (normalise(&path), bytes));
        Self::of(Files::Uploads(Arc::new(files.collect())))
    }

    fn of(files: Files) -> Self {
        Self {
            files,
            data_folder: folder_in("VOLERY_DATA"),
            cache_folder: cache_folder(),
            pipes: Arc::default(),
        }
    }

    /// Looks for public data in this folder in place of `VOLERY_DATA`.
    #[must_use]
    pub fn with_data_folder(self, folder: Option<PathBuf>) -> Self {
        Self {
            data_folder: folder,
            ..self
        }
    }

    /// Looks for downloads in this folder in place of the [usual one](cache_folder).
    #[must_use]
    pub fn with_cache_folder(self, folder: Option<PathBuf>) -> Self {
        Self {
            cache_folder: folder,
            ..self
        }
    }

    /// How messages call the file at `path`.
    pub fn display(&self, path: &str) -> String {
        match &self.files {
            Files::Disk(folder) => on_disk(folder, path).display().to_string(),
            Files::Uploads(_) => path.to_owned(),
        }
    }

    /// A file's content.
    pub fn read(&self, path: &str) -> Result<Cow<'_, [u8]>, Error> {
        match &self.files {
            Files::Disk(folder) => self.read_disk(&on_disk(folder, path)).map(Cow::Owned),
            Files::Uploads(files) => {
                let missing = || {
                    Error::in_file(
                        path,
                        "the file was not uploaded; send it with the campaign, under this path",
                    )
                };
                let bytes = files.get(&normalise(path)).ok_or_else(missing)?;
                text::check_size(path, bytes.len() as u64)?;
                Ok(Cow::Borrowed(bytes))
            }
        }
    }

    /// A pipe gives its content once, and a family may look at a file before another reads it.
    fn read_disk(&self, path: &Path) -> Result<Vec<u8>, Error> {
        if path.is_file() || !path.exists() {
            return text::read_bytes(path);
        }
        let mut pipes = self.pipes.lock().unwrap_or_else(PoisonError::into_inner);
        let reading = Arc::clone(pipes.entry(path.to_owned()).or_default());
        drop(pipes);
        reading.get_or_init(|| text::read_bytes(path)).clone()
    }

    /// The table in a file.
    pub fn table(
        &self,
        path: &str,
        columns: &[Column<'_>],
        options: &TableOptions,
    ) -> Result<Table, Error> {
        Table::from_bytes(&self.display(path), &self.read(path)?, columns, options)
    }

    /// Whether there is a file at `path`.
    pub fn is_file(&self, path: &str) -> bool {
        match &self.files {
            Files::Disk(folder) => on_disk(folder, path)
                .metadata()
                .is_ok_and(|found| !found.is_dir()),
            Files::Uploads(files) => files.contains_key(&normalise(path)),
        }
    }

    /// The sorted paths of the files directly in a folder, or `None` if `path` is not a folder.
    pub fn list(&self, path: &str) -> Option<Vec<String>> {
        let mut names: Vec<String> = match &self.files {
            Files::Disk(folder) => {
                let entries = on_disk(folder, path).read_dir().ok()?.flatten();
                entries
                    .filter(|entry| entry.path().is_file())
                    .filter_map(|entry| entry.file_name().into_string().ok())
                    .collect()
            }
            Files::Uploads(files) => {
                let folder = normalise(path);
                let inside = files
                    .keys()
                    .map(|file| split_path(file))
                    .filter(|(parent, _)| parent.trim_end_matches('/') == folder);
                Some(inside.map(|(_, name)| name.to_owned()).collect::<Vec<_>>())
                    .filter(|names| !names.is_empty())?
            }
        };
        names.sort();
        let separator = if path.is_empty() || path.ends_with(['/', '\\']) {
            ""
        } else {
            "/"
        };
        Some(
            names
                .iter()
                .map(|name| format!("{path}{separator}{name}"))
                .collect(),
        )
    }

    /// Where a public file or folder is, such as `air/days` of the data set `spain-2020`.
    ///
    /// If it is nowhere, or only a part of it was downloaded, the error gives the command that gets it.
    pub fn locate_data(&self, set: &str, path: &str) -> Result<PathBuf, Error> {
        let inside = |folder: &PathBuf| Some(folder.join(path)).filter(|place| place.exists());
        // The days that an interrupted download left would pass for the whole month.
        let downloaded = || {
            let cache = self.cache_folder.as_ref()?;
            inside(cache).filter(|_| !downloads::is_unfinished(cache, set, path))
        };
        if let Some(found) = self
            .data_folder
            .as_ref()
            .and_then(inside)
            .or_else(downloaded)
        {
            return Ok(found);
        }
        let remedy = if downloads::downloadable().contains(&set) {
            format!("run `volery data fetch {set}`, or set VOLERY_DATA to a folder that has {path}")
        } else {
            format!(
                "`volery data fetch` has no public copy to get, so set VOLERY_DATA to a folder that has {path}"
            )
        };
        let searched = match &self.data_folder {
            Some(folder) if folder.is_dir() => format!(" (it is not in {})", folder.display()),
            Some(folder) => format!(" (the data folder {} does not exist)", folder.display()),
            None => String::new(),
        };
        Err(Error::new(format!(
            "the data of `{set}` is missing; {remedy}{searched}"
        ))
        .for_key("suite"))
    }

    /// The folder that has a public file, and the file's name in it.
    pub(crate) fn open_data<'a>(&self, set: &str, path: &'a str) -> Result<(Self, &'a str), Error> {
        let mut folder = self.locate_data(set, path)?;
        folder.pop();
        Ok((
            Self {
                files: Files::Disk(folder),
                ..self.clone()
            },
            split_path(path).1,
        ))
    }
}

/// A campaign that was written on Windows separates folders with backslashes.
fn on_disk(folder: &Path, path: &str) -> PathBuf {
    let literal = folder.join(path);
    if path.contains('\\') && !literal.exists() {
        folder.join(path.replace('\\', "/"))
    } else {
        literal
    }
}

/// The folder, with its last separator, and the name.
pub(crate) fn split_path(path: &str) -> (&str, &str) {
    path.split_at(path.rfind(['/', '\\']).map_or(0, |separator| separator + 1))
}

fn normalise(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path
        .split(['/', '\\'])
        .filter(|part| !matches!(*part, "" | "."))
    {
        if part == ".." && parts.last().is_some_and(|&last| last != "..") {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    parts.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uploads_never_reach_the_disk() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("private.txt");
        std::fs::write(&path, "1 2").unwrap();
        let path = path.to_str().unwrap();
        assert_eq!(*Sources::disk("").read(path).unwrap(), *b"1 2");

        let uploads = Sources::uploads([]);
        assert!(
            uploads
                .read(path)
                .unwrap_err()
                .message()
                .contains("not uploaded")
        );
        assert!(!uploads.is_file(path));
        assert_eq!(uploads.list(folder.path().to_str().unwrap()), None);
    }

    #[test]
    fn uploads_have_folders_and_any_spelling_of_a_path() {
        let uploads = Sources::uploads(
            ["days/b.csv", "./days/a.csv", "days/old/c.csv"].map(|path| (path.to_owned(), vec![1])),
        );
        assert_eq!(uploads.list("days/").unwrap(), ["days/a.csv", "days/b.csv"]);
        assert!(uploads.is_file(r"days\old\..\a.csv"));
        assert_eq!(uploads.list("days/a.csv"), None);
    }
}
