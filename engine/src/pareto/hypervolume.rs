//! The exact hypervolume: the size of the region that some point dominates and that dominates the
//! reference point.
//!
//! It is swept along the last objective. Each point adds the part of its box that the earlier ones
//! leave free, which is a hypervolume in one objective less (While, Bradstreet and Barone, 2012).

use super::Values;
use super::point::{covers, in_order};

/// Points that are no better than `reference` in some objective add nothing. The order of the
/// points changes no bit of the result.
pub(crate) fn volume(
    points: impl Iterator<Item = Values>,
    reference: &Values,
    objectives: usize,
) -> f64 {
    let boxes = points.map(|point| std::array::from_fn(|at| point[at] - reference[at]));
    let mut boxes: Vec<Values> = boxes
        .filter(|sides: &Values| sides[..objectives].iter().all(|&side| side > 0.0))
        .collect();
    let last = objectives - 1;
    boxes.sort_unstable_by(|a, b| b[last].total_cmp(&a[last]).then_with(|| in_order(a, b)));
    let mut levels: Vec<Level> = (0..objectives).map(|_| Level::default()).collect();
    of_boxes(&boxes, &mut levels)
}

/// The memory of one depth of the recursion.
#[derive(Default)]
struct Level {
    /// The boxes so far that no other covers without the swept side, by their falling next side.
    standing: Vec<Values>,
    clipped: Vec<Values>,
    stairs: Vec<[f64; 2]>,
}

/// The boxes are by their falling last side, and there is a level for each side.
fn of_boxes(boxes: &[Values], levels: &mut [Level]) -> f64 {
    let Some((level, deeper)) = levels.split_last_mut() else {
        return 0.0;
    };
    let last = deeper.len();
    match boxes {
        [] => return 0.0,
        [only] => return only[..=last].iter().product(),
        _ if last == 1 => return area(boxes),
        _ if last == 2 => return space(boxes, &mut level.stairs),
        _ => {}
    }
    let (standing, clipped, mut total) = (&mut level.standing, &mut level.clipped, 0.0);
    standing.clear();
    for own in boxes {
        if standing.iter().any(|other| covers(other, own, last)) {
            continue;
        }
        clipped.clear();
        for other in standing.iter() {
            let common = std::array::from_fn(|at| smaller(own[at], other[at]));
            // Three sides are swept faster than they are sifted.
            if last > 3 {
                if clipped.iter().any(|it| covers(it, &common, last)) {
                    continue;
                }
                clipped.retain(|it| !covers(&common, it, last));
            }
            clipped.push(common);
        }
        total += own[last] * (own[..last].iter().product::<f64>() - of_boxes(clipped, deeper));
        standing.retain(|other| !covers(own, other, last));
        let place = standing.partition_point(|other| other[last - 1] >= own[last - 1]);
        standing.insert(place, *own);
    }
    total
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

fn area(boxes: &[Values]) -> f64 {
    let (mut reached, mut total) = (0.0, 0.0);
    for &[width, height, ..] in boxes {
        if width > reached {
            total += (width - reached) * height;
            reached = width;
        }
    }
    total
}

/// `stairs` is the outline of the boxes so far, by rising width and so by falling height.
fn space(boxes: &[Values], stairs: &mut Vec<[f64; 2]>) -> f64 {
    let mut total = 0.0;
    stairs.clear();
    for &[width, height, depth, ..] in boxes {
        let end = stairs.partition_point(|step| step[0] < width);
        let mut floor = stairs.get(end).map_or(0.0, |step| step[1]);
        if floor >= height {
            continue;
        }
        let (mut start, mut right, mut added) = (end, width, 0.0);
        loop {
            let [left, top] = start
                .checked_sub(1)
                .map_or([0.0, f64::MAX], |at| stairs[at]);
            added += (right - left) * (height - floor);
            if top > height {
                break;
            }
            (start, right, floor) = (start - 1, left, top);
        }
        let end = end + usize::from(stairs.get(end).is_some_and(|step| step[0] == width));
        stairs.splice(start..end, [[width, height]]);
        total += added * depth;
    }
    total
}
