//! The planning application that `volery air serve` starts: its routes, its saved projects and its
//! pages. The model, the search and the brief are those of `volery air plan`. Nothing here is meant
//! for use outside Volery.

#![doc(hidden)]

mod app;
mod campaign;
mod cluster;
mod example;
mod fault;
mod front;
mod limits;
mod memo;
mod review;
mod scenario;
mod search;
mod store;
mod web;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;
use volery_engine::Registry;

use crate::app::App;
pub use crate::cluster::Cluster;
use crate::store::Store;
use crate::web::Access;

/// How the application is set up.
pub struct Options {
    /// The folder of saved projects.
    pub projects: PathBuf,
    /// Where public data is looked for first.
    pub data: Option<PathBuf>,
    /// What users sign in with.
    pub token: Option<String>,
    /// A certificate chain and its private key, both in PEM.
    pub tls: Option<(Vec<u8>, Vec<u8>)>,
    /// The names by which it may be reached, besides `localhost` and its own address.
    pub hosts: Vec<String>,
    /// The threads that searches share.
    pub threads: usize,
    /// Where sweeps run.
    pub cluster: Option<Cluster>,
}

/// An application that holds its folder, and is ready to serve.
pub struct Server {
    app: Arc<App>,
    access: Access,
    tls: Option<TlsAcceptor>,
}

impl Server {
    /// Refuses options that are wrong, or unsafe on `address`.
    pub fn new(
        options: Options,
        registry: Arc<Registry>,
        address: SocketAddr,
    ) -> Result<Self, String> {
        let pem = options.tls.as_ref();
        let tls = pem
            .map(|(chain, key)| volery_net::acceptor(chain, key, &["http/1.1"]))
            .transpose()?;
        match &options.token {
            Some(token) => volery_net::check_token(token)?,
            None if address.ip().is_loopback() && options.hosts.is_empty() => {}
            None => {
                let place = options
                    .hosts
                    .first()
                    .cloned()
                    .unwrap_or(address.to_string());
                return Err(format!(
                    "anybody who can reach {place} could read and delete projects. Set a token with \
                     --token-file or VOLERY_TOKEN"
                ));
            }
        }
        if !address.ip().is_loopback() && tls.is_none() {
            tracing::warn!(
                "without --tls-cert and --tls-key, the token crosses the network unencrypted"
            );
        }
        let access = Access::new(options.token, options.hosts, tls.is_some())?;
        let store = Store::open(&options.projects)?;
        let app = App::new(
            store,
            registry,
            options.data,
            options.threads,
            options.cluster,
        );
        Ok(Self {
            app: Arc::new(app),
            access,
            tls,
        })
    }

    /// Serves until `shutdown` completes, and then saves the searches in progress.
    pub async fn serve(self, listener: TcpListener, shutdown: impl Future<Output = ()>) {
        let routes = web::routes(Arc::clone(&self.app), self.access);
        tokio::select! {
            () = web::listen(listener, self.tls, routes) => {}
            () = shutdown => {}
        }
        let _ = tokio::task::spawn_blocking(move || self.app.searches.stop_all()).await;
    }
}
