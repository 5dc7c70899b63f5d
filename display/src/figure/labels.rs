//! The room that labels take. The reader's fonts are unknown, so widths are bounds on those of
//! DejaVu Sans at 13 px, the widest face that systems commonly fall back to.

use unicode_width::UnicodeWidthChar;

use crate::text;

/// How much wider a label is in bold.
pub const BOLD: f64 = 1.15;

pub fn text_width(text: &str) -> f64 {
    text.chars().map(advance).sum()
}

fn advance(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | 'I' | 'J' | ' ' | ',' | '.' | '\'' => 4.3,
        'f' | 'r' | 't' | '-' | '(' | ')' | '[' | ']' | '/' | ':' | ';' | '!' => 5.6,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' => 13.0,
        'a'..='z' | '0'..='9' | '_' => 8.3,
        'A'..='Z' => 10.2,
        ' '..='~' | '−' | '×' => 10.9,
        _ if character.width() == Some(0) => 0.0,
        _ if character.is_lowercase() => 13.0,
        _ => 15.0,
    }
}

/// `label` in at most `most` characters, and in fewer if they are wider than `room`.
pub fn fitted(label: &str, most: usize, room: f64) -> String {
    const FEWEST: usize = 8;
    (FEWEST..=most)
        .rev()
        .map(|length| text::shortened(label, length))
        .find(|short| text_width(short) <= room)
        .unwrap_or_else(|| text::shortened(label, FEWEST))
}
