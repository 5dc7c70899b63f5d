//! What any `[[problems]]` entry may say, whichever family reads it.

use volery_datasets::keys::{Entry, Field};
use volery_datasets::text::quote;
use volery_datasets::{Error, Reference, Sources};
use volery_engine::Problem;
use volery_engine::pareto::ObjectiveSpace;
use volery_families::{Families, NamedProblem};

use crate::execute::catching;

pub(super) fn read(
    entry: &Entry,
    sources: &Sources,
    families: &Families,
) -> Result<Vec<NamedProblem>, Error> {
    let mut loaded = catching(|| families.read(entry, sources))
        .map_err(|panic| entry.error(format!("the reader of this entry {panic}")))??;
    rename(entry, &mut loaded)?;
    set_reference(entry, &mut loaded)?;
    Ok(loaded)
}

/// What an instance's fronts are measured by, if it has several objectives.
pub(super) fn objectives(
    entry: &Entry,
    name: &str,
    problem: &dyn Problem,
    reference_point: Option<Vec<f64>>,
    exact_front: Vec<Vec<f64>>,
) -> Result<Option<ObjectiveSpace>, Error> {
    let refuse = |fault: String| match entry.get("reference_point") {
        Some(field) => field.error(format!("{}: {fault}", quote(name))),
        None => entry.error(format!("{}: {fault}", quote(name))),
    };
    match (problem.pareto(), reference_point) {
        (None, None) => Ok(None),
        (None, Some(_)) => Err(refuse(
            "one objective has no reference point; remove the key".into(),
        )),
        (Some(pareto), given) => catching(|| ObjectiveSpace::new(pareto, given, exact_front))
            .and_then(|space| space.map(Some).map_err(|fault| fault.to_string()))
            .map_err(refuse),
    }
}

fn rename(entry: &Entry, loaded: &mut [NamedProblem]) -> Result<(), Error> {
    if let Some(field) = entry.get("name") {
        let template = field.name()?;
        if loaded.len() > 1 && !template.contains("{name}") {
            return Err(field.error(format!(
                "this entry has {} instances, so `name` needs `{{name}}` for each one's own, as in \"{{name}}-gray\". \
                 To choose among them, use `instances`",
                loaded.len()
            )));
        }
        for instance in loaded.iter_mut() {
            instance.name = template.replace("{name}", &instance.name);
        }
    }
    Ok(())
}

fn set_reference(entry: &Entry, loaded: &mut [NamedProblem]) -> Result<(), Error> {
    let (field, optimal) = match (entry.get("optimum"), entry.get("best_known")) {
        (None, None) => return Ok(()),
        (Some(field), None) => (field, true),
        (None, Some(field)) => (field, false),
        (Some(_), Some(field)) => {
            return Err(field.error("give `optimum` or `best_known`, not both"));
        }
    };
    let values = field.each(Field::number)?;
    if values.len() != loaded.len() {
        return Err(field.error(format!(
            "`{}` needs one value for each instance of this entry, which has {}",
            field.key(),
            loaded.len()
        )));
    }
    for (instance, value) in loaded.iter_mut().zip(values) {
        instance.reference = Some(Reference { value, optimal });
    }
    Ok(())
}
