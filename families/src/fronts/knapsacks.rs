//! Knapsacks with several profits: their keys, and the items behind their bits.

use std::fmt::Write;

use volery_datasets::keys::{Entry, Field};
use volery_datasets::text::quote;
use volery_datasets::{Format, load_mobkp, load_profit_table, looks_like_mobkp, parse_direction};
use volery_display::text::csv_field;
use volery_engine::pareto::Goal;
use volery_engine::{Direction, ProblemSpec};

use crate::instance_files::table_options;
use crate::{Error, NamedProblem, Notes, Part, Request, Solved};

pub(super) const PROFITS: &str = "profits";
pub(super) const TABLE_KEYS: [&str; 8] = [
    "file",
    "format",
    "directions",
    "capacity",
    "weights",
    "quantity",
    "decimal",
    "sheet",
];

pub(super) fn recognises(request: &Request<'_>) -> bool {
    let (Ok(path), sources) = (request.path(), request.sources()) else {
        return false;
    };
    (sources.read(path)).is_ok_and(|bytes| looks_like_mobkp(path, &bytes))
}

pub(super) fn read(request: &Request<'_>) -> Result<NamedProblem, Error> {
    let (entry, sources, path) = (request.keys(), request.sources(), request.path()?);
    let options = table_options(entry)?;
    let file = match entry.get(PROFITS) {
        Some(profits) => load_profit_table(sources, path, &options, &objectives(entry, profits)?),
        None => load_mobkp(sources, path, &options),
    }?;
    Ok(NamedProblem {
        exact_front: file.exact_front,
        notes: Some(Notes {
            interpretation: file.interpretation,
            ..Notes::default()
        }),
        ..request.problem(ProblemSpec::new(super::KNAPSACK, &file.data))
    })
}

fn objectives(entry: &Entry, profits: &Field) -> Result<Vec<(String, Direction)>, Error> {
    if let Some(format) = entry.get("format") {
        let name = format.text()?;
        if !name.eq_ignore_ascii_case("mobkp") && name.parse() != Ok(Format::Table) {
            let fault = format!("`profits` names columns of a table, not of {}", quote(name));
            return Err(format.error(format!("{fault}; remove one of the two")));
        }
    }
    let names = profits.each(Field::name)?;
    let goals: Vec<Goal> = names.iter().map(|name| Goal::maximise(name)).collect();
    Goal::check_all(&goals).map_err(|fault| match goals.len() {
        1 => profits.error(format!(
            "{fault}; for one, write `profit` in place of `profits`"
        )),
        _ => profits.error(fault),
    })?;
    let directions = entry.optional("directions", |field| {
        let all = field.each(|it| it.parsed(parse_direction))?;
        match all.len() == names.len() {
            true => Ok(all),
            false => Err(field.must_be("\"max\" or \"min\" for each of the `profits`")),
        }
    })?;
    let directions = directions.unwrap_or(vec![Direction::Maximise; names.len()]);
    Ok(names.into_iter().zip(directions).collect())
}

/// Where a table has quantities, a bit is a bundle of copies, which the reader of a front must know.
pub(super) fn report(instances: &[&Solved<'_>], part: &mut Part) {
    for instance in instances {
        let read = Notes::decode(instance.details).map(|notes| notes.interpretation);
        let Some(read) = read.filter(|read| !read.bundles.is_empty()) else {
            continue;
        };
        let (file, mut csv) = (
            format!("tables/bits-{}.csv", instance.stem),
            "bit,item,name,copies\n".to_owned(),
        );
        for (bit, bundle) in (1..).zip(&read.bundles) {
            let (item, copies) = (bundle.item as usize, bundle.copies);
            let name = csv_field(read.names.get(item).map_or("", String::as_str));
            // Writing to a `String` cannot fail.
            let _ = writeln!(csv, "{bit},{},{name},{copies}", item + 1);
        }
        let name = instance.name;
        (part.cautions).push(format!(
            "{name} has quantities, so {file} says what each bit packs."
        ));
        part.files.push((file, csv));
    }
}
