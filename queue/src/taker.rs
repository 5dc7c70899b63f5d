use std::sync::LazyLock;
use std::time::Duration;

use prost::Message;
use redis::{Script, cmd};
use volery_proto::queue::{Report, Task, Worker};

use crate::keys::Keys;
use crate::link::Link;
use crate::streams::{Entry, read_entries};
use crate::{Error, PROTOCOL, RedisSettings};

static BEAT: LazyLock<Script> = script!("beat");
static FINISH: LazyLock<Script> = script!("finish");
static LEAVE: LazyLock<Script> = script!("leave");

/// The answer to a heartbeat.
#[derive(Debug, PartialEq, Eq)]
pub enum Beat {
    /// The leases are renewed, but for these entries, which are no longer the worker's.
    Renewed {
        /// The entries to stop working on.
        lost: Vec<String>,
    },
    /// The coordinator speaks another protocol. Nothing was changed.
    Incompatible {
        /// The coordinator's protocol.
        protocol: String,
        /// The coordinator's version of Volery.
        version: String,
    },
}

/// A worker's end of the queue.
pub struct Taker {
    /// For heartbeats, which must never wait behind anything slow.
    pulse: Link,
    /// For the blocking read.
    intake: Link,
    /// For problems and reports, which may be large.
    freight: Link,
    keys: Keys,
    tasks: String,
    worker: String,
}

impl Taker {
    /// The consumer `worker` of `lane`. It connects on first use.
    pub fn new(settings: &RedisSettings, worker: &str, lane: &str) -> Result<Self, Error> {
        let locator = settings.locator()?;
        let keys = Keys::new(&settings.namespace);
        Ok(Self {
            pulse: Link::new(&locator),
            intake: Link::new(&locator),
            freight: Link::new(&locator),
            tasks: keys.tasks(lane),
            keys,
            worker: worker.to_owned(),
        })
    }

    /// Connects, and checks the server.
    pub async fn check_server(&self) -> Result<(), Error> {
        self.pulse.check_server().await
    }

    /// The server's host and port.
    pub fn address(&self) -> &str {
        self.pulse.address()
    }

    /// Announces the worker, and renews its leases on the entries `held`.
    pub async fn beat(&self, worker: &Worker, held: &[String]) -> Result<Beat, Error> {
        let mut call = BEAT.key(&self.tasks);
        call.key(&self.keys.lanes).key(&self.keys.workers);
        call.key(&self.keys.heartbeats).key(&self.keys.coordinator);
        call.arg(PROTOCOL).arg(&self.worker).arg(&worker.lane);
        call.arg(worker.encode_to_vec()).arg(held);
        let (protocol, version, lost): (String, String, _) = self.pulse.script(&call).await?;
        Ok(if protocol == PROTOCOL.to_string() {
            Beat::Renewed { lost }
        } else {
            Beat::Incompatible { protocol, version }
        })
    }

    /// Leases up to `count` tasks, after waiting up to `wait`, which is not zero, for the first.
    pub async fn take(&self, count: usize, wait: Duration) -> Result<Vec<Entry<Task>>, Error> {
        let mut read = cmd("XREADGROUP");
        read.arg("GROUP").arg("workers").arg(&self.worker);
        read.arg("COUNT").arg(count);
        read.arg("BLOCK").arg(wait.as_millis() as u64);
        read.arg("STREAMS").arg(&self.tasks).arg(">");
        Ok(read_entries(self.intake.command(&read).await?))
    }

    /// The encoded problem of a task, unless Redis has lost it.
    pub async fn problem(&self, task: &Task) -> Result<Option<Vec<u8>>, Error> {
        let mut get = cmd("HGET");
        get.arg(&self.keys.problems).arg(&task.problem);
        self.freight.transfer(&get, task.problem_bytes).await
    }

    /// Ends a task with its report. Returns false, and changes nothing, if the lease was lost.
    pub async fn finish(&self, entry: &str, report: &Report) -> Result<bool, Error> {
        let mut call = FINISH.key(&self.tasks);
        call.key(&self.keys.reports).arg(&self.worker).arg(entry);
        self.freight.script(call.arg(report.encode_to_vec())).await
    }

    /// Takes the worker off the list at once.
    pub async fn leave(&self) -> Result<(), Error> {
        let mut call = LEAVE.key(&self.keys.workers);
        call.key(&self.keys.heartbeats).arg(&self.worker);
        self.pulse.script(&call).await
    }
}
