//! Whether a plan may take over a folder without `--force`.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::{Results, RunState, Store, results};
use crate::revisions::{Fate, fates};
use crate::{Error, Plan};

/// What a campaign writes beside its store, and so could overwrite.
const OUTPUTS: [&str; 10] = [
    "runs.csv",
    "solutions.csv",
    "summary.csv",
    "statistics.json",
    "report.html",
    "tables",
    "plots",
    "plans",
    "briefs",
    "ioh",
];

impl Store {
    /// Refuses a folder in which `plan` would replace something: another campaign, results of
    /// this one that the plan no longer has, or files of the same names from elsewhere.
    ///
    /// Results that the plan has at a later revision are no obstacle.
    pub fn check(dir: &Path, plan: &Plan) -> Result<(), Error> {
        Self::count_outdated(dir, plan).map(drop)
    }

    /// The same, which gives the number of those results.
    #[doc(hidden)]
    pub fn count_outdated(dir: &Path, plan: &Plan) -> Result<u64, Error> {
        let refuse = |why: String| {
            Err(Error::Input(format!(
                "{} {why}. Choose another folder with --out, or add --force to replace its tables and report",
                dir.display()
            )))
        };
        if dir.exists() && !dir.is_dir() {
            return Err(Error::Input(format!(
                "{} is a file; --out needs a folder",
                dir.display()
            )));
        }
        if !Results::exists(dir) {
            return match OUTPUTS.iter().find(|name| dir.join(name).exists()) {
                Some(name) => refuse(format!(
                    "is not a campaign's result folder, but already has `{name}`"
                )),
                None => Ok(0),
            };
        }
        let stored = match results::read_plan(dir) {
            Err(Error::Format(cause)) => return refuse(format!("cannot be read ({cause})")),
            read => Arc::new(read?),
        };
        if stored.name != plan.name {
            return refuse(format!(
                "holds the campaign `{}`, not `{}`",
                stored.name, plan.name
            ));
        }
        let mut changed = fates(&stored, plan);
        changed.retain(|&(_, fate)| fate != Fate::Kept);
        if changed.is_empty() {
            return Ok(0);
        }
        let results = Results::of_plan(dir, Arc::clone(&stored))?;
        let (mut outdated, mut counted) = (0, HashSet::new());
        for (cell, fate) in changed {
            let done = results.count(cell.job, RunState::Done);
            let why = match fate {
                Fate::Outdated if counted.insert(cell.job) => {
                    outdated += u64::from(done);
                    continue;
                }
                Fate::Downgraded if done > 0 => {
                    "of a later revision than this campaign has; a newer program made them"
                }
                Fate::Dropped if done > 0 => {
                    "that this campaign does not have: they were removed, or the seed, data, settings, budget or target changed"
                }
                _ => continue,
            };
            let label = &stored.configurations[cell.configuration].label;
            let instance = &stored.instances[cell.instance].name;
            return refuse(format!("holds results of `{label}` on `{instance}` {why}"));
        }
        Ok(outdated)
    }
}
