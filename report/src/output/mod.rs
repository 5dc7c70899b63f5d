//! Writes a report's files.

mod folder;
mod ioh;
pub(crate) mod statistics;
mod summary;
pub(crate) mod terminal;

use std::path::Path;

use rayon::prelude::*;

use crate::plots::Gallery;
use crate::tables::Tables;
use crate::{Error, Report, page, prose};
use folder::Folder;
use volery_display::table::Table;

pub(crate) fn write(report: &Report, dir: &Path) -> Result<(), Error> {
    let analysis = &report.analysis;
    let folder = Folder::open(dir, &analysis.results)?;
    let presentation = || {
        let (tables, gallery) = rayon::join(|| Tables::new(analysis), || Gallery::new(analysis));
        folder.replace("report.html", &page::render(report, &tables, &gallery))?;
        let reconstructed = analysis.results.reconstructed();
        let write_table = |&(name, table): &(&str, &Table)| {
            folder.write(
                &format!("tables/{name}.tex"),
                table.latex(name, &reconstructed),
            )?;
            folder.write(&format!("tables/{name}.md"), table.markdown())
        };
        tables.named().par_iter().try_for_each(write_table)?;
        gallery
            .files(analysis)
            .par_iter()
            .try_for_each(|(path, figure)| folder.write(path, figure.standalone()))
    };
    let data = || {
        folder.replace("summary.csv", &summary::csv(analysis))?;
        let tests = statistics::json(analysis, prose::cautions(report));
        folder.replace("statistics.json", &tests)?;
        for (path, content) in report
            .supplements
            .iter()
            .flat_map(|supplement| &supplement.files)
        {
            folder.replace(path, content)?;
        }
        ioh::export(analysis, &folder)
    };
    let (presentation, data) = rayon::join(presentation, data);
    // Also after a failure, so that the files that were written are on record.
    let closed = folder.close();
    presentation.and(data).and(closed)
}
