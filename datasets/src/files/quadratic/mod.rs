//! Graphs and matrices, for MAX-CUT and QUBO.
//!
//! Each layout is first read into a [`Listing`] of what the file says. What its entries mean is
//! decided afterwards, so no meaning wins because another tripped over a line.

mod dense;
mod dimacs;
mod edge_table;
mod listing;
mod matrix_market;
mod meaning;
mod plausible;
mod sparse;
#[cfg(test)]
mod tests;

pub(super) use edge_table::check_size as check_table_size;
pub(super) use listing::{Listing, too_many_entries};
pub(super) use plausible::Likeness;
pub(super) use sparse::width;

use self::edge_table::COLUMNS;
use super::Draft;
use super::scanner::{Scanner, is_prose};
use crate::table::{self, Table, TableOptions};
use crate::{Error, Format, text};

/// The format that the file's own words name.
pub(super) fn announced(text: &str, start: &Scanner<'_>) -> Option<Format> {
    dimacs::announced(start).or_else(|| vartype(text).map(|_| Format::Qubo))
}

/// Whether the file's own words say that it is a graph or a matrix, though not which.
pub(super) fn is_labelled(text: &str, start: &Scanner<'_>) -> bool {
    matrix_market::banner(text).is_some() || is_edge_table(text, start)
}

pub(super) fn is_dense(start: &Scanner<'_>) -> bool {
    dense::Shape::of(start).is_some_and(|shape| shape.is_evident(start))
}

/// Reads a text in whichever of the layouts it has. Without a `format`, bare numbers need a header.
pub(super) fn list(
    file: &str,
    text: &str,
    start: &Scanner<'_>,
    format: Option<Format>,
    options: &TableOptions,
) -> Result<Vec<Listing>, Error> {
    let mut listings = if let Some(banner) = matrix_market::banner(text) {
        vec![matrix_market::read(start.clone(), &banner)?]
    } else if dimacs::announced(start).is_some() {
        vec![dimacs::read(start.clone())?]
    } else if is_edge_table(text, start) {
        let table = Table::from_bytes(file, text.as_bytes(), &COLUMNS, options)?;
        vec![edge_table::read(table)?]
    } else {
        dense::check_no_blanks(file, text)?;
        let may_be_dense = format.filter(|_| vartype(text).is_none());
        match may_be_dense
            .map(|format| dense::read(start, format))
            .transpose()?
            .flatten()
        {
            Some(listing) => vec![listing],
            None => sparse::read(start.clone(), format)?,
        }
    };
    let own = announced(text, start).filter(|&own| format.is_some_and(|format| format != own));
    if let (Some(own), Some(format)) = (own, format) {
        let notice =
            format!("the file says that it is a `{own}`, but `format` makes it a `{format}`");
        listings[0].notices.push(notice);
    }
    if let Some((line, name)) = vartype(text) {
        let is_spin = name.eq_ignore_ascii_case("spin");
        if !is_spin && !name.eq_ignore_ascii_case("binary") {
            let message = format!(
                "the vartype {} is neither SPIN nor BINARY",
                text::quote(name)
            );
            return Err(Error::at_line(file, line, message));
        }
        listings
            .iter_mut()
            .for_each(|listing| listing.has_spins = is_spin);
    }
    Ok(listings)
}

/// Reads a workbook's table of edges, or with a `format` also a sheet of bare numbers.
pub(super) fn list_workbook(
    file: &str,
    bytes: &[u8],
    format: Option<Format>,
    options: &TableOptions,
) -> Result<Vec<Listing>, Error> {
    match Table::from_bytes(file, bytes, &COLUMNS, options) {
        Err(error) if format.is_some() && error.is_about_header() => {
            let text = table::worksheet_text(file, bytes, options.sheet.as_deref())?;
            list(
                file,
                &text,
                &Scanner::new(file, &text, options.decimal),
                format,
                options,
            )
        }
        table => Ok(vec![edge_table::read(table?)?]),
    }
}

pub(super) fn drafts(
    file: &str,
    listings: &[Listing],
    format: Format,
) -> Result<Vec<Draft>, Error> {
    listings
        .iter()
        .map(|listing| meaning::draft(listing, format))
        .collect::<Result<_, _>>()
        .map_err(|(line, fault)| Error::at_line(file, line, fault))
}

pub(super) fn is_edge_table(text: &str, start: &Scanner<'_>) -> bool {
    let is_heading = |line: &str| is_prose(line.trim_start_matches([',', ';']));
    start.lines().next().is_some_and(is_heading) && table::has_header(text, &COLUMNS)
}

/// The line and the name in a comment such as `# vartype=SPIN`, which dimod allows anywhere.
fn vartype(text: &str) -> Option<(usize, &str)> {
    const KEY: &str = "vartype";
    let (at, _) = text.match_indices('#').find(|&(at, _)| {
        let comment = text::split_line(&text[at..text.floor_char_boundary(at + 200)]).0;
        comment.to_ascii_lowercase().contains(KEY)
    })?;
    let comment = text::split_line(&text[at..]).0;
    let after = &comment[comment.to_ascii_lowercase().find(KEY)? + KEY.len()..];
    let value = after.trim_start().strip_prefix([':', '='])?.trim_start();
    let value = value.strip_prefix("Vartype.").unwrap_or(value);
    let name = value.split(|c: char| !c.is_alphanumeric()).next()?;
    Some((text::lines(&text[..=at]).count(), name))
}
