//! Tables of features with a target, as people have them.

mod cells;
mod names;
mod reduced;
mod spellings;
mod target;
#[cfg(test)]
mod tests;
mod warnings;

use volery_features::{Dataset, Feature, limits};

use self::cells::Cells;
pub use self::target::Task;
use crate::table::TableOptions;
use crate::table::sheet::{Expectation, Sheet};
use crate::{Error, text};

/// What stands for a missing cell, in any letter case, besides nothing at all.
const MISSING: [&str; 6] = ["?", "NA", "N/A", "#N/A", "NaN", "null"];

/// What the table itself does not say. A column is named by its heading, or by its number from 1.
#[derive(Debug, Clone, Default)]
pub struct LabelledOptions {
    /// The target. By default it is the last column.
    pub label: Option<String>,
    /// By default the target's values decide.
    pub task: Option<Task>,
    /// Rows with the same value in this column are never split.
    pub groups: Option<String>,
    /// Columns that are no features.
    pub ignore: Vec<String>,
    /// Columns whose numbers are only codes.
    pub categorical: Vec<String>,
    /// Features that every subset has.
    pub keep: Vec<String>,
    /// What stands for a missing cell, in place of the usual words.
    pub missing: Option<Vec<String>>,
    /// Whether the first row is a header. By default its cells decide.
    pub header: Option<bool>,
    /// The decimal mark, and the worksheet.
    pub table: TableOptions,
}

/// A table that has been read.
pub struct Labelled {
    /// Its rows that have a target.
    pub data: Dataset,
    /// Those of the features: headings, or else the columns' numbers.
    pub names: Vec<String>,
    /// The features of [`LabelledOptions::keep`].
    pub keep: Vec<usize>,
    /// The name and the rows of each class, by its code.
    pub classes: Vec<(String, usize)>,
    /// The line of each row of `data`.
    pub lines: Vec<usize>,
    /// What it was taken to hold, as a phrase.
    pub content: String,
    /// What was left out or decided, and what looks wrong.
    pub notices: Vec<String>,
    sheet: Sheet,
    roles: Roles,
}

/// Columns of the sheet.
struct Roles {
    features: Vec<usize>,
    label: usize,
    groups: Option<usize>,
}

impl Labelled {
    /// Reads CSV, TSV or xlsx. `file` names it in messages.
    pub fn read(file: &str, bytes: &[u8], options: &LabelledOptions) -> Result<Self, Error> {
        let is_missing = |cell: &str| {
            let is_it = |word: &str| word.eq_ignore_ascii_case(cell);
            cell.is_empty()
                || match &options.missing {
                    Some(words) => words.iter().any(|word| is_it(word)),
                    None => MISSING.into_iter().any(is_it),
                }
        };
        let mut sheet = read_sheet(file, bytes, options, &is_missing)?;
        let mut notices = std::mem::take(&mut sheet.notices);
        let columns = names::Columns::new(file, &sheet, &mut notices);
        let roles = columns.roles(options)?;
        let categorical = columns.features("categorical", &options.categorical, &roles)?;
        let keep = columns.features("keep", &options.keep, &roles)?;
        let cells =
            Cells::of_labelled_rows(&sheet, &columns, roles.label, &is_missing, &mut notices)?;
        let (target, classes) = target::read(&cells, roles.label, options.task, &mut notices)?;
        let groups = roles.groups.map(|at| cells.groups(at)).transpose()?;
        let features = cells.features(&roles.features, &categorical, &mut notices)?;
        let data = Dataset {
            features,
            target,
            groups,
        };
        notices.extend(warnings::all(&data, |at| {
            (
                columns.name(roles.features[at]),
                columns.heading(roles.features[at]),
            )
        }));
        Ok(Self {
            content: content(
                &data,
                &columns.called(roles.label),
                sheet.headings.is_some(),
            ),
            names: roles
                .features
                .iter()
                .map(|&at| columns.name(at).to_owned())
                .collect(),
            lines: cells.lines(),
            data,
            keep,
            classes,
            notices,
            sheet,
            roles,
        })
    }
}

fn read_sheet(
    file: &str,
    bytes: &[u8],
    options: &LabelledOptions,
    is_missing: &dyn Fn(&str) -> bool,
) -> Result<Sheet, Error> {
    let lists = [&options.ignore, &options.categorical, &options.keep];
    let named = (options.label.iter().chain(&options.groups)).chain(lists.into_iter().flatten());
    let others = 1 + usize::from(options.groups.is_some());
    let check_size = |rows, columns: usize| {
        limits::check(rows, columns.saturating_sub(others)).map_err(|it| it.to_string())
    };
    let expected = Expectation {
        options: &options.table,
        has_header: options.header,
        headings: &named.map(String::as_str).collect::<Vec<_>>(),
        is_missing,
        max_rows: limits::ROWS,
        check_size: &check_size,
    };
    Sheet::read(file, bytes, &expected)
}

fn content(data: &Dataset, label: &str, has_header: bool) -> String {
    let is_categorical = |it: &&Feature| matches!(it, Feature::Categories(_));
    let categorical = match data.features.iter().filter(is_categorical).count() {
        0 => String::new(),
        count => format!(" ({count} categorical)"),
    };
    let target = match data.target.classes() {
        Some(classes) => format!("{classes} classes in {label}"),
        None => format!("amounts in {label}, for regression"),
    };
    format!(
        "{}{}, {}{categorical}, and {target}",
        text::counted(data.rows(), "row"),
        if has_header { "" } else { " with no header" },
        text::counted(data.features.len(), "feature"),
    )
}
