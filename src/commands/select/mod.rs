mod answer;
mod flags;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use volery_campaign::limits::MAX_BUDGET;
use volery_campaign::write_atomically;
use volery_engine::{Algorithm, Budget, Outcome, RunOptions, Snapshot, run_watched};
use volery_families::features::read_dataset;
use volery_features::Selection;

use self::answer::{Answer, percent};
use self::flags::{Flags, in_flags};
use super::{Threads, parse_seconds};
use crate::names::find;
use crate::output::{self, counted};
use crate::{Context, Failure, interrupt, logs};

const NOTE_EVERY: Duration = Duration::from_secs(5);

/// Choose the features of a table, and test the choice on untouched rows
///
/// A part of the rows is set aside first. The search scores subsets on the others, by the
/// cross-validated error of nearest neighbours. The same seed gives the same answer on every
/// machine, unless --seconds or Ctrl-C ends the search.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery select patients.csv --label diagnosis
  volery select patients.csv --ignore id --max-features 5 --out reduced.csv
  volery select visits.xlsx --groups patient --balanced --seconds 30 --json")]
pub(crate) struct Select {
    /// A table as CSV, TSV or xlsx, with a row for each case
    file: PathBuf,

    /// Another seed gives another test part, other folds and another search
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Search for this long, in place of a number of evaluations
    #[arg(long, value_name = "S", value_parser = parse_seconds, conflicts_with = "evaluations")]
    seconds: Option<Duration>,

    /// How many subsets to score [default: 20,000, or down to 200 on a large table]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_BUDGET))]
    evaluations: Option<u64>,

    /// The search; `volery list algorithms` names them
    #[arg(long, value_name = "NAME", default_value = "auto")]
    algorithm: String,

    /// Write the table with only the chosen features and the target, as CSV or TSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Replace that file if it exists
    #[arg(long, requires = "out")]
    force: bool,

    #[command(flatten)]
    threads: Threads,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    flags: Flags,
}

impl Select {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        let algorithms: Vec<_> = context.registry.algorithms().collect();
        let algorithm = *find("algorithm", &self.algorithm, &algorithms, |it| {
            it.describe().name
        })?;
        self.out.iter().try_for_each(|out| self.check_out(out))?;
        let entry = self.flags.keys(&self.file.to_string_lossy()).to_entry()?;
        let mut reading = read_dataset(&entry, &context.sources(Path::new("")), self.seed)
            .map_err(|error| Failure::input(in_flags(&error.to_string())))?;
        for notice in &mut reading.table.notices {
            *notice = in_flags(notice);
            logs::warning(format!("{}: {notice}", self.file.display()));
        }
        reading.selection = reading.selection.with_threads(self.threads.count());

        let started = Instant::now();
        let outcome = self.search(&reading.selection, algorithm)?;
        let answer = Answer::new(
            &reading,
            algorithm.describe().name,
            outcome,
            started.elapsed(),
        );
        output::print(if self.json {
            answer.json()
        } else {
            answer.text()
        })?;
        let Some(out) = &self.out else {
            if !self.json {
                logs::note("With --out FILE, the table is written with only these features.");
            }
            return Ok(());
        };
        let separator = has_extension(out, "tsv").then_some('\t');
        let is_from_tabs = has_extension(out, "csv") && !has_extension(&self.file, "csv");
        let reduced = (reading.table).reduced(
            &answer.outcome.bits,
            separator.or(is_from_tabs.then_some(',')),
        );
        let failed = |cause| volery_campaign::Error::Io {
            path: out.clone(),
            cause,
        };
        write_atomically(out, |file| {
            file.write_all(reduced.as_bytes()).map_err(failed)
        })?;
        logs::note(format!("Wrote the reduced table to {}.", out.display()));
        Ok(())
    }

    /// Before the search, so that none is spent in vain.
    fn check_out(&self, out: &Path) -> Result<(), Failure> {
        let is_input =
            (out.canonicalize()).is_ok_and(|it| self.file.canonicalize().ok() == Some(it));
        let has_no_folder = (out.parent()).is_some_and(|it| it != Path::new("") && !it.is_dir());
        let fault = match () {
            () if is_input => "is the table itself; choose another name",
            () if out.exists() && !out.is_file() => "is not a file; choose another name",
            () if has_no_folder => "is in a folder that does not exist",
            () if has_extension(out, "xlsx") => "would hold text; end its name in .csv or .tsv",
            () if out.exists() && !self.force => "exists; choose another name, or add --force",
            () => return Ok(()),
        };
        Err(Failure::input(format!("{} {fault}", out.display())))
    }

    fn search(&self, selection: &Selection, algorithm: &dyn Algorithm) -> Result<Outcome, Failure> {
        let settings =
            (algorithm.describe().resolve(&[])).map_err(|it| Failure::input(it.message))?;
        volery_engine::check(selection, algorithm, &settings).map_err(Failure::input)?;
        let budget = match self.seconds {
            Some(time) => Budget::Seconds(time.as_secs_f64().max(f64::MIN_POSITIVE)),
            None => Budget::Evaluations(
                self.evaluations
                    .unwrap_or_else(|| selection.usual_evaluations()),
            ),
        };
        let mut options = RunOptions::new(self.seed, budget);
        (options.cancel, options.keep_if_cancelled) = (Some(interrupt::flag()), true);
        tracing::debug!("searching");
        let (started, mut last_note) = (Instant::now(), Instant::now());
        let watch = |now: Snapshot<'_>| {
            if last_note.elapsed() >= NOTE_EVERY {
                last_note = Instant::now();
                logs::note(format!(
                    "{} of the budget is spent, and the best subset has {}. Ctrl-C ends the search with it.",
                    percent(spent(budget, now.evaluations, started)),
                    counted(now.bits.count_ones() as u64, "feature")
                ));
            }
            ControlFlow::Continue(())
        };
        let outcome =
            run_watched(selection, algorithm, &settings, &options, watch).map_err(Failure::work)?;
        if options
            .cancel
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
        {
            logs::warning("interrupted; this is the best subset so far");
        }
        match outcome.bits.count_ones() {
            0 => Err(Failure::work(
                "the search tried only the empty set; give it a larger budget",
            )),
            _ => Ok(outcome),
        }
    }
}

fn spent(budget: Budget, evaluations: u64, started: Instant) -> f64 {
    match budget {
        Budget::Seconds(limit) => started.elapsed().as_secs_f64() / limit,
        Budget::Evaluations(limit) => evaluations as f64 / limit as f64,
        _ => 0.0,
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    (path.extension()).is_some_and(|it| it.eq_ignore_ascii_case(wanted))
}
