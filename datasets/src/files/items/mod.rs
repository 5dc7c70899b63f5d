//! A knapsack as a table of items.

mod capacity;
mod quantity;
mod size;
#[cfg(test)]
mod tests;
mod totals;

use volery_engine::limits;

use self::capacity::CAPACITY;
use self::quantity::QUANTITY;
pub(super) use self::size::check_size;
use self::size::{row_limit, too_many_columns, too_many_items};
use super::FileOptions;
use super::draft::{Content, Draft, Knapsack};
use crate::decimal::Decimal;
use crate::table::{Column, Table, bare_key};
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
const NAME: [&str; 12] = [
    "name",
    "item",
    "itemname",
    "items",
    "product",
    "project",
    "title",
    "label",
    "description",
    "nombre",
    "artikel",
    "id",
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

/// Whether a word is a usual heading of profits or weights.
pub(super) fn is_heading(word: &str) -> bool {
    let word = bare_key(word);
    ["profit", "weight"]
        .iter()
        .chain(&PROFIT)
        .chain(&WEIGHT)
        .any(|&heading| heading == word)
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
    read_with(file, bytes, options, &[]).map(|(draft, _)| draft)
}

/// The same with further columns of profits, which come back with an amount for each bit.
pub(super) fn read_with(
    file: &str,
    bytes: &[u8],
    options: &FileOptions,
    more_profits: &[&str],
) -> Result<(Draft, Vec<Vec<Decimal>>), Error> {
    let limit = |headings: &[&str]| row_limit(headings, options);
    let (mut columns, table) = (columns(options), &options.table);
    columns.splice(
        1..1,
        more_profits.iter().map(|name| Column::required(name, &[])),
    );
    let mut table =
        Table::with_labelled_rows(file, bytes, &columns, table, &CAPACITY, Some(&limit))
            .map_err(|error| with_remedy(error, !more_profits.is_empty()))?;
    if table.len() > limits::BITS {
        return Err(table.error(limits::BITS, too_many_items()));
    }
    let profit = options.profit.as_deref().unwrap_or("profit");
    let weights = if options.weights.is_empty() {
        numbered_weights(&mut table)?
    } else {
        options.weights.clone()
    };
    if weights.len() > limits::CONSTRAINTS {
        return Err(table.header_error(too_many_columns()));
    }
    quantity::find(&mut table, options)?;
    let amounts: Vec<&str> = [profit]
        .into_iter()
        .chain(more_profits.iter().copied())
        .chain(weights.iter().map(String::as_str))
        .collect();
    let mut notices = totals::leave_out(&mut table, &amounts)?;
    let knapsack = Knapsack {
        profits: table.complete(profit, table.profits(profit)?)?,
        weights: weights
            .iter()
            .map(|name| table.complete(name, table.amounts(name)?))
            .collect::<Result<_, _>>()?,
        capacities: capacity::read(file, &mut table, &weights, options)?,
    };
    let more = more_profits.iter();
    let more = more.map(|name| table.complete(name, table.profits(name)?));
    let mut more: Vec<Vec<Decimal>> = more.collect::<Result<_, _>>()?;
    if let Some(row) = table
        .labelled_rows()
        .next()
        .filter(|_| !options.capacity.is_empty())
    {
        notices.push(format!(
            "`capacity` is set, so the one on line {} was ignored",
            row.line
        ));
    }

    let mut content = format!(
        "{} (profit {}, weight {}",
        knapsack.describe(),
        headings(&table, &amounts[..=more_profits.len()])?,
        headings(&table, &weights)?
    );
    let (knapsack, bundles) = if table.has(QUANTITY) {
        content += &format!(", quantity {}", table.heading(QUANTITY)?);
        let in_file = |fault| Error::in_file(file, fault);
        let split = quantity::split(&knapsack, &quantity::read(&table)?).map_err(in_file)?;
        for column in &mut more {
            *column = quantity::bundled(column, &split.1).map_err(in_file)?;
        }
        split
    } else {
        (knapsack, Vec::new())
    };
    let names = name_column(&table).map_or(Vec::new(), |column| {
        table.adopt("the name".to_owned(), column);
        content += &format!(", name {}", text::quote(table.header().cell(column).text));
        let cells = table.rows().map(|row| row.cell(column));
        cells
            .map(|cell| {
                if cell.is_uncalculated() {
                    ""
                } else {
                    cell.text
                }
                .to_owned()
            })
            .collect()
    });
    notices.extend(table.ignored_columns());
    let mut draft = Draft::new(Content::Knapsack(knapsack));
    let read = &mut draft.interpretation;
    (read.content, read.notices, read.names, read.bundles) =
        (content + ")", notices, names, bundles);
    Ok((draft, more))
}

fn with_remedy(error: Error, has_several_profits: bool) -> Error {
    let lacks = |column: &str| error.message().contains(&format!("no column `{column}`"));
    if has_several_profits && error.message().starts_with("the header has no column") {
        error.noting("the keys `profits` and `weights` name the columns")
    } else if lacks("profit") && !lacks("weight") {
        error.noting("`profit` names another column; to fill the capacity as fully as can be, let it name the weights")
    } else if error.message().starts_with("the header has no column") {
        error.noting("the keys `profit` and `weights` name other columns")
    } else {
        error
    }
}

fn headings<S: AsRef<str>>(table: &Table, names: &[S]) -> Result<String, Error> {
    let heading = |name: &S| Ok(table.header().cell(table.position(name.as_ref())?).text);
    Ok(text::list(
        names
            .iter()
            .map(heading)
            .collect::<Result<Vec<_>, Error>>()?,
    ))
}

/// The column with the likeliest heading, or else a first column of words.
fn name_column(table: &Table) -> Option<usize> {
    let headers: Vec<String> = table.header().texts().map(bare_key).collect();
    let is_words = || {
        table
            .rows()
            .all(|row| row.cell(0).text.contains(char::is_alphabetic))
    };
    NAME.iter()
        .filter_map(|name| headers.iter().position(|heading| heading == name))
        .chain(is_words().then_some(0))
        .find(|&column| !table.is_used(column))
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
