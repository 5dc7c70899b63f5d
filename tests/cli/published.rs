//! A quick part of `benches/reproduce.py`: the papers' own methods reach their published means.

use std::collections::BTreeMap;
use std::path::Path;

use crate::support::{CommandExt, Sandbox, data_folder};

type Row = BTreeMap<String, String>;

/// Ten runs of a preset's `labels` on `problems`, as rows of `tables/published.csv`.
fn compare(preset: &str, labels: &[&str], problems: &str, data: Option<&Path>) -> Vec<Row> {
    let sandbox = Sandbox::new();
    let text = sandbox.volery(&["init", preset]).success().stdout;
    let (head, rest) = text.split_once("[[problems]]").unwrap();
    let is_wanted = |line: &&str| {
        !line.contains("label = ")
            || labels
                .iter()
                .any(|label| line.contains(&format!("label = \"{label}\"")))
    };
    let head: Vec<&str> = head.lines().filter(is_wanted).collect();
    let overrides = rest
        .find("[[overrides]]")
        .map_or("", |start| &rest[start..]);
    let campaign = format!(
        "{}\n[[problems]]\n{problems}\n{overrides}\n[[overrides]]\nruns = 10\n",
        head.join("\n")
    );
    sandbox
        .write("campaign.toml", campaign)
        .command(&["run", "campaign.toml", "--out", "out"])
        .envs(data.map(|data| ("VOLERY_DATA", data)))
        .end()
        .success();
    assert!(sandbox.read("out/report.html").contains("Beside the paper"));
    sandbox.table("out/tables/published.csv")
}

fn figure(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[track_caller]
fn assert_within(rows: &[Row], count: usize, percent: f64) {
    assert_eq!(rows.len(), count);
    for row in rows {
        let lead = 100.0 * (figure(row, "ours") / figure(row, "published") - 1.0);
        assert!(
            lead >= -percent && (lead - figure(row, "lead_percent")).abs() < 1e-9,
            "{row:?}"
        );
    }
}

#[test]
fn ebpso_reaches_its_published_results() {
    let pisinger = "suite = 'pisinger'\ninstances = 'knapPI_?_500_*'";
    assert_within(
        &compare("ebpso-table5", &["EBPSO"], pisinger, None),
        3,
        0.05,
    );
    assert_within(
        &compare(
            "ebpso-table4",
            &["EBPSO"],
            "suite = 'peng'\ninstances = '*_200'",
            None,
        ),
        4,
        0.05,
    );
    if let Some(data) = data_folder("EBPSO's Table 2") {
        assert_within(
            &compare(
                "ebpso-table2",
                &["EBPSO"],
                "suite = 'kreher'\ninstances = 'ks_24*'",
                Some(&data),
            ),
            5,
            0.01,
        );
    }
}

#[test]
fn xbpso_and_tvms_bpso_reach_their_published_means() {
    let Some(data) = data_folder("the tables of XBPSO and TVMS-BPSO") else {
        return;
    };
    let knapsack = "suite = 'chu-beasley'\ninstances = '5.100-00'";
    assert_within(
        &compare("xbpso-table5", &["XBPSO2"], knapsack, Some(&data)),
        1,
        1.5,
    );
    assert_within(
        &compare(
            "tvms-table8",
            &["TVMS-LBPSO", "TVMS-VLBPSO"],
            knapsack,
            Some(&data),
        ),
        2,
        1.5,
    );
    let functions = compare(
        "tvms-table5",
        &["TVMS-LBPSO"],
        "suite = 'cec2005'\ninstances = ['F1', 'F9']",
        Some(&data),
    );
    assert_eq!(functions.len(), 2);
    for row in &functions {
        assert!(
            figure(row, "ours") <= figure(row, "published") + figure(row, "published_deviation"),
            "{row:?}"
        );
    }
}

#[test]
fn bkoa_and_hbkoa_reach_their_published_means() {
    let Some(data) = data_folder("the tables of BKOA") else {
        return;
    };
    let knapsacks = "suite = 'medium'\ninstances = ['KP12', 'KP20']";
    assert_within(
        &compare("bkoa-table8", &["BKOA"], knapsacks, Some(&data)),
        2,
        0.5,
    );
    assert_within(
        &compare("bkoa-table11", &["HBKOA"], knapsacks, Some(&data)),
        2,
        0.5,
    );
}
