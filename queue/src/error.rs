use redis::RedisError;
use volery_net::{Fault, Prospect};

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
    /// Its host's name is not known.
    #[error("cannot find Redis at {address}: {cause}. Check --redis")]
    UnknownHost {
        /// The host and port.
        address: String,
        /// What went wrong.
        cause: String,
    },
    /// A server answers, but not as the settings expect.
    #[error(
        "cannot use {address} as Redis: {cause}. Check --redis, and for TLS (rediss://) also \
         --redis-ca, --redis-cert and --redis-key"
    )]
    Mismatch {
        /// The host and port.
        address: String,
        /// What went wrong.
        cause: String,
    },
    /// Another coordinator is in charge of the namespace.
    #[doc(hidden)]
    #[error("another coordinator is in charge")]
    Taken,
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
    /// Whether waiting may help.
    #[doc(hidden)]
    pub fn prospect(&self) -> Prospect {
        match self {
            Self::Unreachable { .. } | Self::OutOfMemory { .. } => Prospect::Likely,
            Self::UnknownHost { .. } => Prospect::Doubtful,
            _ => Prospect::Never,
        }
    }

    /// Whether workers cannot renew their leases either.
    #[doc(hidden)]
    pub fn is_outage(&self) -> bool {
        matches!(self, Self::Unreachable { .. } | Self::UnknownHost { .. })
    }

    pub(crate) fn from_fault(address: String, Fault { prospect, cause }: Fault) -> Self {
        match prospect {
            Prospect::Doubtful => Self::UnknownHost { address, cause },
            Prospect::Likely => Self::Unreachable { address, cause },
            Prospect::Never => Self::Mismatch { address, cause },
        }
    }

    pub(crate) fn from_redis(address: &str, error: &RedisError) -> Self {
        let address = address.to_owned();
        let cause = error.to_string();
        match error.code() {
            _ if error.kind() == redis::ErrorKind::AuthenticationFailed => {
                Self::Password { address }
            }
            Some("NOAUTH" | "WRONGPASS") => Self::Password { address },
            Some("OOM") => Self::OutOfMemory { address },
            Some("TAKEN") => Self::Taken,
            // It is starting, failing over, or moving our slot.
            None
            | Some(
                "LOADING" | "BUSY" | "READONLY" | "MASTERDOWN" | "NOREPLICAS" | "UNBLOCKED"
                | "CLUSTERDOWN" | "MOVED" | "ASK" | "TRYAGAIN",
            ) => Self::Unreachable { address, cause },
            Some(_) => Self::Refused { address, cause },
        }
    }

    /// Refuses a server that is known to be too old.
    pub(crate) fn check_version(address: &str, version: Option<&str>) -> Result<(), Self> {
        let version = version.unwrap_or_default();
        match version.split('.').next().and_then(|n| n.parse().ok()) {
            Some(..7u32) => Err(Self::TooOld {
                address: address.to_owned(),
                version: version.to_owned(),
            }),
            _ => Ok(()),
        }
    }
}
