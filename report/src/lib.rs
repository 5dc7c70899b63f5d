//! Volery's statistics, tables, plots and HTML report.
//!
//! ```no_run
//! use volery_report::{Options, Report};
//!
//! let report = Report::read(&["results".into(), "their-method.csv".into()], &Options::default())?;
//! report.write("comparison".as_ref())?;
//! print!("{}", report.summary());
//! # Ok::<(), volery_report::Error>(())
//! ```

mod analysis;
mod fronts;
mod inputs;
mod measures;
mod options;
mod output;
mod page;
mod plots;
mod prose;
mod published;
mod results;
mod sources;
mod stats;
mod supplement;
mod tables;

use std::path::{Path, PathBuf};

use analysis::Analysis;
pub use options::{Axis, Missing, Options, TableLayout};
use plots::Gallery;
#[doc(hidden)]
pub use published::published_tables;
use tables::Tables;
pub use volery_campaign::Error;
use volery_display::text;
use volery_engine::Registry;
use volery_families::Part;

/// Writes the report of the result folder `dir` into it.
pub fn write_folder(dir: &Path) -> Result<Report, Error> {
    let report = Report::read_folder(dir)?;
    report.write(dir)?;
    Ok(report)
}

/// The statistics of some results. Its methods block, and use rayon's threads.
pub struct Report {
    analysis: Analysis,
    supplements: Vec<Part>,
}

impl Report {
    /// Analyses result folders, and tables of other programs' results.
    pub fn read(sources: &[PathBuf], options: &Options) -> Result<Self, Error> {
        let mut registry = Registry::builtin();
        volery_families::complete(&mut registry);
        Self::read_with(sources, options, &registry)
    }

    /// The same, with the parts of the families in `registry`, and the titles of its algorithms.
    pub fn read_with(
        sources: &[PathBuf],
        options: &Options,
        registry: &Registry,
    ) -> Result<Self, Error> {
        let analysis = Analysis::new(sources::read(sources, options, registry)?)?;
        Ok(Self {
            supplements: supplement::all(&analysis)?,
            analysis,
        })
    }

    /// Analyses what one result folder holds so far. A campaign may be running in it.
    pub fn read_folder(dir: &Path) -> Result<Self, Error> {
        Self::read(&[dir.to_owned()], &Options::default())
    }

    /// Writes `report.html`, `summary.csv`, `statistics.json`, `tables/`, `plots/` and `ioh/` into
    /// `dir`, and removes what an earlier report left there that this one lacks.
    pub fn write(&self, dir: &Path) -> Result<(), Error> {
        output::write(self, dir)
    }

    /// The report as one HTML page, which has no script and loads nothing.
    pub fn page(&self) -> String {
        page::render(
            self,
            &Tables::new(&self.analysis),
            &Gallery::new(&self.analysis),
        )
    }

    /// The main tables and the conclusion, as text for a terminal.
    pub fn summary(&self) -> String {
        output::terminal::summary(self)
    }
}
