//! One name in several spellings.

use std::collections::{BTreeMap, HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;
use volery_datasets::text::quote;

use super::table::{Contents, Entry};
use volery_display::text;

pub(super) const DIFFERENCE: &str = "differ only in letter case, kind of space or Unicode form";

/// What is left of a name without its letter case, kinds of space and Unicode form.
pub(super) fn folded(name: &str) -> String {
    let is_visible = |c: &char| !matches!(c, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}');
    let plain: String = name.nfkc().filter(is_visible).collect();
    let words: Vec<&str> = plain.split_whitespace().collect();
    // Going through capitals makes `ß` and `ss` one.
    words
        .join(" ")
        .to_uppercase()
        .to_lowercase()
        .nfc()
        .collect()
}

/// Gives each name of a table its first spelling, and says so. Spellings that both have the same
/// run are two things, such as `mDE` and `MDE`, and stay apart.
pub(super) fn unify(contents: &mut Contents) -> Vec<String> {
    let Contents {
        entries,
        instances,
        algorithms,
        runs,
        ..
    } = contents;
    let mut seen = HashSet::new();
    // Where no run is named and none repeats, each result is the only one of its kind.
    let is_single = runs.is_none()
        && entries
            .iter()
            .all(|it| seen.insert((it.instance, it.algorithm)));
    let run = |entry: &Entry| if is_single { 0 } else { entry.run };
    let mut remarks = unify_one(
        entries,
        algorithms,
        "algorithm",
        |it| &mut it.algorithm,
        |it| [it.instance, run(it)],
    );
    remarks.extend(unify_one(
        entries,
        instances,
        "instance",
        |it| &mut it.instance,
        |it| [it.algorithm, run(it)],
    ));
    remarks
}

/// `rest` is what tells an entry from the others of its name.
fn unify_one(
    entries: &mut [Entry],
    names: &[String],
    noun: &str,
    name_of: fn(&mut Entry) -> &mut u32,
    rest: impl Fn(&Entry) -> [u32; 2],
) -> Vec<String> {
    let mut known = HashMap::new();
    let firsts: Vec<u32> = names
        .iter()
        .zip(0..)
        .map(|(name, index)| *known.entry(folded(name)).or_insert(index))
        .collect();
    if known.len() == names.len() {
        return Vec::new();
    }
    let (mut owners, mut apart) = (HashMap::new(), HashSet::new());
    for entry in entries.iter_mut() {
        let name = *name_of(entry);
        let first = firsts[name as usize];
        if *owners.entry((first, rest(entry))).or_insert(name) != name {
            apart.insert(first);
        }
    }
    for name in entries.iter_mut().map(name_of) {
        if !apart.contains(&firsts[*name as usize]) {
            *name = firsts[*name as usize];
        }
    }
    let mut spellings: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    for (name, &first) in names.iter().zip(&firsts) {
        spellings.entry(first).or_default().push(quote(name));
    }
    let sets = |are_apart: bool| {
        let sets = spellings
            .iter()
            .filter(|(first, set)| set.len() > 1 && apart.contains(first) == are_apart);
        Some(text::long_list(sets.map(|(_, set)| set.join(" / ")))).filter(|sets| !sets.is_empty())
    };
    let joined = sets(false)
        .map(|sets| format!("spellings that {DIFFERENCE} are taken as one {noun}: {sets}."));
    let kept = sets(true).map(|sets| format!("the {noun}s {sets} {DIFFERENCE}, but are kept apart, since they have results for the same run."));
    joined.into_iter().chain(kept).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_fold_together_and_other_names_do_not() {
        assert_eq!(
            folded("MY\u{a0} Recoce\u{301}\u{200b}"),
            folded("my recocé")
        );
        assert_eq!(folded("Straße ＧＡ"), folded("STRASSE GA"));
        let others = ["GA", "GA+", "G A", "G-A", "GÁ"].map(folded);
        assert_eq!(others.iter().collect::<HashSet<_>>().len(), 5);
    }
}
