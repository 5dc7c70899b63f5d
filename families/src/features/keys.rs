//! The keys of a table and of its protocol, in a campaign or from the flags of `volery select`.

use volery_datasets::keys::{Entry, Field};
use volery_datasets::labelled::{Labelled, LabelledOptions, Task};
use volery_datasets::text::{printable, quote};
use volery_datasets::{Error, Sources, file_stem, uci_tables};
use volery_display::text::{counted, list};
use volery_features::{Protocol, Question, Scaling, Selection, limits};

pub(super) const DATASET: &str = "dataset";
pub(super) const OF_OWN_TABLE: [&str; 7] = [
    "label", "task", "groups", "missing", "header", "decimal", "sheet",
];
pub(super) const OF_ANY_TABLE: [&str; 11] = [
    super::front::KEY,
    "neighbours",
    "folds",
    "test_share",
    "error_weight",
    "balanced",
    "scaling",
    "max_features",
    "keep",
    "ignore",
    "categorical",
];
const TASKS: [(&str, Task); 2] = [
    ("classification", Task::Classification),
    ("regression", Task::Regression),
];

/// A table that can be searched.
pub struct Reading {
    /// What results call it.
    pub name: String,
    /// Its file, or nothing for a suite's.
    pub origin: String,
    /// Its notices cover the split too.
    pub table: Labelled,
    /// The problem of a first run.
    pub selection: Selection,
}

/// Reads an entry that has a `dataset`, and splits it by `seed`.
pub fn read_dataset(entry: &Entry, sources: &Sources, seed: u64) -> Result<Reading, Error> {
    let (path, protocol) = (
        entry.require(DATASET, "\"table.csv\"")?.text()?,
        protocol(entry)?,
    );
    let (options, file) = (options(entry)?, sources.display(path));
    let table = Labelled::read(&file, &sources.read(path)?, &options)?;
    Ok(Reading {
        origin: path.to_owned(),
        ..Reading::new(&printable(file_stem(path)), &file, table, protocol, seed)?
    })
}

pub(super) fn read_suite(entry: &Entry, sources: &Sources) -> Result<Vec<Reading>, Error> {
    let (patterns, protocol) = (columns(entry, "instances")?, protocol(entry)?);
    let tables = uci_tables(sources, &patterns, options(entry)?)?.into_iter();
    (tables.map(|(name, table)| Reading::new(name, name, table, protocol.clone(), 1))).collect()
}

impl Reading {
    fn new(
        name: &str,
        file: &str,
        mut table: Labelled,
        protocol: Protocol,
        seed: u64,
    ) -> Result<Self, Error> {
        let question = Question {
            data: table.data.clone(),
            protocol: Protocol {
                keep: table.keep.clone(),
                ..protocol
            },
        };
        let selection =
            (question.first_run(seed)).map_err(|it| Error::in_file(file, it.to_string()))?;
        table.notices.extend(notices(&table, &selection));
        Ok(Self {
            name: name.to_owned(),
            origin: String::new(),
            table,
            selection,
        })
    }
}

/// Where the table is too small for the protocol.
fn notices(table: &Labelled, selection: &Selection) -> Vec<String> {
    let (protocol, split) = (&selection.question().protocol, selection.split());
    let (folds, mut notices) = (split.folds.len(), Vec::new());
    if folds < protocol.folds {
        let unit = if table.data.groups.is_some() {
            "groups"
        } else {
            "rows"
        };
        notices.push(format!(
            "the search has only {folds} {unit}, so there are {folds} folds, not {}",
            protocol.folds
        ));
    }
    let rare = table.classes.iter().filter(|(_, rows)| *rows < folds);
    let rare: Vec<_> = rare
        .map(|(name, rows)| format!("{} ({})", quote(name), counted(*rows, "row")))
        .collect();
    if !rare.is_empty() {
        let (noun, verb) = if rare.len() == 1 {
            ("class", "has")
        } else {
            ("classes", "have")
        };
        notices.push(format!(
            "the {noun} {} {verb} fewer rows than there are folds, so some folds and perhaps the test part have none",
            list(&rare)
        ));
    }
    if split.test.is_empty() && protocol.test_share > 0.0 {
        notices.push("there are too few rows or groups to set a test part aside".to_owned());
    }
    notices
}

fn columns(entry: &Entry, key: &str) -> Result<Vec<String>, Error> {
    let names = entry.get(key).map_or(&[][..], Field::list);
    names.iter().map(Field::name).collect()
}

fn options(entry: &Entry) -> Result<LabelledOptions, Error> {
    let word = |field: &Field| {
        field
            .text()
            .map(|it| it.trim().to_owned())
            .or_else(|_| field.name())
    };
    Ok(LabelledOptions {
        label: entry.optional("label", Field::name)?,
        task: entry.optional("task", |field| choice(field, "task", TASKS))?,
        groups: entry.optional("groups", Field::name)?,
        ignore: columns(entry, "ignore")?,
        categorical: columns(entry, "categorical")?,
        keep: columns(entry, "keep")?,
        missing: entry.optional("missing", |field| field.list().iter().map(word).collect())?,
        header: entry.optional("header", Field::boolean)?,
        table: entry.table_options()?,
    })
}

fn protocol(entry: &Entry) -> Result<Protocol, Error> {
    let whole = |key, range| entry.optional(key, |field| field.integer(range));
    let number = |key, is_allowed: fn(f64) -> bool, allowed: &str| {
        entry.optional(key, |field| match field.number()? {
            number if is_allowed(number) => Ok(number),
            _ => Err(field.must_be(allowed)),
        })
    };
    let usual = Protocol::default();
    let test_share = number(
        "test_share",
        |it| (0.0..=Protocol::MAX_TEST_SHARE).contains(&it),
        &format!("a number from 0 to {}", Protocol::MAX_TEST_SHARE),
    );
    let error_weight = number(
        "error_weight",
        |it| it > 0.0 && it <= 1.0,
        "above 0, and at most 1",
    );
    let scaling = entry.optional("scaling", |field| choice(field, "scaling", Scaling::NAMED));
    Ok(Protocol {
        neighbours: whole("neighbours", 1..=Protocol::MAX_NEIGHBOURS)?.unwrap_or(usual.neighbours),
        folds: whole("folds", 2..=Protocol::MAX_FOLDS)?.unwrap_or(usual.folds),
        test_share: test_share?.unwrap_or(usual.test_share),
        error_weight: error_weight?.unwrap_or(usual.error_weight),
        balanced: (entry.optional("balanced", Field::boolean)?).unwrap_or(usual.balanced),
        scaling: scaling?.unwrap_or(usual.scaling),
        max_features: whole("max_features", 1..=limits::FEATURES)?,
        ..usual
    })
}

fn choice<T: Copy, const N: usize>(
    field: &Field,
    noun: &str,
    named: [(&str, T); N],
) -> Result<T, Error> {
    Ok(named[field.choice(noun, &named.map(|(name, _)| name))?].1)
}
