//! Tables of other programs' results as sources.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use volery_datasets::table::Table;
use volery_datasets::text::quote;
use volery_engine::Direction;

use super::names::{self, DIFFERENCE, folded};
use super::table::{Contents, Entry, FlagReader, ResultTable};
use super::{Merger, file_name};
use crate::results::Instance;
use crate::{Error, Options};
use volery_display::text::{self, counted};

impl Merger {
    /// Enters a table's runs. They join an earlier table's runs of the same label, unless their
    /// numbers clash.
    pub(super) fn add_table(
        &mut self,
        path: &Path,
        options: &Options,
        flags: &mut FlagReader<'_>,
    ) -> Result<(), Error> {
        let ResultTable {
            table,
            mut contents,
            description,
            usual_direction,
            mut remarks,
        } = ResultTable::read(path, &options.table, flags)?;
        remarks.extend(names::unify(&mut contents));
        let (instances, direction) =
            self.imported_instances(&table, &contents, options.minimize, &mut remarks)?;
        let algorithms = self.imported_runs(&table, &contents, &instances, path, &mut remarks)?;
        if let Some((quantity, usual)) = usual_direction
            && direction.presumed > 0
            && options.minimize != (usual == Direction::Minimise)
        {
            let (usual, remedy) = if options.minimize {
                ("higher", "leave out")
            } else {
                ("lower", "add")
            };
            remarks.push(format!("the results are {quantity}, of which {usual} is usually better, but the ranking takes the opposite; if so, {remedy} --minimize."));
        }
        let file = file_name(path);
        self.readings.push(format!(
            "{file} was read as {} of {} on {}: {description} {}",
            counted(contents.entries.len(), "result"),
            counted(algorithms, "algorithm"),
            counted(
                direction.presumed + direction.stated + direction.inherited,
                "instance"
            ),
            direction.sentence(options.minimize)
        ));
        self.remarks
            .extend(remarks.iter().map(|remark| format!("In {file}, {remark}")));
        self.imports.push(file);
        Ok(())
    }

    /// Enters the runs, and counts their algorithms.
    fn imported_runs(
        &mut self,
        table: &Table,
        contents: &Contents,
        instances: &[usize],
        path: &Path,
        remarks: &mut Vec<String>,
    ) -> Result<usize, Error> {
        let entries = &contents.entries;
        let runs = self.run_indices(contents);
        let key = |at: usize, algorithm: usize| {
            [
                instances[entries[at].instance as usize] as u32,
                algorithm as u32,
                runs[at],
            ]
        };
        let (groups, earlier) = (
            grouped(entries, |entry| entry.algorithm),
            self.algorithms.len(),
        );
        let respelt: HashMap<String, usize> = (0..earlier)
            .rev()
            .map(|at| (folded(&self.algorithms[at].label), at))
            .collect();
        for (label, members) in &groups {
            let label = &contents.algorithms[*label];
            let differs = |merger: &Self, known: usize| {
                let clashes = |&at: &usize| merger.imported_runs.contains(&key(at, known));
                merger.algorithms[known].configuration.is_some() || members.iter().any(clashes)
            };
            let is_new = self.algorithms.iter().all(|known| known.label != *label);
            let algorithm = match respelt.get(&folded(label)).filter(|_| is_new) {
                Some(&known) => {
                    let (pair, is_other) = (
                        text::list([label, &self.algorithms[known].label].map(|it| quote(it))),
                        differs(self, known),
                    );
                    let outcome = if is_other {
                        "but are kept apart, as two experiments"
                    } else {
                        "and are taken as one algorithm"
                    };
                    remarks.push(format!(
                        "a name is like an earlier source's: {pair} {DIFFERENCE}, {outcome}."
                    ));
                    if is_other {
                        self.algorithm(label, None, path, differs)?
                    } else {
                        known
                    }
                }
                None => self.algorithm(label, None, path, differs)?,
            };
            for &at in members {
                let entry = &entries[at];
                let instance = instances[entry.instance as usize];
                if !self.imported_runs.insert(key(at, algorithm)) {
                    let first = members
                        .iter()
                        .find(|&&other| key(other, algorithm) == key(at, algorithm));
                    let run = contents
                        .runs
                        .as_ref()
                        .map_or("the run".to_owned(), |names| {
                            format!("run {}", quote(&names[entry.run as usize]))
                        });
                    let message = format!(
                        "{run} of {} on {} is already on line {}; remove one, or give it another number. If a column tells them apart, use --where, or add it to --instance-column",
                        quote(label),
                        quote(&self.instances[instance].name),
                        table.line(entries[*first.unwrap_or(&at)].row)
                    );
                    return Err(table.error(entry.row, message).into());
                }
                self.cells
                    .entry((instance, algorithm))
                    .or_default()
                    .runs
                    .push(entry.result);
            }
        }
        Ok(groups.len())
    }

    /// Each entry's run, as an index of `run_names`. Unnamed runs count from 1.
    fn run_indices(&mut self, contents: &Contents) -> Vec<u32> {
        let mut index = |name: String| {
            let next = self.run_names.len() as u32;
            *self.run_names.entry(name).or_insert(next)
        };
        let entries = contents.entries.iter();
        if let Some(names) = &contents.runs {
            let indices: Vec<u32> = names.iter().cloned().map(index).collect();
            return entries.map(|entry| indices[entry.run as usize]).collect();
        }
        let mut counts: HashMap<_, u32> = HashMap::new();
        let number = |entry: &Entry| {
            let count = counts.entry((entry.instance, entry.algorithm)).or_default();
            *count += 1;
            index(count.to_string())
        };
        entries.map(number).collect()
    }

