//! `volery air plan`, and the rules that make a plan workable.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::support::{CommandExt, Ended, Sandbox, data_folder};

/// Two days of flights from Paris, Lyon, Brussels and Brazil. Risk falls in the order of the rows.
const FLIGHTS: &str = "\
date,origin,destination,airline,passengers,risk
2020-09-17,ORY,MAD,IB,100,8
2020-09-17,CDG,MAD,AF,100,4
2020-09-17,LYS,MAD,AF,100,2
2020-09-17,BRU,MAD,IB,100,1
2020-09-18,ORY,MAD,IB,100,0.5
2020-09-18,GRU,MAD,IB,100,0.25
2020-09-18,BRU,MAD,IB,100,0.15
2020-09-18,BRU,BCN,IB,100,0.1
";

fn with_flights() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("flights.csv", FLIGHTS);
    sandbox
}

/// Plans for the fewest passengers lost.
fn plan(sandbox: &Sandbox, out: &str, flags: &[&str]) -> Ended {
    let command = [
        "air",
        "plan",
        "--flights",
        "flights.csv",
        "--ranking",
        "passengers",
        "--out",
        out,
    ];
    sandbox.volery(&[&command, flags].concat())
}

fn json(ended: Ended) -> Value {
    serde_json::from_str(&ended.success().stdout).unwrap()
}

/// Such as `17 ORY`, for each closed connection.
fn closed(sandbox: &Sandbox, file: &str) -> Vec<String> {
    let rows = sandbox
        .table(file)
        .into_iter()
        .filter(|row| row["open"] == "0");
    rows.map(|row| format!("{} {}", &row["date"][8..], row["origin"]))
        .collect()
}

#[test]
fn flags_alone_give_a_plan_a_proof_and_a_scenario_to_score_it_by() {
    let sandbox = with_flights();
    let answer = json(plan(&sandbox, "plan", &["--reduction", "50%", "--json"]));
    assert_eq!(closed(&sandbox, "plan/plan.csv"), ["17 ORY"]);
    for (key, expected) in [("risk", 0.5), ("fitness", 0.125), ("bound", 0.125)] {
        assert!(
            (answer[key].as_f64().unwrap() - expected).abs() < 1e-5,
            "{answer}"
        );
    }
    assert!(answer["gap_percent"].as_f64().unwrap() < 0.01 && answer["revenue"].is_null());
    for file in ["plan/plan.csv", "plan/plan.xlsx"] {
        let scored =
            json(sandbox.volery(&["air", "evaluate", "plan/scenario.toml", file, "--json"]));
        for (key, value) in scored.as_object().unwrap() {
            assert_eq!(&answer[key], value, "{key}");
        }
    }
    assert!(sandbox.read("plan/brief.html").contains("Paris"));

    // The scenario gives the plan again, even into the folder that holds it.
    (sandbox
        .volery(&["air", "plan", "plan/scenario.toml", "--out", "plan"])
        .success())
    .prints(&["Close 1 of 6 routes", "Proved: no plan within the rules"]);
    assert!(sandbox.path("plan/scenario.toml").exists());
}

#[test]
fn each_rule_gives_the_plan_that_it_should() {
    let sandbox = with_flights();
    for (flags, expected) in [
        ("--reduction 50 --period-days 2", &["17 ORY", "18 ORY"][..]),
        (
            "--reduction 50 --decide-by country",
            &["17 CDG", "17 LYS", "17 ORY"],
        ),
        ("--reduction 50 --even-cut", &["17 ORY", "18 ORY"]),
        (
            "--reduction 50 --keep-closed countries=brazil",
            &["17 ORY", "18 GRU"],
        ),
        ("--reduction 12 --keep-open cities=par", &["17 LYS"]),
        (
            "--reduction 0 --keep-closed destination=bcn --decide-by origin",
            &["18 BRU", "18 BRU"],
        ),
        (
            "--reduction 0 --keep-closed origins=Brussels;to=2020-09-17",
            &["17 BRU"],
        ),
    ] {
        plan(&sandbox, "plan", &Vec::from_iter(flags.split(' '))).success();
        assert_eq!(closed(&sandbox, "plan/plan.csv"), expected, "{flags}");
    }
}

