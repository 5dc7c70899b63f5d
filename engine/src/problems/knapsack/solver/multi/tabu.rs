//! Tabu search over exchanges of one packed for one unpacked item, within a small core of items.
//!
//! After Vasquez and Hao (2001), the search minimises the excess over the capacities, treats "earn
//! more than the best so far" as one more constraint, and never returns to a packing. A charge for
//! going against the reduced profits keeps it near the relaxation. All exchanges are ranked at once
//! in 16-bit lanes. That only steers the search: what it keeps is checked in exact integers.

use std::array::from_fn;

use super::guide::Guide;
use super::packing::Packing;
use crate::Rng;
use crate::problems::knapsack::solver::model::Model;

/// The core has this many places for packed items, and as many for unpacked ones.
const PLACES: usize = 32;
/// Places on each side that start empty. An exchange with one adds or drops an item.
const EMPTY_PLACES: usize = 2;
/// A search ends after this many moves without an improvement, or this many in all.
const PATIENCE: u64 = 200;
const MAX_MOVES: u64 = 2000;
const VISITED_BITS: usize = 1 << 17;
/// Marks an exchange that has been ruled out. No sum of lanes reaches it.
const BARRED: i16 = i16::MAX;

type Lanes = [i16; PLACES];

/// The core's packed or unpacked items.
struct Side {
    items: [Option<usize>; PLACES],
    /// Random numbers, whose exclusive or stands for a packing.
    keys: [u64; PLACES],
    /// Scaled weights: a row for each constraint, one for the profit forgone, and one for the
    /// reduced profit forgone.
    rows: Vec<Lanes>,
}

pub(super) struct Tabu<'a> {
    model: &'a Model,
    packed: Side,
    unpacked: Side,
    /// What a unit of each row counts for in the lanes.
    scales: Vec<f64>,
    /// The largest scaled weight in each row.
    ceilings: Vec<i16>,
    /// The scaled room in each row, within its ceiling either way.
    rooms: Vec<i16>,
    /// For each row and packed place, the weight that may enter if that place's item leaves.
    allowances: Vec<Lanes>,
    visited: Vec<u64>,
}

impl<'a> Tabu<'a> {
    pub fn new(model: &'a Model) -> Self {
        let rows = model.constraints() + 2;
        let side = || Side {
            items: [None; PLACES],
            keys: [0; PLACES],
            rows: vec![[0; PLACES]; rows],
        };
        Self {
            model,
            packed: side(),
            unpacked: side(),
            scales: vec![0.0; rows],
            ceilings: vec![0; rows],
            rooms: vec![0; rows],
            allowances: vec![[0; PLACES]; rows],
            visited: vec![0; VISITED_BITS / 64],
        }
    }

    /// Makes the core of the first of `candidates` that find a place.
    pub fn choose_core(
        &mut self,
        start: &Packing,
        candidates: impl Iterator<Item = usize> + Clone,
        guide: &Guide,
        rng: &mut Rng,
    ) {
        for (side, state) in [(&mut self.packed, true), (&mut self.unpacked, false)] {
            let mut items = candidates
                .clone()
                .filter(|&item| start.bits.get(item) == state);
            side.items = from_fn(|place| {
                if place < EMPTY_PLACES {
                    None
                } else {
                    items.next()
                }
            });
            side.keys = side.items.map(|item| item.map_or(0, |_| rng.next_u64()));
        }
        self.visited.fill(0);

        let (model, constraints) = (self.model, self.model.constraints());
        let weight = |item: Option<usize>, row: usize| match (item, row.checked_sub(constraints)) {
            (None, _) => 0.0,
            (Some(item), None) => model.weights(item)[row] as f64,
            (Some(item), Some(0)) => -model.profits[item] as f64,
            (Some(item), Some(_)) => -guide.reduced_profits[item],
        };
        // An exchange sees only differences, so each row may be shifted to start at zero.
        let core = [self.packed.items, self.unpacked.items];
        let extent = |row| {
            let weights = core.as_flattened().iter().map(|&item| weight(item, row));
            weights.fold((0.0f64, 0.0f64), |(low, high), weight| {
                (low.min(weight), high.max(weight))
            })
        };
        // No one charge on reduced profits suits every knapsack, so each search draws its own.
        let charge = 0.04 + 0.4 * rng.unit() * rng.unit();
        let penalties = guide
            .penalties
            .iter()
            .copied()
            .chain([1.0, charge])
            .enumerate();
        let total: f64 = penalties
            .clone()
            .map(|(row, penalty)| (penalty, extent(row)))
            .map(|(penalty, (low, high))| penalty * (high - low))
            .sum();
        for (row, penalty) in penalties {
            let (scale, (low, high)) = (penalty * f64::from(BARRED - 1) / total, extent(row));
            self.scales[row] = scale;
            self.ceilings[row] = (scale * (high - low)) as i16;
            for side in [&mut self.packed, &mut self.unpacked] {
                side.rows[row] = side
                    .items
                    .map(|item| (scale * (weight(item, row) - low)) as i16);
            }
        }
    }

