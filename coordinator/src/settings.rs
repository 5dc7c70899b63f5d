use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use volery_queue::RedisSettings;

use crate::Error;

/// Workers renew their leases twice a second, and a lease must outlast a few late renewals.
const MIN_LEASE: Duration = Duration::from_secs(2);

/// How a coordinator is set up.
#[non_exhaustive]
pub struct CoordinatorSettings {
    /// The queue.
    pub redis: RedisSettings,
    /// The folder that holds every plan and result.
    pub state: PathBuf,
    /// Where campaigns that are submitted as text find the suites that are not built in.
    pub data: Option<PathBuf>,
    /// The bearer token that every request must have, probes apart.
    pub token: Option<String>,
    /// Whether to listen beyond loopback even without a token.
    pub allow_no_token: bool,
    /// A certificate chain and its private key, both in PEM, to serve TLS with.
    pub tls: Option<(Vec<u8>, Vec<u8>)>,
    /// How long a worker may be silent before its tasks go to another.
    pub lease: Duration,
    /// How often the system may kill a run's own process before it becomes a dead letter.
    pub max_attempts: u32,
    /// Whether to wait, and take over later, if another coordinator has the state folder.
    pub standby: bool,
    /// Where to serve the probes, `/metrics` and `/backlog` too, without TLS or a token.
    pub probes: Option<tokio::net::TcpListener>,
}

impl CoordinatorSettings {
    /// No token and no TLS, leases of 30 seconds, and five attempts.
    pub fn new(redis: RedisSettings, state: impl Into<PathBuf>) -> Self {
        Self {
            redis,
            state: state.into(),
            data: None,
            token: None,
            allow_no_token: false,
            tls: None,
            lease: Duration::from_secs(30),
            max_attempts: 5,
            standby: false,
            probes: None,
        }
    }

    /// Refuses settings that are wrong, or unsafe on `address`.
    pub fn check(&self, address: SocketAddr) -> Result<(), Error> {
        let complaint = if self.lease < MIN_LEASE {
            format!("--lease must be at least {} s", MIN_LEASE.as_secs())
        } else if self.max_attempts < 2 {
            "--max-attempts must be at least 2: only a second attempt can tell which run of a \
             task killed its worker"
                .to_owned()
        } else if let Some(Err(complaint)) = self.token.as_deref().map(volery_net::check_token) {
            complaint
        } else if !address.ip().is_loopback() && self.token.is_none() && !self.allow_no_token {
            format!(
                "anybody who can reach {address} could submit and delete campaigns. Set a token \
                 with --token-file or VOLERY_TOKEN, or pass --allow-no-token"
            )
        } else {
            return Ok(());
        };
        Err(Error::Settings(complaint))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_beyond_loopback_needs_a_token_or_the_flag() {
        let plain = || CoordinatorSettings::new(RedisSettings::new("redis://127.0.0.1"), "state");
        let everywhere = "0.0.0.0:7420".parse().unwrap();
        assert!(plain().check("[::1]:7420".parse().unwrap()).is_ok());
        assert!(plain().check(everywhere).is_err());

        let mut settings = plain();
        settings.allow_no_token = true;
        assert!(settings.check(everywhere).is_ok());

        let mut settings = plain();
        settings.token = Some("word".to_owned());
        assert!(settings.check(everywhere).is_ok());
        settings.token = Some(String::new());
        assert!(settings.check(everywhere).is_err());
    }
}
