//! Tables for pdfLaTeX. They need only `booktabs`, so they cannot be scaled, and are set to fit.

mod characters;
mod fit;

use std::collections::HashSet;
use std::ops::Range;

use super::{Entry, Ornament, Table, Tone};
use crate::text::shortened;
use characters::escape;
use fit::Fit;

const MAX_NAME_CHARS: usize = 34;
const MARK: char = '‡';
const MARK_NOTE: &str = "A reconstruction, which may differ from what its authors ran.";

impl Table {
    /// `name` makes the label `tab:name`. The `reconstructed` algorithms get a mark.
    pub fn latex(&self, name: &str, reconstructed: &HashSet<&str>) -> String {
        let sheet = Sheet::new(self, reconstructed);
        let fit = Fit::of(&sheet);
        let floats: Vec<String> = match fit.rows_in_float {
            None => {
                let tabular = |block| sheet.tabular(&fit, block, &self.rows, &self.footer);
                let tabulars: Vec<String> = fit.blocks.iter().map(tabular).collect();
                vec![tabulars.join("\\par\\medskip\n")]
            }
            Some(rows) => {
                let (mut floats, pages) = (Vec::new(), self.rows.len().div_ceil(rows));
                for block in &fit.blocks {
                    for (page, rows) in self.rows.chunks(rows).enumerate() {
                        let footer = if page + 1 == pages {
                            &self.footer[..]
                        } else {
                            &[]
                        };
                        floats.push(sheet.tabular(&fit, block, rows, footer));
                    }
                }
                floats
            }
        };
        let (mut out, parts) = (
            String::from("% Needs \\usepackage{booktabs}.\n"),
            floats.len(),
        );
        for (part, float) in floats.iter().enumerate() {
            out += &format!(
                "\\begin{{table}}[htbp]\n\\centering\\{}\\setlength{{\\tabcolsep}}{{{}pt}}\n",
                fit.size.command, fit.size.padding
            );
            out += &match part {
                0 => format!(
                    "\\caption{{{}}}\\label{{tab:{name}}}\n",
                    escape(&sheet.caption)
                ),
                _ => format!(
                    "\\tablename~\\ref{{tab:{name}}}, part {} of {parts}.\\par\n",
                    part + 1
                ),
            };
            out += &format!("\\smallskip\n{float}\\end{{table}}\n");
            // LaTeX holds only so many floats at a time.
            if part % 8 == 7 || (parts > 8 && part + 1 == parts) {
                out += "\\clearpage\n";
            }
        }
        out
    }
}

/// A table's text as it is printed, before escaping.
struct Sheet<'a> {
    table: &'a Table,
    reconstructed: &'a HashSet<&'a str>,
    caption: String,
}

fn is_algorithm(entry: &Entry) -> bool {
    matches!(entry.ornament, Ornament::Marker(_))
}

impl<'a> Sheet<'a> {
    fn new(table: &'a Table, reconstructed: &'a HashSet<&'a str>) -> Self {
        let of_rows = table
            .rows
            .iter()
            .map(|row| &row[0])
            .filter(|it| is_algorithm(it));
        let mut labels = of_rows.map(|entry| &entry.text).chain(&table.header[1..]);
        let caption = match labels.any(|label| reconstructed.contains(label.as_str())) {
            true => format!("{} {MARK} {MARK_NOTE}", table.caption),
            false => table.caption.clone(),
        };
        Self {
            table,
            reconstructed,
            caption,
        }
    }

    fn name(&self, text: &str, may_be_algorithm: bool) -> String {
        let mut name = shortened(text, MAX_NAME_CHARS);
        name.extend((may_be_algorithm && self.reconstructed.contains(text)).then_some(MARK));
        name
    }

    fn heading(&self, column: usize) -> String {
        self.name(&self.table.header[column], column > 0)
    }

    /// An entry's text and its detail, which may be empty.
    fn texts(&self, entry: &Entry, column: usize) -> [String; 2] {
        let figure = |text: &str| text.replace('-', "−");
        let text = match self.table.holds_words(column) {
            true => self.name(&entry.text, is_algorithm(entry)),
            false => figure(&entry.text),
        };
        [text, figure(entry.detail.as_deref().unwrap_or_default())]
    }

    fn tabular(
        &self,
        fit: &Fit,
        block: &Range<usize>,
        rows: &[Vec<Entry>],
        footer: &[Vec<Entry>],
    ) -> String {
        let columns = || [0].into_iter().chain(block.clone());
        let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
        let row = |row: &Vec<Entry>| {
            let cell = |column: usize| {
                let [mut text, detail] = self.texts(&row[column], column).map(|it| escape(&it));
                if row[column].tone == Tone::Best {
                    text = format!("\\textbf{{{text}}}");
                }
                match fit.is_stacked || detail.is_empty() {
                    true => (text, detail),
                    false => (format!("{text} {detail}"), String::new()),
                }
            };
            let (first, second): (Vec<String>, Vec<String>) = columns().map(cell).unzip();
            match second.iter().all(String::is_empty) {
                true => line(first),
                false => line(first) + &line(second),
            }
        };
        let alignment: String = columns()
            .map(|column| {
                if self.table.holds_words(column) {
                    'l'
                } else {
                    'r'
                }
            })
            .collect();
        let header = line(
            columns()
                .map(|column| escape(&self.heading(column)))
                .collect(),
        );
        let [rows, footer]: [String; 2] = [rows, footer].map(|rows| rows.iter().map(row).collect());
        let rule = if footer.is_empty() { "" } else { "\\midrule\n" };
        format!(
            "\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{header}\\midrule\n{rows}{rule}{footer}\\bottomrule\n\\end{{tabular}}\n"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_table_is_cut_and_loses_no_entry() {
        let mut table = Table::new("Large", (0..31).map(|column| format!("column {column}")));
        let row = |row: usize| {
            (0..31)
                .map(|column| Entry::new(format!("x{row}y{column}z")))
                .collect()
        };
        table.rows = (0..100).map(row).collect();
        let latex = table.latex("large", &HashSet::new());
        assert!(latex.matches("\\begin{table}").count() > 3);
        for entry in table.rows.iter().flat_map(|row| &row[1..]) {
            assert_eq!(latex.matches(&entry.text).count(), 1);
        }
    }
}
