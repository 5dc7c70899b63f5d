//! `fronts/<instance>.csv`.

use std::fs;
use std::io::Write;
use std::path::Path;

use volery_display::text::{csv_field, file_stems};

use super::{push_count, push_value, write_atomically};
use crate::{Error, Plan, Results};

const FOLDER: &str = "fronts";
/// Lists the files that were written last, so that those of a removed instance go and no others.
const LIST: &str = ".front-files";

/// Each instance with several objectives, and the path of its file.
pub(crate) fn front_files(plan: &Plan) -> Vec<(usize, String)> {
    let own = (plan.instances.iter().enumerate()).filter(|it| it.1.objectives.is_some());
    let stems = file_stems(own.clone().map(|it| it.1.name.as_str()));
    let file = |((index, _), stem)| (index, format!("{FOLDER}/{stem}.csv"));
    own.zip(stems).map(file).collect()
}

pub(super) fn write(dir: &Path, results: &Results) -> Result<(), Error> {
    let (files, list) = (front_files(results.plan()), dir.join(LIST));
    // The list may have come from anyone, so it reaches nothing outside the folder.
    let is_own = |name: &&str| Path::new(name).parent() == Some(Path::new(FOLDER));
    let earlier = fs::read_to_string(&list).unwrap_or_default();
    for name in earlier.lines().filter(is_own) {
        if !dir.join(FOLDER).is_symlink() && !files.iter().any(|it| it.1 == name) {
            let _ = fs::remove_file(dir.join(name));
        }
    }
    if files.is_empty() {
        if fs::remove_file(list).is_ok() {
            let _ = fs::remove_dir(dir.join(FOLDER));
        }
        return Ok(());
    }
    let names: String = files.iter().map(|it| format!("{}\n", it.1)).collect();
    fs::write(&list, names).map_err(Error::io(&list))?;
    fs::create_dir_all(dir.join(FOLDER)).map_err(Error::io(&dir.join(FOLDER)))?;
    files.iter().try_for_each(|(instance, name)| {
        let path = dir.join(name);
        write_atomically(&path, |file| {
            format_fronts(results, *instance, |rows| {
                file.write_all(rows.as_bytes()).map_err(Error::io(&path))
            })
        })
    })
}

/// Hands over the text of one instance's file, a run at a time.
pub(crate) fn format_fronts(
    results: &Results,
    instance: usize,
    mut add: impl FnMut(&str) -> Result<(), Error>,
) -> Result<(), Error> {
    let plan = results.plan();
    let goals = (plan.instances[instance].objectives.iter()).flat_map(|space| &space.goals);
    let names: Vec<String> = goals.map(|goal| csv_field(&goal.name)).collect();
    add(&format!("algorithm,run,{},bits\n", names.join(",")))?;
    let (mut rows, width) = (String::new(), plan.configurations.len());
    for cell in &plan.cells[instance * width..][..width] {
        let label = csv_field(&plan.configurations[cell.configuration].label);
        for record in results.records(cell) {
            let record = record?;
            rows.clear();
            for point in &record.front {
                rows.push_str(&label);
                push_count(&mut rows, record.run.into());
                (point.values.iter()).for_each(|&value| push_value(&mut rows, value));
                rows.extend([",", &point.bits.to_string(), "\n"]);
            }
            add(&rows)?;
        }
    }
    Ok(())
}
