//! Scenarios as campaign files, for the command line and for the cluster.

use std::io::{Cursor, Write};

use volery_datasets::Error;
use volery_datasets::keys::Values;
use zip::write::SimpleFileOptions;

use crate::scenario::{DAYS_FOLDER, Scenario, Settings};

pub(crate) const CAMPAIGN_FILE: &str = "campaign.toml";

/// A campaign that searches each of these entries as the settings say.
pub(crate) fn campaign(name: &str, settings: &Settings, runs: u32, scenarios: &[Values]) -> Values {
    Values::new()
        .set("name", name)
        .set("runs", runs)
        .set("budget", Values::new().set("seconds", settings.seconds))
        .set(
            "algorithms",
            [Values::new().set("name", &settings.algorithm)],
        )
        .set("scenarios", scenarios)
}

/// The file that gives one scenario on the command line.
pub(crate) fn text(name: &str, scenario: &Scenario) -> Result<String, Error> {
    let mut head = format!(
        "# For a plan and its brief: volery air plan {CAMPAIGN_FILE} --out plan\n\
         # To run the algorithm below: volery run {CAMPAIGN_FILE} --out results\n"
    );
    if scenario.data.flights() == Some(DAYS_FOLDER) {
        head += &format!("# Put the day files in a folder `{DAYS_FOLDER}` beside this file.\n");
    } else if !scenario.data.files.is_empty() {
        head += "# Put the tables that it names beside this file.\n";
    }
    let keys = campaign(name, &scenario.settings, 1, &[scenario.keys(name)]);
    Ok(format!("{head}\n{}", keys.to_text()?))
}

/// A ZIP archive of these paths and contents.
pub(crate) fn archive(files: &[(String, Vec<u8>)]) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        archive.start_file(
            path,
            SimpleFileOptions::default().compression_level(Some(1)),
        )?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
