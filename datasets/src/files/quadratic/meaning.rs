//! Turns a listing into the graph or the function that a format makes of it.

use std::collections::HashSet;

use volery_engine::{Direction, limits};

use super::listing::{Entry, Listing, distinct};
use crate::Format;
use crate::files::draft::{Content, Draft, Pairs};
use crate::text::counted;

/// Up to this many numbers that a list skips are kept as bits, so that bit k is node k.
const KEPT_GAPS: usize = 100;

/// A line, and what is wrong on it.
type Fault = (usize, String);

pub(super) fn draft(listing: &Listing, format: Format) -> Result<Draft, Fault> {
    let mut notices = listing.notices.clone();
    let numbering = Numbering::of(listing, &mut notices)?;
    let entries = match format {
        Format::MaxCut => edges(listing, &mut notices),
        _ => terms(listing, format)?,
    };
    let pairs = Pairs {
        bits: numbering.bits,
        ends: entries
            .iter()
            .map(|entry| entry.pair().map(|index| numbering.bit(index)).into())
            .collect(),
        weights: entries.iter().map(|entry| entry.weight).collect(),
    };
    let (bits, size) = (pairs.bits, distinct(pairs.ends.iter()).len());
    let function = |kind: &str, variable: &str| {
        format!(
            "{kind} of {} and {}",
            counted(bits, variable),
            counted(size, "term")
        )
    };
    let (content, description) = match format {
        Format::MaxCut => (
            Content::MaxCut(pairs),
            format!(
                "the cut of a graph of {} and {}",
                counted(bits, "node"),
                counted(size, "edge")
            ),
        ),
        _ if listing.has_spins => {
            notices.push(
                "the variables are spins: a bit of 0 stands for -1, and a bit of 1 for +1"
                    .to_owned(),
            );
            (
                Content::Ising(pairs, Direction::Minimise),
                function("an Ising model", "spin"),
            )
        }
        Format::Bqp => (
            Content::Qubo(pairs, Direction::Maximise),
            function("a QUBO", "variable"),
        ),
        _ => (
            Content::Qubo(pairs, Direction::Minimise),
            function("a QUBO", "variable"),
        ),
    };
    let mut draft = Draft::new(content);
    (draft.interpretation.content, draft.interpretation.notices) = (description, notices);
    Ok(draft)
}

/// Which bit each index has.
struct Numbering {
    bits: usize,
    first: usize,
    /// The indices in the order of their bits, where gaps are closed.
    renumbered: Option<Vec<usize>>,
}

impl Numbering {
    fn of(listing: &Listing, notices: &mut Vec<String>) -> Result<Self, Fault> {
        let indices = listing.indices();
        let (used, highest) = (indices.len(), indices.last().copied().unwrap_or(0));
        let first =
            usize::from(!listing.from_zero && indices.first().is_some_and(|&lowest| lowest > 0));
        let span = (highest - first).saturating_add(1);
        let gaps = span.saturating_sub(used);
        let line_of = |index: usize| {
            let entry = listing
                .entries
                .iter()
                .find(|entry| entry.pair()[1] >= index);
            entry.map_or((1, index), |entry| (entry.line, entry.pair()[1]))
        };
        let bits = match listing.size {
            Some(size) if span <= size => Some(size),
            Some(size) if used == size && !listing.from_zero => None,
            Some(size) => {
                let (line, index) = line_of(size + first);
                return Err((
                    line,
                    format!(
                        "the index {index} is outside {first} to {}",
                        size - 1 + first
                    ),
                ));
            }
            None if used > limits::BITS => {
                return Err((
                    line_of(highest).0,
                    format!(
                        "there are more nodes or variables than the limit of {}",
                        limits::BITS
                    ),
                ));
            }
            None if span > limits::BITS || gaps > used.max(KEPT_GAPS) => None,
            None => {
                if gaps > 0 {
                    notices.push(format!("no line mentions {gaps} of the numbers from {first} to {highest}; each has a bit all the same"));
                }
                Some(span)
            }
        };
        if bits.is_none() {
            notices.push(format!("the {used} numbers in use run up to {highest} with gaps, so only they have bits, in rising order"));
        }
        Ok(Self {
            bits: bits.unwrap_or(used),
            first,
            renumbered: bits.is_none().then_some(indices),
        })
    }

    fn bit(&self, index: usize) -> u32 {
        match &self.renumbered {
            Some(indices) => indices.partition_point(|&other| other < index) as u32,
            None => (index - self.first) as u32,
        }
    }
}

/// The entries without the lower triangle, for a listing that has both.
fn one_way(listing: &Listing) -> Vec<Entry> {
    let is_upper = |entry: &&Entry| entry.ends[0] <= entry.ends[1];
    listing.entries.iter().filter(is_upper).copied().collect()
}

fn edges(listing: &Listing, notices: &mut Vec<String>) -> Vec<Entry> {
    let mut edges = if listing.is_mirrored() {
        notices.push("every edge is listed in both directions, and counts once".to_owned());
        one_way(listing)
    } else {
        listing.entries.clone()
    };
    if let Some(first) = edges.iter().find(|edge| edge.is_diagonal()) {
        let loops = counted(
            edges.iter().filter(|edge| edge.is_diagonal()).count(),
            "self-loop",
        );
        notices.push(format!(
            "a loop is never cut, so {loops} had no effect (from line {})",
            first.line
        ));
    }
    edges.retain(|edge| !edge.is_diagonal());
    let mut seen = HashSet::new();
    let (once, again): (Vec<Entry>, Vec<Entry>) =
        edges.iter().partition(|edge| seen.insert(edge.pair()));
    let Some(first) = again.first() else {
        return edges;
    };
    let repeats = format!(
        "{} (from line {})",
        counted(again.len(), "repeat"),
        first.line
    );
    if listing.counts_pairs {
        notices.push(format!(
            "the header counts each edge once, so {repeats} had no effect"
        ));
        return once;
    }
    notices.push(format!(
        "parallel edges, in either direction, were added up: {repeats}"
    ));
    edges
}

fn terms(listing: &Listing, format: Format) -> Result<Vec<Entry>, Fault> {
    let first_line = listing.entries.first().map_or(1, |entry| entry.line);
    if listing.is_unweighted {
        return Err((
            first_line,
            "the weight is missing; without weights, only `max-cut` fits".to_owned(),
        ));
    }
    if listing.has_spins && format == Format::Bqp {
        return Err((
            first_line,
            "the variables are spins, which `bqp` does not have; set `format` to \"qubo\""
                .to_owned(),
        ));
    }
    if format != Format::Bqp && !listing.is_half {
        return Ok(listing.entries.clone());
    }
    let mut terms = if listing.is_mirrored() {
        one_way(listing)
    } else {
        listing.entries.clone()
    };
    let mut seen = HashSet::new();
    for term in &mut terms {
        if !seen.insert(term.pair()) && !listing.is_half {
            let [a, b] = term.ends;
            return Err((
                term.line,
                format!(
                    "the pair {a} {b} is listed twice, and the matrix is not symmetric; list each pair once, or set `format` to \"qubo\" to add them up"
                ),
            ));
        }
        if !term.is_diagonal() {
            let doubled = term.weight.units.checked_mul(2);
            term.weight.units = doubled.ok_or((term.line, "the weight is too large".to_owned()))?;
        }
    }
    Ok(terms)
}
