use std::sync::LazyLock;
use std::time::Duration;

use prost::Message;
use redis::{Script, Value, cmd};
use volery_proto::queue::{Report, Task, Worker};

use crate::keys::Keys;
use crate::lane::is_compatible;
use crate::link::Link;
use crate::streams::{Entry, entries, read_entries};
use crate::{Error, PROTOCOL, RedisSettings};

static ACKNOWLEDGE: LazyLock<Script> = script!("acknowledge");
static CLAIM: LazyLock<Script> = script!("claim");
static CENSUS: LazyLock<Script> = script!("census");
static EXPIRE: LazyLock<Script> = script!("expire");
static PUSH: LazyLock<Script> = script!("push");
static REMOVE: LazyLock<Script> = script!("remove");
static TIDY: LazyLock<Script> = script!("tidy");
static WITHDRAW: LazyLock<Script> = script!("withdraw");

/// Whether a coordinator is in charge of its namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// It still is.
    Kept,
    /// It is now, and nobody was: Redis may have lost anything.
    Fresh,
    /// A coordinator with another state folder is.
    Taken,
}

/// A worker that was heard from lately.
#[derive(Clone, Debug)]
pub struct LiveWorker {
    /// What it last said of itself.
    pub worker: Worker,
    /// How long ago that was.
    pub silent: Duration,
}

/// The coordinator's end of the queue. It makes one call at a time, so the blocking read shares
/// the connection.
pub struct Feeder {
    link: Link,
    keys: Keys,
}

impl Feeder {
    /// Connects, and checks the server.
    pub async fn connect(settings: &RedisSettings) -> Result<Self, Error> {
        let link = Link::new(&settings.locator()?);
        link.check_server().await?;
        let keys = Keys::new(&settings.namespace);
        Ok(Self { link, keys })
    }

    /// The server's host and port.
    pub fn address(&self) -> &str {
        self.link.address()
    }

    /// Takes or keeps charge of the namespace for `term`. A term of zero gives it up.
    pub async fn claim(&mut self, id: &str, term: Duration) -> Result<Claim, Error> {
        let mut call = CLAIM.key(&self.keys.coordinator);
        call.arg(id).arg(term.as_millis() as u64);
        call.arg(PROTOCOL).arg(env!("CARGO_PKG_VERSION"));
        Ok(match self.link.script::<String>(&call).await?.as_str() {
            "kept" => Claim::Kept,
            "fresh" => Claim::Fresh,
            _ => Claim::Taken,
        })
    }

    /// Forgets the workers that have been silent for `lease`, and lists the others.
    pub async fn census(&mut self, lease: Duration) -> Result<Vec<LiveWorker>, Error> {
        let mut call = CENSUS.key(&self.keys.workers);
        call.key(&self.keys.heartbeats);
        call.arg(lease.as_millis() as u64);
        let rows: Vec<(Vec<u8>, u64)> = self.link.script(&call).await?;
        let read = |(bytes, silent): (Vec<u8>, u64)| {
            let worker = Worker::decode(bytes.as_slice()).ok()?;
            let silent = Duration::from_millis(silent);
            is_compatible(&worker.lane).then_some(LiveWorker { worker, silent })
        };
        Ok(rows.into_iter().filter_map(read).collect())
    }

    /// The lanes that have a stream.
    pub async fn lanes(&mut self) -> Result<Vec<String>, Error> {
        self.link
            .command(cmd("SMEMBERS").arg(&self.keys.lanes))
            .await
    }

    /// Every queued or running task of a lane.
    pub async fn tasks(&mut self, lane: &str) -> Result<Vec<Entry<Task>>, Error> {
        let mut range = cmd("XRANGE");
        range.arg(self.keys.tasks(lane)).arg("-").arg("+");
        Ok(entries(self.link.command(&range).await?))
    }

    /// Queues tasks.
    pub async fn push(&mut self, lane: &str, tasks: &[Task]) -> Result<(), Error> {
        let mut call = PUSH.key(self.keys.tasks(lane));
        call.key(&self.keys.lanes).arg(lane);
        for task in tasks {
            call.arg(task.encode_to_vec());
        }
        self.link.script(&call).await
    }

    /// Removes the tasks that no worker has started.
    pub async fn withdraw(&mut self, lane: &str) -> Result<(), Error> {
        self.link.script(&WITHDRAW.key(self.keys.tasks(lane))).await
    }

    /// Takes back the tasks whose lease was not renewed for `lease`, each with its worker's id.
    pub async fn expire(
        &mut self,
        lane: &str,
        lease: Duration,
    ) -> Result<Vec<(String, Entry<Task>)>, Error> {
        let mut call = EXPIRE.key(self.keys.tasks(lane));
        call.arg(lease.as_millis() as u64);
        let (workers, tasks): (Vec<String>, Value) = self.link.script(&call).await?;
        Ok(workers.into_iter().zip(entries(tasks)).collect())
    }

    /// Removes tasks, started or not. Their workers stop at their next heartbeat.
    pub async fn remove(&mut self, lane: &str, entries: &[String]) -> Result<(), Error> {
        let mut call = REMOVE.key(self.keys.tasks(lane));
        self.link.script(call.arg(entries)).await
    }

    /// Removes a lane's departed consumers, and the lane too if it is `deserted` and empty.
    pub async fn tidy(&mut self, lane: &str, deserted: bool) -> Result<(), Error> {
        let mut call = TIDY.key(self.keys.tasks(lane));
        call.key(&self.keys.lanes).key(&self.keys.heartbeats);
        self.link.script(call.arg(lane).arg(deserted)).await
    }

    /// The oldest reports, at most `count`, after waiting up to `wait` for the first.
    pub async fn reports(
        &mut self,
        count: usize,
        wait: Duration,
    ) -> Result<Vec<Entry<Report>>, Error> {
        let mut read = cmd("XREAD");
        read.arg("COUNT").arg(count);
        // BLOCK 0 would wait for ever.
        if wait.as_millis() > 0 {
            read.arg("BLOCK").arg(wait.as_millis() as u64);
        }
        read.arg("STREAMS").arg(&self.keys.reports).arg(0);
        let reply = self.link.transfer(&read, (count as u64) << 16).await?;
        Ok(read_entries(reply))
    }

    /// Deletes reports that are safely on disk.
    pub async fn acknowledge(&mut self, entries: &[String]) -> Result<(), Error> {
        let mut call = ACKNOWLEDGE.key(&self.keys.reports);
        self.link.script(call.arg(entries)).await
    }

    /// The content hashes of the problems that Redis holds.
    pub async fn problems(&mut self) -> Result<Vec<String>, Error> {
        self.link
            .command(cmd("HKEYS").arg(&self.keys.problems))
            .await
    }

    /// Makes a problem available to workers.
    pub async fn put_problem(&mut self, hash: &str, bytes: &[u8]) -> Result<(), Error> {
        let mut put = cmd("HSET");
        put.arg(&self.keys.problems).arg(hash).arg(bytes);
        self.link.transfer(&put, bytes.len() as u64).await
    }

    /// Removes problems that no task needs.
    pub async fn drop_problems(&mut self, hashes: &[String]) -> Result<(), Error> {
        self.link
            .command(cmd("HDEL").arg(&self.keys.problems).arg(hashes))
            .await
    }
}
