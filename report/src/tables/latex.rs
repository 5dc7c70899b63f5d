//! Tables for pdfLaTeX. They need only `booktabs`, so a table too large for a page is cut into
//! floats that fit.

use std::ops::Range;

use super::{Entry, Table, Tone};
use crate::text::{printable, shortened};

/// What fits on a page of the `article` class in `\footnotesize`, in digits and lines.
const PAGE_WIDTH: usize = 76;
const PAGE_ROWS: usize = 44;
/// The space between two columns, in digits.
const GUTTER: usize = 2;
const LONGEST_NAME: usize = 34;

impl Table {
    /// `name` makes the label `tab:name`.
    pub(crate) fn latex(&self, name: &str) -> String {
        let groups = self.column_groups();
        let pages: Vec<&[Vec<Entry>]> = self.rows.chunks(PAGE_ROWS).collect();
        let parts = groups.len() * pages.len();
        let mut out = String::from("% Needs \\usepackage{booktabs}.\n");
        for part in 0..parts {
            let (group, page) = (&groups[part / pages.len()], part % pages.len());
            let columns: Vec<usize> = [0].into_iter().chain(group.clone()).collect();
            out += "\\begin{table}[htbp]\n\\centering\\footnotesize\\setlength{\\tabcolsep}{4pt}\n";
            out += &match part {
                0 => format!(
                    "\\caption{{{}}}\\label{{tab:{name}}}\n",
                    escape(&self.caption)
                ),
                _ => format!(
                    "\\tablename~\\ref{{tab:{name}}}, part {} of {parts}.\\par\n",
                    part + 1
                ),
            };
            let footer = if page + 1 == pages.len() {
                &self.footer[..]
            } else {
                &[]
            };
            out += "\\smallskip\n";
            out += &self.tabular(&columns, pages[page], footer);
            out += "\\end{table}\n";
            // LaTeX holds only so many floats at a time.
            if part % 8 == 7 || (parts > 8 && part + 1 == parts) {
                out += "\\clearpage\n";
            }
        }
        out
    }

    fn tabular(&self, columns: &[usize], rows: &[Vec<Entry>], footer: &[Vec<Entry>]) -> String {
        let line = |cell: &dyn Fn(usize) -> String| {
            columns
                .iter()
                .map(|&column| cell(column))
                .collect::<Vec<_>>()
                .join(" & ")
                + " \\\\\n"
        };
        let lines = |rows: &[Vec<Entry>]| -> String {
            let row =
                |row: &Vec<Entry>| line(&|column| cell(&row[column], self.holds_words(column)));
            rows.iter().map(row).collect()
        };
        let alignment: String = columns
            .iter()
            .map(|&column| if self.holds_words(column) { 'l' } else { 'r' })
            .collect();
        let header = line(&|column| name(&self.header[column]));
        let footer = if footer.is_empty() {
            String::new()
        } else {
            format!("\\midrule\n{}", lines(footer))
        };
        format!(
            "\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{header}\\midrule\n{}{footer}\\bottomrule\n\\end{{tabular}}\n",
            lines(rows)
        )
    }

    /// Runs of columns that each fit on a page beside the first.
    fn column_groups(&self) -> Vec<Range<usize>> {
        // Capitals and bold figures are wider than digits.
        let name_width = |name: &str| {
            let name = shortened(name, LONGEST_NAME);
            name.chars().count()
                + name
                    .chars()
                    .filter(|c| c.is_uppercase())
                    .count()
                    .div_ceil(2)
        };
        let width = |column: usize| {
            let entries = self.rows.iter().chain(&self.footer).map(|row| &row[column]);
            let widths = entries.map(|entry| match self.holds_words(column) {
                true => name_width(&entry.text),
                false => entry.line().chars().count() + 1,
            });
            GUTTER + widths.fold(name_width(&self.header[column]), usize::max)
        };
        let first = width(0);
        let mut groups = Vec::new();
        let (mut start, mut used) = (1, first);
        for column in 1..self.header.len() {
            let width = width(column);
            if used + width > PAGE_WIDTH + GUTTER && column > start {
                groups.push(start..column);
                (start, used) = (column, first);
            }
            used += width;
        }
        groups.push(start..self.header.len());
        groups
    }
}

fn name(text: &str) -> String {
    escape(&shortened(text, LONGEST_NAME))
}

fn cell(entry: &Entry, words: bool) -> String {
    let figure = |text: &str| escape(&text.replace('-', "−"));
    let mut text = if words {
        name(&entry.text)
    } else {
        figure(&entry.text)
    };
    if entry.tone == Tone::Best {
        text = format!("\\textbf{{{text}}}");
    }
    match &entry.detail {
        Some(detail) => format!("{text} {}", figure(detail)),
        None => text,
    }
}

/// Text that typesets as itself. A character that the standard fonts lack becomes its code point.
fn escape(text: &str) -> String {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_become_text() {
        assert_eq!(escape(r"\input{a_b}%"), r"$\backslash$input\{a\_b\}\%");
        assert_eq!(escape("[ω--é]鳥"), r"{[}$\omega$-{}-é{]}{[U+9CE5]}");
    }

    #[test]
    fn a_large_table_is_cut_and_loses_no_entry() {
        let mut table = Table::new("Large", (0..31).map(|column| format!("column {column}")));
        let row = |row: usize| {
            (0..31)
                .map(|column| Entry::new(format!("x{row}y{column}z")))
                .collect()
        };
        table.rows = (0..100).map(row).collect();
        let latex = table.latex("large");
        assert!(latex.matches("\\begin{table}").count() > 3);
        for entry in table.rows.iter().flat_map(|row| &row[1..]) {
            assert_eq!(latex.matches(&entry.text).count(), 1);
        }
    }
}
