//! Finds the server that has our keys now.
//!
//! All keys share one hash slot, so Sentinel and Redis Cluster both come down to one primary.
//! A [`Link`](crate::link::Link) asks again after every failure, which is how it follows a failover.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use redis::aio::MultiplexedConnection;
use redis::{
    AsyncConnectionConfig, Cmd, ConnectionAddr, FromRedisValue, RedisConnectionInfo, RedisResult,
    Value, cmd,
};
use tokio_util::task::AbortOnDropHandle;
use volery_net::{Dialer, Fault, Prospect, Socket, first_answer};

use crate::Error;
use crate::address::{Address, Layout};

const PING: &[u8] = b"*1\r\n$4\r\nPING\r\n";

#[derive(Clone)]
pub(crate) struct Connection {
    pub(crate) commands: MultiplexedConnection,
    _driver: Arc<AbortOnDropHandle<()>>,
}

impl Connection {
    async fn ask<T: FromRedisValue>(&mut self, command: &Cmd) -> RedisResult<T> {
        command.query_async(&mut self.commands).await
    }
}

pub(crate) struct Locator {
    address: Address,
    pub(crate) label: String,
    dialer: Dialer,
    /// Any key of ours.
    key: String,
    /// The nodes of a cluster that last had our slot, in case those of the URL are gone.
    shard: Mutex<Vec<ConnectionAddr>>,
}

impl Locator {
    pub(crate) fn new(address: Address, dialer: Dialer, key: String) -> Self {
        Self {
            label: address.label(),
            address,
            dialer,
            key,
            shard: Mutex::default(),
        }
    }

    /// Asks every node at once, so that a silent one costs no time.
    pub(crate) async fn connect(&self) -> Result<Connection, Error> {
        let mut nodes = (self.shard.lock().unwrap_or_else(PoisonError::into_inner)).clone();
        nodes.retain(|node| !self.address.nodes.contains(node));
        nodes.extend(self.address.nodes.iter().cloned());
        let mut attempts: FuturesUnordered<_> =
            nodes.iter().map(|node| self.connect_by(node)).collect();
        let mut errors = Vec::new();
        while let Some(attempt) = attempts.next().await {
            match attempt {
                Ok(connection) => return Ok(connection),
                Err(error) => errors.push(error),
            }
        }
        // By text too, so that the message stays the same from one try to the next.
        let weightiest =
            (errors.into_iter()).max_by_key(|each| (each.prospect(), each.to_string()));
        Err(weightiest.unwrap_or_else(|| Error::Settings("--redis names no host".to_owned())))
    }

    async fn connect_by(&self, node: &ConnectionAddr) -> Result<Connection, Error> {
        let primary = match &self.address.layout {
            Layout::Single => node.clone(),
            Layout::Sentinel(name) => self.ask_sentinel(node, name).await?,
            Layout::Cluster => self.ask_cluster(node).await?,
        };
        let mut connection = self.open(&primary, &self.address.login).await?;
        self.check(&primary, &mut connection).await?;
        Ok(connection)
    }

    async fn ask_sentinel(
        &self,
        sentinel: &ConnectionAddr,
        name: &str,
    ) -> Result<ConnectionAddr, Error> {
        let ask = async |login: &RedisConnectionInfo| {
            let mut question = cmd("SENTINEL");
            question.arg("get-master-addr-by-name").arg(name);
            let answer = self.open(sentinel, login).await?.ask(&question).await;
            answer.map_err(|error| Error::from_redis(&sentinel.to_string(), &error))
        };
        // A sentinel without a password refuses to be given one.
        let primary: Option<(String, u16)> = match ask(&RedisConnectionInfo::default()).await {
            Err(Error::Password { .. }) => ask(&self.address.login.clone().set_db(0)).await,
            answer => answer,
        }?;
        let (host, port) = primary.ok_or_else(|| {
            Error::Settings(format!(
                "the sentinel at {sentinel} watches no primary named {name:?}. End --redis with \
                 the name in its `sentinel monitor` line"
            ))
        })?;
        Ok(ConnectionAddr::Tcp(host, port))
    }

    async fn ask_cluster(&self, node: &ConnectionAddr) -> Result<ConnectionAddr, Error> {
        let mut connection = self.open(node, &self.address.login).await?;
        let owner = match connection.ask::<()>(cmd("EXISTS").arg(&self.key)).await {
            Ok(()) => node.clone(),
            Err(error) => (error.redirect_node())
                .filter(|_| error.code() == Some("MOVED"))
                .and_then(|(owner, _)| owner.rsplit_once(':'))
                .and_then(|(host, port)| Some(beside(node, host, port.parse().ok()?)))
                .ok_or_else(|| Error::from_redis(&node.to_string(), &error))?,
        };
        // A managed server may forbid these commands. Then only the URL's nodes are known.
        if let Ok(shard) = self.list_shard(node, &mut connection).await {
            *self.shard.lock().unwrap_or_else(PoisonError::into_inner) = shard;
        }
        Ok(owner)
    }

