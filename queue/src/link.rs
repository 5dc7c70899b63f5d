use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use redis::aio::MultiplexedConnection;
use redis::{AsyncConnectionConfig, Client, Cmd, FromRedisValue, RedisResult, ScriptInvocation};

use crate::Error;

const PATIENCE: Duration = Duration::from_secs(5);
/// The slowest network on which a large value still gets through.
const BYTES_PER_SECOND: u64 = 1 << 20;

/// A connection that is made on first use, and again after any failure.
///
/// The redis crate's own manager keeps a connection that has only timed out, which is all that
/// happens when a network drops packets.
pub(crate) struct Link {
    client: Client,
    address: String,
    connection: Mutex<Option<MultiplexedConnection>>,
}

impl Link {
    pub(crate) fn new(client: &Client) -> Self {
        Self {
            client: client.clone(),
            address: client.get_connection_info().addr().to_string(),
            connection: Mutex::new(None),
        }
    }

    pub(crate) fn address(&self) -> &str {
        &self.address
    }

    pub(crate) async fn command<T: FromRedisValue>(&self, command: &Cmd) -> Result<T, Error> {
        self.transfer(command, 0).await
    }

    /// Runs a command that moves about `bytes` bytes.
    pub(crate) async fn transfer<T: FromRedisValue>(
        &self,
        command: &Cmd,
        bytes: u64,
    ) -> Result<T, Error> {
        let patience = PATIENCE + Duration::from_secs(bytes / BYTES_PER_SECOND);
        let call = async { command.query_async(&mut self.connection().await?).await };
        self.within(patience, call).await
    }

    pub(crate) async fn script<T: FromRedisValue>(
        &self,
        script: &ScriptInvocation<'_>,
    ) -> Result<T, Error> {
        let call = async { script.invoke_async(&mut self.connection().await?).await };
        self.within(PATIENCE, call).await
    }

    /// Checks that the server answers and is new enough, and warns if it may evict keys.
    pub(crate) async fn check_server(&self) -> Result<(), Error> {
        let info: String = self.command(&redis::cmd("INFO")).await?;
        let field = |name: &str| {
            info.lines()
                .find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))
        };
        // Valkey reports 7.2.4 here.
        let version = field("redis_version").unwrap_or_default();
        let major = version.split('.').next().and_then(|n| n.parse().ok());
        if major.is_some_and(|major: u32| major < 7) {
            return Err(Error::TooOld {
                address: self.address.clone(),
                version: version.to_owned(),
            });
        }
        if let Some(policy) = field("maxmemory_policy").filter(|&policy| policy != "noeviction") {
            tracing::warn!(
                policy,
                "Redis may evict queued work, which is then done twice; \
                 set its maxmemory-policy to noeviction"
            );
        }
        Ok(())
    }

    async fn connection(&self) -> RedisResult<MultiplexedConnection> {
        if let Some(connection) = self.slot().clone() {
            return Ok(connection);
        }
        // `within` keeps the time.
        let config = AsyncConnectionConfig::new()
            .set_connection_timeout(None)
            .set_response_timeout(None);
        let connection = self
            .client
            .get_multiplexed_async_connection_with_config(&config)
            .await?;
        *self.slot() = Some(connection.clone());
        Ok(connection)
    }

    async fn within<T>(
        &self,
        patience: Duration,
        call: impl Future<Output = RedisResult<T>>,
    ) -> Result<T, Error> {
        let error = match tokio::time::timeout(patience, call).await {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(error)) => Error::from_redis(&self.address, &error),
            Err(_) => Error::Unreachable {
                address: self.address.clone(),
                cause: format!("no answer in {} s", patience.as_secs()),
            },
        };
        // Refusals too: after a failover, the old primary answers READONLY for ever.
        *self.slot() = None;
        Err(error)
    }

    fn slot(&self) -> std::sync::MutexGuard<'_, Option<MultiplexedConnection>> {
        self.connection
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}