    /// The instance of each name. An earlier source's word on direction and optimum holds.
    fn imported_instances(
        &mut self,
        table: &Table,
        contents: &Contents,
        minimize: bool,
        remarks: &mut Vec<String>,
    ) -> Result<(Vec<usize>, Directions), Error> {
        let earlier = self
            .instances
            .iter()
            .map(|instance| &instance.name)
            .enumerate();
        let exact: HashMap<String, usize> = earlier
            .clone()
            .map(|(at, name)| (name.clone(), at))
            .collect();
        let respelt: HashMap<String, usize> =
            earlier.rev().map(|(at, name)| (folded(name), at)).collect();
        let groups = grouped(&contents.entries, |entry| entry.instance);
        let mut taken: HashSet<usize> = groups
            .iter()
            .filter_map(|(name, _)| exact.get(&contents.instances[*name]))
            .copied()
            .collect();
        let (mut indices, mut directions) =
            (vec![0; contents.instances.len()], Directions::default());
        let (mut renamed, mut overruled) = (Vec::new(), Vec::new());
        for (place, members) in groups {
            let name = &contents.instances[place];
            let rows: Vec<usize> = members.iter().map(|&at| contents.entries[at].row).collect();
            let stated = agreed(table, &rows, &contents.directions, "direction")?;
            let reference = agreed(
                table,
                &rows,
                &contents.references,
                "optimum or best known value",
            )?;
            let direction = stated.or(minimize.then_some(Direction::Minimise));
            let known = exact
                .get(name)
                .or_else(|| respelt.get(&folded(name)).filter(|&&at| taken.insert(at)));
            let Some(&index) = known else {
                *if stated.is_some() {
                    &mut directions.stated
                } else {
                    &mut directions.presumed
                } += 1;
                indices[place] = self.instances.len();
                self.instances.push(Instance {
                    name: name.clone(),
                    direction: direction.unwrap_or(Direction::Maximise),
                    reference,
                    target: None,
                    planned: None,
                });
                continue;
            };
            let instance = &mut self.instances[index];
            if instance.name != *name {
                renamed.push(format!("{} / {}", quote(&instance.name), quote(name)));
            }
            let has_other_reference = reference
                .zip(instance.reference)
                .is_some_and(|(own, earlier)| own.0 != earlier.0);
            if has_other_reference
                || direction.is_some_and(|direction| direction != instance.direction)
            {
                overruled.push(name);
            }
            instance.reference = instance.reference.or(reference);
            directions.inherited += 1;
            indices[place] = index;
        }
        if !renamed.is_empty() {
            remarks.push(format!(
                "names that {DIFFERENCE} from an earlier source's are taken as one instance: {}.",
                text::list(renamed)
            ));
        }
        if !overruled.is_empty() {
            remarks.push(format!("the direction or optimum given for {} is not that of an earlier source, and the earlier one holds.", text::list(overruled)));
        }
        Ok((indices, directions))
    }
}

/// How many of a table's instances have their direction from where.
#[derive(Default)]
struct Directions {
    /// From `--minimize`, or its absence.
    presumed: usize,
    stated: usize,
    inherited: usize,
}

impl Directions {
    fn sentence(&self, minimize: bool) -> String {
        let presumption = match minimize {
            true => "Lower is better{}, as --minimize says.",
            false => "Higher is taken as better{}; --minimize reverses that.",
        };
        let sentences = [
            (self.presumed, presumption),
            (self.stated, "The table gives the direction{}."),
            (self.inherited, "An earlier source gives the direction{}."),
        ];
        let all = self.presumed + self.stated + self.inherited;
        let scoped = |(count, sentence): (usize, &str)| match count {
            0 => None,
            _ if count == all => Some(sentence.replace("{}", "")),
            _ => Some(sentence.replace("{}", &format!(" on {}", counted(count, "instance")))),
        };
        sentences
            .into_iter()
            .filter_map(scoped)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

/// Each name that is in use, with the places of its entries.
fn grouped(entries: &[Entry], name: fn(&Entry) -> u32) -> Vec<(usize, Vec<usize>)> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (at, entry) in entries.iter().enumerate() {
        let name = name(entry) as usize;
        groups.resize(groups.len().max(name + 1), Vec::new());
        groups[name].push(at);
    }
    groups
        .into_iter()
        .enumerate()
        .filter(|(_, members)| !members.is_empty())
        .collect()
}

/// What the rows of one instance say of it, if any does.
fn agreed<T: Copy + PartialEq>(
    table: &Table,
    rows: &[usize],
    column: &[Option<T>],
    what: &str,
) -> Result<Option<T>, Error> {
    let mut stated = rows.iter().filter_map(|&row| Some((row, column[row]?)));
    let Some((first, value)) = stated.next() else {
        return Ok(None);
    };
    match stated.find(|&(_, other)| other != value) {
        Some((row, _)) => {
            let message = format!(
                "the instance has another {what} on line {}; make them agree",
                table.line(first)
            );
            Err(table.error(row, message).into())
        }
        None => Ok(Some(value)),
    }
}
