use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};
use volery_datasets::air::{Synthetic, read_timetable_with_notices};
use volery_datasets::table::{DateOrder, TableOptions};
use volery_engine::Bits;
use volery_engine::air::Evaluation;
use volery_families::air::{Case, Requirement, name_connection, requirements};

use crate::context::read_campaign;
use crate::output::{self, columns, counted};
use crate::{Context, Failure, logs};

/// How many connections the text names for each rule that they break.
const NAMED_CONNECTIONS: usize = 10;

/// Score an air-traffic plan, or make up a network of flights
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery air evaluate campaign.toml --scenario 5a results/plans/5a.csv
  volery air generate --connections 25000 --out flights.csv")]
pub(crate) struct Air {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Evaluate(Evaluate),
    Generate(Generate),
}

impl Air {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        match self.command {
            Command::Evaluate(command) => command.run(context),
            Command::Generate(command) => command.run(),
        }
    }
}

/// Score a plan against one scenario of a campaign
///
/// The plan is a table with the columns date, origin, destination and open (1 or 0, or open or closed), and a row for
/// each connection. A plan that breaks a constraint is scored too, with exit status 0.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery air evaluate campaign.toml --scenario 5a results/plans/5a.csv
  volery air evaluate campaign.toml --scenario 5a edited.xlsx --json")]
struct Evaluate {
    /// The campaign file, or - for standard input
    campaign: PathBuf,

    /// The plan, as CSV, TSV or xlsx
    #[arg(value_name = "PLAN")]
    timetable: PathBuf,

    /// The scenario's name
    #[arg(long, value_name = "NAME")]
    scenario: String,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// What 03/04/2020 means in the plan: day-first or month-first
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,

    /// The plan's worksheet, if several have the columns
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl Evaluate {
    fn run(self, context: &Context) -> Result<(), Failure> {
        let (file, text) = read_campaign(&self.campaign)?;
        let sources = context.sources(self.campaign.parent().unwrap_or(Path::new("")));
        let case = Case::find(&file, &text, &self.scenario, &sources)?;
        let options = TableOptions {
            date_order: self.date_order,
            sheet: self.sheet,
            ..TableOptions::default()
        };
        let (timetable, notices) =
            read_timetable_with_notices(&self.timetable, &case.scenario.network, &options)?;
        case.notices.iter().for_each(logs::warning);
        for notice in notices {
            logs::warning(format!("{}: {notice}", self.timetable.display()));
        }
        let evaluation = case.problem.evaluate(&timetable);
        output::print(if self.json {
            as_json(&case, &evaluation)
        } else {
            as_text(&case, &timetable, &evaluation)
        })
    }
}

fn as_json(case: &Case, evaluation: &Evaluation) -> String {
    let mut object = Map::from_iter([("risk".to_owned(), json!(evaluation.risk))]);
    object.extend(evaluation.objectives.iter().map(|(objective, value)| {
        (
            objective.to_string(),
            json!(Some(value).filter(|_| !case.unknown.contains(&objective))),
        )
    }));
    let broken = requirements(&case.scenario, evaluation)
        .into_iter()
        .filter(|it| !it.met);
    let broken = broken.map(|it| format!("{}: {}, not {}", it.subject, it.achieved, it.demand));
    let rest = [
        ("fitness", json!(evaluation.fitness)),
        ("feasible", json!(evaluation.feasible())),
        ("broken", broken.collect()),
        ("synthetic", json!(case.scenario.network.synthetic)),
    ];
    object.extend(rest.map(|(key, value)| (key.to_owned(), value)));
    format!("{:#}\n", Value::Object(object))
}

fn as_text(case: &Case, timetable: &Bits, evaluation: &Evaluation) -> String {
    let (scenario, network) = (&case.scenario, &case.scenario.network);
    let mut objectives = vec![["Objective", "Value", "Weight"].map(str::to_owned)];
    objectives.extend((evaluation.objectives.iter()).map(|(it, value)| {
        [
            it.to_string(),
            if case.unknown.contains(&it) {
                "unknown".to_owned()
            } else {
                format!("{value:.6}")
            },
            format!("{:.4}", scenario.weights[it]),
        ]
    }));
    objectives.push([
        "fitness".to_owned(),
        format!("{:.6}", evaluation.fitness),
        String::new(),
    ]);
    let mut constraints = vec![["Constraint", "Plan", "Required", ""].map(str::to_owned)];
    let row = |it: Requirement| {
        [
            it.subject,
            it.achieved,
            it.demand,
            if it.met { "met" } else { "BROKEN" }.to_owned(),
        ]
    };
    constraints.extend(requirements(scenario, evaluation).into_iter().map(row));

    let mut text = format!(
        "The plan is {}. It closes {} of {}.\n\n{}\n{}",
        if evaluation.feasible() {
            "feasible"
        } else {
            "NOT feasible"
        },
        indicatif::HumanCount((timetable.len() - timetable.count_ones()) as u64),
        counted(
            timetable.len() as u64,
            if network.synthetic {
                "synthetic connection"
            } else {
                "connection"
            }
        ),
        columns(objectives),
        columns(constraints)
    );
    for (wrong, fault) in [
        (&evaluation.wrongly_closed, "must stay open"),
        (&evaluation.wrongly_open, "must stay closed"),
        (&evaluation.strays, "differs from the rest of its decision"),
    ] {
        for &index in wrong.iter().take(NAMED_CONNECTIONS) {
            text += &format!("  {} {fault}\n", name_connection(network, index));
        }
        if let Some(more @ 1..) = wrong.len().checked_sub(NAMED_CONNECTIONS) {
            text += &format!("  and {more} more\n");
        }
    }
    text
}

/// Write a synthetic network of flights, as a flight file with every column
///
/// Airports, airlines and figures are made up, in the proportions of a real network. The same
/// flags give the same file on any machine.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery air generate > flights.csv
  volery air generate --connections 250000 --days 30 --seed 7 --out large.csv")]
struct Generate {
    /// How many connections: days on which one airport has flights to another
    #[arg(long, value_name = "N", default_value_t = 5000)]
    connections: usize,

    /// How many days they are spread over [default: 14]
    #[arg(long, value_name = "N")]
    days: Option<usize>,

    /// Another seed gives another network
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Replace the file even if it holds something other than synthetic flights
    #[arg(long, requires = "out")]
    force: bool,
}

impl Generate {
    fn run(self) -> Result<(), Failure> {
        let network = Synthetic::new(self.connections, self.days, self.seed)?;
        let Some(path) = self.out else {
            return output::print(network.csv());
        };
        if !self.force && holds_other_data(&path) {
            let message = format!(
                "{} exists and is not a synthetic network; choose another name, or add --force",
                path.display()
            );
            return Err(Failure::input(message));
        }
        std::fs::write(&path, network.csv())
            .map_err(|cause| Failure::work(format!("cannot write {}: {cause}", path.display())))?;
        logs::note(format!(
            "Wrote {} to {}.",
            counted(self.connections as u64, "synthetic connection"),
            path.display()
        ));
        Ok(())
    }
}

fn holds_other_data(path: &Path) -> bool {
    let is_ours = || {
        volery_datasets::text::read(path)
            .is_ok_and(|text| text.is_empty() || text.starts_with(Synthetic::HEADER))
    };
    path.is_file() && !is_ours()
}
