use std::path::{Path, PathBuf};
use std::sync::Arc;

use volery_campaign::{Plan, Results, Store, run_missing};

use super::Threads;
use crate::context::announce_readings;
use crate::output::{self, counted};
use crate::progress::Progress;
use crate::{Context, Failure, folder, interrupt, logs};

/// Run a campaign on this machine
///
/// Results are saved as they come. Run again, it does only the runs that the folder lacks: after
/// Ctrl-C or a crash, or when the campaign has more runs, problems or algorithms, or when an
/// algorithm or a problem has a new revision.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery run campaign.toml --out results
  volery run campaign.toml --out results --threads 4
  volery run campaign.toml --dry-run")]
pub(crate) struct Run {
    /// The campaign file, or - for standard input
    campaign: PathBuf,

    /// The result folder
    #[arg(long, value_name = "DIR", required_unless_present = "dry_run")]
    out: Option<PathBuf>,

    #[command(flatten)]
    threads: Threads,

    /// Check the campaign and show its plan; run nothing, and write no results
    #[arg(long)]
    dry_run: bool,

    /// Use the folder even if it holds other results, whose tables and report are replaced
    #[arg(long)]
    force: bool,
}

impl Run {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        self.threads.for_runs(context).start_pool()?;
        let plan = Arc::new(context.plan(&self.campaign)?);
        match &self.out {
            Some(dir) if !self.dry_run => {
                let store = run_plan(context, plan, dir, self.force)?;
                folder::finish(
                    context,
                    dir,
                    &store,
                    "the same command does the runs that have no result",
                )
            }
            _ => self.show(plan),
        }
    }

    fn show(&self, plan: Arc<Plan>) -> Result<(), Failure> {
        let mut text = cell_table(&plan) + "\n";
        announce_readings(&plan, |line| text += &(line + "\n"));
        text += &(outline(&plan) + "\n");
        if let Some(dir) = &self.out {
            if !self.force
                && let runs @ 1.. = Store::count_outdated(dir, &plan)?
            {
                text += &(folder::outdated(dir, runs) + "\n");
            }
            let total = plan.total_runs();
            let done = Results::of_plan(dir, plan).map_or(0, |results| results.done_runs());
            text += &format!(
                "{} has {done} of them, which leaves {}.\n",
                dir.display(),
                total - done
            );
        }
        output::print(text)
    }
}

/// Does the runs of `plan` that `dir` lacks, until they are done or Ctrl-C is pressed.
pub(crate) fn run_plan(
    context: &Context,
    plan: Arc<Plan>,
    dir: &Path,
    force: bool,
) -> Result<Store, Failure> {
    let interrupted = interrupt::flag();
    let mut store = folder::open(dir, Arc::clone(&plan), force)?;
    store.requeue_failed()?;
    announce_readings(&plan, logs::note);
    logs::note(outline(&plan));
    if store.done_runs() > 0 {
        logs::note(format!(
            "{} has {} of them, which leaves {}.",
            dir.display(),
            store.done_runs(),
            store.missing_runs()
        ));
    }
    let mut progress = Progress::new("runs");
    run_missing(&mut store, &context.registry, interrupted, |now| {
        progress.update(now.finished, now.total, now.time_left)
    })
    .map_err(|error| {
        Failure::work(format!(
            "{error}; once that is mended, the same command goes on from here"
        ))
    })?;
    if store.missing_runs() > 0 {
        progress.note("Interrupted. Finished runs are saved; Ctrl-C again skips the report.");
    }
    Ok(store)
}

fn outline(plan: &Plan) -> String {
    format!(
        "{}: {} on {}, {}.{}",
        plan.name,
        counted(plan.configurations.len() as u64, "algorithm"),
        counted(plan.instances.len() as u64, "instance"),
        counted(plan.total_runs(), "run"),
        if plan.is_repeatable() {
            ""
        } else {
            " With a budget in seconds, results are not repeatable."
        }
    )
}

fn cell_table(plan: &Plan) -> String {
    let header = [
        "instance",
        "bits",
        "reference",
        "algorithm",
        "runs",
        "budget",
        "target",
        "settings",
    ]
    .map(String::from);
    let rows = plan.cells.iter().map(|cell| {
        let (instance, job) = (&plan.instances[cell.instance], plan.job(cell));
        [
            instance.name.clone(),
            instance.bits.to_string(),
            match instance.reference {
                Some(known) if known.optimal => known.value.to_string(),
                Some(known) => format!("{} (best known)", known.value),
                None => "-".to_owned(),
            },
            plan.configurations[cell.configuration].label.clone(),
            cell.runs.to_string(),
            job.budget().to_string(),
            job.target()
                .map_or("-".to_owned(), |target| target.to_string()),
            format!("{} {}", job.algorithm(), job.settings().changed()),
        ]
    });
    output::columns([header].into_iter().chain(rows))
}
