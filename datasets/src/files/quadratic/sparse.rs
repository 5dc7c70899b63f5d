//! Bare lists of entries, with or without a line of sizes above them.

use volery_engine::limits;

use super::listing::Listing;
use crate::files::draft::MAX_INSTANCES;
use crate::files::scanner::{Scanner, is_prose};
use crate::{Error, Format};

pub(super) fn read(
    mut scanner: Scanner<'_>,
    format: Option<Format>,
) -> Result<Vec<Listing>, Error> {
    scanner.skip_lines(is_prose);
    let widths: Vec<usize> = scanner
        .lines()
        .take(3)
        .map(|line| width(&scanner, line))
        .collect();
    let listing = match (&widths[..], format) {
        ([1, 2, 3], None | Some(Format::Bqp)) => return series(scanner),
        ([1, ..], Some(_)) => {
            let word = scanner.word("")?;
            let size = Some(scanner.count(word, "nodes or variables", limits::BITS)?);
            Listing {
                size,
                ..entries(&mut scanner, usize::MAX)?
            }
        }
        ([2, 3, ..], _) | (_, None) => counted(&mut scanner, false)?,
        ([3, 2, ..], _) => {
            let [size, _, count] = scanner.row(3, String::new)?;
            below_header(&mut scanner, size, count, false)?
        }
        _ => perhaps_counted(&mut scanner)?,
    };
    scanner.finish("its entries")?;
    Ok(vec![listing])
}

/// The numbers on a line, with NetworkX's attributes as the weight.
pub(in crate::files) fn width(scanner: &Scanner<'_>, line: &str) -> usize {
    match line.split_once('{') {
        Some(_) => 3,
        None => scanner.words(line).count(),
    }
}

/// OR-Library's files of several problems.
fn series(mut scanner: Scanner<'_>) -> Result<Vec<Listing>, Error> {
    let word = scanner.word("")?;
    let listings = (0..scanner.count(word, "problems", MAX_INSTANCES)?)
        .map(|_| counted(&mut scanner, true))
        .collect::<Result<_, _>>()?;
    scanner.finish("the entries that its header counts")?;
    Ok(listings)
}

fn counted(scanner: &mut Scanner<'_>, is_in_series: bool) -> Result<Listing, Error> {
    let [size, count] = scanner.row(2, || "the size and the number of entries".into())?;
    below_header(scanner, size, count, is_in_series)
}

pub(super) fn below_header(
    scanner: &mut Scanner<'_>,
    size: &str,
    count: &str,
    is_in_series: bool,
) -> Result<Listing, Error> {
    let size = Some(scanner.count(size, "nodes or variables", limits::BITS)?);
    let count = scanner.count(count, "entries", limits::TERMS)?;
    let most = if is_in_series { count } else { usize::MAX };
    let mut listing = Listing {
        size,
        is_in_series,
        ..entries(scanner, most)?
    };
    listing.check_count(scanner, count)?;
    Ok(listing)
}

/// A list whose first line is as wide as the others, and so may be a header or an entry.
fn perhaps_counted(scanner: &mut Scanner<'_>) -> Result<Listing, Error> {
    let mut listing = entries(scanner, usize::MAX)?;
    let first = listing.entries.remove(0);
    let (size, count) = match first.ends {
        [size, count] if listing.is_unweighted => (size, count),
        [rows, columns]
            if rows == columns && first.weight.whole() == Some(listing.entries.len() as i64) =>
        {
            (rows, listing.entries.len())
        }
        _ => (0, 0),
    };
    let indices = listing.indices();
    let highest = indices.last().copied().unwrap_or(usize::MAX);
    if count > 0 && size <= limits::BITS && (size >= highest || size == indices.len()) {
        let found = listing.entries.len();
        // An edge's second end is a node, and a count is near the number of lines.
        let is_like_a_count =
            size >= highest && (count > highest || (found >= 10 && 2 * count >= found));
        match listing.check_count(scanner, count) {
            Ok(()) => {
                listing.size = Some(size);
                if !listing.is_unweighted {
                    listing.notices.push(format!(
                        "line {} was read as the numbers of rows, columns and entries",
                        first.line
                    ));
                }
                return Ok(listing);
            }
            Err(error) if is_like_a_count => {
                return Err(error.noting(format_args!(
                    "if line {} is an edge, put the numbers of nodes and edges above it",
                    first.line
                )));
            }
            Err(_) => {}
        }
    }
    if listing.is_unweighted {
        listing.notices.push(format!(
            "there is no header, so line {} was read as an edge",
            first.line
        ));
    }
    listing.entries.insert(0, first);
    Ok(listing)
}

/// The entries up to `most`, the end of the file, or a closing remark.
fn entries(scanner: &mut Scanner<'_>, most: usize) -> Result<Listing, Error> {
    let mut listing = Listing::default();
    while listing.entries.len() < most {
        scanner.skip_lines(|line| line.split_whitespace().next() == Some("c"));
        let is_data = |line: &str| line.contains(|c: char| c.is_ascii_digit());
        let Some(line) = scanner.next_line_if(is_data) else {
            break;
        };
        let (line, attributes) = line
            .split_once('{')
            .map_or((line, None), |(line, rest)| (line, Some(rest)));
        let mut words = scanner.words(line).skip_while(|&word| word == "e");
        let [a, b, weight, more] = std::array::from_fn(|_| words.next().unwrap_or(""));
        if b.is_empty() || !more.is_empty() || is_prose(a) {
            return Err(scanner.error(format!(
                "expected two indices and perhaps a weight, but found {}; nodes with names need the header `source,target`",
                crate::text::quote(line.trim())
            )));
        }
        let weight = match attributes {
            Some(attributes) => attribute_weight(attributes).ok_or_else(|| {
                scanner.error("the edge has attributes, but none is called `weight`")
            })?,
            None => weight,
        };
        listing.push(scanner, [a, b, weight])?;
    }
    if listing.entries.is_empty() {
        scanner.next_line();
        return Err(scanner.error("expected a line of two indices and perhaps a weight; nodes with names need the header `source,target`"));
    }
    Ok(listing)
}

/// The weight in NetworkX's `{'weight': 3}`, which is 1 in `{}`.
fn attribute_weight(attributes: &str) -> Option<&str> {
    if attributes.trim_start().starts_with('}') {
        return Some("1");
    }
    let (_, value) = attributes
        .split_once("'weight':")
        .or_else(|| attributes.split_once("\"weight\":"))?;
    value
        .split([',', '}'])
        .next()
        .map(str::trim)
        .filter(|weight| !weight.is_empty())
}
