//! `volery solve`, and the optimum that a user's own knapsack gets in a campaign.

use serde_json::Value;

#[cfg(unix)]
use crate::support::CommandExt;
use crate::support::{Ended, Sandbox, data_folder};

const ITEMS: &str = "item,profit,weight\ntent,60,10\nstove,100,20\nboat,120,30\n";

fn json(ended: Ended) -> Value {
    serde_json::from_str(&ended.success().stdout).unwrap()
}

/// An OR-Library file of one instance that no search proves optimal soon.
fn hard_knapsack() -> String {
    let (items, capacities) = (250, 30);
    let mut rng = volery::engine::Rng::seeded(1);
    let weights: Vec<Vec<usize>> = (0..capacities)
        .map(|_| (0..items).map(|_| 1 + rng.below(1000)).collect())
        .collect();
    let profits = (0..items).map(|item| {
        weights.iter().map(|row| row[item]).sum::<usize>() / capacities + rng.below(500)
    });
    let limits = weights.iter().map(|row| row.iter().sum::<usize>() / 4);
    let numbers: Vec<String> = profits
        .chain(weights.concat())
        .chain(limits)
        .map(|number| number.to_string())
        .collect();
    format!("1\n{items} {capacities} 0\n{}\n", numbers.join(" "))
}

#[test]
fn a_table_of_items_is_solved_with_a_proof() {
    let sandbox = Sandbox::new();
    sandbox.write("items.csv", ITEMS);
    let found = json(sandbox.volery(&["solve", "items.csv", "--capacity", "50", "--json"]));
    assert_eq!(
        (&found["best"], &found["bound"]),
        (&220.0.into(), &220.0.into())
    );
    assert_eq!(
        (&found["optimal"], &found["bits"]),
        (&true.into(), &"011".into())
    );
    sandbox
        .volery(&["solve", "items.csv", "--capacity", "50"])
        .success()
        .prints(&["optimal", "from 1: 2 3"]);
}

#[test]
fn what_cannot_be_solved_is_refused_with_the_flag_that_helps() {
    let sandbox = Sandbox::new();
    sandbox
        .write("items.csv", ITEMS)
        .write("two.txt", "2\n2 1 0\n5 6\n3 4\n5\n2 1 0\n7 8\n3 4\n5\n");
    sandbox
        .volery(&["solve", "items.csv"])
        .refused(&["items.csv", "--capacity"]);
    sandbox
        .volery(&["solve", "two.txt"])
        .refused(&["2 instances", "--instance"]);
    sandbox
        .volery(&["solve", "absent.txt"])
        .refused(&["absent.txt"]);
    for seconds in ["0", "nan", "1e300"] {
        sandbox
            .volery(&["solve", "items.csv", "--seconds", seconds])
            .refused(&["above 0"]);
    }
}

#[test]
fn a_campaign_file_brings_the_families_that_have_no_instance_file() {
    let sandbox = Sandbox::new();
    sandbox.write("items.csv", ITEMS).write(
        "all.toml",
        r#"
        problems = [
            { file = "items.csv", capacity = 50 },
            { suite = "max-ones", sizes = [40], name = "ones" },
        ]
        [[scenarios]]
        name = "air"
        synthetic = { connections = 100, seed = 1 }
        risk_reduction_percent = 50
        "#,
    );
    let solve = |name| {
        let flags = ["--instance", name, "--seconds", "1", "--json"];
        sandbox.volery(&[&["solve", "all.toml"][..], &flags].concat())
    };
    assert_eq!(json(solve("items"))["best"], 220.0);
    let ones = json(solve("ones"));
    assert_eq!(ones["bits"], "1".repeat(40));
    assert_eq!(ones["format"], "campaign");
    let air = json(solve("air*"));
    assert!(air["feasible"] == true && air["direction"] == "min");
    solve("onse").refused(&["all.toml", "`ones`"]);
    (sandbox.volery(&["solve", "all.toml"])).refused(&["3 instances", "--instance"]);
    sandbox.write("typo.toml", "problem = []");
    (sandbox.volery(&["solve", "typo.toml"])).refused(&["line 1", "`problems`"]);
}

#[test]
fn without_a_proof_the_answer_is_not_called_optimal() {
    let sandbox = Sandbox::new();
    let found = json(sandbox.write("hard.txt", hard_knapsack()).volery(&[
        "solve",
        "hard.txt",
        "--seconds",
        "0.2",
        "--json",
    ]));
    let [best, bound, relaxed] =
        ["best", "bound", "lp_bound"].map(|key| found[key].as_f64().unwrap());
    assert!(
        found["optimal"] == false && 0.0 < best && best < bound && bound <= relaxed,
        "{found}"
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_best_so_far() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.txt", hard_knapsack());
    let script = r#"exec "$0" solve hard.txt --seconds 100000 --threads 2 --log-level debug 2>log"#;
    let solver = sandbox
        .program("sh", &["-c", script, crate::support::VOLERY])
        .start();
    let log = || std::fs::read_to_string(sandbox.path("log")).unwrap_or_default();
    crate::support::wait_until("it searches", || log().contains("searching"));
    solver.signal("INT");
    solver
        .wait()
        .success()
        .prints(&["interrupted", "of 250 items"]);
}

#[test]
fn a_users_knapsack_gets_its_optimum_in_a_campaign() {
    let sandbox = Sandbox::new();
    let campaign = "runs = 2\nbudget = { evaluations = 50 }\nproblems = [{ file = 'items.csv', capacity = 50 }]\n\
                    algorithms = [{ name = 'auto' }, { name = 'greedy-ratio' }]";
    sandbox
        .write("items.csv", ITEMS)
        .run(campaign, "out")
        .success();
    let summary = sandbox.table("out/summary.csv");
    let figures =
        |row: usize| ["reference", "mean", "hits"].map(|column| summary[row][column].as_str());
    assert_eq!(
        [figures(0), figures(1)],
        [["220", "220", "2"], ["220", "160", "0"]]
    );
}

#[test]
fn every_public_knapsack_is_proved_at_its_known_optimum() {
    let Some(data) = data_folder("solving the public knapsacks") else {
        return;
    };
    let sandbox = Sandbox::new();
    let optima = sandbox
        .write(
            "optima.csv",
            std::fs::read(data.join("kp/optima.csv")).unwrap(),
        )
        .table("optima.csv");
    assert_eq!(optima.len(), 86);
    for row in optima {
        let file = data.join("kp").join(&row["file"]);
        let found = json(sandbox.volery(&[
            "solve",
            file.to_str().unwrap(),
            "--seconds",
            "300",
            "--json",
        ]));
        let error = found["best"].as_f64().unwrap() - row["optimum"].parse::<f64>().unwrap();
        assert!(
            found["optimal"] == true && error.abs() < 1e-4,
            "{row:?}: {found}"
        );
    }
}
