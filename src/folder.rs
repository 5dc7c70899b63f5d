//! The first and last steps of every command that fills a result folder.

use std::path::Path;
use std::sync::Arc;

use volery_campaign::{Plan, Results, RunState, Store, write_tables};
use volery_report::{Options, Report};

use crate::output::{self, counted};
use crate::{Context, Failure, logs};

const FAILURES_SHOWN: usize = 5;

/// Opens the folder that is about to be filled, and says if results in it were lost.
pub(crate) fn open(dir: &Path, plan: impl Into<Arc<Plan>>, force: bool) -> Result<Store, Failure> {
    let store = Store::create(dir, plan, force)?;
    if let Some(damage) = store.damage() {
        logs::warning(format!("{damage}. They are filled in again now"));
    }
    if store.outdated_runs() > 0 {
        logs::note(outdated(dir, store.outdated_runs()));
    }
    Ok(store)
}

/// What to say of a folder's results that a later revision replaces.
pub(crate) fn outdated(dir: &Path, runs: u64) -> String {
    format!(
        "{} has {} of an older revision. Such runs are done again, and the old ones stay in its journal.",
        dir.display(),
        counted(runs, "run")
    )
}

/// Writes the tables and the report of `dir`, and prints the summary.
///
/// It fails if a run is missing or has failed, with `remedy` as the advice.
pub(crate) fn finish(
    context: &Context,
    dir: &Path,
    results: &Results,
    remedy: &str,
) -> Result<(), Failure> {
    write_tables(dir, results)?;
    if results.done_runs() > 0 {
        let report = Report::read_with(&[dir.to_owned()], &Options::default(), &context.registry)?;
        report.write(dir)?;
        output::print(report.summary())?;
        logs::note(format!("Report: {}", dir.join("report.html").display()));
    }

    let total = counted(results.plan().total_runs(), "run");
    let shortfall = match (results.missing_runs(), results.failed_runs()) {
        (0, 0) => return Ok(()),
        (missing, 0) => format!("{missing} of {total} not done"),
        (0, failed) => format!("{failed} of {total} failed"),
        (missing, failed) => format!("{missing} of {total} not done, and {failed} failed"),
    };
    Err(Failure::Work(format!(
        "{shortfall}; {remedy}{}",
        failures(results)?
    )))
}

/// A line for the first failed run of each of the first few cells that have one.
fn failures(results: &Results) -> Result<String, Failure> {
    let plan = results.plan();
    let failed = plan
        .cells
        .iter()
        .filter_map(|cell| Some((cell, results.runs(cell.job, RunState::Failed).next()?)));
    let mut lines = String::new();
    for (cell, run) in failed.take(FAILURES_SHOWN) {
        if let Some(Err(reason)) = results.record(cell.job, run)?.map(|record| record.outcome) {
            let (label, instance) = (
                &plan.configurations[cell.configuration].label,
                &plan.instances[cell.instance].name,
            );
            lines += &format!(
                "\n  {label} on {instance}, run {run}: {}",
                reason.replace(char::is_control, " ")
            );
        }
    }
    Ok(lines)
}
