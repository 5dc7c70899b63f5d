//! Edges or terms as a table with named columns.

use std::collections::HashMap;

use volery_engine::limits;

use super::listing::{Entry, Listing, too_many_entries};
use crate::table::{Column, RowLimit, Table, check_rows, key};
use crate::{Error, text};

pub(super) const COLUMNS: [Column<'static>; 3] = [
    Column::required("source", &["from", "i", "u", "row", "node1", "src"]),
    Column::required("target", &["to", "j", "v", "column", "col", "node2", "dst"]),
    Column::optional("weight", &["w", "q", "value", "coefficient", "bias"]),
];

/// Refuses a text that is plainly too large, without reading its cells.
pub(in crate::files) fn check_size(file: &str, text: &str) -> Result<(), Error> {
    check_rows(file, text, &COLUMNS, &[], &|_| {
        Ok(RowLimit {
            rows: limits::TERMS,
            message: too_many_entries(),
        })
    })
}

pub(super) fn read(table: Table) -> Result<Listing, Error> {
    if table.len() > limits::TERMS {
        return Err(table.error(limits::TERMS, too_many_entries()));
    }
    let mut listing = Listing {
        is_unweighted: !table.has("weight"),
        notices: table.notices().to_vec(),
        ..Listing::default()
    };
    let weights = if listing.is_unweighted {
        check_no_weight_is_missed(&table)?;
        vec![1.into(); table.len()]
    } else {
        table.complete("weight", table.decimals("weight")?)?
    };
    let names = [table.texts("source")?, table.texts("target")?];
    let has_names = names
        .iter()
        .all(|column| column.iter().any(|name| name.contains(char::is_alphabetic)));
    let ends = match numbered_ends(&table) {
        Err(_) if has_names => {
            listing.notices.push("nodes have names, so their bits are in the order in which the file first mentions them".to_owned());
            named_ends(&names)
        }
        numbered => numbered?,
    };
    let entry = |(row, (ends, weight))| Entry {
        ends,
        weight,
        line: table.line(row),
    };
    listing.entries = ends
        .into_iter()
        .zip(weights)
        .enumerate()
        .map(entry)
        .collect();
    listing.notices.extend(table.ignored_columns());
    Ok(listing)
}

/// A column of numbers under another heading may be the weights.
fn check_no_weight_is_missed(table: &Table) -> Result<(), Error> {
    let is_number = |text: &str| text.replace(',', ".").parse::<f64>().is_ok();
    let mut headings = table.header().filled();
    let doubtful = headings.find(|&(column, heading)| {
        !table.is_used(column)
            && key(heading.text) != "id"
            && is_number(table.row(0).cell(column).text)
    });
    match doubtful {
        Some((_, heading)) => Err(table.header_error(format!(
            "the header has no column `weight`; rename {} if it holds the weights, or else remove it",
            text::quote(heading.text)
        ))),
        None => Ok(()),
    }
}

fn numbered_ends(table: &Table) -> Result<Vec<[usize; 2]>, Error> {
    let rows = table
        .integers("source")?
        .into_iter()
        .zip(table.integers("target")?);
    let ends = |(row, (a, b))| match (usize::try_from(a), usize::try_from(b)) {
        (Ok(a), Ok(b)) => Ok([a, b]),
        _ => Err(table.error(row, "an index is negative")),
    };
    rows.enumerate().map(ends).collect()
}

fn named_ends<'a>([sources, targets]: &[Vec<&'a str>; 2]) -> Vec<[usize; 2]> {
    let mut numbers: HashMap<&str, usize> = HashMap::new();
    let mut number = |name: &'a str| {
        let next = numbers.len();
        *numbers.entry(name).or_insert(next)
    };
    sources
        .iter()
        .zip(targets)
        .map(|(a, b)| [number(a), number(b)])
        .collect()
}
