//! Flags, variables, the settings file and logs.

use crate::support::{CommandExt, Sandbox};

const CAMPAIGN: &str =
    "runs = 1\nbudget.evaluations = 10\nalgorithms.name = \"bpso\"\nproblems.suite = \"kreher\"\n";

#[test]
fn a_flag_beats_a_variable_and_a_variable_beats_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", CAMPAIGN).write(
        "config/volery/settings.toml",
        "\u{feff}data = \"usual-file\"\r\n",
    );
    sandbox.write("named.toml", "Data = \"named-file\"");
    // The message about a missing suite names the folder that was searched.
    let plan = |more: &[&str]| sandbox.command(&[&["run", "c.toml", "--dry-run"], more].concat());
    plan(&[]).end().refused(&["usual-file"]);
    plan(&["--settings", "named.toml"])
        .end()
        .refused(&["named-file"]);
    plan(&["--settings=named.toml"])
        .end()
        .refused(&["named-file"]);
    plan(&[])
        .env("VOLERY_SETTINGS", "named.toml")
        .end()
        .refused(&["named-file"]);
    plan(&[])
        .env("VOLERY_DATA", "variable")
        .end()
        .refused(&["variable"]);
    plan(&["--data", "flag"])
        .env("VOLERY_DATA", "variable")
        .end()
        .refused(&["flag"]);
}

#[test]
fn a_section_applies_to_its_command_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", CAMPAIGN.replace("kreher", "peng"));
    let threads = |settings: &str| {
        let arguments = [
            "run",
            "c.toml",
            "--dry-run",
            "--settings",
            "s.toml",
            "--log-level",
            "debug",
        ];
        sandbox.write("s.toml", settings).volery(&arguments)
    };
    threads("threads = 3\n[verify]\nthreads = 5").exits(0, &["threads=3"]);
    threads("threads = 3\n[run]\nthreads = 5").exits(0, &["threads=5"]);
}

#[test]
fn a_faulty_settings_file_is_named() {
    let sandbox = Sandbox::new();
    let list = |settings: &str| {
        sandbox
            .write("s.toml", settings)
            .volery(&["list", "presets", "--settings", "s.toml"])
            .refused(&["s.toml"])
    };
    list("thraeds = 2").refused(&["did you mean `threads`?"]);
    list("threads = 0").refused(&["`threads`", "1..=4096"]);
    list("log-format = \"xml\"").refused(&["`json`"]);
    list("[rnu]\nthreads = 2").refused(&["did you mean `run`?"]);
    assert!(
        !list("\ntoken = hunter2")
            .refused(&["line 2"])
            .stderr
            .contains("hunter2")
    );
    sandbox
        .volery(&["list", "presets", "--settings", "absent.toml"])
        .refused(&["absent.toml"]);
    sandbox
        .volery(&["list", "presets", "--log-level", "loud"])
        .refused(&["not a log level"]);
}

#[test]
fn json_logs_are_json_to_the_last_error() {
    let sandbox = Sandbox::new();
    sandbox
        .write("good.toml", CAMPAIGN.replace("kreher", "peng"))
        .write("bad.toml", CAMPAIGN);
    for (file, status, level) in [("good.toml", 0, "INFO"), ("bad.toml", 2, "ERROR")] {
        let ended = sandbox
            .command(&["run", file, "--out", "out"])
            .env("VOLERY_LOG_FORMAT", "json")
            .end()
            .exits(status, &[]);
        let lines: Vec<serde_json::Value> = ended
            .stderr
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect();
        assert_eq!(lines.last().unwrap()["level"], level);
    }
}
