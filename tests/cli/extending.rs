//! The programs of `examples/`, which add an algorithm and a kind of problem.

use crate::support::{CommandExt, Sandbox, example};

#[test]
fn an_added_algorithm_has_every_command() {
    let sandbox = Sandbox::new();
    let own = |arguments: &[&str]| {
        sandbox
            .program(example("custom_algorithm"), arguments)
            .end()
    };
    let campaign = "runs = 3\nbudget.evaluations = 5000\nproblems = [{ suite = \"max-ones\", sizes = [60] }]\n\
        [[algorithms]]\nname = \"hill-climber\"\nsweep.flips = [1, 3]\n[[algorithms]]\nname = \"bpso\"\n";
    sandbox
        .run(campaign, "out")
        .refused(&["no algorithm `hill-climber`"]);

    own(&["list", "algorithms", "hill-climber"])
        .success()
        .prints(&["flips = 2", "from 1 to 64"]);
    own(&["run", "campaign.toml", "--out", "out"]).success();
    let runs = sandbox.table("out/runs.csv");
    assert_eq!(runs.len(), 9);
    assert!(
        runs[..6]
            .iter()
            .all(|run| run["best"] == "60" && run["evaluations"] == "5000"),
        "{runs:?}"
    );
    own(&["verify", "out"])
        .success()
        .prints(&["replayed 9 runs"]);
    own(&["completions", "bash"])
        .success()
        .prints(&["_custom_algorithm"]);
    sandbox
        .volery(&["verify", "out"])
        .exits(1, &[])
        .prints(&["no algorithm `hill-climber`"]);

    sandbox.write("campaign.toml", campaign.replace("[1, 3]", "[0]"));
    own(&["run", "campaign.toml", "--dry-run"]).refused(&["line 6", "from 1 to 64"]);
}

#[test]
fn an_added_kind_of_problem_runs_with_the_built_in_algorithms() {
    let sandbox = Sandbox::new();
    let own = |arguments: &[&str]| sandbox.program(example("custom_problem"), arguments).end();
    let numbers = [771, 121, 281, 854, 885, 734, 486, 1003, 83, 62];
    sandbox.write(
        "numbers.txt",
        numbers.map(|number| format!("{number}\r\n")).concat(),
    );
    let campaign = "runs = 5\nbudget.evaluations = 3000\nalgorithms.name = \"bpso\"\n\
        [[problems]]\nkind = \"partition\"\nfile = \"numbers.txt\"\n";
    sandbox
        .run(campaign, "out")
        .refused(&["line 5", "`partition`"]);

    own(&["run", "campaign.toml", "--out", "out"]).success();
    let difference = |sides: u32| {
        (0..10)
            .map(|at| {
                if sides >> at & 1 == 1 {
                    numbers[at]
                } else {
                    -numbers[at]
                }
            })
            .sum::<i32>()
            .abs()
    };
    let solution = &sandbox.table("out/solutions.csv")[0];
    assert_eq!(
        solution["best"],
        (0..1024).map(difference).min().unwrap().to_string()
    );
    own(&["verify", "out"]).success();

    sandbox.write("numbers.txt", "1\ntwo\n");
    own(&["run", "campaign.toml", "--dry-run"])
        .refused(&["campaign.toml, line 4", "line 2: \"two\""]);
}
