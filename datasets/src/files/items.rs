//! A knapsack as a table of items.

use volery_engine::limits;

use super::FileOptions;
use super::draft::{Content, Draft, Knapsack};
use crate::decimal::Decimal;
use crate::table::{Column, DecimalMark, Table, bare_key};
use crate::{Error, text};

const PROFIT: [&str; 10] = [
    "value",
    "profits",
    "values",
    "benefit",
    "gain",
    "utility",
    "valor",
    "beneficio",
    "wert",
    "p",
];
const WEIGHT: [&str; 10] = [
    "weights", "weight1", "mass", "peso", "gewicht", "poids", "w", "w1", "cost", "size",
];
const CAPACITY: [&str; 7] = [
    "capacity",
    "capacities",
    "capacidad",
    "kapazitat",
    "capacite",
    "maxweight",
    "weightlimit",
];

pub(super) fn columns(options: &FileOptions) -> Vec<Column<'_>> {
    let profit = options
        .profit
        .as_deref()
        .map_or(Column::required("profit", &PROFIT), |name| {
            Column::required(name, &[])
        });
    let mut columns = vec![profit];
    columns.extend(
        options
            .weights
            .iter()
            .map(|name| Column::required(name, &[])),
    );
    if options.weights.is_empty() {
        columns.push(Column::required("weight", &WEIGHT));
    }
    columns
}

/// Whether a line of words, such as a comment, names the weight before the profit.
pub(super) fn names_weight_first(line: &str) -> Option<bool> {
    let words: Vec<String> = line
        .split(|c: char| !c.is_alphabetic())
        .take(100)
        .map(str::to_lowercase)
        .collect();
    let place = |names: &[&str]| words.iter().position(|word| names.contains(&word.as_str()));
    Some(place(&["weight", "weights"])? < place(&["profit", "profits", "value", "values"])?)
}

pub(super) fn read(file: &str, bytes: &[u8], options: &FileOptions) -> Result<Draft, Error> {
    let mut table =
        Table::with_labelled_rows(file, bytes, &columns(options), &options.table, &CAPACITY)
            .map_err(|error| {
                if error.message().starts_with("the header has no column") {
                    error.noting("the keys `profit` and `weights` name other columns")
                } else {
                    error
                }
            })?;
    if table.len() > limits::BITS {
        return Err(table.error(
            limits::BITS,
            format!("there are more items than the limit of {}", limits::BITS),
        ));
    }
    let names = if options.weights.is_empty() {
        numbered_weights(&mut table)?
    } else {
        options.weights.clone()
    };
    if names.len() > limits::CONSTRAINTS {
        return Err(table.header_error(format!(
            "there are more weight columns than the limit of {}",
            limits::CONSTRAINTS
        )));
    }
    let profits = amounts(&table, options.profit.as_deref().unwrap_or("profit"))?;
    let weights = names
        .iter()
        .map(|name| amounts(&table, name))
        .collect::<Result<_, _>>()?;
    let capacities = if options.capacity.is_empty() {
        stated_capacities(file, &mut table, &names)?
    } else {
        given_capacities(options)?
    };
    if capacities.len() != names.len() {
        let columns = names
            .iter()
            .map(|name| Ok(table.header().cell(table.position(name)?).text))
            .collect::<Result<Vec<_>, Error>>()?;
        let message = match capacities.len() {
            0 => "the table states no capacity; set `capacity`, or add a row that starts with \"capacity\"".to_owned(),
            found => format!(
                "the weight columns are {}, but the number of capacities is {found}; give one for each, or name the columns with `weights`",
                text::list(columns)
            ),
        };
        return Err(Error::in_file(file, message).for_key("capacity"));
    }
    Ok(Draft::new(Content::Knapsack(Knapsack {
        profits,
        weights,
        capacities,
    })))
}

/// The number that a heading such as `Weight 2` has after one of `stems`.
fn numbered(heading: &str, stems: &[&str]) -> Option<usize> {
    let key = bare_key(heading);
    stems
        .iter()
        .find_map(|stem| key.strip_prefix(stem)?.parse().ok())
}

