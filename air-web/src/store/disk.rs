//! Files that are whole or absent, whenever the process or the machine stops.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::fault::Fault;

/// The version of every JSON file in a project's folder.
const FORMAT: u64 = 1;
/// What starts the name of work in progress. Whatever has it at the start is left over.
pub(super) const UNFINISHED: &str = ".unfinished-";

/// Writes beside the projects, so that leftovers are all in one place.
pub(super) fn stage(root: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .tempfile_in(root)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file)
}

pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)?;
    match to.parent() {
        // Windows cannot open a folder.
        Some(folder) if cfg!(unix) => File::open(folder)?.sync_all(),
        _ => Ok(()),
    }
}

pub(super) fn write(root: &Path, path: &Path, record: &impl Serialize) -> io::Result<()> {
    #[derive(Serialize)]
    struct Versioned<T> {
        format: u64,
        #[serde(flatten)]
        record: T,
    }
    let mut text = serde_json::to_vec(&Versioned {
        format: FORMAT,
        record,
    })?;
    text.push(b'\n');
    rename(stage(root, &text)?.path(), path)
}

/// `what` is the kind of record, such as "project".
pub(super) fn read<T: DeserializeOwned>(path: &Path, what: &str) -> Result<T, Fault> {
    let bytes = fs::read(path).map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => Fault::missing(what),
        _ => cause.into(),
    })?;
    let damaged = |cause| {
        let file = path.file_name().unwrap_or_default().display();
        Fault::input(format!(
            "This {what} is damaged ({file}: {cause}). Restore it from a backup, or delete it."
        ))
    };
    let value: Value = serde_json::from_slice(&bytes).map_err(|it| damaged(it.to_string()))?;
    match value["format"].as_u64() {
        Some(FORMAT) => T::deserialize(value).map_err(|it| damaged(it.to_string())),
        Some(newer) if newer > FORMAT => Err(Fault::input(format!(
            "A newer Volery saved this {what}, in format {newer}; this one reads format {FORMAT}. Upgrade to open it."
        ))),
        _ => Err(damaged("it has no format version".to_owned())),
    }
}

/// None if the folder is absent.
pub(super) fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter_map(|it| it.file_name().into_string().ok())
        .collect()
}

/// The bytes of the files directly in a folder.
pub(super) fn size(folder: &Path) -> u64 {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter_map(|it| it.metadata().ok())
        .map(|it| it.len())
        .sum()
}