    /// Moves `current` about, and copies it to `best` whenever it fits and earns more. Returns the
    /// work done.
    pub fn search(&mut self, current: &mut Packing, best: &mut Packing) -> u64 {
        let moves = vectorised!(|_isa| {
            let (mut moves, mut last_move, mut hash) = (0, PATIENCE, 0);
            while moves < last_move {
                moves += 1;
                self.visited[hash as usize % VISITED_BITS / 64] |= 1 << (hash % 64);
                let offsets = self.work_out_allowances(current, best.profit + 1);
                let Some((leaving, entering)) = self.best_exchange(&offsets, hash) else {
                    break;
                };
                hash ^= self.packed.keys[leaving] ^ self.unpacked.keys[entering];
                self.exchange(current, leaving, entering);
                if current.profit > best.profit && current.is_feasible() {
                    best.copy_from(current);
                    last_move = MAX_MOVES.min(moves + PATIENCE);
                }
            }
            moves
        });
        moves * (500 + 45 * self.scales.len() as u64)
    }

    /// A row's excess after an exchange is max(entering, allowance) - allowance. Only the first
    /// term needs a lane for each pair. Returns the sum of the second for each packed place.
    #[inline(always)]
    fn work_out_allowances(&mut self, current: &Packing, target: i64) -> [i32; PLACES] {
        let constraints = current.room.len();
        let scaled = |room: i64, scale: f64, ceiling: i16| {
            // Adding 1.5 × 2^52 leaves the rounded number in the low bits, and vectorises.
            let (room, ceiling) = (room as f64 * scale, f64::from(ceiling));
            let room = if room < ceiling { room } else { ceiling };
            let room = if room > -ceiling { room } else { -ceiling };
            (room + 6_755_399_441_055_744.0).to_bits() as i16
        };
        let rows = current.room.iter().zip(&self.scales).zip(&self.ceilings);
        for (out, ((&room, &scale), &ceiling)) in self.rooms.iter_mut().zip(rows) {
            *out = scaled(room, scale, ceiling);
        }
        self.rooms[constraints] = scaled(
            current.profit - target,
            self.scales[constraints],
            self.ceilings[constraints],
        );
        self.rooms[constraints + 1] = -self.ceilings[constraints + 1];

        let mut sums = [0i16; PLACES];
        let rows = self.packed.rows.iter().zip(&self.rooms).zip(&self.ceilings);
        for (out, ((weights, &room), &ceiling)) in self.allowances.iter_mut().zip(rows) {
            let allowances: Lanes =
                from_fn(|place| room.saturating_add(weights[place]).min(ceiling));
            sums = from_fn(|place| sums[place].wrapping_add(allowances[place]));
            *out = allowances;
        }
        sums.map(i32::from)
    }

    /// The places of the exchange that leaves the least excess and leads somewhere new.
    #[inline(always)]
    fn best_exchange(&self, offsets: &[i32; PLACES], hash: u64) -> Option<(usize, usize)> {
        const AT_ONCE: usize = 4;
        let mut sums = [[0; PLACES]; PLACES];
        for (group, sums) in sums.as_chunks_mut::<AT_ONCE>().0.iter_mut().enumerate() {
            let mut group_sums = [[0i16; PLACES]; AT_ONCE];
            for (weights, allowances) in self.unpacked.rows.iter().zip(&self.allowances) {
                for (sum, &allowance) in group_sums
                    .iter_mut()
                    .zip(&allowances.as_chunks::<AT_ONCE>().0[group])
                {
                    *sum = from_fn(|lane| sum[lane].wrapping_add(weights[lane].max(allowance)));
                }
            }
            *sums = group_sums;
        }

        // The low bits of a rank hold its place, so that one minimum gives both.
        let least = |sums: &Lanes| {
            sums.iter()
                .fold(u16::MAX, |least, &sum| least.min(sum as u16)) as i16
        };
        let rank = |sum: i16, place: usize| match sum {
            BARRED => i32::MAX,
            _ => (i32::from(sum) - offsets[place]) * PLACES as i32 + place as i32,
        };
        let mut leasts = [0; PLACES];
        for (out, sums) in leasts.iter_mut().zip(&sums) {
            *out = least(sums);
        }
        let mut ranks: [i32; PLACES] = from_fn(|place| rank(leasts[place], place));
        loop {
            let lowest = ranks
                .iter()
                .fold(i32::MAX, |lowest, &rank| lowest.min(rank));
            if lowest == i32::MAX {
                return None;
            }
            let leaving = lowest as usize % PLACES;
            let lanes: Lanes = from_fn(|lane| {
                if sums[leaving][lane] == leasts[leaving] {
                    lane as i16
                } else {
                    BARRED
                }
            });
            let entering = least(&lanes) as usize % PLACES;
            let next = hash ^ self.packed.keys[leaving] ^ self.unpacked.keys[entering];
            if self.visited[next as usize % VISITED_BITS / 64] >> (next % 64) & 1 == 0 {
                return Some((leaving, entering));
            }
            sums[leaving] = from_fn(|lane| {
                if lane as i16 == entering as i16 {
                    BARRED
                } else {
                    sums[leaving][lane]
                }
            });
            leasts[leaving] = least(&sums[leaving]);
            ranks[leaving] = rank(leasts[leaving], leaving);
        }
    }

    #[inline(always)]
    fn exchange(&mut self, current: &mut Packing, leaving: usize, entering: usize) {
        let (packed, unpacked) = (&mut self.packed, &mut self.unpacked);
        for item in [packed.items[leaving], unpacked.items[entering]]
            .into_iter()
            .flatten()
        {
            current.flip(self.model, item);
        }
        std::mem::swap(&mut packed.items[leaving], &mut unpacked.items[entering]);
        std::mem::swap(&mut packed.keys[leaving], &mut unpacked.keys[entering]);
        for (packed, unpacked) in packed.rows.iter_mut().zip(&mut unpacked.rows) {
            std::mem::swap(&mut packed[leaving], &mut unpacked[entering]);
        }
    }
}
