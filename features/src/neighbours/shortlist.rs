//! Finds, for each query, a few candidates among which its nearest must be.
//!
//! Each lane of a vector holds a query, and candidates pass by in groups. Their *closeness*,
//! q·c − |c|²/2, costs one multiply-add for each feature and falls as the distance grows. It is
//! rough, and differs between processors, but the list allows for its greatest possible error. The
//! vote then works in `f64`, so results do not depend on it. No distance is kept past its vector of
//! queries, which keeps memory linear in the rows.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Fallback, Level, f32x16};

use super::points::Point;
use super::space::{Space, Subset};

/// Points in a block: the lanes of a vector.
pub(super) const BLOCK: usize = 16;
/// Candidates that are kept or passed over together.
const GROUP: usize = 8;
/// Features that are summed apart, so that rounding does not pile up over thousands of them.
const STRETCH: usize = 128;
/// Covers what underflows.
const TINY: f32 = 1e-30;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Block([f32; BLOCK]);

/// Points, laid out for the kernel.
pub(super) struct Panel {
    len: usize,
    numbers: usize,
    width: usize,
    /// By block, and then by feature. Numbers come before categories.
    cells: Vec<Block>,
    /// −|c|²/2. Past the last point it is −∞.
    offsets: Vec<f32>,
    /// Rising.
    folds: Vec<f32>,
    /// What two different categories add to a closeness.
    mismatch: f32,
}

impl Panel {
    pub fn new(space: &Space, subset: &Subset, points: &[Point]) -> Self {
        let (numbers, padded) = (subset.numbers.len(), points.len().next_multiple_of(BLOCK));
        let columns: Vec<&[f32]> = subset.columns(space).map(|it| &it.rough[..]).collect();
        let mut cells = Vec::with_capacity(columns.len() * padded / BLOCK);
        let mut offsets = Vec::with_capacity(padded);
        for block in points.chunks(BLOCK) {
            let mut squares = [0.0_f64; BLOCK];
            for (at, column) in columns.iter().enumerate() {
                let mut values = [0.0; BLOCK];
                for (value, point) in values.iter_mut().zip(block) {
                    *value = column[point.place as usize];
                }
                if at < numbers {
                    (squares.iter_mut().zip(values))
                        .for_each(|(sum, it)| *sum += f64::from(it * it));
                }
                cells.push(Block(values));
            }
            offsets.extend(squares[..block.len()].iter().map(|sum| (-0.5 * sum) as f32));
        }
        offsets.resize(padded, f32::NEG_INFINITY);
        let mut folds: Vec<f32> = points.iter().map(|point| point.fold as f32).collect();
        folds.resize(padded, folds.last().copied().unwrap_or(0.0));
        Self {
            len: points.len(),
            numbers,
            width: columns.len(),
            cells,
            offsets,
            folds,
            mismatch: (-0.5 * space.mismatch) as f32,
        }
    }

    #[inline(always)]
    fn block_of(&self, point: usize) -> &[Block] {
        &self.cells[point / BLOCK * self.width..][..self.width]
    }
}

/// The vectors to use.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Vectors {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Portable,
}

impl Vectors {
    /// The best that this processor has, up to the one that the engine calls `name`.
    pub fn named(name: &str) -> Self {
        let level = Level::new();
        let offered = [
            #[cfg(target_arch = "x86_64")]
            (level.as_avx512().map(Self::Avx512)).filter(|_| name == "avx512"),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Self::Neon),
        ];
        let best = offered.into_iter().flatten().next();
        best.filter(|_| name != "scalar").unwrap_or(Self::Portable)
    }
}

/// A search for the nearest candidates outside each query's own fold.
pub(super) struct Shortlist<'a> {
    pub queries: &'a Panel,
    pub candidates: &'a Panel,
    pub neighbours: usize,
    pub vectors: Vectors,
}

/// A group that may hold some query's neighbour.
#[derive(Clone, Copy)]
struct Kept<S: Simd> {
    closeness: [f32x16<S>; GROUP],
    closest: f32x16<S>,
    first: usize,
}

type Visit<'a> = &'a mut dyn FnMut(usize, &[u32]);

