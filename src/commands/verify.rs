use std::path::PathBuf;

use super::Threads;
use crate::output::{self, counted};
use crate::{Context, Failure};

/// Check a result folder: score every solution again, and replay a sample of the runs
///
/// It also compares runs.csv and solutions.csv with the folder's journal. It needs no instance
/// files, and changes nothing.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  volery verify results
  volery verify results --replay all")]
pub(crate) struct Verify {
    /// The result folder
    dir: PathBuf,

    /// How many runs to do again from their seeds, or `all`
    #[arg(long, value_name = "N", default_value = "20", value_parser = parse_replays)]
    replay: u64,

    #[command(flatten)]
    threads: Threads,
}

fn parse_replays(text: &str) -> Result<u64, &'static str> {
    if text.eq_ignore_ascii_case("all") {
        Ok(u64::MAX)
    } else {
        text.parse().map_err(|_| "write a whole number, or `all`")
    }
}

impl Verify {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        self.threads.for_runs(context).start_pool()?;
        let found = volery_campaign::verify(&self.dir, &context.registry, self.replay)?;
        let mut text = format!(
            "Scored {} again and replayed {}.\n",
            counted(found.rescored, "solution"),
            counted(found.replayed, "run")
        );
        if found.unrepeatable > 0 {
            text += &format!(
                "{} had a budget in seconds, and cannot be replayed.\n",
                counted(found.unrepeatable, "run")
            );
        }
        if found.outdated > 0 {
            text += &format!(
                "{} cannot be replayed, being of:\n",
                counted(found.outdated, "run")
            );
            text.extend(found.revisions.iter().map(|it| format!("  {it}\n")));
            if found.scored_differently > 0 {
                text += &format!(
                    "The revised problems do not give {} of them the recorded score.\n",
                    found.scored_differently
                );
            }
            text += "Running the campaign again redoes those of an older revision.\n";
        }
        text.extend(found.faults.iter().map(|fault| format!("  {fault}\n")));
        if found.fault_count == 0 {
            text += match found.scored_differently {
                0 => "Everything agrees.\n",
                _ => "Everything else agrees.\n",
            };
        }
        output::print(text)?;
        match (found.fault_count, found.absent) {
            (0, 0) => Ok(()),
            (0, absent) => Err(Failure::work(format!(
                "the campaign is incomplete: {} without a result",
                counted(absent, "run")
            ))),
            (faults, _) => Err(Failure::work(format!(
                "{} failed",
                counted(faults, "check")
            ))),
        }
    }
}
