//! The coordinator's state folder, across releases and accidents.
//!
//! `state-format-1` was written by the first release, and must stay readable: never rewrite it. It
//! holds `finished`, with 4 results, and `paused`, with priority 3 and 4 of its 10 runs.
//! `results` is the result folder of `finished`, without its report.

use std::path::Path;

use crate::rig::{Cluster, ENDLESS_LEASE, Process, Redis, campaign, sabotaged};
use crate::support::{ROOT, Sandbox, copy, scribble};

#[test]
fn a_state_folder_of_format_1_is_read_and_continued() {
    let sandbox = Sandbox::new();
    copy(
        &Path::new(ROOT).join("tests/cluster/state-format-1"),
        &sandbox.path(""),
    );
    let cluster = Cluster::start_in(sandbox, &ENDLESS_LEASE);
    let paused = ["paused, 4 of 10 runs done, 4 reused, priority 3"];
    cluster
        .volery(&["status", "paused"])
        .success()
        .prints(&paused);
    cluster
        .volery(&["results", "finished", "--out", "finished"])
        .success();
    assert_eq!(
        cluster.sandbox.read("finished/runs.csv"),
        cluster.sandbox.read("results/runs.csv")
    );
    cluster.volery(&["verify", "results"]).success();
    cluster
        .volery(&["report", "results", "--out", "results"])
        .success();

    // The saboteur's revision never changes, so this release can do the rest.
    let _worker = cluster.worker(1, "none");
    cluster.volery(&["resume", "paused"]).success();
    cluster.volery(&["watch", "paused"]).success();
    assert_eq!(cluster.starts().len(), 6);
}

#[test]
fn a_later_format_and_a_folder_of_something_else_are_refused_untouched() {
    let (sandbox, redis) = (Sandbox::new(), Redis::start());
    let start = |state| {
        let arguments = [
            "--state",
            state,
            "--listen",
            "127.0.0.1:0",
            "--redis",
            &redis.url(),
        ];
        sandbox.volery(&[&["coordinator"], &arguments[..]].concat())
    };
    sandbox.write("later/state.json", r#"{"format": 2}"#);
    for (state, phrase) in [
        ("later", "it has format 2"),
        ("mine", "not a coordinator's"),
    ] {
        let notes = format!("{state}/scratch/notes");
        sandbox.write(&notes, "precious");
        start(state).refused(&[phrase]);
        assert_eq!(sandbox.read(&notes), "precious");
    }
}

#[test]
fn a_torn_journal_is_mended_and_a_damaged_plan_spoils_only_its_campaign() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let _worker = cluster.worker(1, "none");
    let damaged = cluster.submit(&campaign("damaged", "bpso", 2, 5), &[]);
    let torn = cluster.submit(&campaign("torn", "bpso", 9, 6), &[]);
    cluster.volery(&["watch", &torn]).success();
    cluster.coordinator.kill();
    cluster.sandbox.write(
        &format!("state/campaigns/{damaged}/store/plan"),
        "scribbles",
    );
    let journal = format!("state/campaigns/{torn}/store/journal");
    let bytes = std::fs::read(cluster.sandbox.path(&journal)).unwrap();
    cluster.sandbox.write(&journal, &bytes[..bytes.len() - 5]);

    cluster.restart_coordinator();
    cluster.assert_ends_as_local(&torn);
    cluster
        .volery(&["status"])
        .success()
        .prints(&[&format!("campaign {damaged} is left out")]);
    cluster.volery(&["delete", &damaged]).success();
    assert!(!cluster.volery(&["status"]).stdout.contains(&damaged));
}

#[test]
fn damage_in_a_journal_is_told_of_and_redone_whenever_it_is_found() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let _worker = cluster.worker(2, "wait");
    let id = cluster.submit(&sabotaged(), &[]);
    let journal = cluster
        .sandbox
        .path(&format!("state/campaigns/{id}/store/journal"));
    let collect = |cluster: &Cluster, folder: &str| {
        let told = ["journal is damaged", "What was lost is run again"];
        (cluster.volery(&["results", &id, "--follow", "--out", folder])).exits(0, &told);
        cluster.assert_same_as_local(folder);
    };
    // While the journal is open.
    cluster.wait_for_metric("runs_done_total", |done| done >= 2.0);
    scribble(&journal, 40);
    let follower = Process::start(cluster.command(&["results", &id, "--follow", "--out", "open"]));
    follower.says("journal is damaged");
    cluster.open_gate();
    cluster.volery(&["watch", &id]).success();
    drop(follower);
    collect(&cluster, "open");

    // After the campaign has finished, and while the coordinator is down.
    scribble(&journal, 5000);
    collect(&cluster, "finished");
    cluster.coordinator.kill();
    scribble(&journal, 9000);
    cluster.restart_coordinator();
    cluster
        .coordinator
        .says("left without a result (saboteur on knapPI_");
    collect(&cluster, "restarted");

    cluster.restart_coordinator();
    assert_eq!(cluster.status(&id)["notices"], serde_json::json!([]));
}
