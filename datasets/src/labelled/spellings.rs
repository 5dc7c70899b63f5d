//! Words that may be one category in several spellings.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::text;

/// A word with its accents composed, so that those that look the same are the same.
pub(super) fn composed(word: &str) -> Cow<'_, str> {
    match word.is_ascii() {
        true => word.into(),
        false => word.nfc().collect::<String>().into(),
    }
}

/// The notice for the first two words of a column that differ only in case, width, spaces or a
/// full stop. They are not merged, since `a` and `A` can be two codes.
pub(super) fn twins<'a>(called: &str, words: impl Iterator<Item = &'a str>) -> Option<String> {
    let (mut seen, mut spellings) = (HashSet::new(), HashMap::new());
    let [first, second] = words
        .map(composed)
        .filter(|word| seen.insert(word.clone()))
        .find_map(|word| {
            let plain: String = word.nfkc().filter(|c| !c.is_whitespace()).collect();
            let plain = plain.trim_end_matches('.').to_lowercase();
            Some([spellings.insert(plain, word.clone())?, word].map(|it| text::quote(&it)))
        })?;
    Some(format!(
        "in {called}, {first} and {second} were taken as different; if they are the same, spell them one way"
    ))
}
