//! Leaves out the rows that hold no run's result.

use volery_datasets::table::Table;
use volery_datasets::text::quote;

use super::columns::Column;
use super::layout::Layout;
use super::vocabulary as words;
use volery_display::text::{self, counted};

/// Drops the rows for which `fault` has a word, unless that is all of them, and says which.
fn drop_rows(table: &mut Table, fault: impl Fn(&Table, usize) -> Option<&str>) -> Option<String> {
    let (mut kept, mut faults) = (Vec::new(), Vec::new());
    for row in 0..table.len() {
        match fault(table, row) {
            Some(word) => faults.push(quote(word)),
            None => kept.push(row),
        }
    }
    let dropped = faults.len();
    if dropped == 0 || kept.is_empty() {
        return None;
    }
    table.keep_rows(&kept);
    faults.sort_unstable();
    faults.dedup();
    Some(format!(
        "{} ({})",
        counted(dropped, "row"),
        text::list(faults)
    ))
}

/// The value of a pruned trial is an intermediate one.
pub(super) fn drop_unfinished_trials(table: &mut Table, columns: &[Column]) -> Option<String> {
    let state = columns.iter().find(|column| column.is(&["state"]))?.at;
    let rows = drop_rows(table, |table, row| {
        Some(table.cell(row, state))
            .filter(|state| !Table::heading_keys(state)[0].ends_with("complete"))
    })?;
    Some(format!(
        "trials that did not complete are left out: {rows}."
    ))
}

/// A row such as `Average` below the instances, or `Best` below the runs.
pub(super) fn drop_summaries(table: &mut Table, layout: &Layout) -> Option<String> {
    let instances = if layout.is_own {
        &[]
    } else {
        layout.instance.columns()
    };
    let rows = drop_rows(table, |table, row| {
        let label = |columns: &[Column], lists: &[&[&str]]| {
            let cell = table.cell(row, columns.first()?.at);
            let is_word = !cell.starts_with(|c: char| c.is_ascii_digit());
            let is_summary = || {
                let [_, key] = Table::heading_keys(cell);
                lists.iter().any(|list| list.contains(&key.as_str()))
            };
            (is_word && is_summary()).then_some(cell)
        };
        label(instances, &[words::SUMMARIES])
            .or_else(|| label(layout.run.columns(), &[words::SUMMARIES, words::EXTREMES]))
    })?;
    Some(format!(
        "rows that sum up others are left out: {rows}. Rename one if it is a result."
    ))
}
