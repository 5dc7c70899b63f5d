//! Items of which there are several: the bounded knapsack.

use volery_engine::limits;

use crate::decimal::{Decimal, Rounding};
use crate::files::FileOptions;
use crate::files::draft::Knapsack;
use crate::interpretation::Bundle;
use crate::table::{Table, bare_key, key};
use crate::{Error, text};

/// What the table calls the column once it is found.
pub(super) const QUANTITY: &str = "the quantity";

const HEADINGS: [&str; 20] = [
    "quantity",
    "quantities",
    "qty",
    "maxquantity",
    "maxqty",
    "quantityavailable",
    "availablequantity",
    "copies",
    "maxcopies",
    "count",
    "maxcount",
    "piece",
    "pieces",
    "stock",
    "instock",
    "bound",
    "cantidad",
    "anzahl",
    "menge",
    "quantite",
];

const REMEDY: &str =
    "`quantity` names the column that says how many of each item there are, or is \"none\"";

/// Whether a table with these headings may have quantities.
pub(super) fn may_be_among(headings: &[&str], options: &FileOptions) -> bool {
    let is_usual = |heading: &&str| HEADINGS.contains(&bare_key(heading).as_str());
    match options.quantity.as_deref() {
        Some(name) => key(name) != "none",
        None => headings.iter().any(is_usual),
    }
}

/// Gives the name [`QUANTITY`] to the column of quantities, if there is one.
pub(super) fn find(table: &mut Table, options: &FileOptions) -> Result<(), Error> {
    let headers = table.headers();
    let named = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..headers.len())
            .filter(|&column| !table.is_used(column) && test(headers[column]))
            .collect()
    };
    let found = match options.quantity.as_deref() {
        Some(name) if key(name) == "none" => return Ok(()),
        Some(name) => {
            let found = named(&|heading| [key(heading), bare_key(heading)].contains(&key(name)));
            if found.is_empty() {
                let fault = text::unknown("column", name, &headers);
                return Err(table.header_error(fault).for_key("quantity"));
            }
            found
        }
        None => named(&|heading| HEADINGS.contains(&bare_key(heading).as_str())),
    };
    match found[..] {
        [] => {}
        [column] => table.adopt(QUANTITY.to_owned(), column),
        _ => {
            let columns = text::list(found.iter().map(|&column| headers[column]));
            let fault = format!("the columns {columns} could each be the quantity; {REMEDY}");
            return Err(table.header_error(fault).for_key("quantity"));
        }
    }
    Ok(())
}

pub(super) fn read(table: &Table) -> Result<Vec<u64>, Error> {
    let quantities = table
        .integers(QUANTITY)
        .map_err(|error| error.noting(REMEDY))?;
    let positive = |(row, quantity)| {
        u64::try_from(quantity).map_err(|_| table.error(row, "the quantity is negative"))
    };
    quantities.into_iter().enumerate().map(positive).collect()
}

/// Splits each item into bundles of 1, 2, 4, ... copies and the rest, whose choices give every
/// count up to its quantity and no other. An item of which there is none keeps one empty bundle.
pub(super) fn split(
    items: &Knapsack,
    quantities: &[u64],
) -> Result<(Knapsack, Vec<Bundle>), String> {
    let mut bundles = Vec::new();
    for (item, &quantity) in (0..).zip(quantities) {
        let mut left = quantity.min(most_that_fit(items, item as usize).max(1));
        let mut size = 1;
        loop {
            let copies = left.min(size);
            bundles.push(Bundle { item, copies });
            (left, size) = (left - copies, size.saturating_mul(2));
            if left == 0 {
                break;
            }
        }
        if bundles.len() > limits::BITS || bundles.len() * items.capacities.len() > limits::WEIGHTS
        {
            return Err(format!(
                "with these quantities the items need more than the limit of {} bits or {} weights",
                limits::BITS,
                limits::WEIGHTS
            ));
        }
    }
    let knapsack = Knapsack {
        profits: bundled(&items.profits, &bundles)?,
        weights: items
            .weights
            .iter()
            .map(|weights| bundled(weights, &bundles))
            .collect::<Result<_, _>>()?,
        capacities: items.capacities.clone(),
    };
    Ok((knapsack, bundles))
}

/// Each bundle's amount, from each item's.
pub(super) fn bundled(amounts: &[Decimal], bundles: &[Bundle]) -> Result<Vec<Decimal>, String> {
    let amount = |bundle: &Bundle| amounts[bundle.item as usize].times(bundle.copies);
    let amounts: Option<Vec<Decimal>> = bundles.iter().map(amount).collect();
    Ok(amounts
        .ok_or("an item times its quantity is larger than the limit of 2^53; use a larger unit")?)
}

fn most_that_fit(items: &Knapsack, item: usize) -> u64 {
    let exact = |amount: Decimal| amount.scaled(Decimal::MAX_DECIMALS, Rounding::Down);
    let limits = items.weights.iter().zip(&items.capacities);
    limits
        .filter_map(|(weights, &capacity)| exact(capacity).checked_div(exact(weights[item])))
        .filter_map(|copies| u64::try_from(copies).ok())
        .min()
        .unwrap_or(u64::MAX)
}
