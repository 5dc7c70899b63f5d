//! Decides which of a table's columns is what, or says which flag must.

use std::collections::HashSet;

use volery_datasets::table::Table;
use volery_datasets::text::quote;

use super::columns::{self, Column, Content, names, take_best};
use super::flags::Flags;
use super::vocabulary::{self as words, Role};
use crate::{Axis, Error, TableLayout};

/// mealpy writes a file for each algorithm, with a column for each problem and a row for each run.
const MEALPY_SUFFIX: &str = "_best_fit";

/// Where the names of the instances, the algorithms or the runs come from.
pub(super) enum Source {
    Columns(Vec<Column>),
    /// The headings of the columns of results.
    Headings,
    /// There is only one, which is named after the file.
    File(String),
    /// Each row is one.
    Rows,
}

impl Source {
    pub(super) fn columns(&self) -> &[Column] {
        match self {
            Self::Columns(columns) => columns,
            _ => &[],
        }
    }
}

pub(super) struct Layout {
    pub(super) instance: Source,
    pub(super) algorithm: Source,
    pub(super) run: Source,
    pub(super) values: Vec<Column>,
    /// Optional columns, by the names under which they are read.
    pub(super) extras: Vec<(&'static str, Column)>,
    /// Those that have no role, and of which no flag says so.
    pub(super) unused: Vec<Column>,
    /// Whether the table has Volery's own headings, and no flag changes their roles.
    pub(super) is_own: bool,
    /// Whether flags name the instances, the algorithms and the results.
    pub(super) is_spelled_out: bool,
    /// Whether the columns of results are only presumed to be algorithms.
    pub(super) presumes_algorithms: bool,
}

impl Layout {
    pub(super) fn is_wide(&self) -> bool {
        [&self.instance, &self.algorithm, &self.run]
            .iter()
            .any(|source| matches!(source, Source::Headings))
    }
}

/// Optuna's table has a row for each trial of one search.
pub(super) fn is_study(columns: &[Column]) -> bool {
    let has = |words: &[&str]| columns.iter().any(|column| column.is(words));
    has(&["number"]) && has(&["state", "datetimestart"])
}

/// The roles that are known so far, and the columns that are left.
struct Draft<'a> {
    table: &'a Table,
    stem: &'a str,
    instance: Vec<Column>,
    algorithm: Vec<Column>,
    run: Vec<Column>,
    values: Vec<Column>,
    texts: Vec<Column>,
    numbers: Vec<Column>,
    descriptors: Vec<Column>,
    counters: Vec<Column>,
    others: Vec<Column>,
}

