//! Tokens, TLS and passwords.

use std::sync::Arc;

use ureq::tls::{Certificate, RootCerts, TlsConfig};

use crate::rig::{Cluster, ENDLESS_LEASE, Process, Redis, campaign, free_port, get};
use crate::support::{CommandExt, Sandbox};

const TOKEN: &str = "secret-token";
const PASSWORD: &str = "secret-password";

#[test]
fn listening_beyond_loopback_without_a_token_is_refused() {
    let redis = format!("redis://127.0.0.1:{}", free_port());
    let arguments = [
        "coordinator",
        "--state",
        "state",
        "--listen",
        "0.0.0.0:0",
        "--redis",
        &redis,
    ];
    let sandbox = Sandbox::new();
    let advice = ["--token-file", "--allow-no-token"];
    sandbox.volery(&arguments).refused(&advice);
    sandbox
        .command(&arguments)
        .env("VOLERY_TOKEN", "")
        .end()
        .refused(&advice);
    sandbox
        .volery(&["coordinator", "--help"])
        .prints(&["[default: 127.0.0.1:7420]"]);
}

#[test]
fn without_a_token_pages_answer_only_to_this_machine_s_names() {
    let cluster = Cluster::start(&ENDLESS_LEASE);
    assert_eq!(get(&cluster.url, &[("host", "localhost:7420")]).0, 200);
    assert_eq!(get(&cluster.url, &[("host", "rebound.test")]).0, 403);
    assert_eq!(
        get(
            &format!("{}/volery.v1.Coordinator/Delete", cluster.url),
            &[]
        )
        .0,
        405
    );
    assert_eq!(get(&format!("{}/nothing", cluster.url), &[]).0, 404);
}

#[test]
fn the_token_guards_every_call_and_page_but_the_probes() {
    let sandbox = Sandbox::new();
    // As PowerShell saves it.
    let wide = format!("\u{feff}{TOKEN}\r\n");
    sandbox.write(
        "token",
        wide.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    let cluster = Cluster::start_in(sandbox, &["--token-file", "token"]);

    cluster
        .volery(&["status"])
        .refused(&["wants another token"]);
    cluster
        .volery(&["status", "--token", "secret-toke"])
        .refused(&["wants another token"]);
    cluster
        .command(&["status"])
        .env("VOLERY_TOKEN", TOKEN)
        .end()
        .success();

    let bearer = format!("Bearer {TOKEN}");
    let basic = "Basic bWU6c2VjcmV0LXRva2Vu";
    for page in ["/", "/live", "/metrics", "/backlog", "/dashboard.js"] {
        let code = |offer| {
            get(
                &format!("{}{page}", cluster.url),
                &[("authorization", offer)],
            )
            .0
        };
        let offers = ["", "Bearer wrong", "Basic bWU6", &bearer, basic];
        assert_eq!(offers.map(code), [401, 401, 401, 200, 200], "{page}");
    }
    let code = |page| get(&format!("{}{page}", cluster.url), &[]).0;
    assert_eq!(
        ["/campaigns/0/report.html", "/healthz", "/readyz"].map(code),
        [401, 200, 200]
    );
}

/// Writes `<name>.pem`, an authority, and `<name>.crt` and `<name>.key`, for 127.0.0.1.
fn certify(sandbox: &Sandbox, name: &str) {
    let mut authority = rcgen::CertificateParams::default();
    authority.is_ca = rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained);
    authority
        .distinguished_name
        .push(rcgen::DnType::CommonName, name);
    let authority =
        rcgen::CertifiedIssuer::self_signed(authority, rcgen::KeyPair::generate().unwrap());
    let authority = authority.unwrap();
    let key = rcgen::KeyPair::generate().unwrap();
    let server = rcgen::CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
    sandbox.write(&format!("{name}.pem"), authority.pem());
    sandbox.write(
        &format!("{name}.crt"),
        server.signed_by(&key, &authority).unwrap().pem(),
    );
    sandbox.write(&format!("{name}.key"), key.serialize_pem());
}

