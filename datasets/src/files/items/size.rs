//! How many rows a table of items may have.

use volery_engine::limits::{BITS, CONSTRAINTS, WEIGHTS};

use super::{CAPACITY, columns, numbered, quantity};
use crate::table::{RowLimit, check_rows};
use crate::{Error, FileOptions};

/// Refuses a text that is plainly too large, without reading its cells.
pub(in crate::files) fn check_size(
    file: &str,
    text: &str,
    options: &FileOptions,
) -> Result<(), Error> {
    let limit = |headings: &[&str]| row_limit(headings, options);
    check_rows(file, text, &columns(options), &CAPACITY, &limit)
}

pub(super) fn row_limit(headings: &[&str], options: &FileOptions) -> Result<RowLimit, String> {
    let is_weight = |heading: &&&str| numbered(heading, &["weight", "w"]).is_some();
    let weights = match options.weights.len() {
        0 => headings.iter().filter(is_weight).count().max(1),
        named => named,
    };
    if weights > CONSTRAINTS {
        return Err(too_many_columns());
    }
    // Rows of totals are no items, and neither are those with a quantity of 0.
    let items = WEIGHTS / weights;
    let with_totals = items + items / 100;
    if with_totals >= BITS || quantity::may_be_among(headings, options) {
        return Ok(RowLimit {
            rows: BITS,
            message: too_many_items(),
        });
    }
    Ok(RowLimit {
        rows: with_totals,
        message: format!(
            "there are more weights than the limit of {WEIGHTS}, which is {items} items with {weights} weight columns"
        ),
    })
}

pub(super) fn too_many_items() -> String {
    format!("there are more items than the limit of {BITS}")
}

pub(super) fn too_many_columns() -> String {
    format!("there are more weight columns than the limit of {CONSTRAINTS}")
}
