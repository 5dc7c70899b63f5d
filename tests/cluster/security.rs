//! Tokens, TLS and passwords.

use std::sync::Arc;

use ureq::tls::{Certificate, RootCerts, TlsConfig};

use crate::rig::{Cluster, ENDLESS_LEASE, Process, Redis, campaign, certify, free_port, get};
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

#[test]
fn a_self_signed_certificate_is_trusted_if_it_is_named_and_for_its_own_names_and_dates() {
    let sandbox = Sandbox::new();
    for (name, host, year) in [
        ("good", "127.0.0.1", 4000),
        ("twin", "127.0.0.1", 4000),
        ("misnamed", "elsewhere.test", 4000),
        ("expired", "127.0.0.1", 2001),
    ] {
        // As `openssl req -x509` makes them.
        let mut own = rcgen::CertificateParams::new([host.to_owned()]).unwrap();
        own.is_ca = rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained);
        own.not_after = rcgen::date_time_ymd(year, 1, 1);
        let key = rcgen::KeyPair::generate().unwrap();
        sandbox.write(&format!("{name}.crt"), own.self_signed(&key).unwrap().pem());
        sandbox.write(&format!("{name}.key"), key.serialize_pem());
    }
    let [chain, key] =
        ["good.crt", "good.key"].map(|name| sandbox.path(name).display().to_string());
    let options = [
        "--tls-cert-file",
        &chain,
        "--tls-key-file",
        &key,
        "--tls-auth-clients",
        "no",
        "--port",
        "0",
    ];
    let redis = Redis::start_with("--tls-port", &options);
    let queue = format!("rediss://127.0.0.1:{}", redis.port);
    let watch = |served: &str, trusted: &str, scheme: &str| {
        let mut command = sandbox.command(&["coordinator", "--listen", "127.0.0.1:0"]);
        command.args([
            "--state",
            "state",
            "--redis",
            &queue,
            "--redis-ca",
            "good.crt",
        ]);
        command.env("VOLERY_TLS_CERT", format!("{served}.crt"));
        command.env("VOLERY_TLS_KEY", format!("{served}.key"));
        let coordinator = Process::start(command);
        // It would wait, were the fault one that may pass.
        let mut watch = sandbox.command(&["watch", "none", "--coordinator"]);
        watch.arg(coordinator.url().replace("https", scheme));
        if !trusted.is_empty() {
            watch.args(["--ca", &format!("{trusted}.crt")]);
        }
        watch.end()
    };
    watch("good", "good", "https").refused(&["there is no campaign"]);
    watch("good", "twin", "https").refused(&["not from an authority that is trusted"]);
    watch("misnamed", "misnamed", "https").refused(&["subjectAltName"]);
    watch("expired", "expired", "https").refused(&["certificate expired"]);
    watch("good", "", "http").refused(&["it uses TLS"]);
}
