//! Workers die, freeze and stop, and runs misbehave.

use std::collections::HashSet;
use std::thread::sleep;

use crate::rig::{
    Cluster, ENDLESS_LEASE, LONGER_THAN_A_SHORT_LEASE, Process, Redis, SHORT_LEASE, campaign,
    metric, sabotaged,
};
use crate::support::{CommandExt, Sandbox, wait_until};

#[test]
fn the_tasks_of_a_killed_worker_and_of_a_frozen_one_go_to_another() {
    let cluster = Cluster::start(&SHORT_LEASE);
    let (mut killed, frozen) = (cluster.worker(1, "wait"), cluster.worker(1, "wait"));
    let client = cluster.follow(&sabotaged());
    cluster.wait_for_marked_starts(2);
    killed.kill();
    frozen.signal("STOP");

    let _heir = cluster.worker(2, "wait");
    cluster.wait_for_metric("tasks_lost_total", |lost| lost >= 2.0);
    frozen.signal("CONT");
    cluster.open_gate();
    cluster.assert_followed_as_local(client);

    let frozen = frozen.url();
    wait_until("its late report is refused", || {
        metric(&frozen, "volery_worker_tasks_lost_total") >= 1.0
    });
    assert_eq!(cluster.metric("runs_done_total"), 100.0);
}

#[test]
fn sigterm_hands_tasks_back_without_using_an_attempt() {
    let cluster = Cluster::start(&["--lease", "3600", "--max-attempts", "2"]);
    let client = cluster.follow(&sabotaged());
    for turn in 1..=2 {
        let mut worker = cluster.worker(1, "wait");
        cluster.wait_for_marked_starts(turn);
        worker.signal("TERM");
        assert_eq!(worker.wait(), Some(0));
        cluster.wait_for_metric("workers", |workers| workers == 0.0);
    }
    let _worker = cluster.worker(1, "none");
    cluster.assert_followed_as_local(client);
    assert_eq!(cluster.metric("tasks_lost_total"), 0.0);
}

#[test]
fn runs_much_longer_than_the_lease_on_every_core_are_not_run_twice() {
    let cluster = Cluster::start(&SHORT_LEASE);
    let threads = std::thread::available_parallelism().unwrap().get().min(8);
    let _worker = cluster.worker(threads, "spin");
    let client = cluster.follow(&sabotaged());
    cluster.wait_for_marked_starts(threads);
    sleep(2 * LONGER_THAN_A_SHORT_LEASE);
    cluster.open_gate();

    cluster.assert_followed_as_local(client);
    cluster.assert_no_run_started_twice();
    assert_eq!(cluster.metric("tasks_lost_total"), 0.0);
}

/// Checks that exactly the marked runs failed, each for `reasons`, and that a retry mends them.
fn assert_dead_letters_are_retried(cluster: &Cluster, mut client: Process, reasons: &[&str]) {
    assert_eq!(client.wait(), Some(1));
    client.says("volery retry");
    let marked = cluster
        .marked_starts()
        .into_iter()
        .collect::<HashSet<_>>()
        .len();
    let status = cluster.status("sabotaged");
    let total = status["total_runs"].as_u64().unwrap() as usize;
    assert!(marked > 0);
    assert_eq!(status["failed_runs"], marked);
    assert_eq!(status["done_runs"], total - marked);
    for failure in status["failures"].as_array().unwrap() {
        let reason = failure["reason"].as_str().unwrap();
        assert!(reasons.iter().all(|part| reason.contains(part)), "{reason}");
    }
    cluster.volery(&["status", "sabotaged"]).prints(reasons);
    cluster
        .volery(&["watch", "sabotaged"])
        .exits(1, &["volery retry"]);

    let _healthy = cluster.worker(1, "none");
    cluster.volery(&["retry", "sabotaged"]).success();
    cluster.assert_ends_as_local("sabotaged");
}

fn with_one_marked_run() -> String {
    campaign("sabotaged", "saboteur", 6, 20)
}

/// Starts a worker whenever the last has died, until the client ends. Returns how many died.
fn supervise(cluster: &Cluster, client: &mut Process, threads: usize, demand: &str) -> usize {
    let start = || {
        let mut command = cluster.command(&["worker", "--threads", &threads.to_string()]);
        command.env("SABOTAGE", demand);
        Process::start(command)
    };
    restart_until_ended(client, start)
}

