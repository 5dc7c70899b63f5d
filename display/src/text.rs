//! Numbers and names as people read them.

use std::borrow::Cow;
use std::collections::HashSet;

/// Stands for a figure that does not exist.
pub const ABSENT: &str = "–";

/// `value` with this many decimals, or with an exponent where that would hide it or sprawl.
pub fn fixed(value: f64, decimals: usize) -> String {
    let size = value.abs();
    if size >= 1e12 || (size > 0.0 && size < 0.5 * 0.1_f64.powi(decimals as i32)) {
        format!("{value:.*e}", if size < 1.0 { 1 } else { 4 })
    } else {
        // Adding zero turns -0.0 into 0.0.
        format!("{:.decimals$}", value + 0.0)
    }
}

/// The decimals that show `value` to this many significant digits.
pub fn decimals_for(value: f64, digits: i32) -> usize {
    if value == 0.0 {
        return 0;
    }
    (f64::from(digits - 1) - libm::log10(value.abs()).floor()).clamp(0.0, 10.0) as usize
}

/// `value` to at least this many significant digits, without trailing zeros.
pub fn significant(value: f64, digits: i32) -> String {
    let text = fixed(value, decimals_for(value, digits));
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// A count with its thousands grouped: `12,500`.
pub fn count(value: u64) -> String {
    let digits = value.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A mean of counts, to the nearest whole number.
pub fn rounded_count(value: f64) -> String {
    if value.is_finite() {
        count(value.round() as u64)
    } else {
        "∞".to_owned()
    }
}

/// A gap in per cent. Only a gap of zero reads `0`.
pub fn gap(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else {
        fixed(value, 3)
    }
}

/// A count and its noun: `1 run`, `2,000 runs`.
pub fn counted(value: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        count(value as u64),
        if value == 1 { "" } else { "s" }
    )
}

/// `8 instances` if those are all, and otherwise `2 of the 8 instances`.
pub fn share_of(part: usize, all: usize, noun: &str) -> String {
    match part == all {
        true => counted(all, noun),
        false => format!("{} of the {}", count(part as u64), counted(all, noun)),
    }
}

/// A share between 0 and 1 in per cent. Only none and all read 0 and 100.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        value if value > 0.0 && value < 0.1 => "<0.1".to_owned(),
        value if value > 99.9 && value < 100.0 => ">99.9".to_owned(),
        value => fixed(value, 1),
    }
}

pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        _ if seconds < 1e-3 => (seconds * 1e6, "µs"),
        _ if seconds < 1.0 => (seconds * 1e3, "ms"),
        _ if seconds < 120.0 => (seconds, "s"),
        _ if seconds < 7200.0 => (seconds / 60.0, "min"),
        _ => (seconds / 3600.0, "h"),
    };
    format!("{} {unit}", significant(value, 3))
}

/// `a, b and c`, or `a, b, c and 4 others` for a long list.
pub fn list<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    list_of_at_most(5, names)
}

/// The same, for names that a reader must be able to check.
pub fn long_list<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    list_of_at_most(24, names)
}

fn list_of_at_most<S: AsRef<str>>(most: usize, names: impl IntoIterator<Item = S>) -> String {
    let mut names: Vec<String> = names
        .into_iter()
        .map(|name| name.as_ref().to_owned())
        .collect();
    if names.len() > most {
        let others = names.split_off(most - 1).len();
        names.push(counted(others, "other"));
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// A name without the characters that steer a terminal, reorder text or are illegal in XML.
pub fn printable(name: &str) -> String {
    let visible = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    name.chars().map(visible).collect()
}

/// A name cut to `most` characters in the middle, since a sweep's labels differ at their ends.
pub fn shortened(name: &str, most: usize) -> String {
    let characters: Vec<char> = name.chars().collect();
    if characters.len() <= most {
        return name.to_owned();
    }
    let (head, tail) = (
        &characters[..most / 3],
        &characters[characters.len() + 1 + most / 3 - most..],
    );
    head.iter().chain(&['…']).chain(tail).collect()
}

/// A user's text as a whole CSV field: [`spreadsheet_text`], in quotes where it needs them.
pub fn csv_field(text: &str) -> String {
    match spreadsheet_text(text) {
        text if text.contains([',', '"', '\n', '\r']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        text => text.into_owned(),
    }
}

/// A user's text for a CSV field: what a spreadsheet would take for a formula gets a `'` in front.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}

/// A safe file name for each name. They differ even where the file system ignores case.
pub fn file_stems<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let unique = |name: &str| {
        let keep = |c: char| {
            if c.is_ascii_alphanumeric() || "-_.".contains(c) {
                c
            } else {
                '_'
            }
        };
        let safe: String = name.chars().take(80).map(keep).collect();
        let mut base = safe.trim_matches(['.', '-']).to_owned();
        if base.is_empty() || is_device_name(&base) {
            base.insert(0, '_');
        }
        let (mut stem, mut copy) = (base.clone(), 1);
        while !taken.insert(stem.to_ascii_lowercase()) {
            copy += 1;
            stem = format!("{base}-{copy}");
        }
        stem
    };
    names.into_iter().map(unique).collect()
}

/// Windows reserves these, with any extension.
fn is_device_name(stem: &str) -> bool {
    let name = stem.split('.').next().unwrap_or(stem).to_ascii_lowercase();
    matches!(
        name.as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_figure_never_reads_as_zero() {
        assert_eq!(fixed(0.000_04, 2), "4.0e-5");
        assert_eq!(fixed(-0.0, 2), "0.00");
        assert_eq!(
            [percent(1e-4), percent(0.9999), percent(1.0)],
            ["<0.1", ">99.9", "100.0"]
        );
    }

    #[test]
    fn figures_are_trimmed_and_grouped() {
        assert_eq!(
            [significant(1500.0, 3), significant(0.012_04, 3)],
            ["1500", "0.012"]
        );
        assert_eq!(counted(1_234_567, "run"), "1,234,567 runs");
        assert_eq!(
            list(["a", "b", "c", "d", "e", "f"]),
            "a, b, c, d and 2 others"
        );
        assert_eq!(shortened("abcdefghijkl", 9), "abc…hijkl");
    }

    #[test]
    fn file_names_stay_in_their_folder_and_apart() {
        let stems = file_stems(["../../x", "A", "a", "..", "NUL", "5.100-00", "a/b", "a b"]);
        assert_eq!(
            stems,
            ["_.._x", "A", "a-2", "_", "_NUL", "5.100-00", "a_b", "a_b-2"]
        );
    }
}
