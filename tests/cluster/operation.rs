//! Managing campaigns, and watching the cluster.

use serde_json::Value;

use crate::rig::{Cluster, ENDLESS_LEASE, Process, campaign, free_port, get, metric, sabotaged};
use crate::support::{CommandExt, Sandbox, wait_until};

const FOR_EVER: u64 = 1_000_000_000;

#[test]
fn a_paused_campaign_starts_nothing_even_after_a_restart_until_it_is_resumed() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let _worker = cluster.worker(1, "wait");
    let id = cluster.submit(&sabotaged(), &[]);
    cluster.wait_for_marked_starts(1);
    cluster
        .volery(&["pause", &id[..6]])
        .success()
        .prints(&["paused"]);
    cluster.wait_for_metric("active_tasks", |tasks| tasks == 1.0);
    cluster.open_gate();
    cluster.wait_for_metric("active_tasks", |tasks| tasks == 0.0);
    let done = cluster.status(&id)["done_runs"].clone();

    cluster.restart_coordinator();
    cluster
        .sandbox
        .write("other.toml", campaign("other", "bpso", 20, 20));
    cluster
        .volery(&["submit", "other.toml", "--out", "other"])
        .success();
    assert_eq!(cluster.status(&id)["done_runs"], done);
    cluster
        .volery(&["results", &id, "--out", "cluster"])
        .exits(1, &["volery resume"]);
    assert_eq!(done, cluster.sandbox.table("cluster/runs.csv").len());

    cluster.volery(&["resume", &id]).success();
    cluster.assert_ends_as_local(&id);
    cluster.assert_no_run_started_twice();
}

#[test]
fn cancel_stops_runs_in_progress_and_delete_leaves_no_key_and_no_file() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let worker = cluster.worker(1, "none");
    let busy = || metric(&worker.url(), "volery_worker_busy_threads");
    cluster.wait_for_metric("workers", |workers| workers == 1.0);
    let keys = cluster.redis.keys();

    let mut client = cluster.follow(&campaign("endless", "bpso", 9, FOR_EVER));
    wait_until("a run starts", || busy() == 1.0);
    cluster
        .volery(&["cancel", "endless"])
        .success()
        .prints(&["cancelled"]);
    wait_until("the run stops", || busy() == 0.0);
    assert_eq!(client.wait(), Some(1));
    client.says("the campaign is cancelled");

    cluster
        .volery(&["resume", "endless"])
        .success()
        .prints(&["running"]);
    let mut watcher = Process::start(cluster.command(&["watch", "endless"]));
    wait_until("a run starts again", || busy() == 1.0);
    cluster.volery(&["delete", "endless"]).success();
    wait_until("the run stops again", || busy() == 0.0);
    assert_eq!(watcher.wait(), Some(2));

    wait_until("the keys are as before", || cluster.redis.keys() == keys);
    let lane = keys.iter().find(|key| key.contains(":tasks:")).unwrap();
    assert_eq!(cluster.redis.query::<u64>(&["XLEN", lane]), 0);
    let files = cluster
        .sandbox
        .program("find", &["state", "-type", "f"])
        .end()
        .stdout;
    let mut names: Vec<_> = files
        .lines()
        .filter_map(|path| path.rsplit('/').next())
        .collect();
    names.sort_unstable();
    assert_eq!(names, ["lock", "pulse", "state.json"]);
    cluster
        .volery(&["delete", "endless"])
        .refused(&["there is no campaign"]);
}

#[test]
fn a_cancelled_campaign_keeps_its_results_and_a_new_submission_finishes_it() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    // More threads than there are marked runs to hold them, so that some runs end.
    let _worker = cluster.worker(40, "wait");
    let id = cluster.submit(&sabotaged(), &[]);
    cluster.wait_for_marked_starts(1);
    cluster.wait_for_metric("runs_done_total", |done| done > 0.0);
    cluster.volery(&["cancel", &id]).success();
    cluster.open_gate();
    cluster
        .volery(&["results", &id, "--out", "cluster"])
        .exits(1, &["cancelled"]);
    assert!(!cluster.sandbox.table("cluster/runs.csv").is_empty());

    assert_eq!(cluster.submit(&sabotaged(), &[]), id);
    cluster.assert_ends_as_local(&id);
}

#[test]
fn a_higher_priority_goes_first_and_equals_share() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let vast = cluster.submit(&campaign("vast", "bpso", 500_000, 30), &[]);
    let urgent = cluster.submit(
        &campaign("urgent", "bpso", 500_000, 31),
        &["--priority", "5"],
    );
    let _worker = cluster.worker(1, "none");
    cluster.wait_for_metric("runs_done_total", |done| done >= 200.0);
    assert_eq!(cluster.status(&vast)["done_runs"], 0);

    cluster
        .volery(&["priority", &urgent, "-1"])
        .success()
        .prints(&["priority -1"]);
    let done = || cluster.status(&vast)["done_runs"].as_u64().unwrap();
    wait_until("the other has its turn", || done() > 0);

    // It could never finish if it had to wait for the vast one.
    let short = cluster.submit(&campaign("short", "ebpso", 10, 100), &[]);
    cluster.volery(&["watch", &short]).success();
    assert_eq!(cluster.status(&vast)["state"], "running");
    cluster.volery(&["cancel", &vast]).success();
    cluster.volery(&["cancel", &urgent]).success();
    cluster.assert_ends_as_local(&short);
}

