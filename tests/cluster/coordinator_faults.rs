//! The coordinator dies, and its disk fills.

use crate::rig::{Cluster, ENDLESS_LEASE, Loss, Process, Relay, sabotaged};
use crate::support::wait_until;

#[test]
fn a_restarted_coordinator_goes_on_and_its_client_misses_nothing() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let _worker = cluster.worker(2, "wait");
    let client = cluster.follow(&sabotaged());
    cluster.wait_for_marked_starts(2);

    // Tasks are running across the first restart, and end during the second.
    cluster.restart_coordinator();
    client.says("the coordinator is back");
    cluster.wait_for_metric("active_tasks", |tasks| tasks >= 2.0);
    cluster.coordinator.kill();
    cluster.open_gate();
    wait_until("reports wait", || {
        cluster.redis.query::<u64>(&["XLEN", "{volery}:reports"]) >= 2
    });
    cluster.restart_coordinator();

    cluster.assert_followed_as_local(client);
    cluster.assert_no_run_started_twice();
}

#[test]
fn sigterm_stops_the_coordinator_while_a_client_follows() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let client = cluster.follow(&sabotaged());
    let mut hasty = Process::start(cluster.command(&["watch", "sabotaged", "--patience", "0"]));
    hasty.says("no worker is connected");
    cluster.coordinator.signal("TERM");
    assert_eq!(cluster.coordinator.wait(), Some(0));
    assert_eq!(hasty.wait(), Some(1));
    hasty.says("run this command again");

    cluster.restart_coordinator();
    let _worker = cluster.worker(1, "none");
    cluster.assert_followed_as_local(client);
}

fn kill_during_a_submission(loss: Loss) {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let relay = Relay::start(&cluster.url, loss);
    cluster.sandbox.write("campaign.toml", sabotaged());
    // With --fresh, nothing but the retry's own key can tell that it is the same submission.
    let mut submit = cluster.command(&["submit", "campaign.toml", "--fresh", "--out", "cluster"]);
    submit.args(["--coordinator", &relay.url]);
    let client = Process::start(submit);

    let stored = usize::from(loss == Loss::Reply);
    wait_until("it is under way", || {
        relay.is_losing() && cluster.campaigns().len() == stored
    });
    assert!(!client.log().contains("dashboard"), "it was confirmed");
    cluster.restart_coordinator();

    let _worker = cluster.worker(1, "none");
    cluster.assert_followed_as_local(client);
    assert_eq!(cluster.campaigns().len(), 1);
}

#[test]
fn a_submission_cut_off_in_its_upload_is_sent_again() {
    kill_during_a_submission(Loss::Upload);
}

#[test]
fn a_submission_whose_confirmation_is_lost_makes_one_campaign() {
    kill_during_a_submission(Loss::Reply);
}

/// A limit on the size of files stands in for a full disk, which only root could arrange. The
/// write that reaches it is cut short in the same way.
#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_stops_acknowledgements_and_loses_nothing() {
    use crate::rig::{campaign, get};
    use crate::support::{CommandExt, VOLERY};

    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let heedless = ["-c", r#"trap "" XFSZ; exec "$0" "$@""#, VOLERY];
    cluster.restart_coordinator_as(cluster.sandbox.program("sh", &heedless));
    let limit_files = |bytes: &str| {
        let (process, limit) = (
            cluster.coordinator.id().to_string(),
            format!("--fsize={bytes}:"),
        );
        cluster
            .sandbox
            .program("prlimit", &["--pid", &process, &limit])
            .end()
            .success();
    };
    let client = cluster.follow(&sabotaged());
    limit_files("3000");
    let _worker = cluster.worker(2, "none");

    client.says("Check that its disk has room");
    assert_eq!(get(&format!("{}/readyz", cluster.url), &[]).0, 503);
    assert!(cluster.redis.query::<u64>(&["XLEN", "{volery}:reports"]) > 0);
    assert!(cluster.status("sabotaged")["done_runs"].as_u64() < Some(100));
    cluster
        .sandbox
        .write("other.toml", campaign("other", "bpso", 1, 1));
    cluster
        .volery(&["submit", "other.toml", "--detach"])
        .exits(1, &["disk has room"]);
    assert_eq!(cluster.campaigns().len(), 1);

    limit_files("unlimited");
    cluster.assert_followed_as_local(client);
    cluster.assert_no_run_started_twice();
    cluster.restart_coordinator();
    assert_eq!(cluster.status("sabotaged")["done_runs"], 100);
}