    async fn list_shard(
        &self,
        node: &ConnectionAddr,
        connection: &mut Connection,
    ) -> RedisResult<Vec<ConnectionAddr>> {
        let slot: i64 = (connection.ask(cmd("CLUSTER").arg("KEYSLOT").arg(&self.key))).await?;
        let ranges: Vec<Vec<Value>> = connection.ask(cmd("CLUSTER").arg("SLOTS")).await?;
        let members = ranges.iter().flat_map(|range| match &range[..] {
            [Value::Int(first), Value::Int(last), members @ ..]
                if (*first..=*last).contains(&slot) =>
            {
                members
            }
            _ => &[],
        });
        let read = |member: &Value| match member.as_sequence()? {
            [Value::BulkString(host), Value::Int(port), ..] => {
                let port = u16::try_from(*port).ok()?;
                Some(beside(node, str::from_utf8(host).ok()?, port))
            }
            _ => None,
        };
        Ok(members.filter_map(read).collect())
    }

    /// Refuses a server that cannot be the queue, as far as it tells.
    async fn check(&self, node: &ConnectionAddr, connection: &mut Connection) -> Result<(), Error> {
        let hello = connection
            .ask::<HashMap<String, Value>>(&cmd("HELLO"))
            .await;
        let hello = hello.unwrap_or_default();
        let field = |name: &str| redis::from_redis_value_ref::<String>(hello.get(name)?).ok();
        let address = node.to_string();
        Error::check_version(&address, field("version").as_deref())?;
        let fault = match (field("mode").as_deref(), field("role").as_deref()) {
            (Some("sentinel"), _) => {
                Fault::lasting("it is a sentinel, whose URL is redis+sentinel://HOST:PORT/NAME")
            }
            (Some("cluster"), _) if self.address.layout == Layout::Single => {
                match connection.ask::<()>(cmd("EXISTS").arg(&self.key)).await {
                    Err(error) if error.code() == Some("MOVED") => Fault::lasting(
                        "it is part of a Redis Cluster, whose URL is redis+cluster://HOST:PORT",
                    ),
                    _ => return Ok(()),
                }
            }
            (_, Some("replica")) => Fault::passing("it is a replica"),
            _ => return Ok(()),
        };
        Err(Error::from_fault(address, fault))
    }

    async fn open(
        &self,
        node: &ConnectionAddr,
        login: &RedisConnectionInfo,
    ) -> Result<Connection, Error> {
        let socket = self.greet(node).await;
        let socket = socket.map_err(|fault| Error::from_fault(node.to_string(), fault))?;
        // The link keeps the time.
        let config = AsyncConnectionConfig::new().set_response_timeout(None);
        let (commands, driver) = MultiplexedConnection::new_with_config(login, socket, config)
            .await
            .map_err(|error| Error::from_redis(&node.to_string(), &error))?;
        let _driver = Arc::new(AbortOnDropHandle::new(tokio::spawn(driver)));
        Ok(Connection { commands, _driver })
    }

    async fn greet(&self, node: &ConnectionAddr) -> Result<Box<dyn Socket>, Fault> {
        let mut socket = match node {
            ConnectionAddr::Tcp(host, port) | ConnectionAddr::TcpTls { host, port, .. } => {
                self.dialer.dial(host, *port).await?
            }
            #[cfg(unix)]
            ConnectionAddr::Unix(path) => Box::new(tokio::net::UnixStream::connect(path).await?),
            _ => return Err(Fault::lasting("this system has no such sockets")),
        };
        let answer = first_answer(&mut *socket, PING, 4096).await?;
        let (prospect, cause) = match answer.first() {
            // Redis's protected mode, and its limit on clients, end the connection.
            _ if answer.starts_with(b"-DENIED") => (Prospect::Never, answer),
            _ if answer.starts_with(b"-ERR max number") => (Prospect::Likely, answer),
            Some(b'+' | b'-') => return Ok(socket),
            _ => return Err(Fault::lasting("what answers there is not Redis")),
        };
        let cause = String::from_utf8_lossy(cause[1..].trim_ascii()).into_owned();
        Err(Fault { prospect, cause })
    }
}

/// A node that `teller` named. Without a host, it is on the teller's own.
fn beside(teller: &ConnectionAddr, host: &str, port: u16) -> ConnectionAddr {
    match (teller, host) {
        (ConnectionAddr::Tcp(host, _) | ConnectionAddr::TcpTls { host, .. }, "") => {
            ConnectionAddr::Tcp(host.clone(), port)
        }
        _ => ConnectionAddr::Tcp(host.to_owned(), port),
    }
}
