//! Tables as Markdown, and as aligned text for a terminal.

use unicode_width::UnicodeWidthStr;

use super::{Entry, Table, Tone};
use crate::text::{printable, shortened};

const MAX_TERMINAL_NAME_CHARS: usize = 40;

impl Table {
    pub fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let cell = |entry: &Entry| {
            let bold = if entry.tone == Tone::Best { "**" } else { "" };
            let detail = entry
                .detail
                .as_ref()
                .map(|detail| format!(" {}", escape(detail)));
            format!(
                "{bold}{}{bold}{}",
                escape(&entry.text),
                detail.unwrap_or_default()
            )
        };
        let rule = |column| {
            if self.holds_words(column) {
                ":--"
            } else {
                "--:"
            }
            .to_owned()
        };
        let mut out = format!("{}\n\n", escape(&self.caption));
        out += &line(self.header.iter().map(|name| escape(name)).collect());
        out += &line((0..self.header.len()).map(rule).collect());
        for row in self.rows.iter().chain(&self.footer) {
            out += &line(row.iter().map(cell).collect());
        }
        out
    }

    /// The table without its caption.
    pub fn terminal(&self) -> String {
        let fitted = |text: &String| shortened(&printable(text), MAX_TERMINAL_NAME_CHARS);
        let mut lines: Vec<Vec<String>> = vec![self.header.iter().map(fitted).collect()];
        for row in self.rows.iter().chain(&self.footer) {
            lines.push(row.iter().map(|entry| fitted(&entry.line())).collect());
        }
        let width = |column: usize| {
            lines
                .iter()
                .map(|line| line[column].width())
                .fold(0, usize::max)
        };
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
        let aligned = |(column, text): (usize, &String)| {
            let padding = " ".repeat(widths[column] - text.width());
            if self.holds_words(column) {
                format!("{text}{padding}")
            } else {
                format!("{padding}{text}")
            }
        };
        let line = |cells: &Vec<String>| {
            let cells: Vec<String> = cells.iter().enumerate().map(aligned).collect();
            format!("{}\n", cells.join("  ").trim_end())
        };
        lines.iter().map(line).collect()
    }
}

/// Text that Markdown shows as it is.
fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let text: Vec<char> = printable(text).chars().collect();
    for (index, &c) in text.iter().enumerate() {
        let is_alphanumeric = |at: usize| text.get(at).is_some_and(|c| c.is_alphanumeric());
        match c {
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '&' => out += "&amp;",
            '_' if is_alphanumeric(index.wrapping_sub(1)) && is_alphanumeric(index + 1) => {
                out.push(c)
            }
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table() -> Table {
        let mut table = Table::new("Means", ["Name", "Mean"]);
        table.rows.push(vec![
            Entry::new("鳥|<b>\u{1b}"),
            Entry::new("1.5").best_if(true),
        ]);
        table
            .rows
            .push(vec![Entry::new("_a_b"), Entry::new("10.25")]);
        table
    }

    #[test]
    fn names_stay_text_in_markdown() {
        let rows = "| 鳥\\|&lt;b&gt;\u{fffd} | **1.5** |\n| \\_a_b | 10.25 |\n";
        assert_eq!(
            table().markdown(),
            format!("Means\n\n| Name | Mean |\n| :-- | --: |\n{rows}")
        );
    }

    #[test]
    fn terminal_columns_line_up() {
        let lines = "Name      Mean\n-------  -----\n鳥|<b>\u{fffd}    1.5\n_a_b     10.25\n";
        assert_eq!(table().terminal(), lines);
    }
}
