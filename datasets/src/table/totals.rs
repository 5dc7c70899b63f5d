//! The row of totals that people put under a table.

use super::grid::{Cell, Row};
use super::header::key;
use super::{DecimalMark, Table, number};
use crate::{Error, text};

const TOTALS: [&str; 14] = [
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "subtotals",
    "sum",
    "suma",
    "summe",
    "somme",
    "gesamt",
    "totale",
    "totales",
    "totaal",
    "zwischensumme",
];

/// Whether a label is nothing but a word for a total.
pub(crate) fn is_total(label: &str) -> bool {
    label.len() < 30 && TOTALS.contains(&key(label).as_str())
}

/// Whether a label has such a word, as "Total, tools" has, and also "Total Recall".
pub(crate) fn mentions_total(label: &str) -> bool {
    is_total(label) || label.split(|c: char| !c.is_alphabetic()).any(is_total)
}

pub(crate) fn left_out(row: Row<'_>) -> String {
    format!(
        "line {} holds the totals of other rows, and was left out",
        row.line
    )
}

pub(crate) fn not_the_sum(label: &str) -> String {
    format!(
        "the row is called {} but is not the sum of the rows above; remove it, or rename it if it is data",
        text::quote(label)
    )
}

/// A cell's number with either decimal mark.
fn readings(cell: Cell<'_>) -> [Option<f64>; 2] {
    [DecimalMark::Point, DecimalMark::Comma].map(|mark| number::value(cell, mark))
}

impl Table {
    /// Leaves out the last row if it is the sum of the others. The less its label says so, the more
    /// its numbers must.
    pub(crate) fn leave_out_last_total(&mut self) -> Result<(), Error> {
        let above = self.len() - 1;
        let row = self.row(above);
        let (numbers, words): (Vec<_>, Vec<_>) = row
            .filled()
            .take(1000)
            .partition(|&(_, cell)| readings(cell) != [None; 2]);
        let sums_up = |&(column, cell): &(usize, Cell<'_>)| {
            let cells = || self.rows().take(above).map(|row| row.cell(column));
            [DecimalMark::Point, DecimalMark::Comma]
                .into_iter()
                .any(|mark| {
                    let sum: f64 = cells().filter_map(|cell| number::value(cell, mark)).sum();
                    number::value(cell, mark)
                        .is_some_and(|total| (total - sum).abs() <= 1e-6 * total.abs())
                })
        };
        let is_nonzero = |(_, cell): &&(usize, Cell<'_>)| !readings(*cell).contains(&Some(0.0));
        let telling: Vec<_> = numbers.iter().filter(is_nonzero).collect();
        let holds_totals = if row.texts().any(is_total) {
            let awaits_sums = is_total(row.label())
                && row.filled().nth(1).is_some()
                && row.filled().skip(1).all(|(_, cell)| cell.is_uncalculated());
            above > 0 && (awaits_sums || telling.iter().copied().any(sums_up))
        } else {
            let has_gaps = || {
                let mut before = self.row(above - 1).filled();
                before.any(|(column, _)| row.cell(column).text.is_empty())
            };
            let stands_apart = match words[..] {
                _ if above < 2 || telling.is_empty() => false,
                [] => has_gaps(),
                [(_, label)] => {
                    mentions_total(label.text) || has_gaps() || (above > 2 && telling.len() > 1)
                }
                _ => false,
            };
            stands_apart && numbers.iter().all(sums_up)
        };
        if holds_totals {
            self.notices.push(left_out(row));
            self.retain_rows(|row| row < above);
        } else if is_total(row.label()) {
            return Err(self.error(above, not_the_sum(row.label())));
        }
        Ok(())
    }
}
