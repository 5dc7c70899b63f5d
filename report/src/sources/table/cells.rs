//! The results that a table's cells hold, once its layout is known.

use std::borrow::Cow;
use std::collections::HashMap;

use volery_datasets::table::Table;
use volery_datasets::text::quote;
use volery_display::text::spreadsheet_text;
use volery_engine::Direction;

use super::columns::Column;
use super::layout::{Layout, Source};
use super::vocabulary::{DESCRIPTORS, is_gap};
use crate::results::Kind;
use crate::results::{MAX_VALUE, Run};
use crate::stats::exact::MAX_EXACT_INTEGER;
use crate::{Error, text};

const VALUE: &str = "value";

/// One run's result. Its instance, algorithm and run are indices of names.
pub(crate) struct Entry {
    pub(crate) row: usize,
    pub(crate) instance: u32,
    pub(crate) algorithm: u32,
    pub(crate) run: u32,
    pub(crate) result: Run,
}

/// What a table holds. Directions and references are by row.
pub(crate) struct Contents {
    pub(crate) entries: Vec<Entry>,
    pub(crate) instances: Vec<String>,
    pub(crate) algorithms: Vec<String>,
    /// Absent if the runs are not named, and an entry's run is its row.
    pub(crate) runs: Option<Vec<String>>,
    pub(crate) directions: Vec<Option<Direction>>,
    pub(crate) references: Vec<Option<(f64, Kind)>>,
}

/// The contents, and what a reader must know of them.
pub(super) fn read(table: &mut Table, layout: &Layout) -> Result<(Contents, Vec<String>), Error> {
    let extras = layout
        .extras
        .iter()
        .map(|(name, column)| (*name, column.at));
    let sources = [&layout.instance, &layout.algorithm, &layout.run];
    // They have no use under this name, but their numbers may show the table's decimal mark.
    let labels = sources
        .iter()
        .flat_map(|it| it.columns())
        .map(|column| ("", column.at));
    let mut named: Vec<(&str, usize)> = extras.chain(labels).collect();
    named
        .iter()
        .try_for_each(|&(_, at)| table.check_formulas(at))?;
    let mut results = Vec::new();
    let mut remarks = Vec::new();
    if layout.is_wide() {
        named.extend(
            layout
                .values
                .iter()
                .find(|it| table.shows_decimal_mark(it.at))
                .map(|it| ("", it.at)),
        );
        for (place, column) in layout.values.iter().enumerate() {
            table.name_columns(&[&named[..], &[(VALUE, column.at)]].concat());
            results.extend(
                wide_results(table, column)?
                    .into_iter()
                    .map(|(row, run)| (row, place, run)),
            );
        }
        results.sort_by_key(|&(row, place, _)| (row, place));
        let gaps = table.len() * layout.values.len() - results.len();
        remarks.extend(
            (gaps > 0).then(|| format!("there is no result in {}.", text::counted(gaps, "cell"))),
        );
    } else {
        named.push((VALUE, layout.values[0].at));
        table.name_columns(&named);
        let runs = long_results(table, &layout.values[0])?.into_iter();
        results.extend(runs.enumerate().map(|(row, run)| (row, 0, run)));
    }
    if results.is_empty() {
        return Err(table
            .layout_error("the columns of results are empty")
            .into());
    }
    let rounded = results.iter().find(|&&(row, place, run)| {
        is_rounded(table.cell(row, layout.values[place].at), run.value)
    });
    remarks.extend(rounded.map(|&(row, ..)| {
        format!("whole numbers above 2^53, as on line {}, are rounded to 16 digits, so neighbours may tie.", table.line(row))
    }));

    let [mut instances, mut algorithms, mut runs] = sources.map(|source| Names {
        source,
        table,
        layout,
        known: HashMap::new(),
    });
    let has_run_names = !matches!(layout.run, Source::Rows);
    let entry = |(row, place, result): (usize, usize, Run)| {
        Ok(Entry {
            row,
            instance: instances.index(row, place)?,
            algorithm: algorithms.index(row, place)?,
            run: if has_run_names {
                runs.index(row, place)?
            } else {
                row as u32
            },
            result,
        })
    };
    let contents = Contents {
        entries: results
            .into_iter()
            .map(entry)
            .collect::<Result<_, Error>>()?,
        instances: instances.into_list(),
        algorithms: algorithms.into_list(),
        runs: has_run_names.then(|| runs.into_list()),
        directions: directions(table)?,
        references: references(table)?,
    };
    Ok((contents, remarks))
}

fn is_rounded(cell: &str, value: f64) -> bool {
    value.abs() >= MAX_EXACT_INTEGER
        && cell
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'-')
        && cell != value.to_string()
}

/// Numbers the names that one source gives, in the order of first appearance.
struct Names<'a> {
    source: &'a Source,
    table: &'a Table,
    layout: &'a Layout,
    known: HashMap<Cow<'a, str>, u32>,
}

