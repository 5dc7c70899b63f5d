//! Refusals, and the spelling hints that go in them.

use std::fmt;

/// What went wrong, for a caller that must tell one error from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Data, a key or a setting is wrong, or passes a limit.
    Input,
    /// The algorithm, with these settings, cannot run on this problem.
    Unsuited,
    /// A problem could not score or repair a candidate.
    Score,
    /// Stored or transmitted bytes are damaged, or of a format that this version cannot read.
    Format,
    /// A download failed, or a server cannot be reached.
    Network,
    /// A file could not be read or written.
    Io,
    /// Another process is writing to the folder.
    Busy,
    /// The caller's cancel flag was raised.
    Cancelled,
}

/// Why a problem or a run was refused, or failed. The message is meant for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// An error in the input, with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Input,
            message: message.into(),
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The same message, of another kind.
    #[doc(hidden)]
    #[must_use]
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The candidate spelt most like `word`, in any letter case.
#[doc(hidden)]
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Longer text is no misspelt name, and comparing it would only cost time.
    let word = word.chars().take(80).collect::<String>().to_lowercase();
    let distance = |candidate: &&str| {
        let likeness = strsim::normalized_damerau_levenshtein(&word, &candidate.to_lowercase());
        ((1.0 - likeness) * 1e6) as u32
    };
    candidates.into_iter().min_by_key(distance)
}
