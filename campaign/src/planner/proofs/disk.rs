//! Verdicts as small files, each named by the key of its attempt.

use std::fs;
use std::path::PathBuf;

use crate::Digest;

/// Stands for no proof. It is a NaN, which no optimum is.
const UNPROVED: [u8; 8] = [0xff; 8];
/// A value and its seal.
const FILE_BYTES: u64 = 8 + 32;

pub(super) struct Folder(pub(super) PathBuf);

impl Folder {
    /// The verdict on a problem, unless its file is missing, damaged or another problem's.
    pub(super) fn read(&self, key: Digest) -> Option<Option<f64>> {
        let path = self.0.join(key.to_string());
        let found = fs::metadata(&path).ok()?;
        if !found.is_file() || found.len() != FILE_BYTES {
            return None;
        }
        let bytes = fs::read(path).ok()?;
        let value = *bytes.first_chunk()?;
        (bytes == sealed(key, value))
            .then(|| (value != UNPROVED).then(|| f64::from_le_bytes(value)))
    }

    /// A failure costs only time, and so does a file that two processes write at once.
    pub(super) fn write(&self, key: Digest, verdict: Option<f64>) {
        let path = self.0.join(key.to_string());
        let bytes = sealed(key, verdict.map_or(UNPROVED, f64::to_le_bytes));
        let _ = fs::create_dir_all(&self.0);
        // Whatever has the name must not be written through: it could be a link or a pipe.
        let _ = fs::remove_file(&path);
        let _ = fs::File::create_new(path)
            .and_then(|mut file| std::io::Write::write_all(&mut file, &bytes));
    }
}

fn sealed(key: Digest, value: [u8; 8]) -> Vec<u8> {
    [&value[..], &Digest::of(&[&key.0, &value]).0].concat()
}
