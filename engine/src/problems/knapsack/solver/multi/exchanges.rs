//! Ranks the exchanges within a small core of items, by the excess over the capacities that each
//! would leave. Weights are scaled to 16 bits, and a lane holds those of two rows.
//!
//! There is a row for each constraint, one for the profit forgone, and one for the reduced profit
//! forgone. That last has never any room, so it is a plain charge.

use super::guide::Guide;
use super::packing::Packing;
use crate::problems::knapsack::solver::model::Model;
use crate::simd::{Block, Isa, LANES, each_lane};

/// The core has this many places for packed items, and as many for unpacked ones.
pub(super) const PLACES: usize = 32;
const BLOCKS: usize = PLACES / LANES;
/// The packed items that a move tries to exchange.
const FEW: usize = 4;
/// The rows in a vector.
const ROWS: usize = 2 * LANES;
/// What the scaled ranges of all rows add up to. No sum of excesses passes twice that.
const TOTAL_RANGE: f32 = 32_000.0;
/// The level of a row that is exactly full.
const FULL: u16 = 1 << 15;
const PLACE_NUMBERS: [Block<u32>; BLOCKS] = {
    let (mut blocks, mut place) = ([Block([0; LANES]); BLOCKS], 0);
    while place < PLACES {
        blocks[place / LANES].0[place % LANES] = place as u32;
        place += 1;
    }
    blocks
};

/// A number for each place of one side.
type Places = [Block<u32>; BLOCKS];

/// Thirty-two rows. What they weigh is counted from the lightest item, since an exchange sees only
/// differences.
#[derive(Clone)]
struct Band {
    /// Each member's weights.
    members: [Block<u32>; 2 * PLACES],
    /// The same by pairs of rows, for the packed items.
    packed: [Places; LANES],
    /// The same for the others, with the rows' ranges added, so that no allowance is negative.
    unpacked: [Places; LANES],
    /// The pairs of rows in use.
    pairs: usize,
    /// What a unit of each row counts for.
    scales: [f32; ROWS],
    ranges: Block<u32>,
    /// More room than this makes no difference to an exchange.
    ample: Block<u32>,
    /// A likely item to enter, counted as in `unpacked`.
    typical: Block<u32>,
    /// The room in each row, plus `FULL`.
    levels: Block<u32>,
    /// Scratch: the weights that a step compares with.
    limits: [Block<u32>; FEW],
}

pub(super) struct Exchanges {
    bands: Vec<Band>,
    /// The member at each place.
    pub packed: [u8; PLACES],
    pub unpacked: [u8; PLACES],
    /// Scratch: each member's weights in each band, before scaling.
    unscaled: Vec<[f32; ROWS]>,
}

/// For each item that may enter, the best exchange: its excess, then the two places in a byte each.
pub(super) struct Ranks<I: Isa>([I::U; BLOCKS]);

#[inline(always)]
fn paired(halves: [u16; ROWS]) -> Block<u32> {
    // Row `r` shares a lane with its neighbour, so that few rows need few lanes.
    Block(each_lane(|lane| {
        u32::from(halves[2 * lane]) | u32::from(halves[2 * lane + 1]) << 16
    }))
}

#[inline(always)]
fn twice<I: Isa>(isa: I, half: u16) -> I::U {
    isa.splat_u(u32::from(half) * 0x1_0001)
}

/// The sum of a lane's halves, in its upper half.
#[inline(always)]
fn folded<I: Isa>(isa: I, sums: I::U) -> I::U {
    isa.and(
        isa.add_u(sums, isa.shift_left(sums, 16)),
        isa.splat_u(0xffff_0000),
    )
}

impl Exchanges {
    pub fn new(model: &Model) -> Self {
        let (rows, blank) = (model.constraints() + 2, Block::default());
        let band = |first: usize| Band {
            members: [blank; _],
            packed: [[blank; _]; _],
            unpacked: [[blank; _]; _],
            pairs: (rows - first).min(ROWS).div_ceil(2),
            scales: [0.0; _],
            ranges: blank,
            ample: blank,
            typical: blank,
            levels: blank,
            limits: [blank; _],
        };
        Self {
            bands: (0..rows).step_by(ROWS).map(band).collect(),
            packed: [0; _],
            unpacked: [0; _],
            unscaled: vec![[0.0; ROWS]; 2 * PLACES * rows.div_ceil(ROWS)],
        }
    }

