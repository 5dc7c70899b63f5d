//! What a family sees of the results, and what it adds to a report.

use maud::Markup;
use volery_datasets::Reference;
use volery_display::table::{Entry, Table};
use volery_engine::pareto::FrontPoint;
use volery_engine::{Bits, Direction, ProblemSpec};

/// An instance of which a report has runs.
pub struct Solved<'a> {
    /// What results call it.
    pub name: &'a str,
    /// The problem, as [`Family::read`](crate::Family::read) gave it.
    pub spec: &'a ProblemSpec,
    /// Its optimum or best known value.
    pub reference: Option<Reference>,
    pub(crate) details: &'a [u8],
    /// For its files' names. No other instance of the report has it.
    pub(crate) stem: &'a str,
    best: Box<dyn Fn() -> Option<BestRun> + Sync + 'a>,
    runs: Box<dyn Fn() -> Vec<StoredRun> + Sync + 'a>,
}

/// A run that ended with a feasible solution.
#[derive(Debug, Clone)]
pub struct StoredRun {
    /// The label of its algorithm.
    pub algorithm: String,
    /// The seed of its campaign.
    pub seed: u64,
    /// Its number, from 1.
    pub run: u32,
    /// The solution's value.
    pub value: f64,
    /// The solution.
    pub bits: Bits,
    /// Its front, if there are several objectives.
    pub front: Vec<FrontPoint>,
}

/// Another figure of each run than the one that it optimised. The report gives it a table of means.
pub struct Measure {
    /// The heading of its section, which also names its files.
    pub title: String,
    /// What the figure is, as a sentence.
    pub meaning: String,
    /// Which way is better.
    pub direction: Direction,
    /// How many its tables show.
    pub decimals: usize,
    /// Whether algorithms are also ranked and tested on it.
    pub is_tested: bool,
    /// The label of a series that is no algorithm's, and takes the place of the control.
    pub baseline: Option<String>,
    /// An instance's name, a label, and the figure of each run.
    pub series: Vec<(String, String, Vec<f64>)>,
}

/// The best feasible solution that any run found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BestRun {
    /// The label of its algorithm.
    pub algorithm: String,
    /// Its number, from 1.
    pub run: u32,
    /// The solution's value.
    pub value: f64,
    /// The solution.
    pub bits: Bits,
    /// With several objectives, the run's front. Its value is then that front's hypervolume.
    pub front: Vec<FrontPoint>,
    /// The seed of its campaign.
    #[doc(hidden)]
    pub seed: u64,
}

impl BestRun {
    #[doc(hidden)]
    pub fn new(algorithm: String, run: u32, value: f64, bits: Bits) -> Self {
        Self {
            algorithm,
            run,
            value,
            bits,
            front: Vec::new(),
            seed: 1,
        }
    }
}

impl<'a> Solved<'a> {
    #[doc(hidden)]
    pub fn new(
        (name, stem): (&'a str, &'a str),
        spec: &'a ProblemSpec,
        reference: Option<Reference>,
        details: &'a [u8],
        best: impl Fn() -> Option<BestRun> + Sync + 'a,
        runs: impl Fn() -> Vec<StoredRun> + Sync + 'a,
    ) -> Self {
        Self {
            name,
            spec,
            reference,
            details,
            stem,
            best: Box::new(best),
            runs: Box::new(runs),
        }
    }

    /// Reads the best run from the store, unless none was feasible.
    pub fn best(&self) -> Option<BestRun> {
        (self.best)()
    }

    /// Reads every feasible run from the store, by algorithm and then by run.
    #[doc(hidden)]
    pub fn runs(&self) -> Vec<StoredRun> {
        (self.runs)()
    }
}

/// What a report has besides the comparison of algorithms. It follows the conclusion.
#[derive(Default)]
#[non_exhaustive]
pub struct Part {
    /// Each with its title.
    #[doc(hidden)]
    pub tables: Vec<(String, Table)>,
    #[doc(hidden)]
    pub sections: Vec<Section>,
    /// Their sections follow those.
    #[doc(hidden)]
    pub measures: Vec<Measure>,
    /// What a command prints of it, after the conclusion.
    #[doc(hidden)]
    pub printed: Vec<Table>,
    /// Paths such as `plots/map.svg`, and their contents.
    #[doc(hidden)]
    pub files: Vec<(String, String)>,
    /// CSS for the sections.
    #[doc(hidden)]
    pub style: &'static str,
    #[doc(hidden)]
    pub cautions: Vec<String>,
}

/// A part of the page, with an entry in its menu.
#[derive(Clone)]
pub struct Section {
    /// Unique on the page.
    pub id: String,
    /// Its heading.
    pub title: String,
    /// What follows that.
    pub body: Markup,
}

impl Section {
    /// A section with this anchor and heading.
    pub fn new(id: &str, title: &str, body: Markup) -> Self {
        Self {
            id: id.to_owned(),
            title: title.to_owned(),
            body,
        }
    }
}

impl Part {
    /// Adds a table to the page under `title`, and to `tables/` as LaTeX and Markdown. Its first
    /// column names its rows. All text is plain, and is escaped for each.
    #[must_use]
    pub fn table<const COLUMNS: usize>(
        mut self,
        title: &str,
        caption: &str,
        header: [&str; COLUMNS],
        rows: impl IntoIterator<Item = [String; COLUMNS]>,
    ) -> Self {
        const { assert!(COLUMNS > 0, "a table needs a column") };
        let mut table = Table::new(caption, header);
        (table.rows).extend(rows.into_iter().map(|row| row.map(Entry::new).into()));
        self.tables.push((title.to_owned(), table));
        self
    }

    /// Adds a sentence that qualifies the conclusion.
    #[must_use]
    pub fn caution(mut self, sentence: impl Into<String>) -> Self {
        self.cautions.push(sentence.into());
        self
    }
}
