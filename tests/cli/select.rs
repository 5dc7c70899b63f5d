//! `volery select`, and feature selection in a campaign.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;
use volery::engine::Rng;

use crate::support::{CommandExt, ROOT, Sandbox, copy};

const CAMPAIGN: &str = r#"
    seed = 7
    runs = 3
    budget = { evaluations = 40 }
    problems = [{ dataset = "t.csv", ignore = ["id"] }]
    algorithms = [{ name = "auto" }, { name = "bpso", population = 5 }]
"#;

/// Rows whose `kind` says whether exactly one of `a` and `d` is high.
pub fn table(rows: usize) -> String {
    let mut rng = Rng::seeded(1);
    let row = |id| {
        let [a, b, c, d] = [(); 4].map(|()| rng.below(1000));
        let kind = if (a < 500) == (d < 500) {
            "same"
        } else {
            "differs"
        };
        format!("{id},{a},{b},{c},{d},site{},{kind}\n", rng.below(8))
    };
    "id,a,b,c,d,site,kind\n".to_owned() + &(1..=rows).map(row).collect::<String>()
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", table(200));
    sandbox
}

fn select(sandbox: &Sandbox, flags: &[&str]) -> Value {
    let ended = sandbox.volery(&[&["select", "t.csv", "--json"], flags].concat());
    let mut answer: Value = serde_json::from_str(&ended.success().stdout).unwrap();
    answer["seconds"].take();
    answer
}

fn lines(list: &Value) -> Vec<usize> {
    serde_json::from_value(list.clone()).unwrap()
}

#[test]
fn it_names_the_features_tests_them_and_writes_the_reduced_table() {
    let sandbox = sandbox();
    (sandbox.volery(&["select", "t.csv", "--out", "less.csv"]))
        .exits(0, &["`id` looks like a row number", "name it in --ignore"])
        .prints(&[
            "Chose 2 of 6 features:\n  a\n  d\n",
            "40 rows that the search never saw",
            "Selection helped",
        ]);
    let whole = sandbox.table("t.csv").into_iter().map(|mut row| {
        row.retain(|heading, _| ["a", "d", "kind"].contains(&heading.as_str()));
        row
    });
    assert!(whole.eq(sandbox.table("less.csv")));

    (sandbox.volery(&["select", "t.csv", "--out", "less.csv"])).refused(&["add --force"]);
    (sandbox.volery(&["select", "t.csv", "--out", "./t.csv", "--force"]))
        .refused(&["the table itself"]);
    assert_eq!(sandbox.read("t.csv"), table(200));
    (sandbox.volery(&["select", "t.csv", "--ignore", "d"]))
        .success()
        .prints(&["did not help", "do not clearly beat a guess"]);
}

#[test]
fn two_test_rows_get_no_impossible_bounds() {
    let sandbox = Sandbox::new();
    let row = |n: usize| format!("{n},{},{}\n", n * 7 % 10, ["low", "high"][n / 5]);
    sandbox.write("t.csv", (0..10).map(row).collect::<String>());
    (sandbox
        .volery(&["select", "t.csv", "--max-features", "1"])
        .success())
    .prints(&["too small to show"]);
}

#[test]
fn a_seed_gives_the_same_answer_on_any_threads_and_kernels() {
    let sandbox = sandbox();
    let first = select(&sandbox, &["--label", "a"]);
    assert_eq!(first["task"], "regression");
    let mut scalar = sandbox.command(&[
        "select",
        "t.csv",
        "--json",
        "--label",
        "a",
        "--threads",
        "1",
    ]);
    let mut again: Value =
        serde_json::from_str(&scalar.env("VOLERY_SIMD", "scalar").end().stdout).unwrap();
    again["seconds"].take();
    assert_eq!(again, first);
    assert_ne!(
        select(&sandbox, &["--label", "a", "--seed", "2"])["test_lines"],
        first["test_lines"]
    );
}

#[test]
fn the_flags_reach_the_protocol() {
    let sandbox = sandbox();
    let flags = "--groups site --keep b --max-features 2 --folds 3 --test-share 0.25 --balanced --error-weight 0.5";
    let found = select(&sandbox, &Vec::from_iter(flags.split(' ')));
    let kept = found["features"].as_array().unwrap();
    assert!(kept.len() <= 2 && kept.contains(&"b".into()));
    let fitness = 0.5 * found["cv_error"].as_f64().unwrap() + 0.5 * kept.len() as f64 / 5.0;
    assert_eq!(found["fitness"], fitness);
    let (rows, folds) = (
        sandbox.table("t.csv"),
        found["fold_lines"].as_array().unwrap(),
    );
    let sites =
        |part| BTreeSet::from_iter(lines(part).iter().map(|line| &rows[line - 2]["site"])).len();
    assert_eq!(
        (
            folds.len(),
            folds.iter().map(sites).sum(),
            sites(&found["test_lines"])
        ),
        (3, 6, 2)
    );

    (sandbox
        .volery(&[
            "select",
            "t.csv",
            "--label",
            "a",
            "--groups",
            "site",
            "--test-share",
            "0.1",
        ])
        .success())
    .prints(&[
        "too few rows or groups for an interval",
        "too small to show",
    ]);

    let untested = select(&sandbox, &["--test-share", "0"]);
    assert!(untested["test_error"].is_null());
    assert!(
        untested["verdict"]
            .as_str()
            .unwrap()
            .contains("no test part")
    );
}

