//! Reads result folders and imported tables, and merges them into one set of results.

mod folder;
mod import;
mod names;
mod table;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

use volery_campaign::Configuration;
use volery_datasets::text::quote;
use volery_engine::Registry;

use crate::results::{Algorithm, Cell, Folder, Instance, Results};
use crate::stats::Level;
use crate::{Error, Options, text};
use names::folded;
use table::FlagReader;

/// The most algorithms, and instances times algorithms, in a report.
const MAX_ALGORITHMS: usize = 2_000;
const MAX_CELLS: usize = 500_000;

pub(crate) fn read(
    sources: &[PathBuf],
    options: &Options,
    registry: &Registry,
) -> Result<Results, Error> {
    let level = options.alpha.map_or(Ok(Level::USUAL), Level::new)?;
    let mut seen = HashSet::new();
    let mut distinct = Vec::new();
    for source in sources {
        let absent = |cause| {
            Error::Input(format!(
                "{}: {cause}; name a result folder or a table of runs",
                source.display()
            ))
        };
        std::fs::metadata(source).map_err(absent)?;
        // A pipe has no canonical path.
        if seen.insert(source.canonicalize().unwrap_or_else(|_| source.clone())) {
            distinct.push(source);
        }
    }
    // Folders go first, because they know their instances' directions and optima.
    let (folders, files): (Vec<&PathBuf>, Vec<_>) =
        distinct.into_iter().partition(|source| source.is_dir());
    let mut merger = Merger::default();
    for path in folders {
        merger.add_folder(path)?;
    }
    merger.load_stored_runs()?;
    let mut flags = FlagReader::new(&options.layout, files.len());
    for path in files {
        merger.add_table(path, options, &mut flags)?;
    }
    flags.finish()?;
    merger.finish(options, level, registry)
}

#[derive(Default)]
struct Merger {
    folders: Vec<Folder>,
    imports: Vec<String>,
    readings: Vec<String>,
    instances: Vec<Instance>,
    /// Campaigns' instances by their names in lower case.
    planned_names: HashMap<String, usize>,
    algorithms: Vec<Algorithm>,
    /// By instance and algorithm.
    cells: BTreeMap<(usize, usize), Cell>,
    /// The instance, algorithm and run of each imported row, the last as an index of `run_names`.
    imported_runs: HashSet<[u32; 3]>,
    run_names: HashMap<String, u32>,
    remarks: Vec<String>,
}

impl Merger {
    /// The algorithm of this label, unless `differs` says that the one so far is another.
    fn algorithm(
        &mut self,
        label: &str,
        configuration: Option<&Configuration>,
        source: &Path,
        differs: impl Fn(&Self, usize) -> bool,
    ) -> Result<usize, Error> {
        let source_name = file_name(source);
        let mut name = label.to_owned();
        for attempt in 1.. {
            match self
                .algorithms
                .iter()
                .position(|algorithm| algorithm.label == name)
            {
                Some(known) if !differs(self, known) => return Ok(known),
                Some(_) if attempt == 1 => name = format!("{label} ({source_name})"),
                Some(_) => name = format!("{label} ({source_name}, {attempt})"),
                None => break,
            }
        }
        if name != label {
            self.remarks.push(format!(
                "{label} of {source_name} is not the same experiment as the {label} of an earlier source, so it is shown as {name}."
            ));
        }
        if self.algorithms.len() == MAX_ALGORITHMS {
            return Err(Error::Input(format!(
                "{}: a report holds at most {MAX_ALGORITHMS} algorithms; check that the columns are in place, or report on fewer",
                source.display()
            )));
        }
        self.algorithms.push(Algorithm {
            label: name,
            configuration: configuration.cloned(),
        });
        Ok(self.algorithms.len() - 1)
    }

    fn finish(
        mut self,
        options: &Options,
        level: Level,
        registry: &Registry,
    ) -> Result<Results, Error> {
        let first_plan = self.folders.first().map(|folder| folder.stored.plan());
        let control = match &options.control {
            Some(label) => Some(self.labelled(label)?),
            None => first_plan.and_then(|plan| self.labelled(plan.control.as_ref()?).ok()),
        };
        let wilcoxon = options
            .wilcoxon
            .or(first_plan.map(|plan| plan.wilcoxon))
            .unwrap_or_default();
        let name = options.name.clone().unwrap_or_else(|| {
            let mut names: Vec<&str> = self
                .folders
                .iter()
                .map(|folder| folder.stored.plan().name.as_str())
                .collect();
            names.dedup();
            text::list(
                names
                    .into_iter()
                    .chain(self.imports.iter().map(String::as_str)),
            )
        });
        let pending = self.cells.values().map(|cell| cell.pending).sum();

        let (mut has_runs, mut has_run) = (
            vec![false; self.instances.len()],
            vec![false; self.algorithms.len()],
        );
        for (&(instance, algorithm), _) in self.cells.iter().filter(|(_, cell)| cell.is_started()) {
            (has_runs[instance], has_run[algorithm]) = (true, true);
        }
        let (rows, instances) = kept(self.instances, &has_runs);
        let (columns, algorithms) = kept(self.algorithms, &has_run);
        if rows.len() * columns.len() > MAX_CELLS {
            return Err(Error::Input(format!(
                "{} by {} make more than the {} pairs that a report holds; report on fewer at a time",
                text::counted(rows.len(), "instance"),
                text::counted(columns.len(), "algorithm"),
                text::count(MAX_CELLS as u64)
            )));
        }
        let keys = rows
            .iter()
            .flat_map(|&row| columns.iter().map(move |&column| (row, column)));
        Ok(Results {
            name,
            registry: AssertUnwindSafe(registry.clone()),
            table: keys
                .map(|key| self.cells.remove(&key).unwrap_or_default())
                .collect(),
            control: columns
                .iter()
                .position(|&column| Some(column) == control)
                .unwrap_or(0),
            folders: self.folders,
            imports: self.imports,
            readings: self.readings,
            instances,
            algorithms,
            pending,
            wilcoxon,
            level,
            missing: options.missing,
            remarks: self.remarks,
        })
    }

    fn labelled(&self, label: &str) -> Result<usize, Error> {
        let labels = || {
            self.algorithms
                .iter()
                .map(|algorithm| algorithm.label.as_str())
        };
        let in_any_case = || labels().position(|other| folded(other) == folded(label));
        labels()
            .position(|other| other == label)
            .or_else(in_any_case)
            .ok_or_else(|| {
                let known = text::list(labels().map(quote));
                Error::Input(format!(
                    "the control {} is none of the algorithms, which are {known}",
                    quote(label)
                ))
            })
    }
}

/// The items to keep, and their former places.
fn kept<T>(items: Vec<T>, keep: &[bool]) -> (Vec<usize>, Vec<T>) {
    items
        .into_iter()
        .enumerate()
        .filter(|&(index, _)| keep[index])
        .unzip()
}

/// A source as a report calls it: without its path, which is nobody else's business.
fn file_name(path: &Path) -> String {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}
