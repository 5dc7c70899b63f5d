//! `auto` on a knapsack with several profits.
//!
//! Greedy packings for many weighings of the objectives outline the front. Then a point of the front
//! is taken again and again, with a *core* of its most doubtful items: the worst that it packs and
//! the best that it leaves, by a ranking that suits it. Every way to pack the core is tried.

use super::Table;
use super::packer::Packer;
use super::rankings::Ranking;
use crate::pareto::Point;
use crate::{Bits, Rng, Search, Stop};

/// The most items of a core on each side. Small cores are quick, so they come first.
const MAX_SIDE: usize = 7;
/// How many rankings a point chooses from, at most.
const MAX_TRIES: usize = 24;

pub(super) fn run(table: &Table, search: &mut Search<'_>) -> Result<(), Stop> {
    let mut core = Core {
        table,
        packer: Packer::new(table),
        items: Vec::new(),
        remaining: Vec::new(),
    };
    let empty = Bits::zeros(table.items);
    for ranking in table.rankings() {
        search.spend(1)?;
        core.packer.move_to(&empty);
        for &item in &ranking.items[..ranking.worthwhile] {
            if table.fits(&core.packer.totals, table.row(item as usize)) {
                core.packer.flip(item as usize);
            }
        }
        core.offer(search);
    }
    loop {
        search.next_iteration()?;
        let count = search.front_len();
        let drawn = search.rng().below(count);
        core.packer.move_to(search.front_member(drawn).0);
        // Each point should have had its turns at one size before the next is tried.
        let widest = 2 + (1 + search.iterations() / count as u64).ilog2() as usize;
        let rng = search.rng();
        let ranking = core.packer.ranking(1 + rng.below(MAX_TRIES), rng);
        let is_whole = core.choose(ranking, widest.min(MAX_SIDE), rng);
        core.try_from(0, None, search)?;
        if is_whole {
            return Ok(());
        }
        search.checkpoint(table.items)?;
    }
}

struct Core<'a> {
    table: &'a Table,
    packer: Packer<'a>,
    items: Vec<usize>,
    /// For each place in `items`, the sum of the rows from there on.
    remaining: Vec<i64>,
}

impl Core<'_> {
    /// Unpacks a new core, and says whether that is all the items there are.
    fn choose(&mut self, ranking: &Ranking, widest: usize, rng: &mut Rng) -> bool {
        let (table, width) = (self.table, self.table.width());
        self.items.clear();
        if table.items <= 2 * MAX_SIDE {
            self.items.extend(0..table.items);
        } else {
            // A low chance reaches items that a ranking takes to be settled.
            let chance = 1.0 / (1.0 + 4.0 * rng.unit() * rng.unit()).powi(2);
            let sides = [(); 2].map(|()| 2 + rng.below(widest - 1));
            let (all, packed) = (
                ranking.items.iter().map(|&it| it as usize),
                &self.packer.packed,
            );
            let worst = (all.clone().rev()).filter(|&it| packed.get(it) && rng.chance(chance));
            self.items.extend(worst.take(sides[0]));
            let best = all.filter(|&it| !packed.get(it) && rng.chance(chance));
            self.items.extend(best.take(sides[1]));
        }
        // With the heaviest first, the choices that cannot fit or leave room end early.
        let first_weight = |&item: &usize| table.row(item)[table.goals.len()];
        (self.items).sort_by_key(|item| std::cmp::Reverse(first_weight(item)));
        self.remaining.clear();
        self.remaining.resize((self.items.len() + 1) * width, 0);
        for (place, &item) in self.items.iter().enumerate().rev() {
            let (own, later) = self.remaining[place * width..].split_at_mut(width);
            own.copy_from_slice(&later[..width]);
            table.add(own, item, 1);
            if self.packer.packed.get(item) {
                self.packer.flip(item);
            }
        }
        self.items.len() == table.items
    }

    /// Tries the packings of the core's items from `place` on, at an evaluation each. `left_out` is
    /// the lightest so far that does no harm: a packing with room for it is not worth a look.
    fn try_from(
        &mut self,
        place: usize,
        left_out: Option<usize>,
        search: &mut Search<'_>,
    ) -> Result<(), Stop> {
        let table = self.table;
        if let Some(left_out) = left_out {
            let rest = &self.remaining[place * table.width()..][..table.width()];
            let mut loads = (self.packer.totals.iter().zip(rest).zip(table.row(left_out)))
                .skip(table.goals.len())
                .zip(&table.capacities);
            if loads.all(|(((load, rest), own), capacity)| load + rest + own <= *capacity) {
                return Ok(());
            }
        }
        let Some(&item) = self.items.get(place) else {
            search.spend(1)?;
            self.offer(search);
            return Ok(());
        };
        if table.fits(&self.packer.totals, table.row(item)) {
            self.packer.flip(item);
            self.try_from(place + 1, left_out, search)?;
            self.packer.flip(item);
        }
        self.try_from(
            place + 1,
            Some(item).filter(|&it| table.is_harmless(it)).or(left_out),
            search,
        )
    }

    #[inline]
    fn offer(&self, search: &mut Search<'_>) {
        let mut point = Point {
            count: self.table.units.len(),
            ..Point::default()
        };
        let gains = self.packer.totals.iter().zip(&self.table.units);
        for (value, (&gain, unit)) in point.all.iter_mut().zip(gains) {
            *value = gain as f64 / unit;
        }
        search.offer_point(&point, |kept| kept.copy_from(&self.packer.packed));
    }
}
