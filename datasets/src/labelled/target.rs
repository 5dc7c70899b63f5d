//! Reads the column to predict, as classes or as amounts.

use std::borrow::Cow;
use std::collections::BTreeMap;

use volery_features::{Target, limits};

use super::cells::{Cells, Content};
use super::spellings::{composed, twins};
use crate::Error;

/// Whole numbers with more different values than this are amounts.
const MAX_NUMBERED_CLASSES: usize = 20;

/// What kind of thing the target is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Task {
    /// A class.
    Classification,
    /// An amount.
    Regression,
}

/// The target, and the name and the rows of each of its classes.
type Read = (Target, Vec<(String, usize)>);

pub(super) fn read(
    cells: &Cells<'_>,
    column: usize,
    task: Option<Task>,
    notices: &mut Vec<String>,
) -> Result<Read, Error> {
    let called = cells.columns.called(column);
    let read = match (cells.content(column)?, task) {
        (Content::Numbers(numbers), _) => of_numbers(numbers, task, &called, notices),
        (Content::Mixed { row, .. }, Some(Task::Regression))
        | (
            Content::Mixed {
                row,
                is_measurement: true,
            },
            None,
        ) => {
            return Err(cells.fault(
                row,
                column,
                "is not a number; correct it, or list it in `missing`",
            ));
        }
        (Content::Words, Some(Task::Regression)) => {
            let fault = format!("regression needs numbers, and {called} holds words");
            return Err(Error::in_file(cells.columns.file, fault).for_key("task"));
        }
        _ => {
            notices.extend(twins(&called, cells.words(column)));
            of_words(cells.words(column).map(composed).collect())
        }
    };
    let (classes, rows) = (read.1.len(), read.1.iter().map(|it| it.1).sum::<usize>());
    let fault = if classes > limits::CLASSES {
        format!(
            "has {classes} classes, past the limit of {}",
            limits::CLASSES
        )
    } else if classes > 2 && 3 * classes > 2 * rows {
        format!("has {classes} different values in {rows} rows, which cannot be classes")
    } else if classes == 1 {
        "has only one value, so there is nothing to predict".to_owned()
    } else {
        return Ok(read);
    };
    let fault = format!("the target, {called}, {fault}; set `label` to the column to predict");
    Err(Error::in_file(cells.columns.file, fault).for_key("label"))
}

fn of_numbers(
    numbers: Vec<f64>,
    task: Option<Task>,
    called: &str,
    notices: &mut Vec<String>,
) -> Read {
    let mut values = numbers.clone();
    values.sort_unstable_by(f64::total_cmp);
    let sizes: Vec<(f64, usize)> = values
        .chunk_by(PartialEq::eq)
        .map(|it| (it[0], it.len()))
        .collect();
    let (count, are_whole) = (sizes.len(), sizes.iter().all(|it| it.0.fract() == 0.0));
    let are_classes = match task {
        Some(task) => task == Task::Classification,
        None => count <= 2 || (are_whole && count <= MAX_NUMBERED_CLASSES.min(numbers.len() / 2)),
    };
    // Many values that each have many rows could be either.
    if task.is_none() && are_whole && count > 2 && (are_classes || 5 * count <= numbers.len()) {
        let [taken, other] = match are_classes {
            true => ["classes", "regression"],
            false => ["amounts", "classification"],
        };
        notices.push(format!(
            "the {count} different whole numbers in {called} were taken as {taken}; if they are not, set `task` to {other}"
        ));
    }
    if !are_classes {
        return (Target::Amounts(numbers), Vec::new());
    }
    let code = |number: &f64| sizes.partition_point(|it| it.0 < *number) as u32;
    let classes = sizes.iter().map(|(value, rows)| (value.to_string(), *rows));
    (
        Target::Classes(numbers.iter().map(code).collect()),
        classes.collect(),
    )
}

fn of_words(words: Vec<Cow<'_, str>>) -> Read {
    let mut sizes = BTreeMap::new();
    for word in &words {
        *sizes.entry(word).or_insert(0) += 1;
    }
    let classes: Vec<(String, usize)> = sizes
        .into_iter()
        .map(|(it, rows)| (it.to_string(), rows))
        .collect();
    let code = |word: &Cow<'_, str>| classes.partition_point(|it| *it.0 < **word) as u32;
    (Target::Classes(words.iter().map(code).collect()), classes)
}
