use std::fmt;

use redis::{Client, ConnectionAddr, IntoConnectionInfo, TlsCertificates};

use crate::Error;

/// Where Redis is, and which of its keys belong to this cluster.
#[derive(Clone)]
#[non_exhaustive]
pub struct RedisSettings {
    /// `redis://[[user]:password@]host[:port][/database]`, or `rediss://` for TLS.
    pub url: String,
    /// Replaces a password in the URL.
    pub password: Option<String>,
    /// PEM certificates to trust in place of the system's.
    pub certificate_authority: Option<Vec<u8>>,
    /// The start of every key, so that several clusters can share a server.
    pub namespace: String,
}

impl RedisSettings {
    /// The server at `url`, with the namespace `volery`.
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            password: None,
            certificate_authority: None,
            namespace: "volery".to_owned(),
        }
    }

    pub(crate) fn client(&self) -> Result<Client, Error> {
        let plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
        if self.namespace.is_empty() || !self.namespace.chars().all(plain) {
            return Err(Error::Settings(
                "--namespace may hold only letters, digits, '-', '_' and '.'".to_owned(),
            ));
        }
        // The URL may hold a password, so the message does not repeat it.
        let mut info = self.url.as_str().into_connection_info().map_err(|_| {
            Error::Settings(
                "--redis is not a Redis URL. Write redis://HOST:PORT, or rediss://HOST:PORT for \
                 TLS, and give a password with --redis-password-file"
                    .to_owned(),
            )
        })?;
        if let Some(password) = &self.password {
            let settings = info.redis_settings().clone().set_password(password);
            info = info.set_redis_settings(settings);
        }
        let tcp = info.tcp_settings().clone().set_nodelay(true);
        info = info.set_tcp_settings(tcp);

        // An error means that the program has chosen a provider already, which is as good.
        #[allow(deprecated, reason = "the provider that replaces ring needs cmake")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let client = match &self.certificate_authority {
            None => Client::open(info),
            Some(_) if !matches!(info.addr(), ConnectionAddr::TcpTls { .. }) => {
                return Err(Error::Settings(
                    "--redis-ca is set, but --redis does not start with rediss://".to_owned(),
                ));
            }
            Some(pem) => {
                let certificates = TlsCertificates {
                    client_tls: None,
                    root_cert: Some(pem.clone()),
                };
                Client::build_with_tls(info, certificates)
            }
        };
        client.map_err(|error| Error::Settings(format!("cannot use the Redis settings: {error}")))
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
    fn a_bad_url_is_refused_without_its_password() {
        let settings = RedisSettings::new("redis://:hunter2@host:port");
        let message = settings.client().unwrap_err().to_string();
        assert!(message.contains("redis://HOST:PORT"), "{message}");
        assert!(!format!("{message} {settings:?}").contains("hunter2"));
    }

    #[test]
    fn a_namespace_cannot_break_the_hash_tag() {
        let mut settings = RedisSettings::new("redis://127.0.0.1");
        settings.namespace = "a}b".to_owned();
        assert!(matches!(settings.client(), Err(Error::Settings(_))));
    }

    #[test]
    fn an_authority_without_tls_is_refused() {
        let mut settings = RedisSettings::new("redis://127.0.0.1");
        settings.certificate_authority = Some(Vec::new());
        let message = settings.client().unwrap_err().to_string();
        assert!(message.contains("rediss://"), "{message}");
    }
}
