//! Cuts a table that is too wide into blocks, each of which repeats the first column.

use std::ops::Range;

/// The fewest runs of columns that each fit in `room` beside the first, as even as they can be.
pub(super) fn blocks(widths: &[f64], room: f64) -> Vec<Range<usize>> {
    let fewest = filled(widths, room);
    let narrower = (50..100).map(|percent| filled(widths, room * f64::from(percent) / 100.0));
    let mut even = narrower.filter(|blocks| blocks.len() == fewest.len());
    even.next().unwrap_or(fewest)
}

fn filled(widths: &[f64], room: f64) -> Vec<Range<usize>> {
    let (mut blocks, mut start, mut used) = (Vec::new(), 1, widths[0]);
    for (column, width) in widths.iter().enumerate().skip(1) {
        if used + width > room && column > start {
            blocks.push(start..column);
            (start, used) = (column, widths[0]);
        }
        used += width;
    }
    blocks.push(start..widths.len());
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_block_is_left_with_a_single_column() {
        assert_eq!(blocks(&[10.0; 9], 80.0), [1..5, 5..9]);
        assert_eq!(blocks(&[10.0, 99.0, 10.0], 80.0), [1..2, 2..3]);
    }
}
