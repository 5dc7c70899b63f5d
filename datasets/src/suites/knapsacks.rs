//! The knapsack suites, as `data/knapsacks.csv` lists them.

use std::sync::LazyLock;

use volery_engine::KnapsackData;

use super::generator::generate;
use crate::files::{Content, Draft, read_drafts};
use crate::{Error, FileOptions, Format, Instance, Reference, Sources, instance};

pub(super) struct Listed {
    pub suite: &'static str,
    /// The name, then the papers' aliases.
    pub names: Vec<&'static str>,
    /// Empty for a generated instance.
    pub file: &'static str,
    reference: Option<Reference>,
    fingerprint: &'static str,
}

pub(super) static LISTED: LazyLock<Vec<Listed>> = LazyLock::new(|| {
    let row =
        |[suite, name, aliases, file, value, optimal, fingerprint]: [&'static str; 7]| Listed {
            suite,
            names: [name]
                .into_iter()
                .chain(aliases.split_whitespace())
                .collect(),
            file,
            reference: value.parse().ok().map(|value| Reference {
                value,
                optimal: optimal == "true",
            }),
            fingerprint,
        };
    crate::text::built_in_rows(include_str!("../../data/knapsacks.csv"))
        .map(row)
        .collect()
});

pub(super) fn of_suite(suite: &str) -> Vec<&'static Listed> {
    LISTED
        .iter()
        .filter(|listed| listed.suite == suite)
        .collect()
}

pub(super) fn load(
    sources: &Sources,
    suite: &str,
    patterns: &[String],
) -> Result<Vec<Instance>, Error> {
    let all = of_suite(suite);
    let names: Vec<Vec<&str>> = all.iter().map(|listed| listed.names.clone()).collect();
    let mut open = OpenFile::default();
    let load_one = |index: usize| {
        let listed = all[index];
        let data = match generate(listed.names[0]).filter(|_| listed.file.is_empty()) {
            Some(data) => data,
            None => open.instance(sources, listed)?,
        };
        let aliases = listed.names[1..]
            .iter()
            .map(|&alias| alias.to_owned())
            .collect();
        Ok(Instance {
            aliases,
            reference: listed.reference,
            ..Instance::new(listed.names[0], data.spec(), data.profits.len())
        })
    };
    instance::choose(&format!("the suite `{suite}`"), &names, patterns)?
        .into_iter()
        .map(load_one)
        .collect()
}

/// The file that was read last, since one holds up to 48 instances.
#[derive(Default)]
struct OpenFile {
    file: &'static str,
    place: String,
    drafts: Vec<Draft>,
}

impl OpenFile {
    fn instance(&mut self, sources: &Sources, listed: &Listed) -> Result<KnapsackData, Error> {
        if self.file != listed.file {
            let format = match listed.suite {
                "kreher" => Format::Kreher,
                "chu-beasley" => Format::Orlib,
                "sac94" => Format::Sac94,
                "gk" => Format::OrlibSingle,
                _ => Format::Pairs,
            };
            let (folder, name) = sources.open_data(listed.suite, listed.file)?;
            let options = FileOptions {
                format: Some(format),
                ..FileOptions::default()
            };
            *self = Self {
                file: listed.file,
                place: folder.display(name),
                drafts: read_drafts(&folder, name, &options)?.1,
            };
        }
        let name = listed.names[0];
        let draft = self
            .drafts
            .iter()
            .find(|draft| draft.name.as_deref().is_none_or(|found| found == name));
        let data = match draft.map(|draft| &draft.content) {
            Some(Content::Knapsack(knapsack)) => knapsack.to_data().ok(),
            _ => None,
        };
        // A published optimum says nothing about other numbers.
        data.filter(|data| fingerprint(data).to_string() == listed.fingerprint)
            .ok_or_else(|| super::not_as_published(&self.place, name, "file"))
    }
}

/// A polynomial hash of the numbers, which does not depend on how a file spaces them.
fn fingerprint(data: &KnapsackData) -> i64 {
    let numbers = data
        .profits
        .iter()
        .chain(data.weights.iter().flatten())
        .chain(&data.capacities);
    numbers.fold(0, |hash, number| (hash * 31 + number) % 1_000_000_007)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fingerprints were taken from the public files, so this holds without them at hand.
    #[test]
    fn generated_instances_have_the_fingerprints_of_the_public_files() {
        let generated: Vec<_> = LISTED
            .iter()
            .filter(|listed| listed.file.is_empty())
            .collect();
        assert_eq!(generated.len(), 41);
        for listed in generated {
            assert_eq!(
                fingerprint(&generate(listed.names[0]).unwrap()).to_string(),
                listed.fingerprint,
                "{}",
                listed.names[0]
            );
        }
    }
}
