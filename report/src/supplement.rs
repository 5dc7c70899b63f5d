//! What the sources' files, their families and the papers add to a report.

use std::collections::HashMap;
use std::sync::Mutex;

use volery_display::text::file_stems;
use volery_families::{Families, Family, Part, Section, Solved};

use crate::Error;
use crate::analysis::Analysis;
use crate::results::Results;

pub(crate) fn all(analysis: &Analysis) -> Result<Vec<Part>, Error> {
    let results = &analysis.results;
    let families = volery_families::of(&results.registry);
    let mut parts = vec![
        crate::inputs::part(results, &families),
        crate::fronts::part(analysis)?,
    ];
    let stems = stems(results);
    for (name, family, instances) in by_family(results, &families) {
        let mut part = with_tables_in_place(name, of_family(results, family, &instances, &stems)?);
        for measure in std::mem::take(&mut part.measures) {
            crate::measures::add(results, &measure, &mut part)?;
        }
        parts.push(part);
    }
    parts.push(crate::published::part(analysis));
    Ok(parts)
}

/// By the instance's place. Scenarios with one objective and with several share `plans/`, and the
/// first have the first choice of names.
fn stems(results: &Results) -> HashMap<usize, String> {
    let mut places: Vec<usize> = (0..results.instances.len()).collect();
    let planned = |at: usize| results.instances[at].planned.as_ref();
    places.sort_by_key(|&at| planned(at).is_some_and(|it| it.objectives.is_some()));
    let stems = file_stems(places.iter().map(|&at| results.instances[at].name.as_str()));
    places.into_iter().zip(stems).collect()
}

/// Each family that has instances in the report, with their places.
fn by_family<'a>(
    results: &Results,
    families: &'a Families,
) -> Vec<(&'a str, &'a dyn Family, Vec<usize>)> {
    let mut all: Vec<_> = (families.all())
        .map(|(family, outline)| (outline.name.as_str(), family, Vec::new()))
        .collect();
    for (at, instance) in results.instances.iter().enumerate() {
        if let Some(planned) = &instance.planned
            && let Some((_, owner)) = families.owner(&planned.spec.kind)
            && let Some((.., instances)) = all.iter_mut().find(|(name, ..)| *name == owner.name)
        {
            instances.push(at);
        }
    }
    all.retain(|(.., instances)| !instances.is_empty());
    all
}

fn of_family(
    results: &Results,
    family: &dyn Family,
    instances: &[usize],
    stems: &HashMap<usize, String>,
) -> Result<Part, Error> {
    // A store that cannot be read is the report's concern, and not each family's.
    let failure = Mutex::new(None);
    let fail = |error| _ = failure.lock().map(|mut failure| *failure = Some(error));
    let runs = |instance| (results.stored_runs(instance).map_err(fail)).unwrap_or_default();
    let best = |instance| results.best_run(instance).map_err(fail).ok()?;
    let solved = |&at: &usize| {
        let planned = results.instances[at].planned.as_ref()?;
        let (name, details) = (&results.instances[at].name, planned.details());
        Some(Solved::new(
            (name, &stems[&at]),
            &planned.spec,
            planned.reference,
            details,
            move || best(at),
            move || runs(at),
        ))
    };
    let is_revised = |&at: &usize| {
        let planned = results.instances[at].planned.as_ref();
        planned
            .is_some_and(|it| results.registry.problem_revision(&it.spec.kind) != Some(it.revision))
    };
    let part = match family.report(&instances.iter().filter_map(solved).collect::<Vec<_>>()) {
        // Its data may be laid out otherwise by now. The comparison still stands.
        Err(error) if instances.iter().any(is_revised) => {
            let title = family.describe().title;
            Part::default().caution(format!("{title}: this part is left out, since {error}."))
        }
        part => part?,
    };
    failure.into_inner().ok().flatten().map_or(Ok(part), Err)
}

/// Gives each of a family's tables a section and its files, under names that no other has.
fn with_tables_in_place(family: &str, mut part: Part) -> Part {
    let tables = std::mem::take(&mut part.tables);
    let names: Vec<_> = (tables.iter())
        .map(|(title, _)| format!("{family}-{title}").to_lowercase().replace(' ', "-"))
        .collect();
    for ((title, table), stem) in tables
        .iter()
        .zip(file_stems(names.iter().map(String::as_str)))
    {
        part.sections.push(Section::new(&stem, title, table.html()));
        part.files.extend([
            (
                format!("tables/{stem}.tex"),
                table.latex(&stem, &Default::default()),
            ),
            (format!("tables/{stem}.md"), table.markdown()),
        ]);
    }
    part
}
