use std::path::PathBuf;

use volery_families::air::{Case, Comparison};

use super::evaluate::Reading;
use super::find_case;
use super::folder::{SCENARIO_FILE, write_file};
use crate::{Context, Failure, logs, output};

/// Set two plans for the same flights side by side
///
/// Each is a table, or a folder that `volery air plan` wrote. Both are scored under one scenario:
/// the campaign's, or else that of the first folder.
#[derive(clap::Args)]
#[command(
    override_usage = "volery air compare [OPTIONS] [CAMPAIGN] <PLAN> <PLAN>",
    after_help = "\
Examples:
  volery air compare daily weekly --out comparison.html
  volery air compare campaign.toml --scenario 5a plan/plan.csv edited.xlsx"
)]
pub(super) struct Compare {
    /// The campaign file; without one, the first plan
    #[arg(value_name = "CAMPAIGN")]
    one: PathBuf,

    /// A plan
    #[arg(value_name = "PLAN")]
    two: PathBuf,

    /// The second plan, after a campaign and the first
    #[arg(value_name = "PLAN")]
    three: Option<PathBuf>,

    /// The scenario's name, if the campaign has several
    #[arg(long, value_name = "NAME")]
    scenario: Option<String>,

    /// Also write the comparison as a page, whose name ends in .html
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

impl Compare {
    pub(super) fn run(self, context: &Context) -> Result<(), Failure> {
        let (campaign, first, second) = match (&self.one, &self.two, &self.three) {
            (campaign, first, Some(second)) => (campaign.clone(), first, second),
            (first, second, None) if first.join(SCENARIO_FILE).is_file() => {
                (first.join(SCENARIO_FILE), first, second)
            }
            _ => {
                return Err(Failure::input(format!(
                    "name the campaign file and then two plans; only a folder with a {SCENARIO_FILE} needs none"
                )));
            }
        };
        // A slip of the hand must not turn a plan into a page.
        let is_page = |path: &&PathBuf| {
            path.extension()
                .is_some_and(|it| it.eq_ignore_ascii_case("html"))
        };
        if let Some(path) = self.out.as_ref().filter(|path| !is_page(path)) {
            return Err(Failure::input(format!(
                "--out names a page, so {} must end in .html",
                path.display()
            )));
        }
        let case = find_case(context, &campaign, self.scenario.as_deref(), Case::find)?;
        let named = |path: &PathBuf| {
            Ok::<_, Failure>((
                path.display().to_string(),
                self.reading.timetable(path, &case)?,
            ))
        };
        let comparison = Comparison::new(&case, [named(first)?, named(second)?]);
        if let Some(path) = &self.out {
            write_file(path, comparison.html().as_bytes())?;
            logs::note(format!("Comparison: {}", path.display()));
        }
        output::print(if self.json {
            comparison.json()
        } else {
            comparison.text()
        })
    }
}
