//! The output folder. A list of the files that a report wrote lets the next one remove those it
//! no longer has, and leave alone any that the user added.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use volery_campaign::write_atomically;

use crate::Error;
use crate::results::Results;

const LIST: &str = ".report-files";
const LIST_HEADER: &str = "volery report files 1";
/// Nothing outside these is ever removed.
const SUBFOLDERS: [&str; 5] = ["briefs", "ioh", "plans", "plots", "tables"];

pub(super) struct Folder {
    root: PathBuf,
    written: Mutex<BTreeSet<String>>,
}

pub(super) fn failure(path: &Path) -> impl Fn(io::Error) -> Error + '_ {
    |cause| Error::Io {
        path: path.to_owned(),
        cause,
    }
}

impl Folder {
    pub(super) fn open(root: &Path, results: &Results) -> Result<Self, Error> {
        let is_root = |path: &Path| path.canonicalize().ok() == root.canonicalize().ok();
        if volery_campaign::Results::exists(root)
            && !results.folders.iter().any(|folder| is_root(&folder.path))
        {
            return Err(Error::Input(format!(
                "{} holds a campaign that is not among the sources, and its report would be lost; choose another folder",
                root.display()
            )));
        }
        if root.is_file() {
            return Err(Error::Input(format!(
                "{} is a file; a report needs a folder",
                root.display()
            )));
        }
        fs::create_dir_all(root).map_err(failure(root))?;
        Ok(Self {
            root: root.to_owned(),
            written: Mutex::default(),
        })
    }

    /// Puts a file on the list and makes its folder.
    fn enter(&self, name: &str) -> Result<PathBuf, Error> {
        self.written
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(name.to_owned());
        let path = self.root.join(name);
        let parent = path.parent().unwrap_or(&self.root);
        fs::create_dir_all(parent).map_err(failure(parent))?;
        Ok(path)
    }

    pub(super) fn create(&self, name: &str) -> Result<(File, PathBuf), Error> {
        let path = self.enter(name)?;
        let file = File::create(&path).map_err(failure(&path))?;
        Ok((file, path))
    }

    pub(super) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<(), Error> {
        let path = self.enter(name)?;
        fs::write(&path, content).map_err(failure(&path))
    }

    /// Writes a file that another program may be reading, so that it never sees half of it.
    pub(super) fn replace(&self, name: &str, content: &str) -> Result<(), Error> {
        let path = self.enter(name)?;
        write_atomically(&path, |file| {
            file.write_all(content.as_bytes()).map_err(failure(&path))
        })
    }

    /// Removes the files that only the earlier report had, and records the new list.
    pub(super) fn close(self) -> Result<(), Error> {
        let written = self
            .written
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        let list = self.root.join(LIST);
        let earlier = fs::read_to_string(&list).unwrap_or_default();
        // Where file names ignore letter case, `A.svg` of this report is `a.svg` of the last.
        let folded: BTreeSet<String> = written
            .iter()
            .map(|name| name.to_ascii_lowercase())
            .collect();
        let ignores_case = self.root.join(LIST.to_ascii_uppercase()).exists();
        let is_stale = |name: &&str| {
            !(written.contains(*name)
                || ignores_case && folded.contains(&name.to_ascii_lowercase()))
        };
        for name in earlier
            .strip_prefix(LIST_HEADER)
            .unwrap_or_default()
            .lines()
            .filter(is_stale)
        {
            remove(&self.root, Path::new(name));
        }
        let lines: Vec<&str> = [LIST_HEADER]
            .into_iter()
            .chain(written.iter().map(String::as_str))
            .collect();
        write_atomically(&list, |file| {
            writeln!(file, "{}", lines.join("\n")).map_err(failure(&list))
        })
    }
}

/// Removes a file, and the folders that this empties. The list may have come from anyone, so it
/// can reach nothing but the report's own subfolders.
fn remove(root: &Path, name: &Path) {
    let is_plain = name
        .components()
        .all(|component| matches!(component, Component::Normal(_)));
    let folders = || {
        name.ancestors()
            .skip(1)
            .filter(|folder| !folder.as_os_str().is_empty())
    };
    if is_plain
        && SUBFOLDERS.iter().any(|folder| name.starts_with(folder))
        && !folders().any(|folder| root.join(folder).is_symlink())
        && fs::remove_file(root.join(name)).is_ok()
    {
        let _ = folders().try_for_each(|folder| fs::remove_dir(root.join(folder)));
    }
}