#[test]
fn a_cluster_works_with_tls_everywhere_and_shows_no_secret() {
    let sandbox = Sandbox::new();
    certify(&sandbox, "ours");
    certify(&sandbox, "theirs");
    sandbox.write("campaign.toml", campaign("private", "bpso", 5, 20));
    let path = |name| sandbox.path(name).display().to_string();
    let (chain, key) = (path("ours.crt"), path("ours.key"));
    let tls = [
        "--tls-cert-file",
        &chain,
        "--tls-key-file",
        &key,
        "--tls-auth-clients",
        "no",
    ];
    let options = [&tls[..], &["--port", "0", "--requirepass", PASSWORD]].concat();
    let redis = Redis::start_with("--tls-port", &options);

    let volery = |arguments: &[&str]| {
        let mut command = sandbox.command(arguments);
        command.env(
            "VOLERY_REDIS",
            format!("rediss://:{PASSWORD}@127.0.0.1:{}", redis.port),
        );
        command.envs([("VOLERY_REDIS_CA", "ours.pem"), ("VOLERY_CA", "ours.pem")]);
        command.envs([("VOLERY_TOKEN", TOKEN), ("VOLERY_LOG_LEVEL", "trace")]);
        command
    };
    let serve = |key| {
        let mut command = volery(&["coordinator", "--state", "state", "--listen", "127.0.0.1:0"]);
        command.args(["--tls-cert", "ours.crt", "--tls-key", key]);
        command
    };
    let coordinator = Process::start(serve("ours.key"));
    let worker = Process::start(volery(&["worker", "--threads", "1"]));
    let url = coordinator.url();
    let plain = url.replace("https", "http");
    let status = |url: &str| volery(&["status", "--coordinator", url]);

    let endings = [
        volery(&[
            "submit",
            "campaign.toml",
            "--out",
            "cluster",
            "--coordinator",
            &url,
        ])
        .end()
        .success(),
        volery(&["run", "campaign.toml", "--out", "local"])
            .end()
            .success(),
        volery(&["coordinator", "--help"]).end().success(),
        status(&url)
            .args(["--ca", "theirs.pem"])
            .end()
            .refused(&["certificate"]),
        status(&url)
            .args(["--ca", "campaign.toml"])
            .end()
            .refused(&["not in PEM form"]),
        status(&plain)
            .env_remove("VOLERY_CA")
            .end()
            .refused(&["https://"]),
        status(&url.replace("//", &format!("//me:{TOKEN}@")))
            .end()
            .refused(&["--token-file"]),
        serve("theirs.key").end().refused(&["--tls-key"]),
        volery(&["worker", "--redis-ca", "theirs.pem"])
            .end()
            .refused(&["certificate"]),
        volery(&["worker", "--redis-password", "secret-wrong"])
            .end()
            .refused(&["another password"]),
    ];
    assert_eq!(sandbox.runs("cluster"), sandbox.runs("local"));

    // Over HTTP/1.1, as probes and scrapers may speak.
    let authority = Certificate::from_pem(sandbox.read("ours.pem").as_bytes()).unwrap();
    #[allow(deprecated, reason = "the provider that replaces ring needs cmake")]
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::new_with_certs(&[authority]))
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let agent = ureq::Agent::config_builder()
        .proxy(None)
        .tls_config(tls.build())
        .build();
    let request = agent
        .new_agent()
        .get(&url)
        .header("authorization", format!("Bearer {TOKEN}"));
    let dashboard = request.call().unwrap().body_mut().read_to_string().unwrap();
    assert!(dashboard.contains("private"));

    drop(redis);
    coordinator.says("cannot reach Redis");
    worker.says("cannot reach Redis");
    let mut shown = vec![coordinator.log(), worker.log(), dashboard];
    shown.push(sandbox.read("cluster/report.html"));
    shown.extend(endings.map(|ended| ended.stdout + &ended.stderr));
    for text in shown {
        assert_eq!(text.lines().find(|line| line.contains("secret-")), None);
    }
}
