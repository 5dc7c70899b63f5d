//! `[[algorithms]]`: settings, sweeps and labels.

use std::collections::HashMap;
use std::sync::Arc;

use volery_datasets::text::quote;
use volery_engine::{Algorithm, Description, Problem, Registry, Settings, Value};

use super::protocol::Protocol;
use crate::Configuration;
use crate::limits::MAX_CONFIGURATIONS;
use volery_datasets::Error;
use volery_datasets::keys::check_name;
use volery_datasets::keys::{Entry, Field, RUN_KEYS, import_advice, suggest};

const KEYS: [&str; 3] = ["name", "label", "sweep"];

/// A configuration, with what the file says about it.
pub(super) struct Contestant<'a> {
    pub(super) configuration: Configuration,
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) description: Arc<Description>,
    pub(super) entry: &'a Entry,
    pub(super) protocol: Protocol<'a>,
    /// The parameters that the file sets.
    fields: Vec<&'a Field>,
    /// The campaign's `constraints`, for what has constraints.
    shared_handling: Option<&'a Field>,
}

impl Contestant<'_> {
    /// Its own settings with `changes` on top, of which a later one wins.
    pub(super) fn settings_with(&self, changes: &[&Field]) -> Result<Settings, Error> {
        resolve(
            &self.description,
            self.entry,
            &[&self.fields, changes].concat(),
        )
    }

    /// The same on top of the campaign's `constraints`, if `problem` has any.
    pub(super) fn settings_on(
        &self,
        problem: &dyn Problem,
        changes: &[&Field],
    ) -> Result<Arc<Settings>, Error> {
        let shared = self.shared_handling.filter(|_| problem.is_constrained());
        if changes.is_empty() && shared.is_some() == self.shared_handling.is_some() {
            return Ok(Arc::clone(&self.configuration.settings));
        }
        let fields = [shared.as_slice(), &self.fields, changes].concat();
        resolve(&self.description, self.entry, &fields).map(Arc::new)
    }

    pub(super) fn sweeps(&self, key: &str) -> bool {
        self.entry
            .get("sweep")
            .is_some_and(|sweep| sweep.table().is_ok_and(|sweep| sweep.get(key).is_some()))
    }
}

pub(super) fn read<'a>(
    campaign: &'a Entry,
    registry: &'a Registry,
) -> Result<Vec<Contestant<'a>>, Error> {
    let known: Vec<(&dyn Algorithm, Arc<Description>)> = registry
        .algorithms()
        .map(|algorithm| (algorithm, Arc::new(algorithm.describe())))
        .collect();
    let names: Vec<&str> = known
        .iter()
        .map(|(_, description)| description.name)
        .collect();
    let shared_handling = campaign.get("constraints");
    if let Some(field) = shared_handling {
        field.text()?;
    }
    let mut contestants = Vec::new();
    let mut label_lines = HashMap::new();

    for entry in campaign.tables("algorithms")? {
        let name = entry.require("name", "\"ebpso\"")?;
        let chosen = name.choice("algorithm", &names).map_err(|unknown| {
            let advice = name.text().ok().and_then(import_advice);
            advice.map_or(unknown, |advice| name.error(advice))
        });
        let (algorithm, description) = &known[chosen?];
        let own_keys = [&KEYS[..], &RUN_KEYS].concat();
        let fixed = entry.all_but(&own_keys);
        fixed
            .iter()
            .try_for_each(|field| check_parameter(description, field, &own_keys))?;
        let label = match entry.optional("label", Field::name)? {
            Some(label) => label,
            None => description.label(&resolve(description, entry, &fixed)?),
        };
        let protocol = Protocol::read(entry)?;

        for swept in combinations(entry, description)? {
            let fields = [&fixed[..], &swept].concat();
            let settings = Arc::new(resolve(
                description,
                entry,
                &[shared_handling.as_slice(), &fields].concat(),
            )?);
            let label = swept_label(&label, &swept)?;
            let place = entry.get("label").unwrap_or(name);
            check_name(&label).map_err(|fault| place.error(fault))?;
            if let Some(line) = label_lines.insert(label.to_lowercase(), entry.line()) {
                return Err(place.error(match line == entry.line() && !swept.is_empty() {
                    true => format!("the sweep gives the label {} twice; list each value once", quote(&label)),
                    false => format!("the algorithm on line {line} is also called {}; give this one another `label`", quote(&label)),
                }));
            }
            if contestants.len() == MAX_CONFIGURATIONS {
                return Err(too_many(entry));
            }
            contestants.push(Contestant {
                configuration: Configuration {
                    label,
                    algorithm: description.name.to_string(),
                    settings,
                },
                algorithm: *algorithm,
                description: Arc::clone(description),
                entry,
                protocol,
                fields,
                shared_handling,
            });
        }
    }
    if contestants.is_empty() {
        return Err(campaign.error(
            "the campaign has no algorithm; add `[[algorithms]]` and under it `name = \"ebpso\"`",
        ));
    }
    Ok(contestants)
}