    /// Takes the members, of which the first half are packed. `None` weighs nothing.
    #[inline(always)]
    pub fn load<I: Isa>(
        &mut self,
        isa: I,
        model: &Model,
        members: &[Option<u32>; 2 * PLACES],
        guide: &Guide,
        charge: f64,
    ) {
        let (count, constraints) = (self.bands.len(), model.constraints());
        for (member, weights) in members.iter().zip(self.unscaled.chunks_exact_mut(count)) {
            let weights = weights.as_flattened_mut();
            let Some(item) = member.map(|item| item as usize) else {
                weights.fill(0.0);
                continue;
            };
            for (out, &weight) in weights.iter_mut().zip(model.weights(item)) {
                *out = weight as f32;
            }
            weights[constraints] = -model.profits[item] as f32;
            weights[constraints + 1] = -guide.reduced_profits[item] as f32;
        }
        let mut penalties = guide.penalties.iter().copied().chain([1.0, charge]);
        let mut total = f32::MIN_POSITIVE;
        for (index, band) in self.bands.iter_mut().enumerate() {
            band.scales
                .fill_with(|| penalties.next().unwrap_or(0.0) as f32);
            let [low, high] = extent(isa, &self.unscaled[index..], count);
            (0..ROWS).for_each(|row| total += band.scales[row] * (high[row] - low[row]));
        }
        for (index, band) in self.bands.iter_mut().enumerate() {
            band.scales = each_lane(|row| band.scales[row] / total * TOTAL_RANGE);
            band.scale(isa, &self.unscaled[index..], count);
        }
        let charged = constraints + 1;
        self.bands[charged / ROWS].ample.0[charged % ROWS / 2] &= 0xffff_0000 >> (charged % 2 * 16);
        self.packed = each_lane(|place| place as u8);
        self.unpacked = each_lane(|place| (PLACES + place) as u8);
    }

    /// Takes the room from an exact packing, which should earn `target`.
    #[inline(always)]
    pub fn measure(&mut self, packing: &Packing, target: i64) {
        let mut rooms = packing
            .room
            .iter()
            .copied()
            .chain([packing.profit - target]);
        for band in &mut self.bands {
            let mut levels = [u16::MAX; ROWS];
            for ((level, scale), room) in levels.iter_mut().zip(band.scales).zip(&mut rooms) {
                *level = (room as f32 * scale + (f32::from(FULL) + 0.5)) as u16;
            }
            band.levels = paired(levels);
        }
    }

    /// Whether no row is short of room by more than `error` units.
    #[inline(always)]
    pub fn may_fit<I: Isa>(&self, isa: I, error: u16) -> bool {
        let mut fitting = u16::MAX;
        for band in &self.bands {
            let short = isa.sub_halves(twice(isa, FULL - error), isa.load_u(&band.levels));
            fitting &= isa.at_most_u(short, isa.splat_u(0));
        }
        fitting == u16::MAX
    }

    /// Ranks the exchanges of the few packed items that make the most room for a typical one.
    #[inline(always)]
    pub fn rank<I: Isa>(&mut self, isa: I) -> Ranks<I> {
        const AT_ONCE: usize = 2;
        let leaving = self.likely_to_leave(isa);
        for band in &mut self.bands {
            let room = band.room(isa);
            for (limits, place) in band.limits.iter_mut().zip(leaving) {
                let freed = &band.members[usize::from(self.packed[place]) % (2 * PLACES)];
                *limits = isa.store_u(isa.add_halves(room, isa.load_u(freed)));
            }
        }
        let mut ranks = [isa.splat_u(u32::MAX); BLOCKS];
        for first in (0..FEW).step_by(AT_ONCE) {
            let mut sums = [[isa.splat_u(0); BLOCKS]; AT_ONCE];
            for band in &self.bands {
                for (pair, weights) in band.unpacked[..band.pairs.min(LANES)].iter().enumerate() {
                    for (few, sums) in sums.iter_mut().enumerate() {
                        let allowance = isa.splat_u(band.limits[first + few].0[pair]);
                        for (sum, weights) in sums.iter_mut().zip(weights) {
                            *sum = isa.add_u(*sum, isa.sub_halves(isa.load_u(weights), allowance));
                        }
                    }
                }
            }
            for (few, sums) in sums.into_iter().enumerate() {
                let place = isa.splat_u((leaving[first + few] as u32) << 8);
                for (rank, sum) in ranks.iter_mut().zip(sums) {
                    *rank = isa.min_u(*rank, isa.xor(folded(isa, sum), place));
                }
            }
        }
        for (rank, places) in ranks.iter_mut().zip(&PLACE_NUMBERS) {
            *rank = isa.xor(*rank, isa.load_u(places));
        }
        Ranks(ranks)
    }