/// The columns `weight` or `weight1`, `weight2` and so on, in the order of their numbers.
fn numbered_weights(table: &mut Table) -> Result<Vec<String>, Error> {
    let first = table.position("weight")?;
    let headers = table.headers();
    let number = |column: usize| numbered(headers[column], &["weight", "w"]);
    let mut found: Vec<(usize, usize)> = (0..headers.len())
        .filter_map(|column| Some((number(column)?, column)))
        .collect();
    if number(first).is_none() {
        found.push((1, first));
    }
    found.sort_unstable();
    if let Some(pair) = found.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let both = text::list(pair.iter().map(|&(_, column)| headers[column]));
        return Err(table.header_error(format!(
            "the columns {both} could be the same weight; name the right ones with `weights`"
        )));
    }
    let adopt = |(number, column)| {
        let name = format!("weight {number}");
        table.adopt(name.clone(), column);
        name
    };
    Ok(found
        .into_iter()
        .take(limits::CONSTRAINTS + 1)
        .map(adopt)
        .collect())
}

fn amounts(table: &Table, name: &str) -> Result<Vec<Decimal>, Error> {
    table.complete(name, table.amounts(name)?)
}

fn given_capacities(options: &FileOptions) -> Result<Vec<Decimal>, Error> {
    let read = |capacity: &f64| {
        let exact = Decimal::read(&format!("{capacity:e}"), DecimalMark::Point)
            .map_err(|_| "is not a number within the limits");
        exact.and_then(Decimal::amount).map_err(|fault| {
            Error::new(format!("the capacity {capacity:?} {fault}")).for_key("capacity")
        })
    };
    options.capacity.iter().map(read).collect()
}

/// The capacities in a row that starts with "capacity", or else in columns of that name.
fn stated_capacities(
    file: &str,
    table: &mut Table,
    weights: &[String],
) -> Result<Vec<Decimal>, Error> {
    let rows: Vec<_> = table.labelled_rows().take(2).collect();
    if let [first, second] = rows[..] {
        return Err(Error::at_line(
            file,
            second.line,
            format!(
                "line {} states the capacity too; keep one of them",
                first.line
            ),
        ));
    }
    if let [row] = rows[..] {
        let under_weights: Vec<usize> = weights
            .iter()
            .map(|name| table.position(name))
            .collect::<Result<_, _>>()?;
        let after_label: Vec<usize> = row.filled().skip(1).map(|(column, _)| column).collect();
        let aligned = under_weights
            .iter()
            .all(|column| after_label.contains(column));
        let columns = if aligned { under_weights } else { after_label };
        let mut cells: Vec<_> = columns.into_iter().map(|column| row.cell(column)).collect();
        cells.splice(..0, row.value_in_label());
        return cells
            .into_iter()
            .map(|cell| table.amount_in(cell, row.line))
            .collect();
    }
    let headers = table.headers();
    let number = |heading: &str| {
        numbered(heading, &CAPACITY).or(CAPACITY.contains(&bare_key(heading).as_str()).then_some(1))
    };
    let mut found: Vec<(usize, usize)> = (0..headers.len())
        .filter_map(|column| Some((number(headers[column])?, column)))
        .collect();
    found.sort_unstable();
    let mut capacities = Vec::new();
    for (_, column) in found.into_iter().take(limits::CONSTRAINTS + 1) {
        let name = format!("capacity in column {column}");
        table.adopt(name.clone(), column);
        let cells = table.amounts(&name)?;
        let Some(capacity) = cells.iter().copied().flatten().next() else {
            continue;
        };
        if let Some(row) = cells
            .iter()
            .position(|cell| cell.is_some_and(|other| other != capacity))
        {
            return Err(table.error(row, "the capacity differs from the one above; a knapsack has one for each weight column"));
        }
        capacities.push(capacity);
    }
    Ok(capacities)
}
