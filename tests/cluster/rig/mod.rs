//! A cluster in a temporary folder, on loopback.

mod cable;
mod process;
mod redis;
mod relay;

use std::collections::HashSet;
use std::process::Command;
use std::time::Duration;

use serde_json::Value;

pub use self::cable::{Cable, Condition};
pub use self::process::Process;
pub use self::redis::{Redis, free_port};
pub use self::relay::{Loss, Relay};
use crate::support::{CommandExt, Ended, Sandbox, example, wait_until};

/// For the tests in which a lease must run out.
pub const SHORT_LEASE: [&str; 2] = ["--lease", "2"];
pub const LONGER_THAN_A_SHORT_LEASE: Duration = Duration::from_secs(3);
/// For the others: they would give up before one did.
pub const ENDLESS_LEASE: [&str; 2] = ["--lease", "3600"];

/// A campaign of quick runs on two instances.
pub fn campaign(name: &str, algorithm: &str, runs: u32, iterations: u64) -> String {
    format!(
        r#"name = "{name}"
seed = 1
runs = {runs}
budget = {{ iterations = {iterations} }}

[[problems]]
suite = "pisinger"
instances = ["knapPI_1_100_1000_1", "knapPI_3_1000_1000_1"]

[[algorithms]]
name = "{algorithm}"
"#
    )
}

/// A hundred runs of the algorithm in `saboteur.rs`.
pub fn sabotaged() -> String {
    campaign("sabotaged", "saboteur", 50, 20)
}

/// The status code and body of a page.
pub fn get(url: &str, headers: &[(&str, &str)]) -> (u16, String) {
    let agent = ureq::Agent::config_builder()
        .http_status_as_error(false)
        .proxy(None)
        .build();
    let request = agent.new_agent().get(url);
    let request = (headers.iter()).fold(request, |request, &(name, value)| {
        request.header(name, value)
    });
    let mut response = request.call().unwrap();
    (
        response.status().as_u16(),
        response.body_mut().read_to_string().unwrap(),
    )
}

/// The value of a Prometheus metric at a server's URL.
pub fn metric(url: &str, name: &str) -> f64 {
    let (_, page) = get(&format!("{url}/metrics"), &[]);
    let value = page
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    value
        .unwrap_or_else(|| panic!("no {name} in:\n{page}"))
        .parse()
        .unwrap()
}

