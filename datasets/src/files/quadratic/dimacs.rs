//! Files with a program line: DIMACS graphs and qbsolv's QUBOs.

use volery_engine::limits;

use super::listing::Listing;
use crate::files::scanner::{Scanner, is_prose};
use crate::{Error, Format, text};

/// The format that a line such as `p edge 800 19176` announces. Any words may stand above it.
pub(super) fn announced(scanner: &Scanner<'_>) -> Option<Format> {
    let mut top = scanner.lines().take_while(|line| is_prose(line));
    top.find_map(|line| program(scanner, line))
}

fn program(scanner: &Scanner<'_>, line: &str) -> Option<Format> {
    let mut words = scanner.words(line);
    words.next().filter(|word| word.eq_ignore_ascii_case("p"))?;
    match words.next()?.to_ascii_lowercase().as_str() {
        "qubo" => Some(Format::Qubo),
        "edge" | "edges" | "col" | "cut" | "maxcut" | "sp" => Some(Format::MaxCut),
        _ => None,
    }
}

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Listing, Error> {
    let start = scanner.clone();
    scanner.skip_lines(|line| program(&start, line).is_none());
    let expected = || "`p edge NODES EDGES` or `p qubo 0 SIZE DIAGONAL OTHERS`".into();
    let [_, kind, third, fourth, diagonal, others] = scanner.row(4, expected)?;
    let mut listing = Listing::default();
    let count = if kind.eq_ignore_ascii_case("qubo") {
        listing.size = Some(scanner.count(fourth, "variables", limits::BITS)?);
        listing.from_zero = true;
        let diagonal = scanner.index(diagonal, "the number of terms")?;
        diagonal.saturating_add(scanner.index(others, "the number of terms")?)
    } else {
        listing.size = Some(scanner.count(third, "nodes", limits::BITS)?);
        scanner.index(fourth, "the number of entries")?
    };
    let count = scanner.count(&count.to_string(), "entries", limits::TERMS)?;
    let mut node_lines = 0;
    while let Some(line) = scanner.next_line() {
        let mut words = scanner.words(line);
        match std::array::from_fn::<_, 5, _>(|_| words.next().unwrap_or("")) {
            [first, ..] if first.starts_with(['c', 'C']) => {}
            _ if !line.contains(|c: char| c.is_ascii_digit()) => {}
            ["n" | "N", ..] => node_lines += 1,
            ["e" | "E" | "a" | "A", a, b, weight, ""] | [a, b, weight, "", ""] if !b.is_empty() => {
                listing.push(&mut scanner, [a, b, weight])?;
            }
            _ => {
                let found = text::quote(text::trim(line));
                return Err(scanner.error(format!(
                    "expected two indices and perhaps a weight, but found {found}"
                )));
            }
        }
    }
    listing.check_count(&scanner, count)?;
    if node_lines > 0 {
        let lines = text::counted(node_lines, "line");
        listing.notices.push(format!(
            "a cut has no use for the weights of nodes, so {lines} with `n` had no effect"
        ));
    }
    Ok(listing)
}
