//! `volery data fetch`, against servers on loopback.

mod routes;
mod servers;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use self::servers::{Server, reply};
use crate::support::{CommandExt, ROOT, Sandbox, data_folder};

/// A fetch from `mirror`, without the proxies and certificates of whoever runs the tests.
fn fetch(sandbox: &Sandbox, mirror: &str, sets: &[&str]) -> Command {
    let mut command = sandbox.command(&[&["data", "fetch"], sets].concat());
    for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy"] {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    command
        .env_remove("SSL_CERT_FILE")
        .env_remove("SSL_CERT_DIR")
        .env("VOLERY_MIRROR", mirror);
    command
}

/// The sets that a data folder has in full. It may have only a part of `gset` and `bqp`.
const WHOLE_SETS: [&str; 8] = [
    "kreher",
    "low-dimensional",
    "chu-beasley",
    "sac94",
    "gk",
    "cec2005",
    "uci",
    "spain-2020",
];

fn downloads() -> Vec<BTreeMap<String, String>> {
    let list = csv::Reader::from_path(Path::new(ROOT).join("datasets/data/downloads.csv"));
    list.unwrap().deserialize().map(Result::unwrap).collect()
}

fn not_found(_: &str, _: usize) -> Vec<u8> {
    reply("404 Not Found", b"")
}

/// Answers as the public host does, with the files of a data folder.
fn public_host(data: &Path) -> impl Fn(&str, usize) -> Vec<u8> + use<> {
    let files: BTreeMap<String, _> = downloads()
        .iter()
        .map(|row| (format!("/{}", row["source"]), data.join(&row["file"])))
        .collect();
    move |path, earlier| match files.get(path).and_then(|file| std::fs::read(file).ok()) {
        Some(bytes) => reply("200 OK", &bytes),
        None => not_found(path, earlier),
    }
}

const EVERY_DOWNLOADED_SUITE: &str = r#"
runs = 1
budget = { evaluations = 100 }
algorithms = [{ name = "bpso" }]
problems = [
    { suite = "kreher" },
    { suite = "low-dimensional" },
    { suite = "chu-beasley", instances = "*-29" },
    { suite = "sac94" },
    { suite = "gk" },
    { suite = "cec2005" },
    { suite = "uci", instances = "Zoo" },
]
"#;

/// With no window, a scenario takes every day that it finds.
const FLIGHTS: &str = r#"
runs = 1
budget = { evaluations = 100 }
algorithms = [{ name = "bpso" }]

[[scenarios]]
name = "september"
flights = "spain-2020"
risk_reduction_percent = 25
weights = { revenue = 1 }
"#;

#[test]
fn a_file_is_fetched_once_and_runs_as_from_the_data_folder() {
    let Some(data) = data_folder("fetching the real files") else {
        return;
    };
    let (sandbox, proxy) = (Sandbox::new(), Server::proxy());
    let (server, certificate) = Server::https(public_host(&data));
    sandbox.write("mirror.pem", certificate);
    let fetch_all = || {
        fetch(&sandbox, &server.address("https"), &WHOLE_SETS)
            .env("SSL_CERT_FILE", "mirror.pem")
            .env("HTTPS_PROXY", proxy.address("http"))
            .end()
    };
    let is_wanted = |row: &&BTreeMap<String, String>| WHOLE_SETS.contains(&row["set"].as_str());
    let count = downloads().iter().filter(is_wanted).count();
    fetch_all()
        .success()
        .prints(&[&format!("{count} files downloaded, 0 already there")]);

    sandbox.write("cache/mkp/mknap2.txt", "damaged");
    sandbox.write("cache/cec2005/input_data/sphere_func_data.txt", "damaged");
    fetch_all().success().prints(&["1 file downloaded"]);
    assert_eq!(proxy.requests().len(), count + 1);
    for folder in ["cec2005/input_data", "cec2005/test_data"] {
        for file in data.join(folder).read_dir().unwrap().map(Result::unwrap) {
            let unpacked = sandbox.path("cache").join(folder).join(file.file_name());
            let is_equal = std::fs::read(&unpacked).ok() == std::fs::read(file.path()).ok();
            assert!(is_equal, "{}", unpacked.display());
        }
    }

    let suites = sandbox.volery(&["list", "suites"]).success().stdout;
    assert_eq!(suites.matches("volery data fetch").count(), 2, "{suites}");
    for (name, campaign) in [("suites", EVERY_DOWNLOADED_SUITE), ("flights", FLIGHTS)] {
        sandbox.run(campaign, name).success();
        let direct = format!("{name}-direct");
        sandbox
            .command(&["run", "campaign.toml", "--out", &direct])
            .env("VOLERY_DATA", &data)
            .env("VOLERY_CACHE", sandbox.path("empty"))
            .end()
            .success();
        assert_eq!(sandbox.runs(name), sandbox.runs(&direct));
    }
}