fn restart_until_ended(client: &mut Process, start: impl Fn() -> Process) -> usize {
    let (mut worker, mut deaths) = (start(), 0);
    wait_until("the campaign ends", || {
        if worker.has_ended() {
            (worker, deaths) = (start(), deaths + 1);
        }
        client.has_ended()
    });
    worker.signal("TERM");
    worker.wait();
    deaths
}

#[test]
fn a_run_that_panics_is_a_dead_letter_and_takes_nothing_with_it() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let mut client = cluster.follow(&sabotaged());
    assert_eq!(supervise(&cluster, &mut client, 2, "panic"), 0);
    cluster.assert_no_run_started_twice();
    assert_dead_letters_are_retried(&cluster, client, &["panicked", "on demand"]);
}

#[test]
fn a_run_that_kills_its_worker_is_a_dead_letter_with_its_last_words() {
    let cluster = Cluster::start(&SHORT_LEASE);
    let mut client = cluster.follow(&sabotaged());
    assert!(supervise(&cluster, &mut client, 2, "abort") > 0);
    assert_dead_letters_are_retried(&cluster, client, &["SIGABRT", "last words"]);
}

#[test]
fn a_worker_inside_another_program_isolates_a_run_through_its_launcher() {
    let cluster = Cluster::start(&SHORT_LEASE);
    let mut client = cluster.follow(&with_one_marked_run());
    let deaths = restart_until_ended(&mut client, || {
        let mut command = cluster.command(&["--module", "worker", "--threads", "1"]);
        command.env("SABOTAGE", "abort").env("HOSTED", "yes");
        Process::start(command)
    });
    assert_eq!(deaths, 1);
    assert_dead_letters_are_retried(&cluster, client, &["SIGABRT", "last words"]);
}

#[test]
fn a_healthy_run_outlasts_the_loss_of_more_workers_than_it_has_attempts() {
    let cluster = Cluster::start(&["--lease", "2", "--max-attempts", "2"]);
    let client = cluster.follow(&with_one_marked_run());
    for turn in 1..=6 {
        let mut worker = cluster.worker(1, "wait");
        cluster.wait_for_marked_starts(turn);
        worker.kill();
    }
    client.says("has lost its worker 5 times");
    let _worker = cluster.worker(1, "none");
    cluster.assert_followed_as_local(client);
}

#[test]
fn a_run_whose_own_process_is_killed_uses_up_its_attempts() {
    let cluster = Cluster::start(&["--lease", "2", "--max-attempts", "3"]);
    let mut client = cluster.follow(&with_one_marked_run());
    assert_eq!(supervise(&cluster, &mut client, 1, "kill-self"), 1);
    // The first start was in the worker itself, where nothing shows whose fault it was.
    assert_eq!(cluster.marked_starts().len(), 1 + 3);
    assert_dead_letters_are_retried(&cluster, client, &["SIGKILL", "lack of memory"]);
}

#[test]
fn a_run_that_no_child_process_contains_is_given_up_in_the_end() {
    let cluster = Cluster::start(&["--lease", "2", "--max-attempts", "2"]);
    let mut client = cluster.follow(&with_one_marked_run());
    assert!(supervise(&cluster, &mut client, 1, "kill-worker") >= 20);
    assert_dead_letters_are_retried(&cluster, client, &["its worker was lost"]);
}

#[test]
fn a_worker_of_another_protocol_is_turned_away() {
    let (redis, sandbox) = (Redis::start(), Sandbox::new());
    let command = || sandbox.command(&["worker", "--redis", &redis.url()]);
    let mut early = Process::start(command());
    early.says("ready for tasks");

    // What a coordinator of a later release writes.
    let claim = ["id", "later", "protocol", "999", "version", "9.0.0"];
    redis.query::<()>(&[&["HSET", "{volery}:coordinator"], &claim[..]].concat());
    let advice = [
        "coordinator is Volery 9.0.0",
        "Run the coordinator's version",
    ];
    command().end().refused(&advice);
    assert_eq!(early.wait(), Some(2));
    early.says(advice[0]);
}
