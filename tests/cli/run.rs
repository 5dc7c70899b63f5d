//! `volery run`: the same results however it runs, and nothing lost however it ends.

use volery::campaign::Results;

use crate::support::{CommandExt, Running, Sandbox, wait_until};

const CAMPAIGN: &str = r#"
name = "trial"
runs = 4
budget = { iterations = 30 }

[[problems]]
suite = "pisinger"
instances = ["knapPI_?_100_1000_1", "knapPI_3_500_1000_1"]

[[problems]]
suite = "royal-road"
sizes = [72]

[[algorithms]]
name = "ebpso"

[[algorithms]]
name = "bpso"
constraints = "penalty"
sweep = { population = [7, 20] }
"#;

/// Long enough to be caught half way.
const LONG: &str = r#"
runs = 150
budget = { evaluations = 8000 }
problems = [{ suite = "pisinger", instances = ["knapPI_1_1000_1000_1"] }]
algorithms = [{ name = "bpso" }]
"#;

fn done_runs(sandbox: &Sandbox, dir: &str) -> u64 {
    Results::open(&sandbox.path(dir)).map_or(0, |results| results.done_runs())
}

/// Starts a campaign that cannot end by itself, and waits for its first results.
fn start_endless(sandbox: &Sandbox, dir: &str) -> Running {
    let before = done_runs(sandbox, dir);
    sandbox.write(
        "endless.toml",
        format!("name = \"campaign\"{}", LONG.replace("150", "1000000")),
    );
    let running = sandbox
        .command(&["run", "endless.toml", "--out", dir, "--threads", "1"])
        .start();
    wait_until("results are saved", || done_runs(sandbox, dir) > before);
    running
}

#[test]
fn threads_and_instruction_sets_change_no_result() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", CAMPAIGN);
    sandbox
        .volery(&["run", "c.toml", "--out", "one", "--threads", "1"])
        .success();
    sandbox
        .volery(&["run", "c.toml", "--out", "two", "--threads", "2"])
        .success();
    sandbox
        .command(&["run", "c.toml", "--out", "scalar"])
        .env("VOLERY_SIMD", "scalar")
        .end()
        .success();

    assert_eq!(sandbox.runs("one").lines().count(), 1 + 5 * 3 * 4);
    for dir in ["two", "scalar"] {
        assert_eq!(sandbox.runs(dir), sandbox.runs("one"));
        assert_eq!(
            sandbox.read(&format!("{dir}/solutions.csv")),
            sandbox.read("one/solutions.csv")
        );
    }
}

#[test]
fn tables_have_their_columns_in_plan_order_and_solutions_are_the_best_runs() {
    let sandbox = Sandbox::new();
    let (profits, weights) = ([60, 100, 120, 7, 33], [10, 20, 30, 4, 9]);
    let items: String = profits
        .iter()
        .zip(weights)
        .map(|(profit, weight)| format!("{profit},{weight}\n"))
        .collect();
    sandbox.write("sub/items.csv", format!("profit,weight\n{items}")).write(
        "sub/c.toml",
        "runs = 5\nbudget.evaluations = 6\nproblems = [{ file = \"items.csv\", capacity = 50 }]\n\
         algorithms = [{ name = \"ebpso\", label = '=z, \"first\"' }, { name = \"bpso\", constraints = \"repair\" }]",
    );
    sandbox
        .volery(&["run", "sub/c.toml", "--out", "out"])
        .success();

    let header = "instance,algorithm,run,seed,best,feasible,evaluations,iterations,evaluations_to_best,seconds\n";
    assert!(sandbox.read("out/runs.csv").starts_with(header));
    assert!(
        sandbox
            .read("out/solutions.csv")
            .starts_with("instance,algorithm,run,best,bits\n")
    );
    let (runs, solutions) = (
        sandbox.table("out/runs.csv"),
        sandbox.table("out/solutions.csv"),
    );
    assert_eq!((runs.len(), solutions.len()), (10, 2));
    for ((runs, solution), label) in runs
        .chunks(5)
        .zip(&solutions)
        .zip(["'=z, \"first\"", "bpso"])
    {
        for (index, run) in runs.iter().enumerate() {
            let fields = ["instance", "algorithm", "run", "feasible", "evaluations"]
                .map(|column| run[column].as_str());
            assert_eq!(
                fields,
                ["items", label, &(index + 1).to_string(), "true", "6"]
            );
        }
        let sum = |values: [i32; 5]| -> i32 {
            values
                .iter()
                .zip(solution["bits"].chars())
                .filter(|(_, bit)| *bit == '1')
                .map(|(value, _)| value)
                .sum()
        };
        let best = runs
            .iter()
            .map(|run| run["best"].parse::<i32>().unwrap())
            .max()
            .unwrap();
        assert!(sum(profits) == best && sum(weights) <= 50, "{solution:?}");
        assert_eq!(
            runs[solution["run"].parse::<usize>().unwrap() - 1]["best"],
            solution["best"]
        );
    }
}

