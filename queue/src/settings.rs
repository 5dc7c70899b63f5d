use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use volery_net::Dialer;

use crate::Error;
use crate::address::Address;
use crate::keys::Keys;
use crate::locator::Locator;

/// Where Redis is, and which of its keys belong to this cluster.
#[derive(Clone)]
#[non_exhaustive]
pub struct RedisSettings {
    /// `redis://[[user]:password@]host[:port][/database]`, `redis+sentinel://host:port,host:port/name`
    /// or `redis+cluster://host:port,host:port`. With `rediss` in place of `redis`, it uses TLS.
    pub url: String,
    /// Replaces a password in the URL.
    pub password: Option<String>,
    /// PEM certificates to trust in place of the system's.
    pub certificate_authority: Option<Vec<u8>>,
    /// The start of every key, so that several clusters can share a server.
    pub namespace: String,
    /// A certificate chain and its private key, both in PEM, for a server that asks for one.
    pub client_certificate: Option<(Vec<u8>, Vec<u8>)>,
    /// How long to wait at the start for a server that is not up yet.
    pub patience: Duration,
}

impl RedisSettings {
    /// The server at `url`, with the namespace `volery`, which must be up already.
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            password: None,
            certificate_authority: None,
            namespace: "volery".to_owned(),
            client_certificate: None,
            patience: Duration::ZERO,
        }
    }

    pub(crate) fn locator(&self) -> Result<Arc<Locator>, Error> {
        let plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
        if self.namespace.is_empty() || !self.namespace.chars().all(plain) {
            return Err(Error::Settings(
                "--namespace may hold only letters, digits, '-', '_' and '.'".to_owned(),
            ));
        }
        let mut address = Address::parse(&self.url)?;
        if let Some(password) = &self.password {
            address.login = address.login.set_password(password);
        }
        let dialer = self.dialer(address.is_secure).map_err(Error::Settings)?;
        let key = Keys::new(&self.namespace).coordinator;
        Ok(Arc::new(Locator::new(address, dialer, key)))
    }

    fn dialer(&self, is_secure: bool) -> Result<Dialer, String> {
        let needless = |flag| format!("{flag} is set, but --redis does not start with rediss://");
        match (&self.certificate_authority, &self.client_certificate) {
            (authority, identity) if is_secure => {
                let verifier = volery_net::verifier(authority.as_deref())
                    .map_err(|cause| format!("cannot use --redis-ca: {cause}"))?;
                Dialer::secure(verifier, identity.as_ref(), None)
                    .map_err(|cause| format!("cannot use --redis-cert with --redis-key: {cause}"))
            }
            (Some(_), _) => Err(needless("--redis-ca")),
            (_, Some(_)) => Err(needless("--redis-cert")),
            (None, None) => Ok(Dialer::default()),
        }
    }
}

impl fmt::Debug for RedisSettings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("RedisSettings")
            .field("namespace", &self.namespace)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn debugging_shows_no_password() {
        let settings = RedisSettings::new("redis://:hunter2@host");
        assert!(!format!("{settings:?}").contains("hunter2"));
    }

    #[test]
    fn a_namespace_cannot_break_the_hash_tag() {
        let mut settings = RedisSettings::new("redis://127.0.0.1");
        settings.namespace = "a}b".to_owned();
        assert!(matches!(settings.locator(), Err(Error::Settings(_))));
    }

    #[test]
    fn an_authority_without_tls_is_refused() {
        let mut settings = RedisSettings::new("redis://127.0.0.1");
        settings.certificate_authority = Some(Vec::new());
        let message = settings.locator().err().unwrap().to_string();
        assert!(message.contains("rediss://"), "{message}");
    }
}
