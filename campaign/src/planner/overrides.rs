//! `[[overrides]]`: other runs, budgets, targets or settings for some instances and algorithms.

use std::ops::RangeInclusive;

use volery_datasets::text::quote;
use wildmatch::WildMatch;

use super::algorithms::{Contestant, check_parameter};
use super::protocol::Protocol;
use crate::limits::MAX_OVERRIDES;
use volery_datasets::Error;
use volery_datasets::keys::{Entry, Field, RUN_KEYS, suggest};

const KEYS: [&str; 4] = ["instances", "algorithms", "min_bits", "max_bits"];

pub(super) struct Override<'a> {
    /// Empty for all instances.
    pub(super) instances: Vec<Pattern<'a>>,
    bits: RangeInclusive<usize>,
    /// Whether it applies, for each configuration.
    pub(super) configurations: Vec<bool>,
    pub(super) protocol: Protocol<'a>,
    pub(super) parameters: Vec<&'a Field>,
}

/// A name in any letter case, with `*` and `?`.
pub(super) struct Pattern<'a> {
    field: &'a Field,
    text: String,
    glob: WildMatch,
}

impl<'a> Pattern<'a> {
    fn read_all(entry: &'a Entry, key: &str) -> Result<Vec<Self>, Error> {
        let read = |field: &'a Field| {
            let text = field.name()?;
            Ok(Self {
                field,
                glob: WildMatch::new_case_insensitive(&text),
                text,
            })
        };
        Ok(entry
            .optional(key, |field| field.each(read))?
            .unwrap_or_default())
    }

    /// Refuses a pattern that fits nothing, which is most likely a slip.
    pub(super) fn check(&self, kind: &str, names: &[&str]) -> Result<(), Error> {
        if names.iter().any(|name| self.glob.matches(name)) {
            return Ok(());
        }
        Err(self.field.error(format!(
            "the campaign has no {kind} {}; {}",
            quote(&self.text),
            suggest(&self.text, names)
        )))
    }
}

fn any_fits(patterns: &[Pattern<'_>], names: &[&str]) -> bool {
    patterns.is_empty()
        || patterns
            .iter()
            .any(|pattern| names.iter().any(|name| pattern.glob.matches(name)))
}

impl Override<'_> {
    /// Whether it applies to an instance of this size with these names.
    pub(super) fn covers(&self, names: &[&str], bits: usize) -> bool {
        self.bits.contains(&bits) && any_fits(&self.instances, names)
    }
}

pub(super) fn read<'a>(
    campaign: &'a Entry,
    contestants: &[Contestant<'_>],
) -> Result<Vec<Override<'a>>, Error> {
    let entries = campaign.tables("overrides")?;
    if let Some(entry) = entries.get(MAX_OVERRIDES) {
        return Err(entry.error(format!(
            "a campaign may have {MAX_OVERRIDES} overrides at most; use patterns or split it"
        )));
    }
    entries
        .into_iter()
        .map(|entry| read_one(entry, contestants))
        .collect()
}

fn read_one<'a>(entry: &'a Entry, contestants: &[Contestant<'_>]) -> Result<Override<'a>, Error> {
    let names: Vec<[&str; 2]> = contestants
        .iter()
        .map(|each| [&*each.configuration.label, &each.configuration.algorithm])
        .collect();
    let algorithms = Pattern::read_all(entry, "algorithms")?;
    let mut distinct = names.concat();
    distinct.dedup();
    algorithms
        .iter()
        .try_for_each(|pattern| pattern.check("algorithm", &distinct))?;
    let configurations: Vec<bool> = names
        .iter()
        .map(|names| any_fits(&algorithms, names))
        .collect();

    let own_keys = [&KEYS[..], &RUN_KEYS].concat();
    let parameters = entry.all_but(&own_keys);
    for (contestant, _) in contestants
        .iter()
        .zip(&configurations)
        .filter(|(_, applies)| **applies)
    {
        for field in &parameters {
            check_parameter(&contestant.description, field, &own_keys)?;
            if contestant.sweeps(field.key()) {
                return Err(field.error(format!(
                    "the algorithm on line {} sweeps `{}`, so its labels would be wrong; leave it out with `algorithms`",
                    contestant.entry.line(),
                    field.key()
                )));
            }
        }
        contestant.settings_with(&parameters)?;
    }

    let least = entry
        .optional("min_bits", |field| field.integer(1..=usize::MAX))?
        .unwrap_or(1);
    let most = entry
        .optional("max_bits", |field| field.integer(least..=usize::MAX))?
        .unwrap_or(usize::MAX);
    Ok(Override {
        instances: Pattern::read_all(entry, "instances")?,
        bits: least..=most,
        configurations,
        protocol: Protocol::read(entry)?,
        parameters,
    })
}
