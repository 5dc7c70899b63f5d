//! The parts start in any order, and wrong settings are told from parts that are not up yet.

use crate::rig::{Cable, Cluster, ENDLESS_LEASE, Process, Redis, campaign, free_port, get};
use crate::support::{CommandExt, Sandbox, wait_until};

const COORDINATOR: [&str; 5] = ["coordinator", "--state", "state", "--listen", "127.0.0.1:0"];

#[test]
fn each_part_waits_for_what_it_needs_and_says_so() {
    let (sandbox, to_redis, to_coordinator) = (Sandbox::new(), Cable::new(), Cable::new());
    sandbox.write("campaign.toml", campaign("early", "bpso", 3, 5));
    let start = |arguments: &[&str]| {
        let mut command = sandbox.command(arguments);
        command.env(
            "VOLERY_REDIS",
            format!("redis://127.0.0.1:{}", to_redis.port),
        );
        command.env(
            "VOLERY_COORDINATOR",
            format!("127.0.0.1:{}", to_coordinator.port),
        );
        Process::start(command)
    };
    let mut client = start(&["submit", "campaign.toml", "--out", "cluster"]);
    client.says("waiting for the coordinator");
    let worker = start(&["worker", "--metrics-listen", "127.0.0.1:0"]);
    let coordinator = start(&COORDINATOR);
    for server in [&worker, &coordinator] {
        server.says(&format!(
            "waiting for Redis: cannot reach Redis at 127.0.0.1:{}",
            to_redis.port
        ));
        let code = |page| get(&format!("{}/{page}", server.url()), &[]).0;
        assert_eq!(["healthz", "readyz"].map(code), [200, 503]);
    }
    to_coordinator.lead_to(Some(coordinator.port()));
    client.says("Waiting: cannot reach Redis");

    let redis = Redis::start();
    to_redis.lead_to(Some(redis.port));
    assert_eq!(client.wait(), Some(0));
    sandbox
        .volery(&["run", "campaign.toml", "--out", "local"])
        .success();
    assert_eq!(sandbox.runs("cluster"), sandbox.runs("local"));
}

#[test]
fn a_refused_connection_is_waited_out_until_sigterm_or_the_end_of_patience() {
    let sandbox = Sandbox::new();
    // A socket that is bound and does not listen keeps the port from other tests.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let nobody = socket.local_addr().unwrap().to_string();
    for role in [&COORDINATOR[..], &["worker"]] {
        let command = || {
            let mut command = sandbox.command(role);
            command.args(["--redis", &format!("redis://{nobody}")]);
            command
        };
        let mut server = Process::start(command());
        server.says("waiting for Redis");
        server.signal("TERM");
        assert_eq!(server.wait(), Some(0));
        let phrases = ["waiting for Redis", "error: cannot reach Redis", &nobody];
        command().args(["--patience", "2"]).end().refused(&phrases);
    }
    let status = ["status", "--coordinator", &nobody];
    assert!(
        !sandbox
            .volery(&status)
            .refused(&[&nobody])
            .stderr
            .contains("waiting")
    );
    let watch = ["watch", "a", "--coordinator", &nobody, "--patience", "2"];
    sandbox
        .volery(&watch)
        .refused(&["waiting for the coordinator"]);
}

#[test]
fn a_wrong_password_ends_the_wait_of_a_worker_a_coordinator_and_its_standby() {
    let (sandbox, cable) = (Sandbox::new(), Cable::new());
    let redis = Redis::start_with("--port", &["--requirepass", "right"]);
    let url = format!("redis://:wrong@127.0.0.1:{}", cable.port);
    let standby = [&COORDINATOR[..], &["--standby"]].concat();
    let servers = [&["worker"], &COORDINATOR[..], &standby].map(|role| {
        let server = Process::start(sandbox.command(&[role, &["--redis", &url]].concat()));
        server.says("waiting for Redis");
        server
    });
    let [worker, coordinator, standby] = servers;
    // Frozen, the first cannot hand the folder to the standby, which must find out by itself.
    coordinator.signal("STOP");
    cable.lead_to(Some(redis.port));
    for mut server in [worker, standby, coordinator] {
        server.signal("CONT");
        assert_eq!(server.wait(), Some(2));
        server.says("wants another password");
    }
}

#[test]
fn an_address_of_something_else_is_an_error_and_not_a_wait() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let worker = cluster.worker(1, "none");
    cluster
        .sandbox
        .write("campaign.toml", campaign("astray", "bpso", 1, 1));
    let join = |url: &str| cluster.volery(&["worker", "--redis", url]);
    let submit =
        |url: &str| cluster.volery(&["submit", "campaign.toml", "--detach", "--coordinator", url]);
    join(&cluster.url.replace("http", "redis")).refused(&["is not Redis", "--redis"]);
    submit(&cluster.redis.url().replace("redis", "http")).refused(&["does not speak HTTP/2"]);
    submit(&worker.url()).refused(&["--coordinator"]);
    submit(&format!("{}/elsewhere", cluster.url)).refused(&["this path"]);
    submit("127.0.0.1:99999").refused(&["http://HOST:PORT"]);

    // A name with an empty label is unknown without a question to any name server.
    let port = free_port();
    std::thread::scope(|scope| {
        scope.spawn(|| join(&format!("redis://no..host:{port}")).refused(&["is not known"]));
        submit(&format!("no..host:{port}")).refused(&["is not known"]);
    });
}

#[test]
fn the_probe_port_has_the_counts_and_nothing_else_with_no_token() {
    let cluster = Cluster::start(&["--token", "word", "--probe-listen", "127.0.0.1:0"]);
    let log = cluster.coordinator.log();
    let url = log
        .split("probes are at ")
        .nth(1)
        .unwrap()
        .lines()
        .next()
        .unwrap();
    let page = |path: &str| get(&format!("{url}/{path}"), &[]);
    wait_until("it is ready", || page("readyz").0 == 200);
    assert_eq!(page("backlog"), (200, r#"{"tasks":0}"#.to_owned()));
    assert!(page("metrics").1.contains("volery_ready 1"));
    let codes = ["healthz", "", "live", "campaigns/0/report.html"].map(|path| page(path).0);
    assert_eq!(codes, [200, 404, 404, 404]);
}