    #[inline(always)]
    fn likely_to_leave<I: Isa>(&mut self, isa: I) -> [usize; FEW] {
        let mut sums = [isa.splat_u(0); BLOCKS];
        for band in &mut self.bands {
            band.limits[0] = isa.store_u(isa.sub_halves(isa.load_u(&band.typical), band.room(isa)));
            for (weights, &need) in band.packed[..band.pairs.min(LANES)]
                .iter()
                .zip(&band.limits[0].0)
            {
                for (sum, weights) in sums.iter_mut().zip(weights) {
                    *sum = isa.add_u(*sum, isa.sub_halves(isa.splat_u(need), isa.load_u(weights)));
                }
            }
        }
        for (sum, places) in sums.iter_mut().zip(&PLACE_NUMBERS) {
            *sum = isa.xor(folded(isa, *sum), isa.load_u(places));
        }
        // The best in each group of places serves as well as the best few of all, and comes sooner.
        let mut least = sums[0];
        for &sum in &sums[1..] {
            least = isa.min_u(least, sum);
        }
        let mut best = [u32::MAX; FEW];
        for group in isa.store_u(least).0.as_chunks::<FEW>().0 {
            best = each_lane(|few| best[few].min(group[few]));
        }
        each_lane(|few| best[few] as usize % PLACES)
    }

    #[inline(always)]
    pub fn exchange<I: Isa>(&mut self, isa: I, leaving: usize, entering: usize) {
        let (left, entered) = (self.packed[leaving], self.unpacked[entering]);
        (self.packed[leaving], self.unpacked[entering]) = (entered, left);
        let [left, entered] = [left, entered].map(|member| usize::from(member) % (2 * PLACES));
        for band in &mut self.bands {
            let (freed, taken) = (
                isa.load_u(&band.members[left]),
                isa.load_u(&band.members[entered]),
            );
            let levels = isa.sub_halves(isa.load_u(&band.levels), isa.sub_halves(taken, freed));
            band.levels = isa.store_u(isa.add_halves(levels, isa.sub_halves(freed, taken)));
            band.seat(entered, leaving, left, entering);
        }
    }
}

impl Band {
    #[inline(always)]
    fn scale<I: Isa>(&mut self, isa: I, unscaled: &[[f32; ROWS]], step: usize) {
        let ([low, high], scales) = (extent(isa, unscaled, step), self.scales);
        self.ranges = scaled(&high, &low, &scales);
        let mut sums = [0.0; ROWS];
        for (member, weights) in self.members.iter_mut().zip(unscaled.iter().step_by(step)) {
            *member = scaled(weights, &low, &scales);
            sums = each_lane(|row| sums[row] + weights[row]);
        }
        let mean = scaled(
            &each_lane(|row| sums[row] / (2 * PLACES) as f32),
            &low,
            &scales,
        );
        let ranges = isa.load_u(&self.ranges);
        self.typical = isa.store_u(isa.add_halves(ranges, isa.load_u(&mean)));
        self.ample = isa.store_u(isa.add_halves(ranges, ranges));
        for place in 0..PLACES {
            self.seat(place, place, PLACES + place, place);
        }
    }

    /// Copies one member to a packed place, and another to an unpacked one.
    #[inline(always)]
    fn seat(&mut self, packed: usize, at: usize, unpacked: usize, other: usize) {
        let (at, other) = (at % PLACES, other % PLACES);
        for pair in 0..self.pairs.min(LANES) {
            self.packed[pair][at / LANES].0[at % LANES] = self.members[packed].0[pair];
            self.unpacked[pair][other / LANES].0[other % LANES] =
                self.members[unpacked].0[pair].wrapping_add(self.ranges.0[pair]);
        }
    }

    /// The room in each row, plus its range.
    #[inline(always)]
    fn room<I: Isa>(&self, isa: I) -> I::U {
        let lowest = isa.sub_halves(twice(isa, FULL), isa.load_u(&self.ranges));
        isa.min_halves(
            isa.sub_halves(isa.load_u(&self.levels), lowest),
            isa.load_u(&self.ample),
        )
    }
}

