//! The table with only the chosen features.

use volery_engine::Bits;

use super::Labelled;
use crate::table::sheet::looks_numeric;

impl Labelled {
    /// Every row, with these features, the target and any groups, in the file's order and spelling.
    /// It has `separator`, or else the file's own.
    pub fn reduced(&self, features: &Bits, separator: Option<char>) -> String {
        let (roles, sheet) = (&self.roles, &self.sheet);
        let mut columns: Vec<usize> = features.ones().map(|at| roles.features[at]).collect();
        columns.extend(roles.groups.into_iter().chain([roles.label]));
        columns.sort_unstable();
        let own = sheet.separator.filter(|&it| it != b' ').map(char::from);
        let separator = separator.or(own).unwrap_or(',');
        let mut text = String::new();
        if let Some(headings) = &sheet.headings {
            text += &line(columns.iter().map(|&at| headings[at].as_str()), separator);
        }
        for row in sheet.rows() {
            text += &line(columns.iter().map(|&at| row.cell(at).text), separator);
        }
        // Without this mark, Excel takes UTF-8 for the system's code page.
        if text.is_ascii() {
            text
        } else {
            format!("\u{feff}{text}")
        }
    }
}

fn line<'a>(cells: impl Iterator<Item = &'a str>, separator: char) -> String {
    let field = |cell: &str| {
        // A number keeps its sign, and a lone `+` or `-` is no formula.
        let is_formula =
            cell.starts_with(['=', '+', '-', '@']) && cell.len() > 1 && !looks_numeric(cell);
        let cell = format!("{}{cell}", if is_formula { "'" } else { "" });
        match cell.contains([separator, '"', '\n', '\r']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell,
        }
    };
    cells
        .map(field)
        .collect::<Vec<_>>()
        .join(&separator.to_string())
        + "\n"
}