pub(super) fn find(
    table: &Table,
    stem: &str,
    all: &[Column],
    flags: &Flags,
    options: &TableLayout,
) -> Result<Layout, Error> {
    let named: HashSet<usize> = flags.named().map(|column| column.at).collect();
    let mut free: Vec<Column> = all
        .iter()
        .filter(|column| !named.contains(&column.at))
        .cloned()
        .collect();
    let is_own = columns::has_own_layout(&free) && named.len() == flags.ignored.len();
    let stated = if is_own {
        None
    } else {
        stated_headings(options)?
    };
    // Where no column is known to hold results, `Heuristic` or `Benchmark` above numbers does.
    let has_value = !flags.values.is_empty() || free.iter().any(|it| it.has_role(&words::VALUE));
    let holds_results = |column: &mut Column| {
        !has_value
            && (column.has_role(&words::ALGORITHM) || column.is(&["benchmark"]))
            && column.content(table) == Content::Numbers
    };
    let namesakes: Vec<Column> = free.extract_if(.., holds_results).collect();
    let mut role = |given: &[Column], role: Role, what: &str| match given {
        [] => only(table, take_best(&mut free, &role), what),
        _ => Ok(given.to_vec()),
    };
    let instance = role(&flags.instance, words::INSTANCE, "instance")?;
    let algorithm = role(&flags.algorithm, words::ALGORITHM, "algorithm")?;
    let values = match stated {
        Some(_) => flags.values.clone(),
        None => role(&flags.values, words::VALUE, "value")?,
    };
    let run = match &flags.run[..] {
        [] => take_best(&mut free, &words::RUN),
        given => given.to_vec(),
    };
    let filtered: Vec<usize> = flags
        .filters
        .iter()
        .filter(|(_, values)| values.len() == 1)
        .map(|(column, _)| column.at)
        .collect();
    // An optimum is that of the usual result, and not of whatever else a flag puts in its place.
    let is_replaced = !flags.values.is_empty() && free.iter().any(|it| it.has_role(&words::VALUE));
    let mut extras = Vec::new();
    for (name, role) in words::ABOUT_RUN
        .iter()
        .chain(words::ABOUT_RESULT.iter().filter(|_| !is_replaced))
    {
        let groups = &role[..if is_own { 1 } else { role.len() }];
        if let [first, rest @ ..] = &take_best(&mut free, groups)[..] {
            if let Some(second) = rest.first() {
                let message = format!(
                    "{} could both be `{name}`; drop one with --ignore-column",
                    names([first, second])
                );
                return Err(table.layout_error(message).into());
            }
            extras.push((*name, first.clone()));
        }
    }
    free.extend(namesakes);
    free.sort_by_key(|column| column.at);
    free.retain(|column| !filtered.contains(&column.at));

    let mut draft = Draft {
        table,
        stem,
        instance,
        algorithm,
        run,
        values,
        texts: Vec::new(),
        numbers: Vec::new(),
        descriptors: Vec::new(),
        counters: Vec::new(),
        others: Vec::new(),
    };
    draft.check_header(all, flags)?;
    draft.sort(free);
    if is_study(all) && draft.values.is_empty() && stated.is_none() {
        return draft.refuse(format!(
            "the trials have no column `value`; name one of {} with --value-column",
            names(&draft.numbers)
        ));
    }
    let headings = match stated {
        Some(axis) => Some(axis),
        None => draft.headings(!flags.values.is_empty() || is_study(all))?,
    };
    let mut layout = draft.finish(headings, options.rows, is_study(all))?;
    if layout.is_wide() {
        // One cell cannot speak for the several runs of its row.
        let of_runs = extras.extract_if(.., |(name, _)| {
            !["direction", "optimum", "best_known"].contains(name)
        });
        layout.unused.extend(of_runs.map(|(_, column)| column));
    }
    layout.presumes_algorithms =
        headings == Some(Axis::Algorithms) && stated.is_none() && flags.values.is_empty();
    Ok(Layout {
        extras,
        is_own,
        is_spelled_out: [&flags.instance, &flags.algorithm, &flags.values]
            .iter()
            .all(|it| !it.is_empty()),
        ..layout
    })
}

fn stated_headings(options: &TableLayout) -> Result<Option<Axis>, Error> {
    match (options.rows, options.columns) {
        (Some(rows), Some(columns)) if rows == columns => Err(Error::Input(
            "--rows and --columns say the same; change one".to_owned(),
        )),
        (Some(Axis::Algorithms), None) => Ok(Some(Axis::Instances)),
        (_, columns) => Ok(columns),
    }
}

fn only(table: &Table, found: Vec<Column>, role: &str) -> Result<Vec<Column>, Error> {
    if found.len() > 1 {
        let message = format!(
            "{} could each be the {role}; name one with --{role}-column",
            names(&found)
        );
        return Err(table.layout_error(message).into());
    }
    Ok(found)
}