impl<'a> Names<'a> {
    /// `place` is that of the result's column among the columns of results.
    fn index(&mut self, row: usize, place: usize) -> Result<u32, Error> {
        let name: Cow<'a, str> = match self.source {
            Source::Headings => self.layout.values[place].heading.as_str().into(),
            Source::File(name) => name.into(),
            Source::Rows => format!("line {}", self.table.line(row)).into(),
            Source::Columns(columns) if columns.len() == 1 => self.cell(row, &columns[0])?,
            Source::Columns(columns) => {
                let part = |column: &Column| {
                    Ok(match self.cell(row, column)? {
                        cell if Table::is_number(&cell) && !column.heading.is_empty() => {
                            format!("{}={cell}", column.heading)
                        }
                        cell => cell.into_owned(),
                    })
                };
                columns
                    .iter()
                    .map(part)
                    .collect::<Result<Vec<_>, Error>>()?
                    .join(", ")
                    .into()
            }
        };
        let next = self.known.len() as u32;
        Ok(*self.known.entry(name).or_insert(next))
    }

    fn cell(&self, row: usize, column: &Column) -> Result<Cow<'a, str>, Error> {
        let cell = self.table.cell(row, column.at);
        if cell.is_empty() {
            let message = format!(
                "the cell in {} is empty; fill it in, or remove the row",
                column.name()
            );
            return Err(self.table.error(row, message).into());
        }
        // A size is the same as 1000, 1000.0 and 1e3, but 1.000 may be 1 or 1000.
        if column.is(DESCRIPTORS)
            && (cell.ends_with(".0") || cell.contains(['e', 'E']))
            && let Ok(number) = cell.parse::<f64>()
        {
            return Ok(number.to_string().into());
        }
        // Volery's own CSV files guard such names against spreadsheets.
        Ok(cell
            .strip_prefix('\'')
            .filter(|bare| spreadsheet_text(bare) == cell)
            .unwrap_or(cell)
            .into())
    }

    fn into_list(self) -> Vec<String> {
        let mut names = vec![String::new(); self.known.len()];
        for (name, index) in self.known {
            names[index as usize] = name.into_owned();
        }
        names
    }
}

fn wide_results(table: &mut Table, column: &Column) -> Result<Vec<(usize, Run)>, Error> {
    let rows: Vec<usize> = (0..table.len())
        .filter(|&row| !is_gap(table.cell(row, column.at)))
        .collect();
    let values = table.numbers_in(VALUE, &rows)?;
    let result = |(row, value): (usize, f64)| {
        check_range(table, row, &column.name(), value, -MAX_VALUE)?;
        let run = Run {
            value,
            feasible: true,
            evaluations: None,
            evaluations_to_best: None,
            seconds: None,
        };
        Ok((row, run))
    };
    rows.into_iter().zip(values).map(result).collect()
}

fn long_results(table: &Table, column: &Column) -> Result<Vec<Run>, Error> {
    let values = table.optional_numbers(VALUE)?;
    let feasible = table.optional_booleans("feasible")?;
    let evaluations = bounded(table, "evaluations", 0.0)?;
    let to_best = bounded(table, "evaluations_to_best", 0.0)?;
    let seconds = bounded(table, "seconds", 0.0)?;
    let name = column.name();
    let run = |row: usize| {
        let feasible = feasible[row].unwrap_or(true);
        let value = values[row].or((!feasible).then_some(0.0)).ok_or_else(|| {
            let remedy =
                "fill it in, remove the row, or mark the run with `false` in a column `feasible`";
            table.error(row, format!("{name} is empty; {remedy}"))
        })?;
        check_range(table, row, &name, value, -MAX_VALUE)?;
        Ok(Run {
            value,
            feasible,
            evaluations: evaluations[row].map(|count| count.round() as u64),
            evaluations_to_best: to_best[row].map(|count| count.round() as u64),
            seconds: seconds[row],
        })
    };
    (0..table.len()).map(run).collect()
}

fn check_range(
    table: &Table,
    row: usize,
    name: &str,
    number: f64,
    least: f64,
) -> Result<(), Error> {
    if (least..=MAX_VALUE).contains(&number) {
        return Ok(());
    }
    let least = text::significant(least, 1);
    Err(table
        .error(
            row,
            format!("{name} must lie between {least} and {MAX_VALUE:e}"),
        )
        .into())
}

/// A column of numbers from `least` to [`MAX_VALUE`], some of which may be absent.
fn bounded(table: &Table, name: &str, least: f64) -> Result<Vec<Option<f64>>, Error> {
    let (numbers, quoted) = (table.optional_numbers(name)?, quote(name));
    for (row, number) in numbers.iter().enumerate() {
        number.map_or(Ok(()), |number| {
            check_range(table, row, &quoted, number, least)
        })?;
    }
    Ok(numbers)
}

fn directions(table: &Table) -> Result<Vec<Option<Direction>>, Error> {
    if !table.has("direction") {
        return Ok(vec![None; table.len()]);
    }
    let parse = |(row, cell): (usize, &str)| match cell.to_lowercase().as_str() {
        "" => Ok(None),
        "min" | "minimise" | "minimize" => Ok(Some(Direction::Minimise)),
        "max" | "maximise" | "maximize" => Ok(Some(Direction::Maximise)),
        _ => Err(table
            .error(
                row,
                format!("the direction {} is neither `min` nor `max`", quote(cell)),
            )
            .into()),
    };
    table
        .cells("direction")?
        .into_iter()
        .enumerate()
        .map(parse)
        .collect()
}

fn references(table: &Table) -> Result<Vec<Option<(f64, Kind)>>, Error> {
    let pairs = bounded(table, "optimum", -MAX_VALUE)?
        .into_iter()
        .zip(bounded(table, "best_known", -MAX_VALUE)?);
    let either = |(optimum, known): (Option<f64>, Option<f64>)| {
        optimum
            .map(|value| (value, Kind::Optimum))
            .or(known.map(|value| (value, Kind::BestKnown)))
    };
    Ok(pairs.map(either).collect())
}
