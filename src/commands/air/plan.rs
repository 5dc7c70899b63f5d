use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use volery_datasets::keys::Values;
use volery_datasets::text::printable;
use volery_engine::air::{Effort, Progress, Proposal};
use volery_families::air::Case;

use super::find_case;
use super::flags::ScenarioFlags;
use super::folder::Folder;
use super::outcome::{answer, fill, gap_percent, no_timetable};
use crate::commands::{Threads, parse_seconds};
use crate::{Context, Failure, interrupt, logs, output};

const FIRST_NOTE: Duration = Duration::from_secs(1);

/// Find the flights to stop, with a proof and a brief
///
/// It writes the plan as plan.csv and plan.xlsx, and explains it in brief.html. The scenario comes
/// from flags, or from a campaign file. At the time limit or Ctrl-C it takes the best plan so far.
#[derive(clap::Args)]
#[command(after_help = "\
A FILTER is KEY=NAME,NAME with spaces between its conditions. Its keys are origins, cities, countries, continents,
capital, destinations, areas, airlines, from and to. Repeat a flag for several rules.

Examples:
  volery air plan --flights spain-2020 --reduction 50 --out plan
  volery air plan --flights spain-2020 --reduction 50 --period-days 7 --keep-open cities=Paris,Brussels --out plan
  volery air plan --flights t100.csv --into US --cases prevalence.csv --reduction 50 --out plan
  volery air plan campaign.toml --scenario 5a --seconds 30 --out plan")]
pub(super) struct Plan {
    /// A campaign file with the scenario, or - for standard input
    campaign: Option<PathBuf>,

    /// The scenario's name, if the campaign has several; with flags, what to call it
    #[arg(long, alias = "name", value_name = "NAME")]
    scenario: Option<String>,

    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// The time for the search and its proof
    #[arg(long, value_name = "S", default_value = "10", value_parser = parse_seconds)]
    seconds: Duration,

    /// Another seed gives another search
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    threads: Threads,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// Replace files in the folder even if they were edited
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    keys: ScenarioFlags,
}

impl Plan {
    pub(super) fn run(self, context: &Context) -> Result<(), Failure> {
        let mut folder = Folder::open(&self.out, self.campaign.is_none(), self.force)?;
        let (case, scenario_file) = self.read(context)?;
        for rule in case
            .background
            .rules
            .iter()
            .filter(|it| !it.matched.is_empty())
        {
            logs::note(printable(&format!(
                "{}. It matches {}.",
                rule.description, rule.matched
            )));
        }
        self.threads.start_pool()?;
        folder.create()?;
        let proposal = self.search(&case);
        let answer = || format!("{:#}\n", answer(&case, &proposal));
        if !proposal.evaluation.feasible() {
            if self.json {
                output::print(answer())?;
            }
            return Err(no_timetable(&case, &proposal));
        }

        let interrupted = interrupt::flag();
        let was_interrupted = interrupted.load(Ordering::Relaxed);
        let should_stop = || !was_interrupted && interrupted.load(Ordering::Relaxed);
        folder.clear(self.campaign.as_deref());
        let study = fill(&mut folder, &case, &proposal, scenario_file, &should_stop)?;
        output::print(if self.json {
            answer()
        } else {
            let bound = proposal.bound.unwrap_or(0.0);
            format!(
                "{}Proved: {}.\n",
                study.headline(&case),
                proved(proposal.evaluation.fitness, bound)
            )
        })?;
        let background = &case.background;
        if background.period_days == 1
            && !background.monthly
            && background.first_day < background.last_day
        {
            logs::note(
                "Each day is decided by itself. A period of 7 days gives an order that is easier to carry out.",
            );
        }
        logs::note(format!("Brief: {}", self.out.join("brief.html").display()));
        Ok(())
    }

    /// The scenario and, if flags gave it, a campaign file that says the same from any folder.
    fn read(&self, context: &Context) -> Result<(Case, Option<String>), Failure> {
        let name = self.scenario.as_deref();
        if let Some(campaign) = &self.campaign {
            return Ok((
                find_case(context, campaign, name, Case::find_workable)?,
                None,
            ));
        }
        let keys = |locate: fn(&Path) -> PathBuf| {
            let locate = |path: &Path| locate(path).to_string_lossy().into_owned();
            (self.keys.keys(name.unwrap_or("plan"), locate)).map_err(Failure::input)
        };
        let case = Case::from_keys(&keys(Path::to_owned)?, &context.sources(Path::new("")))
            .map_err(|error| {
                let flag = error
                    .key()
                    .map(|key| format!(" (here, --{})", key.replace('_', "-")));
                Failure::new(
                    !error.is_download(),
                    format!("{error}{}", flag.unwrap_or_default()),
                )
            })?;
        case.notices.iter().for_each(logs::warning);
        let anywhere = keys(|path| path.canonicalize().unwrap_or_else(|_| path.to_owned()))?;
        Ok((
            case,
            Some(Values::new().set("scenarios", [anywhere]).to_text()?),
        ))
    }

    fn search(&self, case: &Case) -> Proposal {
        let (started, next_note) = (Instant::now(), Mutex::new(FIRST_NOTE));
        let watch = |progress: Progress| {
            let elapsed = started.elapsed();
            if let Some(fitness) = progress.fitness {
                tracing::debug!(
                    seconds = elapsed.as_secs_f64(),
                    fitness,
                    bound = progress.bound,
                    "progress"
                );
            }
            let mut next_note = next_note.lock().unwrap_or_else(PoisonError::into_inner);
            if elapsed >= *next_note && elapsed < self.seconds {
                *next_note = (2 * *next_note).max(elapsed + FIRST_NOTE);
                let state = match progress.fitness.map(|it| shown_gap(it, progress.bound)) {
                    None => "no plan meets every rule yet".to_owned(),
                    Some(100.0) => "a plan is ready".to_owned(),
                    Some(gap) => format!("a plan is ready, with a proven gap of {gap:.2}%"),
                };
                logs::note(format!("{:.0} s: {state}", elapsed.as_secs_f64()));
            }
        };
        let mut effort = Effort::timed(self.seconds, self.threads.count());
        (effort.seed, effort.cancel) = (self.seed, Some(interrupt::flag()));
        effort.watch = Some(&watch);
        tracing::debug!("searching");
        case.problem.propose(&effort)
    }
}

fn proved(fitness: f64, bound: f64) -> String {
    match shown_gap(fitness, bound) {
        0.0 => "no plan within the rules has a lower overall cost".to_owned(),
        gap => format!("no plan within the rules lowers the overall cost by more than {gap:.2}%"),
    }
}

/// Rounded up, so that what is said of it stays true.
fn shown_gap(fitness: f64, bound: f64) -> f64 {
    (100.0 * gap_percent(fitness, bound)).ceil() / 100.0
}
