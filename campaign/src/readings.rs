//! How the files of a plan's instances were read, in words.

use volery_datasets::Interpretation;
use volery_datasets::text::{printable, quote};
use volery_engine::Direction;
use volery_families::Notes;

use crate::Instance;

/// A file with more instances is described as a whole.
const MAX_LISTED: usize = 4;

/// How a file, or one of its instances, was read.
#[derive(Debug, PartialEq)]
pub struct Reading {
    /// The file, with the instance's name where it has several.
    pub source: String,
    /// The kind of its problems.
    pub kind: String,
    /// Its layout, size and direction. What is no instance file has none.
    pub read_as: Option<String>,
    /// What was left out, rounded or decided.
    pub notices: Vec<String>,
}

/// A layout, size and direction as one phrase.
pub fn read_as(format: &str, content: &str, direction: Direction) -> String {
    let direction = match direction {
        Direction::Maximise => "maximised",
        Direction::Minimise => "minimised",
    };
    match content {
        "" => format!("`{format}`, {direction}"),
        _ => format!("`{format}`: {}, {direction}", printable(content)),
    }
}

/// The same for an instance, whose direction may be only that of a hypervolume.
fn instance_read_as(format: &str, content: &str, instance: &Instance) -> String {
    match instance.objectives {
        Some(_) => format!("`{format}`: {}", printable(content)),
        None => read_as(format, content, instance.direction),
    }
}

/// What there is to say about the files of some instances, in their order.
pub fn readings<'a>(instances: impl IntoIterator<Item = &'a Instance>) -> Vec<Reading> {
    let noted: Vec<(&Instance, Interpretation)> = instances
        .into_iter()
        .filter_map(|instance| Some((instance, Notes::decode(instance.details())?.interpretation)))
        .collect();
    let same_file = |(a, a_read): &(&Instance, Interpretation),
                     (b, b_read): &(&Instance, Interpretation)| {
        (&a.origin, &a_read.format, a.direction) == (&b.origin, &b_read.format, b.direction)
    };
    let mut readings = Vec::new();
    for file in noted.chunk_by(same_file) {
        let (first, Interpretation { format, .. }) = &file[0];
        let source = printable(&first.origin);
        if format.is_empty() || file.len() > MAX_LISTED {
            let bits = || file.iter().map(|(instance, _)| instance.bits);
            let content = match (bits().min(), bits().max()) {
                (Some(least), Some(most)) if least < most => {
                    format!("{} instances of {least} to {most} bits", file.len())
                }
                _ => format!("{} instances of {} bits", file.len(), first.bits),
            };
            readings.push(Reading {
                source,
                kind: first.spec.kind.clone(),
                read_as: (!format.is_empty()).then(|| instance_read_as(format, &content, first)),
                notices: merged_notices(file),
            });
            continue;
        }
        readings.extend(file.iter().map(|(instance, read)| Reading {
            source: match file.len() {
                1 => source.clone(),
                _ => format!("{source} ({})", printable(&instance.name)),
            },
            kind: instance.spec.kind.clone(),
            read_as: Some(instance_read_as(format, &read.content, instance)),
            notices: read.notices.clone(),
        }));
    }
    readings.retain(|reading| reading.read_as.is_some() || !reading.notices.is_empty());
    readings
}

/// Each notice once. One that holds for only some of an instance file names the first of them.
fn merged_notices(file: &[(&Instance, Interpretation)]) -> Vec<String> {
    let mut found: Vec<(&String, &Instance, usize)> = Vec::new();
    let mut places = std::collections::HashMap::new();
    for (instance, read) in file {
        for notice in &read.notices {
            let place = *places.entry(notice).or_insert_with(|| {
                found.push((notice, instance, 0));
                found.len() - 1
            });
            found[place].2 += 1;
        }
    }
    let is_shared = file[0].1.format.is_empty();
    let spelled = |(notice, first, count): (&String, &Instance, usize)| match count {
        _ if is_shared || count == file.len() => notice.clone(),
        1 => format!("in {}, {notice}", quote(&first.name)),
        _ => format!("in {} and {} more, {notice}", quote(&first.name), count - 1),
    };
    found.into_iter().map(spelled).collect()
}

#[cfg(test)]
mod tests {
    use volery_datasets::Sources;
    use volery_engine::Registry;

    use super::*;
    use crate::Planner;

    fn instances(file: &str) -> Vec<Instance> {
        let text = "budget = { evaluations = 9 }\nalgorithms = [{ name = 'auto' }]\nproblems = [{ file = 'f' }]";
        let sources = Sources::uploads([("f".to_owned(), file.into())]);
        let plan = Planner::new(&Registry::builtin(), &sources).plan("c.toml", text);
        plan.unwrap().instances
    }

    #[test]
    fn a_file_of_many_instances_is_described_once() {
        let problems: String = (1..=4)
            .map(|profit| format!("1 1 0\n{profit}\n1\n1\n"))
            .collect();
        let [reading] = &readings(&instances(&format!("5\n{problems}2 1 0\n-1 5\n1 1\n1\n")))[..]
        else {
            panic!("not one reading");
        };
        assert_eq!(
            reading.read_as.as_deref(),
            Some("`orlib`: 5 instances of 1 to 2 bits, maximised")
        );
        assert_eq!(
            reading.notices,
            ["in `f-5`, `item 1` has a negative profit, so it is never packed"]
        );
    }
}
