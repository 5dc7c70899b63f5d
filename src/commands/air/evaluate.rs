use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};
use volery_datasets::air::read_timetable_with_notices;
use volery_datasets::table::{DateOrder, TableOptions};
use volery_engine::Bits;
use volery_engine::air::Evaluation;
use volery_families::air::{Case, Requirement, name_connection, requirements};

use super::find_case;
use crate::output::{self, columns, counted};
use crate::{Context, Failure, logs};

/// How many connections the text names for each rule that they break.
const NAMED_CONNECTIONS: usize = 10;

/// Score a plan against one scenario of a campaign
///
/// The plan is a table with the columns date, origin, destination and open (1 or 0, or open or closed), and a row for
/// each connection. A plan that breaks a constraint is scored too, with exit status 0.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery air evaluate campaign.toml --scenario 5a results/plans/5a.csv
  volery air evaluate campaign.toml --scenario 5a edited.xlsx --json")]
pub(super) struct Evaluate {
    /// The campaign file, or - for standard input
    campaign: PathBuf,

    /// The plan, as CSV, TSV or xlsx
    #[arg(value_name = "PLAN")]
    timetable: PathBuf,

    /// The scenario's name, if the campaign has several
    #[arg(long, value_name = "NAME")]
    scenario: Option<String>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

/// What a plan's file may leave open.
#[derive(clap::Args)]
pub(super) struct Reading {
    /// What 03/04/2020 means in the plan: day-first or month-first
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,

    /// The plan's worksheet, if several have the columns
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl Reading {
    /// The plan in a file, or in a folder that `volery air plan` wrote.
    pub(super) fn timetable(&self, path: &Path, case: &Case) -> Result<Bits, Failure> {
        let path = if path.is_dir() {
            &path.join("plan.csv")
        } else {
            path
        };
        let options = TableOptions {
            date_order: self.date_order,
            sheet: self.sheet.clone(),
            ..TableOptions::default()
        };
        let (timetable, notices) =
            read_timetable_with_notices(path, &case.scenario.network, &options)?;
        for notice in notices {
            logs::warning(format!("{}: {notice}", path.display()));
        }
        Ok(timetable)
    }
}

impl Evaluate {
    pub(super) fn run(self, context: &Context) -> Result<(), Failure> {
        let case = find_case(
            context,
            &self.campaign,
            self.scenario.as_deref(),
            Case::find,
        )?;
        let timetable = self.reading.timetable(&self.timetable, &case)?;
        let evaluation = case.problem.evaluate(&timetable);
        output::print(if self.json {
            format!("{:#}\n", Value::Object(as_json(&case, &evaluation)))
        } else {
            as_text(&case, &timetable, &evaluation)
        })
    }
}

pub(super) fn as_json(case: &Case, evaluation: &Evaluation) -> Map<String, Value> {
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
    object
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
