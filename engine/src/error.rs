//! Refusals, and the spelling hints that go in them.

use std::fmt;

/// Why a problem, or an algorithm on a problem, was refused. The message is meant for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    /// An error with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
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
