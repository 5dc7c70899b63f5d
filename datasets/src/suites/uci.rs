//! The classification tables of the literature on feature selection.

use volery_features::{Protocol, Question};

use crate::downloads::downloads;
use crate::labelled::{Labelled, LabelledOptions, Task};
use crate::{Error, Instance, Sources, instance};

pub(super) const SUITE: &str = "uci";

/// Each table's name, and its path in the data folder.
pub(super) fn listed() -> impl Iterator<Item = (&'static str, &'static str)> {
    let own = downloads().into_iter().filter(|it| it.set == SUITE);
    own.map(|it| (crate::file_stem(it.file), it.file))
}

/// The tables of the suite `uci` that `patterns` choose, each with its name.
pub fn uci_tables(
    sources: &Sources,
    patterns: &[String],
    mut options: LabelledOptions,
) -> Result<Vec<(&'static str, Labelled)>, Error> {
    (options.header, options.task) = (Some(false), Some(Task::Classification));
    let all: Vec<_> = listed().collect();
    let names: Vec<Vec<&str>> = all.iter().map(|&(name, _)| vec![name]).collect();
    let read = |at: usize| {
        let (name, path) = all[at];
        let (folder, file) = sources.open_data(SUITE, path)?;
        let (bytes, shown) = (folder.read(file)?, folder.display(file));
        if !super::is_published(path, &bytes) {
            return Err(super::not_as_published(&shown, name, "dataset"));
        }
        Ok((name, Labelled::read(&shown, &bytes, &options)?))
    };
    let chosen = instance::choose(&format!("the suite `{SUITE}`"), &names, patterns)?;
    chosen.into_iter().map(read).collect()
}

/// With the literature's protocol.
pub(super) fn load(sources: &Sources, patterns: &[String]) -> Result<Vec<Instance>, Error> {
    let instance = |(name, Labelled { data, .. }): (&str, Labelled)| {
        let (bits, protocol) = (data.features.len(), Protocol::default());
        Instance::new(name, Question { data, protocol }.spec(), bits)
    };
    let tables = uci_tables(sources, patterns, LabelledOptions::default())?;
    Ok(tables.into_iter().map(instance).collect())
}
