//! The forms of `--redis`.

use redis::{ConnectionAddr, IntoConnectionInfo, RedisConnectionInfo};

use crate::Error;

const SENTINEL_PORT: u16 = 26379;
const MAX_NODES: usize = 64;

/// How the server that has our keys is found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// It is the one node.
    Single,
    /// The nodes are sentinels, which know the primary by this name.
    Sentinel(String),
    /// Any node knows which one has our hash slot.
    Cluster,
}

pub(crate) struct Address {
    pub(crate) layout: Layout,
    pub(crate) nodes: Vec<ConnectionAddr>,
    pub(crate) is_secure: bool,
    /// The user, password and database.
    pub(crate) login: RedisConnectionInfo,
}

impl Address {
    pub(crate) fn parse(url: &str) -> Result<Self, Error> {
        // The URL may hold a password, so the message does not repeat it.
        Self::read(url.trim()).ok_or_else(|| {
            Error::Settings(format!(
                "--redis is not a Redis URL. Write redis://HOST:PORT, \
                 redis+sentinel://HOST:PORT,HOST:PORT/NAME or redis+cluster://HOST:PORT,HOST:PORT \
                 (up to {MAX_NODES} hosts), with rediss in place of redis for TLS, and give a \
                 password with --redis-password-file"
            ))
        })
    }

    fn read(url: &str) -> Option<Self> {
        let listed = url.split_once("://").and_then(|(scheme, rest)| {
            let (scheme, kind) = scheme.split_once('+')?;
            (kind != "unix").then_some((scheme, kind, rest))
        });
        let Some((scheme, kind, rest)) = listed else {
            return Self::of(Layout::Single, [url.to_owned()]);
        };
        let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
        let (login, hosts) = authority.split_at(authority.rfind('@').map_or(0, |at| at + 1));
        let (layout, database) = match (kind, path.split_once('/').unwrap_or((path, ""))) {
            ("sentinel", (name, database)) if !name.is_empty() => {
                (Layout::Sentinel(name.to_owned()), database)
            }
            // A cluster has only database 0.
            ("cluster", ("" | "0", "")) => (Layout::Cluster, ""),
            _ => return None,
        };
        let urls = hosts.split(',').map(str::trim).map(|host| {
            let has_port = host.rsplit(']').next().is_some_and(|end| end.contains(':'));
            match kind == "sentinel" && !has_port {
                true => format!("{scheme}://{login}{host}:{SENTINEL_PORT}/{database}"),
                false => format!("{scheme}://{login}{host}/{database}"),
            }
        });
        Self::of(layout, urls)
    }

    fn of(layout: Layout, urls: impl IntoIterator<Item = String>) -> Option<Self> {
        let infos = urls.into_iter().map(|url| url.into_connection_info().ok());
        let infos: Vec<_> = infos.collect::<Option<_>>()?;
        let first = infos.first().filter(|_| infos.len() <= MAX_NODES)?;
        let is_secure = match first.addr() {
            ConnectionAddr::TcpTls { insecure: true, .. } => return None,
            // A list needs its layout.
            node if node.to_string().contains(',') => return None,
            node => matches!(node, ConnectionAddr::TcpTls { .. }),
        };
        Some(Self {
            layout,
            nodes: infos.iter().map(|info| info.addr().clone()).collect(),
            is_secure,
            login: first.redis_settings().clone(),
        })
    }

    /// What messages call it. It has no password.
    pub(crate) fn label(&self) -> String {
        let nodes: Vec<_> = self.nodes.iter().map(ToString::to_string).collect();
        match &self.layout {
            Layout::Sentinel(name) => format!("{}/{name}", nodes.join(",")),
            Layout::Single | Layout::Cluster => nodes.join(","),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_read() {
        let watched = Address::parse("rediss+sentinel://me:p%40ss@a:1, b,[::1]/main/2").unwrap();
        assert_eq!(watched.label(), "a:1,b:26379,::1:26379/main");
        let login = &watched.login;
        assert_eq!(
            (login.username(), login.password(), login.db()),
            (Some("me"), Some("p@ss"), 2)
        );
        assert!(watched.is_secure);

        let cluster = Address::parse("redis+cluster://a:1,b").unwrap();
        assert_eq!(cluster.label(), "a:1,b:6379");
        assert_eq!(cluster.layout, Layout::Cluster);
        #[cfg(unix)]
        assert_eq!(Address::parse("redis+unix:///a").unwrap().label(), "/a");
    }

    #[test]
    fn a_bad_url_is_refused_without_its_password() {
        for url in [
            "redis://:hunter2@host:port",
            "redis://:hunter2@a,b",
            "redis://:hunter2@a:1,b:2",
            "redis+sentinel://:hunter2@a:1",
            "redis+sentinel://:hunter2@a:1,/main",
            "redis+cluster://:hunter2@a:1/3",
            "redis+ring://:hunter2@a:1",
            "rediss://:hunter2@a:1/#insecure",
        ] {
            let message = Address::parse(url).err().expect(url).to_string();
            assert!(message.contains("redis://HOST:PORT") && !message.contains("hunter2"));
        }
    }
}