#[test]
fn a_resubmission_with_one_more_algorithm_runs_only_the_new_runs() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let _worker = cluster.worker(2, "none");
    let first = cluster.submit(&sabotaged(), &[]);
    cluster.assert_ends_as_local(&first);
    cluster.restart_coordinator();

    let longer = sabotaged() + "[[algorithms]]\nname = \"bpso\"\n";
    let second = cluster.submit(&longer, &[]);
    cluster
        .volery(&["status", "sabotaged"])
        .refused(&[&first, &second]);
    cluster.volery(&["delete", &first]).success();
    cluster.assert_ends_as_local(&second);
    assert_eq!(cluster.status(&second)["reused_runs"], 100);
    assert_eq!(cluster.metric("runs_done_total"), 100.0);
    assert_eq!(cluster.starts().len(), 100);

    let fresh = cluster.submit(&longer, &["--fresh"]);
    cluster.volery(&["watch", &fresh]).success();
    assert_eq!(cluster.starts().len(), 200);
}

#[test]
fn metrics_status_and_json_logs_tell_what_happened() {
    let cluster = Cluster::start(&["--log-format", "json"]);
    let backlog = || get(&format!("{}/backlog", cluster.url), &[]).1;
    let id = cluster.submit(&campaign("counted", "bpso", 7, 5), &[]);
    cluster
        .volery(&["status"])
        .success()
        .prints(&[&id, "0 of 14", "no worker is connected"]);
    assert_eq!(backlog(), r#"{"tasks":14}"#);
    assert_eq!(cluster.metric("campaigns{state=\"running\"}"), 1.0);

    let worker = cluster.worker(2, "none");
    cluster
        .volery(&["watch", &id])
        .success()
        .prints(&["finished, 14 of 14"]);
    assert_eq!(backlog(), r#"{"tasks":0}"#);
    assert_eq!(cluster.metric("threads"), 2.0);
    assert_eq!(cluster.metric("runs_done_total"), 14.0);
    wait_until("the worker counts", || {
        metric(&worker.url(), "volery_worker_runs_total") == 14.0
    });

    cluster.coordinator.says("finished");
    let log = cluster.coordinator.log();
    let lines: Vec<Value> = log
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(
        lines
            .iter()
            .any(|line| line["message"] == "submitted" && line["campaign"] == *id)
    );
}

#[test]
fn two_clusters_share_a_redis_only_in_their_own_namespaces() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let second =
        |state| cluster.command(&["coordinator", "--listen", "127.0.0.1:0", "--state", state]);
    second("state")
        .end()
        .refused(&["another coordinator is using it"]);
    second("other")
        .end()
        .refused(&["another coordinator is using Redis", "--namespace"]);

    let mut apart = second("other");
    apart.args(["--namespace", "other"]);
    let apart = Process::start(apart);
    let _worker = cluster.worker(1, "none");
    cluster.wait_for_metric("workers", |workers| workers == 1.0);
    assert_eq!(metric(&apart.url(), "volery_workers"), 0.0);
}

#[test]
fn what_cannot_be_reached_or_parsed_is_refused_with_what_to_do() {
    let sandbox = Sandbox::new();
    sandbox.write("campaign.toml", campaign("unsent", "bpso", 1, 1));
    let nobody = format!("127.0.0.1:{}", free_port());
    let redis = format!("redis://{nobody}");
    let coordinator = ["coordinator", "--state", "state", "--listen", "127.0.0.1:0"];
    for role in [&coordinator[..], &["worker"]] {
        sandbox
            .command(role)
            .args(["--redis", &redis, "--patience", "0"])
            .end()
            .refused(&[&nobody, "--redis"]);
        sandbox
            .command(role)
            .args(["--redis", "queue"])
            .end()
            .refused(&["redis://HOST:PORT"]);
    }
    let submit = || sandbox.command(&["submit", "campaign.toml", "--out", "results"]);
    submit()
        .args(["--coordinator", &nobody, "--patience", "0"])
        .end()
        .refused(&[&nobody, "--coordinator"]);
    submit()
        .args(["--coordinator", &redis])
        .end()
        .refused(&["http://HOST:PORT"]);
    assert!(!sandbox.path("results").exists() && !sandbox.path("state").exists());

    let mut brief = sandbox.command(&coordinator);
    brief
        .args(["--redis", &redis, "--lease", "0"])
        .end()
        .refused(&["--lease must be at least"]);
}
