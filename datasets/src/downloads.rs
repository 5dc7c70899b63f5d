//! The public files that can be downloaded, as `data/downloads.csv` lists them.

use std::path::Path;

use sha2::{Digest, Sha256};

use crate::text;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Download<'a> {
    pub set: &'a str,
    /// The path in the cache, and in a data folder.
    pub file: &'a str,
    /// `owner/repository/commit/path`.
    pub source: &'a str,
    pub sha256: &'a str,
}

pub(crate) fn downloads() -> Vec<Download<'static>> {
    let rows = text::built_in_rows(include_str!("../data/downloads.csv"));
    rows.map(|[set, file, source, sha256]| Download {
        set,
        file,
        source,
        sha256,
    })
    .collect()
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The suites and data sets that can be downloaded.
pub fn downloadable() -> Vec<&'static str> {
    let mut sets: Vec<&str> = downloads().iter().map(|download| download.set).collect();
    sets.dedup();
    sets
}

/// Whether `cache` lacks a file of `set` that belongs in the folder `path`.
pub(crate) fn is_unfinished(cache: &Path, set: &str, path: &str) -> bool {
    downloads().iter().any(|download| {
        download.set == set
            && Path::new(download.file).starts_with(path)
            && !cache.join(download.file).exists()
    })
}
