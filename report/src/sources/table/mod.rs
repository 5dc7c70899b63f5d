//! Reads another program's table of results, whether it has a row for each run or a column for each
//! algorithm, instance or run.

mod cells;
mod checks;
mod columns;
mod description;
mod flags;
mod layout;
mod rows;
mod vocabulary;

use std::path::Path;

use volery_datasets::table::{Table, TableOptions};
use volery_datasets::text::read_bytes;
use volery_engine::Direction;

use super::file_name;
use crate::Error;
pub(super) use cells::{Contents, Entry};
pub(super) use flags::FlagReader;

const STUDY_WARNING: &str = "the rows are an Optuna study's trials, each taken as a run. A trial depends on those \
    before it, and the tests assume that runs do not. A parameter that names the algorithm belongs in \
    --algorithm-column.";

pub(super) struct ResultTable {
    /// For errors that point at a row.
    pub(super) table: Table,
    pub(super) contents: Contents,
    /// Which column is what.
    pub(super) description: String,
    pub(super) usual_direction: Option<(String, Direction)>,
    /// Each continues "In this file, ".
    pub(super) remarks: Vec<String>,
}

impl ResultTable {
    pub(super) fn read(
        path: &Path,
        options: &TableOptions,
        reader: &mut FlagReader<'_>,
    ) -> Result<Self, Error> {
        let file = path.display().to_string();
        let mut table =
            Table::with_any_columns(&file, &read_bytes(path)?, &vocabulary::OWN_COLUMNS, options)?;
        let all = columns::all(&table);
        let flags = reader.read(&table, &all)?;
        let filtering = flags.filter(&mut table)?;

        let mut remarks: Vec<String> = table.notices().iter().map(|it| format!("{it}.")).collect();
        let is_study = layout::is_study(&all) && !columns::has_own_layout(&all);
        if is_study {
            remarks.push(STUDY_WARNING.to_owned());
            remarks.extend(rows::drop_unfinished_trials(&mut table, &all));
        }
        let name = file_name(path);
        let stem = Path::new(&name)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let mut layout = layout::find(&table, &stem, &all, &flags, reader.layout)?;
        remarks.extend(rows::drop_summaries(&mut table, &layout));
        remarks.extend(checks::part_experiments(&table, &mut layout, is_study)?);
        if layout.presumes_algorithms {
            checks::check_algorithms(&table, &layout)?;
        }
        let (contents, about_cells) = cells::read(&mut table, &layout)?;
        remarks.extend(about_cells);
        Ok(Self {
            contents,
            description: description::describe(&layout, &flags, filtering),
            usual_direction: description::usual_direction(&table, &all, &layout),
            remarks,
            table,
        })
    }
}
