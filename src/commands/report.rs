use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use volery_campaign::Wilcoxon;
use volery_datasets::table::DecimalMark;
use volery_report::{Axis, Missing, Options, TableLayout};

use super::Threads;
use crate::{Context, Failure, output};

/// Write a report on result folders, and on other programs' results
///
/// A table of results is a CSV, TSV or xlsx file with a row for each run, such as one with the
/// columns instance, algorithm, run and best, or with a column for each algorithm. The report says
/// how it was read. Sources are joined on the names of their instances.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery report results --out results
  volery report results more-results --out merged --control ebpso
  volery report results their-method.csv --out comparison
  volery report QualityIndicatorSummary.csv --where IndicatorName=HV --out comparison
  volery report costs.xlsx --minimize --wilcoxon pratt-normal --out comparison")]
pub(crate) struct Report {
    /// Result folders and tables of results
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// The folder to write the report into
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,

    /// Lower values are better, on the instances that only tables name
    #[arg(long, alias = "minimise")]
    minimize: bool,

    /// The algorithm that the others are tested against on each instance [default: the campaign's, or the first]
    #[arg(long, value_name = "LABEL")]
    control: Option<String>,

    /// The convention for Wilcoxon's test [default: the campaign's, or exact]
    #[arg(long, value_name = "CONVENTION", ignore_case = true)]
    wilcoxon: Option<Convention>,

    /// The significance level of every test [default: 0.05]
    #[arg(long, value_name = "LEVEL")]
    alpha: Option<f64>,

    /// Where an algorithm was not run on an instance: `skip` the instance, or rank the algorithm `last`
    #[arg(long, value_name = "RULE", default_value = "skip")]
    missing: Missing,

    /// The report's title [default: the sources' names]
    #[arg(long)]
    name: Option<String>,

    /// The decimal mark, `point` or `comma`, of a table that leaves it open
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,

    /// The worksheet to read, if several have the columns
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    layout: Layout,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables with other headings")]
struct Layout {
    /// The column that names the instances, by heading or number; several are joined
    #[arg(long, value_name = "HEADING")]
    instance_column: Vec<String>,

    /// The column that names the algorithms; several are joined
    #[arg(long, value_name = "HEADING")]
    algorithm_column: Vec<String>,

    /// The column of results, or each such column of a wide table
    #[arg(long, value_name = "HEADING")]
    value_column: Vec<String>,

    /// The column that numbers the runs
    #[arg(long, value_name = "HEADING")]
    run_column: Vec<String>,

    /// A column to pass over
    #[arg(long, value_name = "HEADING")]
    ignore_column: Vec<String>,

    /// Read only the rows with this value; several values of one column are alternatives
    #[arg(long = "where", value_name = "HEADING=VALUE", value_parser = condition)]
    filters: Vec<(String, String)>,

    /// What a wide table's rows are: `instances`, `algorithms` or `runs`
    #[arg(long, value_name = "WHAT")]
    rows: Option<Axis>,

    /// What its columns of results are: `algorithms`, `instances` or `runs`
    #[arg(long, value_name = "WHAT")]
    columns: Option<Axis>,
}

fn condition(text: &str) -> Result<(String, String), &'static str> {
    let (heading, value) = text
        .split_once('=')
        .ok_or("write a heading, `=` and a value, as in IndicatorName=HV")?;
    Ok((heading.to_owned(), value.to_owned()))
}

impl From<Layout> for TableLayout {
    fn from(flags: Layout) -> Self {
        let mut layout = Self::default();
        layout.instance = flags.instance_column;
        layout.algorithm = flags.algorithm_column;
        layout.values = flags.value_column;
        layout.run = flags.run_column;
        layout.ignored = flags.ignore_column;
        layout.filters = flags.filters;
        (layout.rows, layout.columns) = (flags.rows, flags.columns);
        layout
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Convention {
    /// Zeros dropped, and the exact distribution where that is feasible
    Exact,
    /// Pratt's zeros and the normal approximation, as in the papers
    PrattNormal,
}

impl Report {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        self.threads.start_pool()?;
        let mut options = Options::default();
        options.name = self.name;
        options.minimize = self.minimize;
        options.control = self.control;
        options.wilcoxon = self.wilcoxon.map(|convention| match convention {
            Convention::Exact => Wilcoxon::Exact,
            Convention::PrattNormal => Wilcoxon::PrattNormal,
        });
        options.alpha = self.alpha;
        options.missing = self.missing;
        options.table.decimal = self.decimal;
        options.table.sheet = self.sheet;
        options.layout = self.layout.into();

        let report = volery_report::Report::read_with(&self.sources, &options, &context.registry)?;
        report.write(&self.out)?;
        output::print(report.summary())?;
        output::print(format_args!(
            "\nReport: {}\n",
            self.out.join("report.html").display()
        ))
    }
}
