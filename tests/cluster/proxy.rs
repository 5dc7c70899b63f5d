//! The coordinator behind a real nginx, which must be on the `PATH`.

use crate::rig::{Cluster, ENDLESS_LEASE, Process, campaign, free_port, sabotaged};
use crate::support::CommandExt;

/// Killed outright, it would leave its own workers behind, so it has none.
fn nginx(cluster: &Cluster) -> (Process, String) {
    let start = |_| {
        let (port, target) = (free_port(), cluster.coordinator.port());
        let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|kind| format!("{kind}_temp_path temporary;"))
            .concat();
        let settings = format!(
            "daemon off; master_process off; pid pid; error_log stderr notice; events {{}}
             http {{ access_log off; {temporary} server {{ listen 127.0.0.1:{port} http2;
               client_max_body_size 100k;
               location /team/volery/ {{
                 rewrite ^/team/volery(/.*)$ $1 break;
                 grpc_pass 127.0.0.1:{target};
               }} }} }}"
        );
        let folder = cluster.sandbox.write("nginx.conf", settings).path("");
        let arguments = [
            "-p",
            folder.to_str().unwrap(),
            "-c",
            "nginx.conf",
            "-e",
            "stderr",
        ];
        let process = Process::start(cluster.sandbox.program("nginx", &arguments));
        // It says this once it has its port.
        (process.will_say("event method")).then(|| (process, format!("http://127.0.0.1:{port}")))
    };
    (0..20).find_map(start).unwrap()
}

#[test]
fn a_client_keeps_the_path_and_waits_out_a_bad_gateway() {
    let mut cluster = Cluster::start(&ENDLESS_LEASE);
    let (nginx, root) = nginx(&cluster);
    let url = format!("{root}/team/volery/");
    let _worker = cluster.worker(2, "wait");
    cluster.sandbox.write("campaign.toml", sabotaged());
    let submit = [
        "submit",
        "campaign.toml",
        "--out",
        "cluster",
        "--coordinator",
        &url,
    ];
    let client = Process::start(cluster.command(&submit));
    client.says(&format!("The dashboard is at {root}/team/volery"));
    cluster.wait_for_marked_starts(2);

    cluster.coordinator.kill();
    nginx.says("connect() failed");
    let mut late = Process::start(cluster.command(&["watch", "sabotaged", "--coordinator", &url]));
    late.says("502 Bad Gateway");
    cluster.restart_coordinator();
    cluster.open_gate();
    cluster.assert_followed_as_local(client);
    assert_eq!(late.wait(), Some(0));
}

#[test]
fn what_the_proxy_refuses_is_explained() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    let (_nginx, root) = nginx(&cluster);
    let comments = "# More than the proxy lets through.\n".repeat(25_000);
    cluster
        .sandbox
        .write("large.toml", campaign("large", "bpso", 1, 1) + &comments);
    let submit = |url: &str| {
        cluster
            .command(&["submit", "large.toml", "--detach", "--coordinator", url])
            .end()
    };
    submit(&format!("{root}/team/volery")).exits(1, &["413", "client_max_body_size"]);
    submit(&root).refused(&["404", "path"]);
    assert!(cluster.campaigns().is_empty());
}
