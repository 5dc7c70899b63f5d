//! What NSGA-II and NSGA-III share: parents and their children compete by layers of domination.

use super::breeding::{self, Breeder};
use crate::pareto::{Point, Sorter};
use crate::{Bits, Rng, Search, Settings, Stop};

/// Where the two differ.
pub(super) trait Selection {
    /// Reorders `ranked`, whose first `size` then survive. It comes by rising rank, and within a
    /// rank by falling first objective.
    fn survive(&mut self, pool: &Pool<'_>, ranked: &mut [usize], size: usize, rng: &mut Rng);

    /// Whether the survivor at `a` wins a tournament against that at `b`.
    fn wins(&self, pool: &Pool<'_>, a: usize, b: usize) -> bool;
}

pub(super) struct Pool<'a> {
    pub points: &'a [Point],
    pub ranks: &'a [usize],
}

pub(super) fn evolve(
    mut selection: impl Selection,
    settings: &Settings,
    search: &mut Search<'_>,
) -> Result<(), Stop> {
    let (mut members, mut points) = breeding::start(settings, search)?;
    let (size, mut breeder) = (members.len(), Breeder::new(settings, search.bits()));
    let mut children = vec![Bits::zeros(search.bits()); size.next_multiple_of(2)];
    let mut measured = vec![Point::default(); size];
    let (mut sorter, mut ranked) = (Sorter::default(), Vec::with_capacity(2 * size));
    loop {
        search.next_iteration()?;
        rank(&points, &mut sorter, &mut ranked);
        let pool = Pool {
            points: &points,
            ranks: &sorter.ranks,
        };
        selection.survive(&pool, &mut ranked, size, search.rng());
        for [first, second] in children.as_chunks_mut().0 {
            let rng = search.rng();
            let parents = [(); 2].map(|()| {
                let [a, b] = [(); 2].map(|()| ranked[rng.below(size)]);
                &members[if selection.wins(&pool, b, a) { b } else { a }]
            });
            breeder.cross(parents, [first, second], rng);
            breeder.mutate(first, rng);
            breeder.mutate(second, rng);
            search.checkpoint(first.len())?;
        }
        search.measure_batch(&mut children[..size], &mut measured)?;
        // The children take the places of those that did not survive.
        members.resize_with(2 * size, || Bits::zeros(search.bits()));
        points.resize(2 * size, Point::default());
        ranked.extend(ranked.len()..2 * size);
        for ((child, point), &place) in children.iter_mut().zip(&measured).zip(&ranked[size..]) {
            breeder.recent.note(child);
            std::mem::swap(&mut members[place], child);
            points[place] = *point;
        }
    }
}

/// Copies of a feasible point rank last, since on bits they would soon fill the population.
fn rank(points: &[Point], sorter: &mut Sorter, ranked: &mut Vec<usize>) {
    sorter.sort(points);
    for pair in sorter.order.windows(2) {
        if points[pair[0]].is_feasible() && points[pair[0]] == points[pair[1]] {
            sorter.ranks[pair[1]] = sorter.ranks[pair[0]] + points.len();
        }
    }
    ranked.clone_from(&sorter.order);
    ranked.sort_by_key(|&index| sorter.ranks[index]);
}
