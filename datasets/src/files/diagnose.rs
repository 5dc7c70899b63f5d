//! Says why a file fits no layout.

use super::scanner::{Scanner, is_prose};
use super::{InstanceFile, quadratic};
use crate::{Error, Format, text};

/// The likeliest cause, or `None` for what seems a table with other headings. `faults` has what
/// each layout tripped over, with `max-cut` standing for all lists of entries.
pub(super) fn cause(
    file: &InstanceFile<'_>,
    start: &Scanner<'_>,
    faults: Vec<(Format, Error)>,
) -> Option<Error> {
    let has_title = start.lines().next().is_some_and(is_prose);
    let mut numbers = start.clone();
    numbers.skip_lines(is_prose);
    let refuse = |message: String| Some(Error::at_line(&file.name, numbers.line(), message));
    let widths: Vec<usize> = numbers
        .lines()
        .take(12)
        .map(|line| quadratic::width(&numbers, line))
        .collect();
    let is_even = widths.iter().all(|&width| width == widths[0]);
    if file.options.needs_table() && (has_title || is_even) {
        return None;
    }
    if quadratic::is_dense(start) {
        return refuse(
            "the file is a full matrix; set `format` to \"qubo\" to minimise x'Qx, to \"bqp\" to maximise it, or to \"max-cut\" if it holds a graph's weights".to_owned(),
        );
    }
    let is_one_column =
        || widths.len() > 1 && start.lines().filter(|line| is_prose(line)).count() == 1;
    if has_title && is_even && (widths.first() != Some(&1) || is_one_column()) {
        return None;
    }
    if is_even && widths.len() > 1 && lacks_header(&numbers, widths[0]) {
        let miscount = match widths[0] {
            2 => format!(
                ", or else its first line miscounts the {} below it",
                numbers.lines().count() - 1
            ),
            _ => String::new(),
        };
        return refuse(format!(
            "the file has no header{miscount}. Above items, add a line that names the columns, such as `profit,weight`; for a graph's edges or a QUBO's terms, set `format` to \"max-cut\" or \"qubo\""
        ));
    }
    let likeliest = resemblance(&numbers, &widths);
    let tried = likeliest.map(|format| {
        if format.is_quadratic() {
            Format::MaxCut
        } else {
            format
        }
    });
    match (
        likeliest,
        faults
            .into_iter()
            .find(|&(format, _)| Some(format) == tried),
    ) {
        (Some(format), Some((_, fault))) => Some(fault.noting(format_args!(
            "read as `{format}`: {}; if that is wrong, set `format`",
            format.layout()
        ))),
        _ if has_title => None,
        _ => refuse(format!(
            "the file has no header with `profit` and `weight`, and fits no other layout; add one, or set `format` to one of {} to see where it departs from that",
            text::list(Format::names())
        )),
    }
}

/// The first two numbers of each line, or `None` if a line has anything else there.
fn two_columns(numbers: &Scanner<'_>) -> Option<Vec<[f64; 2]>> {
    let mut scanner = numbers.clone();
    let row = |line| {
        let mut words = numbers.words(line);
        let mut next = || Some(scanner.number(words.next()?).ok()?.to_f64());
        Some([next()?, next()?])
    };
    numbers.lines().map(row).collect()
}

/// Whether the first line is like the others, where a header would count them.
fn lacks_header(numbers: &Scanner<'_>, width: usize) -> bool {
    if width != 2 {
        return width == 3;
    }
    let rows = two_columns(numbers).unwrap_or_default();
    let Some((first, below)) = rows.split_first() else {
        return false;
    };
    let is_usual = |column: usize| {
        let others = || below.iter().map(|row| row[column]);
        first[column] <= 2.0
            || (others().any(|other| other <= 3.0 * first[column])
                && others().any(|other| 3.0 * other >= first[column]))
    };
    let counts = first[0] == below.len() as f64;
    let is_no_count = first[0] == 0.0 || first[0].fract() != 0.0;
    let is_csv = numbers
        .lines()
        .next()
        .is_some_and(|line| numbers.has_separator(line));
    !counts
        && (is_no_count
            || is_csv
            || ((first[0] > 2.0 || first[1] <= 4.0) && is_usual(0) && is_usual(1)))
}

/// The layout whose fault is worth reporting, by the widths of the first lines.
fn resemblance(numbers: &Scanner<'_>, widths: &[usize]) -> Option<Format> {
    let (&first, below) = widths.split_first()?;
    let usual = below
        .iter()
        .copied()
        .max_by_key(|&width| below.iter().filter(|&&other| other == width).count());
    let has_diagonal = || {
        numbers.lines().skip(1).any(|line| {
            let mut words = numbers.words(line);
            words.next() == words.next()
        })
    };
    let lists_nodes = || {
        let rows = two_columns(numbers).unwrap_or_default();
        rows.split_first().is_some_and(|(&[nodes, _], below)| {
            below.len() as f64 > nodes && below.as_flattened().iter().all(|&node| node <= nodes)
        })
    };
    Some(match (first, below.first(), usual) {
        (2, _, Some(2)) if lists_nodes() => Format::MaxCut,
        (2, _, None | Some(1 | 2)) => Format::Pairs,
        (2, _, Some(3)) if has_diagonal() => Format::Qubo,
        (2, _, Some(3)) => Format::MaxCut,
        (2, ..) => Format::Sac94,
        (1, Some(1), Some(1 | 2)) if below.contains(&2) => Format::Kplib,
        (1, Some(2), Some(3)) => Format::Bqp,
        (1, _, Some(3)) => Format::Indexed,
        (1, Some(3), _) => Format::Orlib,
        (1, _, _) if widths.len() <= 5 && below.iter().any(|&width| width > 1) => Format::Kreher,
        (3, ..) if usual != Some(3) => Format::OrlibSingle,
        _ => return None,
    })
}
