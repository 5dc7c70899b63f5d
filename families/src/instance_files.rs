//! What the families that `volery-datasets` reads have in common.

use volery_datasets::keys::{Entry, Field};
use volery_datasets::{Error, FileOptions, Format, SuiteOptions};
use volery_datasets::{load_file, load_suite, parse_direction, suites};

use crate::{NamedProblem, Outline, Request};

/// One reader tells knapsacks from quadratic problems, and refuses the keys that do not fit.
const FILE_KEYS: [&str; 8] = [
    "instances",
    "capacity",
    "profit",
    "weights",
    "quantity",
    "direction",
    "decimal",
    "sheet",
];

pub(crate) fn with_layouts(outline: Outline, formats: impl Iterator<Item = Format>) -> Outline {
    formats.fold(outline, |outline, format| {
        outline.layout(format.name(), format.layout(), &FILE_KEYS)
    })
}

pub(crate) fn with_suites(outline: Outline, names: &[&str], keys: &[&str]) -> Outline {
    let keys = [&["instances"], keys].concat();
    let own = suites().iter().filter(|suite| names.contains(&suite.name));
    own.fold(outline, |outline, suite| {
        outline.suite(suite.name, suite.summary, &keys)
    })
}

fn names(entry: &Entry, key: &str) -> Result<Vec<String>, Error> {
    Ok((entry.optional(key, |field| field.each(Field::name))?).unwrap_or_default())
}

/// Reads a suite, with whatever its family's own keys have put in `options`.
pub(crate) fn read_suite(
    request: &Request<'_>,
    mut options: SuiteOptions,
) -> Result<Vec<NamedProblem>, Error> {
    options.instances = names(request.keys(), "instances")?;
    let instances = load_suite(request.sources(), request.chosen(), &options)?;
    Ok(instances.into_iter().map(NamedProblem::from).collect())
}

/// How to read a table of items, apart from its profits.
pub(crate) fn table_options(entry: &Entry) -> Result<FileOptions, Error> {
    let mut options = FileOptions::default();
    options.capacity =
        (entry.optional("capacity", |field| field.each(Field::number))?).unwrap_or_default();
    options.weights = names(entry, "weights")?;
    options.quantity = entry.optional("quantity", Field::name)?;
    options.table = entry.table_options()?;
    Ok(options)
}

pub(crate) fn read_file(request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
    let (entry, mut options) = (request.keys(), table_options(request.keys())?);
    options.format = entry.optional("format", |field| field.parsed(str::parse))?;
    options.instances = names(entry, "instances")?;
    options.profit = entry.optional("profit", Field::name)?;
    options.direction = entry.optional("direction", |field| field.parsed(parse_direction))?;
    let instances = load_file(request.sources(), request.path()?, &options)?;
    Ok(instances.into_iter().map(NamedProblem::from).collect())
}

/// A number of bits or variables.
pub(crate) fn size(field: &Field) -> Result<usize, Error> {
    field.integer(1..=volery_engine::limits::BITS)
}
