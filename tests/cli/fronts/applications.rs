//! The fronts of air scenarios and of feature selection.

use serde_json::Value;

use super::{Row, campaign, columns, set};
use crate::support::Sandbox;

#[test]
fn the_plans_along_a_scenarios_front_score_as_its_points() {
    let sandbox = Sandbox::new();
    let entry = "[[scenarios]]\nname = \"s\"\nsynthetic = { connections = 200 }\nperiod_days = 7\n\
                 objectives = [\"risk\", \"revenue\"]";
    sandbox
        .run(&campaign(&["auto", "nsga2"], entry), "out")
        .success();
    let points = sandbox.table("out/fronts/s.csv");
    let mut risks = Vec::new();
    for plan in ["s", "s-front/1", "s-front/10"] {
        let plan = format!("out/plans/{plan}.csv");
        let scored = sandbox.volery(&[
            "air",
            "evaluate",
            "campaign.toml",
            "--scenario",
            "s",
            &plan,
            "--json",
        ]);
        let scored: Value = serde_json::from_str(&scored.success().stdout).unwrap();
        let is_own = |row: &Row| {
            ["risk", "revenue"]
                .iter()
                .all(|&it| row[it].parse().ok() == scored[it].as_f64())
        };
        assert!(points.iter().any(is_own), "{scored}");
        risks.push(scored["risk"].as_f64().unwrap());
    }
    assert!(
        risks[1] == 0.0 && risks[1] < risks[0] && risks[0] < risks[2],
        "{risks:?}"
    );
    sandbox
        .volery(&["air", "plan", "campaign.toml", "--out", "plan"])
        .refused(&["has a front, not one plan"]);
    sandbox.volery(&["verify", "out"]).success();
}

#[test]
fn a_front_does_not_overwrite_the_plan_of_a_scenario_with_a_like_name() {
    let sandbox = Sandbox::new();
    let scenario = |name: &str, aims: &str| {
        format!("[[scenarios]]\nname = \"{name}\"\nsynthetic = {{ connections = 100 }}\n{aims}\n")
    };
    let single = scenario("a b", "risk_reduction_percent = 10");
    let several = scenario("a/b", "objectives = [\"risk\", \"revenue\"]");
    sandbox
        .run(&campaign(&["auto"], &single), "alone")
        .success();
    sandbox
        .run(&campaign(&["auto"], &(several + &single)), "out")
        .success();
    assert_eq!(
        sandbox.read("out/plans/a_b.csv"),
        sandbox.read("alone/plans/a_b.csv")
    );
    assert_ne!(
        sandbox.read("out/plans/a_b.csv"),
        sandbox.read("out/plans/a_b-2.csv")
    );
}

/// The class depends on `a` and `b` together.
fn labelled() -> String {
    let row = |n: usize| {
        format!(
            "{},{},{},{},c{}\n",
            n % 2,
            n / 2 % 2,
            n * 7919 % 101,
            n * n % 17,
            (n + n / 2) % 2
        )
    };
    format!(
        "a,b,noise,more,class\n{}",
        (0..80).map(row).collect::<String>()
    )
}

#[test]
fn a_front_of_features_has_the_least_error_for_each_size_and_its_test_error() {
    let sandbox = Sandbox::new();
    sandbox.write("table.csv", labelled());
    let entry = "[[problems]]\ndataset = \"table.csv\"\nobjectives = [\"error\", \"features\"]";
    sandbox
        .run(&campaign(&["auto", "nsga2"], entry), "out")
        .success();
    let points = sandbox.table("out/fronts/table.csv");
    assert_eq!(columns(&points, &["features"]), set(["1", "2"]));
    assert!(
        sandbox
            .read("out/tables/test-hypervolume.md")
            .contains("nsga2")
    );
    let pairs: Vec<Row> = points
        .into_iter()
        .filter(|it| it["features"] == "2")
        .collect();
    assert_eq!(
        (pairs.len(), columns(&pairs, &["error", "bits"])),
        (6, set(["0 1100"]))
    );
    assert!(
        sandbox
            .read("out/tables/subsets-table.csv")
            .ends_with("\n2,0,0,\"a, b\"\n")
    );
    sandbox.volery(&["verify", "out"]).success();
}
