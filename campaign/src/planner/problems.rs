//! What any `[[problems]]` entry may say, whichever family reads it.

use volery_datasets::keys::{Entry, Field};
use volery_datasets::{Error, Reference, Sources};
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