#[inline(always)]
fn scaled(weights: &[f32; ROWS], low: &[f32; ROWS], scales: &[f32; ROWS]) -> Block<u32> {
    // Adding 1.5 × 2^23 leaves the rounded number in the low bits, and vectorises.
    paired(each_lane(|row| {
        ((weights[row] - low[row]) * scales[row] + 12_582_912.0).to_bits() as u16
    }))
}

/// The least and the greatest in each row, among zero and every `step`th of the weights.
#[inline(always)]
fn extent<I: Isa>(isa: I, weights: &[[f32; ROWS]], step: usize) -> [[f32; ROWS]; 2] {
    let mut ends = [[0.0; ROWS]; 2];
    for half in [0, 1] {
        let (mut low, mut high) = (isa.splat_f(0.0), isa.splat_f(0.0));
        for weights in weights.iter().step_by(step) {
            let weights = isa.load_f(&Block(weights.as_chunks().0[half]));
            (low, high) = (isa.min_f(low, weights), isa.max_f(high, weights));
        }
        ends[0].as_chunks_mut().0[half] = isa.store_f(low).0;
        ends[1].as_chunks_mut().0[half] = isa.store_f(high).0;
    }
    ends
}

impl<I: Isa> Ranks<I> {
    /// The places of the best exchange that `is_allowed`.
    #[inline(always)]
    pub fn best(
        &self,
        isa: I,
        is_allowed: impl Fn(usize, usize) -> bool,
    ) -> Option<(usize, usize)> {
        let mut passed = 0;
        for _ in 0..PLACES {
            // The ranks that were passed wrap around, and so come last.
            let mut least = isa.splat_u(u32::MAX);
            for ranks in self.0 {
                least = isa.min_u(least, isa.sub_u(ranks, isa.splat_u(passed)));
            }
            let rank = isa.least_u(least).wrapping_add(passed);
            let (leaving, entering) = ((rank >> 8) as usize % PLACES, rank as usize % PLACES);
            if is_allowed(leaving, entering) {
                return Some((leaving, entering));
            }
            passed = rank.wrapping_add(1);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alarm::Alarm;
    use crate::conformance::samples::random_knapsack;
    use crate::problems::knapsack::solver::relaxation::{Prices, Programme, Relaxation};
    use crate::simd::same_everywhere;

    #[test]
    fn each_exchange_is_ranked_by_its_exact_excess_in_any_number_of_bands() {
        for constraints in [3, 30, 31, 70] {
            let knapsack = random_knapsack(2 * PLACES, constraints, 1000, 5);
            let rows: Vec<usize> = (0..constraints).collect();
            let model = Model::select(knapsack.data(), (0..2 * PLACES).collect(), &rows);
            let (programme, mut prices) = (Programme::new(&model, Alarm::NEVER), Prices::default());
            let mut relaxation = Relaxation::whole(&programme);
            relaxation.solve(&programme, 0, &mut prices);
            let guide = Guide::new(&programme, &relaxation, &prices);
            let mut start = Packing::empty(&model);
            start.assign(&model, 0..PLACES);
            start.room.fill(100);
            let target = start.profit + 50;

            let (ranks, scales) = same_everywhere(|| {
                let mut core = Exchanges::new(&model);
                let ranks = vectorised!(|isa| {
                    core.load(
                        isa,
                        &model,
                        &each_lane(|item| Some(item as u32)),
                        &guide,
                        0.0,
                    );
                    core.measure(&start, target);
                    core.exchange(isa, 3, 7);
                    core.exchange(isa, 3, 7);
                    core.rank(isa).0.map(|ranks| isa.store_u(ranks).0)
                });
                (
                    ranks,
                    Vec::from_iter(core.bands.iter().flat_map(|band| band.scales)),
                )
            });
            for &rank in ranks.as_flattened() {
                let mut next = start.clone();
                next.flip(&model, (rank >> 8) as usize % PLACES);
                next.flip(&model, PLACES + rank as usize % PLACES);
                let rooms = next.room.iter().copied().chain([next.profit - target]);
                let excess = |(room, scale): (i64, &f32)| (-room).max(0) as f32 * scale;
                let exact: f32 = rooms.zip(&scales).map(excess).sum();
                let error = (exact - (rank >> 16) as f32).abs();
                assert!(
                    error <= 1.5 * (constraints + 1) as f32,
                    "{constraints}: {exact}, {error}"
                );
            }
        }
    }
}