#[test]
fn a_rule_says_what_it_matched_and_what_it_missed() {
    let sandbox = with_flights();
    let flags = ["--reduction", "50", "--keep-open", "BRU,CDG"];
    plan(&sandbox, "plan", &flags).exits(
        0,
        &[
            "CDG (Paris)",
            "4 connections, 400 passengers",
            "does not cover the nearby ORY",
        ],
    );
    let flags = [
        "--reduction",
        "5",
        "--keep-open",
        "CDG",
        "--decide-by",
        "country",
    ];
    plan(&sandbox, "plan", &flags).exits(0, &["matches 1 connection and keeps 2 more open"]);
}

#[test]
fn rules_that_conflict_are_named_and_nothing_is_written() {
    let sandbox = with_flights();
    for (flags, phrases) in [
        (
            "--reduction 5 --keep-open cities=Paris --keep-closed countries=FR",
            &[
                "`keep_open` and `keep_closed`",
                "both match CDG to MAD on 2020-09-17",
            ][..],
        ),
        (
            "--reduction 5 --keep-open CDG --keep-closed LYS --decide-by country",
            &["one decision covers CDG to MAD on 2020-09-17", "LYS to MAD"],
        ),
        (
            "--reduction 5 --keep-closed BRU --minimum-traffic destinations=BCN,percent=10",
            &[
                "`keep_closed` contradicts",
                "0.00% with those closures alone",
            ],
        ),
        (
            "--reduction 60 --keep-open ORY --keep-closed GRU",
            &["with `keep_open`, the", "at most 46.87%", "origin ORY"],
        ),
        (
            "--reduction 80 --keep-open BRU --even-cut",
            &[
                "`keep_open` and `even_cut`",
                "in the period from 2020-09-18 is at most 75.00%",
            ],
        ),
    ] {
        plan(&sandbox, "plan", &Vec::from_iter(flags.split(' '))).refused(phrases);
        assert!(!sandbox.path("plan").exists());
    }
    // Only the search can see that no two airlines' losses are equal here.
    let flags = [
        "--reduction",
        "5",
        "--limits",
        "airline_spread=0.01,passengers=0.4",
    ];
    plan(&sandbox, "plan", &flags).exits(2, &["it is proved that no plan"]);
    assert!(!sandbox.path("plan/plan.csv").exists());
}

#[test]
fn bad_flags_say_what_to_write() {
    let sandbox = with_flights();
    for (flags, phrase) in [
        ("--reduction 150", "from 0 to 100"),
        ("--period-days 7", "--reduction"),
        ("--reduction 5 --period-days 0", "`period_days`"),
        ("--reduction 5 --decide-by contry", "did you mean `country`"),
        ("--reduction 5 --keep-open citys=Paris", "did you mean"),
        ("--reduction 5 --limits fees", "KEY=VALUE"),
        ("--reduction 5 campaign.toml", "cannot be used with"),
    ] {
        plan(&sandbox, "plan", &Vec::from_iter(flags.split(' '))).refused(&[phrase]);
    }
}

#[test]
fn an_edited_plan_is_not_replaced_unasked_and_can_be_compared() {
    let sandbox = with_flights();
    plan(&sandbox, "daily", &["--reduction", "50"]).success();
    plan(
        &sandbox,
        "held",
        &["--reduction", "50", "--period-days", "2"],
    )
    .success();
    (sandbox
        .volery(&["air", "compare", "daily", "held", "--out", "both.html"])
        .success())
    .prints(&["ORY"]);
    assert!(sandbox.read("both.html").contains("held"));
    let apart = "air compare held/scenario.toml --scenario plan daily/plan.xlsx held --json";
    assert!(json(sandbox.volery(&Vec::from_iter(apart.split(' ')))).is_object());
    (sandbox.volery(&["air", "compare", "daily", "held", "--out", "held/plan.csv"]))
        .refused(&[".html"]);
    (sandbox
        .volery(&["air", "evaluate", "held/scenario.toml", "daily"])
        .success())
    .prints(&[
        "NOT feasible",
        "ORY to MAD on 2020-09-18 differs from the rest of its decision",
    ]);

    let edited = sandbox
        .read("daily/plan.csv")
        .replace("GRU,MAD,1", "GRU,MAD,0");
    sandbox.write("daily/plan.csv", &edited);
    plan(&sandbox, "daily", &["--reduction", "60"]).refused(&["plan.csv was edited", "--force"]);
    assert_eq!(sandbox.read("daily/plan.csv"), edited);
    plan(&sandbox, "daily", &["--reduction", "60", "--force"]).success();
}

