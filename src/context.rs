//! What every command is given.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use volery_campaign::limits::MAX_CAMPAIGN_BYTES;
use volery_campaign::{Plan, Planner, Proofs, readings};
use volery_datasets::{Sources, text};
use volery_engine::Registry;

use crate::{Failure, logs, planning};

pub(crate) struct Context {
    pub(crate) registry: Arc<Registry>,
    /// What the program was called by.
    pub(crate) program: PathBuf,
    /// The command that starts it again. It is empty for the running executable.
    pub(crate) launcher: Vec<OsString>,
    /// The Python modules that `--import` named.
    pub(crate) modules: Vec<String>,
    data_folder: Option<PathBuf>,
}

impl Context {
    pub(crate) fn new(
        registry: Registry,
        data_folder: Option<OsString>,
        program: OsString,
        launcher: Vec<OsString>,
        modules: Vec<String>,
    ) -> Self {
        let data_folder = data_folder
            .filter(|folder| !folder.is_empty())
            .map(PathBuf::from);
        Self {
            registry: Arc::new(registry),
            program: program.into(),
            launcher,
            modules,
            data_folder,
        }
    }

    /// The folder that `--data` names.
    pub(crate) fn data_folder(&self) -> Option<PathBuf> {
        self.data_folder.clone()
    }

    /// Files on disk, relative to `folder`, and the public data.
    pub(crate) fn sources(&self, folder: &Path) -> Sources {
        Sources::disk(folder).with_data_folder(self.data_folder())
    }

    /// Plans the campaign file at `path`, or standard input for `-`.
    pub(crate) fn plan(&self, path: &Path) -> Result<Plan, Failure> {
        let (name, text) = read_campaign(path)?;
        self.plan_text(&name, &text, path.parent().unwrap_or(Path::new("")))
    }

    /// Plans a campaign that messages call `name`, and whose files are relative to `folder`.
    pub(crate) fn plan_text(&self, name: &str, text: &str, folder: &Path) -> Result<Plan, Failure> {
        let (sources, tables) = (self.sources(folder), volery_report::published_tables());
        let proofs = Proofs::in_cache();
        let planner = Planner::new(&self.registry, &sources)
            .published_tables(&tables)
            .proofs(&proofs);
        Ok(planning::shown(|progress| {
            planner.progress(progress).plan(name, text)
        })?)
    }
}

/// Says through `say` how the plan's files were read, and warns of what was left out or decided.
pub(crate) fn announce_readings(plan: &Plan, mut say: impl FnMut(String)) {
    for reading in readings::readings(&plan.instances) {
        if let Some(read_as) = reading.read_as {
            say(format!("{} was read as {read_as}.", reading.source));
        }
        for notice in reading.notices {
            logs::warning(format!("{}: {notice}", reading.source));
        }
    }
}

/// What messages call the campaign file at `path`, and its text.
pub(crate) fn read_campaign(path: &Path) -> Result<(String, String), Failure> {
    if path != Path::new("-") {
        if path.is_dir() {
            return Err(Failure::input(format!(
                "{} is a folder; name a campaign file",
                path.display()
            )));
        }
        let hint = if path.exists() {
            ""
        } else {
            "; `volery init` writes a campaign file to start from"
        };
        let text = text::read(path).map_err(|error| Failure::input(format!("{error}{hint}")))?;
        return Ok((path.display().to_string(), text));
    }
    // UTF-16 takes twice the bytes. The planner refuses what is still too long.
    let mut bytes = Vec::new();
    std::io::stdin()
        .take(4 * MAX_CAMPAIGN_BYTES as u64)
        .read_to_end(&mut bytes)
        .map_err(|cause| Failure::input(format!("standard input cannot be read: {cause}")))?;
    Ok(("stdin".to_owned(), text::decode(&bytes).into_owned()))
}