impl Shortlist<'_> {
    /// Shows `visit` each of the `queries`, which start at a block, with its list in rising order.
    pub fn each(&self, queries: Range<usize>, visit: Visit<'_>) {
        match self.vectors {
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512(simd) => self.enter::<_, 8>(simd, queries, visit),
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx2(simd) => self.enter::<_, 4>(simd, queries, visit),
            #[cfg(target_arch = "aarch64")]
            Vectors::Neon(simd) => self.enter::<_, 4>(simd, queries, visit),
            Vectors::Portable => self.enter::<_, 1>(Fallback::new(), queries, visit),
        }
    }

    /// The registers hold the sums of `TILE` candidates at once.
    fn enter<S: Simd, const TILE: usize>(&self, simd: S, queries: Range<usize>, visit: Visit<'_>) {
        let zero = f32x16::splat(simd, 0.0);
        let unused = Kept {
            closeness: [zero; GROUP],
            closest: zero,
            first: 0,
        };
        let mut kept = vec![unused; self.candidates.len.div_ceil(GROUP)];
        let mut best = vec![zero; self.neighbours];
        let mut hits = vec![(0, 0); kept.len() * GROUP];
        let mut lists: [Vec<u32>; BLOCK] = std::array::from_fn(|_| Vec::with_capacity(64));
        for first in queries.clone().step_by(BLOCK) {
            let found = simd.vectorize(
                #[inline(always)]
                || {
                    let (count, floor) = self.sweep::<S, TILE>(simd, first, &mut best, &mut kept);
                    sift(&kept[..count], floor, &mut hits)
                },
            );
            let used = BLOCK.min(queries.end - first);
            for &(candidate, mask) in &hits[..found] {
                let mut mask = mask & ((1 << used) - 1);
                while mask != 0 {
                    lists[mask.trailing_zeros() as usize].push(candidate);
                    mask &= mask - 1;
                }
            }
            for (lane, list) in lists[..used].iter_mut().enumerate() {
                visit(first + lane, list);
                list.clear();
            }
        }
    }

    /// Passes every candidate by the block of queries that starts at `first`. Returns how many
    /// groups it kept, and a closeness that every neighbour reaches.
    #[inline(always)]
    fn sweep<S: Simd, const TILE: usize>(
        &self,
        simd: S,
        first: usize,
        best: &mut [f32x16<S>],
        kept: &mut [Kept<S>],
    ) -> (usize, f32x16<S>) {
        let (queries, candidates) = (self.queries, self.candidates);
        let (asked, own) = (queries.block_of(first), &queries.folds[first..][..BLOCK]);
        let (own_folds, nowhere) = (
            f32x16::from_slice(simd, own),
            f32x16::splat(simd, f32::NEG_INFINITY),
        );
        // If a sum is rounded m times, a closeness errs by less than 1.75 (m + 4) ε (|q|² + d²),
        // where the squared distance d² is |q|² less twice the closeness. Two such errors can add up.
        let (numbers, categories) = (queries.numbers, queries.width - queries.numbers);
        let roundings = numbers.min(STRETCH) + numbers / STRETCH + categories;
        let slack = 4.0 * (roundings + 8) as f32 * f32::EPSILON;
        // Where a needless candidate costs the vote much, each one counts towards the floor.
        let is_wide = 4 * queries.width > candidates.len;
        let offsets = f32x16::from_slice(simd, &queries.offsets[first..][..BLOCK]);
        let (slope, base) = (1.0 + 2.0 * slack, offsets * (4.0 * slack) - TINY);
        // What lies past the last query takes no candidate.
        let base = (offsets.simd_eq(nowhere)).select(f32x16::splat(simd, f32::MAX), base);

        best.fill(nowhere);
        let (mut count, mut floor) = (0, f32x16::splat(simd, f32::MIN));
        let groups = (candidates.folds.as_chunks::<GROUP>().0.iter())
            .zip(candidates.offsets.as_chunks::<GROUP>().0);
        for (start, (folds, offsets)) in (0..candidates.len).step_by(GROUP).zip(groups) {
            let (lowest, highest) = (folds[0], folds[GROUP - 1]);
            if lowest >= own[BLOCK - 1] && highest <= own[0] {
                continue;
            }
            let shares_a_fold = lowest <= own[BLOCK - 1] && highest >= own[0];
            let (group, offered, mut closest) =
                (&mut kept[count], candidates.block_of(start), nowhere);
            for at in (0..GROUP / TILE).map(|tile| tile * TILE) {
                let mut sums = [nowhere; TILE];
                for (sum, &offset) in sums.iter_mut().zip(&offsets[at..]) {
                    *sum = f32x16::splat(simd, offset);
                }
                self.add_products(simd, asked, offered, (start & GROUP) + at, &mut sums);
                if shares_a_fold {
                    for (sum, &fold) in sums.iter_mut().zip(&folds[at..]) {
                        *sum = own_folds.simd_eq(fold).select(nowhere, *sum);
                    }
                }
                for (closeness, sum) in group.closeness[at..].iter_mut().zip(sums) {
                    (*closeness, closest) = (sum, closest.max(sum));
                }
            }
            (group.closest, group.first) = (closest, start);
            count += usize::from(closest.simd_ge(floor).any_true());

            // The k closest groups hold k candidates, so no neighbour is further than their last.
            let mut last = nowhere;
            for &(mut passing) in if is_wide {
                &group.closeness
            } else {
                std::slice::from_ref(&closest)
            } {
                for held in best.iter_mut() {
                    (last, passing) = (held.max(passing), held.min(passing));
                    *held = last;
                }
            }
            floor = last.mul_add(slope, base).max(f32::MIN);
        }
        (count, floor)
    }

    /// Adds each feature's part for the candidates that start at `lane` of the block `offered`.
    #[inline(always)]
    fn add_products<S: Simd, const TILE: usize>(
        &self,
        simd: S,
        asked: &[Block],
        offered: &[Block],
        lane: usize,
        sums: &mut [f32x16<S>; TILE],
    ) {
        let Panel {
            numbers, mismatch, ..
        } = *self.candidates;
        let (asked, offered) = (asked.split_at(numbers), offered.split_at(numbers));
        let first = numbers.min(STRETCH);
        add_stretch(simd, &asked.0[..first], &offered.0[..first], lane, sums);
        for (asked, offered) in asked.0[first..]
            .chunks(STRETCH)
            .zip(offered.0[first..].chunks(STRETCH))
        {
            let mut parts = [f32x16::splat(simd, 0.0); TILE];
            add_stretch(simd, asked, offered, lane, &mut parts);
            for (sum, part) in sums.iter_mut().zip(parts) {
                *sum += part;
            }
        }
        for (query, candidate) in asked.1.iter().zip(offered.1) {
            let query = f32x16::load_array_ref(simd, &query.0);
            for (sum, &code) in sums.iter_mut().zip(&candidate.0[lane..][..TILE]) {
                *sum = query.simd_eq(code).select(*sum, *sum + mismatch);
            }
        }
    }
}

#[inline(always)]
fn add_stretch<S: Simd, const TILE: usize>(
    simd: S,
    asked: &[Block],
    offered: &[Block],
    lane: usize,
    sums: &mut [f32x16<S>; TILE],
) {
    for (query, candidate) in asked.iter().zip(offered) {
        let query = f32x16::load_array_ref(simd, &query.0);
        for (sum, &value) in sums.iter_mut().zip(&candidate.0[lane..][..TILE]) {
            *sum = query.mul_add(value, *sum);
        }
    }
}

/// Writes each candidate that reaches the floor in some lane, with those lanes, and counts them.
#[inline(always)]
fn sift<S: Simd>(kept: &[Kept<S>], floor: f32x16<S>, hits: &mut [(u32, u32)]) -> usize {
    let mut found = 0;
    for group in kept {
        if group.closest.simd_ge(floor).any_true() {
            for (member, closeness) in group.closeness.iter().enumerate() {
                let lanes = closeness.simd_ge(floor).to_bitmask() as u32;
                hits[found] = ((group.first + member) as u32, lanes);
                found += usize::from(lanes != 0);
            }
        }
    }
    found
}
