//! The spaces that come with text pasted from a web page or a word processor.

/// Makes no-break and other wide spaces plain, and removes invisible ones, except within quotes.
pub(super) fn make_plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let length = match c {
            '"' | '\'' => string_length(rest, c),
            '#' => rest.find('\n').unwrap_or(rest.len()),
            _ => c.len_utf8(),
        };
        match c {
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {}
            _ if c.is_whitespace() && !c.is_ascii() => plain.push(' '),
            _ => plain.push_str(&rest[..length]),
        }
        rest = &rest[length..];
    }
    plain
}

/// The length of the TOML string with which `text` starts. An unclosed one takes the rest.
fn string_length(text: &str, quote: char) -> usize {
    let triple = quote.to_string().repeat(3);
    let closer = if text.starts_with(&triple) {
        &triple
    } else {
        &triple[..1]
    };
    let mut chars = text.char_indices().skip(closer.len());
    while let Some((at, c)) = chars.next() {
        if c == '\\' && quote == '"' {
            chars.next();
        } else if text[at..].starts_with(closer) {
            // A long string may end with quotes of its own.
            let quotes = text[at..].chars().take_while(|&c| c == quote).count();
            return at + if closer.len() == 1 { 1 } else { quotes };
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::make_plain;

    #[test]
    fn only_spaces_outside_strings_change() {
        for (pasted, plain) in [
            ("~a~=~1", " a = 1"),
            (
                "a~= \"~\\\"~\"~# it's~\nb~= '\\'~",
                "a = \"~\\\"~\" # it's~\nb = '\\' ",
            ),
            (
                "a = \"\"\"~\"~\"\"\"\"~\nb~= \"\"~",
                "a = \"\"\"~\"~\"\"\"\" \nb = \"\" ",
            ),
            ("ru\u{200b}ns\u{202f}= 1", "runs = 1"),
        ] {
            let with_no_break = |text: &str| text.replace('~', "\u{a0}");
            assert_eq!(make_plain(&with_no_break(pasted)), with_no_break(plain));
        }
    }
}
