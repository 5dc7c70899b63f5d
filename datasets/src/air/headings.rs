//! Finds columns in published tables, which may have several headings that fit.

use crate::Error;
use crate::table::{Column, Table, TableOptions, bare_key, key};
use crate::text::{self, quote};

/// A column's name and its other headings. Of those that a table has, the first is read.
pub(super) type Role = (&'static str, &'static [&'static str]);

/// A campaign's key, and the headings that it gives to roles.
pub(super) type Chosen<'a> = (&'static str, &'a [(String, String)]);

fn spellings(&(name, others): &Role) -> impl Iterator<Item = &'static str> {
    [name].into_iter().chain(others.iter().copied())
}

/// Reads a table whose columns are then called by the names of `roles`. `chosen` gives some of them
/// a heading, or an empty one for no column. Totals are left to the caller.
pub(super) fn read(
    file: &str,
    bytes: &[u8],
    roles: &[Role],
    (key, chosen): Chosen<'_>,
    options: &TableOptions,
) -> Result<Table, Error> {
    let open = roles
        .iter()
        .filter(|(name, _)| chosen.iter().all(|(role, _)| role != name));
    let mut wanted: Vec<(&str, &str)> = chosen
        .iter()
        .filter(|(_, heading)| !heading.is_empty())
        .map(|(role, heading)| (&**role, &**heading))
        .collect();
    let named = wanted.len();
    for role in open {
        wanted.extend(spellings(role).map(|heading| (role.0, heading)));
    }
    let columns: Vec<Column<'_>> = wanted
        .iter()
        .map(|(_, heading)| Column::optional(heading, &[]))
        .collect();
    let mut table = Table::with_labelled_rows(file, bytes, &columns, options, &[], None)?;

    let mut found: Vec<(String, usize)> = Vec::new();
    for (at, (role, heading)) in wanted.into_iter().enumerate() {
        let is_chosen = at < named;
        match table.position(heading) {
            Ok(column) if is_chosen || found.iter().all(|it| it.0 != role && it.1 != column) => {
                found.push((role.to_owned(), column));
            }
            Err(_) if is_chosen => {
                let unknown = text::unknown("heading", heading, &table.headers());
                let message = format!("for {} in `{key}`, {unknown}", quote(role));
                return Err(table.header_error(message).for_key(key));
            }
            _ => {}
        }
    }
    table.rename(found);
    Ok(table)
}

/// Adds those of `roles` that the table has among its unused columns.
pub(super) fn adopt(table: &mut Table, roles: &[Role]) {
    let headings: Vec<String> = table.headers().into_iter().map(bare_key).collect();
    for role in roles {
        let column = spellings(role)
            .filter_map(|spelling| headings.iter().position(|it| *it == key(spelling)))
            .find(|&column| !table.is_used(column));
        if let Some(column) = column.filter(|_| !table.has(role.0)) {
            table.adopt(role.0.to_owned(), column);
        }
    }
}

/// The unused headings that would have fitted a role too.
pub(super) fn passed_over<'a>(table: &'a Table, role: &Role) -> Vec<&'a str> {
    let keys: Vec<String> = spellings(role).map(key).collect();
    let headings = table.headers().into_iter().enumerate();
    headings
        .filter(|&(column, heading)| !table.is_used(column) && keys.contains(&bare_key(heading)))
        .map(|(_, heading)| heading)
        .collect()
}

/// The table's headings, for a message.
pub(super) fn present(table: &Table) -> String {
    text::list(table.header().filled().map(|(_, cell)| cell.text))
}
