//! Users' instance files.

mod detect;
mod diagnose;
mod draft;
mod fronts;
mod items;
mod multi;
mod oversize;
mod quadratic;
mod scanner;
mod single;

use std::collections::HashSet;

pub(crate) use draft::{Content, Draft, Knapsack, Pairs};
pub use fronts::{FrontFile, MOBKP_LAYOUT, load_mobkp, load_profit_table, looks_like_mobkp};
use scanner::{Scanner, is_prose};
use volery_engine::Direction;

use crate::decimal::Decimal;
use crate::sources::split_path;
use crate::table::{self, Column, TableOptions};
use crate::{Error, Format, Instance, Sources, instance, text};

/// What a file does not say for itself. Nothing need be set until a message asks for it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct FileOptions {
    /// The layout, in place of detection.
    pub format: Option<Format>,
    /// The instances to take, by name or with `*` and `?`. All, if empty.
    pub instances: Vec<String>,
    /// A table's capacities, one for each weight column, in place of any that it states.
    pub capacity: Vec<f64>,
    /// The heading of a table's profit column.
    pub profit: Option<String>,
    /// The headings of a table's weight columns.
    pub weights: Vec<String>,
    /// The heading of a table's column of quantities, or `none`.
    pub quantity: Option<String>,
    /// Whether a QUBO is minimised or maximised, in place of its format's convention.
    pub direction: Option<Direction>,
    /// How numbers are written, and which worksheet to read.
    pub table: TableOptions,
}

impl FileOptions {
    fn describes_table(&self) -> bool {
        self.profit.is_some() || !self.weights.is_empty()
    }

    fn needs_table(&self) -> bool {
        !self.capacity.is_empty() || self.quantity.is_some()
    }

    /// A setting that would be ignored is a mistake.
    fn check_apply_to(&self, format: Format) -> Result<(), Error> {
        let is_table = format == Format::Table;
        let settings = [
            (
                "capacity",
                !self.capacity.is_empty() && !is_table,
                "tables of items",
            ),
            (
                "profit",
                self.profit.is_some() && !is_table,
                "tables of items",
            ),
            (
                "weights",
                !self.weights.is_empty() && !is_table,
                "tables of items",
            ),
            (
                "quantity",
                self.quantity.is_some() && !is_table,
                "tables of items",
            ),
            (
                "direction",
                self.direction.is_some() && !matches!(format, Format::Qubo | Format::Bqp),
                "QUBO files",
            ),
        ];
        match settings.into_iter().find(|&(_, misplaced, _)| misplaced) {
            Some((key, _, owner)) => Err(Error::new(format!(
                "`{key}` is only for {owner}, and this file was read as {}; remove it{}",
                format.described(),
                if key == "direction" {
                    ""
                } else {
                    ", or give the table a header such as `profit,weight`"
                }
            ))
            .for_key(key)),
            None => Ok(()),
        }
    }
}

/// Reads the value of the `direction` key.
pub fn parse_direction(name: &str) -> Result<Direction, String> {
    match table::key(name).as_str() {
        "minimise" | "minimize" | "min" => Ok(Direction::Minimise),
        "maximise" | "maximize" | "max" => Ok(Direction::Maximise),
        _ => Err(text::unknown("direction", name, &["minimise", "maximise"])),
    }
}

/// Reads the instances in a file: at least one, each with the optimum that the file states.
pub fn load_file(
    sources: &Sources,
    path: &str,
    options: &FileOptions,
) -> Result<Vec<Instance>, Error> {
    let (format, drafts) = read_drafts(sources, path, options)?;
    options.check_apply_to(format)?;
    let (file, stem) = (sources.display(path), stem(path));
    let name = |(index, draft): (usize, &Draft)| match &draft.name {
        Some(name) => text::printable(text::trim(name)),
        None if drafts.len() == 1 => text::printable(stem),
        None => format!("{}-{}", text::printable(stem), index + 1),
    };
    let names: Vec<String> = drafts.iter().enumerate().map(name).collect();
    let mut seen = HashSet::new();
    if let Some(twice) = names.iter().find(|name| !seen.insert(name.as_str())) {
        return Err(Error::in_file(
            &file,
            format!(
                "two instances are called {}; rename one",
                text::quote(twice)
            ),
        ));
    }
    let spellings: Vec<Vec<&str>> = names.iter().map(|name| vec![name.as_str()]).collect();
    let chosen = instance::choose(&text::printable(&file), &spellings, &options.instances)?;
    let mut drafts: Vec<Option<Draft>> = drafts.into_iter().map(Some).collect();
    let convert = |(index, mut draft): (usize, Draft)| {
        if let Content::Qubo(_, direction) | Content::Ising(_, direction) = &mut draft.content {
            match options.direction {
                Some(wanted) => *direction = wanted,
                None => draft
                    .interpretation
                    .notices
                    .push(convention(format, options)),
            }
        }
        if format == Format::Indexed {
            draft.optimum = listed_optimum(sources, path, stem);
        }
        draft.interpretation.format = format.name().to_owned();
        Ok(Instance {
            format: Some(format),
            ..draft.into_instance(&file, &names[index])?
        })
    };
    chosen
        .into_iter()
        .filter_map(|index| Some((index, drafts[index].take()?)))
        .map(convert)
        .collect()
}

/// The notice for a QUBO whose direction nobody chose.
fn convention(format: Format, options: &FileOptions) -> String {
    let (usual, other) = match format {
        Format::Bqp => (
            "maximised, and a term off the diagonal counts twice",
            "minimise",
        ),
        _ => ("minimised", "maximise"),
    };
    let graph = match options.format {
        None => ". For the cut of a graph, set `format = \"max-cut\"`",
        Some(_) => "",
    };
    format!("a `{format}` file is {usual}; `direction = \"{other}\"` changes the direction{graph}")
}

