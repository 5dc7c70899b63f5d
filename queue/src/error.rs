use redis::RedisError;

/// A failure to use Redis. No message holds the password.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings are wrong, whatever the server's state.
    #[error("{0}")]
    Settings(String),
    /// There is no connection, or no answer on it.
    #[error(
        "cannot reach Redis at {address}: {cause}. Check that it is running and that --redis \
         names it (with rediss:// if it uses TLS)"
    )]
    Unreachable {
        /// The host and port.
        address: String,
        /// What went wrong.
        cause: String,
    },
    /// The password is wrong or missing.
    #[error(
        "Redis at {address} wants another password. Give it with --redis-password-file or \
         VOLERY_REDIS_PASSWORD"
    )]
    Password {
        /// The host and port.
        address: String,
    },
    /// The server has reached its `maxmemory`.
    #[error("Redis at {address} is out of memory. Raise its maxmemory, or remove other data")]
    OutOfMemory {
        /// The host and port.
        address: String,
    },
    /// The server is older than Redis 7.
    #[error("Redis at {address} is version {version}; Volery needs Redis 7 or later, or Valkey")]
    TooOld {
        /// The host and port.
        address: String,
        /// The version that it reports.
        version: String,
    },
    /// The server answered with an error.
    #[error("Redis at {address} refused a command: {cause}")]
    Refused {
        /// The host and port.
        address: String,
        /// Its answer.
        cause: String,
    },
}

impl Error {
    pub(crate) fn from_redis(address: &str, error: &RedisError) -> Self {
        let address = address.to_owned();
        let cause = error.to_string();
        match error.code() {
            Some("NOAUTH" | "WRONGPASS") => Self::Password { address },
            Some("OOM") => Self::OutOfMemory { address },
            Some(_) => Self::Refused { address, cause },
            None if error.kind() == redis::ErrorKind::AuthenticationFailed => {
                Self::Password { address }
            }
            None => Self::Unreachable { address, cause },
        }
    }
}
