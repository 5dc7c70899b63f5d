//! A Redis server of the test's own.

use std::net::TcpListener;
use std::process::Command;

use redis::FromRedisValue;

use super::Process;

/// A loopback port that was free a moment ago.
pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port()
}

pub struct Redis {
    pub process: Process,
    pub port: u16,
}

impl Redis {
    pub fn start() -> Self {
        Self::start_with("--port", &[])
    }

    /// Redis cannot choose a port itself, so this tries until one is still free.
    pub fn start_with(port_option: &str, options: &[&str]) -> Self {
        let started = (0..20).find_map(|_| Self::launch(port_option, free_port(), options));
        started.expect("redis-server does not start")
    }

    /// Kills the server, and starts an empty one in its place.
    pub fn restart(&mut self) {
        self.process.kill();
        *self = Self::launch("--port", self.port, &[]).expect("the port was taken meanwhile");
    }

    pub fn launch(port_option: &str, port: u16, options: &[&str]) -> Option<Self> {
        let mut command = Command::new("redis-server");
        command.args([
            "--bind",
            "127.0.0.1",
            "--save",
            "",
            "--dbfilename",
            "none.rdb",
        ]);
        command.args(options).args([port_option, &port.to_string()]);
        let process = Process::start(command);
        (process.will_say("Ready to accept")).then_some(Self { process, port })
    }

    pub fn url(&self) -> String {
        format!("redis://127.0.0.1:{}", self.port)
    }

    pub fn query<T: FromRedisValue>(&self, words: &[&str]) -> T {
        let mut connection = redis::Client::open(self.url())
            .unwrap()
            .get_connection()
            .unwrap();
        redis::cmd(words[0])
            .arg(&words[1..])
            .query(&mut connection)
            .unwrap()
    }

    pub fn keys(&self) -> Vec<String> {
        let mut keys: Vec<String> = self.query(&["KEYS", "*"]);
        keys.sort();
        keys
    }
}
