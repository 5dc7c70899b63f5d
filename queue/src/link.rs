use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use redis::{Cmd, FromRedisValue, RedisResult, ScriptInvocation};

use crate::Error;
use crate::locator::{Connection, Locator};

const PATIENCE: Duration = Duration::from_secs(5);
/// The slowest network on which a large value still gets through.
const BYTES_PER_SECOND: u64 = 1 << 20;

/// A connection that is made on first use, and again after any failure.
///
/// The redis crate's own manager keeps a connection that has only timed out, which is all that
/// happens when a network drops packets.
pub(crate) struct Link {
    locator: Arc<Locator>,
    connection: Mutex<Option<Connection>>,
}

impl Link {
    pub(crate) fn new(locator: &Arc<Locator>) -> Self {
        Self {
            locator: Arc::clone(locator),
            connection: Mutex::new(None),
        }
    }

    pub(crate) fn address(&self) -> &str {
        &self.locator.label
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
        let mut connection = self.connection().await?;
        let call = command.query_async(&mut connection.commands);
        self.within(patience, call).await
    }

    pub(crate) async fn script<T: FromRedisValue>(
        &self,
        script: &ScriptInvocation<'_>,
    ) -> Result<T, Error> {
        let mut connection = self.connection().await?;
        let call = script.invoke_async(&mut connection.commands);
        self.within(PATIENCE, call).await
    }

    /// Checks that the server answers and is new enough, and warns if it may evict keys.
    pub(crate) async fn check_server(&self) -> Result<(), Error> {
        self.connection().await?;
        let info: String = match self.command(&redis::cmd("INFO")).await {
            // A managed server may forbid the command.
            Err(Error::Refused { .. }) => {
                tracing::info!(
                    "Redis does not tell its maxmemory-policy, which should be noeviction"
                );
                return Ok(());
            }
            answer => answer?,
        };
        let field = |name: &str| {
            info.lines()
                .find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))
        };
        // Valkey reports 7.2.4 here.
        Error::check_version(self.address(), field("redis_version"))?;
        if let Some(policy) = field("maxmemory_policy").filter(|&policy| policy != "noeviction") {
            tracing::warn!(
                policy,
                "Redis may evict queued work, which is then done twice; \
                 set its maxmemory-policy to noeviction"
            );
        }
        Ok(())
    }

    async fn connection(&self) -> Result<Connection, Error> {
        if let Some(connection) = self.slot().clone() {
            return Ok(connection);
        }
        let connection = tokio::time::timeout(PATIENCE, self.locator.connect()).await;
        let connection = connection.map_err(|_| self.silence(PATIENCE))??;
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
            Ok(Err(error)) => Error::from_redis(self.address(), &error),
            Err(_) => self.silence(patience),
        };
        // Refusals too: after a failover, the old primary answers READONLY for ever.
        *self.slot() = None;
        Err(error)
    }

    fn silence(&self, patience: Duration) -> Error {
        Error::Unreachable {
            address: self.address().to_owned(),
            cause: format!("no answer in {} s", patience.as_secs()),
        }
    }

    fn slot(&self) -> std::sync::MutexGuard<'_, Option<Connection>> {
        self.connection
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}
