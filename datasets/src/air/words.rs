//! Names and numbers in notices and sentences.

use unicode_normalization::UnicodeNormalization;

use crate::text;

/// The most things that a notice names.
const MAX_NAMED: usize = 10;

/// A place's name without what people write in different ways: letter case, accents, punctuation,
/// a leading "the", and "St" for "Saint".
pub(super) fn fold(name: &str) -> String {
    let mut plain = String::with_capacity(name.len());
    for c in name.nfkd().flat_map(char::to_lowercase) {
        match c {
            'ł' => plain.push('l'),
            'ø' => plain.push('o'),
            'đ' | 'ð' => plain.push('d'),
            'ı' => plain.push('i'),
            'ß' => plain.push_str("ss"),
            'æ' => plain.push_str("ae"),
            '&' => plain.push_str(" and "),
            '\u{300}'..='\u{36f}' => {}
            _ => plain.push(c),
        }
    }
    let words: Vec<&str> = (plain.split(|c: char| !c.is_alphanumeric()))
        .filter(|word| !word.is_empty())
        .map(|word| if word == "saint" { "st" } else { word })
        .collect();
    match &words[..] {
        ["the", rest @ ..] if !rest.is_empty() => rest.concat(),
        all => all.concat(),
    }
}

/// A whole number with commas between its thousands.
pub(super) fn grouped(number: f64) -> String {
    let digits = format!("{number:.0}");
    let mut written = String::new();
    for (at, digit) in digits.char_indices() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            written.push(',');
        }
        written.push(digit);
    }
    written
}

/// `1 row`, `4,360 rows`, `2 countries`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix("ry")) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{} {stem}ries", grouped(count as f64)),
        _ => format!("{} {noun}s", grouped(count as f64)),
    }
}

/// `A, B and C`, or the first few and how many more there are.
pub(super) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let short = |name: &str| text::printable(&name.chars().take(80).collect::<String>());
    let mut shown: Vec<String> = names
        .by_ref()
        .take(MAX_NAMED)
        .map(|name| short(name.as_ref()))
        .collect();
    if let more @ 1.. = names.count() {
        shown.push(format!("{} more", grouped(more as f64)));
    }
    match shown.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

/// A share as a percentage, to three significant digits.
pub(super) fn percent(share: f64) -> String {
    let rounded: f64 = format!("{:.2e}", 100.0 * share).parse().unwrap_or(0.0);
    format!("{rounded}%")
}