/// Refuses a key that is not a parameter. The user may have meant one of `other_keys`.
pub(super) fn check_parameter(
    description: &Description,
    field: &Field,
    other_keys: &[&str],
) -> Result<(), Error> {
    let names: Vec<&str> = description
        .parameters
        .iter()
        .map(|parameter| parameter.name)
        .collect();
    if names.contains(&field.key()) {
        return Ok(());
    }
    Err(field.error(format!(
        "`{}` has no parameter {}; {}",
        description.name,
        quote(field.written_key()),
        suggest(field.key(), &[&names, other_keys].concat())
    )))
}

/// One value of each swept parameter, in every combination. The last parameter varies fastest.
fn combinations<'a>(
    entry: &'a Entry,
    description: &Description,
) -> Result<Vec<Vec<&'a Field>>, Error> {
    let mut combinations = vec![Vec::new()];
    for axis in entry
        .optional("sweep", Field::table)?
        .map_or(&[][..], Entry::fields)
    {
        check_parameter(description, axis, &[])?;
        if let Some(fixed) = entry.get(axis.key()) {
            return Err(fixed.error(format!(
                "`{}` is both set and swept; remove one",
                axis.key()
            )));
        }
        let values = axis.some()?;
        if combinations.len() * values.len() > MAX_CONFIGURATIONS {
            return Err(too_many(entry));
        }
        combinations = combinations
            .iter()
            .flat_map(|start| {
                values
                    .iter()
                    .map(move |value| [&start[..], &[value]].concat())
            })
            .collect();
    }
    Ok(combinations)
}

fn too_many(entry: &Entry) -> Error {
    entry.error(format!("a campaign may have {MAX_CONFIGURATIONS} configurations at most; sweep fewer values, or split it"))
}

/// Puts each value where the label has `{parameter}`, or else after it.
fn swept_label(label: &str, swept: &[&Field]) -> Result<String, Error> {
    swept.iter().try_fold(label.to_owned(), |label, field| {
        let value = match field.value()? {
            Value::Ramp(start, end) => format!("{start}..{end}"),
            other => other.to_string(),
        };
        let placeholder = format!("{{{}}}", field.key());
        Ok(match label.contains(&placeholder) {
            true => label.replace(&placeholder, &value),
            false => format!("{label} {}={value}", field.key()),
        })
    })
}

fn resolve(description: &Description, entry: &Entry, fields: &[&Field]) -> Result<Settings, Error> {
    let mut given: Vec<(String, Value)> = Vec::new();
    for field in fields {
        given.retain(|(key, _)| key != field.key());
        given.push((field.key().to_owned(), field.value()?));
    }
    description.resolve(&given).map_err(|fault| {
        match fields.iter().rfind(|field| field.key() == fault.key) {
            Some(field) if field.list().len() > 1 => field.error(format!(
                "{}. To try several values, write `sweep = {{ {} = [...] }}` in [[algorithms]]",
                fault.message, fault.key
            )),
            Some(field) => field.error(fault.message),
            None => entry.error(fault.message),
        }
    })
}
