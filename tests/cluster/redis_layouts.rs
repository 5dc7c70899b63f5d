//! Redis as operators have it: behind Sentinel, as a cluster, managed, and with client certificates.

use crate::rig::{Cluster, Process, Redis, SHORT_LEASE, campaign, certify, free_port, sabotaged};
use crate::support::{CommandExt, Sandbox, wait_until};

fn replica_of(primary: &Redis, options: &[&str]) -> Redis {
    let port = primary.port.to_string();
    let own = [
        "--replicaof",
        "127.0.0.1",
        &port,
        "--repl-diskless-load",
        "swapdb",
    ];
    let replica = Redis::start_with("--port", &[&own, options].concat());
    replica.process.says("Finished with success");
    replica
}

fn sentinel(sandbox: &Sandbox, primary: &Redis) -> Redis {
    let start = |_| {
        let port = free_port();
        let settings = format!(
            "bind 127.0.0.1\nport {port}\nsentinel monitor main 127.0.0.1 {} 1\n\
             sentinel auth-pass main word\nsentinel down-after-milliseconds main 2000\n\
             sentinel failover-timeout main 4000\n",
            primary.port
        );
        sandbox.write("sentinel.conf", settings);
        let process =
            Process::start(sandbox.program("redis-server", &["sentinel.conf", "--sentinel"]));
        process
            .will_say("+slave")
            .then_some(Redis { process, port })
    };
    (0..20).find_map(start).unwrap()
}

/// Kills the cluster's own Redis in the middle of a campaign.
fn outlive_the_primary(mut cluster: Cluster) -> Cluster {
    let worker = cluster.worker(2, "wait");
    let client = cluster.follow(&sabotaged());
    cluster.wait_for_marked_starts(2);
    cluster.redis.process.kill();
    worker.says("Redis is back");
    cluster.open_gate();
    cluster.assert_followed_as_local(client);
    cluster
}

#[test]
fn a_campaign_outlives_a_failover_by_sentinel() {
    let sandbox = Sandbox::new();
    let options = [
        "--requirepass",
        "word",
        "--masterauth",
        "word",
        "--repl-diskless-sync-delay",
        "0",
    ];
    let primary = Redis::start_with("--port", &options);
    let _replica = replica_of(&primary, &options);
    let sentinel = sentinel(&sandbox, &primary);
    // The first of the list never answers.
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let own = format!("127.0.0.1:{}", sentinel.port);
    let url = format!(
        "redis+sentinel://:word@{},{own}/main",
        silent.local_addr().unwrap()
    );
    let cluster = outlive_the_primary(Cluster::start_on(sandbox, primary, url, &SHORT_LEASE));

    let join = |url: String| cluster.volery(&["worker", "--redis", &url]);
    join(format!("redis+sentinel://{own}/mian")).refused(&["no primary named \"mian\""]);
    join(format!("redis+sentinel://{own}/main")).refused(&["wants another password"]);
    join(format!("redis://{own}")).refused(&["redis+sentinel://"]);
}

