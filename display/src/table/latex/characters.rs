//! Text in pdfLaTeX's standard fonts: how it is written, and how wide it comes out.

use crate::text::printable;

/// Text that typesets as itself. A character that the standard fonts lack becomes its code point.
pub(super) fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => out.extend(['\\', c]),
            // `\\` would take `[` and `*` as its arguments, and the rest form ligatures.
            '[' | ']' | '*' | '`' | '\'' => out.extend(['{', c, '}']),
            '-' if out.ends_with('-') => out += "{}-",
            _ => match symbol(c) {
                Some(symbol) => out += symbol,
                None if c.is_ascii() || is_plain_latin(c) => out.push(c),
                None => match greek(c) {
                    Some(letter) => out += &format!("$\\{letter}$"),
                    None => out += &format!("{{[U+{:04X}]}}", u32::from(c)),
                },
            },
        }
    }
    out
}

fn symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => "$\\backslash$",
        '~' => "\\textasciitilde{}",
        '^' => "\\textasciicircum{}",
        '<' => "$<$",
        '>' => "$>$",
        '|' => "$|$",
        '"' => "\\texttt{\"}",
        '–' => "--",
        '—' => "---",
        '−' => "$-$",
        '’' => "'",
        '…' => "\\dots{}",
        '±' => "$\\pm$",
        '×' => "$\\times$",
        '≈' => "$\\approx$",
        '∞' => "$\\infty$",
        '²' => "$^2$",
        '†' => "$^\\dagger$",
        '‡' => "$^\\ddagger$",
        'µ' => "$\\mu$",
        '▲' => "$\\bigtriangleup$",
        '▼' => "$\\bigtriangledown$",
        '\u{a0}' => "~",
        _ => return None,
    })
}

/// The accented letters that LaTeX's default font encoding can build.
fn is_plain_latin(c: char) -> bool {
    (('À'..='ÿ').contains(&c) && !"ÐÞðþ÷".contains(c))
        || "ĆćČčĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŮůŰűŹźŻżŽž".contains(c)
}

fn greek(c: char) -> Option<&'static str> {
    const LETTERS: &str = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";
    const NAMES: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi \
        pi rho sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega";
    LETTERS
        .chars()
        .zip(NAMES.split(' '))
        .find(|&(letter, _)| letter == c)
        .map(|(_, name)| name)
}

/// A bound on a text's width in Computer Modern, in digits.
pub(super) fn width(text: &str) -> f64 {
    let advance = |c: char| match c {
        '0'..='9' | '/' | '*' | '†' | '‡' | '–' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' => 1.0,
        '.' | ',' | ':' | ';' | '!' | '\'' | 'i' | 'l' | '[' | ']' => 0.58,
        ' ' | '-' | 'f' | 'j' => 0.7,
        '(' | ')' | '_' | 'r' | 's' | 't' | 'I' => 0.82,
        'M' | 'W' | '∞' | '—' => 2.1,
        'm' | 'w' | '%' | '▲' | '▼' => 1.8,
        'a'..='z' | 'J' | 'S' => 1.12,
        'B' | 'C' | 'E' | 'F' | 'L' | 'P' | 'T' | 'Z' => 1.45,
        '…' => 2.7,
        _ if c.is_ascii() || symbol(c).is_some() || is_plain_latin(c) || greek(c).is_some() => 1.6,
        _ => 11.0,
    };
    printable(text).chars().map(advance).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_become_text() {
        assert_eq!(escape(r"\input{a_b}%"), r"$\backslash$input\{a\_b\}\%");
        assert_eq!(escape("[ω--é]鳥"), r"{[}$\omega$-{}-é{]}{[U+9CE5]}");
    }
}