#[test]
fn mistakes_are_refused_in_the_words_of_the_flags() {
    let sandbox = sandbox();
    sandbox.write("few.csv", table(6));
    for (arguments, message) in [
        ("t.csv --label kin", "did you mean `kind`"),
        (
            "t.csv --folds 1",
            "--folds must be a whole number from 2 to 1000",
        ),
        (
            "t.csv --keep kind",
            "--keep names `kind`, which is the target",
        ),
        ("t.csv --label a --balanced", "--balanced needs classes"),
        ("t.csv --algorithm greedy-ratio", "error"),
        ("t.csv --out absent/less.csv", "does not exist"),
        ("few.csv", "lower --neighbours"),
        ("absent.csv", "absent.csv"),
    ] {
        let arguments = [&["select"][..], &Vec::from_iter(arguments.split(' '))].concat();
        sandbox.volery(&arguments).refused(&[message]);
    }
    let campaign = CAMPAIGN.replace("ignore = [\"id\"]", "neighbors = 3");
    (sandbox.run(&campaign, "results")).refused(&["line 5", "did you mean `neighbours`"]);
}

#[test]
fn each_run_has_its_own_split_which_every_algorithm_shares() {
    let sandbox = sandbox();
    (sandbox.run(CAMPAIGN, "results").success())
        .prints(&["The ranking is by fitness", "Selection helped on t"]);
    let rows = sandbox.table("results/tables/selections.csv");
    let stored = sandbox.table("results/runs.csv");
    assert!(
        rows.iter()
            .map(|it| &it["fitness"])
            .eq(stored.iter().map(|it| &it["best"]))
    );
    let baselines: Vec<&String> = rows
        .iter()
        .map(|it| &it["test_error_all_features"])
        .collect();
    assert_eq!(baselines[..3], baselines[3..]);
    // `auto` tries all 31 subsets, so its runs differ only by their splits.
    assert_eq!(
        BTreeSet::from_iter(rows[..3].iter().map(|it| &it["fitness"])).len(),
        3
    );
    let alone = select(&sandbox, &["--seed", "7", "--ignore", "id"]);
    for column in [
        "fitness",
        "cv_error",
        "test_error",
        "test_error_all_features",
    ] {
        assert_eq!(
            alone[column],
            rows[0][column].parse::<f64>().unwrap(),
            "{column}"
        );
    }
    sandbox.volery(&["verify", "results"]).success();
    (sandbox.volery(&["solve", "campaign.toml"]).success()).prints(&["a, d", "test error"]);
}

#[test]
fn folders_with_other_seeds_are_merged_each_with_its_own_splits() {
    let sandbox = sandbox();
    sandbox.run(CAMPAIGN, "one").success();
    sandbox
        .run(&CAMPAIGN.replace("seed = 7", "seed = 8"), "two")
        .success();
    (sandbox.volery(&["report", "one", "two", "--out", "both"])).success();
    let rows = |dir| BTreeSet::from_iter(sandbox.table(&format!("{dir}/tables/selections.csv")));
    assert_eq!(rows("both"), &rows("one") | &rows("two"));
    assert_eq!(rows("both").len(), 12);
}

#[test]
fn a_campaign_without_a_test_part_says_so() {
    let sandbox = sandbox();
    let campaign = CAMPAIGN.replace("ignore = [\"id\"]", "test_share = 0");
    (sandbox.run(&campaign, "results").success()).prints(&["there is no test part"]);
    assert!(!sandbox.path("results/tables/test-accuracy.md").exists());
    assert!(
        sandbox
            .read("results/tables/features-kept.md")
            .contains("All features")
    );
}

/// Never write this folder again: it stands for what users have stored.
#[test]
fn a_folder_of_the_first_revision_opens_whole() {
    let sandbox = Sandbox::new();
    copy(
        &Path::new(ROOT).join("tests/cli/selection-revision-1"),
        &sandbox.path("old"),
    );
    sandbox.volery(&["verify", "old"]).success();
    sandbox.volery(&["report", "old", "--out", "new"]).success();
    assert_eq!(
        sandbox.read("new/tables/selections.csv"),
        sandbox.read("old/tables/selections.csv")
    );
    assert!(
        sandbox
            .read("new/tables/feature-frequencies.csv")
            .contains(",site,")
    );
}
