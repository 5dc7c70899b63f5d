//! TLS for the one port. Tonic's own offers only HTTP/2, which probes and scrapers may lack.

use std::io;
use std::time::Duration;

use futures_util::{Stream, StreamExt};
use tokio::net::TcpStream;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

use crate::Error;

const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(10);
const HANDSHAKES_AT_ONCE: usize = 1024;

pub(crate) fn acceptor(chain: &[u8], key: &[u8]) -> Result<TlsAcceptor, Error> {
    volery_net::acceptor(chain, key, &["h2", "http/1.1"]).map_err(Error::Settings)
}

/// The connections that complete a handshake. A slow one does not hold up the others.
pub(crate) fn secure(
    connections: impl Stream<Item = TcpStream>,
    acceptor: TlsAcceptor,
) -> impl Stream<Item = io::Result<TlsStream<TcpStream>>> {
    connections
        .map(move |socket| tokio::time::timeout(HANDSHAKE_PATIENCE, acceptor.accept(socket)))
        .buffer_unordered(HANDSHAKES_AT_ONCE)
        .filter_map(|handshake| std::future::ready(handshake.ok().and_then(Result::ok).map(Ok)))
}
