//! Result folders across revisions of algorithms and problems, and across formats.
//!
//! `results-format-2` was written by the first version that had that format, and must stay
//! readable: never rewrite it. The folder of format 1 is the one that the cluster's tests keep.

use std::path::Path;

use volery::engine::KnapsackData;

use crate::support::{CommandExt, Ended, ROOT, Sandbox, copy, example};

/// Three runs of each pair.
const CAMPAIGN: &str = "runs = 3\nbudget.evaluations = 300\n\
    problems = [{ suite = 'pisinger', instances = 'knapPI_1_100_1000_1' }, { suite = 'max-ones', sizes = 40 }]\n\
    algorithms = [{ name = 'auto' }, { name = 'saboteur' }, { name = 'bpso' }]\n";
const RUN: [&str; 4] = ["run", "campaign.toml", "--out", "out"];

/// The program with these revisions of `saboteur`, of knapsacks, and of `auto` on them.
fn at(sandbox: &Sandbox, revisions: &str, arguments: &[&str]) -> Ended {
    let mut command = sandbox.program(example("saboteur"), arguments);
    command.env("REVISIONS", revisions).end()
}

fn journal(sandbox: &Sandbox, dir: &str) -> Vec<u8> {
    std::fs::read(sandbox.path(dir).join("store/journal")).unwrap()
}

#[test]
fn only_the_runs_of_an_older_revision_are_done_again_and_the_old_ones_stay() {
    for (revisions, outdated, subject) in [
        (
            "2 1 1",
            6,
            "revision 1 of `saboteur` on `max-ones` problems",
        ),
        ("1 2 1", 9, "revision 1 of `knapsack` problems"),
        ("1 1 2", 3, "revision 1 of `auto` on `knapsack` problems"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("campaign.toml", CAMPAIGN);
        at(&sandbox, "1 1 1", &RUN).success();
        let (old_journal, old_runs) = (journal(&sandbox, "out"), sandbox.read("out/runs.csv"));

        let replayed = format!(
            "Scored 18 solutions again and replayed {} runs",
            18 - outdated
        );
        at(&sandbox, revisions, &["verify", "out", "--replay", "all"])
            .success()
            .prints(&[
                &replayed,
                &format!("{outdated} runs cannot be replayed"),
                subject,
            ]);
        at(&sandbox, revisions, &["report", "out", "--out", "report"]).success();
        assert!(sandbox.read("report/report.html").contains(subject));

        let told = format!("has {outdated} runs of an older revision");
        let left = format!("which leaves {outdated}.");
        at(&sandbox, revisions, &[&RUN[..], &["--dry-run"]].concat())
            .success()
            .prints(&[&told, &left]);
        at(&sandbox, revisions, &RUN).exits(0, &[&told, &left]);
        assert!(journal(&sandbox, "out").starts_with(&old_journal));
        assert!(!sandbox.read("out/report.html").contains(subject));
        at(&sandbox, revisions, &["verify", "out", "--replay", "all"])
            .success()
            .prints(&["replayed 18 runs"]);

        at(&sandbox, "1 1 1", &RUN).refused(&["of a later revision", "--force"]);
        at(&sandbox, "1 1 1", &[&RUN[..], &["--force"]].concat()).exits(0, &["which leaves 0."]);
        assert_eq!(sandbox.read("out/runs.csv"), old_runs);
    }
}

#[test]
fn a_revised_score_is_told_of_and_never_mixed_with_the_old() {
    let sandbox = Sandbox::new();
    sandbox.write("campaign.toml", CAMPAIGN);
    at(&sandbox, "1 1 1", &RUN).success();
    at(&sandbox, "1 3 1", &["verify", "out"])
        .success()
        .prints(&["do not give 9 of them the recorded score"]);
    at(&sandbox, "1 3 1", &["run", "campaign.toml", "--out", "new"]).success();
    at(
        &sandbox,
        "1 3 1",
        &["report", "out", "new", "--out", "both"],
    )
    .refused(&["another revision"]);

    // A revision excuses no other change.
    sandbox.write("campaign.toml", CAMPAIGN.replace("300", "301"));
    at(&sandbox, "2 3 2", &RUN).refused(&["on `max-ones-40`", "budget"]);
}

#[test]
fn a_folder_of_each_format_opens_and_goes_on() {
    for folder in [
        "tests/cluster/state-format-1/results",
        "tests/cli/results-format-2",
    ] {
        let sandbox = Sandbox::new();
        copy(&Path::new(ROOT).join(folder), &sandbox.path("out"));
        let (old_journal, old_runs) = (journal(&sandbox, "out"), sandbox.read("out/runs.csv"));
        at(&sandbox, "1 1 1", &["verify", "out"]).success();
        at(&sandbox, "1 1 1", &["report", "out", "--out", "out"]).success();

        let stored = volery::campaign::Results::open(&sandbox.path("out")).unwrap();
        let more = stored.plan().source.replace("runs = ", "runs = 1");
        sandbox.write("campaign.toml", more);
        // The first folder's campaign names a file, whose numbers are in its plan.
        if let Some(items) = KnapsackData::from_spec(&stored.plan().instances[1].spec) {
            let rows = items.profits.iter().zip(&items.weights[0]);
            let rows: String = rows
                .map(|(profit, weight)| format!("{profit},{weight}\n"))
                .collect();
            sandbox.write("items.csv", format!("profit,weight\n{rows}"));
        }
        at(&sandbox, "1 1 1", &RUN).success();
        at(&sandbox, "1 1 1", &["verify", "out", "--replay", "all"]).success();
        // Whatever has been revised since, the saboteur has not.
        let runs = sandbox.read("out/runs.csv");
        let kept: Vec<_> = old_runs
            .lines()
            .filter(|row| row.contains(",saboteur,"))
            .collect();
        assert!(
            !kept.is_empty() && kept.iter().all(|row| runs.contains(row)),
            "{folder}"
        );
        let journal = journal(&sandbox, "out");
        assert!(journal[15] == 2 && journal[16..].starts_with(&old_journal[16..]));
    }
}