/// Writes `<name>.pem`, an authority, and `<name>.crt` and `<name>.key`, for 127.0.0.1.
pub fn certify(sandbox: &Sandbox, name: &str) {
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

/// Its coordinator is plain `volery`. Its clients, and workers unless a test starts its own, also
/// have the saboteur.
pub struct Cluster {
    pub coordinator: Process,
    pub url: String,
    pub redis: Redis,
    pub sandbox: Sandbox,
    redis_url: String,
    flags: Vec<String>,
}

impl Cluster {
    pub fn start(flags: &[&str]) -> Self {
        Self::start_in(Sandbox::new(), flags)
    }

    pub fn start_in(sandbox: Sandbox, flags: &[&str]) -> Self {
        let redis = Redis::start();
        let url = redis.url();
        Self::start_on(sandbox, redis, url, flags)
    }

    pub fn start_on(sandbox: Sandbox, redis: Redis, redis_url: String, flags: &[&str]) -> Self {
        let mut command = sandbox.command(&["coordinator", "--state", "state"]);
        command
            .args(["--redis", &redis_url, "--listen", "127.0.0.1:0"])
            .args(flags);
        let coordinator = Process::start(command);
        Self {
            url: coordinator.url(),
            coordinator,
            redis,
            sandbox,
            redis_url,
            flags: flags.iter().map(ToString::to_string).collect(),
        }
    }

    /// Kills the coordinator if it lives, and starts another on its folder and port.
    pub fn restart_coordinator(&mut self) {
        self.restart_coordinator_as(self.sandbox.command(&[]));
    }

    pub fn restart_coordinator_as(&mut self, mut command: Command) {
        self.coordinator.kill();
        command.args([
            "coordinator",
            "--state",
            "state",
            "--redis",
            &self.redis_url,
        ]);
        command
            .args(["--listen", self.url.trim_start_matches("http://")])
            .args(&self.flags);
        self.coordinator = Process::start(command);
        self.coordinator.says("listening");
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.sandbox.program(example("saboteur"), arguments);
        command
            .env("VOLERY_COORDINATOR", &self.url)
            .env("VOLERY_REDIS", &self.redis_url);
        command
    }

    pub fn volery(&self, arguments: &[&str]) -> Ended {
        self.command(arguments).end()
    }

    /// A worker whose marked runs do what `demand` says.
    pub fn worker(&self, threads: usize, demand: &str) -> Process {
        let mut command = self.command(&["worker", "--threads", &threads.to_string()]);
        command
            .args(["--metrics-listen", "127.0.0.1:0"])
            .env("SABOTAGE", demand);
        let worker = Process::start(command);
        worker.says("ready for tasks");
        worker
    }

    /// A worker of any program.
    pub fn worker_of(&self, mut command: Command, flags: &[&str]) -> Process {
        command
            .args(["worker", "--threads", "1", "--redis", &self.redis_url])
            .args(flags);
        let worker = Process::start(command);
        worker.says("ready for tasks");
        worker
    }

    /// Writes `campaign.toml`, submits it, and returns the id.
    pub fn submit(&self, campaign: &str, flags: &[&str]) -> String {
        self.sandbox.write("campaign.toml", campaign);
        let mut command = self.command(&["submit", "campaign.toml", "--detach"]);
        command.args(flags).end().success().stdout.trim().to_owned()
    }

    /// Writes `campaign.toml`, and starts a client that follows it into the folder `cluster`.
    pub fn follow(&self, campaign: &str) -> Process {
        self.sandbox.write("campaign.toml", campaign);
        let client = Process::start(self.command(&["submit", "campaign.toml", "--out", "cluster"]));
        client.says("The dashboard is at");
        client
    }

    pub fn status(&self, id: &str) -> Value {
        serde_json::from_str(&self.volery(&["status", id, "--json"]).success().stdout).unwrap()
    }

    pub fn overview(&self) -> Value {
        serde_json::from_str(&self.volery(&["status", "--json"]).success().stdout).unwrap()
    }

    pub fn campaigns(&self) -> Vec<Value> {
        self.overview()["campaigns"].as_array().unwrap().clone()
    }

    pub fn metric(&self, name: &str) -> f64 {
        metric(&self.url, &format!("volery_{name}"))
    }

    #[track_caller]
    pub fn wait_for_metric(&self, name: &str, holds: impl Fn(f64) -> bool) {
        wait_until(name, || holds(self.metric(name)));
    }

    /// The saboteur's log: a line for each start of a run.
    pub fn starts(&self) -> Vec<String> {
        let text = std::fs::read_to_string(self.sandbox.path("starts")).unwrap_or_default();
        text.lines().map(str::to_owned).collect()
    }

    pub fn marked_starts(&self) -> Vec<String> {
        self.starts()
            .into_iter()
            .filter(|line| line.starts_with("marked"))
            .collect()
    }

    #[track_caller]
    pub fn wait_for_marked_starts(&self, count: usize) {
        wait_until("marked runs start", || self.marked_starts().len() >= count);
    }

    #[track_caller]
    pub fn assert_no_run_started_twice(&self) {
        let starts = self.starts();
        assert_eq!(starts.iter().collect::<HashSet<_>>().len(), starts.len());
    }

    /// Lets the marked runs that wait or spin go on.
    pub fn open_gate(&self) {
        self.sandbox.write("gate", "");
    }

    /// Waits for a client from [`follow`](Self::follow), and compares its folder with a local run's.
    #[track_caller]
    pub fn assert_followed_as_local(&self, mut client: Process) {
        assert_eq!(client.wait(), Some(0));
        self.assert_same_as_local("cluster");
    }

    /// Waits for the campaign of `campaign.toml`, and compares its results with a local run's.
    #[track_caller]
    pub fn assert_ends_as_local(&self, id: &str) {
        self.volery(&["results", id, "--follow", "--out", "cluster"])
            .success();
        self.assert_same_as_local("cluster");
    }

    #[track_caller]
    pub fn assert_same_as_local(&self, folder: &str) {
        self.volery(&["run", "campaign.toml", "--out", "local"])
            .success();
        assert!(self.sandbox.runs("local").lines().count() > 1);
        assert_eq!(self.sandbox.runs(folder), self.sandbox.runs("local"));
        let solutions = |folder| self.sandbox.read(&format!("{folder}/solutions.csv"));
        assert_eq!(solutions(folder), solutions("local"));
    }
}
