//! Redis forgets, fills up and falls silent, each time in the middle of a campaign.

use crate::rig::{Cluster, ENDLESS_LEASE, Process, SHORT_LEASE, campaign, get, sabotaged};
use crate::support::wait_until;

/// A cluster with results on disk, tasks in the queue, and runs in progress.
fn half_way(flags: &[&str]) -> (Cluster, Process, Process) {
    let cluster = Cluster::start(flags);
    let worker = cluster.worker(2, "wait");
    let client = cluster.follow(&sabotaged());
    cluster.wait_for_marked_starts(2);
    (cluster, worker, client)
}

fn is_ready(url: &str) -> bool {
    get(&format!("{url}/readyz"), &[]).0 == 200
}

#[test]
fn redis_restarts_empty() {
    let (mut cluster, worker, client) = half_way(&ENDLESS_LEASE);
    cluster.redis.process.kill();
    client.says("cannot reach Redis");
    assert!(!is_ready(&cluster.url));
    wait_until("the worker is not ready", || !is_ready(&worker.url()));
    for url in [&cluster.url, &worker.url()] {
        assert_eq!(get(&format!("{url}/healthz"), &[]).0, 200);
    }
    cluster
        .sandbox
        .write("other.toml", campaign("other", "bpso", 2, 5));
    cluster
        .volery(&["submit", "other.toml", "--detach"])
        .exits(0, &["cannot reach Redis"]);

    cluster.redis.restart();
    cluster.open_gate();
    cluster.assert_followed_as_local(client);
    cluster.volery(&["watch", "other"]).success();
    assert!(is_ready(&cluster.url) && is_ready(&worker.url()));
}

#[test]
fn redis_is_flushed() {
    let (cluster, _worker, client) = half_way(&ENDLESS_LEASE);
    cluster.redis.query::<()>(&["FLUSHALL"]);
    cluster.redis.query::<()>(&["SCRIPT", "FLUSH"]);
    cluster.open_gate();
    cluster.assert_followed_as_local(client);
}

#[test]
fn redis_loses_only_the_problems() {
    let (cluster, _worker, client) = half_way(&ENDLESS_LEASE);
    assert_eq!(cluster.redis.query::<u64>(&["DEL", "{volery}:problems"]), 1);
    let _newcomer = cluster.worker(1, "none");
    cluster.wait_for_metric("active_tasks", |tasks| tasks == 2.0);
    cluster.open_gate();
    cluster.assert_followed_as_local(client);
}

#[test]
fn redis_runs_out_of_memory() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let _worker = cluster.worker(2, "wait");
    // More runs than the queue's window can hold.
    let client = cluster.follow(&campaign("sabotaged", "saboteur", 1500, 1));
    cluster.wait_for_marked_starts(2);
    cluster
        .redis
        .query::<()>(&["CONFIG", "SET", "maxmemory", "1"]);
    cluster
        .sandbox
        .write("other.toml", campaign("other", "bpso", 2, 5));
    cluster
        .volery(&["submit", "other.toml", "--detach"])
        .success();
    client.says("is out of memory");

    // Work in progress still gets home.
    let done = cluster.metric("runs_done_total");
    cluster.open_gate();
    cluster.wait_for_metric("runs_done_total", |now| now >= done + 2.0);

    cluster
        .redis
        .query::<()>(&["CONFIG", "SET", "maxmemory", "0"]);
    cluster.assert_followed_as_local(client);
    cluster.assert_no_run_started_twice();
}

#[test]
fn redis_is_silent_for_longer_than_the_lease() {
    let (cluster, worker, client) = half_way(&SHORT_LEASE);
    cluster.redis.process.signal("STOP");
    client.says("no answer");
    worker.says("no answer");
    cluster.redis.process.signal("CONT");
    worker.says("Redis is back");
    cluster.open_gate();
    cluster.assert_followed_as_local(client);
}

#[test]
fn the_queue_holds_no_more_large_results_than_fit_its_bound() {
    const RESULT_BYTES: u64 = 1_000_000 / 8;
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let worker = cluster.worker(64, "none");
    let text = "name = \"wide\"\nruns = 22000\nbudget.evaluations = 1\n\
                problems = [{ suite = \"max-ones\", sizes = [1000000] }]\n\
                algorithms = [{ name = \"random-search\" }]";
    cluster.submit(text, &[]);
    cluster.wait_for_metric("runs_done_total", |done| done >= 300.0);
    // The window fills up, and all of it would be in Redis were the coordinator to stop.
    worker.signal("STOP");
    wait_until("the reports are in", || {
        cluster.redis.query::<u64>(&["XLEN", "{volery}:reports"]) == 0
    });
    let active = cluster.status("wide")["active_runs"].as_u64().unwrap();
    assert!(active * RESULT_BYTES < 65 << 20, "{active} runs");
}