#[test]
fn a_failed_suite_stops_no_other_and_its_part_is_never_used() {
    let Some(data) = data_folder("fetching past a failed suite") else {
        return;
    };
    let (sandbox, public) = (Sandbox::new(), public_host(&data));
    let faulty = Server::http(move |path, earlier| match path.rsplit('/').next() {
        Some("ks_12c.txt") => reply("200 OK", b"a login page"),
        Some("2020-09-30.csv") => not_found(path, earlier),
        _ => public(path, earlier),
    });
    fetch(&sandbox, &faulty.address("http"), &WHOLE_SETS)
        .end()
        .exits(
            1,
            &[
                "could not fetch kreher, spain-2020\n",
                "ks_12c.txt has the SHA-256",
                "2020-09-30.csv: the server answered 404 Not Found",
                ": low-dimensional, chu-beasley, sac94, gk, cec2005, uci\n",
                "`volery data fetch kreher spain-2020`",
            ],
        );
    assert!(!sandbox.path("cache/kp/kreher/ks_12c.txt").exists());
    let suites = sandbox.volery(&["list", "suites"]).success().stdout;
    assert_eq!(suites.matches("at hand").count(), 6, "{suites}");
    sandbox
        .run(FLIGHTS, "out")
        .refused(&["`volery data fetch spain-2020`"]);

    let working = Server::http(public_host(&data));
    fetch(
        &sandbox,
        &working.address("http"),
        &["kreher", "spain-2020"],
    )
    .end()
    .success()
    .prints(&["24 files downloaded, 32 already there"]);
}

#[test]
fn every_suite_is_tried_and_a_remedy_is_given_once() {
    let server = Server::http(not_found);
    let mirror = server.address("http").replace("//", "//user:hidden@");
    let sets = volery::datasets::downloadable();
    let ended = fetch(&Sandbox::new(), &mirror, &[]).end().exits(1, &sets);
    assert_eq!(server.requests().len(), sets.len());
    assert_eq!(ended.stderr.matches("VOLERY_MIRROR").count(), 1);
    assert!(!ended.stderr.contains("hidden") && !ended.stderr.contains("Ready"));
}

#[test]
fn no_request_comes_before_retry_after_has_passed() {
    for refusal in [
        "429 Too Many Requests\nRetry-After: 1",
        "403 Forbidden\nRetry-After: 1",
        // This server's clock is years behind.
        "503 Busy\nDate: Mon, 01 Jan 2001 00:00:00 GMT\nRetry-After: Mon, 01 Jan 2001 00:00:01 GMT",
    ] {
        let first = OnceLock::new();
        let server = Server::http(move |path, earlier| {
            let waited = first.get_or_init(Instant::now).elapsed();
            if earlier > 0 && waited >= Duration::from_secs(1) {
                not_found(path, earlier)
            } else {
                reply(refusal, b"")
            }
        });
        fetch(&Sandbox::new(), &server.address("http"), &["gk"])
            .end()
            .exits(1, &["waiting 1 s", "404 Not Found"]);
        assert_eq!(server.requests().len(), 2, "{refusal}");
    }
}

#[test]
fn waits_and_attempts_have_limits() {
    for (retry_after, requests, cause) in [
        ("61", 1, "a wait of 61 s, which is over the limit of 60 s"),
        ("Fri, 31 Dec 9999 23:59:59 GMT", 1, "over the limit"),
        ("0", 3, "503 Service Unavailable"),
        ("soon", 3, "503 Service Unavailable"),
    ] {
        let refusal = reply(&format!("503 Busy\nRetry-After: {retry_after}"), b"");
        let server = Server::http(move |_, _| refusal.clone());
        fetch(&Sandbox::new(), &server.address("http"), &["gk"])
            .end()
            .exits(1, &[cause, "wait a while"]);
        assert_eq!(server.requests().len(), requests, "{retry_after}");
    }
}

#[test]
fn a_file_has_a_largest_size() {
    let server = Server::http(|_, _| reply("200 OK", &vec![0; (64 << 20) + 1]));
    fetch(&Sandbox::new(), &server.address("http"), &["gk"])
        .end()
        .exits(1, &["larger than the limit of 64 MiB"]);
}