pub(crate) fn read_drafts(
    sources: &Sources,
    path: &str,
    options: &FileOptions,
) -> Result<(Format, Vec<Draft>), Error> {
    let file = InstanceFile {
        sources,
        path,
        name: sources.display(path),
        bytes: &sources.read(path)?,
        options,
    };
    let (format, drafts) = if table::is_workbook(file.bytes) {
        file.read_workbook()?
    } else {
        let text = text::decode_data(&file.name, file.bytes)?;
        oversize::check(&file, &text)?;
        match options.format {
            Some(format) => {
                let start = Scanner::new(&file.name, &text, options.table.decimal);
                (format, file.read_text(&text, &start, format)?.drafts)
            }
            None => detect::detect(&file, &text)?,
        }
    };
    if drafts.is_empty() {
        return Err(Error::in_file(&file.name, "the file holds no instance"));
    }
    Ok((format, drafts))
}

struct InstanceFile<'a> {
    sources: &'a Sources,
    path: &'a str,
    /// How messages call it.
    name: String,
    bytes: &'a [u8],
    options: &'a FileOptions,
}

/// A file read in one layout.
struct Reading {
    drafts: Vec<Draft>,
    /// Whether its lines break where that layout would break them.
    lines_agree: bool,
}

impl From<Vec<Draft>> for Reading {
    fn from(drafts: Vec<Draft>) -> Self {
        Self {
            drafts,
            lines_agree: true,
        }
    }
}

impl InstanceFile<'_> {
    fn read_workbook(&self) -> Result<(Format, Vec<Draft>), Error> {
        let options = self.options;
        let listings =
            || quadratic::list_workbook(&self.name, self.bytes, options.format, &options.table);
        if let Some(format) = options.format.filter(|format| format.is_quadratic()) {
            return Ok((format, quadratic::drafts(&self.name, &listings()?, format)?));
        }
        match items::read(&self.name, self.bytes, options) {
            Err(fault) if fault.is_about_header() && options.format.is_none() => {
                let noted = |_| match options.needs_table() {
                    true => fault,
                    false => fault.noting("for a graph or a matrix, set `format`"),
                };
                detect::choose_meaning(self, &listings().map_err(noted)?)
            }
            draft => Ok((Format::Table, vec![draft?])),
        }
    }

    fn read_text(&self, text: &str, start: &Scanner<'_>, format: Format) -> Result<Reading, Error> {
        let is_named = self.options.format.is_some();
        let mut numbers = start.clone();
        numbers.skip_lines(|line| is_prose(line) && multi::problem_name(line).is_none());
        let draft = match format {
            Format::Table => items::read(&self.name, self.bytes, self.options)?,
            Format::Pairs | Format::WeightFirst | Format::CapacityFirst => {
                single::pairs(numbers, format)?
            }
            Format::Kplib => single::kplib(numbers)?,
            Format::Indexed => single::indexed(numbers)?,
            Format::Kreher => single::kreher(numbers, is_named)?,
            Format::Burkardt => {
                single::burkardt(self.sources, self.path, self.options.table.decimal)?
            }
            Format::PisingerCsv => return single::pisinger_csv(start.clone()).map(Reading::from),
            Format::Orlib => return multi::orlib(numbers),
            Format::OrlibSingle => return multi::orlib_single(numbers),
            Format::Sac94 => return multi::sac94(numbers),
            Format::MaxCut | Format::Qubo | Format::Bqp => {
                let listings =
                    quadratic::list(&self.name, text, start, Some(format), &self.options.table)?;
                return quadratic::drafts(&self.name, &listings, format).map(Reading::from);
            }
        };
        Ok(vec![draft].into())
    }
}

/// A file's name without its extension. Jooken's files are all `test.in`, and their folder names them.
pub fn stem(path: &str) -> &str {
    let (folder, name) = split_path(text::trim(path));
    let folder_name = split_path(folder.trim_end_matches(['/', '\\'])).1;
    if name == "test.in" && !matches!(folder_name, "" | "." | "..") {
        return folder_name;
    }
    // The dots in names such as `5.100-00` start no extension.
    let is_extension = |end: &str| {
        end.len() <= 6
            && end.starts_with(char::is_alphabetic)
            && end.chars().all(char::is_alphanumeric)
    };
    name.rsplit_once('.')
        .map(|(stem, end)| (text::trim(stem), end))
        .filter(|&(stem, end)| !stem.is_empty() && is_extension(end))
        .map_or(text::trim(name), |(stem, _)| stem)
}

/// The optimum of one of Jooken's instances, from the `optima.csv` above its folder.
fn listed_optimum(sources: &Sources, path: &str, name: &str) -> Option<Decimal> {
    let (folder, "test.in") = split_path(path) else {
        return None;
    };
    let columns = [
        Column::required("name", &[]),
        Column::required("optimum", &[]),
    ];
    let read = |up: &str| {
        sources
            .table(
                &format!("{folder}{up}optima.csv"),
                &columns,
                &TableOptions::default(),
            )
            .ok()
    };
    let optima = read("../").or_else(|| read("../../"))?;
    let row = optima
        .cells("name")
        .ok()?
        .iter()
        .position(|&listed| listed == name)?;
    optima.decimals("optimum").ok()?[row].filter(|optimum| optimum.units >= 0)
}

#[cfg(test)]
mod mutation_tests;
#[cfg(test)]
mod tests;