impl Draft<'_> {
    fn refuse<T>(&self, message: String) -> Result<T, Error> {
        Err(self.table.layout_error(message).into())
    }

    /// Numbers are headings only beside a heading that is known, or an empty corner.
    fn check_header(&self, all: &[Column], flags: &Flags) -> Result<(), Error> {
        // pandas names both axes of a pivoted table, the second on a row of its own.
        let below: Vec<&str> = all
            .iter()
            .map(|it| self.table.cell(0, it.at))
            .filter(|cell| !cell.is_empty())
            .collect();
        if let [label] = below[..]
            && let [key, _] = Table::heading_keys(label)
            && [words::INSTANCE, words::ALGORITHM]
                .as_flattened()
                .iter()
                .any(|group| group.contains(&key.as_str()))
        {
            return self.refuse(format!(
                "the header has two rows; put {} in the first, and remove the second",
                quote(label)
            ));
        }
        let is_known = flags.named().next().is_some()
            || [&self.instance, &self.algorithm, &self.run]
                .iter()
                .any(|role| !role.is_empty())
            || all.first().is_some_and(|first| first.heading.is_empty());
        match all.iter().find(|column| Table::is_number(&column.heading)) {
            Some(column) if !is_known => self.refuse(format!(
                "the table has no header, for its first row holds the number {}; add a row that names the columns or, \
                 if this is one, say which holds the instances with --instance-column",
                column.name()
            )),
            _ => Ok(()),
        }
    }

    fn sort(&mut self, free: Vec<Column>) {
        let table = self.table;
        let has_words = free.iter().any(|column| column.heading.chars().count() > 1);
        for column in free {
            let describes = || {
                let repeats = || 2 * column.distinct(table).len() <= table.len();
                let is_letter_of_size =
                    has_words && column.is(words::LETTERS_OF_SIZE) && column.is_whole(table);
                let is_parameter = || {
                    !self.descriptors.is_empty()
                        || self.instance.iter().any(|it| it.is(words::DESCRIPTORS))
                };
                column.is(words::DESCRIPTORS)
                    || self.numbers.is_empty()
                        && (is_letter_of_size
                            || column.is(words::LETTERS_OF_PARAMETERS)
                                && is_parameter()
                                && repeats())
            };
            let list = match column.content(table) {
                Content::Empty => &mut self.others,
                Content::Counter => &mut self.counters,
                _ if column.has_role(&words::RUN) => &mut self.others,
                _ if describes() => &mut self.descriptors,
                Content::Numbers => &mut self.numbers,
                Content::Text if column.is_remark(table) => &mut self.others,
                Content::Text => &mut self.texts,
            };
            list.push(column);
        }
    }

    /// What the headings of the columns of results are, unless there is one such column.
    fn headings(&mut self, is_value_certain: bool) -> Result<Option<Axis>, Error> {
        let (has_instance, has_algorithm) = (!self.instance.is_empty(), !self.algorithm.is_empty());
        if let [value] = &self.values[..] {
            let rivals: Vec<&Column> = self.numbers.iter().filter(|it| !it.is_quantity()).collect();
            if !has_algorithm && !is_value_certain && self.run.is_empty() && !rivals.is_empty() {
                return self.refuse(format!(
                    "no column names the algorithms, and both {0} and {1} could hold results; choose the first with \
                     --value-column {2}, or the others, as algorithms, with --ignore-column {2}",
                    value.name(), names(rivals), value.argument()
                ));
            }
            return Ok(None);
        }
        let candidates = if self.values.is_empty() {
            &self.numbers
        } else {
            &self.values
        };
        let has_quantity = candidates.iter().any(Column::is_quantity);
        let has_labels = has_instance || !self.texts.is_empty() || !self.descriptors.is_empty();
        Ok(match &candidates[..] {
            [] => {
                return self
                    .refuse("no column holds results; name it with --value-column".to_owned());
            }
            [only] if (has_algorithm || has_quantity) && !only.is(words::EFFORTS) => {
                self.values = std::mem::take(&mut self.numbers);
                None
            }
            all if self.run.is_empty()
                && all.iter().all(|it| it.is_numbered(words::NUMBERED_RUNS)) =>
            {
                Some(Axis::Runs)
            }
            _ if has_algorithm && (has_labels || has_quantity) => {
                return self.refuse(format!(
                    "the results could be in {}; name one column with --value-column, or say with --columns that \
                     they are all `runs` or `instances`",
                    names(candidates)
                ));
            }
            _ if has_algorithm || !has_labels && self.stem.ends_with(MEALPY_SUFFIX) => {
                Some(Axis::Instances)
            }
            _ => Some(Axis::Algorithms),
        })
    }

    /// The one column of text, or the first if it tells all rows apart.
    fn take_labels(&mut self, role: &str) -> Result<Vec<Column>, Error> {
        match &self.texts[..] {
            [] => Ok(Vec::new()),
            [first, rest @ ..] if rest.is_empty() || first.distinct(self.table).len() == self.table.len() => Ok(vec![self.texts.remove(0)]),
            texts => self.refuse(format!(
                "any of {} could name the {role}s; say which are which with --instance-column and --algorithm-column",
                names(texts)
            )),
        }
    }

    /// The instances of a table with a column for each algorithm, where no known heading has them.
    fn unheaded_instances(&mut self, rows: Option<Axis>) -> Result<Source, Error> {
        let labels = self.take_labels("instance")?;
        Ok(match rows {
            _ if !labels.is_empty() => Source::Columns(labels),
            Some(Axis::Instances) if self.counters.is_empty() => Source::Rows,
            Some(Axis::Instances) => Source::Columns(vec![self.counters.remove(0)]),
            _ if !self.descriptors.is_empty() => {
                Source::Columns(std::mem::take(&mut self.descriptors))
            }
            _ if rows == Some(Axis::Runs) || !self.run.is_empty() => {
                Source::File(self.stem.to_owned())
            }
            _ => {
                return self.refuse(format!(
                    "no column is known to name the instances. If some of {} do, give them to --instance-column. If \
                     all are algorithms, add --rows instances or --rows runs; if they are one algorithm's instances, \
                     --columns instances",
                    names(self.counters.iter().chain(&self.values))
                ));
            }
        })
    }

    fn finish(
        mut self,
        headings: Option<Axis>,
        rows: Option<Axis>,
        is_study: bool,
    ) -> Result<Layout, Error> {
        if self.values.is_empty() {
            self.values = std::mem::take(&mut self.numbers);
        }
        if headings.is_some() {
            self.check_headings()?;
        }
        let taken = match headings {
            Some(Axis::Instances) => &self.instance[..],
            Some(Axis::Algorithms) => &self.algorithm,
            Some(Axis::Runs) => &self.run,
            None => &[],
        };
        if !taken.is_empty() {
            return self.refuse(format!("{} names what --columns says that the headings do; leave out that flag, or add --ignore-column", names(taken)));
        }
        if headings == Some(Axis::Instances) && self.algorithm.is_empty() {
            self.algorithm = self.take_labels("algorithm")?;
        }
        let has_names = !self.instance.is_empty() || !self.algorithm.is_empty();
        if headings.is_none() && !has_names && self.run.is_empty() && !is_study {
            return self.refuse("no column is known to name the instances or the algorithms; say which do with --instance-column and --algorithm-column".to_owned());
        }
        let source = |columns: &mut Vec<Column>, axis: Axis, otherwise: Source| match () {
            () if headings == Some(axis) => Source::Headings,
            () if columns.is_empty() => otherwise,
            () => Source::Columns(std::mem::take(columns)),
        };
        let file = |name: &str| Source::File(name.to_owned());
        let instance = match headings {
            Some(Axis::Algorithms) if self.instance.is_empty() => self.unheaded_instances(rows)?,
            _ => source(&mut self.instance, Axis::Instances, file(self.stem)),
        };
        let algorithm = self
            .stem
            .strip_suffix(MEALPY_SUFFIX)
            .filter(|name| !name.is_empty());
        let mut unused = [
            self.texts,
            self.numbers,
            self.descriptors,
            self.counters,
            self.others,
        ]
        .concat();
        unused.sort_by_key(|column| column.at);
        Ok(Layout {
            instance,
            algorithm: source(
                &mut self.algorithm,
                Axis::Algorithms,
                file(algorithm.unwrap_or(self.stem)),
            ),
            run: source(&mut self.run, Axis::Runs, Source::Rows),
            values: self.values,
            extras: Vec::new(),
            unused,
            is_own: false,
            is_spelled_out: false,
            presumes_algorithms: false,
        })
    }

    /// Headings that serve as names must be there, and differ.
    fn check_headings(&self) -> Result<(), Error> {
        let mut seen = HashSet::new();
        match self.values.iter().find(|it| it.heading.is_empty() || !seen.insert(&it.heading)) {
            Some(column) => self.refuse(format!(
                "column {0} has numbers but no heading of its own; give it one, in a header of one row, or add --ignore-column {0}",
                column.at + 1
            )),
            None if self.values.is_empty() => self.refuse("no column holds results; name them with --value-column".to_owned()),
            None => Ok(()),
        }
    }
}
