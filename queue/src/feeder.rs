use std::sync::LazyLock;
use std::time::Duration;

use prost::Message;
use redis::{FromRedisValue, Script, ScriptInvocation, Value, cmd};
use volery_proto::queue::{Report, Task, Worker};

use crate::keys::Keys;
use crate::lane::is_compatible;
use crate::link::Link;
use crate::streams::{Entry, entries, read_entries};
use crate::{Error, PROTOCOL, RedisSettings};

static ACKNOWLEDGE: LazyLock<Script> = script!(fenced "acknowledge");
static CLAIM: LazyLock<Script> = script!("claim");
static CENSUS: LazyLock<Script> = script!(fenced "census");
static EXPIRE: LazyLock<Script> = script!(fenced "expire");
static FORGET: LazyLock<Script> = script!(fenced "forget");
static PUSH: LazyLock<Script> = script!(fenced "push");
static REMOVE: LazyLock<Script> = script!(fenced "remove");
static TIDY: LazyLock<Script> = script!(fenced "tidy");
static WITHDRAW: LazyLock<Script> = script!(fenced "withdraw");

/// Reports in one reply. Each has little more than 1 MiB at most, and that bounds the reply.
const REPORTS_IN_A_READ: usize = 32;

/// Who wants charge of a namespace.
#[derive(Clone, Debug, Default)]
pub struct Claimant {
    /// Unique to one coordinator's time in charge of one state folder.
    pub term: String,
    /// The same for the terms of one folder on one machine, and different for any copy of it.
    pub place: String,
}

/// Whether a coordinator is in charge of its namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// It still is.
    Kept,
    /// It is now, and was not: Redis may have lost anything.
    Fresh,
    /// Another coordinator is.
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
    claimant: Claimant,
    has_claimed: bool,
}

impl Feeder {
    /// It connects on first use.
    pub fn new(settings: &RedisSettings, claimant: Claimant) -> Result<Self, Error> {
        Ok(Self {
            link: Link::new(&settings.locator()?),
            keys: Keys::new(&settings.namespace),
            claimant,
            has_claimed: false,
        })
    }

    /// Connects, and checks the server.
    pub async fn check_server(&mut self) -> Result<(), Error> {
        self.link.check_server().await
    }

    /// The server's host and port.
    pub fn address(&self) -> &str {
        self.link.address()
    }

    /// Takes or keeps charge of the namespace for `span`. A span of zero gives it up.
    ///
    /// The first claim replaces one from the same place, whose folder the caller now holds.
    pub async fn claim(&mut self, span: Duration) -> Result<Claim, Error> {
        let mut call = CLAIM.key(&self.keys.coordinator);
        call.arg(&self.claimant.term).arg(span.as_millis() as u64);
        call.arg(PROTOCOL).arg(env!("CARGO_PKG_VERSION"));
        call.arg(&self.claimant.place);
        call.arg(!self.has_claimed && !span.is_zero());
        let claim = match self.link.script::<String>(&call).await?.as_str() {
            "kept" => Claim::Kept,
            "fresh" => Claim::Fresh,
            _ => Claim::Taken,
        };
        self.has_claimed |= claim != Claim::Taken;
        Ok(claim)
    }

    /// Forgets the workers that have been silent for `lease`, and lists the others.
    pub async fn census(&mut self, lease: Duration) -> Result<Vec<LiveWorker>, Error> {
        let mut call = CENSUS.key(&self.keys.workers);
        call.key(&self.keys.heartbeats);
        call.arg(lease.as_millis() as u64);
        let rows: Vec<(Vec<u8>, u64)> = self.fenced(&mut call).await?;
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
        self.fenced(&mut call).await
    }

    /// Removes the tasks that no worker has started.
    pub async fn withdraw(&mut self, lane: &str) -> Result<(), Error> {
        self.fenced(&mut WITHDRAW.key(self.keys.tasks(lane))).await
    }

    /// Takes back the tasks whose lease was not renewed for `lease`, each with its worker's id.
    pub async fn expire(
        &mut self,
        lane: &str,
        lease: Duration,
    ) -> Result<Vec<(String, Entry<Task>)>, Error> {
        let mut call = EXPIRE.key(self.keys.tasks(lane));
        call.arg(lease.as_millis() as u64);
        let (workers, tasks): (Vec<String>, Value) = self.fenced(&mut call).await?;
        Ok(workers.into_iter().zip(entries(tasks)).collect())
    }

    /// Removes tasks, started or not. Their workers stop at their next heartbeat.
    pub async fn remove(&mut self, lane: &str, entries: &[String]) -> Result<(), Error> {
        let mut call = REMOVE.key(self.keys.tasks(lane));
        self.fenced(call.arg(entries)).await
    }

    /// Removes a lane's departed consumers, and the lane too if it is `deserted` and empty.
    pub async fn tidy(&mut self, lane: &str, deserted: bool) -> Result<(), Error> {
        let mut call = TIDY.key(self.keys.tasks(lane));
        call.key(&self.keys.lanes).key(&self.keys.heartbeats);
        self.fenced(call.arg(lane).arg(deserted)).await
    }

    /// The oldest reports, until there are `count` or they pass `bytes`, after waiting up to `wait`
    /// for the first. Also says whether more may be there.
    pub async fn reports(
        &mut self,
        count: usize,
        bytes: usize,
        wait: Duration,
    ) -> Result<(Vec<Entry<Report>>, bool), Error> {
        let (mut reports, mut size) = (Vec::<Entry<Report>>::new(), 0);
        while reports.len() < count && size < bytes {
            let mut read = cmd("XREAD");
            read.arg("COUNT").arg(REPORTS_IN_A_READ);
            // BLOCK 0 would wait for ever.
            if reports.is_empty() && wait.as_millis() > 0 {
                read.arg("BLOCK").arg(wait.as_millis() as u64);
            }
            read.arg("STREAMS").arg(&self.keys.reports);
            read.arg(reports.last().map_or("0", |last| &last.id));
            let usual_bytes = (REPORTS_IN_A_READ as u64) << 18;
            let more = read_entries::<Report>(self.link.transfer(&read, usual_bytes).await?);
            size += (more.iter().map(|entry| entry.message.encoded_len())).sum::<usize>();
            let is_last = more.len() < REPORTS_IN_A_READ;
            reports.extend(more);
            if is_last {
                return Ok((reports, false));
            }
        }
        Ok((reports, true))
    }

    /// Deletes reports that are safely on disk.
    pub async fn acknowledge(&mut self, entries: &[String]) -> Result<(), Error> {
        let mut call = ACKNOWLEDGE.key(&self.keys.reports);
        self.fenced(call.arg(entries)).await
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
        self.fenced(FORGET.key(&self.keys.problems).arg(hashes))
            .await
    }

    /// Runs a script that starts with `fence.lua`.
    async fn fenced<T: FromRedisValue>(&self, call: &mut ScriptInvocation<'_>) -> Result<T, Error> {
        call.key(&self.keys.coordinator).arg(&self.claimant.term);
        self.link.script(call).await
    }
}
