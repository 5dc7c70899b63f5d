//! The flags that several cluster commands share. Help never shows the value of a secret.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::net::TcpListener;
use volery_client::ClientSettings;
use volery_client::latest::Client;
use volery_datasets::text;
use volery_worker::RedisSettings;

use crate::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Redis")]
pub(super) struct Redis {
    /// The queue: redis://HOST:PORT, redis+sentinel://HOST:PORT,HOST:PORT/NAME or
    /// redis+cluster://HOST:PORT,HOST:PORT; rediss in place of redis for TLS
    #[arg(long, env = "VOLERY_REDIS", hide_env_values = true, value_name = "URL")]
    #[arg(default_value = "redis://127.0.0.1:6379")]
    redis: String,

    /// A file that holds its password
    #[arg(long, env = "VOLERY_REDIS_PASSWORD_FILE", value_name = "FILE")]
    redis_password_file: Option<PathBuf>,

    /// The password itself; as a flag, other users of this machine can see it
    #[arg(
        long,
        env = "VOLERY_REDIS_PASSWORD",
        hide_env_values = true,
        value_name = "PASSWORD"
    )]
    redis_password: Option<String>,

    /// PEM certificates to trust for it, in place of the system's
    #[arg(long, env = "VOLERY_REDIS_CA", value_name = "FILE")]
    redis_ca: Option<PathBuf>,

    /// A PEM certificate chain to show it, if it asks clients for one
    #[arg(long, env = "VOLERY_REDIS_CERT", value_name = "FILE")]
    redis_cert: Option<PathBuf>,

    /// That certificate's PEM private key
    #[arg(long, env = "VOLERY_REDIS_KEY", value_name = "FILE")]
    redis_key: Option<PathBuf>,

    /// How long to wait for it at the start. Later outages are always waited out
    #[arg(
        long,
        env = "VOLERY_PATIENCE",
        value_name = "SECONDS",
        default_value_t = 3600
    )]
    patience: u32,

    /// The start of every key, so that several clusters can share one Redis
    #[arg(
        long,
        env = "VOLERY_NAMESPACE",
        value_name = "NAME",
        default_value = "volery"
    )]
    namespace: String,
}

impl Redis {
    pub(super) fn settings(self) -> Result<RedisSettings, Failure> {
        let mut settings = RedisSettings::new(self.redis);
        settings.password = secret(self.redis_password_file, self.redis_password)?;
        settings.certificate_authority = self.redis_ca.as_deref().map(pem).transpose()?;
        settings.client_certificate = identity("redis", self.redis_cert, self.redis_key)?;
        settings.patience = Duration::from_secs(self.patience.into());
        settings.namespace = self.namespace;
        Ok(settings)
    }
}

#[derive(clap::Args)]
pub(super) struct Token {
    /// A file that holds the coordinator's bearer token
    #[arg(long, env = "VOLERY_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,

    /// The token itself; as a flag, other users of this machine can see it
    #[arg(long, env = "VOLERY_TOKEN", hide_env_values = true)]
    token: Option<String>,
}

impl Token {
    pub(super) fn read(self) -> Result<Option<String>, Failure> {
        secret(self.token_file, self.token)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Connection")]
pub(super) struct Connection {
    /// The coordinator: http://HOST:PORT, or https://HOST:PORT for TLS. Name its standbys too, with
    /// commas between
    #[arg(
        long,
        env = "VOLERY_COORDINATOR",
        hide_env_values = true,
        value_name = "URL"
    )]
    #[arg(default_value = "http://127.0.0.1:7420")]
    coordinator: String,

    #[command(flatten)]
    token: Token,

    /// PEM certificates to trust for it, in place of the system's
    #[arg(long, env = "VOLERY_CA", value_name = "FILE")]
    ca: Option<PathBuf>,

    /// How long to wait for a coordinator that has gone away, or that is not up yet
    #[arg(
        long,
        env = "VOLERY_PATIENCE",
        value_name = "SECONDS",
        default_value_t = 3600
    )]
    patience: u32,
}

impl Connection {
    pub(super) async fn open(self) -> Result<Client, Failure> {
        self.reach(false).await
    }

    /// `waits` is for the commands that take long anyway. Scripts poll with the others.
    pub(super) async fn reach(self, waits: bool) -> Result<Client, Failure> {
        let mut settings = ClientSettings::new(self.coordinator);
        settings.token = self.token.read()?;
        settings.certificate_authority = self.ca.as_deref().map(pem).transpose()?;
        settings.patience = Duration::from_secs(self.patience.into());
        settings.waits_at_start = waits;
        Ok(Client::connect(settings).await?)
    }
}

/// A file wins over a value. An empty value is none, as a variable that was never set gives.
pub(crate) fn secret(
    file: Option<PathBuf>,
    value: Option<String>,
) -> Result<Option<String>, Failure> {
    let Some(file) = file else {
        let value = value.map(|value| value.trim().to_owned());
        return Ok(value.filter(|value| !value.is_empty()));
    };
    match text::read(&file)?.trim() {
        secret if secret.is_empty() || secret.contains('\n') => Err(Failure::input(format!(
            "{} must hold one line: the secret",
            file.display()
        ))),
        secret => Ok(Some(secret.to_owned())),
    }
}

/// A certificate chain and its key.
type Identity = (Vec<u8>, Vec<u8>);

/// Reads the files of `--<prefix>-cert` and `--<prefix>-key`.
pub(crate) fn identity(
    prefix: &str,
    chain: Option<PathBuf>,
    key: Option<PathBuf>,
) -> Result<Option<Identity>, Failure> {
    match (chain, key) {
        (Some(chain), Some(key)) => Ok(Some((pem(&chain)?, pem(&key)?))),
        (None, None) => Ok(None),
        _ => Err(Failure::input(format!(
            "TLS needs both --{prefix}-cert and --{prefix}-key"
        ))),
    }
}

pub(crate) fn pem(file: &Path) -> Result<Vec<u8>, Failure> {
    match text::read(file)? {
        text if text.contains("-----BEGIN ") => Ok(text.into_bytes()),
        _ => Err(Failure::input(format!(
            "{} is not in PEM form: it has no line that starts with -----BEGIN",
            file.display()
        ))),
    }
}

/// The first address of `HOST:PORT`, which `flag` gave.
pub(crate) async fn resolve(flag: &str, address: &str) -> Result<SocketAddr, Failure> {
    let found = tokio::net::lookup_host(address)
        .await
        .ok()
        .and_then(|mut all| all.next());
    found.ok_or_else(|| {
        Failure::input(format!(
            "{flag} {address}: write HOST:PORT, such as 127.0.0.1:7420"
        ))
    })
}

/// Listens on the `HOST:PORT` that an optional `flag` gave.
pub(super) async fn listen(
    flag: &str,
    address: Option<&str>,
) -> Result<Option<TcpListener>, Failure> {
    match address {
        Some(address) => bind(flag, resolve(flag, address).await?).await.map(Some),
        None => Ok(None),
    }
}

pub(crate) async fn bind(flag: &str, address: SocketAddr) -> Result<TcpListener, Failure> {
    TcpListener::bind(address).await.map_err(|cause| {
        Failure::input(format!(
            "cannot listen on {address}: {cause}; choose another with {flag}"
        ))
    })
}