#[test]
fn more_runs_and_algorithms_reuse_what_is_there() {
    let sandbox = Sandbox::new();
    sandbox.run(CAMPAIGN, "out").success();
    let before = sandbox.read("out/runs.csv");
    let larger = CAMPAIGN
        .replace("runs = 4", "runs = 5")
        .replace("[7, 20]", "[5, 7, 20]");

    sandbox.write("campaign.toml", &larger);
    sandbox
        .volery(&["run", "campaign.toml", "--out", "out", "--dry-run"])
        .success()
        .prints(&["has 60 of them, which leaves 40"]);
    sandbox
        .run(&larger, "out")
        .exits(0, &["has 60 of them, which leaves 40"]);
    let after = sandbox.read("out/runs.csv");
    // The rows include the seconds, so these runs were not done again.
    assert!(
        before
            .lines()
            .all(|row| after.lines().any(|kept| kept == row))
    );
    sandbox.run(&larger, "fresh").success();
    assert_eq!(sandbox.runs("out"), sandbox.runs("fresh"));
}

#[test]
fn another_campaigns_folder_is_not_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.run(CAMPAIGN, "out").success();
    let before = sandbox.read("out/runs.csv");
    sandbox
        .run(&CAMPAIGN.replace("trial", "other"), "out")
        .refused(&["`trial`", "`other`", "--force"]);
    for changed in [
        CAMPAIGN.replace("= 30", "= 31"),
        CAMPAIGN.replace("[7, 20]", "[7]"),
        format!("seed = 2{CAMPAIGN}"),
    ] {
        sandbox
            .run(&changed, "out")
            .refused(&["holds results of", "--force"]);
    }
    assert_eq!(sandbox.read("out/runs.csv"), before);
    sandbox
        .volery(&["run", "campaign.toml", "--out", "out", "--force"])
        .success();
    assert_ne!(sandbox.read("out/runs.csv"), before);

    sandbox.write("mine/runs.csv", "precious");
    sandbox
        .run(CAMPAIGN, "mine")
        .refused(&["already has `runs.csv`"]);
    sandbox
        .run(CAMPAIGN, "mine/runs.csv")
        .refused(&["is a file"]);
    assert_eq!(sandbox.read("mine/runs.csv"), "precious");
}

#[test]
fn ctrl_c_and_kill_lose_no_saved_run() {
    let sandbox = Sandbox::new();
    let running = start_endless(&sandbox, "out");
    sandbox.run(LONG, "out").exits(1, &["in use by another"]);
    running.signal("INT");
    running
        .wait()
        .exits(1, &["Interrupted", "not done", "the same command"]);
    let saved = sandbox.read("out/runs.csv");
    assert_eq!(saved.lines().count() as u64, 1 + done_runs(&sandbox, "out"));

    drop(start_endless(&sandbox, "out"));
    // As if the kill had come in the middle of a write.
    let journal = std::fs::File::options()
        .write(true)
        .open(sandbox.path("out/store/journal"))
        .unwrap();
    journal
        .set_len(journal.metadata().unwrap().len() - 7)
        .unwrap();

    let done = done_runs(&sandbox, "out");
    let finite = LONG.replace("150", &(done + 20).to_string());
    sandbox
        .run(&finite, "out")
        .exits(0, &[&format!("has {done} of them, which leaves 20")]);
    assert!(sandbox.read("out/runs.csv").starts_with(&saved));
    sandbox.run(&finite, "fresh").success();
    assert_eq!(sandbox.runs("out"), sandbox.runs("fresh"));
}

#[test]
fn a_dry_run_shows_the_plan_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", CAMPAIGN);
    let shown = [
        "knapPI_2_100_1000_1",
        "9147",
        "bpso population=20",
        "30 iterations",
        "3 algorithms on 5 instances, 60 runs",
    ];
    sandbox
        .volery(&["run", "c.toml", "--out", "out", "--dry-run"])
        .success()
        .prints(&shown);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn runs_stop_at_their_target() {
    let sandbox = Sandbox::new();
    let campaign = "runs = 3\nbudget.evaluations = 1e9\nalgorithms = [{ name = \"bpso\" }]\nproblems = [\n\
        { suite = \"max-ones\", sizes = 24, target = \"optimum\" },\n{ suite = \"max-ones\", sizes = 200, target = 130 }]";
    sandbox.run(campaign, "out").success();
    let runs = sandbox.table("out/runs.csv");
    assert!(
        runs.iter()
            .all(|run| run["evaluations"] == run["evaluations_to_best"])
    );
    assert!(runs[..3].iter().all(|run| run["best"] == "24"));
    assert!(
        runs[3..]
            .iter()
            .all(|run| (130..150).contains(&run["best"].parse().unwrap())),
        "{runs:?}"
    );
}

#[test]
fn a_budget_in_seconds_is_spent_and_called_unrepeatable() {
    let sandbox = Sandbox::new();
    let campaign = LONG
        .replace("150", "2")
        .replace("evaluations = 8000", "seconds = 0.05");
    sandbox.run(&campaign, "out").exits(0, &["not repeatable"]);
    assert!(
        sandbox
            .table("out/runs.csv")
            .iter()
            .all(|run| run["seconds"].parse::<f64>().unwrap() >= 0.05)
    );
    sandbox
        .volery(&["verify", "out"])
        .success()
        .prints(&["replayed 0 runs", "cannot be replayed"]);
}