#[test]
fn a_campaign_outlives_a_failover_in_a_redis_cluster() {
    let sandbox = Sandbox::new();
    let node = |number: usize| {
        let start = |_| {
            let bus = free_port().to_string();
            let file = sandbox
                .path(&format!("nodes-{number}-{bus}"))
                .display()
                .to_string();
            let options = format!(
                "--cluster-enabled yes --cluster-port {bus} --cluster-node-timeout 2000 \
                 --cluster-replica-validity-factor 0 --repl-diskless-sync-delay 0 \
                 --repl-diskless-load swapdb --cluster-config-file"
            );
            let options: Vec<_> = options.split(' ').chain([file.as_str()]).collect();
            Some((Redis::launch("--port", free_port(), &options)?, bus))
        };
        (0..20).find_map(start).unwrap()
    };
    let nodes = [0, 1, 2, 3].map(node);
    // The first has our slot, two more make a majority, and the last is the first's replica.
    let slot: u32 = nodes[0].0.query(&["CLUSTER", "KEYSLOT", "volery"]);
    for (number, range) in [
        (0, [slot, slot]),
        (1, [0, slot - 1]),
        (2, [slot + 1, 16383]),
    ] {
        let ([first, last], node) = (range.map(|end| end.to_string()), &nodes[number].0);
        node.query::<()>(&["CLUSTER", "SET-CONFIG-EPOCH", &(number + 1).to_string()]);
        node.query::<()>(&["CLUSTER", "ADDSLOTSRANGE", &first, &last]);
    }
    for (other, bus) in &nodes[1..] {
        (nodes[0].0).query::<()>(&["CLUSTER", "MEET", "127.0.0.1", &other.port.to_string(), bus]);
    }
    let [primary, other, third, replica] = nodes.map(|(node, _)| node);
    let id: String = primary.query(&["CLUSTER", "MYID"]);
    let knows =
        |node: &Redis, what: &str| node.query::<String>(&["CLUSTER", "NODES"]).contains(what);
    wait_until("the replica knows its primary", || knows(&replica, &id));
    replica.query::<()>(&["CLUSTER", "REPLICATE", &id]);
    replica.process.says("Finished with success");
    for node in [&primary, &other, &third, &replica] {
        wait_until("the cluster is whole", || {
            node.query::<String>(&["CLUSTER", "INFO"])
                .contains("state:ok")
                && knows(node, "slave")
        });
    }

    (sandbox.volery(&["worker", "--redis", &other.url()])).refused(&["redis+cluster://"]);
    let url = format!(
        "redis+cluster://127.0.0.1:{},127.0.0.1:{}",
        other.port, third.port
    );
    outlive_the_primary(Cluster::start_on(sandbox, primary, url, &SHORT_LEASE));
    assert!(knows(&replica, "myself,master"));
}

fn assert_works(cluster: &Cluster, flags: &[&str]) {
    let _worker = cluster.worker_of(cluster.command(&[]), flags);
    cluster.assert_followed_as_local(cluster.follow(&campaign("plain", "bpso", 5, 5)));
}

#[test]
fn a_managed_redis_need_not_allow_its_administration() {
    let renamed = ["INFO", "CONFIG", "CLIENT", "HELLO"].map(|name| ["--rename-command", name, ""]);
    let user = "--user default off --user me on >word ~{volery}:* +@all -@dangerous -@admin";
    let user: Vec<_> = user.split(' ').collect();
    for (options, login) in [(renamed.concat(), ""), (user, "me:word@")] {
        let redis = Redis::start_with("--port", &options);
        let url = format!("redis://{login}127.0.0.1:{}", redis.port);
        let cluster = Cluster::start_on(Sandbox::new(), redis, url, &[]);
        cluster
            .coordinator
            .says("does not tell its maxmemory-policy");
        assert_works(&cluster, &[]);
    }
}

#[test]
fn redis_may_ask_for_a_client_certificate() {
    let sandbox = Sandbox::new();
    certify(&sandbox, "ours");
    certify(&sandbox, "theirs");
    let [chain, key, authority] =
        ["ours.crt", "ours.key", "ours.pem"].map(|name| sandbox.path(name).display().to_string());
    let options = [
        "--tls-cert-file",
        &chain,
        "--tls-key-file",
        &key,
        "--tls-ca-cert-file",
        &authority,
        "--port",
        "0",
    ];
    let redis = Redis::start_with("--tls-port", &options);
    let url = format!("rediss://127.0.0.1:{}", redis.port);
    let flags = [
        "--redis-ca",
        "ours.pem",
        "--redis-cert",
        "ours.crt",
        "--redis-key",
        "ours.key",
    ];
    let cluster = Cluster::start_on(sandbox, redis, url, &flags);
    assert_works(&cluster, &flags);

    let join = |more: &[&str]| {
        cluster
            .command(&["worker"])
            .args(&flags[..2])
            .args(more)
            .end()
    };
    join(&[]).refused(&["wants a client certificate", "--redis-cert"]);
    join(&flags[2..4]).refused(&["needs both --redis-cert and --redis-key"]);
    join(&["--redis-cert", "ours.crt", "--redis-key", "theirs.key"])
        .refused(&["--redis-cert with --redis-key"]);
    join(&["--redis-cert", "theirs.crt", "--redis-key", "theirs.key"])
        .refused(&["does not trust our client certificate"]);
}
