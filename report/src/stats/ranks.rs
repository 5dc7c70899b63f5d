//! Ranks with ties averaged.

/// The ranks of a list, 1 for its smallest item.
pub(crate) struct Ranks {
    /// The rank of each item, in the list's order.
    pub(crate) of: Vec<f64>,
    /// The size of each group of equal items, from the smallest.
    pub(crate) ties: Vec<usize>,
}

impl Ranks {
    pub(crate) fn new<T: PartialOrd>(items: &[T]) -> Self {
        let mut order: Vec<usize> = (0..items.len()).collect();
        // Not `total_cmp`, which would part 0.0 from -0.0. No source lets a NaN through.
        order.sort_by(|&a, &b| {
            items[a]
                .partial_cmp(&items[b])
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let mut ranks = Self {
            of: vec![0.0; items.len()],
            ties: Vec::new(),
        };
        let mut below = 0;
        for group in order.chunk_by(|&a, &b| items[a] == items[b]) {
            for &index in group {
                ranks.of[index] = below as f64 + (group.len() + 1) as f64 / 2.0;
            }
            below += group.len();
            ranks.ties.push(group.len());
        }
        ranks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_share_the_mean_of_their_places() {
        let ranks = Ranks::new(&[7.0, 0.0, 9.0, -0.0, 7.0, 7.0]);
        assert_eq!(ranks.of, [4.0, 1.5, 6.0, 1.5, 4.0, 4.0]);
        assert_eq!(ranks.ties, [2, 3, 1]);
    }
}
