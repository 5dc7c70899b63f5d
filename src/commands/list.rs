use std::path::Path;

use volery_datasets::keys::Values;
use volery_datasets::{Origin, Suite, suites};
use volery_engine::{Algorithm, Description};

use crate::names::find;
use crate::output::{self, columns};
use crate::presets::PRESETS;
use crate::{Context, Failure};

/// Show the algorithms, families, suites or presets that this program has
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery list algorithms
  volery list families
  volery list suites
  volery list presets")]
pub(crate) struct List {
    #[command(subcommand)]
    what: What,
}

#[derive(clap::Subcommand)]
enum What {
    /// Algorithms, one to a line; or by name, with their papers, parameters, defaults and ranges
    #[command(after_help = "\
Examples:
  volery list algorithms
  volery list algorithms ebpso tvms-bpso")]
    Algorithms {
        /// Show these in detail
        #[arg(value_name = "NAME")]
        names: Vec<String>,

        /// One line for each and nothing else, for scripts
        #[arg(long)]
        brief: bool,

        /// Show all in detail
        #[arg(long, conflicts_with = "brief")]
        full: bool,
    },
    /// Families of problems, with their revisions and the layouts and suites that they read
    #[command(after_help = "\
Examples:
  volery list families")]
    Families,
    /// Suites of instances, and whether their data is at hand
    #[command(after_help = "\
Examples:
  volery list suites
  volery list suites pisinger")]
    Suites {
        /// Show the names of this suite's instances
        #[arg(value_name = "SUITE")]
        name: Option<String>,
    },
    /// Campaigns that `volery init` can write
    #[command(after_help = "\
Examples:
  volery list presets")]
    Presets,
}

impl List {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        output::print(match self.what {
            What::Algorithms { names, brief, full } => algorithms(context, &names, brief, full)?,
            What::Families => families(context),
            What::Suites { name: Some(name) } => instances(context, &name)?,
            What::Suites { name: None } => columns(suite_rows(context)),
            What::Presets => columns(
                PRESETS
                    .iter()
                    .map(|preset| [preset.name, preset.summary()].map(String::from)),
            ),
        })
    }
}

fn algorithms(
    context: &Context,
    names: &[String],
    brief: bool,
    full: bool,
) -> Result<String, Failure> {
    let all: Vec<Description> = context
        .registry
        .algorithms()
        .map(Algorithm::describe)
        .collect();
    let chosen: Vec<&Description> = match names {
        [] => all.iter().collect(),
        _ => names
            .iter()
            .map(|name| find("algorithm", name, &all, |each| each.name))
            .collect::<Result<_, _>>()?,
    };
    if brief {
        return Ok(columns(chosen.iter().map(|each| {
            [
                each.name.to_owned(),
                each.title.to_owned(),
                each.fidelity.to_string(),
            ]
        })));
    }
    if names.is_empty() && !full {
        return Ok(overview(&all));
    }
    Ok(chosen
        .into_iter()
        .map(describe)
        .collect::<Vec<_>>()
        .join("\n"))
}

fn overview(algorithms: &[Description]) -> String {
    let row = |each: &Description| {
        let fidelity = each.fidelity.to_string();
        let in_a_word = fidelity.split(' ').next().unwrap_or_default();
        [each.name, in_a_word, each.title].map(String::from)
    };
    columns(algorithms.iter().map(row))
        + "\n`volery list algorithms NAME` shows one's paper, parameters and defaults.\n"
}

fn describe(algorithm: &Description) -> String {
    let mut text = format!("{}: {}\n", algorithm.name, algorithm.title);
    if !algorithm.source.is_empty() {
        text += &format!("  Paper:    {}\n", algorithm.source);
    }
    if !algorithm.doi.is_empty() {
        text += &format!("  DOI:      {}\n", algorithm.doi);
    }
    text += &format!(
        "  Fidelity: {} (revision {})\n",
        algorithm.fidelity, algorithm.revision
    );
    let (least, most) = (algorithm.objectives.start(), algorithm.objectives.end());
    if *most > 1 {
        text += &format!("  For:      {least} to {most} objectives\n");
    }
    text.extend(
        algorithm
            .notes
            .iter()
            .map(|note| format!("  Choice:   {note}\n")),
    );
    text += "  Parameters, with their defaults:\n";
    let rows = algorithm.parameters.iter().flat_map(|each| {
        [
            [
                format!("    {} = {}", each.name, each.default),
                each.help.to_owned(),
            ],
            [String::new(), format!("({})", each.range())],
        ]
    });
    text + &columns(rows)
}

fn families(context: &Context) -> String {
    let families = volery_families::of(&context.registry);
    let described = families.all().map(|(_, outline)| {
        let rows = outline.rows().into_iter();
        let rows = columns(rows.map(|[key, text]| [format!("  {key}"), text]));
        format!("{}: {}\n{rows}", outline.name, outline.title)
    });
    described.collect::<Vec<_>>().join("\n")
}

/// A suite of the public data. Any other is its family's own affair.
fn public_suite(name: &str) -> Option<&'static Suite> {
    suites().iter().find(|suite| suite.name == name)
}

fn suite_rows(context: &Context) -> Vec<[String; 3]> {
    let families = volery_families::of(&context.registry);
    let row = |(name, summary)| {
        let state = public_suite(name).map_or("added", |suite| match suite.origin {
            Origin::BuiltIn => "built in",
            _ if suite.is_available(&context.sources(Path::new(""))) => "at hand",
            Origin::Download => "needs `volery data fetch`",
            _ => "needs VOLERY_DATA",
        });
        [name, state, summary].map(String::from)
    };
    (families
        .all()
        .flat_map(|(_, outline)| outline.suites().map(row)))
    .collect()
}

fn instances(context: &Context, suite: &str) -> Result<String, Failure> {
    let rows = suite_rows(context);
    let [suite, ..] = find("suite", suite, &rows, |[name, ..]| name)?;
    let names = match public_suite(suite) {
        Some(suite) => suite.instance_names(),
        None => {
            let entry = Values::new().set("suite", suite).to_entry()?;
            let families = volery_families::of(&context.registry);
            let problems = families.read(&entry, &context.sources(Path::new("")))?;
            problems.into_iter().map(|problem| problem.name).collect()
        }
    };
    Ok(names.iter().map(|name| format!("{name}\n")).collect())
}