#[test]
fn a_campaign_runs_on_rules_and_its_plans_keep_them() {
    let sandbox = Sandbox::new();
    let campaign = "runs = 1\nbudget = { iterations = 60 }\nalgorithms = [{ name = 'auto' }, { name = 'ebpso' }]\n\
                    [[scenarios]]\nname = 's'\nsynthetic = { connections = 400 }\nrisk_reduction_percent = 40\n\
                    decide_by = 'origin'\nperiod_days = 7\neven_cut = true";
    sandbox.run(campaign, "out").success();
    sandbox.volery(&["verify", "out"]).success();
    assert!(
        sandbox
            .table("out/runs.csv")
            .iter()
            .all(|run| run["feasible"] == "true")
    );
    let rows = sandbox.table("out/plans/s.csv");
    assert_eq!(rows.len(), 400);
    let dates = Vec::from_iter(rows.iter().map(|row| &row["date"]).collect::<BTreeSet<_>>());
    let mut states = BTreeMap::new();
    for row in &rows {
        let decision = (&row["origin"], row["date"] >= *dates[7]);
        assert_eq!(
            *states.entry(decision).or_insert(&row["open"]),
            &row["open"]
        );
    }
    assert_eq!(
        sandbox.table("out/solutions.csv")[0]["bits"].len(),
        states.len()
    );
    assert!(sandbox.read("out/report.html").contains("briefs/s.html"));
}

#[test]
fn rules_past_the_hundredth_still_hold() {
    let sandbox = with_flights();
    let mut flags = ["--keep-open", "GRU"].repeat(101);
    flags.extend(["--keep-open", "Paris", "--reduction", "12"]);
    plan(&sandbox, "plan", &flags).success();
    assert_eq!(closed(&sandbox, "plan/plan.csv"), ["17 LYS"]);
    assert!(sandbox.read("plan/brief.html").contains("2 further rules"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_best_plan_so_far_with_a_bound() {
    let sandbox = Sandbox::new();
    let script = r#"exec "$0" air plan --synthetic connections=3000 --reduction 50 --seconds 100000 \
                    --out plan --json --log-level debug 2>log"#;
    let planner = sandbox
        .program("sh", &["-c", script, crate::support::VOLERY])
        .start();
    let log = || std::fs::read_to_string(sandbox.path("log")).unwrap_or_default();
    crate::support::wait_until("it searches", || log().contains("searching"));
    planner.signal("INT");
    let answer = json(planner.wait());
    assert!(answer["feasible"] == true && answer["bound"].as_f64() <= answer["fitness"].as_f64());
    assert!(sandbox.path("plan/brief.html").exists());
}

/// How good the plans are by a given time is for the benchmarks.
#[test]
fn published_flights_need_no_campaign_file() {
    let Some(data) = data_folder("planning on published flights") else {
        return;
    };
    let sandbox = Sandbox::new();
    sandbox.write(
        "prevalence.csv",
        "country,prevalence\nMexico,0.002\nCanada,0.001\nUK,0.004\n",
    );
    let t100 = data.join("air-elsewhere/us-t100-2026-02.csv");
    for (flights, connections) in [
        (&["spain-2020", "--from", "2020-09-27"][..], None),
        (
            &[t100.to_str().unwrap(), "--cases", "prevalence.csv"],
            Some(1662),
        ),
    ] {
        let command = [
            "air",
            "plan",
            "--reduction",
            "50",
            "--seconds",
            "0.5",
            "--json",
            "--out",
            "plan",
            "--flights",
        ];
        let answer = json(
            sandbox
                .command(&[&command, flights].concat())
                .env("VOLERY_DATA", &data)
                .end(),
        );
        assert!(answer["feasible"] == true && answer["risk"].as_f64().unwrap() <= 0.5 + 1e-12);
        assert!(answer["bound"].as_f64() <= answer["fitness"].as_f64());
        assert!(connections.is_none_or(|count| sandbox.table("plan/plan.csv").len() == count));
    }
}
