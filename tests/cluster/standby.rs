//! Two coordinators: on one state folder, and on a copy of it.

use crate::rig::{Cluster, ENDLESS_LEASE, Process, campaign, get, metric, sabotaged};
use crate::support::{CommandExt, wait_until};

fn second(cluster: &Cluster, state: &str, flags: &[&str]) -> Process {
    let mut command =
        cluster.command(&["coordinator", "--listen", "127.0.0.1:0", "--state", state]);
    command.args(ENDLESS_LEASE).args(flags);
    Process::start(command)
}

/// A cluster with a standby, runs in progress, and a client that knows both coordinators.
fn half_way() -> (Cluster, Process, Process, Process) {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let standby = second(&cluster, "state", &["--standby"]);
    standby.says("standing by");
    cluster.url = format!("{},{}", standby.url(), cluster.url);
    let worker = cluster.worker(2, "wait");
    let client = cluster.follow(&sabotaged());
    cluster.wait_for_marked_starts(2);
    (cluster, standby, worker, client)
}

#[test]
fn a_standby_serves_nothing_until_the_first_dies_and_then_everything() {
    let (mut cluster, standby, _worker, client) = half_way();
    let code = |page| get(&format!("{}/{page}", standby.url()), &[]).0;
    assert_eq!(["healthz", "readyz", ""].map(code), [200, 503, 503]);
    assert_eq!(metric(&standby.url(), "volery_standby"), 1.0);
    let alone = ["status", "--patience", "0", "--coordinator", &standby.url()];
    cluster.volery(&alone).refused(&["is a standby"]);
    let mut third = second(&cluster, "state", &[]);
    assert_eq!(third.wait(), Some(2));
    third.says("With --standby");

    cluster.coordinator.kill();
    assert_eq!(cluster.status("sabotaged")["state"], "running");
    client.says(&format!("back, at {}", standby.url()));
    wait_until("it is ready", || code("readyz") == 200);
    cluster.open_gate();
    cluster.assert_followed_as_local(client);
    cluster.assert_no_run_started_twice();
    assert!(!standby.log().contains("fallen silent"));
}

#[test]
fn a_frozen_coordinator_is_replaced_and_stands_by_when_it_wakes() {
    let (cluster, mut standby, _worker, client) = half_way();
    let first = cluster.coordinator.url();
    cluster.coordinator.signal("STOP");
    // This call waits in the frozen one's socket, and must come to nothing.
    let late = [
        "delete",
        "sabotaged",
        "--patience",
        "0",
        "--coordinator",
        &first,
    ];
    let mut late = Process::start(cluster.command(&late));
    standby.says("taking over");
    cluster.open_gate();
    cluster.assert_followed_as_local(client);
    cluster
        .sandbox
        .write("other.toml", campaign("other", "bpso", 2, 5));
    cluster
        .volery(&["submit", "other.toml", "--out", "other"])
        .success();

    cluster.coordinator.signal("CONT");
    cluster.coordinator.says("standing by");
    assert_ne!(late.wait(), Some(0));
    standby.kill();
    assert_eq!(cluster.campaigns().len(), 2);
    cluster
        .volery(&["results", "sabotaged", "--out", "again"])
        .success();
    cluster.assert_same_as_local("again");
    assert!(!cluster.coordinator.log().contains("damaged"));
}

#[test]
fn a_copy_of_the_state_folder_does_not_get_the_namespace_until_the_original_is_gone() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let id = cluster.submit(&sabotaged(), &[]);
    cluster
        .sandbox
        .program("cp", &["-a", "state", "copy"])
        .end()
        .success();
    let mut copy = second(&cluster, "copy", &["--standby"]);
    assert_eq!(copy.wait(), Some(2));
    copy.says("not a copy");
    assert!(!copy.log().contains("listening"));

    // As when a backup is restored.
    cluster.coordinator.kill();
    let restored = second(&cluster, "copy", &[]);
    cluster.url = restored.url();
    let _worker = cluster.worker(1, "none");
    cluster.assert_ends_as_local(&id);
}
