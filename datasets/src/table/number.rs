//! Numbers as people and spreadsheets write them.

use std::borrow::Cow;

use super::DecimalMark;
use super::grid::Cell;
use crate::text;

/// What a number's spelling says about the decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    NotANumber,
    /// It means the same with either mark.
    Neutral,
    /// It is a number with only this mark.
    Shows(DecimalMark),
    /// It is two different numbers, like `1,234`.
    Ambiguous,
}

pub(crate) fn evidence(text: &str) -> Evidence {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Evidence::Neutral;
    }
    match (
        standard(text, DecimalMark::Point),
        standard(text, DecimalMark::Comma),
    ) {
        (None, None) => Evidence::NotANumber,
        (Some(_), None) => Evidence::Shows(DecimalMark::Point),
        (None, Some(_)) => Evidence::Shows(DecimalMark::Comma),
        (Some(point), Some(comma)) if point == comma => Evidence::Neutral,
        (Some(_), Some(_)) => Evidence::Ambiguous,
    }
}

pub(crate) fn ambiguity(text: &str) -> String {
    format!(
        "{} could have a decimal mark or a thousands separator, and no other number settles it; set `decimal` to \"point\" or \"comma\"",
        text::quote(text)
    )
}

pub(crate) fn value(cell: Cell<'_>, mark: DecimalMark) -> Option<f64> {
    standard_cell(cell, mark)?.parse().ok()
}

/// As [`standard`]. A worksheet stores its numbers with a point, whatever mark it shows.
pub(super) fn standard_cell(cell: Cell<'_>, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let mark = if cell.is_numeric() {
        DecimalMark::Point
    } else {
        mark
    };
    standard(cell.text, mark)
}

/// Respells a number as Rust parses it: a sign, digits, a point and an exponent at most.
pub(crate) fn standard(text: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let plain = match unsigned.split_once('.') {
        Some((whole, fraction)) => {
            mark == DecimalMark::Point && is_digits(whole) && is_digits(fraction)
        }
        None => is_digits(unsigned),
    };
    if plain {
        Some(text.into())
    } else {
        respell(text, mark).map(Cow::Owned)
    }
}

fn respell(text: &str, mark: DecimalMark) -> Option<String> {
    if text.len() > 400 {
        return None;
    }
    let text: String = text
        .chars()
        .map(|c| {
            if c == '\u{2212}' {
                '-'
            } else {
                text::narrow(c)
            }
        })
        .collect();
    let (sign, unsigned) = split_sign(without_currency(&text));
    let unsigned = without_currency(unsigned);
    let (digits, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((digits, power)) if is_digits(power.strip_prefix(['+', '-']).unwrap_or(power)) => {
            (digits, format!("e{power}"))
        }
        Some(_) => return None,
        None => (unsigned, String::new()),
    };
    let (point, thousands) = if mark == DecimalMark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    if !(is_digits(fraction) || (fraction.is_empty() && !whole.is_empty())) {
        return None;
    }
    let whole = match whole.chars().find(|c| !c.is_ascii_digit()) {
        None => whole.to_owned(),
        Some(gap)
            if exponent.is_empty()
                && (gap == thousands
                    || matches!(gap, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')) =>
        {
            ungrouped(whole, gap)?
        }
        Some(_) => return None,
    };
    let point = if fraction.is_empty() { "" } else { "." };
    Some(format!("{sign}{whole}{point}{fraction}{exponent}"))
}

/// Accountants write a negative number as `(5)` or `5-`.
fn split_sign(text: &str) -> (&str, &str) {
    let negative = text
        .strip_prefix('-')
        .or_else(|| text.strip_suffix('-'))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    match negative {
        Some(unsigned) => ("-", unsigned),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

fn without_currency(text: &str) -> &str {
    text.trim_matches(['€', '$', '£', '¥']).trim()
}

fn ungrouped(whole: &str, gap: char) -> Option<String> {
    let mut groups = whole.split(gap);
    let first = groups.next()?;
    let grouped = is_digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group));
    grouped.then(|| whole.replace(gap, ""))
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
