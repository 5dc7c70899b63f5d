//! The fields of format 2 that several objectives need.

use prost::Message;
use volery_engine::pareto::{FrontPoint, Goal, MAX_OBJECTIVES, ObjectiveSpace, max_points};
use volery_engine::{Bits, Direction};

use super::messages;

const MAX_GOALS_BYTES: usize = 1 << 16;

pub(super) fn put_space(space: &ObjectiveSpace, instance: &mut messages::Instance) {
    let named = |it: &Goal| (it.name.clone(), it.direction == Direction::Minimise);
    let (names, are_minimised) = space.goals.iter().map(named).unzip();
    instance.goals = messages::Goals {
        names,
        are_minimised,
    }
    .encode_to_vec();
    instance.reference_point = space.reference_point.clone();
    instance.exact_front = space.exact_front.concat();
}

pub(super) fn space(stored: &messages::Instance) -> Result<Option<ObjectiveSpace>, String> {
    if stored.goals.is_empty() {
        return Ok(None);
    }
    let goals = Some(&stored.goals[..]).filter(|it| it.len() <= MAX_GOALS_BYTES);
    let goals = goals.and_then(|it| messages::Goals::decode(it).ok());
    let goals = goals.ok_or("an instance's objectives cannot be read")?;
    let goal = |(name, is_minimised): (&String, bool)| match is_minimised {
        true => Goal::minimise(name),
        false => Goal::maximise(name),
    };
    let points = stored.exact_front.chunks(goals.names.len().max(1));
    let space = ObjectiveSpace {
        goals: goals
            .names
            .iter()
            .zip(goals.are_minimised)
            .map(goal)
            .collect(),
        reference_point: stored.reference_point.clone(),
        // One too many is enough to be refused.
        exact_front: (points
            .take(ObjectiveSpace::MAX_EXACT_POINTS + 1)
            .map(Vec::from))
        .collect(),
    };
    space.check().map_err(|fault| fault.to_string())?;
    Ok(Some(space))
}

pub(super) fn put_front(front: &[FrontPoint], record: &mut messages::Record) {
    for point in front {
        record.front_values.extend(&point.values);
        record.front_words.extend(point.bits.words());
    }
}

pub(super) fn front(stored: &messages::Record) -> Option<Vec<FrontPoint>> {
    let (values, words) = (&stored.front_values, &stored.front_words);
    if values.is_empty() && words.is_empty() {
        return Some(Vec::new());
    }
    let (bits, width) = (stored.bits as usize, (stored.bits as usize).div_ceil(64));
    let count = words.len().checked_div(width)?;
    let objectives = values.len().checked_div(count)?;
    let is_whole = (count * width, count * objectives) == (words.len(), values.len());
    (is_whole && (2..=MAX_OBJECTIVES).contains(&objectives) && count <= max_points(2, 1))
        .then_some(())?;
    let point = |(values, words): (&[f64], &[u64])| {
        Some(FrontPoint::new(
            values.to_vec(),
            Bits::from_words(bits, words.to_vec())?,
        ))
    };
    values
        .chunks(objectives)
        .zip(words.chunks(width))
        .map(point)
        .collect()
}
